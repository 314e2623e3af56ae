//! A 64-bit kernel for the `bootloader` crate, which maps all physical memory in the higher half.
#![no_std]
#![no_main]

use bootloader_api::{BootInfo, BootloaderConfig, config::Mapping, entry_point};
use chips_vga::{
    bus::Hardware,
    card::{Card, Error},
    global,
    graphics::Canvas,
    mode, println,
    text::Console,
};
use core::panic::PanicInfo;

const PHYSICAL_MEMORY: u64 = 0xFFFF_8000_0000_0000;
const VIDEO_MEMORY: *mut u8 = (PHYSICAL_MEMORY + 0xA0000) as *mut u8;

const CONFIG: BootloaderConfig = {
    let mut config = BootloaderConfig::new_default();
    config.mappings.physical_memory = Some(Mapping::FixedAddress(PHYSICAL_MEMORY));
    config
};

entry_point!(main, config = &CONFIG);

fn card() -> Result<Card<Hardware>, Error> {
    // SAFETY: this is ring 0, and `CONFIG` has the video window mapped there.
    let mut card = Card::detect(unsafe { Hardware::new(VIDEO_MEMORY) })?;
    // The loader has set up a framebuffer, which on QEMU hides every VGA mode.
    card.leave_bochs_vbe();
    Ok(card)
}

fn open_console() -> Result<(), Error> {
    let canvas = Canvas::new(card()?, &mode::G640X480X16)?;
    Ok(global::install(Console::new(canvas))?)
}

fn main(boot: &'static mut BootInfo) -> ! {
    if let (Ok(()), Some(offset)) = (open_console(), boot.physical_memory_offset.into_option()) {
        println!("\x1b[1;33mBooted by the bootloader crate\x1b[m");
        println!("Video memory is at {:#x}", offset + 0xA0000);
    }
    halt()
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    let _ = card().and_then(|card| global::panic_screen(card, info));
    halt()
}

fn halt() -> ! {
    loop {
        // SAFETY: this only waits.
        unsafe { core::arch::asm!("hlt") };
    }
}
