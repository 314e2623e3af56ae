//! Functions 01h to 05h: the cursor, the light pen and the page that is shown.

use crate::{
    card,
    data::{self, control},
    layout::{kind, record},
    machine::{Far, Pc, Registers},
    mode::Mode,
    ports::*,
};

/// A character cell, as DL and DH give it.
#[derive(Clone, Copy)]
pub struct Position(pub u16);

impl Position {
    pub const fn new(row: u8, column: u8) -> Self {
        Self(u16::from_le_bytes([column, row]))
    }

    pub const fn row(self) -> u8 {
        (self.0 >> 8) as u8
    }

    pub const fn column(self) -> u8 {
        self.0 as u8
    }
}

/// Where the data area has the cursor of a page.
pub fn stored_position(page: u8) -> Far {
    Far::new(0, data::CURSORS + 2 * u16::from(page % 8))
}

pub fn position(pc: impl Pc, page: u8) -> Position {
    Position(pc.read(stored_position(page)))
}

pub fn set_position(pc: impl Pc, page: u8, position: Position) {
    pc.write(stored_position(page), position.0);
    if page == pc.bda(data::PAGE) {
        let row = pc.bda(data::COLUMNS).wrapping_mul(position.row().into());
        let cell = row.wrapping_add(position.column().into());
        card::write_crtc_pair(
            pc,
            cr::CURSOR_ADDRESS,
            cell.wrapping_add(pc.bda(data::PAGE_START) / 2),
        );
    }
}

/// Takes the first line in the high byte, and the last in the low one.
pub fn set_shape(pc: impl Pc, shape: u16) {
    /// The bits of the two line numbers, and a VGA's bit that hides the cursor.
    const LINES: u16 = 0x1F1F;
    const VGA_HIDDEN: u16 = 0x2000;
    /// Starts below any cell. An EGA has no bit that hides the cursor.
    const BELOW_THE_CELL: u16 = 0x1E00;

    pc.set_bda(data::CURSOR_SHAPE, shape);
    let [first, last] = shape.to_be_bytes();
    let lines = if data::has_6845(pc) {
        shape
    } else if first & mc6845::CURSOR_MODE == mc6845::CURSOR_HIDDEN {
        if pc.is_vga() { shape & (LINES | VGA_HIDDEN) } else { BELOW_THE_CELL }
    } else if pc.bda(data::CONTROL) & control::RAW_CURSOR != 0 {
        shape & LINES
    } else {
        let height = pc.bda(data::CELL_HEIGHT);
        let (first, mut last) = scale(first & cr::LINE, last & cr::LINE, height);
        if !pc.is_vga() {
            // An EGA's CR0B holds the line after the cursor, which must lie within the cell.
            last = if last + 1 < height { last + 1 } else { 0 };
        }
        u16::from_be_bytes([first, last & cr::LINE])
    };
    card::write_crtc_pair(pc, cr::CURSOR_START, lines);
}

/// Fits a shape that was meant for the CGA's eight lines to a cell of another height.
fn scale(first: u8, last: u8, height: u8) -> (u8, u8) {
    let bottom = height.wrapping_sub(1) & cr::LINE;
    if last < first {
        // A VGA cannot split its cursor in two.
        if last == 0 { (first, last) } else { (last, bottom) }
    } else if last <= 3 || last >= bottom {
        // It is at the top, or was meant for this cell.
        (first, last)
    } else if last - first <= 2 {
        // An underline.
        let end = underline_end(height);
        (end.saturating_sub(last - first), end)
    } else if first > 2 {
        // A half block.
        ((height / 2) & cr::LINE, bottom)
    } else {
        (first, bottom)
    }
}

/// The last line of the usual cursor. Tall cells have a line to spare below it.
pub fn underline_end(height: u8) -> u8 {
    height.wrapping_sub(if height > 13 { 2 } else { 1 }) & cr::LINE
}

/// Function 05h.
pub fn show_page(pc: impl Pc, mode: Mode, page: u8) {
    if page >= mode.get(pc, record::PAGES) {
        return;
    }
    let start = pc.bda(data::PAGE_SIZE).wrapping_mul(page.into());
    pc.set_bda(data::PAGE, page);
    pc.set_bda(data::PAGE_START, start);
    card::write_crtc_pair(pc, cr::START_ADDRESS, start >> u8::from(mode.is(pc, kind::TEXT)));
    set_position(pc, page, position(pc, page));
}

/// Function 04h. A VGA has no light pen.
pub fn read_light_pen(pc: impl Pc, mode: Mode, registers: &mut Registers) {
    registers.ax.high = 0;
    if pc.is_vga() {
        return;
    }
    let pen = card::status(pc) & (status::PEN_LATCHED | status::PEN_RELEASED);
    let address = card::read_crtc_pair(pc, cr::PEN_ADDRESS);
    pc.output(card::crtc(pc) + from_crtc::CLEAR_PEN, 0);
    let cell = address.wrapping_sub(card::read_crtc_pair(pc, cr::START_ADDRESS));
    let (columns, height) = (pc.bda(data::COLUMNS), u16::from(pc.bda(data::CELL_HEIGHT)));
    if pen != status::PEN_LATCHED || columns == 0 || height == 0 {
        return;
    }
    let lines_per_row = if mode.is(pc, kind::TEXT) {
        height
    } else {
        1 + u16::from(mode.is(pc, kind::INTERLEAVED))
    };
    let (line, column) = ((cell / columns).wrapping_mul(lines_per_row), cell % columns);
    registers.ax.high = 1;
    registers.bx.set(column << 3);
    // The older cards' modes have the line in CH.
    registers.cx.set(if mode.is(pc, kind::PLANAR) { line } else { line << 8 });
    registers.dx.set(Position::new((line / height) as u8, column as u8).0);
}
