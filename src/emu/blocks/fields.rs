//! Macros that declare the emulator's registers and generate a getter for each bit field.
//!
//! `name @ 3` generates a method that tests bit 3. `name @ 5:4` generates one that returns bits 5
//! and 4 as a number.

/// Declares a register as a type that wraps one byte.
macro_rules! register {
    ($(#[$doc:meta])* $Name:ident { $($fields:tt)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default)]
        pub struct $Name(pub u8);

        impl $Name {
            $crate::emu::blocks::fields::accessors!(|this| this.0; $($fields)*);
        }
    };
}

/// Declares indexed registers: a constant for each index, and getters on `$Block`, which must have
/// `fn byte(&self, index: u8) -> u8`.
macro_rules! indexed {
    ($Block:ty: $($(#[$doc:meta])* $NAME:ident = $index:literal { $($fields:tt)* })*) => {
        $($(#[$doc])* pub const $NAME: u8 = $index;)*

        impl $Block {
            $($crate::emu::blocks::fields::accessors!(|this| this.byte($NAME); $($fields)*);)*
        }
    };
}

macro_rules! accessors {
    (|$this:ident| $byte:expr;) => {};
    (
        |$this:ident| $byte:expr;
        $(#[$doc:meta])* $name:ident @ $high:literal : $low:literal $(, $($rest:tt)*)?
    ) => {
        $(#[$doc])*
        #[inline]
        pub fn $name(&self) -> u8 {
            let $this = self;
            $byte >> $low & const { u8::MAX >> (7 + $low - $high) }
        }
        $crate::emu::blocks::fields::accessors!(|$this| $byte; $($($rest)*)?);
    };
    (|$this:ident| $byte:expr; $(#[$doc:meta])* $name:ident @ $bit:literal $(, $($rest:tt)*)?) => {
        $(#[$doc])*
        #[inline]
        pub fn $name(&self) -> bool {
            let $this = self;
            $byte & const { 1 << $bit } != 0
        }
        $crate::emu::blocks::fields::accessors!(|$this| $byte; $($($rest)*)?);
    };
}

pub(crate) use {accessors, indexed, register};

/// The register at `index`, or 0 past the end of the block.
#[inline]
#[expect(clippy::indexing_slicing, reason = "checked; `get` is a real call in a debug build")]
pub fn byte_at(block: &[u8], index: u8) -> u8 {
    if (index as usize) < block.len() { block[index as usize] } else { 0 }
}

/// Assembles a 10-bit value whose top two bits are in overflow registers.
#[inline]
pub fn ten_bits(low: u8, bit_8: bool, bit_9: bool) -> u16 {
    u16::from(low) | u16::from(bit_8) << 8 | u16::from(bit_9) << 9
}

/// Whether bit `number` of `byte` is set.
#[inline]
pub fn bit(byte: u8, number: u8) -> bool {
    byte >> (number % 8) & 1 != 0
}
