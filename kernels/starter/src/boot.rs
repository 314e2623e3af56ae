//! The part that runs only on a PC.

use chips_vga::{
    bus::Hardware,
    card::{Card, Error},
    global,
};
use core::{arch, panic::PanicInfo};

arch::global_asm!(include_str!("boot.s"), main = sym main);

extern "C" fn main() -> ! {
    let mut console =
        card().and_then(kernel::open_console).unwrap_or_else(|error| panic!("{error}"));
    kernel::greet(&mut console).expect("a console takes any text");
    // From here on, `chips_vga::println!` works anywhere.
    global::install(console).expect("the first console");
    halt()
}

fn card() -> Result<Card<Hardware>, Error> {
    // SAFETY: this is ring 0, and boot.s has mapped the video window one to one.
    Card::detect(unsafe { Hardware::new(0xA0000 as *mut u8) })
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    // A card of its own, since the console may be in the middle of an access.
    let _ = card().and_then(|card| global::panic_screen(card, info));
    halt()
}

fn halt() -> ! {
    loop {
        // SAFETY: this only waits.
        unsafe { arch::asm!("hlt") };
    }
}
