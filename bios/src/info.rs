//! Functions 12h, 1Ah and 1Bh: options, and what the BIOS says of the card.

use crate::{
    card,
    data::{self, control, option, switches},
    layout::{Emulation, directory, record, switch_setting},
    machine::{Far, Pc, Registers, all_if},
    mode::{self, Mode},
    overrides,
    ports::*,
};

/// Function 12h.
#[inline(never)]
pub fn alternate_select(pc: impl Pc, registers: &mut Registers) {
    match registers.bx.low {
        0x10 => {
            registers.bx.high = data::is_mono(pc).into();
            registers.bx.low = data::memory(pc) - 1;
            registers.cx.set((pc.bda(data::SWITCHES) & switches::SETTING).into());
        }
        0x20 => {
            let handler = Far::rom(pc.directory(directory::PRINT_SCREEN_ENTRY));
            pc.set_bda(data::PRINT_SCREEN_VECTOR, handler.pack());
        }
        function if acts_as_vga(pc) && set_option(pc, function, registers.ax.low) => {
            registers.ax.low = 0x12;
        }
        _ => {}
    }
}

/// Whether the functions that the VGA added are answered. Programs tell the cards apart by them.
pub fn acts_as_vga(pc: impl Pc) -> bool {
    pc.is_vga() && data::emulation(pc) == Emulation::Off
}

/// Subfunctions 30h to 36h of function 12h. Most options are turned on by 0, and off by 1.
fn set_option(pc: impl Pc, function: u8, value: u8) -> bool {
    let off = all_if(value == 1);
    match function {
        0x30 if value <= 2 => {
            let lines =
                all_if(value == 0) & option::LINES_200 | all_if(value == 2) & option::LINES_400;
            pc.set_bda_bits(data::OPTIONS, option::LINES_200 | option::LINES_400, lines);
            if !data::is_mono(pc) {
                let setting = if value == 0 {
                    switch_setting::ENHANCED_200
                } else {
                    switch_setting::ENHANCED_350
                };
                pc.set_bda_bits(data::SWITCHES, switches::SETTING, setting);
            }
        }
        _ if value > 1 => return false,
        0x31 => pc.set_bda_bits(data::OPTIONS, option::KEEP_PALETTE, off),
        0x32 => pc.output(MISC, pc.input(MISC_READ) & !misc::MEMORY_ON | !off & misc::MEMORY_ON),
        0x33 => pc.set_bda_bits(data::OPTIONS, option::GRAYS, !off),
        0x34 => pc.set_bda_bits(data::CONTROL, control::RAW_CURSOR, off),
        0x36 => card::set_screen(pc, value == 0),
        _ => return false,
    }
    true
}

/// An entry of the display combination table. Its four-byte header starts with the number of
/// entries.
fn combination(pc: impl Pc, index: u8) -> Option<u16> {
    let table = pc.directory(directory::DISPLAY_CODES);
    (index < pc.rom_byte(table)).then(|| pc.rom_word(table + 4 + 2 * u16::from(index)))
}

/// The code of the active display in the low byte, and that of the other in the high one.
fn displays(pc: impl Pc) -> u16 {
    let codes = combination(pc, pc.bda(data::DISPLAY_CODE)).unwrap_or(u16::MAX);
    let [first, second] = codes.to_le_bytes();
    // Monochrome displays have odd codes.
    let is_active = first != 0 && (second == 0 || (first % 2 == 1) == data::is_mono(pc));
    if is_active { codes } else { codes.swap_bytes() }
}

/// Function 1Ah.
pub fn display_combination(pc: impl Pc, registers: &mut Registers) {
    match registers.ax.low {
        0 => registers.bx.set(displays(pc)),
        1 => {
            let wanted = registers.bx.get();
            let matches = |codes: u16| codes == wanted || codes.swap_bytes() == wanted;
            let index = (0..u8::MAX).find(|index| combination(pc, *index).is_some_and(matches));
            pc.set_bda(data::DISPLAY_CODE, index.unwrap_or(u8::MAX));
        }
        _ => return,
    }
    registers.ax.low = 0x1A;
}

/// Function 1Bh. The offsets are those of IBM's table of 64 bytes.
#[inline(never)]
pub fn functionality(pc: impl Pc, registers: &mut Registers) {
    let Some(mode) = mode::current(pc).filter(|_| registers.bx.get() == 0) else { return };
    let table = Far::new(registers.es, registers.di.get());
    // Start with zeros. The first field is a far pointer to the static functionality table.
    pc.copy_padded(table, 0, 0, 64);
    pc.set_word(table, pc.directory(directory::FUNCTIONALITY));
    pc.write(table.plus(0x03), (crate::layout::SEGMENT >> 8) as u8);
    pc.copy_bytes(table.plus(0x04), Far::new(0, data::MODE_FIELDS.0), data::MODE_FIELDS.1);
    pc.write(table.plus(0x22), pc.bda(data::LAST_ROW).wrapping_add(1));
    pc.write(table.plus(0x23), pc.bda(data::CELL_HEIGHT));
    pc.set_word(table.plus(0x25), displays(pc));
    pc.set_word(table.plus(0x27), mode.get(pc, record::COLORS));
    pc.write(table.plus(0x29), mode.get(pc, record::PAGES));
    pc.write(table.plus(0x2A), lines_code(pc, mode));
    let fonts = card::read(pc, SEQUENCER, sr::FONT_SELECT);
    // The two active font blocks: SR03 bits 4, 1 and 0, and bits 5, 3 and 2.
    let (first, second) = (fonts & 3 | fonts >> 2 & 4, fonts >> 2 & 3 | fonts >> 3 & 4);
    pc.write(table.plus(0x2B), first);
    pc.write(table.plus(0x2C), second);
    let blinks = card::read_attribute(pc, ar::MODE) & ar::BLINK;
    let scales_cursor = !pc.bda(data::CONTROL) & control::RAW_CURSOR;
    // Bits 3 to 0 are the options' own, bit 4 is cursor scaling and bit 5 is blinking.
    pc.write(table.plus(0x2D), pc.bda(data::OPTIONS) & 0x0F | scales_cursor << 4 | blinks << 2);
    pc.write(table.plus(0x31), data::memory(pc) - 1);
    pc.write(table.plus(0x32), overrides::in_use(pc) << 1 | u8::from(first != second));
    registers.ax.low = 0x1B;
}

/// 0 to 3 for 200, 350, 400 and 480 lines. Taller modes count as the last.
fn lines_code(pc: impl Pc, mode: Mode) -> u8 {
    let lines = mode.get(pc, record::LINES);
    u8::from(lines > 200) + u8::from(lines > 350) + u8::from(lines > 400)
}
