//! The workloads, each written as a user would first write it.

use chips_vga::{
    Chip,
    board::Board,
    bus::{Access, Observer, Recording},
    card::Card,
    color::{Color, Rgb8},
    emu::Emulator,
    font::CP437_8X8,
    graphics::Canvas,
    mode::{self, Mode, extended},
    testing,
    text::{Console, TextScreen},
    trace::Writer,
};
use embedded_graphics::{
    image::{Image, ImageRaw},
    prelude::*,
    primitives::{Line, PrimitiveStyle, Rectangle},
};
use std::{cell::RefCell, error::Error, fmt::Write};

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

pub struct Workload {
    pub name: &'static str,
    pub chip: Chip,
    /// Whether an EGA can do the same work.
    pub on_ega: bool,
    /// The fewest cycles that the usual techniques need.
    pub floor: u64,
    pub target: u64,
    pub mode: &'static Mode,
    work: fn(Job<'_>) -> Outcome,
}

const TEXT: &Mode = &mode::TEXT_80X25;
const PLANAR: &Mode = &mode::G640X480X16;
const PACKED: &Mode = &mode::G320X200X256;
const MODE_X: &Mode = &mode::G320X240X256;

pub const WORKLOADS: &[Workload] = &[
    vga("set-text", TEXT, 4_330, 4_760, set_mode),
    vga("set-planar", PLANAR, 19_480, 20_400, set_mode),
    vga("clear-planar", PLANAR, 19_200, 19_220, clear),
    vga("rect-planar", PLANAR, 1_000, 1_030, |job| fill(job, (13, 7), (100, 100))),
    vga("hline-planar", PLANAR, 44, 56, |job| fill(job, (3, 9), (634, 1))),
    vga("line-planar", PLANAR, 960, 1_056, line),
    vga("glyphs-planar", PLANAR, 320, 352, glyphs),
    vga("image-planar", PLANAR, 19_200, 21_000, |job| image(job, 240)),
    vga("image-packed", PACKED, 32_000, 32_020, |job| image(job, 200)),
    vga("clear-x", MODE_X, 9_600, 9_620, clear),
    vga("image-x", MODE_X, 38_400, 40_000, |job| image(job, 240)),
    vga("print", TEXT, 2_000, 2_050, print),
    vga("scroll", TEXT, 40_000, 150_000, scroll),
    vga("palette", PACKED, 769, 775, palette),
    c453("clear-453", &extended::G1024X768X256, 98_304, 100_000, clear),
    c453("line-453", PLANAR, 480, 528, line),
    c453("glyphs-453", &extended::G640X480X256, 1_280, 1_400, glyphs),
];

const fn vga(
    name: &'static str,
    mode: &'static Mode,
    floor: u64,
    target: u64,
    work: fn(Job<'_>) -> Outcome,
) -> Workload {
    Workload { name, chip: Chip::Vga, on_ega: mode.colors() == 16, floor, target, mode, work }
}

const fn c453(
    name: &'static str,
    mode: &'static Mode,
    floor: u64,
    target: u64,
    work: fn(Job<'_>) -> Outcome,
) -> Workload {
    Workload { name, chip: Chip::C453, on_ega: false, floor, target, mode, work }
}

fn set_mode(mut job: Job<'_>) -> Outcome {
    job.meter.start();
    Ok(job.card.set_mode(job.mode)?)
}

fn clear(job: Job<'_>) -> Outcome {
    Ok(DrawTarget::clear(&mut job.canvas()?, Color::BLUE)?)
}

fn fill(job: Job<'_>, corner: (i32, i32), size: (u32, u32)) -> Outcome {
    let rectangle = Rectangle::new(corner.into(), size.into());
    Ok(rectangle.into_styled(PrimitiveStyle::with_fill(Color::YELLOW)).draw(&mut job.canvas()?)?)
}

fn line(job: Job<'_>) -> Outcome {
    let mut canvas = job.canvas()?;
    let line = Line::new(Point::zero(), canvas.bounding_box().bottom_right().unwrap_or_default());
    Ok(line.into_styled(PrimitiveStyle::with_stroke(Color::YELLOW, 1)).draw(&mut canvas)?)
}

fn glyphs(job: Job<'_>) -> Outcome {
    let corner = Point::new(0, 16).into();
    job.canvas()?.text(corner, &CP437_8X8, &alphabet(80), Color::WHITE, Some(Color::BLUE));
    Ok(())
}

/// An image of 320 pixels across in the middle of the screen, with no runs to gain from.
fn image(job: Job<'_>, height: u32) -> Outcome {
    let colors = u32::from(job.mode.colors());
    let row = |y| (0..320).map(move |x| ((7 * x + 13 * y + x * y) % colors) as u8);
    let pixels: Vec<u8> = (0..height).flat_map(row).collect();
    let mut canvas = job.canvas()?;
    let corner = Point::zero() + (canvas.bounding_box().size - Size::new(320, height)) / 2;
    Ok(Image::new(&ImageRaw::<Color>::new(&pixels, 320), corner).draw(&mut canvas)?)
}

fn print(job: Job<'_>) -> Outcome {
    Ok(write!(job.console()?, "{}", alphabet(2000))?)
}

fn scroll(job: Job<'_>) -> Outcome {
    let mut console = job.console()?;
    Ok((0..1000).try_for_each(|n| writeln!(console, "{n:040}"))?)
}

fn palette(mut job: Job<'_>) -> Outcome {
    let colors: Vec<_> = (0..=255).map(|n| Rgb8::new(n, 255 - n, n << 3).to_rgb6()).collect();
    job.card.set_mode(job.mode)?;
    job.meter.start();
    Ok(job.card.load_palette(Color(0), &colors)?)
}

fn alphabet(len: usize) -> String {
    ('A'..='Z').cycle().take(len).collect()
}

/// What a workload came to.
pub struct Run {
    pub cycles: u64,
    /// Every access from reset on. Those after the line `# measure` are the ones counted.
    pub trace: Vec<u8>,
}

impl Workload {
    pub fn run(&self, chip: Chip) -> Outcome<Run> {
        let mode = match (chip.is_ega(), self.mode.is_text()) {
            (false, _) => self.mode,
            (true, true) => &mode::ega::TEXT_80X25,
            (true, false) => &mode::ega::G640X350X16,
        };
        let meter = Meter(RefCell::new((0, Writer::new(Vec::new()))));
        let card = Card::with_board(
            Recording::new(testing::emulator(chip), &meter),
            chip,
            Board::fully_fitted(chip),
        )?;
        (self.work)(Job { card, mode, meter: &meter })?;
        let (cycles, writer) = meter.0.into_inner();
        Ok(Run { cycles, trace: writer.finish()? })
    }
}

type MeteredCard<'a> = Card<Recording<Emulator<Vec<u8>>, &'a Meter>>;

struct Job<'a> {
    card: MeteredCard<'a>,
    mode: &'static Mode,
    meter: &'a Meter,
}

impl<'a> Job<'a> {
    /// Sets the mode, and measures from there.
    fn canvas(self) -> Outcome<Canvas<MeteredCard<'a>>> {
        let canvas = Canvas::new(self.card, self.mode)?;
        self.meter.start();
        Ok(canvas)
    }

    /// Sets the mode, and measures from there.
    fn console(self) -> Outcome<impl Write + 'a> {
        let screen = TextScreen::new(self.card, self.mode)?;
        let console = Console::new(screen);
        self.meter.start();
        Ok(console)
    }
}

/// Counts cycles, and writes the trace.
struct Meter(RefCell<(u64, Writer<Vec<u8>>)>);

impl Meter {
    fn start(&self) {
        let (cycles, writer) = &mut *self.0.borrow_mut();
        *cycles = 0;
        writer.comment("measure");
    }
}

impl Observer for &Meter {
    fn observe(&mut self, access: Access<'_>) {
        let (cycles, writer) = &mut *self.0.borrow_mut();
        *cycles += access.cycles().total();
        writer.observe(access);
    }
}
