//! What the system BIOS calls when it finds the ROM.

use crate::{
    c435,
    card::{self, Extensions},
    clocks, cursor,
    data::{self, control, option, switches},
    font,
    layout::{Core, Emulation, NO_DISPLAY, directory, feature},
    machine::{Far, Machine, Pc},
    mode::{self, COLOR_TEXT, MONO_TEXT},
    mode_set,
    palette::{self, Rgb},
    ports::*,
    screen::Screen,
    text,
};

/// Wakes the card, finds its memory and its monitor, takes INT 10h, sets text and prints a line.
pub fn power_on(pc: impl Machine) {
    if pc.is_vga() && (pc.has_feature(feature::EXTENSION_REGISTERS) || !answers(pc)) {
        card::wake(pc, Extensions::Open);
    }
    card::unlock(pc);
    pc.set(data::CONTROL, control::MEMORY);
    pc.set(data::SWITCHES, pc.directory(directory::DEFAULT_SWITCHES));
    if !find_display(pc) {
        return;
    }
    if pc.is_vga() {
        pc.set(data::OPTIONS, option::ALL_MODES | option::LINES_400);
        pc.set(data::DISPLAY_CODE, pc.directory(directory::DISPLAY_CODE));
        clocks::forget(pc);
        let probe = pc.directory(directory::WIRING_PROBE);
        if probe != 0 && clocks::time(pc, probe, 0) == u32::MAX {
            data::set_display(pc, 1);
        }
    }
    install(pc);
    if pc.core() == Core::Ega || pc.has_feature(feature::ANALOG_MONITOR) {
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

/// Chooses the display by the board's switches, if the ROM was not told the monitor. Returns
/// `false` if they show a monitor that it has no modes for.
fn find_display(pc: impl Pc) -> bool {
    let displays = pc.directory(directory::SWITCHES);
    if displays == 0 {
        return true;
    }
    pc.output_indexed(SEQUENCER, sr::RESET, sr::IN_RESET);
    if pc.is_vga() {
        // A board without switches has the DAC's comparator there, which is steady only in the dark.
        pc.output_indexed(SEQUENCER, sr::CLOCKING, sr::SCREEN_OFF);
    }
    let mut setting = 0;
    // The clock select also chooses the switch.
    for select in (0..4).rev() {
        pc.output(MISC, misc::COLOR_PORTS | misc::MEMORY_ON | misc::USUAL_PAGE | select << 2);
        setting |= u8::from(pc.input(STATUS_0) & status::SENSE != 0) << (3 - select);
    }
    let display = pc.rom_byte(displays + u16::from(setting));
    pc.set_bits(data::SWITCHES, switches::SETTING, setting);
    data::set_display(pc, display);
    display != NO_DISPLAY
}

fn install(pc: impl Pc) {
    let handler = Far::rom(pc.directory(directory::VIDEO_ENTRY)).pack();
    if pc.get(data::VIDEO_VECTOR) != handler {
        pc.set(data::OLD_VIDEO_VECTOR, pc.get(data::VIDEO_VECTOR));
        if pc.core() == Core::C435 {
            c435::hook_nmi(pc);
        }
    }
    pc.set(data::VIDEO_VECTOR, handler);
    if pc.is_vga() {
        pc.set(data::VGA_VECTOR, handler);
    }
    pc.set(data::UPPER_FONT, Far::rom(font::in_rom(pc, font::Name::Upper8)).pack());
    pc.set(data::SAVE_POINTERS, Far::rom(pc.directory(directory::SAVE_POINTERS)).pack());
}

/// Finds a VGA's kind of monitor, or an EGA's memory. Both need a running card.
#[inline(never)]
fn examine_card(pc: impl Pc) {
    let text = |number| mode::find(pc, number, Emulation::Off);
    let Some(mode) = text(COLOR_TEXT).or_else(|| text(MONO_TEXT)) else { return };
    if pc.core() == Core::C453 {
        clocks::measure_halves(pc, mode);
    }
    mode_set::load(pc, mode);
    if !pc.is_vga() {
        return pc.set_bits(
            data::CONTROL,
            control::MEMORY,
            (measure_memory(pc) - 1) << control::MEMORY_SHIFT,
        );
    }
    pc.set(data::CRTC, COLOR_CRTC);
    if has_mono_monitor(pc) {
        /// From a VGA with a colour monitor, in the display combination table.
        const TO_MONO_VGA: u8 = 2;
        pc.set_bits(data::OPTIONS, option::MONO_MONITOR | option::GRAYS, u8::MAX);
        pc.set(data::DISPLAY_CODE, pc.get(data::DISPLAY_CODE) + TO_MONO_VGA);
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
    /// Enough reads to outlast vertical blanking, and a line, on the fastest bus.
    const BLANKING: u16 = 30_000;
    const LINE: u16 = 128;
    let trips = |rgb, reads: u16| {
        palette::write_dac(pc, 0, rgb);
        (0..reads).any(|_| pc.input(STATUS_0) & status::SENSE == 0)
    };
    // White finds the visible lines. The first try may find the last of them.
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
