//! Framebuffers and the global console, at sizes small enough for Miri: `cargo xtask test miri`

use chips_vga::bochs::{Depth, Display};
use chips_vga::color::Rgb8;
use chips_vga::font::{CP437_8X8, CP437_8X16};
use chips_vga::framebuffer::{Framebuffer, PixelFormat, Rotation};
use chips_vga::graphics::{Point, Rect};
use chips_vga::soft::{Memory, Software};
use chips_vga::text::{Cell, Console, FramebufferScreen, Position, VirtualScreen};
use chips_vga::{Chip, global, print, units::Size};
use std::{
    fmt::{self, Write},
    thread,
};

const SIZE: Size = Size::new(17, 33);
const RUBBISH: u8 = 0x5A;
/// Between one row's last pixel and the next row. It leaves rows at odd addresses.
const GAP: usize = 3;

/// Lends `draw` memory that ends with its last pixel, and gives the rows that a display would read.
fn displayed(format: PixelFormat, draw: impl FnOnce(Framebuffer<'_>)) -> Vec<Vec<u8>> {
    let row = usize::from(SIZE.width) * format.bytes_per_pixel();
    let mut memory = vec![RUBBISH; (row + GAP) * usize::from(SIZE.height) - GAP];
    // SAFETY: the memory reaches to the last pixel, and is not used again until `draw` is done.
    draw(unsafe { Framebuffer::from_raw(memory.as_mut_ptr(), SIZE, row + GAP, format) }.unwrap());
    Vec::from_iter(memory.chunks(row + GAP).map(|line| {
        assert!(line[row..].iter().all(|&byte| byte == RUBBISH), "a gap was written");
        line[..row].to_vec()
    }))
}

/// A bit for each of the first eight pixels of a row that is not black.
fn dots(row: &[u8], format: PixelFormat) -> u8 {
    let pixels = row.chunks(format.bytes_per_pixel()).take(8);
    pixels.fold(0, |dots, pixel| dots << 1 | u8::from(pixel.iter().any(|&byte| byte != 0)))
}

#[test]
fn a_console_scrolls_in_pixels_of_each_size() {
    for format in [PixelFormat::BGR32, PixelFormat::RGB24, PixelFormat::RGB565] {
        let rows = displayed(format, |framebuffer| {
            let mut words = [0; 8];
            let screen = FramebufferScreen::new(framebuffer, 1, &mut words).unwrap();
            write!(Console::new(screen), "\x1b[?25la\nb\nc").unwrap();
        });
        let expected =
            [&*CP437_8X16.glyph(b'b'.into()), &CP437_8X16.glyph(b'c'.into()), &[0]].concat();
        assert_eq!(Vec::from_iter(rows.iter().map(|row| dots(row, format))), expected);
    }
}

#[test]
fn a_console_moves_its_cells_for_another_font() {
    let rows = displayed(PixelFormat::BGR32, |framebuffer| {
        let (mut words, mut cells) = ([0; 16], [Cell::BLANK; 10]);
        let mut console = Console::new(FramebufferScreen::new(framebuffer, 1, &mut words).unwrap());
        console.set_scrollback(&mut cells).unwrap();
        write!(console, "\x1b[?25la\nb\nc").unwrap();
        console.set_font(&CP437_8X8).unwrap();
    });
    let shown = Vec::from_iter(rows[..8].iter().map(|row| dots(row, PixelFormat::BGR32)));
    assert_eq!(shown, *CP437_8X8.glyph(b'b'.into()));
}

/// Makes all of a framebuffer white, by a row of pixels and overlapping copies of it.
fn whiten(part: &mut Framebuffer<'_>) {
    part.fill_with(Rect::new(0, 0, 99, 1), [Rgb8::WHITE; 99]);
    for rows in [1, 2, 4, 8, 16, 32] {
        part.copy(part.bounds(), Point::new(0, rows));
        part.copy(Rect::new(0, 0, 99, rows as u32), Point::new(0, rows));
    }
    part.blend(Rect::new(0, 0, 99, 1), Rgb8::WHITE, 99);
    part.present();
}

#[test]
fn parts_whose_rows_interleave_are_drawn_on_at_once() {
    for (rotation, format) in [
        (Rotation::None, PixelFormat::RGB24),
        (Rotation::By90, PixelFormat::RGB565),
        (Rotation::By180, PixelFormat::RGB565),
        (Rotation::By270, PixelFormat::RGB24),
    ] {
        let rows = displayed(format, |framebuffer| {
            let (mut back, mut whole) = ([0; 17 * 33 * 3], framebuffer.rotated(rotation));
            if format == PixelFormat::RGB24 {
                whole.set_back_buffer(&mut back).unwrap();
            }
            let (mut left, right) = whole.split_at_column(5);
            let (mut upper, mut lower) = right.split_at_row(7);
            thread::scope(|scope| {
                scope.spawn(|| whiten(&mut left.part(left.bounds()).unwrap()));
                scope.spawn(|| whiten(&mut upper));
                whiten(&mut lower);
            });
        });
        assert!(rows.concat().iter().all(|&byte| byte == 0xFF), "{rotation:?}");
    }
}

#[test]
fn a_mapped_display_stays_inside_its_registers() {
    let mut block = [0_u16; 0x800];
    (block[0x280], block[0x28A]) = (0xB0C5, 1);
    // SAFETY: the block is as large as the registers, and outlives the display.
    let mut display = unsafe { Display::mapped(block.as_mut_ptr().cast()) }.unwrap();
    display.set_mode(Size::new(64, 72), Depth::Bits16).unwrap();
    assert_eq!(block[0x281..0x285], [64, 72, 16, 0x41]);
}

#[test]
fn a_software_card_covers_each_pixel() {
    let rows = displayed(PixelFormat::RGB24, |framebuffer| {
        let mut memory = Box::new(Memory::<64>::new());
        // With no mode set, the picture is black, whether or not it fits.
        let _ = Software::new(Chip::Ega, &mut memory, framebuffer).unwrap().redraw();
    });
    assert!(rows.concat().iter().all(|&byte| byte == 0));
}

/// A process has one global console for good, so no other test here may use it.
#[test]
fn the_global_console_goes_through_every_unsafe_path() {
    type Screen = FramebufferScreen<'static>;
    fn text(console: &mut Console<'static, Screen>) -> String {
        let mut text = String::new();
        console.copy_text(Position::new(0, 0), Position::new(3, 5), &mut text).unwrap();
        text.replace('\n', "")
    }
    /// Prints its text while it is being formatted, as an interrupt might.
    struct Printing(&'static str);
    impl fmt::Display for Printing {
        fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
            print!("{}", self.0);
            Ok(())
        }
    }

    global::set_processor_number(|| {
        thread_local!(static PLACE: u8 = const { 0 });
        PLACE.with(|place| std::ptr::from_ref(place).addr())
    });
    print!("é");
    global::set_queue(vec![0; 1025].leak()).unwrap();
    let (size, bytes) = (Size::new(32, 96), vec![0; 128 * 96].leak());
    let framebuffer = Framebuffer::new(bytes, size, 128, PixelFormat::RGB32).unwrap();
    let console = Console::new(Screen::new(framebuffer, 1, vec![0; 200].leak()).unwrap());
    thread::scope(|scope| {
        scope.spawn(|| print!("a{}", Printing("b")));
        scope.spawn(|| print!("c{}", Printing("d")));
        global::install(console).unwrap();
        global::install(global::take::<Screen>().unwrap()).unwrap();
    });
    assert_eq!(global::take::<VirtualScreen<Screen>>().err(), Some(global::Error::OtherSurface));
    let shown = global::with_console(text).unwrap();
    assert!(["éabcd", "éacbd", "éacdb", "écdab", "écabd", "écadb"].contains(&&*shown), "{shown}");

    // SAFETY: nothing is using the console.
    unsafe { global::take_over_for_panic("stop") }.unwrap();
    assert_eq!(global::with_console(text), Err(global::Error::Panicked));
}
