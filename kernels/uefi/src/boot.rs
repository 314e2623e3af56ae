//! The part that runs only on a PC.

use chips_vga::{
    framebuffer::{Framebuffer, PixelFormat},
    global,
    units::Size,
};
use core::{fmt::Write, num::TryFromIntError, panic::PanicInfo, time::Duration};
use kernel::WORDS;
use static_cell::ConstStaticCell;
use uefi::{
    Status,
    boot::{self, OpenProtocolAttributes, OpenProtocolParams, ScopedProtocol},
    proto::console::gop::{self, GraphicsOutput},
};

static CELLS: ConstStaticCell<[u32; WORDS]> = ConstStaticCell::new([0; WORDS]);

/// Why the firmware's display cannot be used.
#[derive(Debug, thiserror::Error)]
enum Error {
    #[error("the firmware has no graphics output ({0})")]
    NoDisplay(Status),
    #[error("the firmware's display has no framebuffer, and can only be drawn on through Blt")]
    NoFramebuffer,
    #[error("the firmware's display is over 65,535 pixels across or down")]
    TooLarge(#[from] TryFromIntError),
    #[error(transparent)]
    Framebuffer(#[from] chips_vga::framebuffer::Error),
    #[error("the framebuffer cannot hold a console: {0}")]
    Console(#[from] chips_vga::card::Error),
}

/// The firmware's framebuffer, which stays in place after its boot services end.
fn framebuffer() -> Result<Framebuffer<'static>, Error> {
    let no_display = |error: uefi::Error| Error::NoDisplay(error.status());
    let handle = boot::get_handle_for_protocol::<GraphicsOutput>().map_err(no_display)?;
    let params = OpenProtocolParams { handle, agent: boot::image_handle(), controller: None };
    // Exclusive use would end the firmware's own console, on which an error must still show.
    // SAFETY: nothing removes the protocol before this function returns.
    let output = unsafe { boot::open_protocol(params, OpenProtocolAttributes::GetProtocol) };
    let mut output: ScopedProtocol<GraphicsOutput> = output.map_err(no_display)?;
    let info = output.current_mode_info();
    let format = match (info.pixel_format(), info.pixel_bitmask()) {
        (gop::PixelFormat::Rgb, _) => PixelFormat::RGB32,
        (gop::PixelFormat::Bgr, _) => PixelFormat::BGR32,
        (_, Some(masks)) => {
            kernel::pixel_format(masks.red, masks.green, masks.blue, masks.reserved)?
        }
        (_, None) => return Err(Error::NoFramebuffer),
    };
    let (width, height) = info.resolution();
    let size = Size::new(width.try_into()?, height.try_into()?);
    let stride = info.stride() * format.bytes_per_pixel();
    // SAFETY: UEFI maps the framebuffer one to one, and its own console is written to again only
    // after this value is gone.
    Ok(unsafe { Framebuffer::from_raw(output.frame_buffer().as_mut_ptr(), size, stride, format) }?)
}

/// Shows `error` on the firmware's console, and leaves time to read it before its menu is back.
fn report(error: &Error) -> Status {
    let _ = uefi::system::with_stdout(|out| writeln!(out, "kernel: {error}"));
    boot::stall(Duration::from_secs(10));
    Status::UNSUPPORTED
}

#[uefi::entry]
fn main() -> Status {
    let opened = framebuffer().and_then(|screen| Ok(kernel::open_console(screen, CELLS.take())?));
    let mut console = match opened {
        Ok(console) => console,
        Err(error) => return report(&error),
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
