//! INT 10h: chooses the service by AH. An unknown function changes nothing.

use crate::{
    chips,
    cursor::{self, Position},
    data::{self, control},
    font, info,
    layout::kind,
    machine::{Far, Machine, Pc, Registers},
    mode::{self, CGA_640, MONO_TEXT, Mode},
    mode_set::{self, KEEP_MEMORY},
    palette, pixels,
    screen::Screen,
    state, text, vbe,
};

/// The handler of INT 10h.
pub fn video(pc: impl Machine, registers: &mut Registers) {
    let (value, page) = (registers.ax.low, registers.bx.high);
    match registers.ax.high {
        0x00 => {
            if mode_set::set(pc, value) {
                // What IBM's BIOS leaves in AL, and some programs look at.
                registers.ax.low = match value & !KEEP_MEMORY {
                    CGA_640 => 0x3F,
                    ..=MONO_TEXT => 0x30,
                    _ => 0x20,
                };
            }
        }
        0x01 => cursor::set_shape(pc, registers.cx.get()),
        0x02 if page < 8 => cursor::set_position(pc, page, Position(registers.dx.get())),
        // Get the cursor.
        0x03 => {
            registers.cx.set(pc.bda(data::CURSOR_SHAPE));
            registers.dx.set(cursor::position(pc, page).0);
        }
        // Get the mode.
        0x0F => {
            registers.ax.low = pc.bda(data::MODE) | pc.bda(data::CONTROL) & control::MEMORY_KEPT;
            registers.ax.high = pc.bda(data::COLUMNS) as u8;
            registers.bx.high = pc.bda(data::PAGE);
        }
        0x5F if data::can_emulate(pc) => chips::call(pc, registers),
        // The older cards' BIOS has none of these, and programs tell the cards apart by that.
        0x10..=0x12 if data::has_6845(pc) => {}
        0x12 => info::alternate_select(pc, registers),
        0x1A if info::acts_as_vga(pc) => info::display_combination(pc, registers),
        0x1B if info::acts_as_vga(pc) => info::functionality(pc, registers),
        0x1C if info::acts_as_vga(pc) => {
            let buffer = Far::new(registers.es, registers.bx.get());
            let done = state::call(pc, value, registers.cx.low, buffer, &mut registers.bx);
            registers.ax.low = if done { 0x1C } else { 0 };
        }
        function => {
            let Some(mode) = mode::current(pc) else { return };
            match function {
                0x04 => cursor::read_light_pen(pc, mode, registers),
                0x05 => cursor::show_page(pc, mode, value),
                0x0B => palette::cga_call(pc, mode, page != 0, registers.bx.low),
                0x06..=0x0E | 0x13 => draw(pc, mode, registers),
                0x10 => palette::call(pc, mode, registers),
                0x11 => font::call(pc, mode, registers),
                0x4F if vbe::is_available(pc) => vbe::call(pc, mode, registers),
                _ => {}
            }
        }
    }
}

/// The functions that touch video memory.
#[inline(never)]
fn draw(pc: impl Pc, mode: Mode, registers: &mut Registers) {
    let (function, value) = (registers.ax.high, registers.ax.low);
    let uses_shown_page = matches!(function, 0x06 | 0x07 | 0x0E);
    let page = if uses_shown_page { pc.bda(data::PAGE) } else { registers.bx.high };
    let screen = &mut Screen::open(pc, mode, page, registers.bx.low);
    screen.keeps_attribute = matches!(function, 0x0A | 0x0E);
    let (cx, dx) = (registers.cx.get(), registers.dx.get());
    match function {
        0x06 | 0x07 => {
            (screen.start, screen.color) = (pc.bda(data::PAGE_START), registers.bx.high);
            screen.scroll(pc, Position(cx), Position(dx), value, function == 0x07);
        }
        0x08 => registers.ax.set(text::read(pc, screen)),
        0x09 | 0x0A => {
            // In mode 11h, IBM's function 09h ignores the colour and draws in every plane.
            if function == 0x09 && pc.is_vga() && pc.bda(data::MODE) == 0x11 {
                screen.color |= 0x0F;
            }
            text::repeat(pc, screen, value, cx);
        }
        0x0E => {
            text::teletype(pc, screen, value);
            cursor::set_position(pc, screen.page, screen.position);
        }
        0x13 => text::write_string(pc, screen, registers),
        _ if mode.is(pc, kind::TEXT) => {}
        0x0C => {
            screen.color = value;
            pixels::write(pc, screen, cx, dx);
        }
        _ => registers.ax.low = pixels::read(pc, screen, cx, dx),
    }
    screen.close(pc);
}
