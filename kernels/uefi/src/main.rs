//! A kernel for a UEFI machine that has a framebuffer and no VGA. It prints straight onto that.
#![no_std]
#![no_main]

use chips_vga::{
    font::CP437_8X16,
    framebuffer::{Framebuffer, PixelFormat},
    global, println,
    text::{Console, FramebufferScreen},
    units::Size,
};
use core::panic::PanicInfo;
use static_cell::ConstStaticCell;
use uefi::{
    Status, boot,
    proto::console::gop::{self, GraphicsOutput},
};

/// The largest screen that gets glyphs at their own size. A larger one gets them scaled.
const UNSCALED: Size = Size::new(1920, 1200);
const WORDS: usize = FramebufferScreen::words_needed(UNSCALED, &CP437_8X16, 1);

static CELLS: ConstStaticCell<[u32; WORDS]> = ConstStaticCell::new([0; WORDS]);

/// The firmware's framebuffer, which stays in place after its boot services end.
fn framebuffer() -> Option<Framebuffer<'static>> {
    let handle = boot::get_handle_for_protocol::<GraphicsOutput>().ok()?;
    let mut output = boot::open_protocol_exclusive::<GraphicsOutput>(handle).ok()?;
    let info = output.current_mode_info();
    let format = match info.pixel_format() {
        gop::PixelFormat::Rgb => PixelFormat::RGB32,
        gop::PixelFormat::Bgr => PixelFormat::BGR32,
        _ => return None,
    };
    let (width, height) = info.resolution();
    let size = Size::new(width.try_into().ok()?, height.try_into().ok()?);
    let (start, stride) = (output.frame_buffer().as_mut_ptr(), info.stride() * 4);
    // SAFETY: UEFI maps the framebuffer one to one, and its own console is about to end.
    unsafe { Framebuffer::from_raw(start, size, stride, format) }.ok()
}

fn open_console(framebuffer: Framebuffer<'static>) -> Option<()> {
    let Size { width, height } = framebuffer.size();
    let scale = width.div_ceil(UNSCALED.width).max(height.div_ceil(UNSCALED.height));
    let screen = FramebufferScreen::new(framebuffer, scale.try_into().ok()?, CELLS.take()).ok()?;
    global::install(Console::new(screen)).ok()
}

#[uefi::entry]
fn main() -> Status {
    let Some(framebuffer) = framebuffer() else { return Status::UNSUPPORTED };
    // SAFETY: no protocol is open, and nothing of the boot services is used again.
    let _memory_map = unsafe { boot::exit_boot_services(None) };

    if open_console(framebuffer).is_some() {
        println!("\x1b[1;36mBooted by UEFI\x1b[m");
        println!("┌───────────────────────┐\n│ There is no VGA here. │\n└───────────────────────┘");
    }
    halt()
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    // SAFETY: only this processor runs, and the code that panicked never goes on.
    let _ = unsafe { global::take_over_for_panic(info) };
    halt()
}

fn halt() -> ! {
    loop {
        // SAFETY: this only waits.
        unsafe { core::arch::asm!("hlt") };
    }
}
