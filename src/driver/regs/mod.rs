//! Typed register maps. They only describe the registers: [`card`](crate::card) reads and writes
//! them.
//!
//! A register is a `Copy` value with a getter and a `with_` method for each field. Its type is
//! named for what it does; search these docs for the datasheet's name (`SR02`) to find it.
//!
//! ```
//! use chips_vga::regs::sr;
//!
//! let clocking = sr::ClockingMode::from_bits(0x01).with_screen_off(true);
//! assert_eq!(clocking.bits(), 0x21);
//! ```
//!
//! Access rights are part of the type, chip by chip. This compiles:
//!
//! ```
//! use chips_vga::regs::*;
//! fn write<C: ChipType>(_: impl Writable<C>) {}
//! fn read<C: ChipType, R: Readable<C>>() {}
//!
//! write::<Vga>(general::MiscOutput::default());
//! write::<C453>(xr::c453::LowMap::default());
//! read::<C435, sr::MapMask>();
//! ```
//!
//! A write to a read-only register does not compile:
//!
//! ```compile_fail,E0277
//! # use chips_vga::regs::*;
//! # fn write<C: ChipType>(_: impl Writable<C>) {}
//! write::<Vga>(general::InputStatus0::default());
//! ```
//!
//! Nor does a register that the chip lacks:
//!
//! ```compile_fail,E0277
//! # use chips_vga::regs::*;
//! # fn write<C: ChipType>(_: impl Writable<C>) {}
//! write::<C451>(xr::c453::LowMap::default());
//! ```
//!
//! Nor does a read of what is write-only on that chip:
//!
//! ```compile_fail,E0277
//! # use chips_vga::regs::*;
//! # fn read<C: ChipType, R: Readable<C>>() {}
//! read::<Ega, sr::MapMask>();
//! ```

mod declare;
mod field;
mod info;

pub mod ar;
pub mod cga;
pub mod cr;
pub mod dac;
pub mod ega;
pub mod general;
pub mod gr;
pub mod hercules;
pub mod mc6845;
#[cfg(any(feature = "std", feature = "defmt"))]
pub(crate) mod optional;
pub mod setup;
pub mod sr;
pub mod vbe;
pub mod xr;

/// The flat panel registers, for code that has checked [`Chip::drives_panel`].
pub(crate) use xr::c457 as flat_panel;

pub use field::{Bits, Planes};
pub(crate) use info::{ChipSet, chip_bit};
pub use info::{FieldInfo, Info, Location, Rights};

use crate::Chip;

#[allow(unnameable_types)]
mod sealed {
    pub trait Sealed {}
}

/// An 8-bit register.
pub trait Register: Copy + sealed::Sealed {
    /// Where it is.
    const LOCATION: Location;
    /// Its names, fields and access rights.
    const INFO: &'static Info;

    /// The register with this value.
    fn from_bits(bits: u8) -> Self;

    /// The register's value.
    fn bits(self) -> u8;
}

/// A register that the chip `C` has and lets software read.
#[diagnostic::on_unimplemented(message = "`{Self}` cannot be read on the chip `{C}`")]
pub trait Readable<C: ChipType>: Register {}

/// A register that the chip `C` has and lets software write.
#[diagnostic::on_unimplemented(message = "`{Self}` cannot be written on the chip `{C}`")]
pub trait Writable<C: ChipType>: Register {}

/// A writable register whose current value the driver knows, because it is readable or the driver
/// keeps a cached copy.
#[diagnostic::on_unimplemented(message = "`{Self}` cannot be modified on the chip `{C}`")]
pub trait Modifiable<C: ChipType>: Writable<C> {}

/// A [`Chip`] as a type, so that the compiler can check which registers it has.
pub trait ChipType: sealed::Sealed {
    /// The same chip as a value.
    const CHIP: Chip;
}

macro_rules! chip_types {
    ($($Name:ident)+) => {
        $(
            #[doc = concat!("The registers of [`Chip::", stringify!($Name), "`].")]
            #[derive(Debug)]
            pub enum $Name {}

            impl sealed::Sealed for $Name {}

            impl ChipType for $Name {
                const CHIP: Chip = Chip::$Name;
            }
        )+

        // This pattern fails to compile if a chip is missing from the list.
        const _: fn(Chip) = |($(Chip::$Name)|+)| {};
    };
}

chip_types!(Vga Ega C451 C453 C457 C435);

// A chip that is in no group would have no standard registers.
const _: () = {
    use declare::chip_set;
    let mut chips = Chip::ALL;
    while let [chip, rest @ ..] = chips {
        let bit = chip_bit(*chip);
        let family = if chip.is_ega() { chip_set!(AnyEga) } else { chip_set!(AnyVga) };
        let extended = chip_set!(AnyXr) & bit != 0;
        assert!(
            family & bit != 0 && extended == chip.has_extension_registers(),
            "add the chip to its groups in `regs/declare.rs`"
        );
        chips = rest;
    }
};

const BANKS: &[&[&Info]] = &[
    general::ALL,
    sr::ALL,
    cr::ALL,
    gr::ALL,
    ar::ALL,
    dac::ALL,
    setup::ALL,
    xr::ALL,
    xr::c451::ALL,
    xr::c453::ALL,
    xr::c457::ALL,
    xr::c457::panel::ALL,
    xr::c457::vertical::ALL,
    ega::ALL,
    ega::crtc::ALL,
    ega::c435::ALL,
    cga::ALL,
    hercules::ALL,
    mc6845::ALL,
];

/// Describes every register that `chip` has.
pub fn all(chip: Chip) -> impl Iterator<Item = &'static Info> {
    BANKS.iter().copied().flatten().copied().filter(move |info| info.rights(chip).is_some())
}
