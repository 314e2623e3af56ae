//! A linear framebuffer on the Bochs VBE display of QEMU, Bochs or VirtualBox.

use super::hardware;
use chips_vga::{
    bochs::{Depth, Display},
    framebuffer::Framebuffer,
    graphics::Page,
    units::Size,
};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Sets a mode of this size with 32 bits to a pixel, and gives its framebuffer. It works once.
pub fn framebuffer(size: Size) -> crate::Result<Framebuffer<'static>> {
    if IS_TAKEN.swap(true, Relaxed) {
        return Err("the framebuffer is in use, as it is under --chip".into());
    }
    let mut display = Display::detect(hardware())?;
    let address = u32::try_from(display.memory_address()?);
    let address = address.map_err(|_| "the display's memory lies above 4 GiB")?;
    let mode = display.set_mode(size, Depth::Bits32)?;
    // SAFETY: the first 4 GiB are mapped one to one, and this is the only framebuffer.
    Ok(unsafe { mode.framebuffer(address as *mut u8, Page(0)) }?)
}

/// Shows what has been drawn on the [`framebuffer`].
pub fn present(framebuffer: &mut Framebuffer<'_>) {
    framebuffer.present();
}
