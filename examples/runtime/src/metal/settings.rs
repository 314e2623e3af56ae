//! Choices that `cargo xtask` writes into a finished image, so that one build serves them all.

/// The layout is shared with `xtask/src/kernel.rs`.
#[repr(C)]
struct Settings {
    /// Not zero if `cargo xtask` listens on COM3 and nobody is at the keyboard.
    unattended: u8,
    /// The chip of the software-rendered card, padded with zeros.
    chip: [u8; 15],
    /// Its flat panel, padded with zeros.
    panel: [u8; 48],
}

// SAFETY: nothing else has this name, and the linker script keeps the section.
#[unsafe(export_name = "SETTINGS")]
#[unsafe(link_section = ".bootdata.settings")]
#[used]
static mut SETTINGS: Settings = Settings { unattended: 0, chip: [0; 15], panel: [0; 48] };

/// Whether nobody is at the keyboard. An example must then end by itself, and draw the same
/// screens on every run.
pub fn unattended() -> bool {
    // SAFETY: nothing writes the settings while the kernel runs. The read is volatile because
    // the compiler believes them to be zero.
    unsafe { (&raw const SETTINGS.unattended).read_volatile() != 0 }
}
