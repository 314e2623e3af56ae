use chips_vga::{
    color::Rgb8,
    frame::{Frame, Pixel},
    framebuffer::{Framebuffer, PixelFormat},
    testing,
    text::Position,
    units::Size,
};

#[test]
fn the_kernel_greets() {
    let (size, stride) = (Size::new(800, 600), 800 * 4);
    let (mut bytes, mut cells) = (vec![0; stride * 600], [0; kernel::WORDS]);
    let framebuffer = Framebuffer::new(&mut bytes, size, stride, PixelFormat::RGB32).unwrap();
    let mut console = kernel::open_console(framebuffer, &mut cells).unwrap();
    kernel::greet(&mut console).unwrap();

    let mut text = String::new();
    console.copy_text(Position::new(0, 0), Position::new(99, 0), &mut text).unwrap();
    assert_eq!(text, "Booted by UEFI");

    let mut frame = Frame::new(size);
    for (pixel, bytes) in frame.pixels_mut().iter_mut().zip(bytes.chunks(4)) {
        *pixel = Pixel::new(Rgb8::new(bytes[0], bytes[1], bytes[2]));
    }
    // When you change the screen, `CHIPS_VGA_ACCEPT=1 cargo test` stores the new picture.
    testing::assert_frame(&frame, "tests/screen.png");
}
