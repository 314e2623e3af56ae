//! Function 00h.

use crate::{
    c435,
    card::{self, Extensions, Settings},
    clocks, cursor,
    data::{self, control, option, switches},
    font,
    layout::{Emulation, Family, directory, kind, record, registers, setup, switch_setting},
    machine::{Far, Pc, all_if},
    mode::{self, CGA_640, COLOR_TEXT, MONO_TEXT, Mode},
    overrides, palette,
    ports::*,
};

/// Added to a mode's number, keeps the contents of video memory.
pub const KEEP_MEMORY: u8 = 0x80;
/// A space, light grey on black.
const BLANK_CELL: u16 = 0x0720;
const CGA_CURSOR: u16 = 0x0607;
const MDA_CURSOR: u16 = 0x0B0C;

/// Sets a mode. Returns `false`, and changes nothing, if the card or its display lacks it.
#[inline(never)]
pub fn set(pc: impl Pc, request: u8) -> bool {
    let Some(mode) = choose(pc, request) else { return false };
    if pc.family() == Family::C453 {
        clocks::measure_halves(pc, mode);
    }
    start(pc, mode, request & KEEP_MEMORY == 0);
    if pc.family() == Family::C453 {
        clocks::finish_interlace(pc, mode);
    }
    if pc.is_vga() {
        palette::load_standard_dac(pc, mode);
    }
    overrides::apply(pc, mode);
    card::show(pc);
    if data::emulation(pc) != Emulation::Off {
        emulate(pc, mode);
    }
    true
}

/// Sets the current mode again, and keeps video memory and the cursor position.
pub fn repeat(pc: impl Pc) -> bool {
    let (position, control) = (cursor::position(pc, 0), pc.bda(data::CONTROL));
    let done = set(pc, pc.bda(data::MODE) | KEEP_MEMORY);
    pc.set_bda_bits(data::CONTROL, control::MEMORY_KEPT, control);
    cursor::set_position(pc, 0, position);
    done
}

/// Finds the record for a request, and describes that mode in the data area.
#[inline(never)]
fn choose(pc: impl Pc, request: u8) -> Option<Mode> {
    let (mut number, mut emulation) = (request & !KEEP_MEMORY, data::emulation(pc));
    if data::has_6845(pc) {
        // As in a PC's own BIOS, the equipment flags say which of the older cards is meant.
        match number {
            8.. => emulation = Emulation::Off,
            _ if data::equipment_is_mono(pc) => number = MONO_TEXT,
            MONO_TEXT => number = COLOR_TEXT,
            _ => {}
        }
    }
    let mode = mode::find(pc, number, emulation).or_else(|| {
        // As on IBM's EGA, a colour mode on a monochrome monitor gives mode 7, and mode 7 on a
        // colour monitor gives mode 3.
        number = match number {
            MONO_TEXT => COLOR_TEXT,
            ..MONO_TEXT => MONO_TEXT,
            _ => return None,
        };
        mode::find(pc, number, emulation)
    })?;
    if mode.is_banked(pc) && mode.get(pc, record::MEMORY) > card::memory(pc) {
        return None;
    }
    data::set_emulation(pc, emulation);
    pc.set_bda_bits(data::CONTROL, control::MEMORY_KEPT, request);
    describe(pc, mode, number);
    Some(mode)
}

/// Fills in the data area for a new mode.
fn describe(pc: impl Pc, mode: Mode, number: u8) {
    let crtc = card::crtc_for(mode.register(pc, registers::MISC, 0));
    let mono = crtc == MONO_CRTC;
    pc.set_bda(data::MODE, number);
    pc.set_bda(data::CRTC, crtc);
    pc.set_bda(data::COLUMNS, mode.get(pc, record::COLUMNS).into());
    pc.set_bda(data::LAST_ROW, mode.get(pc, record::LAST_ROW));
    pc.set_bda(data::CELL_HEIGHT_WORD, mode.get(pc, record::CELL_HEIGHT).into());
    pc.set_bda(data::PAGE_SIZE, mode.get(pc, record::PAGE_SIZE));
    pc.set_bda(data::PAGE_START, 0);
    pc.set_bda(data::PAGE, 0);
    for page in 0..8 {
        pc.write(cursor::stored_position(page), 0_u16);
    }
    // What IBM's PC BIOS wrote to the older cards' mode port, one byte for each of modes 0 to 7.
    let controls: u32 = if number < 4 { 0x292D_282C } else { 0x291E_2E2A };
    pc.set_bda(data::MODE_CONTROL, (controls >> (number.min(MONO_TEXT) % 4 * 8)) as u8);
    pc.set_bda(data::COLOR_SELECT, if number == CGA_640 { 0x3F } else { 0x30 });
    pc.set_bda_bits(data::CONTROL, control::MONO, all_if(mono));
    data::set_equipment(pc, mono);

    let (mut shape, mut font) = (0, mode.get(pc, record::FONT));
    if mode.is(pc, kind::TEXT) {
        font = font::in_rom(pc, font::Name::Lines8);
        shape = if pc.is_vga() && !data::has_6845(pc) {
            let at =
                mode.get(pc, record::REGISTERS) + registers::CRTC + u16::from(cr::CURSOR_START);
            pc.rom_word(at).swap_bytes()
        } else if mono {
            MDA_CURSOR
        } else {
            CGA_CURSOR
        };
    }
    pc.set_bda(data::CURSOR_SHAPE, shape);
    pc.set_bda(data::FONT, Far::rom(font).pack());
    if pc.is_vga() {
        let setting = match (mono, data::has_option(pc, option::LINES_200)) {
            (true, _) => switch_setting::MONO,
            (false, true) => switch_setting::ENHANCED_200,
            (false, false) => switch_setting::ENHANCED_350,
        };
        pc.set_bda_bits(data::SWITCHES, switches::SETTING, setting);
    }
}

/// Loads a mode's registers and font, and leaves the screen blank.
#[inline(never)]
pub fn start(pc: impl Pc, mode: Mode, clear_memory: bool) {
    load(pc, mode);
    if clear_memory {
        clear(pc, mode);
    }
    // Test the register, not the mode's kind. When a VGA chip emulates a CGA, graphics have the
    // registers of a text mode, and only the mode port selects between the two.
    if mode.register(pc, registers::GRAPHICS, gr::MISC) & gr::IS_GRAPHICS == 0 {
        font::load(pc, mode, &font::Glyphs::of(pc, mode));
    }
}

/// Loads a mode's registers, and leaves the screen blank.
#[inline(never)]
pub fn load(pc: impl Pc, mode: Mode) {
    let values = mode.chip_values(pc);
    let mut feature_control = pc.rom_byte(values);
    if pc.family() == Family::C453 && feature_control & setup::SELECTS_HALF != 0 {
        // Clear the flag, and flip bit 0 if the halves are swapped.
        feature_control ^= setup::SELECTS_HALF | clocks::half_correction(pc) & 1;
    }
    let settings = Settings {
        registers: Far::rom(mode.get(pc, record::REGISTERS)),
        extensions: values + 1,
        feature_control,
        keep_palette: data::has_option(pc, option::KEEP_PALETTE),
    };
    card::load(pc, &settings);
}

fn clear(pc: impl Pc, mode: Mode) {
    /// A quarter of the 64 KB window. Filled in all four planes, it is 64 KB of video memory.
    const QUARTER: u16 = 0x4000;
    let mut quarters = (mode.window_len(pc) / u32::from(QUARTER)) as u8;
    if !pc.is_vga() {
        // An EGA may have too little memory to fill the window. Chained planes fill twice as much.
        quarters = quarters.min(data::memory(pc) << u8::from(mode.is(pc, kind::CHAINED)));
    }
    let banked = mode.is_banked(pc);
    if banked {
        quarters = card::memory(pc);
        card::play(pc, pc.directory(directory::PLANAR_BANKING));
    }
    let pattern = if mode.is(pc, kind::TEXT) { BLANK_CELL } else { 0 };
    for quarter in 0..quarters {
        let mut offset = u16::from(quarter % 4) * QUARTER;
        if banked {
            // The bank register counts in steps of 1 KB.
            card::write_extension(pc, pc.directory(directory::BANK_REGISTER), quarter << 4);
            offset = 0;
        }
        pc.fill(Far::new(mode.segment(pc), offset), QUARTER, pattern);
    }
    if banked {
        load(pc, mode);
    }
}

/// Turns a freshly set mode into the same mode of an older card.
#[inline(never)]
fn emulate(pc: impl Pc, mode: Mode) {
    // The mode port will select the clock, so the sync rates are wrong until it is written.
    let flags = pc.disable_interrupts();
    card::play(pc, pc.rom(mode.setup(pc), setup::SCRIPT));
    if data::has_6845(pc) {
        pc.output(card::crtc(pc) + from_crtc::MODE_CONTROL, pc.bda(data::MODE_CONTROL));
        if !data::is_mono(pc) {
            pc.output(COLOR_SELECT, pc.bda(data::COLOR_SELECT));
        }
        card::write_crtc_pair(pc, cr::CURSOR_START, pc.bda(data::CURSOR_SHAPE));
        if pc.is_vga() {
            // Only then does the 6845 answer at all of its ports.
            card::wake(pc, Extensions::Locked);
        }
    }
    if pc.family() == Family::C435 {
        c435::start_traps(pc, mode);
    }
    pc.restore_interrupts(flags);
}
