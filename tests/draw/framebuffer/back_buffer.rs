//! What a back buffer sends, and when.

use chips_vga::framebuffer::{Error, Framebuffer, PixelFormat, Pointer, RgbImage};
use chips_vga::graphics::{Point, Rect};
use chips_vga::text::{Console, FramebufferScreen};
use chips_vga::{color::Rgb8, units::Size};
use std::fmt::Write;

const SIZE: Size = Size::new(200, 100);
const BYTES: usize = 200 * 100 * 4;
const GARBAGE: u8 = 0x5A;

/// How many pixels of the screen `draw` changes, once the back buffer's first picture is sent.
fn pixels_sent(draw: impl FnOnce(Framebuffer<'_>)) -> usize {
    // Only a raw pointer can look at the screen while the framebuffer has it. The framebuffer keeps
    // no reference to the pixels between calls.
    let (mut bytes, mut back) = (vec![0; BYTES], vec![0; BYTES]);
    let start = bytes.as_mut_ptr();
    // SAFETY: the bytes outlive the framebuffer.
    let mut screen =
        unsafe { Framebuffer::from_raw(start, SIZE, 800, PixelFormat::BGR32) }.unwrap();
    screen.set_back_buffer(&mut back).unwrap();
    screen.present();
    // SAFETY: no call of the framebuffer is under way.
    unsafe { start.write_bytes(GARBAGE, BYTES) };
    draw(screen);
    bytes.chunks(4).filter(|pixel| *pixel != [GARBAGE; 4]).count()
}

#[test]
fn only_present_sends_and_only_what_has_changed() {
    let corners = |screen: &mut Framebuffer<'_>| {
        screen.fill(Rect::new(-5, -5, 15, 15), Rgb8::WHITE);
        screen.fill(Rect::new(190, 95, 50, 50), Rgb8::WHITE);
    };
    assert_eq!(pixels_sent(|mut screen| corners(&mut screen)), 0);
    assert_eq!(pixels_sent(|mut screen| screen.present()), 0);
    let sent = pixels_sent(|mut screen| {
        corners(&mut screen);
        screen.part(Rect::new(50, 20, 100, 60)).unwrap().set_pixel(Point::new(3, 3), Rgb8::WHITE);
        screen.present();
    });
    assert_eq!(sent, 100 + 50 + 1);
    let sent = pixels_sent(|mut screen| {
        screen.bytes_mut()[0] = 1;
        screen.present();
    });
    assert_eq!(sent, 200 * 100);
}

#[test]
fn a_pointer_sends_its_two_places_and_reads_no_screen() {
    let sent = pixels_sent(|mut screen| {
        let mut pointer = Pointer::new(&RgbImage::ARROW, Point::ORIGIN, [0; 748]).unwrap();
        pointer.show(&mut screen, Point::new(10, 10));
        pointer.show(&mut screen, Point::new(150, 70));
        screen.present();
    });
    // Had it saved the screen's pixels, it would have put garbage back.
    assert_eq!(sent, 2 * 11 * 17);
}

#[test]
fn a_console_in_one_half_sends_only_its_own_cells() {
    let sent = pixels_sent(|screen| {
        let (mut left, right) = screen.split_at_column(184);
        left.clear(Rgb8::WHITE);
        let mut words = [0; 72];
        write!(Console::new(FramebufferScreen::new(right, 1, &mut words).unwrap()), "hi").unwrap();
    });
    assert_eq!(sent, 16 * 100);
}

#[test]
fn a_short_or_second_back_buffer_is_refused() {
    let [mut bytes, mut short, mut first, mut second] =
        [BYTES, BYTES - 1, BYTES, BYTES].map(|len| vec![0; len]);
    let mut screen = Framebuffer::new(&mut bytes, SIZE, 800, PixelFormat::BGR32).unwrap();
    assert_eq!(screen.set_back_buffer(&mut short), Err(Error::BufferTooSmall(BYTES)));
    assert_eq!(screen.set_back_buffer(&mut first), Ok(()));
    assert_eq!(screen.set_back_buffer(&mut second), Err(Error::SecondBackBuffer));
}
