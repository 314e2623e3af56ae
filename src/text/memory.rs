//! Text memory, the cursor and the character generator, for any kind of bus.

use super::surface::{Cursor, Grid, Layout, Run, Surface};
use super::{Attribute, Cell, CursorShape, Error, Position};
use crate::{
    bus::Address,
    card::{Driver, FontSlot},
    font::Font,
    mode::{self, Mode},
    regs::{Bits, Planes, ar, cr, gr, sr},
    units::Size,
};

/// The cells of the 32 KB window.
const WINDOW_CELLS: u32 = 0x4000;
/// The attribute bit that chooses the second font.
const SECOND_FONT: u8 = 0x08;
/// A cursor address that no screen shows. An EGA has no bit that hides the cursor.
const NOWHERE: u16 = u16::MAX;

/// How the cells lie in memory. The screen is not empty, and fits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    base: Address,
    pub(super) size: Size,
    /// The cells from one row to the next.
    pitch: u16,
    memory_rows: u16,
    part_row: bool,
}

impl Geometry {
    /// What the registers describe, with rows of so many scan lines.
    fn of(driver: &Driver<'_>, row_lines: u16) -> Result<Self, Error> {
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
    pub(crate) fn set_mode(driver: &mut Driver<'_>, mode: &Mode) -> Result<Self, Error> {
        if !mode.is_text() {
            return Err(Error::WrongMode("text"));
        }
        driver.set_mode(mode)?;
        driver.update(|r: ar::ModeControl| r.with_blink(false));
        Self::of(driver, driver.row_lines())
    }

    /// Takes the text mode that the card is in, and moves its picture to the start of memory.
    pub(super) fn resume(mut driver: Driver<'_>) -> Result<Self, Error> {
        driver.require_known()?;
        if driver.cached::<ar::ModeControl>().graphics()
            || driver.cached::<gr::Miscellaneous>().graphics()
            || driver.cached::<sr::MemoryMode>().sequential()
        {
            return Err(Error::WrongMode("text"));
        }
        let geometry = Geometry::of(&driver, driver.row_lines())?;
        let mut memory = Memory { driver: driver.reborrow(), geometry: &mut { geometry } };
        let start = u16::from_le_bytes([
            memory.driver.cached::<cr::StartAddressLow>().bits(),
            memory.driver.cached::<cr::StartAddressHigh>().bits(),
        ]);
        if start != 0 {
            let rows = geometry.size.height + u16::from(geometry.part_row);
            memory.copy(start, 0, rows * geometry.pitch);
            memory.set_cursor_address(memory.cursor_address().wrapping_sub(start));
        }
        // A console could never clear what shows of a row below the last.
        memory.fill_from(geometry.size.height, Cell::BLANK);
        memory.driver.show_start_of_memory();
        Ok(geometry)
    }
}

/// A card in a text mode. Rows count from the start of memory.
pub(crate) struct Memory<'a> {
    pub driver: Driver<'a>,
    pub geometry: &'a mut Geometry,
}

impl Memory<'_> {
    fn index(&self, at: Position) -> u16 {
        at.row.wrapping_mul(self.geometry.pitch).wrapping_add(at.column)
    }

    fn address(&self, index: u16) -> Address {
        self.geometry.base.offset(u32::from(index) % WINDOW_CELLS * 2)
    }

    fn has_two_fonts(&self) -> bool {
        let maps = self.driver.cached::<sr::CharacterMapSelect>();
        (maps.primary(), maps.primary_high()) != (maps.secondary(), maps.secondary_high())
    }

    pub(super) fn read(&mut self, at: Position) -> Cell {
        let [glyph, attribute] = self.driver.bus.read16(self.address(self.index(at))).to_le_bytes();
        let second = if self.has_two_fonts() { attribute & SECOND_FONT } else { 0 };
        Cell::new(u16::from_le_bytes([glyph, second >> 3]), Attribute(attribute ^ second))
    }

    pub(super) fn write(&mut self, at: Position, cell: Cell) {
        let ([glyph, high], mut attribute) = (cell.glyph.to_le_bytes(), cell.attribute.0);
        if self.has_two_fonts() {
            attribute = attribute & !SECOND_FONT | (high & 1) << 3;
        }
        let word = u16::from_le_bytes([glyph, attribute]);
        self.driver.bus.write16(self.address(self.index(at)), word);
    }

    fn copy(&mut self, from: u16, to: u16, count: u16) {
        for step in 0..count {
            let word = self.driver.bus.read16(self.address(from.wrapping_add(step)));
            self.driver.bus.write16(self.address(to.wrapping_add(step)), word);
        }
    }

    fn cursor_address(&self) -> u16 {
        u16::from_le_bytes([
            self.driver.cached::<cr::CursorLocationLow>().bits(),
            self.driver.cached::<cr::CursorLocationHigh>().bits(),
        ])
    }

    fn set_cursor_address(&mut self, index: u16) {
        let [low, high] = index.to_le_bytes();
        self.driver.write_if_changed(cr::CursorLocationHigh::from_bits(high));
        self.driver.write_if_changed(cr::CursorLocationLow::from_bits(low));
    }

    /// The cell that the cursor is in, even while it is hidden.
    fn cursor_cell(&self) -> Option<Position> {
        let (index, Geometry { pitch, size, .. }) = (self.cursor_address(), *self.geometry);
        let at = Position::new(index.checked_rem(pitch)?, index.checked_div(pitch)?);
        (at.column < size.width && at.row < size.height).then_some(at)
    }

    pub(super) fn cursor(&self) -> Option<Position> {
        self.cursor_cell().filter(|_| !self.driver.cached::<cr::CursorStart>().hidden())
    }

    pub(super) fn set_cursor(&mut self, at: Option<Position>) {
        let is_ega = self.driver.chip().is_ega();
        if at.is_some() || is_ega {
            self.set_cursor_address(at.map_or(NOWHERE, |at| self.index(at)));
        }
        self.driver.update(|r: cr::CursorStart| r.with_hidden(at.is_none() && !is_ega));
    }

    fn cell_height(&self) -> u8 {
        self.driver.cached::<cr::MaximumScanLine>().last_line().get() + 1
    }

    pub(super) fn set_cursor_shape(&mut self, shape: CursorShape) {
        let height = self.cell_height();
        let (mut first, mut end) = shape.lines(height);
        if self.driver.chip().is_ega() {
            // An EGA's cursor stops one line before CR0B, which must still lie inside the cell.
            end = (end + 1).min(height.max(2) - 1);
            first = first.min(end - 1);
        }
        self.driver.update(|r: cr::CursorStart| r.with_line(Bits::low(first)));
        self.driver.update(|r: cr::CursorEnd| r.with_line(Bits::low(end)));
    }

    /// Loads and shows a font, and makes the rows as high as its glyphs.
    pub(super) fn set_font(&mut self, font: &Font<'_>) -> Result<(), Error> {
        if font.width() > 8 {
            return Err(mode::Error::FontWidth(font.width()).into());
        }
        let two = font.glyph_count() > 256;
        let second = if two { FontSlot::SECOND } else { FontSlot::FIRST };
        self.driver.require_slot(second).map_err(|error| match error {
            Error::Unsupported(_) => Error::Unsupported("room for more than 256 glyphs"),
            other => other,
        })?;
        let scans = self.driver.row_lines().checked_div(self.cell_height().into()).unwrap_or(1);
        *self.geometry = Geometry::of(&self.driver, scans * u16::from(font.height()))?;

        self.driver.load_font(FontSlot::FIRST, font, 0)?;
        if two {
            self.driver.load_font(second, font, 256)?;
        }
        self.driver.select_fonts(FontSlot::FIRST, second)?;
        // The bit that chooses the font must not brighten the glyph as well.
        let planes = Planes::low(if two { 0x07 } else { 0x0F });
        self.driver.update(|r: ar::ColorPlaneEnable| r.with_planes(planes));
        let last = font.height() - 1;
        self.driver.update(|r: cr::MaximumScanLine| r.with_last_line(Bits::low(last)));
        let underline = if self.is_mono() { last } else { 0x1F };
        self.driver.update(|r: cr::UnderlineLocation| r.with_line(Bits::low(underline)));
        self.set_cursor_shape(CursorShape::Underline);
        Ok(())
    }

    /// Writes `cell` to every row from `first` on that is shown, in whole or in part.
    pub(super) fn fill_from(&mut self, first: u16, cell: Cell) {
        let Geometry { size, part_row, .. } = *self.geometry;
        for row in first..size.height + u16::from(part_row) {
            let attribute = if row < size.height { cell.attribute } else { Attribute(0) };
            for column in 0..size.width {
                self.write(Position::new(column, row), Cell { attribute, ..cell });
            }
        }
    }

    fn is_mono(&self) -> bool {
        self.driver.cached::<ar::ModeControl>().mono()
    }

    fn layout<'f>(&self, font: Font<'f>) -> Layout<'f> {
        let Geometry { size, memory_rows, part_row, .. } = *self.geometry;
        let blink = self.driver.cached::<ar::ModeControl>().blink();
        Layout { font, space: font.index_or_stand_in(' '), size, memory_rows, part_row, blink }
    }
}

impl Surface for Memory<'_> {}

impl Grid for Memory<'_> {
    #[cfg(feature = "global")]
    fn driver(&mut self) -> Driver<'_> {
        self.driver.reborrow()
    }

    #[inline(never)]
    fn open(&mut self) -> (Layout<'static>, Position) {
        (self.layout(Font::CP437_ORDER), self.cursor_cell().unwrap_or_default())
    }

    fn use_font<'f>(&mut self, font: Font<'f>) -> Result<Layout<'f>, Error> {
        self.set_font(&font)?;
        self.driver.show_start_of_memory();
        Ok(self.layout(font.first(512)))
    }

    fn use_blink(&mut self, blink: bool) -> bool {
        self.driver.update(|r: ar::ModeControl| r.with_blink(blink));
        blink
    }

    fn cell(&mut self, at: Position) -> Option<Cell> {
        Some(self.read(at))
    }

    fn draw(&mut self, layout: &Layout<'_>, run: &Run<'_>) {
        let attribute =
            if self.is_mono() { run.attribute.monochrome(layout.blink) } else { run.attribute };
        for step in 0..run.len {
            let at = Position { column: run.at.column + step, ..run.at };
            self.write(at, Cell::new(run.glyph(step.into(), layout), attribute));
        }
    }

    fn copy_row(&mut self, layout: &Layout<'_>, from: u16, to: u16) {
        let start = |row| self.index(Position::new(0, row));
        self.copy(start(from), start(to), layout.size.width);
    }

    fn show_from(&mut self, _: &Layout<'_>, top: u16) {
        self.driver.set_start(self.index(Position::new(0, top)).into());
    }

    fn split_after(&mut self, _: &Layout<'_>, rows: Option<u16>) {
        self.driver.set_split(rows.map(|rows| rows.saturating_mul(self.driver.row_lines())));
    }

    fn place_cursor(&mut self, _: &Layout<'_>, cursor: Option<Cursor>) {
        if let Some(Cursor { shape, .. }) = cursor {
            self.set_cursor_shape(shape);
        }
        self.set_cursor(cursor.map(|cursor| cursor.at));
    }
}
