//! Works out the size of a text screen and the addresses of its cells, after setting a text mode or
//! taking over the current one.

use super::memory::{TextMemory, TextState, WINDOW_CELLS};
use super::{Cell, Error, Position, generator::FontState};
use crate::{
    bus::Address,
    card::{CardState, Driver},
    mode::Mode,
    regs::{Bits, ar, cr, gr, sr},
    units::Size,
};

/// The screen that every emulation of a CGA, MDA or Hercules card starts with.
const EMULATED_SCREEN: Size = Size::new(80, 25);

/// The layout of the cells in text memory. The screen is never empty, and fits the memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Geometry {
    pub(super) base: Address,
    pub(super) size: Size,
    /// The cells from one row to the next.
    pub(super) pitch: u16,
    /// The rows that text memory holds, or 0 if the start address must not be moved.
    pub(super) memory_rows: u16,
    /// Part of one more row shows below the last.
    pub(super) partial_row: bool,
}

impl Geometry {
    /// The geometry that the registers describe, if a row is `row_lines` scan lines high.
    pub(super) fn of(driver: &CardState, row_lines: u16) -> Result<Self, Error> {
        let raster = driver.raster();
        let pitch = driver.registers().row_addresses();
        let rows = raster.lines.checked_div(row_lines).unwrap_or(0);
        let partial_row = rows * row_lines != raster.lines || driver.has_panel();
        let cells = WINDOW_CELLS.min(driver.plane_bytes() / 2) as u16;
        let memory_rows = cells.checked_div(pitch).unwrap_or(0);
        if rows == 0 || rows + u16::from(partial_row) > memory_rows || pitch < raster.characters {
            return Err(Error::Unsupported("room in text memory for so many rows"));
        }
        let size = Size::new(raster.characters, rows);
        Ok(Self { base: driver.registers().base(), size, pitch, memory_rows, partial_row })
    }

    /// Sets a text mode, with blinking off.
    #[inline(never)]
    pub(super) fn set_mode(driver: &mut Driver<'_>, mode: &Mode) -> Result<Self, Error> {
        if !mode.is_text() {
            return Err(Error::WrongMode("text"));
        }
        driver.set_mode(mode)?;
        driver.update(|r: ar::ModeControl| r.with_blink(false));
        Self::of(driver, driver.row_lines())
    }

    /// The geometry of the card's current text mode, from the cached registers.
    pub(super) fn in_use(driver: &CardState) -> Result<Self, Error> {
        if driver.is_emulating() {
            // An older card may have memory for only one screenful.
            let base = driver.registers().base();
            let size = EMULATED_SCREEN;
            return Ok(Self { base, size, pitch: size.width, memory_rows: 0, partial_row: false });
        }
        if driver.cached::<ar::ModeControl>().graphics()
            || driver.cached::<gr::Miscellaneous>().graphics()
            || driver.cached::<sr::MemoryMode>().sequential()
        {
            return Err(Error::WrongMode("text"));
        }
        Self::of(driver, driver.row_lines())
    }

    /// Takes over the card's current text mode, and moves its picture to the start of memory.
    pub(super) fn resume(mut driver: Driver<'_>) -> Result<Self, Error> {
        driver.require_valid_cache()?;
        let geometry = Self::in_use(&driver)?;
        let state = &mut TextState { geometry, fonts: FontState::ANY_FONT };
        let mut memory = TextMemory { driver: driver.reborrow(), state };
        let start = memory.driver.start_address();
        if start != 0 {
            let rows = geometry.size.height + u16::from(geometry.partial_row);
            memory.copy(start, 0, rows * geometry.pitch);
            memory.set_cursor_address(memory.driver.cursor_address().wrapping_sub(start));
        }
        // Clear any partial row at the bottom, since a console never prints there.
        memory.fill_from(geometry.size.height, Cell::BLANK);
        memory.make_cursor_visible();
        memory.driver.show_start_of_memory();
        Ok(geometry)
    }
}

impl TextMemory<'_> {
    /// Undoes two things that hide or misplace the cursor. The cursor takes its cell's foreground
    /// colour, so it is invisible on a cell that was cleared with zeros. And a cursor skew shifts
    /// it right by whole cells.
    fn make_cursor_visible(&mut self) {
        const SPACE: u16 = Cell::BLANK.glyph;
        // An EGA needs a skew of 1 to put the cursor on its cell.
        let max_skew = if self.driver.chip().is_ega() { 1 } else { 0 };
        self.driver.update(|r: cr::CursorEnd| r.with_skew(Bits::low(r.skew().get().min(max_skew))));
        for row in 0..self.state.geometry.size.height {
            for at in (0..self.state.geometry.size.width).map(|column| Position::new(column, row)) {
                let Cell { glyph, attribute } = self.read(at);
                if matches!(glyph, 0 | SPACE) && attribute.foreground() == attribute.background() {
                    self.write(at, Cell::new(glyph, attribute.with_contrast()));
                }
            }
        }
    }
}
