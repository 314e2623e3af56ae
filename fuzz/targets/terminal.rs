//! Any bytes on a terminal of any small size. A framebuffer that gets them at once and a console
//! in memory that gets them one at a time end with the same cells, cursor and replies.
#![no_main]

use chips_vga::framebuffer::{Framebuffer, PixelFormat};
use chips_vga::text::{Cell, Console, Encoding, Event, FramebufferScreen, Position};
use chips_vga::text::{RgbCell, Surface, Terminal, VirtualScreen};
use chips_vga::units::Size;

fn play<'b>(
    console: &mut Console<'_, impl Surface>,
    encoding: Encoding,
    pieces: impl Iterator<Item = &'b [u8]>,
) -> (Vec<Option<Cell>>, Position, Vec<u8>) {
    let (mut normal_screen, mut answers) = ([RgbCell::BLANK; 128], Vec::new());
    let mut terminal = Terminal::with_encoding(encoding);
    terminal.set_alternate_screen(console, &mut normal_screen).unwrap();
    for piece in pieces {
        terminal.write(console, piece, |event| match event {
            Event::Reply(bytes) => answers.extend(bytes),
            _ => answers.push(7),
        });
    }
    let cells = (0..128).map(|at| console.cell(Position::new(at % 16, at / 16))).collect();
    (cells, console.cursor(), answers)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&setup, bytes)) = input.split_first() else { return };
    let size = Size::new(u16::from(setup & 15) + 1, u16::from(setup >> 4 & 7) + 1);
    let encoding = if setup < 0x80 { Encoding::Utf8 } else { Encoding::Cp437 };

    let (mut pixels, mut words) = (vec![0; 512 * 128], [0; 768]);
    let in_pixels = Size::new(size.width * 8, size.height * 16);
    let framebuffer = Framebuffer::new(&mut pixels, in_pixels, 512, PixelFormat::BGR32).unwrap();
    let mut direct = Console::new(FramebufferScreen::new(framebuffer, 1, &mut words).unwrap());
    let mut cells = [RgbCell::BLANK; 200];
    let mut hidden =
        Console::<VirtualScreen<FramebufferScreen<'_>>>::in_memory(&mut cells, size).unwrap();
    assert_eq!(
        play(&mut direct, encoding, [bytes].into_iter()),
        play(&mut hidden, encoding, bytes.chunks(1))
    );
});
