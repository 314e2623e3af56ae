//! The runtime on a PC.

mod display;
mod heap;
mod input;
#[cfg(feature = "defmt")]
mod logger;
#[path = "../../../../kernels/common/src/boot/ps2.rs"]
#[expect(dead_code, reason = "the examples run with interrupts off")]
mod ps2;
mod serial;
mod settings;
mod timer;
#[cfg_attr(feature = "soft", path = "soft.rs")]
mod video;

pub use display::{framebuffer, present};
pub use input::{key, mouse};
pub use serial::Serial;
pub use settings::unattended;
pub use timer::Stopwatch;
pub use video::{board, show};
#[cfg(feature = "soft")]
pub(crate) use video::{pace_frame, with_card};

use chips_vga::bus::Hardware;
use core::{arch::asm, fmt::Write, panic::PanicInfo};
use serial::Uart;

macro_rules! start_up_code {
    ($enter_rust:literal) => {
        core::arch::global_asm!(
            include_str!("entry.s"),
            include_str!("boot_sector.s"),
            include_str!($enter_rust),
            options(att_syntax, raw)
        );
    };
}
#[cfg(target_arch = "x86")]
start_up_code!("enter_i386.s");
#[cfg(target_arch = "x86_64")]
start_up_code!("enter_x86_64.s");

/// The PC's ports and video memory.
const fn hardware() -> Hardware {
    // SAFETY: the start-up code leaves ring 0, with memory mapped one to one.
    unsafe { Hardware::new(0xA_0000 as *mut u8) }
}

/// The bus that the card is on.
#[cfg(not(feature = "defmt"))]
pub type VideoBus = video::VideoBus;
/// The bus that the card is on.
#[cfg(feature = "defmt")]
pub type VideoBus = chips_vga::bus::Recording<video::VideoBus, chips_vga::access_log::AccessLog>;

/// The bus that the card is on. Each call gives another handle to the same card.
pub fn bus() -> VideoBus {
    #[cfg(feature = "defmt")]
    return VideoBus::new(
        video::bus(),
        chips_vga::access_log::AccessLog::new(chips_vga::Chip::Vga),
    );
    #[cfg(not(feature = "defmt"))]
    video::bus()
}

/// Runs an example, and stops the processor with its last screen still showing.
pub fn start(run: fn() -> crate::Result) -> ! {
    serial::init();
    match video::init().and_then(|()| run()) {
        Ok(()) => {
            show();
            finish("ok")
        }
        Err(error) => fail(format_args!("error: {}", error.message())),
    }
}

/// Marks the screen as finished. It stays until a key is pressed or, when nobody attends, until
/// `cargo xtask` has taken its picture.
pub fn checkpoint(name: &str) {
    show();
    if unattended() {
        tell_xtask("checkpoint ", name);
        while Uart::CONTROL.receive().is_none() {}
    } else {
        while key().is_none() {}
    }
}

fn tell_xtask(event: &str, detail: &str) {
    for part in [event, detail, "\n"] {
        Uart::CONTROL.send(part.as_bytes());
    }
}

fn fail(message: core::fmt::Arguments<'_>) -> ! {
    let _ = writeln!(Serial, "{message}");
    finish("failed")
}

fn finish(outcome: &str) -> ! {
    if unattended() {
        tell_xtask("exit ", outcome);
    }
    loop {
        // SAFETY: with interrupts off this only stops the processor.
        unsafe { asm!("cli", "hlt", options(nomem, nostack)) };
    }
}

#[panic_handler]
fn panic(info: &PanicInfo<'_>) -> ! {
    fail(format_args!("{info}"))
}
