//! The registers of the VGA's DAC. To load or read whole colours, use the card's palette methods.

use super::{
    Bits,
    declare::{field_enums, registers},
};
use crate::bus::Port;

field_enums! {
    /// Which index was written last.
    Direction {
        /// The write index.
        Writing,
        /// Not used.
        Reserved1,
        /// Not used.
        Reserved2,
        /// The read index.
        Reading,
    }
}

registers! {
    /// ANDed with every pixel before the DAC looks it up.
    PelMask "DACMASK" at Direct(Port(0x3C6)), rw [AnyVga] {
        /// The bits of the index that are used.
        0..=7 mask: u8,
    }

    /// Whether the DAC is being read or written.
    State "DACSTATE" at Direct(Port(0x3C7)), ro [AnyVga] {
        /// Which index was written last.
        0..=1 direction: Direction,
    }

    /// Starts a read of colours.
    ReadIndex "DACRX" at Direct(Port(0x3C7)), wo [AnyVga] {
        /// The first entry to read.
        0..=7 entry: u8,
    }

    /// Starts a write of colours.
    WriteIndex "DACWX" at Direct(Port(0x3C8)), rw [AnyVga] {
        /// The next entry to be written.
        0..=7 entry: u8,
    }

    /// The red, green and blue of one entry, in that order. The index then advances.
    Data "DACDATA" at Direct(Port(0x3C9)), ro [AnyVga], wo [AnyVga] {
        /// The level of one colour channel.
        0..=5 level: Bits<6>,
    }
}
