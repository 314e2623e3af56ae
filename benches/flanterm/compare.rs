//! The terminal on a framebuffer beside flanterm, with the same font, cells, bytes and pixels.
//!
//! `cargo xtask bench flanterm`

use chips_vga::font::CP437_8X16;
use chips_vga::framebuffer::{Framebuffer, PixelFormat};
use chips_vga::text::{Console, CursorShape, FramebufferScreen, Terminal};
use chips_vga::units::Size;
use flanterm::sys::{flanterm_context, flanterm_fb_init, flanterm_write};
use std::{error::Error, ffi::c_void, ptr::null_mut, time::Instant};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// The two take turns, and the best round of each counts.
const ROUNDS: usize = 40;

struct Flanterm {
    context: *mut flanterm_context,
    pixels: Vec<u32>,
}

unsafe extern "C" {
    fn malloc(len: usize) -> *mut c_void;
}

impl Flanterm {
    fn new(size: Size) -> Result<Self> {
        let (width, height) = (usize::from(size.width), usize::from(size.height));
        let mut pixels = vec![0; width * height];
        let mut font = Vec::from_iter((0..256).flat_map(|index| CP437_8X16.glyph(index).to_vec()));
        let own = null_mut();
        // SAFETY: the pixels outlive the context, the font is copied, and null asks for a default.
        #[rustfmt::skip]
        let context = unsafe {
            flanterm_fb_init(
                Some(malloc), None, pixels.as_mut_ptr(), width, height, width * 4,
                8, 16, 8, 8, 8, 0, // the bits and the shift of red, green and blue
                own, own, own, own, own, own, own, // no picture behind, and its own colours
                font.as_mut_ptr().cast(), 8, 16, 0, 1, 1, 0, // no spacing, scaling or margin
            )
        };
        if context.is_null() {
            Err("flanterm did not start".into())
        } else {
            Ok(Self { context, pixels })
        }
    }

    fn write(&mut self, bytes: &[u8]) {
        // SAFETY: the context is alive, and so are its pixels.
        unsafe { flanterm_write(self.context, bytes.as_ptr().cast(), bytes.len()) };
    }
}

/// Lines as a kernel logs them: a time, and 30 to 90 characters that differ from line to line.
fn log_lines(count: usize) -> Vec<String> {
    let words = "pci usb 0000:00:1f.2 irq mapped ahci port link up 6.0 Gbps [mem 0xfebf1000] found";
    let (words, mut seed) = (Vec::from_iter(words.split(' ')), 1_usize);
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(1_103_515_245).wrapping_add(12_345);
        (seed >> 16) % below
    };
    Vec::from_iter((0..count).map(|number| {
        let (mut line, len) = (format!("[{:12.6}]", number as f64 * 0.013_171), 30 + random(55));
        while line.len() < len {
            line = line + " " + words[random(words.len())];
        }
        line + "\r\n"
    }))
}

/// The same lines, with each word in a foreground and a background of its own. Most are 24-bit
/// colours, and the rest go through all of xterm's cube and greys.
fn colored(lines: &[String]) -> Vec<String> {
    let mut count = 0_u32;
    let mut color = || {
        count += 1;
        let [_, red, green, blue] = count.wrapping_mul(0x9E37_79B1).to_le_bytes();
        match count % 5 {
            0 => format!("5;{}", 16 + count / 5 % 240),
            _ => format!("2;{red};{green};{blue}"),
        }
    };
    Vec::from_iter(lines.iter().map(|line| {
        let (time, words) = line.trim_end().split_at("[    0.000000]".len());
        let pieces = [time].into_iter().chain(words.split_inclusive(' '));
        let pieces = pieces.map(|piece| format!("\x1b[38;{};48;{}m{piece}", color(), color()));
        String::from_iter(pieces) + "\x1b[m\r\n"
    }))
}

/// Microseconds for each piece, which is one write.
fn time(pieces: &[String], mut write: impl FnMut(&[u8])) -> f64 {
    let start = Instant::now();
    pieces.iter().for_each(|piece| write(piece.as_bytes()));
    start.elapsed().as_secs_f64() * 1e6 / pieces.len() as f64
}

/// Prints a row for each kind of work, and tells whether all met their targets.
fn compare(size: Size) -> Result<bool> {
    let stride = usize::from(size.width) * 4;
    let mut bytes = vec![0; stride * usize::from(size.height)];
    let mut words = vec![0; FramebufferScreen::words_needed(size, &CP437_8X16, 1)];
    let framebuffer = Framebuffer::new(&mut bytes, size, stride, PixelFormat::BGR32)?;
    let mut console = Console::new(FramebufferScreen::new(framebuffer, 1, &mut words)?);
    console.set_cursor_shape(CursorShape::Block);
    let (mut terminal, mut theirs) = (Terminal::new(), Flanterm::new(size)?);

    let typed = Vec::from_iter(('a'..='z').cycle().take(150).map(String::from));
    let work = [
        ("A line and its scroll", log_lines(100), "", 0.3),
        ("The same in 24-bit colours", colored(&log_lines(100)), "", 0.3),
        ("An echoed character", typed, "\r\n", 1.0),
    ];
    let mut all_met = true;
    for (name, pieces, between, target) in work {
        let [mut our_best, mut their_best] = [f64::MAX; 2];
        for round in 0..=ROUNDS {
            terminal.write(&mut console, between.as_bytes(), |_| {});
            let our_time = time(&pieces, |piece| terminal.write(&mut console, piece, |_| {}));
            theirs.write(between.as_bytes());
            let their_time = time(&pieces, |piece| theirs.write(piece));
            // The first round fills the screen, so that each line of the others scrolls it.
            if round > 0 {
                (our_best, their_best) = (our_best.min(our_time), their_best.min(their_time));
            }
        }
        // flanterm centres its rows, where ours start at the top.
        let centred = &theirs.pixels[usize::from(size.height % 16 / 2 * size.width)..];
        let ours = console.surface().framebuffer().bytes().chunks(4);
        if !ours.zip(centred).all(|(ours, theirs)| ours == theirs.to_le_bytes()) {
            return Err(format!("{name}, {size}: the two pictures differ").into());
        }
        let (title, ratio) = (format!("{name}, {size}"), our_best / their_best);
        let verdict = if ratio <= target { "ok" } else { "MISSED" };
        println!(
            "{title:<38} {our_best:>9.3} {their_best:>9.3} {ratio:>6.2} {target:>6.2}  {verdict}"
        );
        all_met &= ratio <= target;
    }
    Ok(all_met)
}

fn main() -> Result {
    println!(
        "{:<38} {:>9} {:>9} {:>6} {:>6}",
        "Microseconds", "ours", "flanterm", "ratio", "target"
    );
    let met = [compare(Size::new(1280, 800))?, compare(Size::new(1920, 1080))?];
    if met == [true; 2] { Ok(()) } else { Err("a target was missed".into()) }
}
