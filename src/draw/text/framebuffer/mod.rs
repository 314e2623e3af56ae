//! Lets a console print on a linear framebuffer, such as UEFI's.
//!
//! Each cell is one `u32`, and there are two arrays of them: what was printed, and what the pixels
//! show. Printing changes only the first. At the end of a write, the cells that differ are painted.
//! So scrolling reads no pixels, and costs nothing where a cell stays the same.

mod paint;

use super::console::code::Recoder;
use super::console::history::{change_row_length, copy_within};
use super::surface::{Cursor, Grid, Layout, OldText, Run, Surface, standard_color};
use super::{Attribute, Cell, Console, Error, Position};
use crate::color::{Color, Rgb8};
use crate::font::{CP437_8X16, Font};
use crate::{framebuffer::Framebuffer, units::Size};
use core::{fmt, ops::Range};
use paint::CellPainter;

/// A cell's word has the glyph in bits 0 to 15, the attribute in 16 to 23, and this cursor flag.
const CURSOR: u32 = 1 << 24;
/// A word that equals no cell, which forces a repaint.
const UNKNOWN: u32 = u32::MAX;

/// A linear framebuffer that a [`Console`] prints straight onto, with as many
/// columns and rows as fit. The framebuffer is never read.
///
/// ```
/// use chips_vga::framebuffer::{Framebuffer, PixelFormat};
/// use chips_vga::{font::CP437_8X16, text::{Console, FramebufferScreen}, units::Size};
/// use core::fmt::Write;
///
/// const SIZE: Size = Size::new(1280, 800);
/// // A kernel has the pixels from its boot loader, and keeps the words in a static.
/// let mut pixels = vec![0; 1280 * 800 * 4];
/// let mut words = [0; FramebufferScreen::words_needed(SIZE, &CP437_8X16, 2)];
///
/// let framebuffer = Framebuffer::new(&mut pixels, SIZE, 1280 * 4, PixelFormat::BGR32)?;
/// let mut console = Console::new(FramebufferScreen::new(framebuffer, 2, &mut words)?);
/// writeln!(console, "Grüße")?;
/// assert_eq!(console.size(), Size::new(80, 25));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// It starts in [`CP437_8X16`], and [`Console::set_font`] takes a font
/// of any size. The cursor is steady, and blinking text has a bright background instead.
pub struct FramebufferScreen<'a> {
    framebuffer: Framebuffer<'a>,
    /// Two arrays of `cells` words: the cells as printed, then the cells as painted.
    words: &'a mut [u32],
    cells: usize,
    size: Size,
    scale: u8,
    /// The pixel value for each colour.
    palette: [u32; 16],
    /// The columns and rows that may need painting.
    changed: (Range<u16>, Range<u16>),
    cursor: Position,
    cursor_lines: (u8, u8),
    /// The console has set a font of its own.
    has_font: bool,
}

impl<'a> FramebufferScreen<'a> {
    /// How many words [`new`](Self::new) needs, for `font` on a framebuffer of `size` pixels: two
    /// for each cell. Supply enough for the smallest font that you use, [`CP437_8X16`] included.
    pub const fn words_needed(size: Size, font: &Font<'_>, scale: u8) -> usize {
        let Size { width, height } = cells_in(size, font, scale);
        (width as usize * height as usize).saturating_mul(2)
    }

    /// Clears the framebuffer. Each dot of a glyph will be `scale` by `scale` pixels.
    ///
    /// # Errors
    /// If `scale` is 0 or leaves no room for a glyph, or there are too few `words`.
    pub fn new(
        framebuffer: Framebuffer<'a>,
        scale: u8,
        words: &'a mut [u32],
    ) -> Result<Self, Error> {
        let mut screen = Self {
            framebuffer,
            words,
            cells: 0,
            size: Size::new(0, 0),
            scale,
            palette: [0; 16],
            changed: NOTHING,
            cursor: Position::default(),
            cursor_lines: (0, 0),
            has_font: false,
        };
        screen.reset_palette();
        screen.start(&CP437_8X16, 0)?;
        Ok(screen)
    }

    /// The framebuffer.
    pub fn framebuffer(&self) -> &Framebuffer<'a> {
        &self.framebuffer
    }

    /// The framebuffer, to draw on. Your drawing stays until the cell under it changes, or until
    /// [`Console::redraw`].
    pub fn framebuffer_mut(&mut self) -> &mut Framebuffer<'a> {
        &mut self.framebuffer
    }

    /// Returns the framebuffer, with the text still on it, and the words.
    pub fn release(self) -> (Framebuffer<'a>, &'a mut [u32]) {
        (self.framebuffer, self.words)
    }

    /// The columns and rows in `font`, if there are enough words for them.
    fn fit(&self, font: &Font<'_>) -> Result<Size, Error> {
        match Self::words_needed(self.framebuffer.size(), font, self.scale) {
            0 => Err(Error::OutOfRange("the size of a scaled glyph")),
            needed if needed > self.words.len() => {
                Err(Error::BufferTooSmall(needed.saturating_mul(size_of::<u32>())))
            }
            _ => Ok(cells_in(self.framebuffer.size(), font, self.scale)),
        }
    }

    /// Lays out the cells for `font`. The first `kept_rows` rows keep their text. The rest are
    /// blank.
    fn start(&mut self, font: &Font<'_>, kept_rows: u16) -> Result<(), Error> {
        let old = self.size;
        let new = self.fit(font)?;
        let space = font.index_or_stand_in(' ');
        let rows = kept_rows.min(new.height);
        let blank = word(space, Attribute::NORMAL);
        change_row_length(self.words, rows.into(), old.width.into(), new.width.into(), blank);
        self.size = new;
        self.cells = usize::from(new.width) * usize::from(new.height);
        self.changed = (0..new.width, 0..new.height);
        self.cursor = Position::default();
        self.clear_pixels();
        // The painted cells are now all blank, which is true only if a blank is all zero pixels.
        if self.palette.first() != Some(&0) || !font.is_blank(space) {
            self.invalidate_pixels();
        }
        Ok(())
    }

    fn clear_pixels(&mut self) {
        (0..self.framebuffer.size().height).for_each(|y| self.framebuffer.row(0, y.into()).fill(0));
        self.framebuffer.flush();
    }

    fn reset_palette(&mut self) {
        for (pixel, color) in self.palette.iter_mut().zip(0..16) {
            *pixel = self.framebuffer.format().encode(standard_color(Color(color)));
        }
    }

    fn invalidate_pixels(&mut self) {
        self.words.get_mut(self.cells..).unwrap_or_default().fill(UNKNOWN);
        self.changed = (0..self.size.width, 0..self.size.height);
    }

    fn index(&self, at: Position) -> usize {
        usize::from(at.row) * usize::from(self.size.width) + usize::from(at.column)
    }

    /// Marks `len` cells from `at` as changed, and returns them.
    fn change(&mut self, at: Position, len: u16) -> &mut [u32] {
        let (columns, rows) = &mut self.changed;
        *columns = columns.start.min(at.column)..columns.end.max(at.column + len);
        *rows = rows.start.min(at.row)..rows.end.max(at.row + 1);
        let start = self.index(at);
        self.words.get_mut(start..start + usize::from(len)).unwrap_or_default()
    }
}

impl Console<'_, FramebufferScreen<'_>> {
    /// Repaints the whole framebuffer, after something else has drawn on it.
    pub fn redraw(&mut self) {
        self.change(|printer| {
            printer.view.grid.clear_pixels();
            printer.view.grid.invalidate_pixels();
        });
    }
}

#[expect(clippy::reversed_empty_ranges, reason = "the first change then sets both ends")]
const NOTHING: (Range<u16>, Range<u16>) = (u16::MAX..0, u16::MAX..0);

const fn cells_in(pixels: Size, font: &Font<'_>, scale: u8) -> Size {
    const fn count(pixels: u16, dots: u8, scale: u8) -> u16 {
        match pixels.checked_div(dots as u16 * scale as u16) {
            // The console computes one past its last column and row, which must fit a `u16`.
            Some(u16::MAX) => u16::MAX - 1,
            Some(count) => count,
            None => 0,
        }
    }
    Size::new(count(pixels.width, font.width(), scale), count(pixels.height, font.height(), scale))
}

fn word(glyph: u16, attribute: Attribute) -> u32 {
    u32::from(glyph) | u32::from(attribute.0) << 16
}

fn cell(word: u32) -> Cell {
    Cell::new(word as u16, Attribute((word >> 16) as u8))
}

impl Surface for FramebufferScreen<'_> {}

#[allow(private_interfaces, reason = "the trait is sealed")]
impl Grid for FramebufferScreen<'_> {
    #[cfg(feature = "global")]
    fn device(&mut self) -> super::surface::Device<'_> {
        super::surface::Device::Framebuffer
    }

    #[cfg(feature = "global")]
    fn recover(&mut self) {
        self.reset_palette();
        self.invalidate_pixels();
    }

    fn open(&mut self) -> (Layout<'static>, Position) {
        if core::mem::take(&mut self.has_font) {
            // This cannot fail, because `new` did the same.
            let _ = self.start(&CP437_8X16, 0);
        }
        (Layout::fixed(CP437_8X16, self.size), self.cursor)
    }

    fn size_with_font(&mut self, _: &Layout<'_>, font: &Font<'_>) -> Result<Size, Error> {
        self.fit(font)
    }

    fn use_font<'f>(
        &mut self,
        now: &Layout<'_>,
        font: Font<'f>,
        text: OldText,
    ) -> Result<Layout<'f>, Error> {
        self.fit(&font)?;
        let mut kept_rows = 0;
        if text == OldText::Keep {
            let mut recoder = Recoder::new(&now.font, &font);
            for place in self.words.iter_mut().take(self.cells) {
                let Cell { glyph, attribute } = cell(*place);
                *place = word(recoder.glyph(glyph), attribute);
            }
            kept_rows = self.size.height;
        }
        self.start(&font, kept_rows)?;
        self.has_font = true;
        Ok(Layout::fixed(font, self.size))
    }

    fn default_font(&mut self) -> Font<'static> {
        CP437_8X16
    }

    fn set_color(&mut self, color: Color, rgb: Rgb8) {
        let new = self.framebuffer.format().encode(rgb);
        let pixel = self.palette.get_mut(usize::from(color.0));
        if pixel.is_some_and(|pixel| core::mem::replace(pixel, new) != new) {
            for shown in self.words.iter_mut().skip(self.cells).take(self.cells) {
                let colors = cell(*shown).attribute;
                if colors.foreground() == color || colors.background() == color {
                    *shown = UNKNOWN;
                }
            }
            self.changed = (0..self.size.width, 0..self.size.height);
        }
    }

    fn copy_cells(&mut self, _: &Layout<'_>, from: Position, to: Position, len: u16) {
        self.change(to, len);
        let (from, to) = (self.index(from), self.index(to));
        copy_within(self.words, from, to, len.into());
    }

    fn cell(&mut self, at: Position) -> Option<Cell> {
        self.words.get(self.index(at)).copied().map(cell)
    }

    fn draw(&mut self, layout: &Layout<'_>, run: &Run<'_>) {
        let words = self.change(run.at, run.len);
        if run.glyphs.is_empty() {
            words.fill(word(layout.space, run.attribute));
        }
        for (place, &glyph) in words.iter_mut().zip(run.glyphs) {
            *place = word(glyph, run.attribute);
        }
    }

    fn copy_row(&mut self, layout: &Layout<'_>, from: u16, to: u16) {
        self.copy_cells(layout, Position::new(0, from), Position::new(0, to), self.size.width);
    }

    fn place_cursor(&mut self, layout: &Layout<'_>, cursor: Option<&Cursor>) {
        if let Some(&Cursor { at, shape }) = cursor {
            self.cursor = at;
            self.change(at, 1).iter_mut().for_each(|word| *word |= CURSOR);
            let lines = shape.lines(layout.font.height());
            if core::mem::replace(&mut self.cursor_lines, lines) != lines {
                let shown = self.cells + self.index(at);
                if let Some(word) = self.words.get_mut(shown) {
                    *word = UNKNOWN;
                }
            }
        }
        self.present(layout);
    }

    fn present(&mut self, layout: &Layout<'_>) {
        let (columns, rows) = core::mem::replace(&mut self.changed, NOTHING);
        let Some((printed, shown)) = self.words.split_at_mut_checked(self.cells) else { return };
        let mut painter =
            CellPainter::new(&layout.font, self.scale, &self.palette, self.cursor_lines);
        for row in rows {
            let start = usize::from(row) * usize::from(self.size.width);
            let span = start + usize::from(columns.start)..start + usize::from(columns.end);
            if let (Some(printed), Some(shown)) = (printed.get(span.clone()), shown.get_mut(span)) {
                let at = Position::new(columns.start, row);
                painter.update(&mut self.framebuffer, at, printed, shown);
            }
        }
        self.framebuffer.flush();
    }

    fn erase_cursor(&mut self, _: &Layout<'_>, cursor: Cursor) {
        self.change(cursor.at, 1).iter_mut().for_each(|word| *word &= !CURSOR);
    }
}

impl fmt::Debug for FramebufferScreen<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FramebufferScreen")
            .field("framebuffer", &self.framebuffer)
            .field("size", &self.size)
            .field("scale", &self.scale)
            .finish_non_exhaustive()
    }
}
