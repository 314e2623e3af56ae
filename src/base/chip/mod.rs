//! The [`Chip`] enum: which display controller a card has, and what that controller can do.
//!
//! Each chip's datasheet facts are in a file of this folder. Its driver code is in the file of the
//! same name in `driver/card/chips`.

mod facts;

pub(crate) use facts::Paging;

use crate::units::Kib;
use core::{fmt, str::FromStr};

/// Declares [`Chip`], [`Chip::ALL`] and the macro `fact!`, which looks up one fact of a chip.
/// `fact!` is a `match` over constants, so a kernel links only the facts that it uses. A table of
/// `Facts` would link them all.
macro_rules! chips {
    ($($(#[doc = $doc:literal])+ $Name:ident in $home:ident,)+) => {
        /// A kind of display controller.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        pub enum Chip {
            $($(#[doc = $doc])+ $Name,)+
        }

        impl Chip {
            /// Every chip that this version knows.
            pub const ALL: &[Self] = &[$(Self::$Name),+];
        }

        macro_rules! fact {
            ($chip:expr, $fact:ident) => {
                match $chip {
                    $(Chip::$Name => const { $crate::chip::$home::FACTS.$fact },)+
                }
            };
        }
        use fact;
    };
}

mod c435;
mod c451;
mod c453;
mod c457;
mod ega;
mod vga;

chips! {
    /// Any standard VGA, with no extension in use.
    Vga in vga,
    /// IBM's EGA, or a clone. Most of its registers are write-only.
    Ega in ega,
    /// The Chips & Technologies 82C451 VGA.
    C451 in c451,
    /// The Chips & Technologies 82C453 Ultra VGA.
    C453 in c453,
    /// The Chips & Technologies 82C457 flat panel VGA.
    C457 in c457,
    /// The Chips & Technologies 82C435 EGA, with its 82A436 bus interface.
    C435 in c435,
}

impl Chip {
    /// The chip that an error message suggests when a flat panel is requested on another chip.
    pub(crate) const FOR_PANELS: Self = Self::C457;

    /// The most video memory that the chip can have.
    pub const fn max_memory(self) -> Kib {
        match self.memory_sizes() {
            [.., largest] => *largest,
            [] => Kib(0),
        }
    }

    /// The chip with this [`stored_number`](Self::stored_number).
    pub(crate) fn from_stored_number(number: u8) -> Option<Self> {
        Self::ALL.iter().copied().find(|chip| chip.stored_number() == number)
    }
}

const _: () = {
    let mut chips = Chip::ALL;
    let mut is_taken = [false; 256];
    #[expect(clippy::indexing_slicing, reason = "runs only at compile time")]
    while let [chip, rest @ ..] = chips {
        assert!(!is_taken[chip.stored_number() as usize], "two chips have the same stored number");
        is_taken[chip.stored_number() as usize] = true;
        chips = rest;
    }
};

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.title())
    }
}

/// The error from parsing a string that is not the name of a [`Chip`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct UnknownChip;

impl fmt::Display for UnknownChip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Chip::ALL.iter().enumerate().try_for_each(|(place, chip)| {
            f.write_str(match place {
                0 => "unknown chip: expected ",
                _ if place + 1 == Chip::ALL.len() => " or ",
                _ => ", ",
            })?;
            f.write_str(chip.name())
        })
    }
}

impl FromStr for Chip {
    type Err = UnknownChip;

    /// Reads a chip's [name](Chip::name), in any letter case.
    fn from_str(name: &str) -> Result<Self, UnknownChip> {
        let found = Self::ALL.iter().find(|chip| chip.name().eq_ignore_ascii_case(name));
        found.copied().ok_or(UnknownChip)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::string::ToString;

    #[test]
    fn the_stored_numbers_are_those_of_the_first_release() {
        let chips = [Chip::Vga, Chip::Ega, Chip::C451, Chip::C453, Chip::C457, Chip::C435];
        for (number, chip) in (0..).zip(chips) {
            assert_eq!(chip.stored_number(), number);
            assert_eq!(Chip::from_stored_number(number), Some(chip));
        }
        assert_eq!(Chip::from_stored_number(u8::MAX), None);
    }

    #[test]
    fn an_unknown_name_is_answered_with_the_known_ones() {
        assert_eq!(
            "cga".parse::<Chip>().unwrap_err().to_string(),
            "unknown chip: expected vga, ega, 82c451, 82c453, 82c457 or 82c435"
        );
    }
}
