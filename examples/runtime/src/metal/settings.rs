//! Choices that `cargo xtask` writes into a finished image, so that one build serves them all.

/// The layout is shared with `xtask/src/kernel.rs`.
#[repr(C)]
struct Settings {
    /// Not zero if `cargo xtask` listens on COM3 and nobody is at the keyboard.
    unattended: u8,
    names: Names,
}

/// The software-rendered card's chip and flat panel, padded with zeros.
#[repr(C)]
pub struct Names {
    chip: [u8; 15],
    panel: [u8; 48],
}

#[cfg(feature = "soft")]
impl Names {
    pub fn chip(&self) -> Option<&str> {
        Self::text(&self.chip)
    }

    pub fn panel(&self) -> Option<&str> {
        Self::text(&self.panel)
    }

    fn text(padded: &[u8]) -> Option<&str> {
        Some(str::from_utf8(padded).ok()?.trim_end_matches('\0')).filter(|name| !name.is_empty())
    }
}

#[cfg(feature = "soft")]
pub fn names() -> Names {
    // SAFETY: as in `unattended`.
    unsafe { (&raw const SETTINGS.names).read_volatile() }
}

// SAFETY: nothing else has this name, and the linker script keeps the section.
#[unsafe(export_name = "SETTINGS")]
#[unsafe(link_section = ".bootdata.settings")]
#[used]
static mut SETTINGS: Settings =
    Settings { unattended: 0, names: Names { chip: [0; 15], panel: [0; 48] } };

/// Whether nobody is at the keyboard. An example must then end by itself, and draw the same
/// screens on every run.
pub fn unattended() -> bool {
    // SAFETY: nothing writes the settings while the kernel runs. The read is volatile because
    // the compiler believes them to be zero.
    unsafe { (&raw const SETTINGS.unattended).read_volatile() != 0 }
}
