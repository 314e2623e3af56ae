//! A flat panel as plain data. The `panel` module makes, reads and explains it.

/// The extension registers that a panel can set, in the order in which they are written.
const INDEXES: [u8; 42] = [
    0x02, 0x03, 0x04, 0x05, 0x08, 0x09, 0x0D, 0x14, 0x18, 0x19, 0x1A, 0x1B, 0x1C, 0x1D, 0x1E, 0x28,
    0x2B, 0x50, 0x51, 0x52, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5A, 0x5B, 0x5E, 0x5F, 0x60,
    0x64, 0x65, 0x66, 0x67, 0x68, 0x69, 0x6A, 0x6B, 0x6D, 0x6E,
];

/// A flat panel on an 82C457: the values of the extension registers that drive it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Panel {
    values: [Option<u8>; INDEXES.len()],
}

impl Panel {
    /// A panel that sets no register yet.
    pub(crate) const EMPTY: Self = Self { values: [None; INDEXES.len()] };

    /// Each extension register that the panel sets, as its index and its value, lowest index first.
    pub fn registers(&self) -> impl Iterator<Item = (u8, u8)> {
        INDEXES.iter().zip(&self.values).filter_map(|(index, value)| Some((*index, (*value)?)))
    }

    /// The value that the panel gives the register at `index`.
    pub(crate) const fn value(&self, index: u8) -> Option<u8> {
        let (mut indexes, mut values): (&[u8], &[_]) = (&INDEXES, &self.values);
        while let ([known, more_indexes @ ..], [value, more_values @ ..]) = (indexes, values) {
            if *known == index {
                return *value;
            }
            (indexes, values) = (more_indexes, more_values);
        }
        None
    }

    /// Sets the register at `index`. Returns whether that is a register that a panel has.
    pub(crate) const fn store_at(&mut self, index: u8, value: u8) -> bool {
        let (mut indexes, mut values): (&[u8], &mut [_]) = (&INDEXES, &mut self.values);
        while let ([known, more_indexes @ ..], [slot, more_values @ ..]) = (indexes, values) {
            if *known == index {
                *slot = Some(value);
                return true;
            }
            (indexes, values) = (more_indexes, more_values);
        }
        false
    }
}
