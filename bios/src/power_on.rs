//! What the system BIOS calls when it finds the ROM.

use crate::{
    c435,
    card::{self, Extensions},
    clocks, cursor,
    data::{self, control, option, switches},
    font,
    layout::{Emulation, Family, MULTIPLEXER_PROFILE, NO_PROFILE, directory, feature},
    machine::{Far, Machine, Pc},
    mode::{self, COLOR_TEXT, MONO_TEXT},
    mode_set,
    palette::{self, Rgb},
    ports::*,
    screen::Screen,
    text,
};

/// Wakes the card, finds its memory and its monitor, hooks INT 10h, sets text mode and signs on.
pub fn power_on(pc: impl Machine) {
    if pc.is_vga() && (pc.has_feature(feature::EXTENSION_REGISTERS) || !answers(pc)) {
        card::wake(pc, Extensions::Open);
    }
    card::unlock(pc);
    pc.set_bda(data::CONTROL, control::MEMORY);
    pc.set_bda(data::SWITCHES, pc.directory(directory::DEFAULT_SWITCHES));
    if !find_profile(pc) {
        return;
    }
    if pc.is_vga() {
        pc.set_bda(data::OPTIONS, option::ALL_MODES | option::LINES_400);
        pc.set_bda(data::DISPLAY_CODE, pc.directory(directory::DISPLAY_CODE));
        clocks::forget(pc);
        let probe = pc.directory(directory::WIRING_PROBE);
        if probe != 0 && clocks::time(pc, probe, 0) == clocks::NO_CLOCK {
            data::set_profile(pc, MULTIPLEXER_PROFILE);
        }
    }
    install(pc);
    if pc.family() == Family::Ega || pc.has_feature(feature::ANALOG_MONITOR) {
        examine_card(pc);
    }
    mode_set::set(pc, COLOR_TEXT);
    print_banner(pc);
}

/// Whether a VGA is awake: the graphics index keeps what is written.
fn answers(pc: impl Pc) -> bool {
    pc.output(GRAPHICS, gr::MODE);
    pc.input(GRAPHICS) == gr::MODE
}

/// If the ROM was built for an unknown monitor, chooses the profile by the board's switches.
/// Returns `false` if they name a monitor that the ROM has no modes for.
fn find_profile(pc: impl Pc) -> bool {
    let profiles = pc.directory(directory::PROFILE_BY_SWITCHES);
    if profiles == 0 {
        return true;
    }
    pc.output_indexed(SEQUENCER, sr::RESET, sr::IN_RESET);
    if pc.is_vga() {
        // On a board without switches, the sense bit shows the DAC's comparator. That is steady
        // only while the screen is off.
        pc.output_indexed(SEQUENCER, sr::CLOCKING, sr::SCREEN_OFF);
    }
    let mut setting = 0;
    // The clock select also chooses the switch.
    for select in (0..4).rev() {
        pc.output(MISC, misc::COLOR_PORTS | misc::MEMORY_ON | misc::USUAL_PAGE | select << 2);
        setting |= u8::from(pc.input(STATUS_0) & status::SENSE != 0) << (3 - select);
    }
    let profile = pc.rom_byte(profiles + u16::from(setting));
    pc.set_bda_bits(data::SWITCHES, switches::SETTING, setting);
    data::set_profile(pc, profile);
    profile != NO_PROFILE
}

/// Points the interrupt vectors and the save pointer at the ROM.
fn install(pc: impl Pc) {
    let handler = Far::rom(pc.directory(directory::VIDEO_ENTRY)).pack();
    if pc.bda(data::VIDEO_VECTOR) != handler {
        pc.set_bda(data::OLD_VIDEO_VECTOR, pc.bda(data::VIDEO_VECTOR));
        if pc.family() == Family::C435 {
            c435::hook_nmi(pc);
        }
    }
    pc.set_bda(data::VIDEO_VECTOR, handler);
    if pc.is_vga() {
        pc.set_bda(data::VGA_VECTOR, handler);
    }
    pc.set_bda(data::UPPER_FONT, Far::rom(font::in_rom(pc, font::Name::Upper8)).pack());
    pc.set_bda(data::SAVE_POINTERS, Far::rom(pc.directory(directory::SAVE_POINTERS)).pack());
}

/// Finds a VGA's kind of monitor, or an EGA's memory. Both need a running card.
#[inline(never)]
fn examine_card(pc: impl Pc) {
    let text = |number| mode::find(pc, number, Emulation::Off);
    let Some(mode) = text(COLOR_TEXT).or_else(|| text(MONO_TEXT)) else { return };
    if pc.family() == Family::C453 {
        clocks::measure_halves(pc, mode);
    }
    mode_set::load(pc, mode);
    if !pc.is_vga() {
        return pc.set_bda_bits(
            data::CONTROL,
            control::MEMORY,
            (measure_memory(pc) - 1) << control::MEMORY_SHIFT,
        );
    }
    pc.set_bda(data::CRTC, COLOR_CRTC);
    if has_mono_monitor(pc) {
        /// In the display combination table, the distance from a colour VGA to a monochrome one.
        const TO_MONO_VGA: u8 = 2;
        pc.set_bda_bits(data::OPTIONS, option::MONO_MONITOR | option::GRAYS, u8::MAX);
        pc.set_bda(data::DISPLAY_CODE, pc.bda(data::DISPLAY_CODE) + TO_MONO_VGA);
    }
}

/// An EGA's memory in units of 64 KB, from where a plane wraps around.
fn measure_memory(pc: impl Pc) -> u8 {
    font::map_plane(pc);
    let (start, mut units) = (Far::new(0xA000, 0), 1);
    while units < 4 {
        let beyond = start.plus(u16::from(units) << 14);
        pc.write(beyond, 0xA5_u8);
        pc.write(start, 0x5A_u8);
        if pc.byte(beyond) != 0xA5 {
            break;
        }
        units *= 2;
    }
    units
}

/// A monochrome monitor terminates only green, so red has twice the voltage and trips the
/// comparator early. A card with no comparator, or with no monitor, counts as colour.
fn has_mono_monitor(pc: impl Pc) -> bool {
    /// Trips the comparator only on an output that is not terminated.
    const DIM: u8 = 0x14;
    /// Enough status reads to outlast vertical blanking on the fastest bus.
    const BLANKING: u16 = 30_000;
    /// The same for one scan line.
    const LINE: u16 = 128;
    let trips = |rgb, reads: u16| {
        palette::write_dac(pc, 0, rgb);
        (0..reads).any(|_| pc.input(STATUS_0) & status::SENSE == 0)
    };
    // White always trips it, which shows that the beam is in the picture. That may be the picture's
    // last line, so try twice.
    let trips_when_shown =
        |rgb| (0..2).any(|_| trips(Rgb(63, 63, 63), BLANKING) && trips(rgb, LINE));
    // With a mask of 0, every pixel shows entry 0.
    pc.output(PEL_MASK, 0);
    palette::write_dac(pc, 0, Rgb(0, 0, 0));
    card::show(pc);
    !trips(Rgb(0, 0, 0), 1) && trips_when_shown(Rgb(DIM, 0, 0)) && !trips_when_shown(Rgb(0, DIM, 0))
}

#[inline(never)]
fn print_banner(pc: impl Pc) {
    let Some(mode) = mode::current(pc) else { return };
    let (mut screen, mut at) = (Screen::open(pc, mode, 0, 0), pc.directory(directory::BANNER));
    while let code @ 1.. = pc.rom_byte(at) {
        text::teletype(pc, &mut screen, code);
        at += 1;
    }
    cursor::set_position(pc, 0, screen.position);
}
