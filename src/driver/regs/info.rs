//! Run-time descriptions of registers (name, location, fields and access rights), for decoders and
//! logs.

use super::field::Field;
use crate::{Chip, bus::Port};
use core::fmt;

/// Where a register is, which also determines how it is accessed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Location {
    /// Miscellaneous Output: written at 3C2h.
    MiscOutput,
    /// Feature Control: written at 3BAh or 3DAh.
    FeatureControl,
    /// Input Status 1: read at 3BAh or 3DAh.
    InputStatus1,
    /// An index of the sequencer, at 3C4h.
    Sequencer(u8),
    /// An index of the CRT controller, at 3B4h or 3D4h.
    Crtc(u8),
    /// An index of the graphics controller, at 3CEh.
    Graphics(u8),
    /// An index of the attribute controller, at 3C0h.
    Attribute(u8),
    /// An index of the extension registers, at 3B6h or 3D6h.
    Extension(u8),
    /// An index of the 6845 that a chip presents in CGA, MDA and Hercules emulation.
    Mc6845(u8),
    /// A port that responds in setup mode only.
    Setup(Port),
    /// A port that is accessed directly, with no index.
    Direct(Port),
}

/// What software may do with a register on one chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Rights {
    /// It can only be read.
    ReadOnly,
    /// It can only be written.
    WriteOnly,
    /// It can be read and written.
    ReadWrite,
}

/// The description of a register.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The name of its type, such as `MapMask`.
    pub name: &'static str,
    /// The datasheet's short name, such as `SR02`.
    pub mnemonic: &'static str,
    /// Where it is.
    pub location: Location,
    /// Its fields, lowest first. Other bits are reserved.
    pub fields: &'static [FieldInfo],
    /// Each access right, with the set of chips that it applies to.
    pub(super) rights: &'static [(Rights, ChipSet)],
}

/// One bit for each chip.
pub(crate) type ChipSet = u32;

const _: () = assert!(Chip::ALL.len() <= ChipSet::BITS as usize, "widen `ChipSet`");

pub(crate) const fn chip_bit(chip: Chip) -> ChipSet {
    1 << chip as u8
}

/// The description of a field.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FieldInfo {
    /// The name of its accessor, such as `screen_off`.
    pub name: &'static str,
    low: u8,
    width: u8,
    values: &'static [&'static str],
}

impl FieldInfo {
    pub(super) const fn of<F: Field>(name: &'static str, low: u8, width: u8) -> Self {
        assert!(width == F::WIDTH && low + width <= 8, "the type must fill the field's bits");
        Self { name, low, width, values: F::NAMES }
    }

    /// The bits of the register that the field covers.
    pub const fn mask(&self) -> u8 {
        (u8::MAX >> (8 - self.width)) << self.low
    }

    /// The field's value in a register that holds `bits`.
    pub const fn value(&self, bits: u8) -> u8 {
        (bits & self.mask()) >> self.low
    }

    /// The name of that value, if the field's type is an enum.
    pub fn value_name(&self, bits: u8) -> Option<&'static str> {
        self.values.get(usize::from(self.value(bits))).copied()
    }

    /// Whether that value is a code that the datasheet reserves.
    pub fn is_reserved(&self, bits: u8) -> bool {
        self.value_name(bits).is_some_and(|name| name.starts_with("Reserved"))
    }
}

impl Info {
    /// The chips that have the register with some right other than `only`. For example, passing
    /// `WriteOnly` gives the chips that can read it.
    pub(crate) const fn chips_unless(&self, only: Rights) -> ChipSet {
        let mut rights = self.rights;
        let mut chips = 0;
        while let [(granted, to), rest @ ..] = rights {
            if *granted as u8 != only as u8 {
                chips |= *to;
            }
            rights = rest;
        }
        chips
    }

    /// What software may do with the register on `chip`, or `None` if that chip lacks it.
    pub fn rights(&self, chip: Chip) -> Option<Rights> {
        let granted = self.rights.iter().filter(|(_, chips)| chips & chip_bit(chip) != 0);
        // A chip is listed twice only if it has both `ro` and `wo`.
        granted.map(|(rights, _)| *rights).reduce(|_, _| Rights::ReadWrite)
    }

    /// The bits that belong to no field.
    pub fn reserved(&self) -> u8 {
        self.fields.iter().fold(u8::MAX, |bits, field| bits & !field.mask())
    }

    /// Formats the value `bits` field by field, like the `Debug` output of the register's type.
    pub fn describe(&self, bits: u8) -> impl fmt::Display {
        struct Described<'a>(&'a Info, u8);

        impl fmt::Display for Described<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.debug(self.1, f)
            }
        }
        Described(self, bits)
    }

    pub(super) fn debug(&self, bits: u8, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = f.debug_struct(self.name);
        for field in self.fields {
            match field.value_name(bits) {
                Some(name) => out.field(field.name, &format_args!("{name}")),
                None if field.width == 1 => out.field(field.name, &(field.value(bits) != 0)),
                None => out.field(field.name, &field.value(bits)),
            };
        }
        match bits & self.reserved() {
            0 => out.finish(),
            reserved => out.field("reserved", &format_args!("{reserved:#04x}")).finish(),
        }
    }

    #[cfg(feature = "defmt")]
    pub(super) fn defmt(&self, bits: u8, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str} {{", self.name);
        for field in self.fields {
            match field.value_name(bits) {
                Some(name) => defmt::write!(f, " {=str}: {=str}", field.name, name),
                None => defmt::write!(f, " {=str}: {=u8}", field.name, field.value(bits)),
            }
        }
        defmt::write!(f, " }}");
    }
}
