//! The software-rendered card redraws only the lines that changed, and misses none.

use crate::rig::*;
use chips_vga::{
    Chip,
    emu::Emulator,
    frame::Pixel,
    soft::{Framebuffer, Memory, PixelFormat, Software},
    units::Size,
};

/// A software-rendered copy of `card`, on a 24-bit framebuffer of this size.
pub fn on_framebuffer(card: &Card, size: Size) -> Software<'static> {
    let stride = 3 * usize::from(size.width);
    let bytes = vec![0; stride * usize::from(size.height)].leak();
    let screen = Framebuffer::new(bytes, size, stride, PixelFormat::RGB24).unwrap();
    let mut bus =
        Software::new(Chip::Vga, Box::leak(Box::<Memory<256>>::default()), screen).unwrap();
    let memory = card.memory().to_vec().leak();
    *bus.emulator_mut() = Emulator::with_board(card.chip(), *card.board(), memory).unwrap();
    bus.emulator_mut().restore(&card.snapshot()).unwrap();
    bus
}

/// Redraws, checks that the framebuffer shows the frame, and returns the number of lines drawn
/// (`None` if the picture was cropped).
pub fn redraw_and_check(bus: &mut Software<'_>, case: &str) -> Option<u16> {
    let lines = bus.redraw().ok();
    let (frame, screen) = (bus.emulator().frame(), bus.framebuffer());
    let extent = |size: Size| [size.width, size.height].map(usize::from);
    let ([width, height], [room, rows]) = (extent(frame.size()), extent(screen.size()));
    let (across, down) = (width.min(room), height.min(rows));
    let scale = (room / across).min(rows / down);
    let (left, top) = ((room - across * scale) / 2, (rows - down * scale) / 2);
    let mut expected = Vec::new();
    let mut previous: &[Pixel] = &[];
    for (y, line) in frame.pixels().chunks(width).take(down).enumerate() {
        // Most lines repeat the one above, and converting them again would be slow.
        if line != previous {
            let colors = line[..across].iter().map(|pixel| pixel.rgb());
            expected.clear();
            for color in colors {
                (0..scale).for_each(|_| expected.extend([color.red, color.green, color.blue]));
            }
            previous = line;
        }
        for row in top + y * scale..top + (y + 1) * scale {
            let shown = &screen.bytes()[3 * (row * room + left)..][..expected.len()];
            assert!(shown == expected, "{case}: line {y} differs");
        }
    }
    lines
}

#[test]
fn one_character_costs_one_row() {
    let mut card = on_framebuffer(&card(Chip::Vga, &TEXT), Size::new(720, 480));
    card.cr(0x0A, 0);
    assert_eq!(redraw_and_check(&mut card, "first draw"), Some(400));
    card.gr(8, 0xFF);
    card.sr(2, 0x01);
    card.sr(2, 0x03);
    assert_eq!(redraw_and_check(&mut card, "no change"), Some(0));
    card.put(0xB_8000 + 160 * 2 + 80, &[b'A', 0x17]);
    assert_eq!(redraw_and_check(&mut card, "one cell"), Some(16));
    card.cr(0x0F, 200);
    assert_eq!(redraw_and_check(&mut card, "cursor moved"), Some(32));
    card.dac(1, [1, 2, 3]);
    assert_eq!(redraw_and_check(&mut card, "new colour"), Some(400));
    crate::text::glyph(&mut card, 32 * u32::from(b'A'), &[0xFF]);
    assert_eq!(redraw_and_check(&mut card, "new glyph"), Some(400));
}
