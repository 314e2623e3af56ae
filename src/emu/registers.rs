//! Storage for every register, addressed by named fields.

/// Where a register's byte is kept. The numbers are part of the snapshot format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot(u16);

/// An extension register.
pub(super) const fn xr(index: u8) -> Slot {
    Slot(index as u16 % 128)
}

/// A CRT controller register. The 82C435's CRF7 to CRFF fall at the top of the bank.
pub(super) const fn cr(index: u8) -> Slot {
    Slot(128 + index as u16 % 64)
}

/// An attribute controller register.
pub(super) const fn ar(index: u8) -> Slot {
    Slot(192 + index as u16 % 32)
}

/// A graphics controller register.
pub(super) const fn gr(index: u8) -> Slot {
    Slot(224 + index as u16 % 16)
}

/// A sequencer register.
pub(super) const fn sr(index: u8) -> Slot {
    Slot(240 + index as u16 % 8)
}

/// A register or latch outside the indexed banks.
pub(super) const fn single(number: u8) -> Slot {
    Slot(248 + number as u16 % 72)
}

/// Some adjacent bits of one register.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    slot: Slot,
    shift: u8,
    mask: u8,
}

impl Slot {
    pub const fn bit(self, bit: u8) -> Field {
        self.bits(bit, bit)
    }

    pub const fn bits(self, high: u8, low: u8) -> Field {
        Field { slot: self, shift: low, mask: 0xFF >> (7 - (high - low)) }
    }
}

impl From<Slot> for Field {
    fn from(slot: Slot) -> Self {
        slot.bits(7, 0)
    }
}

/// Every register of every chip. Those that a chip lacks stay 0.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Registers(pub [u8; 320]);

impl Registers {
    pub const ZERO: Self = Self([0; 320]);

    #[inline]
    pub fn get(&self, field: impl Into<Field>) -> u8 {
        let Field { slot, shift, mask } = field.into();
        self.0.get(usize::from(slot.0)).map_or(0, |byte| byte >> shift & mask)
    }

    /// The field, widened for arithmetic.
    #[inline]
    pub fn wide(&self, field: impl Into<Field>) -> u16 {
        self.get(field).into()
    }

    /// Whether any bit of the field is set.
    #[inline]
    pub fn is(&self, field: impl Into<Field>) -> bool {
        self.get(field) != 0
    }

    #[inline]
    pub fn set(&mut self, field: impl Into<Field>, value: u8) {
        let Field { slot, shift, mask } = field.into();
        self.merge(slot, value << shift, mask << shift);
    }

    /// Changes only the bits of `mask`.
    #[inline]
    pub fn merge(&mut self, slot: Slot, value: u8, mask: u8) {
        if let Some(byte) = self.0.get_mut(usize::from(slot.0)) {
            *byte = *byte & !mask | value & mask;
        }
    }

    /// A count of ten bits whose top two live in other registers.
    #[inline]
    pub fn count(&self, (low, bit_8, bit_9): (Slot, Field, Field)) -> u16 {
        self.wide(low) | self.wide(bit_8) << 8 | self.wide(bit_9) << 9
    }
}
