//! The panic screen redraws the framebuffer by itself. The UEFI kernel shows that printing does.

use chips_vga::soft::{Framebuffer, Memory, PixelFormat, Software};
use chips_vga::text::TextScreen;
use chips_vga::{Chip, card::Card, global, mode, units::Size};

fn text_screen() -> TextScreen<Card<&'static mut Software<'static>>> {
    let (bytes, size) = (vec![0; 720 * 400 * 4].leak(), Size::new(720, 400));
    let screen = Framebuffer::new(bytes, size, 720 * 4, PixelFormat::RGB32).unwrap();
    let bus = Software::new(Chip::Vga, Box::leak(Box::new(Memory::<256>::new())), screen).unwrap();
    let card = Card::new(Box::leak(Box::new(bus)), Chip::Vga).unwrap();
    TextScreen::new(card, &mode::TEXT_80X25).unwrap()
}

#[test]
fn the_panic_screen_reaches_the_framebuffer() {
    let mut card = text_screen().release();
    global::panic_screen(&mut card, "stop").unwrap();
    assert_eq!(card.bus().framebuffer().bytes().last_chunk(), Some(&[0xAA, 0, 0, 0]));
}
