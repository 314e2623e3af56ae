//! Which controller is on the card.

use crate::units::Kib;
use core::{fmt, str::FromStr};

/// A kind of display controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Chip {
    /// Any standard VGA, with no extension in use.
    Vga,
    /// IBM's EGA, or a clone that is as hard to read back.
    Ega,
    /// The Chips & Technologies 82C451 VGA.
    C451,
    /// The Chips & Technologies 82C453 Ultra VGA.
    C453,
    /// The Chips & Technologies 82C457 flat panel VGA.
    C457,
    /// The Chips & Technologies 82C435 EGA, with its 82A436 bus interface.
    C435,
}

impl Chip {
    /// Every chip that this version knows.
    pub const ALL: &[Self] =
        &[Self::Vga, Self::Ega, Self::C451, Self::C453, Self::C457, Self::C435];

    /// The name that [`FromStr`] and the command line take, such as `82c453`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Vga => "vga",
            Self::Ega => "ega",
            Self::C451 => "82c451",
            Self::C453 => "82c453",
            Self::C457 => "82c457",
            Self::C435 => "82c435",
        }
    }

    /// Whether the chip is an EGA, rather than a VGA.
    pub const fn is_ega(self) -> bool {
        matches!(self, Self::Ega | Self::C435)
    }

    /// Whether the chip has setup mode and the extension registers (XR).
    pub const fn has_extension_registers(self) -> bool {
        matches!(self, Self::C451 | Self::C453 | Self::C457)
    }

    /// The amounts of video memory that the chip can be fitted with, smallest first.
    pub const fn memory_sizes(self) -> &'static [Kib] {
        match self {
            Self::Ega => &[Kib(64), Kib(128), Kib(256)],
            Self::C453 => &[Kib(256), Kib(512), Kib(1024)],
            _ => &[Kib(256)],
        }
    }

    /// The most video memory that the chip can be fitted with.
    pub const fn max_memory(self) -> Kib {
        match self.memory_sizes() {
            [.., most] => *most,
            [] => Kib(0),
        }
    }
}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Vga => "VGA",
            Self::Ega => "EGA",
            Self::C451 => "82C451",
            Self::C453 => "82C453",
            Self::C457 => "82C457",
            Self::C435 => "82C435",
        })
    }
}

/// A name that is not that of a [`Chip`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[error("unknown chip: expected vga, ega, 82c451, 82c453, 82c457 or 82c435")]
#[non_exhaustive]
pub struct UnknownChip;

impl FromStr for Chip {
    type Err = UnknownChip;

    /// Reads a chip's [name](Chip::name), in any letter case.
    fn from_str(name: &str) -> Result<Self, UnknownChip> {
        let found = Self::ALL.iter().find(|chip| chip.name().eq_ignore_ascii_case(name));
        found.copied().ok_or(UnknownChip)
    }
}
