//! The test card for graphics modes, modelled on a television test pattern: a grid, a circle with
//! bands of colours and gratings, and captions.

use super::{BARS, Caption};
use crate::{
    card::AsCard,
    color::Color,
    font::{CP437_8X8, CP437_8X16, Font},
    graphics::{Canvas, Point, Rect},
};

/// The first of the 16 greys in the standard 256-colour palette.
const GREYS: u8 = 16;
/// The first entry of that palette's nine rings of hues: three saturations at each of three
/// brightnesses.
const RINGS: u8 = 32;
/// The entries in a ring.
const HUES: u8 = 24;

/// The grid has this many cells across and down, which makes them square on a 4:3 screen.
const COLUMNS: i32 = 16;
const ROWS: i32 = 12;

/// Two colours in a checkerboard pattern. They are equal for a solid colour.
#[derive(Clone, Copy, PartialEq)]
struct Tint(Color, Color);

impl From<Color> for Tint {
    fn from(color: Color) -> Self {
        Self(color, color)
    }
}

struct Picture<'a, C: AsCard> {
    canvas: &'a mut Canvas<C>,
    width: i32,
    height: i32,
    colors: u16,
}

pub(super) fn draw<C: AsCard>(canvas: &mut Canvas<C>, caption: &Caption) {
    let (size, colors) = (canvas.size(), canvas.colors());
    let mut picture =
        Picture { canvas, width: size.width.into(), height: size.height.into(), colors };
    picture.grid();
    picture.palette_columns();
    picture.circle();
    picture.labels(caption);
}

impl<C: AsCard> Picture<'_, C> {
    /// The column at `eighths` of a grid cell from the left.
    fn x(&self, eighths: i32) -> i32 {
        self.width * eighths / (COLUMNS * 8)
    }

    /// The row at `eighths` of a grid cell from the top.
    fn y(&self, eighths: i32) -> i32 {
        self.height * eighths / (ROWS * 8)
    }

    /// One of the 16 standard colours, dithered if the mode has fewer.
    fn tint(&self, color: Color) -> Tint {
        // With 4 colours, the values are black, cyan, magenta and white. With 2, only bit 0 counts.
        let (first, second) = match (self.colors, color) {
            (16.., _) => return color.into(),
            (_, Color::BLACK) => (0, 0),
            (_, Color::WHITE) => (3, 3),
            (4.., Color::YELLOW | Color::LIGHT_GRAY) => (3, 1),
            (4.., Color::LIGHT_CYAN) => (1, 1),
            (4.., Color::LIGHT_GREEN | Color::CYAN | Color::GREEN) => (1, 0),
            (4.., Color::LIGHT_MAGENTA) => (2, 3),
            (4.., Color::LIGHT_RED) => (2, 2),
            (4.., Color::LIGHT_BLUE | Color::BROWN) => (1, 2),
            (4.., Color::RED | Color::MAGENTA) => (2, 0),
            (_, Color::LIGHT_CYAN | Color::LIGHT_MAGENTA) => (3, 3),
            (_, Color::BLUE) => (0, 0),
            _ => (3, 0),
        };
        Tint(Color(first), Color(second))
    }

    fn fill(&mut self, [left, right]: [i32; 2], [top, bottom]: [i32; 2], Tint(even, odd): Tint) {
        let rect = Rect::new(left, top, (right - left).max(0) as u32, (bottom - top).max(0) as u32);
        if even == odd {
            return self.canvas.fill(rect, even);
        }
        let row = |y| (left..right).map(move |x| if (x + y) % 2 == 0 { even } else { odd });
        self.canvas.fill_with(rect, (top..bottom).flat_map(row));
    }

    /// Straight lines to judge geometry by, and a chequered border that shows if an edge is cut
    /// off.
    fn grid(&mut self) {
        let (background, line) = match self.colors {
            256.. => (Color(GREYS + 4), Color(GREYS + 11)),
            16.. => (Color::DARK_GRAY, Color::LIGHT_GRAY),
            _ => (Color::BLACK, Color(1)),
        };
        let (width, height) = (self.width, self.height);
        self.canvas.clear(background);
        for column in 0..COLUMNS {
            let x = self.x(column * 8 + 4);
            self.fill([x, x + 1], [0, height], line.into());
        }
        for row in 0..ROWS {
            let y = self.y(row * 8 + 4);
            self.fill([0, width], [y, y + 1], line.into());
        }
        let block = |index: i32| if index % 2 == 0 { Color::WHITE } else { Color::BLACK }.into();
        let (across, down) = (self.x(2), self.y(2));
        for column in 0..=COLUMNS {
            let span = [self.x(column * 8 - 4), self.x(column * 8 + 4)];
            self.fill(span, [0, down], block(column));
            self.fill(span, [height - down, height], block(column));
        }
        for row in 0..=ROWS {
            let span = [self.y(row * 8 - 4), self.y(row * 8 + 4)];
            self.fill([0, across], span, block(row));
            self.fill([width - across, width], span, block(row));
        }
    }

    /// The palette, in a column on each side of the circle.
    fn palette_columns(&mut self) {
        let (top, bottom) = (self.y(12) + 1, self.y(84));
        let steps = if self.colors >= 256 { HUES } else { 8 };
        for (side, left) in [(0, 4), (1, 116)] {
            let (left, right) = (self.x(left) + 1, self.x(left + 8));
            for step in 0..steps {
                let edge =
                    |step: u8| top + (bottom - top) * i32::from(step) / i32::from(steps.max(1));
                let rows = [edge(step), edge(step + 1)];
                if self.colors < 256 {
                    self.fill([left, right], rows, self.tint(Color(side * 8 + step)));
                    continue;
                }
                for shade in 0..3 {
                    let edge = |shade: u8| left + (right - left) * i32::from(shade) / 3;
                    let ring = if side == 0 { 6 - shade * 3 } else { shade };
                    let color = Color(RINGS + ring * HUES + step);
                    self.fill([edge(shade), edge(shade + 1)], rows, color.into());
                }
            }
        }
    }

    /// The circle is round when the picture is 4:3. It is drawn a row at a time.
    fn circle(&mut self) {
        /// 1.0 in fixed point.
        const ONE: i32 = 4096;
        let (top, bottom) = (self.y(6), self.y(90));
        let (centre, radius) = (self.width / 2, self.x(42));
        let diameter = bottom - top;
        let tints: [Tint; 16] = core::array::from_fn(|color| self.tint(Color(color as u8)));
        for y in top..bottom {
            // The row's distance from the centre and its half width, as fractions of the radius.
            let down = ((2 * (y - top) + 1 - diameter) * ONE).checked_div(diameter).unwrap_or(0);
            let across = (ONE * ONE - down * down).unsigned_abs().isqrt() as i32;
            let half = (radius * across + ONE / 2) / ONE;
            let band =
                (0..ROWS * 8).take_while(|&eighths| self.y(eighths) <= y).last().unwrap_or(0);
            let (left, right) = (centre - half, centre + half);
            let colors = self.colors;
            let pixels = (left..right).map(|x| {
                if x == left || x == right - 1 || y == top || y == bottom - 1 {
                    return Color::WHITE;
                }
                let color = band_color(band, x - (centre - radius), 2 * radius, colors);
                match tints.get(usize::from(color.0)) {
                    Some(&Tint(even, _)) if (x + y) % 2 == 0 => even,
                    Some(&Tint(_, odd)) => odd,
                    None => color,
                }
            });
            self.canvas.fill_with(Rect::new(left, y, (right - left) as u32, 1), pixels);
        }
    }

    fn labels(&mut self, caption: &Caption) {
        let font = if self.width >= 640 && self.height >= 350 { &CP437_8X16 } else { &CP437_8X8 };
        let accent = if self.colors >= 16 { Color::YELLOW } else { Color::WHITE };
        self.caption_box([44, 84], [11, 18]);
        self.centred(font, "chips-vga", [11, 18], Color::WHITE);
        self.centred(font, caption.mode.as_str(), [42, 48], accent);
        self.centred(font, caption.rates.as_str(), [48, 54], Color::WHITE);
        self.caption_box([50, 78], [79, 85]);
        self.centred(font, caption.chip.as_str(), [79, 85], Color::WHITE);
    }

    /// A black box behind a caption, in eighths of a grid cell.
    fn caption_box(&mut self, columns: [i32; 2], rows: [i32; 2]) {
        self.fill(columns.map(|at| self.x(at)), rows.map(|at| self.y(at)), Color::BLACK.into());
    }

    fn centred(&mut self, font: &Font<'_>, text: &str, [top, bottom]: [i32; 2], foreground: Color) {
        let x = self.width / 2 - text.len() as i32 * 4; // Both fonts are 8 dots wide.
        let y = (self.y(top) + self.y(bottom) - i32::from(font.height())) / 2;
        self.canvas.text(Point::new(x, y), font, text, foreground, Some(Color::BLACK));
    }
}

/// The colour at `x` of the circle's `width`, in the band at `eighths` of a cell from the top.
fn band_color(eighths: i32, x: i32, width: i32, colors: u16) -> Color {
    let part = |parts: i32| (x * parts).checked_div(width).unwrap_or(0);
    let pick = |from: &[Color]| from.get(part(from.len() as i32) as usize).copied();
    let stripes = |dark: bool| if dark { Color::BLACK } else { Color::WHITE };
    match eighths {
        ..20 => Color::WHITE,
        20..25 if part(14) % 2 == 0 => Color::BLACK,
        20..25 => Color::LIGHT_GRAY,
        25..41 if colors >= 256 => {
            let ring = [2, 1, 0, 0, 0, 0, 3, 6].get((eighths - 25) as usize / 2).unwrap_or(&0);
            Color(RINGS + ring * HUES + part(HUES.into()) as u8)
        }
        25..41 => pick(&BARS).unwrap_or_default(),
        41..55 => Color::BLACK,
        // Gratings that narrow from six pixels to one, to test the video bandwidth.
        55..66 => stripes(x.checked_div(6 - part(6)).unwrap_or(0) % 2 == 0),
        66..76 if colors >= 256 => Color(GREYS + part(16) as u8),
        66..76 => {
            let greys = [Color::BLACK, Color::DARK_GRAY, Color::LIGHT_GRAY, Color::WHITE];
            pick(&greys).unwrap_or_default()
        }
        _ if (7..9).contains(&part(16)) => Color::LIGHT_RED,
        _ => Color::YELLOW,
    }
}
