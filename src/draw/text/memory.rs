//! Reads and writes the cells and the cursor of a text mode. `TextScreen` is a thin wrapper around
//! this code, which uses `dyn Bus` and so is compiled only once.

use super::console::code::Recoder;
use super::generator::{FontState, TEXT_MODE_GLYPHS};
use super::surface::{Cursor, Grid, Layout, OldText, Run, Surface};
use super::{Attribute, Cell, CursorShape, Error, Position, RgbCell};
use super::{geometry::Geometry, style::Style};
use crate::{
    bus::Address,
    card::Driver,
    color::{Color, Rgb8},
    font::{CP437_8X8, CP437_8X14, CP437_8X16, Font},
    mode::Mode,
    regs::{Bits, ar, cr, sr},
    units::Size,
};
use core::{mem::MaybeUninit, slice};

/// The cells in the 32 KB through which the processor sees text memory.
pub(super) const WINDOW_CELLS: u32 = 0x4000;
/// The attribute bit that selects the second font.
pub(super) const SECOND_FONT: u8 = 0x08;
/// The most cells that are passed to the bus in one call.
const BURST: usize = 80;
/// An off-screen cursor address, for the EGA, which has no bit that hides the cursor.
const OFF_SCREEN: u16 = u16::MAX;

/// The facts about a text mode that the registers do not hold, or that are slow to derive.
#[derive(Debug)]
pub(crate) struct TextState {
    pub(super) geometry: Geometry,
    pub(super) fonts: FontState,
}

impl TextState {
    /// Sets a text mode, with blinking off.
    #[inline]
    pub fn set_mode(driver: &mut Driver<'_>, mode: &Mode) -> Result<Self, Error> {
        Ok(Self { geometry: Geometry::set_mode(driver, mode)?, fonts: FontState::MODE_DEFAULT })
    }
}

/// A card in a text mode. Rows count from the start of memory, not from the top of the screen.
pub(crate) struct TextMemory<'a> {
    pub driver: Driver<'a>,
    pub state: &'a mut TextState,
}

impl TextMemory<'_> {
    pub(super) fn index(&self, at: Position) -> u16 {
        at.row.wrapping_mul(self.state.geometry.pitch).wrapping_add(at.column)
    }

    pub(super) fn address(&self, index: u16) -> Address {
        self.state.geometry.base.offset(u32::from(index) % WINDOW_CELLS * 2)
    }

    pub(super) fn has_two_fonts(&self) -> bool {
        let maps = self.driver.cached::<sr::CharacterMapSelect>();
        (maps.primary(), maps.primary_high()) != (maps.secondary(), maps.secondary_high())
    }

    pub(super) fn read(&mut self, at: Position) -> Cell {
        let word = self.read_word(at);
        self.state.fonts.cell(word, self.has_two_fonts())
    }

    pub(super) fn read_word(&mut self, at: Position) -> u16 {
        self.driver.bus.read16(self.address(self.index(at)))
    }

    pub(super) fn write(&mut self, at: Position, cell: Cell) {
        self.write_run(&Run::blank(at, 1, Style::of(cell.attribute)), cell.attribute, cell.glyph);
    }

    /// Writes a run in `attribute`. A run without glyphs is filled with the glyph `blank`.
    fn write_run(&mut self, run: &Run<'_>, attribute: Attribute, blank: u16) {
        match self.state.fonts.write {
            Some(write) => write(self, run, attribute, blank),
            None => self.write_words(run, blank, |glyph| [glyph as u8, attribute.0]),
        }
    }

    /// Writes a run, with `cell` converting each glyph to its two bytes in memory.
    #[inline]
    pub(super) fn write_words(&mut self, run: &Run<'_>, blank: u16, cell: impl Fn(u16) -> [u8; 2]) {
        let mut at = self.address(self.index(run.at));
        let mut left = usize::from(run.len);
        let mut glyphs = run.glyphs;
        // Zeroing the buffer would cost a fifth of the printing time.
        let mut buffer = [MaybeUninit::uninit(); BURST];
        while let Some(cells @ [_, ..]) = buffer.get_mut(..left.min(BURST)) {
            match glyphs.split_at_checked(cells.len()) {
                Some((now, later)) => {
                    for (slot, &glyph) in cells.iter_mut().zip(now) {
                        slot.write(cell(glyph));
                    }
                    glyphs = later;
                }
                None => cells.fill(MaybeUninit::new(cell(blank))),
            }
            // SAFETY: both arms above have initialized every byte of `cells`.
            let bytes = unsafe { slice::from_raw_parts(cells.as_ptr().cast(), size_of_val(cells)) };
            self.driver.bus.write_bytes(at, bytes);
            at = at.offset(2 * BURST as u32);
            left -= cells.len();
        }
    }

    /// Copies cells in ascending order, so the ranges may overlap only if `to` is before `from`.
    pub(super) fn copy(&mut self, from: u16, to: u16, count: u16) {
        for step in 0..count {
            let word = self.driver.bus.read16(self.address(from.wrapping_add(step)));
            self.driver.bus.write16(self.address(to.wrapping_add(step)), word);
        }
    }

    pub(super) fn set_cursor_address(&mut self, index: u16) {
        let [low, high] = index.to_le_bytes();
        self.driver.write_if_changed(cr::CursorLocationHigh::from_bits(high));
        self.driver.write_if_changed(cr::CursorLocationLow::from_bits(low));
    }

    /// The cell that the cursor is in, even while it is hidden.
    pub(super) fn cursor_cell(&self) -> Option<Position> {
        let index = self.driver.cursor_address();
        let Geometry { pitch, size, .. } = self.state.geometry;
        let at = Position::new(index.checked_rem(pitch)?, index.checked_div(pitch)?);
        (at.column < size.width && at.row < size.height).then_some(at)
    }

    pub(super) fn cursor(&self) -> Option<Position> {
        if self.driver.cached::<cr::CursorStart>().hidden() { None } else { self.cursor_cell() }
    }

    pub(super) fn set_cursor(&mut self, at: Option<Position>) {
        // While the chip emulates a CGA, MDA or Hercules card, only the cursor's address registers
        // are known to keep their meaning.
        if self.driver.is_emulating() {
            return self.set_cursor_address(at.map_or(OFF_SCREEN, |at| self.index(at)));
        }
        let is_ega = self.driver.chip().is_ega();
        if at.is_some() || is_ega {
            self.set_cursor_address(at.map_or(OFF_SCREEN, |at| self.index(at)));
        }
        self.driver.update(|r: cr::CursorStart| r.with_hidden(at.is_none() && !is_ega));
    }

    pub(super) fn cell_height(&self) -> u8 {
        self.driver.cached::<cr::MaximumScanLine>().last_line().get() + 1
    }

    pub(super) fn set_cursor_shape(&mut self, shape: CursorShape) {
        if self.driver.is_emulating() {
            return;
        }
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

    /// Fills every row from `first` on with `cell`. A partial row at the bottom is made black.
    pub(super) fn fill_from(&mut self, first: u16, cell: Cell) {
        let Geometry { size, partial_row, .. } = self.state.geometry;
        for row in first..size.height + u16::from(partial_row) {
            let attribute = if row < size.height { cell.attribute } else { Attribute(0) };
            let run = Run::blank(Position::new(0, row), size.width, Style::of(attribute));
            self.write_run(&run, attribute, cell.glyph);
        }
    }

    pub(super) fn is_mono(&self) -> bool {
        self.driver.cached::<ar::ModeControl>().mono()
    }

    pub(super) fn layout<'f>(&self, font: Font<'f>, space: u16) -> Layout<'f> {
        let Geometry { size, memory_rows, partial_row, .. } = self.state.geometry;
        Layout { font, space, size, memory_rows, partial_row, blink: self.blinks() }
    }

    /// Whether the top attribute bit means blink. That is assumed while the chip emulates an older
    /// card, since each emulation starts that way.
    pub(super) fn blinks(&self) -> bool {
        self.driver.cached::<ar::ModeControl>().blink() || self.driver.is_emulating()
    }
}

impl Surface for TextMemory<'_> {}

impl Grid for TextMemory<'_> {
    #[cfg(feature = "global")]
    fn device(&mut self) -> super::surface::Device<'_> {
        super::surface::Device::Card(self.driver.reborrow())
    }

    #[inline(never)]
    fn open(&mut self) -> (Layout<'static>, Position) {
        (self.layout(Font::CP437_ORDER, Cell::BLANK.glyph), self.cursor_cell().unwrap_or_default())
    }

    fn size_with_font(&mut self, _: &Layout<'_>, font: &Font<'_>) -> Result<Size, Error> {
        Ok(self.geometry_with_font(font)?.size)
    }

    fn use_font<'f>(
        &mut self,
        now: &Layout<'_>,
        font: Font<'f>,
        text: OldText,
    ) -> Result<Layout<'f>, Error> {
        let font = font.first(TEXT_MODE_GLYPHS);
        let height = self.cell_height();
        match text {
            OldText::Keep => {
                let mut recoder = Recoder::new(&now.font, &font);
                self.load_font_and_recode(&font, &mut |glyph| recoder.glyph(glyph))?;
            }
            OldText::Discard => self.load_font(&font)?,
        }
        self.state.fonts.height_before_console.get_or_insert(height);
        self.driver.show_start_of_memory();
        Ok(self.layout(font, font.index_or_stand_in(' ')))
    }

    fn default_font(&mut self) -> Font<'static> {
        match self.state.fonts.height_before_console.unwrap_or(self.cell_height()) {
            16.. => CP437_8X16,
            14.. => CP437_8X14,
            _ => CP437_8X8,
        }
    }

    fn use_blink(&mut self, blink: bool) -> bool {
        if self.driver.is_emulating() {
            return self.blinks();
        }
        self.driver.update(|r: ar::ModeControl| r.with_blink(blink));
        blink
    }

    fn set_color(&mut self, color: Color, rgb: Rgb8) {
        if !self.is_mono() && !self.driver.is_emulating() {
            // This cannot fail, because every card has these 16 entries.
            let _ = self.driver.load_palette(color, &mut [rgb.to_rgb6()].into_iter());
        }
    }

    fn copy_cells(&mut self, _: &Layout<'_>, from: Position, to: Position, len: u16) {
        let (from, to) = (self.index(from), self.index(to));
        let mut left = len;
        let mut buffer = [[0; 2]; BURST];
        while let Some(cells @ [_, ..]) = buffer.get_mut(..BURST.min(left.into())) {
            let done = len - left;
            left -= cells.len() as u16;
            // Start at the end that the cells move towards, in case the ranges overlap.
            let skip = if to < from { done } else { left };
            self.driver.bus.read_bytes(self.address(from + skip), cells.as_flattened_mut());
            self.driver.bus.write_bytes(self.address(to + skip), cells.as_flattened());
        }
    }

    fn cell(&mut self, at: Position) -> Option<RgbCell> {
        Some(self.read(at).into())
    }

    fn draw(&mut self, layout: &Layout<'_>, run: &Run<'_>) {
        let attribute = run.style.attribute();
        let attribute = if self.is_mono() { attribute.monochrome(layout.blink) } else { attribute };
        self.write_run(run, attribute, layout.space);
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

    #[inline(never)]
    fn place_cursor(&mut self, _: &Layout<'_>, cursor: Option<&Cursor>) {
        if let Some(&Cursor { shape, .. }) = cursor {
            self.set_cursor_shape(shape);
        }
        self.set_cursor(cursor.map(|cursor| cursor.at));
    }
}
