//! Builds an open video BIOS for a card: an option ROM with IBM's INT 10h, Chips & Technologies'
//! calls and VBE. No real card has run it.
//!
//! In the manual: [The video BIOS](crate::manual::bios).
//!
//! ```
//! use chips_vga::{Chip, bios::Builder, board::{Board, Monitor}};
//!
//! let mut board = Board::typical(Chip::C453);
//! board.monitor = Monitor::IBM_8514;
//! let rom = Builder::new(Chip::C453, board).build()?;
//!
//! assert_eq!(rom.bytes()[..2], [0x55, 0xAA]);
//! let best = rom.modes().iter().find(|it| it.vbe == Some(0x105)).unwrap();
//! assert_eq!(best.mode.to_string(), "1024x768x256-i");
//! # Ok::<(), chips_vga::bios::Error>(())
//! ```

mod catalog;
mod image;
#[allow(dead_code, reason = "the ROM's code uses the rest")]
mod layout;
mod record;
mod script;
mod tables;

use crate::{
    Chip,
    board::{Board, Clocks, MemorySpeed},
    card, emu,
    mode::{self, Mode},
    units::Kib,
};
use alloc::vec::Vec;

/// The largest ROM that the datasheets' example boards decode.
const MAX_LEN: usize = 32 << 10;
/// How the line that power-on prints starts.
const MAKER: &str = "chips-vga video BIOS";

/// Why a ROM cannot be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The chip cannot have that memory.
    #[error(transparent)]
    Card(#[from] emu::Error),
    /// The driver cannot run that board.
    #[error(transparent)]
    Driver(#[from] card::Error),
    /// Power-on would have nothing to show.
    #[error("the display cannot show 80x25 text: {0}")]
    NoText(mode::Error),
    /// The board has a feature that the ROM does not support.
    #[error("the video BIOS does not support {0}")]
    Unsupported(&'static str),
    /// The tables for this board take the ROM past 32 KiB, to this many bytes.
    #[error("the ROM would take {0} bytes, and a socket holds 32768")]
    TooLarge(usize),
}

/// Describes the card that a ROM is for.
#[derive(Clone, Copy, Debug)]
#[must_use = "it does nothing until it is built"]
pub struct Builder {
    chip: Chip,
    board: Board,
    memory: Kib,
    unknown_monitor: bool,
    unknown_wiring: bool,
}

impl Builder {
    /// For a card with this chip and board. The ROM trusts the description, so a wrong one can
    /// damage the monitor or the card.
    pub fn new(chip: Chip, board: Board) -> Self {
        Self {
            chip,
            board,
            memory: chip.max_memory(),
            unknown_monitor: false,
            unknown_wiring: false,
        }
    }

    /// For a card of which only the chip is known. It assumes the slowest memory,
    /// [an unknown monitor](Self::unknown_monitor) and [an unknown wiring](Self::unknown_wiring).
    pub fn safest(chip: Chip) -> Self {
        let board = Board { memory_speed: MemorySpeed::Ns150, ..Board::typical(chip) };
        Self::new(chip, board).unknown_monitor().unknown_wiring()
    }

    /// Leaves out the modes that need more video memory than this. The default is the chip's
    /// maximum, which is safe because the ROM detects how much is installed.
    pub fn memory(self, memory: Kib) -> Self {
        Self { memory, ..self }
    }

    /// Ignores the board's monitor. An EGA's ROM then follows the card's switches. A VGA's assumes
    /// a plain VGA monitor, and leaves the card off if it finds the switches of a board for TTL
    /// monitors.
    pub fn unknown_monitor(mut self) -> Self {
        self.board.monitor = Board::typical(self.chip).monitor;
        Self { unknown_monitor: true, ..self }
    }

    /// Ignores the board's clocks, and uses only the two that every card has. Power-on finds out
    /// whether they come through a multiplexer. A board with a panel keeps its clocks.
    pub fn unknown_wiring(mut self) -> Self {
        if self.board.panel.is_some() {
            return self;
        }
        if self.board.is_ttl() && !self.chip.is_ega() {
            self.board.clocks = Clocks::Ttl([None; 4]);
            return self;
        }
        self.board.clocks = if self.chip.is_ega() { Clocks::EGA } else { Clocks::VGA };
        Self { unknown_wiring: true, ..self }
    }

    /// Builds the ROM, by recording the driver's mode sets on an emulated card.
    ///
    /// # Errors
    /// If the chip cannot have this board or memory, the display can show no text, or the ROM does
    /// not support the board or is too large.
    pub fn build(&self) -> Result<Rom, Error> {
        let recording = record::record(self)?;
        let (bytes, used) = tables::assemble(self, &recording)?;
        Ok(Rom { bytes, used, modes: recording.modes, left_out: recording.left_out })
    }
}

/// A video BIOS.
#[derive(Clone, Debug)]
pub struct Rom {
    bytes: Vec<u8>,
    used: usize,
    modes: Vec<BiosMode>,
    left_out: Vec<(BiosMode, mode::Error)>,
}

impl Rom {
    /// The image for an EPROM of 16 or 32 KiB, with its checksum. It must be at C0000h.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// How many of those bytes are not padding.
    pub fn used(&self) -> usize {
        self.used
    }

    /// Its modes, by number. A text mode is listed once for each number of lines that it can have.
    pub fn modes(&self) -> &[BiosMode] {
        &self.modes
    }

    /// The chip's modes that the board or the display cannot take, each with the reason.
    pub fn left_out(&self) -> &[(BiosMode, mode::Error)] {
        &self.left_out
    }
}

/// A mode, with the numbers that select it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BiosMode {
    /// Its number for function 00h.
    pub number: u8,
    /// Its number for VBE.
    pub vbe: Option<u16>,
    /// The mode.
    pub mode: Mode,
}

/// Whether a file is an option ROM with this BIOS's sign-on message.
#[cfg(feature = "std")]
pub(crate) fn is_ours(file: &[u8]) -> bool {
    const SIGNATURE: [u8; 2] = [0x55, 0xAA];
    file.starts_with(&SIGNATURE) && memchr::memmem::find(file, MAKER.as_bytes()).is_some()
}
