//! The PC's ports, its display card, and the panic screen.

use chips_vga::{
    bus::Hardware,
    card::{Card, Error},
    global,
};
use core::panic::PanicInfo;
use x86_64::instructions::{hlt, interrupts};

/// The ports and video memory. Each call gives another handle to them.
pub fn bus() -> Hardware {
    // SAFETY: this is ring 0, and boot.s has mapped the video window one to one.
    unsafe { Hardware::new(0xA0000 as *mut u8) }
}

pub fn card() -> Result<Card<Hardware>, Error> {
    Card::detect(bus())
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    interrupts::disable();
    // A card of its own, since the kernel's may be in the middle of an access.
    let _ = card().and_then(|card| global::panic_screen(card, info));
    loop {
        hlt();
    }
}
