//! Framebuffers that cannot work are refused by name.

use crate::common::pixels::*;
use chips_vga::framebuffer::{Error, Framebuffer, PixelFormat};
use chips_vga::soft::{Memory, Software};
use chips_vga::{Chip, units::Size};

fn refusal(len: usize, width: u16, height: u16, stride: usize) -> Option<String> {
    let size = Size::new(width, height);
    let error = Framebuffer::new(&mut vec![0; len], size, stride, PixelFormat::BGR24).err();
    error.map(|error| error.to_string())
}

#[test]
fn the_last_row_needs_no_padding() {
    assert_eq!(refusal(70, 10, 2, 40), None);
    let message = "the framebuffer is 69 bytes long, but its size and stride need 70";
    assert_eq!(refusal(69, 10, 2, 40).unwrap(), message);
}

#[test]
fn a_stride_in_pixels_is_refused() {
    let message = "the framebuffer's stride is 10 bytes, but a row of its pixels takes 30";
    assert_eq!(refusal(100, 10, 2, 10).unwrap(), message);
}

#[test]
fn empty_and_huge_ones_are_refused() {
    assert!(refusal(100, 0, 2, 40).unwrap().contains("0x2, which has no pixels"));
    assert!(refusal(100, 10, 0, 40).unwrap().contains("10x0, which has no pixels"));
    assert!(refusal(100, 10, 3, usize::MAX).unwrap().contains("100 bytes long"));
    for (address, stride) in [(0, 40), (usize::MAX - 8, 40), (4096, usize::MAX / 2)] {
        let start = std::ptr::without_provenance_mut(address);
        // SAFETY: each is refused before any memory is touched.
        let made =
            unsafe { Framebuffer::from_raw(start, Size::new(10, 3), stride, PixelFormat::BGR32) };
        assert_eq!(made.unwrap_err(), Error::Address);
    }
}

#[test]
fn masks_must_be_three_runs_in_a_pixel() {
    for (layout, named) in [
        (BGR32, PixelFormat::BGR32),
        (RGB32, PixelFormat::RGB32),
        (BGR24, PixelFormat::BGR24),
        (RGB24, PixelFormat::RGB24),
        (RGB565, PixelFormat::RGB565),
        (BGR565, PixelFormat::BGR565),
        (RGB555, PixelFormat::RGB555),
    ] {
        assert_eq!(layout.format(), named);
    }
    for bits in [0, 8, 17, 64] {
        assert_eq!(PixelFormat::from_masks(bits, 4, 2, 1), Err(Error::Depth(bits)));
    }
    for red in [0, 0xFC00, 0x1_F000, 0xD800] {
        assert_eq!(PixelFormat::from_masks(16, red, 0x7E0, 0x1F), Err(Error::Channels));
    }
}

#[test]
fn too_little_video_memory_is_refused() {
    let mut bytes = [0; 4];
    let screen = Framebuffer::new(&mut bytes, Size::new(1, 1), 4, PixelFormat::BGR32).unwrap();
    let error = Software::new(Chip::Vga, &mut Memory::<64>::new(), screen).unwrap_err();
    assert_eq!(error.to_string(), "the VGA takes 256 KiB of video memory, not 65536 bytes");
}
