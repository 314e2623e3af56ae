//! A case names the bits whose effect it shows, and is held to that claim.

use crate::chips::rig::{Fault, Rig};
use chips_vga::Chip;
use std::{fmt::Debug, panic::Location};

pub type Outcome = Result<(), String>;

pub struct Case {
    pub chips: &'static [Chip],
    /// Each register's index, and a mask of its bits.
    pub shows: &'static [(u8, u8)],
    pub run: fn(&mut Rig) -> Outcome,
}

impl Case {
    /// The case must pass as it is, and fail once any one of its bits is inverted on the bus.
    pub fn prove(&self) {
        for &chip in self.chips {
            if let Err(failure) = (self.run)(&mut Rig::new(chip, None)) {
                panic!("{chip}: {failure}");
            }
            for &(index, mask) in self.shows {
                for bit in (0..8).filter(|bit| mask >> bit & 1 != 0) {
                    let mut rig = Rig::new(chip, Some(Fault { index, mask: 1 << bit }));
                    let noticed = (self.run)(&mut rig).is_err();
                    assert!(noticed, "{chip}: nothing shows bit {bit} of register {index:02X}");
                }
            }
        }
    }
}

/// Makes a test of each case, and lists them all in `CASES`.
macro_rules! cases {
    ($(
        $name:ident: $chips:expr, [$($index:literal & $mask:literal),*], $run:expr;
    )*) => {
        pub const CASES: &[crate::chips::case::Case] = &[$($name::CASE),*];
        $(mod $name {
            use super::*;

            pub const CASE: crate::chips::case::Case =
                crate::chips::case::Case { chips: &$chips, shows: &[$(($index, $mask)),*], run: $run };

            #[test]
            fn holds() {
                CASE.prove();
            }
        })*
    };
}

#[track_caller]
pub fn same<T: PartialEq + Debug>(actual: T, expected: T) -> Outcome {
    if actual == expected {
        return Ok(());
    }
    Err(format!("{}: got {actual:?}, expected {expected:?}", Location::caller()))
}
