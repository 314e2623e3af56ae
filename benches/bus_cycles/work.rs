//! The workloads, each written as a user would first write it. They run on the host, which counts
//! their bus cycles, and in a kernel, which counts their instructions.

extern crate alloc;

use alloc::{string::String, vec::Vec};
use chips_vga::{
    Chip,
    bus::Bus,
    card::{Card, Error},
    color::{Color, Rgb8},
    font::CP437_8X8,
    graphics::{self, Canvas},
    mode::{self, Mode, extended},
    text::{Console, TextScreen},
    units,
};
use core::fmt::Write;
use embedded_graphics::{
    image::{Image, ImageRaw},
    prelude::*,
    primitives::{Line, PrimitiveStyle, Rectangle},
};

pub struct Workload {
    pub name: &'static str,
    pub chip: Chip,
    /// The fewest cycles that the usual techniques need.
    pub floor: u64,
    pub target: u64,
    pub mode: &'static Mode,
    pub work: Work,
}

#[derive(Clone, Copy)]
pub enum Work {
    SetMode,
    Palette,
    /// One `write!` of a screenful.
    Print,
    /// 1,000 `writeln!` calls.
    Scroll,
    Clear,
    Fill(Rectangle),
    /// From corner to corner.
    Line,
    /// A row of 80, opaque.
    Glyphs,
    /// 320 pixels across and so many down, in the middle of the screen.
    Image(u16),
}

/// Which calls do the drawing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Calls {
    /// Those of embedded-graphics, where it has them.
    Usual,
    /// The canvas's own.
    Canvas,
}

/// Is given the part of a workload that counts, and runs it once.
pub type Measure<'a> = dyn FnMut(&mut dyn FnMut()) + 'a;

const TEXT: &Mode = &mode::TEXT_80X25;
const PLANAR: &Mode = &mode::G640X480X16;
const PACKED: &Mode = &mode::G320X200X256;
const MODE_X: &Mode = &mode::G320X240X256;

pub const WORKLOADS: &[Workload] = &[
    vga("set-text", TEXT, 4_330, 4_760, Work::SetMode),
    vga("set-planar", PLANAR, 19_480, 20_400, Work::SetMode),
    vga("clear-planar", PLANAR, 19_200, 19_220, Work::Clear),
    vga("rect-planar", PLANAR, 1_000, 1_030, fill(13, 7, 100, 100)),
    vga("hline-planar", PLANAR, 44, 56, fill(3, 9, 634, 1)),
    vga("line-planar", PLANAR, 960, 1_056, Work::Line),
    vga("glyphs-planar", PLANAR, 320, 352, Work::Glyphs),
    vga("image-planar", PLANAR, 19_200, 21_000, Work::Image(240)),
    vga("image-packed", PACKED, 32_000, 32_020, Work::Image(200)),
    vga("clear-x", MODE_X, 9_600, 9_620, Work::Clear),
    vga("image-x", MODE_X, 38_400, 40_000, Work::Image(240)),
    vga("print", TEXT, 2_000, 2_050, Work::Print),
    vga("scroll", TEXT, 40_000, 150_000, Work::Scroll),
    vga("palette", PACKED, 769, 775, Work::Palette),
    c453("clear-453", &extended::G1024X768X256, 98_304, 100_000, Work::Clear),
    c453("line-453", PLANAR, 480, 528, Work::Line),
    c453("glyphs-453", &extended::G640X480X256, 1_280, 1_400, Work::Glyphs),
];

const fn vga(
    name: &'static str,
    mode: &'static Mode,
    floor: u64,
    target: u64,
    work: Work,
) -> Workload {
    Workload { name, chip: Chip::Vga, floor, target, mode, work }
}

const fn c453(
    name: &'static str,
    mode: &'static Mode,
    floor: u64,
    target: u64,
    work: Work,
) -> Workload {
    Workload { name, chip: Chip::C453, floor, target, mode, work }
}

const fn fill(x: i32, y: i32, width: u32, height: u32) -> Work {
    Work::Fill(Rectangle::new(Point::new(x, y), Size::new(width, height)))
}

impl Work {
    /// Whether [`Calls`] makes a difference.
    pub fn has_two_forms(self) -> bool {
        matches!(self, Self::Fill(_) | Self::Line | Self::Image(_))
    }

    /// Sets `mode`, and hands the work to `measure`.
    pub fn perform(
        self,
        card: &mut Card<impl Bus>,
        mode: &Mode,
        calls: Calls,
        measure: &mut Measure<'_>,
    ) -> Result<(), Error> {
        let mut outcome = Ok(());
        match self {
            Self::SetMode => measure(&mut || outcome = card.set_mode(mode)),
            Self::Palette => {
                let color = |n: u8| Rgb8::new(n, 255 - n, n << 3).to_rgb6();
                let colors: Vec<_> = (0..=255).map(color).collect();
                card.set_mode(mode)?;
                measure(&mut || outcome = card.load_palette(Color(0), &colors));
            }
            Self::Print => {
                let (mut console, text) =
                    (Console::new(TextScreen::new(card, mode)?), alphabet(2000));
                measure(&mut || write!(console, "{text}").expect("a console takes any text"));
            }
            Self::Scroll => {
                let mut console = Console::new(TextScreen::new(card, mode)?);
                let mut line = |n| writeln!(console, "{n:040}").expect("a console takes any text");
                measure(&mut || (0..1000).for_each(&mut line));
            }
            Self::Clear => {
                let mut canvas = Canvas::new(card, mode)?;
                measure(&mut || Ok(()) = DrawTarget::clear(&mut canvas, Color::BLUE));
            }
            Self::Fill(rectangle) => {
                let mut canvas = Canvas::new(card, mode)?;
                let styled = rectangle.into_styled(PrimitiveStyle::with_fill(Color::YELLOW));
                measure(&mut || match calls {
                    Calls::Usual => Ok(()) = styled.draw(&mut canvas),
                    Calls::Canvas => canvas.fill(rectangle.into(), Color::YELLOW),
                });
            }
            Self::Line => {
                let mut canvas = Canvas::new(card, mode)?;
                let end = canvas.bounding_box().bottom_right().unwrap_or_default();
                let style = PrimitiveStyle::with_stroke(Color::YELLOW, 1);
                let styled = Line::new(Point::zero(), end).into_styled(style);
                measure(&mut || match calls {
                    Calls::Usual => Ok(()) = styled.draw(&mut canvas),
                    Calls::Canvas => canvas.line(Point::zero().into(), end.into(), Color::YELLOW),
                });
            }
            Self::Glyphs => {
                let (mut canvas, text) = (Canvas::new(card, mode)?, alphabet(80));
                let (corner, background) = (Point::new(0, 16).into(), Some(Color::BLUE));
                measure(&mut || canvas.text(corner, &CP437_8X8, &text, Color::WHITE, background));
            }
            Self::Image(height) => {
                let (mut canvas, pixels) = (Canvas::new(card, mode)?, pattern(height, mode));
                let margins = canvas.bounding_box().size - Size::new(320, height.into());
                let corner = Point::zero() + margins / 2;
                let raw = ImageRaw::<Color>::new(&pixels, 320);
                let own = graphics::Image::new(units::Size::new(320, height), &pixels)?;
                measure(&mut || match calls {
                    Calls::Usual => Ok(()) = Image::new(&raw, corner).draw(&mut canvas),
                    Calls::Canvas => canvas.image(corner.into(), &own),
                });
            }
        }
        outcome
    }
}

/// Pixels with no runs to gain from.
pub fn pattern(height: u16, mode: &Mode) -> Vec<u8> {
    let colors = u32::from(mode.colors());
    let row = |y| (0..320).map(move |x| ((7 * x + 13 * y + x * y) % colors) as u8);
    (0..u32::from(height)).flat_map(row).collect()
}

fn alphabet(len: usize) -> String {
    ('A'..='Z').cycle().take(len).collect()
}
