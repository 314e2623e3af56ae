//! A 32-bit kernel for GRUB. Multiboot leaves paging off, so video memory is at A0000h.
//!
//! With `panic` at the end of its command line, it shows the panic screen.
#![no_std]
#![no_main]

use chips_vga::{
    bus::Hardware,
    card::{Card, Error},
    global, println,
    text::{Console, TextScreen},
};
use core::{arch::global_asm, ffi::CStr, panic::PanicInfo};

global_asm!(
    ".section .multiboot, \"a\"",
    ".balign 4",
    ".long 0x1BADB002, 0, -0x1BADB002", // magic, flags, checksum
    ".section .bss",
    ".balign 16",
    ".skip 64 * 1024",
    "stack_top:",
    ".section .text",
    ".global _start",
    "_start:",
    "mov esp, offset stack_top - 12",
    "push ebx",
    "call {main}",
    main = sym main,
);

/// The start of what GRUB passes on.
#[repr(C)]
struct BootInfo {
    flags: u32,
    _memory_and_drive: [u32; 3],
    command_line: *const core::ffi::c_char,
}

impl BootInfo {
    fn command_line(&self) -> &CStr {
        // SAFETY: with this flag set, GRUB has put a C string there.
        if self.flags & 4 != 0 { unsafe { CStr::from_ptr(self.command_line) } } else { c"" }
    }
}

fn bus() -> Hardware {
    // SAFETY: this is ring 0, and paging is off.
    unsafe { Hardware::new(0xA0000 as *mut u8) }
}

fn open_console() -> Result<(), Error> {
    let card = Card::detect(bus())?;
    let (chip, mode) = (card.chip(), card.text_mode());
    global::install(Console::new(TextScreen::new(card, mode)?))?;
    println!("\x1b[1;32mBooted by Multiboot\x1b[m on the {chip}, in {mode}");
    Ok(())
}

extern "C" fn main(boot: &BootInfo) -> ! {
    if open_console().is_ok() && boot.command_line().to_bytes().ends_with(b"panic") {
        panic!("asked for on the command line");
    }
    halt()
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    // A card of its own, since the console may be in the middle of an access.
    if let Ok(card) = Card::detect(bus()) {
        let _ = global::panic_screen(card, format_args!("Panic: {}", info.message()));
    }
    halt()
}

fn halt() -> ! {
    loop {
        // SAFETY: this only waits.
        unsafe { core::arch::asm!("hlt") };
    }
}
