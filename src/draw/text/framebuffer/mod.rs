//! Lets a console print on a linear framebuffer, such as UEFI's.
//!
//! There are two arrays of cells: what was printed, and what the pixels show. Printing changes only
//! the first. At the end of a write, the cells that differ are painted. So scrolling reads no
//! pixels, and costs nothing where a cell stays the same.

mod cells;
mod paint;

use super::console::code::Recoder;
use super::style::{FullColor, Style};
use super::surface::{Cursor, Grid, Layout, OldText, Run, Surface, standard_color};
use super::{Console, Error, Position, RgbCell};
use crate::color::{Color, Rgb8};
use crate::font::{CP437_8X16, Font};
use crate::{framebuffer::Framebuffer, units::Size};
use cells::{CURSOR, Cells, UNKNOWN, WORDS_IN_16_COLORS, WORDS_IN_FULL_COLOR};
use core::{fmt, ops::Range};
use paint::{CellPainter, PAINT_SMOOTH, PaintGlyph};

/// Painting needs an unpacked font. Unpacking it at compile time keeps the packed data out of a
/// kernel.
const DEFAULT_FONT: Font<'static> = CP437_8X16.unpacked();

/// A linear framebuffer that a [`Console`] prints straight onto, with as many
/// columns and rows as fit, in full colour. The framebuffer is never read.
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
    /// The cells as printed and as painted, as [`cells`] describes.
    words: &'a mut [u32],
    size: Size,
    scale: u8,
    palette: [Rgb8; 16],
    /// The columns and rows that may need painting.
    dirty: (Range<u16>, Range<u16>),
    cursor: Position,
    /// The first and last line of a cell that the cursor covers.
    cursor_lines: (u8, u8),
    /// The console has set a font of its own.
    has_own_font: bool,
    /// Paints anti-aliased glyphs. It is `None` until a font is set: see [`PAINT_SMOOTH`].
    paint_smooth: Option<PaintGlyph>,
}

impl<'a> FramebufferScreen<'a> {
    /// How many words [`new`](Self::new) needs, for `font` on a framebuffer of `size` pixels: six
    /// for each cell. Supply enough for the smallest font that you use, [`CP437_8X16`] included.
    ///
    /// A kernel that is short of memory can supply a third of that. The screen then shows what a
    /// text mode would: 16 colours, and no styles.
    pub const fn words_needed(size: Size, font: &Font<'_>, scale: u8) -> usize {
        count(cells_in(size, font, scale)).saturating_mul(WORDS_IN_FULL_COLOR)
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
            size: Size::new(0, 0),
            scale,
            palette: [Rgb8::BLACK; 16],
            dirty: NOTHING_DIRTY,
            cursor: Position::default(),
            cursor_lines: (0, 0),
            has_own_font: false,
            paint_smooth: None,
        };
        screen.reset_palette();
        screen.reset_cells(&DEFAULT_FONT)?;
        screen.framebuffer.present();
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

    /// The columns and rows in `font`. Fails if `words` is too short for them.
    fn size_in_font(&self, font: &Font<'_>) -> Result<Size, Error> {
        let size = cells_in(self.framebuffer.size(), font, self.scale);
        match count(size).saturating_mul(WORDS_IN_16_COLORS) {
            0 => Err(Error::OutOfRange("the size of a scaled glyph")),
            needed if needed > self.words.len() => {
                Err(Error::BufferTooSmall(needed.saturating_mul(size_of::<u32>())))
            }
            _ => Ok(size),
        }
    }

    /// Lays out blank cells for `font`.
    fn reset_cells(&mut self, font: &Font<'_>) -> Result<(), Error> {
        let size = self.size_in_font(font)?;
        let blank = blank_cell(font);
        cells::halves(self.words, count(size)).iter_mut().for_each(|half| half.fill(blank, &[]));
        self.show_new_layout(font, size);
        Ok(())
    }

    /// Clears the pixels, once the cells have been laid out for `size`.
    fn show_new_layout(&mut self, font: &Font<'_>, size: Size) {
        self.size = size;
        self.dirty = (0..size.width, 0..size.height);
        self.cursor = Position::default();
        self.framebuffer.erase();
        // The painted half now says that every cell is blank. That matches the erased pixels only
        // if colour 0 is black and the space glyph has no dots.
        if self.palette.first() != Some(&Rgb8::BLACK) || !font.is_blank(blank_cell(font).glyph) {
            self.invalidate_pixels();
        }
    }

    fn reset_palette(&mut self) {
        for (rgb, color) in self.palette.iter_mut().zip(0..16) {
            *rgb = standard_color(Color(color));
        }
    }

    fn printed(&mut self) -> Cells<'_> {
        let [printed, _] = cells::halves(self.words, count(self.size));
        printed
    }

    fn shown(&mut self) -> Cells<'_> {
        let [_, shown] = cells::halves(self.words, count(self.size));
        shown
    }

    /// Makes the next `present` repaint every cell.
    fn invalidate_pixels(&mut self) {
        self.shown().words.fill(UNKNOWN);
        self.dirty = (0..self.size.width, 0..self.size.height);
    }

    fn index(&self, at: Position) -> usize {
        usize::from(at.row) * usize::from(self.size.width) + usize::from(at.column)
    }

    /// Marks `len` cells from `at` as changed, and returns their indices.
    fn mark_dirty(&mut self, at: Position, len: u16) -> Range<usize> {
        let (columns, rows) = &mut self.dirty;
        *columns = columns.start.min(at.column)..columns.end.max(at.column + len);
        *rows = rows.start.min(at.row)..rows.end.max(at.row + 1);
        let start = self.index(at);
        start..start + usize::from(len)
    }
}

impl Console<'_, FramebufferScreen<'_>> {
    /// Repaints the whole framebuffer, after something else has drawn on it.
    pub fn redraw(&mut self) {
        self.change(|printer| {
            printer.view.grid.framebuffer.erase();
            printer.view.grid.invalidate_pixels();
        });
    }
}

#[expect(clippy::reversed_empty_ranges, reason = "the first change then sets both ends")]
const NOTHING_DIRTY: (Range<u16>, Range<u16>) = (u16::MAX..0, u16::MAX..0);

const fn cells_in(pixels: Size, font: &Font<'_>, scale: u8) -> Size {
    const fn fit(pixels: u16, dots: u8, scale: u8) -> u16 {
        match pixels.checked_div(dots as u16 * scale as u16) {
            // The console computes one past its last column and row, which must fit a `u16`.
            Some(u16::MAX) => u16::MAX - 1,
            Some(count) => count,
            None => 0,
        }
    }
    Size::new(fit(pixels.width, font.width(), scale), fit(pixels.height, font.height(), scale))
}

fn blank_cell(font: &Font<'_>) -> RgbCell {
    RgbCell::new(font.index_or_stand_in(' '), Style::NORMAL)
}

const fn count(cells: Size) -> usize {
    cells.width as usize * cells.height as usize
}

impl Surface for FramebufferScreen<'_> {}

#[allow(private_interfaces, reason = "the trait is sealed")]
impl Grid for FramebufferScreen<'_> {
    #[cfg(feature = "global")]
    fn device(&mut self) -> super::surface::Device<'_> {
        super::surface::Device::Framebuffer
    }

    #[cfg(feature = "global")]
    fn reset_for_panic(&mut self) {
        self.reset_palette();
        self.invalidate_pixels();
    }

    fn has_full_color(&self) -> bool {
        true
    }

    fn type_has_full_color() -> bool {
        true
    }

    fn open(&mut self) -> (Layout<'static>, Position) {
        if core::mem::take(&mut self.has_own_font) {
            // This cannot fail, because `new` did the same.
            let _ = self.reset_cells(&DEFAULT_FONT);
        }
        (Layout::fixed(DEFAULT_FONT, self.size), self.cursor)
    }

    fn size_with_font(&mut self, _: &Layout<'_>, font: &Font<'_>) -> Result<Size, Error> {
        self.size_in_font(font)
    }

    fn use_font<'f>(
        &mut self,
        now: &Layout<'_>,
        font: Font<'f>,
        text: OldText,
    ) -> Result<Layout<'f>, Error> {
        let (old, new) = (self.size, self.size_in_font(&font)?);
        let mut kept_rows = 0;
        if text == OldText::Keep {
            let mut recoder = Recoder::new(&now.font, &font);
            let count = count(self.size);
            for word in self.printed().words.iter_mut().take(count) {
                *word = cells::with_glyph(*word, recoder.glyph(*word as u16));
            }
            kept_rows = old.height.min(new.height).into();
        }
        let (widths, counts) = ([old.width.into(), new.width.into()], [count(old), count(new)]);
        cells::reshape(self.words, kept_rows, widths, counts, blank_cell(&font));
        self.show_new_layout(&font, new);
        self.has_own_font = true;
        self.paint_smooth = Some(PAINT_SMOOTH);
        Ok(Layout::fixed(font, self.size))
    }

    fn default_font(&mut self) -> Font<'static> {
        DEFAULT_FONT
    }

    fn set_color(&mut self, color: Color, rgb: Rgb8) {
        let entry = self.palette.get_mut(usize::from(color.0));
        if entry.is_some_and(|entry| core::mem::replace(entry, rgb) != rgb) {
            let (count, mut shown) = (count(self.size), self.shown());
            for index in 0..count {
                let colors = shown.get(index).map(|(_, it)| [it.foreground(), it.background()]);
                if colors.is_some_and(|colors| colors.contains(&FullColor::Palette(color))) {
                    shown.range(index..index + 1).words.fill(UNKNOWN);
                }
            }
            self.dirty = (0..self.size.width, 0..self.size.height);
        }
    }

    fn copy_cells(&mut self, _: &Layout<'_>, from: Position, to: Position, len: u16) {
        self.mark_dirty(to, len);
        let (from, to) = (self.index(from), self.index(to));
        self.printed().copy_within(from, to, len.into());
    }

    fn cell(&mut self, at: Position) -> Option<RgbCell> {
        let index = self.index(at);
        self.printed().get(index).map(|(word, style)| RgbCell::new(word as u16, style))
    }

    fn draw(&mut self, layout: &Layout<'_>, run: &Run<'_>) {
        let cells = self.mark_dirty(run.at, run.len);
        self.printed().range(cells).fill(RgbCell::new(layout.space, run.style), run.glyphs);
    }

    fn copy_row(&mut self, layout: &Layout<'_>, from: u16, to: u16) {
        self.copy_cells(layout, Position::new(0, from), Position::new(0, to), self.size.width);
    }

    fn place_cursor(&mut self, layout: &Layout<'_>, cursor: Option<&Cursor>) {
        if let Some(&Cursor { at, shape }) = cursor {
            self.cursor = at;
            let cell = self.mark_dirty(at, 1);
            self.printed().range(cell.clone()).words.iter_mut().for_each(|word| *word |= CURSOR);
            let lines = shape.lines(layout.font.height());
            if core::mem::replace(&mut self.cursor_lines, lines) != lines {
                self.shown().range(cell).words.fill(UNKNOWN);
            }
        }
        self.present(layout);
    }

    fn present(&mut self, layout: &Layout<'_>) {
        let (columns, rows) = core::mem::replace(&mut self.dirty, NOTHING_DIRTY);
        let [mut printed, mut shown] = cells::halves(self.words, count(self.size));
        let painter = CellPainter {
            font: layout.font.unpacked(),
            scale: self.scale.into(),
            palette: &self.palette,
            cursor_lines: self.cursor_lines,
            paint_smooth: self.paint_smooth,
        };
        for row in rows {
            let start = usize::from(row) * usize::from(self.size.width);
            let span = start + usize::from(columns.start)..start + usize::from(columns.end);
            let (new, mut old) = (printed.range(span.clone()), shown.range(span));
            painter.update(
                &mut self.framebuffer,
                Position::new(columns.start, row),
                &new,
                &mut old,
            );
        }
        self.framebuffer.present();
    }

    fn erase_cursor(&mut self, _: &Layout<'_>, cursor: Cursor) {
        let cell = self.mark_dirty(cursor.at, 1);
        self.printed().range(cell).words.iter_mut().for_each(|word| *word &= !CURSOR);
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
