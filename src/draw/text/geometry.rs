//! Setting a text mode or taking one over, and where its cells then are.

use super::memory::{Memory, TextState, WINDOW_CELLS};
use super::{Cell, Error, Position, generator::Fonts};
use crate::{
    bus::Address,
    card::{CardState, Driver},
    mode::Mode,
    regs::{Bits, ar, cr, gr, sr},
    units::Size,
};

/// What each emulation of an older card starts with.
const EMULATED_SCREEN: Size = Size::new(80, 25);

/// How the cells lie in memory. The screen is not empty, and fits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Geometry {
    pub(super) base: Address,
    pub(super) size: Size,
    /// The cells from one row to the next.
    pub(super) pitch: u16,
    pub(super) memory_rows: u16,
    pub(super) part_row: bool,
}

impl Geometry {
    /// What the registers describe, with rows of so many scan lines.
    pub(super) fn of(driver: &CardState, row_lines: u16) -> Result<Self, Error> {
        let (raster, pitch) = (driver.raster(), driver.registers().row_addresses());
        let rows = raster.lines.checked_div(row_lines).unwrap_or(0);
        let part_row = rows * row_lines != raster.lines || driver.has_panel();
        let cells = WINDOW_CELLS.min(driver.plane_bytes() / 2) as u16;
        let memory_rows = cells.checked_div(pitch).unwrap_or(0);
        if rows == 0 || rows + u16::from(part_row) > memory_rows || pitch < raster.characters {
            return Err(Error::Unsupported("room in text memory for so many rows"));
        }
        let size = Size::new(raster.characters, rows);
        Ok(Self { base: driver.registers().base(), size, pitch, memory_rows, part_row })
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

    /// The text mode that the card is in, by the copy of its registers.
    pub(super) fn in_use(driver: &CardState) -> Result<Self, Error> {
        if driver.is_emulating() {
            // An older card may have memory for only one screenful.
            let (base, size) = (driver.registers().base(), EMULATED_SCREEN);
            return Ok(Self { base, size, pitch: size.width, memory_rows: 0, part_row: false });
        }
        if driver.cached::<ar::ModeControl>().graphics()
            || driver.cached::<gr::Miscellaneous>().graphics()
            || driver.cached::<sr::MemoryMode>().sequential()
        {
            return Err(Error::WrongMode("text"));
        }
        Self::of(driver, driver.row_lines())
    }

    /// Takes the text mode that the card is in, and moves its picture to the start of memory.
    pub(super) fn resume(mut driver: Driver<'_>) -> Result<Self, Error> {
        driver.require_known()?;
        let geometry = Self::in_use(&driver)?;
        let state = &mut TextState { geometry, fonts: Fonts::ANY };
        let mut memory = Memory { driver: driver.reborrow(), state };
        let start = memory.driver.start_address();
        if start != 0 {
            let rows = geometry.size.height + u16::from(geometry.part_row);
            memory.copy(start, 0, rows * geometry.pitch);
            memory.set_cursor_address(memory.driver.cursor_address().wrapping_sub(start));
        }
        // A console could never clear what shows of a row below the last.
        memory.fill_from(geometry.size.height, Cell::BLANK);
        memory.uncover_cursor();
        memory.driver.show_start_of_memory();
        Ok(geometry)
    }
}

impl Memory<'_> {
    /// The cursor has the colour of its cell's ink, so it does not show on a cell that was cleared
    /// with zeros. A skew, which delays it by whole cells, puts it beside its place.
    fn uncover_cursor(&mut self) {
        // An EGA's cursor is in its place with a skew of 1.
        let most = u8::from(self.driver.chip().is_ega());
        self.driver.update(|r: cr::CursorEnd| r.with_skew(Bits::low(r.skew().get().min(most))));
        for row in 0..self.state.geometry.size.height {
            for at in (0..self.state.geometry.size.width).map(|column| Position::new(column, row)) {
                let Cell { glyph, attribute } = self.read(at);
                if matches!(glyph, 0 | 0x20) && attribute.foreground() == attribute.background() {
                    self.write(at, Cell::new(glyph, attribute.with_contrast()));
                }
            }
        }
    }
}
