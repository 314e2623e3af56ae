//! Chips that a driver could mistake for one that it knows.

use crate::Chip;
use core::fmt;

/// A chip that is emulated only as far as detection can tell it from others.
///
/// Each is a plain VGA or EGA with something more. The VGAs have setup mode, their own number in
/// XR00, and the extension registers that all of their family share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum LookAlike {
    /// An EGA whose registers read back as a VGA's do, such as ATI's EGA Wonder 800+. It has no DAC.
    EgaClone,
    /// The 82C450.
    C450,
    /// The 82C452.
    C452,
    /// The 82C455.
    C455,
    /// The 82C456.
    C456,
    /// The 65530. Like those below, it has no ID at port 104h.
    F65530,
    /// The 65545.
    F65545,
    /// The 65550, whose XR00 holds part of a PCI vendor's number, and looks like an 82C455's.
    F65550,
}

impl LookAlike {
    /// Every look-alike that this version knows.
    pub const ALL: &[Self] = &[
        Self::EgaClone,
        Self::C450,
        Self::C452,
        Self::C455,
        Self::C456,
        Self::F65530,
        Self::F65545,
        Self::F65550,
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::EgaClone => "ega-clone",
            Self::C450 => "82c450",
            Self::C452 => "82c452",
            Self::C455 => "82c455",
            Self::C456 => "82c456",
            Self::F65530 => "65530",
            Self::F65545 => "65545",
            Self::F65550 => "65550",
        }
    }

    /// The chip that it stands in for, and that a driver should take it for.
    pub const fn chip(self) -> Chip {
        match self {
            Self::EgaClone => Chip::Ega,
            _ => Chip::Vga,
        }
    }
}

impl fmt::Display for LookAlike {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
