//! A kernel for a UEFI machine that has a framebuffer and no VGA. The VGA is software.
#![no_std]
#![no_main]

use chips_vga::{
    Chip,
    card::Card,
    global, mode, println,
    soft::{Framebuffer, Memory, PixelFormat, Software},
    text::{Console, TextScreen},
    units::Size,
};
use core::panic::PanicInfo;
use static_cell::{ConstStaticCell, StaticCell};
use uefi::{
    Status, boot,
    proto::console::gop::{self, GraphicsOutput},
};

static MEMORY: ConstStaticCell<Memory<256>> = ConstStaticCell::new(Memory::new());
static BUS: StaticCell<Software<'static>> = StaticCell::new();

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
    let bus = BUS.init(Software::new(Chip::Vga, MEMORY.take(), framebuffer).ok()?);
    let card = Card::new(bus, Chip::Vga).ok()?;
    global::install(Console::new(TextScreen::new(card, &mode::TEXT_80X25).ok()?)).ok()
}

#[uefi::entry]
fn main() -> Status {
    let Some(framebuffer) = framebuffer() else { return Status::UNSUPPORTED };
    // SAFETY: no protocol is open, and nothing of the boot services is used again.
    let _memory_map = unsafe { boot::exit_boot_services(None) };

    if open_console(framebuffer).is_some() {
        // Each print redraws the lines that it has changed.
        println!("\x1b[1;36mBooted by UEFI\x1b[m");
        println!("┌───────────────────────┐\n│ This VGA is software. │\n└───────────────────────┘");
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
