//! The types of register fields, and the code that packs them into and out of a register's byte.

use core::marker::PhantomData;

/// A type that represents every value of a bit field.
pub(crate) trait Field: Copy {
    const WIDTH: u8;
    /// The field's mask, shifted down to bit 0.
    const MASK: u8 = u8::MAX >> (8 - Self::WIDTH);
    /// A name for each value, or none if the field is a number or a flag.
    const NAMES: &'static [&'static str] = &[];
}

/// Provides `decode` and `encode` for each [`Field`]. They are not methods of the trait because
/// trait methods cannot be `const`.
pub(super) struct Codec<F>(PhantomData<F>);

#[inline]
pub(super) const fn extract<F: Field>(register: u8, low: u8) -> u8 {
    register >> low & F::MASK
}

#[inline]
pub(super) const fn insert<F: Field>(register: u8, low: u8, bits: u8) -> u8 {
    register & !(F::MASK << low) | bits << low
}

impl Field for bool {
    const WIDTH: u8 = 1;
}

impl Codec<bool> {
    #[inline]
    pub(super) const fn decode(bits: u8) -> bool {
        bits != 0
    }

    #[inline]
    pub(super) const fn encode(value: bool) -> u8 {
        value as u8
    }
}

impl Field for u8 {
    const WIDTH: u8 = 8;
}

impl Codec<u8> {
    #[inline]
    pub(super) const fn decode(bits: u8) -> u8 {
        bits
    }

    #[inline]
    pub(super) const fn encode(value: u8) -> u8 {
        value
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
}

impl<const N: u8> Codec<Bits<N>> {
    #[inline]
    pub(super) const fn decode(bits: u8) -> Bits<N> {
        Bits(bits)
    }

    #[inline]
    pub(super) const fn encode(value: Bits<N>) -> u8 {
        value.0
    }
}

/// One bit for each of the four planes of video memory, plane 0 lowest.
pub type Planes = Bits<4>;
