//! The part that runs only on a PC.

use chips_vga::{
    framebuffer::{Framebuffer, PixelFormat},
    global,
    units::Size,
};
use core::panic::PanicInfo;
use kernel::WORDS;
use static_cell::ConstStaticCell;
use uefi::{
    Status, boot,
    proto::console::gop::{self, GraphicsOutput},
};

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
    // SAFETY: UEFI maps the framebuffer one to one, and nothing writes to its own console again.
    unsafe { Framebuffer::from_raw(start, size, stride, format) }.ok()
}

#[uefi::entry]
fn main() -> Status {
    let Some(framebuffer) = framebuffer() else { return Status::UNSUPPORTED };
    let Ok(mut console) = kernel::open_console(framebuffer, CELLS.take()) else {
        return Status::UNSUPPORTED;
    };
    // SAFETY: no protocol is open, and nothing of the boot services is used again.
    let _memory_map = unsafe { boot::exit_boot_services(None) };

    kernel::greet(&mut console).expect("a console takes any text");
    // From here on, `chips_vga::println!` works anywhere.
    global::install(console).expect("the first console");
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
