//! The types that fields have, and how they sit in a byte.

use bitfield::{BitRange, BitRangeMut};

/// A type that fills a run of bits exactly.
pub(crate) trait Field: Copy {
    const WIDTH: u8;
    /// A name for each value, or none if the field is a number or a flag.
    const NAMES: &'static [&'static str] = &[];

    fn decode(bits: u8) -> Self;
    fn encode(self) -> u8;
}

#[inline(always)]
pub(super) fn get<F: Field>(register: u8, low: usize) -> F {
    F::decode(register.bit_range(low + usize::from(F::WIDTH) - 1, low))
}

#[inline(always)]
pub(super) fn set<F: Field>(mut register: u8, low: usize, value: F) -> u8 {
    register.set_bit_range(low + usize::from(F::WIDTH) - 1, low, value.encode());
    register
}

impl Field for bool {
    const WIDTH: u8 = 1;

    fn decode(bits: u8) -> Self {
        bits != 0
    }

    fn encode(self) -> u8 {
        self.into()
    }
}

impl Field for u8 {
    const WIDTH: u8 = 8;

    fn decode(bits: u8) -> Self {
        bits
    }

    fn encode(self) -> u8 {
        self
    }
}

/// A number that fits in `N` bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Bits<const N: u8>(u8);

impl<const N: u8> Bits<N> {
    /// The largest value.
    pub const MAX: Self = Self(u8::MAX >> (8 - N));

    /// The number, or `None` if it does not fit.
    pub const fn new(value: u8) -> Option<Self> {
        if value <= Self::MAX.0 { Some(Self(value)) } else { None }
    }

    /// The low `N` bits of `value`.
    pub const fn low(value: u8) -> Self {
        Self(value & Self::MAX.0)
    }

    /// The number.
    pub const fn get(self) -> u8 {
        self.0
    }
}

impl<const N: u8> Field for Bits<N> {
    const WIDTH: u8 = N;

    fn decode(bits: u8) -> Self {
        Self(bits)
    }

    fn encode(self) -> u8 {
        self.0
    }
}

/// One bit for each of the four planes of video memory, plane 0 lowest.
pub type Planes = Bits<4>;
