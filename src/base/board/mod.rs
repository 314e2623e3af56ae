//! What surrounds the chip: clocks, DAC, memory speed and display.
//!
//! In the manual: [Chips](crate::manual::chips).

mod clocks;
mod monitor;
pub(crate) mod panel;

pub use clocks::Clocks;
pub use monitor::{Band, Monitor, Signal};

use crate::{Chip, units::Hertz};
use core::cmp::Ordering;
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
    /// The CRT.
    pub monitor: Monitor,
    /// The flat panel of an 82C457. With `None`, a panel that the BIOS set up is kept.
    pub panel: Option<Panel>,
    /// The DIP switches that tell several VGA chips in one machine apart, as XR01 reads them.
    pub switches: u8,
    /// The machine has several Chips & Technologies VGAs, so the driver addresses this one by its
    /// `switches`, and the others fall silent until theirs are addressed.
    pub several_cards: bool,
    /// The chip's speed grade.
    pub grade: Grade,
    /// The fastest dot clock that the DAC is rated for. With `None` it takes every clock that is
    /// installed, as the datasheets ask of a board's designer.
    pub dac_limit: Option<Hertz>,
    /// What drives the IOCLK pin of an 82C453: 30 to 40 MHz. While XR05 leaves the clock pins as
    /// inputs it is also clock select 3, which the driver uses only if `clocks` lists it.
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

    /// Every clock that the chip can use, fast memory and a multisync monitor. This is the
    /// emulated card's default.
    pub const fn fully_fitted(chip: Chip) -> Self {
        let mut board = Self::typical(chip);
        board.memory_speed = chip.fast_memory();
        // Of all these chips, only the 82C435 was sold in a faster grade.
        board.grade = if chip.is_ega() { Grade::Fast } else { Grade::Standard };
        board.monitor = if chip.is_ega() { Monitor::MULTISYNC_TTL } else { Monitor::MULTISYNC };
        board.clocks = chip.all_clocks();
        board
    }

    /// The board of an 82C457 with this flat panel, and with the clocks of the datasheet's circuit
    /// for one, which the display files expect.
    #[must_use]
    pub const fn with_panel(mut self, panel: Panel) -> Self {
        (self.panel, self.clocks) = (Some(panel), Clocks::VGA_AND_32_MHZ);
        self
    }

    /// The board of a VGA chip with this TTL monitor, and with the [clocks](Clocks::TTL) for one.
    #[must_use]
    pub const fn with_ttl_monitor(mut self, monitor: Monitor) -> Self {
        (self.monitor, self.clocks, self.panel) = (monitor, Clocks::TTL, None);
        self
    }

    /// Marks the monitor and the clocks as unknown, so that every mode is refused.
    pub(crate) const fn forget_display(&mut self) {
        (self.monitor, self.clocks) = (Monitor::UNKNOWN, Clocks::UNKNOWN);
    }

    /// Whether the attribute controller drives the monitor's pins with no DAC between.
    pub(crate) const fn is_ttl(&self) -> bool {
        let analog = matches!(self.monitor.signal, Signal::Analog | Signal::AnalogMono);
        matches!(self.dac, Dac::None) || !analog && self.panel.is_none()
    }
}

/// The expansion bus, which decides how a chip is woken.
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

/// The access time of the video memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum MemorySpeed {
    /// 100 ns.
    Ns100,
    /// 120 ns.
    Ns120,
    /// 150 ns.
    Ns150,
    /// 80 ns or faster.
    Ns80,
}

impl MemorySpeed {
    const fn nanoseconds(self) -> u8 {
        match self {
            Self::Ns80 => 80,
            Self::Ns100 => 100,
            Self::Ns120 => 120,
            Self::Ns150 => 150,
        }
    }
}

/// By access time, shortest first.
impl Ord for MemorySpeed {
    fn cmp(&self, other: &Self) -> Ordering {
        self.nanoseconds().cmp(&other.nanoseconds())
    }
}

impl PartialOrd for MemorySpeed {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The speed grade of a chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Grade {
    /// The usual part. An 82C435 stops at 25 MHz, and an 82C453 at 65 MHz.
    Standard,
    /// The 82C435's 38 MHz option, or an 82C453 that its board's maker runs at 75 MHz.
    Fast,
}
