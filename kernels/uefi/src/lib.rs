//! What the kernel does. It prints straight onto any framebuffer, so `cargo test` runs it on one in
//! ordinary memory.
#![no_std]

use chips_vga::{
    card::Error,
    font::CP437_8X16,
    framebuffer::{self, Framebuffer, PixelFormat},
    text::{Console, FramebufferScreen},
    units::Size,
};
use core::fmt::{self, Write};

/// The largest screen that gets glyphs at their own size. A larger one gets them scaled.
const UNSCALED: Size = Size::new(1920, 1200);
/// The memory that the console needs.
pub const WORDS: usize = FramebufferScreen::words_needed(UNSCALED, &CP437_8X16, 1);

/// The format that UEFI calls `PixelBitMask`. A pixel ends with the highest bit of any mask.
pub fn pixel_format(
    red: u32,
    green: u32,
    blue: u32,
    reserved: u32,
) -> Result<PixelFormat, framebuffer::Error> {
    let bits = u32::BITS - (red | green | blue | reserved).leading_zeros();
    PixelFormat::from_masks(bits.next_multiple_of(8) as u8, red, green, blue)
}

pub fn open_console<'a>(
    framebuffer: Framebuffer<'a>,
    cells: &'a mut [u32],
) -> Result<Console<'a, FramebufferScreen<'a>>, Error> {
    let Size { width, height } = framebuffer.size();
    let scale = width.div_ceil(UNSCALED.width).max(height.div_ceil(UNSCALED.height));
    FramebufferScreen::new(framebuffer, scale as u8, cells).map(Console::new)
}

pub fn greet(console: &mut impl Write) -> fmt::Result {
    writeln!(console, "\x1b[1;36mBooted by UEFI\x1b[m")?;
    writeln!(console, "┌───────────────────────┐")?;
    writeln!(console, "│ There is no VGA here. │")?;
    writeln!(console, "└───────────────────────┘")
}
