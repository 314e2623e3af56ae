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
    let (mut bytes, mut cells) = (vec![0; stride * 600], vec![0; kernel::WORDS]);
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

#[test]
fn the_firmwares_masks_give_the_size_of_a_pixel() {
    let (red, green, blue) = (0xFF_0000, 0xFF00, 0xFF);
    assert_eq!(kernel::pixel_format(red, green, blue, 0xFF00_0000), Ok(PixelFormat::BGR32));
    assert_eq!(kernel::pixel_format(red, green, blue, 0), Ok(PixelFormat::BGR24));
    assert_eq!(kernel::pixel_format(0xF800, 0x7E0, 0x1F, 0), Ok(PixelFormat::RGB565));
    assert!(kernel::pixel_format(0xE0, 0x1C, 0x03, 0).is_err());
}
