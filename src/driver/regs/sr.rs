//! The registers of the VGA's sequencer (SR), which controls clocking and the processor's access to
//! the planes.

use super::{Bits, Planes, declare::registers};

registers! {
    /// Stops and starts the sequencer. It runs while both bits are set.
    Reset "SR00" at Sequencer(0x00), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// Clear to stop at once, which can lose video memory.
        0 no_async_reset: bool,
        /// Clear to stop the sequencer safely, which is required while changing the clock.
        1 no_sync_reset: bool,
    }

    /// The character clock, the shift registers, and screen off.
    ClockingMode "SR01" at Sequencer(0x01), rw [AnyVga] {
        /// A character is 8 dots wide, not 9.
        0 eight_dots: bool,
        /// The shift registers load on every second character.
        2 load_every_second: bool,
        /// The dot clock is halved, for 40 columns or 320 pixels.
        3 half_dot_clock: bool,
        /// The shift registers load on every fourth character.
        4 load_every_fourth: bool,
        /// The picture is blanked while sync goes on, and the processor gets all memory cycles.
        5 screen_off: bool,
    }

    /// Which planes the processor's writes go to.
    MapMask "SR02" at Sequencer(0x02), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The planes that are written.
        0..=3 planes: Planes,
    }

    /// Which two of the eight fonts in plane 2 are shown. Attribute bit 3 chooses between them.
    CharacterMapSelect "SR03" at Sequencer(0x03), rw [AnyVga] {
        /// Bits 1 and 0 of the font slot used where attribute bit 3 is clear.
        0..=1 primary: Bits<2>,
        /// Bits 1 and 0 of the font slot used where attribute bit 3 is set.
        2..=3 secondary: Bits<2>,
        /// Bit 2 of the primary slot, which adds 8 KB to its address.
        4 primary_high: bool,
        /// Bit 2 of the secondary slot, which adds 8 KB to its address.
        5 secondary_high: bool,
    }

    /// How the processor's addresses choose planes.
    MemoryMode "SR04" at Sequencer(0x04), rw [AnyVga] {
        /// All 256 KB can be accessed, not only 64 KB.
        1 extended_memory: bool,
        /// Disables odd/even addressing, in which even addresses write planes 0 and 2 and odd
        /// addresses planes 1 and 3.
        2 sequential: bool,
        /// The two low address bits choose the plane, as in mode 13h.
        3 chain4: bool,
    }

    /// A write holds the horizontal counter at 0 until another sequencer register is written.
    CharacterCounterReset "SR07" at Sequencer(0x07), wo [AnyVga] {
        /// Any value has the same effect.
        0..=7 ignored: u8,
    }
}
