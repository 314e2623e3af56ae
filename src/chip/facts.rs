//! What must be known of every chip.

use super::{Chip, fact};
use crate::{
    board::{Clocks, Dac, MemorySpeed},
    units::{Hertz, Kib},
};

/// Declares `Facts`, and for each of its fields the method of [`Chip`] that gives it.
macro_rules! facts {
    ($($(#[doc = $doc:literal])+ $visibility:vis $fact:ident: $Type:ty,)+) => {
        /// A chip's facts. None has a default, so a new chip must state them all.
        pub(super) struct Facts {
            $(pub $fact: $Type,)+
        }

        impl Chip {$(
            $(#[doc = $doc])+
            $visibility const fn $fact(self) -> $Type {
                fact!(self, $fact)
            }
        )+}
    };
}

facts! {
    /// The name that [`FromStr`](core::str::FromStr) and the command line take, such as `82c453`.
    pub name: &'static str,
    /// The name as it is printed.
    pub(super) title: &'static str,
    /// Its number in saved states and snapshots, which must never change.
    pub(crate) stored_number: u8,
    /// Whether the chip is an EGA, rather than a VGA.
    pub is_ega: bool,
    /// Whether the chip has setup mode and the extension registers (XR).
    pub has_extension_registers: bool,
    /// What the chip field of XR00 holds.
    pub(crate) version_code: Option<u8>,
    /// How many DIP switches tell it from other cards in one machine.
    pub(crate) card_switches: u8,
    /// The amounts of video memory that the chip can be fitted with, smallest first.
    pub memory_sizes: &'static [Kib],
    /// How the processor reaches more than one window of memory.
    pub(crate) paging: Paging,
    /// Whether the chip can drive a flat panel.
    pub drives_panel: bool,
    /// Whether it can drive a TTL monitor.
    pub(crate) drives_ttl: bool,
    /// Whether it can scan a frame as two fields.
    pub(crate) interlaces: bool,
    /// Whether it can send out a whole 8-bit pixel with each dot.
    pub(crate) has_eight_bit_path: bool,
    /// Whether it can show each line twice.
    pub(crate) has_double_scan: bool,
    /// Whether XR08 and XR09 make general-purpose outputs of two pins.
    pub(crate) has_output_pins: bool,
    /// Whether Feature Control drives a third select line of a clock multiplexer.
    pub(crate) has_third_clock_select: bool,
    /// The most that it can divide a clock by.
    pub(crate) max_clock_divisor: u8,
    /// The fastest dot clocks in MHz, or `None` if that depends on the card's maker.
    pub(super) clock_limits: Option<ClockLimits>,
    /// The clocks of the datasheet's application circuit.
    pub(crate) typical_clocks: Clocks,
    /// The palette chip of that circuit.
    pub(crate) typical_dac: Dac,
    /// Every clock that it can use.
    pub(crate) all_clocks: Clocks,
}

/// How the processor's window moves over video memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Paging {
    /// It stands still.
    None,
    /// In steps of a whole window, and in 256 colours only: quad mode.
    Quad,
    /// In steps of 1 KB of each plane.
    Sliding,
}

/// The fastest dot clock with each speed of memory, in MHz.
#[derive(Clone, Copy)]
pub(super) struct ClockLimits {
    pub ns100: u8,
    pub ns120: u8,
    pub ns150: u8,
}

impl Chip {
    /// The fastest dot clock that the datasheet allows with this memory.
    pub(crate) const fn clock_limit(self, memory: MemorySpeed) -> Hertz {
        // Another maker's card may do more, and its owner says so by listing the clock.
        let Some(limits) = self.clock_limits() else { return Hertz(u32::MAX) };
        let megahertz = match memory {
            MemorySpeed::Ns100 => limits.ns100,
            MemorySpeed::Ns120 => limits.ns120,
            MemorySpeed::Ns150 => limits.ns150,
        };
        Hertz(megahertz as u32 * 1_000_000)
    }
}
