//! Defines the facts that each chip's file must state, such as its memory sizes and clock limits,
//! and a method of [`Chip`] that returns each fact.

use super::{Chip, fact};
use crate::{
    board::{Board, Clocks, Dac, Grade, MemorySpeed},
    units::{Hertz, Kib},
};

/// Declares the struct `Facts`, and a getter on [`Chip`] for each of its fields.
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
    /// The name for display, such as `82C453`.
    pub(super) title: &'static str,
    /// The chip's number in saved states and snapshots. It must never change.
    pub(crate) stored_number: u8,
    /// Whether the chip is an EGA, rather than a VGA.
    pub is_ega: bool,
    /// Whether the chip has setup mode and the extension registers (XR).
    pub has_extension_registers: bool,
    /// What the chip field of XR00 holds.
    pub(crate) version_code: Option<u8>,
    /// How many DIP switches identify the card among several in one machine.
    pub(crate) card_switches: u8,
    /// The amounts of video memory that the chip can have, smallest first.
    pub memory_sizes: &'static [Kib],
    /// How the processor reaches more than one window of memory.
    pub(crate) paging: Paging,
    /// Whether the chip can drive a flat panel.
    pub drives_panel: bool,
    /// Whether the chip supports interlace.
    pub(crate) interlaces: bool,
    /// Whether the chip can output a whole 8-bit pixel on every dot clock.
    pub(crate) has_eight_bit_path: bool,
    /// Whether the chip can show each line twice.
    pub(crate) has_double_scan: bool,
    /// Whether the chip can chain pairs of planes, as 350-line graphics need on a 64 KB card.
    pub(crate) chains_planes: bool,
    /// Whether the chip is known to scan the first line below a split screen twice.
    pub(crate) repeats_split_line: bool,
    /// Whether XR08 and XR09 make general-purpose outputs of two pins.
    pub(crate) has_output_pins: bool,
    /// A mask of the Feature Control outputs that the chip has.
    pub(crate) feature_outputs: u8,
    /// Whether Feature Control drives a third select line of a clock multiplexer.
    pub(crate) has_third_clock_select: bool,
    /// The largest divisor that the chip can apply to a dot clock.
    pub(crate) max_clock_divisor: u8,
    /// The fastest dot clock for each speed of memory, in tenths of a megahertz. `None` if that
    /// depends on the card's maker.
    pub(super) clock_limits: Option<ClockLimits>,
    /// Likewise, without relaxing the memory timing. `None` if the chip cannot relax it.
    pub(super) full_speed_limits: Option<ClockLimits>,
    /// The fastest dot clock of the standard speed grade, if there is also a faster grade.
    pub(super) standard_grade_limit: Option<Hertz>,
    /// The fastest dot clock for a flat panel.
    pub(crate) panel_clock_limit: Hertz,
    /// The memory speed that the chip's fastest clock needs.
    pub(crate) fast_memory: MemorySpeed,
    /// The clocks of the datasheet's application circuit.
    pub(crate) typical_clocks: Clocks,
    /// The DAC of the datasheet's application circuit.
    pub(crate) typical_dac: Dac,
    /// Every clock that the chip can use.
    pub(crate) all_clocks: Clocks,
}

/// How the processor's window moves over video memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Paging {
    /// The window is fixed.
    None,
    /// In steps of a whole window, and in 256 colours only. The datasheets call this quad mode.
    Quad,
    /// In steps of 1 KB of each plane.
    Sliding,
}

/// The fastest dot clock with each speed of memory, in tenths of a megahertz.
#[derive(Clone, Copy)]
pub(super) struct ClockLimits {
    pub ns80: u16,
    pub ns100: u16,
    pub ns120: u16,
    pub ns150: u16,
}

const fn limit_for_memory(limits: Option<ClockLimits>, memory: MemorySpeed) -> Hertz {
    let Some(limits) = limits else { return Hertz(u32::MAX) };
    let tenths = match memory {
        MemorySpeed::Ns80 => limits.ns80,
        MemorySpeed::Ns100 => limits.ns100,
        MemorySpeed::Ns120 => limits.ns120,
        MemorySpeed::Ns150 => limits.ns150,
    };
    Hertz(tenths as u32 * 100_000)
}

impl Chip {
    /// The fastest dot clock on a CRT that the datasheet allows, given the board's memory speed and
    /// chip grade. A generic VGA or EGA has no limit: it may use any clock that its board lists.
    pub(crate) const fn clock_limit(self, board: &Board) -> Hertz {
        let limit = limit_for_memory(self.clock_limits(), board.memory_speed);
        match (board.grade, self.standard_grade_limit()) {
            (Grade::Standard, Some(rated)) if rated.0 < limit.0 => rated,
            _ => limit,
        }
    }

    /// The dot clock above which the driver must relax the memory timing, by halving the
    /// sequencer's clock or by giving the processor fewer memory cycles.
    pub(crate) const fn full_speed_limit(self, memory: MemorySpeed) -> Hertz {
        limit_for_memory(self.full_speed_limits(), memory)
    }
}
