//! Drawing on a 1280x800 framebuffer, and the software-rendered card there, against plain loops.

mod drawing;

use chips_vga::{
    Chip,
    card::Card,
    color::{Color, Rgb6, Rgb8},
    graphics::{Canvas, Image, Point},
    mode::{self, Mode},
    soft::{Framebuffer, Memory, PixelFormat, Software},
    text::{Console, TextScreen},
    units::Size,
};
use std::{
    array,
    error::Error,
    fmt::Write,
    hint::black_box,
    time::{Duration, Instant},
};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const SCREEN: Size = Size::new(1280, 800);
const IMAGE: Size = Size::new(320, 200);
const STRIDE: usize = 1280 * 4;
const ROUNDS: usize = 500;

/// A tenth of what release 0.1.0 took to echo a character, as a share of the plain loop.
const ECHO_TARGET: f64 = 0.018;

fn main() -> Result {
    println!("Drawing at {SCREEN}, against plain loops; best of {ROUNDS}");
    drawing::run()?;
    println!("The software-rendered card at {SCREEN}, against a plain loop; best of {ROUNDS}");
    let pixel = |at: usize| (7 * (at % 320) + 13 * (at / 320) + at % 320 * (at / 320)) as u8;
    let pixels: Vec<_> = (0..320 * 200).map(pixel).collect();
    let mut plain = Plain { pixels: &pixels, screen: vec![0; STRIDE * 800] };
    frames(&mut plain, "a frame in mode 13h", &mode::G320X200X256, 1.8)?;
    frames(&mut plain, "a frame in Mode Y, flipped", &mode::G320X200X256_Y, 3.0)?;

    let mut console = Console::new(TextScreen::new(card()?, &mode::TEXT_80X25)?);
    plain.race("an echoed character", ECHO_TARGET, |round| {
        console.write_char(char::from(b'a' + (round % 26) as u8))?;
        console.surface_mut().card_mut().bus_mut().redraw()?;
        Ok(())
    })
}

fn card() -> Result<Card<Software<'static>>> {
    let bytes = vec![0; STRIDE * 800].leak();
    let screen = Framebuffer::new(bytes, SCREEN, STRIDE, PixelFormat::BGR32)?;
    let memory = Box::leak(Box::new(Memory::<256>::new()));
    Ok(Card::new(Software::new(Chip::Vga, memory, screen)?, Chip::Vga)?)
}

fn palette(round: usize) -> [Rgb6; 256] {
    array::from_fn(|n| Rgb8::new(n as u8, (4 * round + n) as u8, (n << 3) as u8).to_rgb6())
}

/// A whole image with a new palette.
fn frames(plain: &mut Plain<'_>, name: &str, mode: &Mode, target: f64) -> Result {
    let (mut canvas, image) = (Canvas::new(card()?, mode)?, Image::new(IMAGE, plain.pixels)?);
    plain.race(name, target, |round| {
        canvas.image(Point::ORIGIN, &image);
        canvas.card_mut().load_palette(Color(0), &palette(round))?;
        if canvas.pages() > 1 {
            canvas.flip()?;
        }
        canvas.card_mut().bus_mut().redraw()?;
        Ok(())
    })?;
    if canvas.card().bus().framebuffer().bytes() != plain.screen {
        return Err(format!("{name} differs from the plain loop's").into());
    }
    Ok(())
}

/// What one would write with no card at all.
struct Plain<'a> {
    pixels: &'a [u8],
    screen: Vec<u8>,
}

impl Plain<'_> {
    fn draw(&mut self, round: usize) {
        let table = palette(round).map(Rgb8::from).map(|rgb| [rgb.blue, rgb.green, rgb.red, 0]);
        for (y, row) in self.screen.chunks_exact_mut(STRIDE).enumerate() {
            let pixels = &black_box(self.pixels)[y / 4 * 320..][..320];
            for (run, &pixel) in row.as_chunks_mut::<16>().0.iter_mut().zip(pixels) {
                run.copy_from_slice([table[usize::from(pixel)]; 4].as_flattened());
            }
        }
        black_box(&mut self.screen);
    }

    fn race(&mut self, name: &str, target: f64, work: impl FnMut(usize) -> Result) -> Result {
        race(name, target, work, |round| self.draw(round))
    }
}

/// Short turns keep each side's caches warm, and expose both to the same noise.
fn race(
    name: &str,
    target: f64,
    mut work: impl FnMut(usize) -> Result,
    mut by_hand: impl FnMut(usize),
) -> Result {
    let (mut ours, mut plain) = (Duration::MAX, Duration::MAX);
    for first in (0..ROUNDS).step_by(10) {
        for round in first..first + 10 {
            let start = Instant::now();
            work(round)?;
            ours = ours.min(start.elapsed());
        }
        for round in first..first + 10 {
            let start = Instant::now();
            by_hand(round);
            plain = plain.min(start.elapsed());
        }
    }
    let ratio = ours.div_duration_f64(plain);
    let verdict = if ratio <= target { "met" } else { "MISSED" };
    println!("  {name:<30}{ours:>9.1?}{plain:>9.1?}{ratio:>8.3} times, target {target}  {verdict}");
    Ok(())
}
