//! Describes the hardware around the chip: bus slot, clocks, DAC, memory speed and display. The
//! driver checks modes against a [`Board`], and the emulator is built from one.
//!
//! In the manual: [Chips](crate::manual::chips).

mod clocks;
mod monitor;
pub(crate) mod panel;

pub use clocks::Clocks;
pub use monitor::{Band, Monitor, Signal};

use crate::{Chip, units::Hertz};
use panel::Panel;

/// A description of a card and its display.
///
/// Start from [`Board::typical`] and change the fields that differ:
///
/// ```
/// use chips_vga::{Chip, board::{Board, Monitor}};
///
/// let mut board = Board::typical(Chip::C453);
/// board.monitor = Monitor::MULTISYNC;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Board {
    /// The bus that the card is plugged into.
    pub slot: Slot,
    /// The dot clocks that are installed.
    pub clocks: Clocks,
    /// The palette chip.
    pub dac: Dac,
    /// How fast the video memory is.
    pub memory_speed: MemorySpeed,
    /// The CRT monitor.
    pub monitor: Monitor,
    /// The flat panel of an 82C457. With `None`, the driver keeps any panel that the BIOS set up.
    pub panel: Option<Panel>,
    /// The DIP switches that identify this card among several in one machine, as XR01 reads them.
    pub switches: u8,
    /// Whether the machine has several Chips & Technologies VGAs. If so, the driver selects this
    /// card by its `switches`, and the other cards stop responding until they are selected.
    pub several_cards: bool,
    /// The chip's speed grade.
    pub grade: Grade,
    /// The fastest dot clock that the DAC is rated for. `None` means that the DAC handles every
    /// installed clock, which the datasheets require of a board.
    pub dac_limit: Option<Hertz>,
    /// The frequency on the IOCLK pin of an 82C453: 30 to 40 MHz. While XR05 leaves the clock pins
    /// as inputs, IOCLK is also clock select 3. The driver uses it as a dot clock only if `clocks`
    /// lists it.
    pub io_clock: Hertz,
}

impl Board {
    /// The application circuit of the chip's datasheet, with the monitor that IBM sold for it:
    /// a plain VGA monitor, or the Enhanced Color Display for an EGA.
    pub const fn typical(chip: Chip) -> Self {
        Self {
            slot: Slot::Isa,
            clocks: chip.typical_clocks(),
            dac: chip.typical_dac(),
            memory_speed: MemorySpeed::Ns120,
            monitor: if chip.is_ega() { Monitor::ENHANCED } else { Monitor::VGA },
            panel: None,
            switches: 0,
            several_cards: false,
            grade: Grade::Standard,
            dac_limit: None,
            io_clock: Hertz(40_000_000),
        }
    }

    /// The best board for the chip: every clock that it can use, fast memory and a multisync
    /// monitor. This is the emulated card's default.
    pub const fn fully_fitted(chip: Chip) -> Self {
        let mut board = Self::typical(chip);
        board.memory_speed = chip.fast_memory();
        // Of all these chips, only the 82C435 was sold in a faster grade.
        board.grade = if chip.is_ega() { Grade::Fast } else { Grade::Standard };
        board.monitor = if chip.is_ega() { Monitor::MULTISYNC_TTL } else { Monitor::MULTISYNC };
        board.clocks = chip.all_clocks();
        board
    }

    /// Attaches a flat panel to an 82C457's board. This also sets the clocks to those of the
    /// datasheet's panel circuit, because the datasheet's panel settings expect them.
    #[must_use]
    pub const fn with_panel(mut self, panel: Panel) -> Self {
        self.panel = Some(panel);
        self.clocks = Clocks::VGA_AND_32_MHZ;
        self
    }

    /// Attaches a TTL monitor to a VGA chip's board, and sets the [clocks](Clocks::TTL) to match.
    #[must_use]
    pub const fn with_ttl_monitor(mut self, monitor: Monitor) -> Self {
        self.monitor = monitor;
        self.clocks = Clocks::TTL;
        self.panel = None;
        self
    }

    /// Marks the monitor and the clocks as unknown, so that every mode is refused.
    pub(crate) const fn forget_display(&mut self) {
        self.monitor = Monitor::UNKNOWN;
        self.clocks = Clocks::UNKNOWN;
    }

    /// Whether the attribute controller drives the monitor directly, bypassing any DAC.
    pub(crate) const fn is_ttl(&self) -> bool {
        matches!(self.dac, Dac::None) || (!self.monitor.is_analog() && self.panel.is_none())
    }
}

/// The expansion bus, which decides how software enables the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Slot {
    /// ISA or EISA: port 46E8h enables the chip and enters setup mode.
    Isa,
    /// The system board of a Micro Channel machine: port 3C3h enables the chip, and it is in
    /// setup mode while bit 5 of port 94h is clear.
    MicroChannel,
}

/// The chip that turns palette indices into colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Dac {
    /// None: the attribute controller drives a TTL monitor directly.
    None,
    /// The Inmos IMSG176, or a clone.
    Inmos,
    /// A Brooktree BT47x, which can also be decoded at 83C6h to 83C9h.
    Brooktree,
    /// The 82C411 flat panel palette.
    C411,
}

/// The access time of the video memory. Faster memory compares as less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum MemorySpeed {
    /// 80 ns or faster.
    Ns80,
    /// 100 ns.
    Ns100,
    /// 120 ns.
    Ns120,
    /// 150 ns.
    Ns150,
}

/// The speed grade of a chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Grade {
    /// The usual part: up to 25 MHz for an 82C435, and up to 65 MHz for an 82C453.
    Standard,
    /// The 82C435's 38 MHz option, or an 82C453 that its board's maker runs at 75 MHz.
    Fast,
}
