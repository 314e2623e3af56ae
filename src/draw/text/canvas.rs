//! Lets a console print in a graphics mode, by treating a [`Canvas`] as rows of character cells.

use super::surface::{Cursor, Grid, Layout, OldText, Run, Surface};
use super::{Attribute, Cell, Error, Position, recognize};
use crate::{
    card::AsCard,
    color::{Color, Rgb8},
    font::Font,
    graphics::{Blend, Canvas, Point, Rect},
    mode::{Mode, Palette},
    units::Size,
};

/// How many colours a console can use in `mode`: 2, 4 or 16.
fn color_count(mode: &Mode) -> u8 {
    if mode.palette == Palette::Mono { 2 } else { mode.colors().min(16) as u8 }
}

/// The pixel values for an attribute's foreground and background.
fn pixel_colors(mode: &Mode, attribute: Attribute) -> (Color, Color) {
    let pixel_values = |attribute: Attribute, map: fn(u8) -> u8| {
        (map(attribute.foreground().0), map(attribute.background().0))
    };
    let (mut foreground, background) = match color_count(mode) {
        2 => pixel_values(attribute.monochrome(false), |color| color & 1),
        // Black, cyan, magenta and white.
        4 => pixel_values(attribute, |color| match color {
            0 => 0,
            1..=3 | 9..=11 => 1,
            4..=6 | 12 | 13 => 2,
            _ => 3,
        }),
        _ => pixel_values(attribute, |color| color),
    };
    // Two different colours must not become one, or the text would be invisible.
    if foreground == background && attribute.foreground() != attribute.background() {
        foreground ^= 0b11;
    }
    (Color(foreground), Color(background))
}

/// The reverse of [`pixel_colors`]: a console colour that is drawn as this pixel value.
fn console_color(mode: &Mode, pixel: Color) -> Option<Color> {
    let known: &[Color] = match color_count(mode) {
        2 => &[Color::BLACK, Color::LIGHT_GRAY],
        4 => &[Color::BLACK, Color::CYAN, Color::MAGENTA, Color::LIGHT_GRAY],
        _ => return (pixel.0 < 16).then_some(pixel),
    };
    known.get(usize::from(pixel.0)).copied()
}

/// The rectangle of `count` cells that start at `at`.
fn cell_rect(canvas: &Canvas<impl AsCard>, layout: &Layout<'_>, at: Position, count: u16) -> Rect {
    let (width, height) = (layout.font.width(), layout.font.height());
    let (x, y) = (i32::from(at.column) * i32::from(width), i32::from(at.row) * i32::from(height));
    let (left, top) = canvas.text_area().map_or((0, 0), |area| (area.left, area.top));
    Rect::new(
        i32::from(left) + x,
        i32::from(top) + y,
        u32::from(count) * u32::from(width),
        height.into(),
    )
}

fn cell_corner(canvas: &Canvas<impl AsCard>, layout: &Layout<'_>, at: Position) -> Point {
    let Rect { x, y, .. } = cell_rect(canvas, layout, at, 0);
    Point::new(x, y)
}

fn layout<'f>(canvas: &Canvas<impl AsCard>, font: Font<'f>) -> Layout<'f> {
    let area = canvas.text_area();
    let screen = area.map_or(canvas.mode().size(), |area| area.size());
    let fit = |pixels: u16, each: u8| pixels.checked_div(each.into()).unwrap_or(0);
    // A screen smaller than a glyph still has one cell, which is clipped.
    let size =
        Size::new(fit(screen.width, font.width()).max(1), fit(screen.height, font.height()).max(1));
    // A console in a text area cannot move the start address, which would scroll the whole screen.
    let rows = if canvas.can_scroll() && area.is_none() { canvas.rows_in_memory() } else { 0 };
    let partial_row = size.height * u16::from(font.height()) < screen.height;
    let space = font.index_or_stand_in(' ');
    Layout { font, space, size, memory_rows: fit(rows, font.height()), partial_row, blink: false }
}

/// Draws the cursor with XOR, so a second call erases it.
fn toggle_cursor(canvas: &mut Canvas<impl AsCard>, layout: &Layout<'_>, cursor: Cursor) {
    let (first, last) = cursor.shape.lines(layout.font.height());
    let cell = cell_rect(canvas, layout, cursor.at, 1);
    let rect = Rect::new(cell.x, cell.y + i32::from(first), cell.width, (last - first + 1).into());
    let (light, _) = pixel_colors(canvas.mode(), Attribute::NORMAL);
    canvas.with_all_memory(Blend::Xor, |canvas| canvas.fill(rect, light));
}

#[inline(never)]
fn copy(canvas: &mut Canvas<impl AsCard>, from: Rect, to: Point) {
    canvas.with_all_memory(Blend::Replace, |canvas| canvas.copy(from, to));
}

impl<C: AsCard> Surface for Canvas<C> {}

#[allow(private_interfaces, reason = "the trait is sealed")]
impl<C: AsCard> Grid for Canvas<C> {
    #[cfg(feature = "global")]
    fn device(&mut self) -> super::surface::Device<'_> {
        super::surface::Device::Card(self.driver())
    }

    fn open(&mut self) -> (Layout<'static>, Position) {
        self.take_display_change();
        self.reset_view();
        (layout(self, *self.mode().font), Position::default())
    }

    fn size_with_font(&mut self, _: &Layout<'_>, font: &Font<'_>) -> Result<Size, Error> {
        Ok(layout(self, *font).size)
    }

    fn use_font<'f>(
        &mut self,
        _: &Layout<'_>,
        font: Font<'f>,
        _: OldText,
    ) -> Result<Layout<'f>, Error> {
        self.reset_view();
        Ok(layout(self, font))
    }

    fn default_font(&mut self) -> Font<'static> {
        *self.mode().font
    }

    fn follow_card<'f>(
        &mut self,
        now: &Layout<'f>,
        has_own_font: bool,
    ) -> Option<(Layout<'f>, Position)> {
        if !self.take_display_change() {
            return None;
        }
        self.reset_view();
        let font = if has_own_font { now.font } else { *self.mode().font };
        Some((layout(self, font), Position::default()))
    }

    fn size_on_card(&self, now: &Layout<'_>, has_own_font: bool) -> Option<Size> {
        let font = if has_own_font { now.font } else { *self.mode().font };
        (self.has_pixels() && self.has_display_changed()).then(|| layout(self, font).size)
    }

    fn cell_from_pixels(&mut self, layout: &Layout<'_>, at: Position) -> Option<Cell> {
        let mut found = None;
        self.with_all_memory(Blend::Replace, |canvas| {
            found = recognize::cell(canvas, &layout.font, cell_corner(canvas, layout, at));
        });
        let found = found?;
        let background = console_color(self.mode(), found.background)?;
        let attribute = Attribute::new(console_color(self.mode(), found.foreground)?, background);
        Some(match found.glyph {
            Some(glyph) => Cell::new(glyph, attribute),
            None => Cell::new(layout.space, attribute.with_contrast()),
        })
    }

    fn set_color(&mut self, color: Color, rgb: Rgb8) {
        if self.has_pixels() && color_count(self.mode()) == 16 {
            // This fails only while the chip emulates an older card, which has no such palette.
            let _ = self.card_mut().set_color(color, rgb);
        }
    }

    fn copy_cells(&mut self, layout: &Layout<'_>, from: Position, to: Position, len: u16) {
        copy(self, cell_rect(self, layout, from, len), cell_corner(self, layout, to));
    }

    fn draw(&mut self, layout: &Layout<'_>, run: &Run<'_>) {
        let Run { at, len, glyphs, style } = *run;
        let (foreground, background) = pixel_colors(self.mode(), style.attribute());
        self.with_all_memory(Blend::Replace, |canvas| {
            if glyphs.is_empty() {
                canvas.fill(cell_rect(canvas, layout, at, len), background);
            } else {
                let glyphs = glyphs.iter().copied();
                canvas.glyphs(
                    cell_corner(canvas, layout, at),
                    &layout.font,
                    glyphs,
                    foreground,
                    Some(background),
                );
            }
            if at.column + len == layout.size.width {
                // Clear the right margin, which is too narrow for another column.
                canvas.fill(
                    cell_rect(canvas, layout, Position::new(at.column + len, at.row), 1),
                    Color::BLACK,
                );
            }
        });
    }

    fn copy_row(&mut self, layout: &Layout<'_>, from: u16, to: u16) {
        let from = cell_rect(self, layout, Position::new(0, from), layout.size.width + 1);
        let to = cell_corner(self, layout, Position::new(0, to));
        copy(self, from, to);
    }

    fn show_from(&mut self, layout: &Layout<'_>, top: u16) {
        Canvas::show_from(self, top.saturating_mul(layout.font.height().into()));
    }

    fn split_after(&mut self, layout: &Layout<'_>, rows: Option<u16>) {
        self.split_at(rows.map(|rows| rows.saturating_mul(layout.font.height().into())));
    }

    fn place_cursor(&mut self, layout: &Layout<'_>, cursor: Option<&Cursor>) {
        if let Some(&cursor) = cursor {
            toggle_cursor(self, layout, cursor);
        }
    }

    fn erase_cursor(&mut self, layout: &Layout<'_>, cursor: Cursor) {
        toggle_cursor(self, layout, cursor);
    }
}
