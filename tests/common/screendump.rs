//! The pictures that QEMU's `screendump` saves.

use chips_vga::{
    color::Rgb8,
    frame::{Frame, Pixel},
    units::Size,
};
use std::{fs, path::Path};

/// Reads a PPM file that is not all of one colour.
pub fn load(path: &Path) -> Frame {
    let file = fs::read(path).unwrap();
    let parts = Vec::from_iter(file.splitn(5, u8::is_ascii_whitespace));
    let [b"P6", width, height, b"255", dots] = parts[..] else { panic!("no PPM file") };
    let number = |digits| str::from_utf8(digits).unwrap().parse().unwrap();
    let mut frame = Frame::new(Size::new(number(width), number(height)));
    for (pixel, dot) in frame.pixels_mut().iter_mut().zip(dots.chunks(3)) {
        *pixel = Pixel::new(Rgb8::new(dot[0], dot[1], dot[2]));
    }
    assert!(frame.pixels().windows(2).any(|pair| pair[0] != pair[1]), "QEMU shows nothing");
    frame
}

/// QEMU leaves out some modes' doubling of pixels or lines.
pub fn enlarged(shown: &Frame, size: Size) -> Frame {
    let Size { width, height } = shown.size();
    assert_eq!((size.width % width, size.height % height), (0, 0), "QEMU shows {width}x{height}");
    let places = (0..size.height).flat_map(|y| (0..size.width).map(move |x| (x, y)));
    let mut frame = Frame::new(size);
    for (pixel, (x, y)) in frame.pixels_mut().iter_mut().zip(places) {
        let source = shown.pixel(x / (size.width / width), y / (size.height / height));
        *pixel = Pixel::new(source.unwrap());
    }
    frame
}
