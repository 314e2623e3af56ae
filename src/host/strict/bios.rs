//! Tells the accesses of QEMU's BIOS from those of the program that it boots.
//!
//! SeaBIOS prints its name first and "Booting from" last, a character at a time. A mode set that
//! the program asks of it later is known by the order of its writes, which is that of the first.

use super::{finding::Stamp, route::Event};
use crate::{
    bus::Address,
    regs::{Location, Register, cr, dac, general::MiscOutput, sr},
};
use core::ops::RangeInclusive;
use std::{collections::VecDeque, vec::Vec};

const BANNER: &[u8] = b"SeaBIOS (version";
const FAREWELLS: [&[u8]; 5] = [
    b"Booting from Hard Disk...",
    b"Booting from Floppy...",
    b"Booting from DVD/CD...",
    b"Booting from ROM...",
    b"Booting from CBFS...",
];
/// The cursor moves past the last dot, to the margin, and down.
const MOVES_AFTER_FAREWELL: u8 = 3;
/// The first two writes of SeaVGABIOS, and of the LGPL VGABIOS that it comes from.
const FIRST_WRITES: [(Location, u8); 2] =
    [(MiscOutput::LOCATION, 0xC3), (sr::MemoryMode::LOCATION, 0x02)];
/// A BIOS that has not printed its name after this many accesses is not there.
const PATIENCE: u64 = 1_000_000;
/// In a log without memory, this many moves of the cursor stand for the messages.
const MOVES_OF_THE_MESSAGES: u32 = 40;
/// A mode set writes at least this many registers beside the DAC, and at most that many.
const MODE_SET: RangeInclusive<usize> = 55..=128;

/// Where the BIOS handed over to the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Boot {
    /// The number of the BIOS's last access, counted from 1.
    pub access: u64,
    /// The line of that access, if [`Strict::set_line`](super::Strict::set_line) was called.
    pub line: Option<u64>,
    /// How often the machine had been reset and the BIOS had begun anew.
    pub restarts: u32,
}

/// A run of accesses that has turned out to be the BIOS's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Work {
    Boot(RangeInclusive<u64>),
    /// Before it may come the writes with which a BIOS leaves its own card's modes. They start no
    /// earlier than `lead_in`.
    ModeSet {
        accesses: RangeInclusive<u64>,
        lead_in: u64,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    /// A BIOS may be running, and has not said so yet.
    #[default]
    Unsure,
    Running,
    /// It has said "Booting from", and has this many moves of the cursor left.
    Leaving(u8),
    Over,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Watch {
    pub boot: Option<Boot>,
    stage: Stage,
    /// The first access of this run of the BIOS.
    start: u64,
    starts: u32,
    /// The latest access that can be the BIOS's.
    last: Stamp,
    previous_write: Option<(Location, u8)>,
    began_as_a_bios: bool,
    saw_memory: bool,
    cursor_moves: u32,
    /// Since the boot nothing but text has been written, so the BIOS may yet try another disk.
    only_text: bool,
    printed: VecDeque<u8>,
    /// The latest registers written with no access to memory between them, and when.
    order: VecDeque<(Location, u64)>,
    /// That order in the BIOS's first mode set, up to Miscellaneous Output.
    mode_set: Vec<Location>,
}

impl Watch {
    /// The first access that may yet turn out to be the BIOS's.
    pub fn undecided_from(&self, now: u64) -> Option<u64> {
        match self.stage {
            Stage::Unsure if now - self.start > PATIENCE => None,
            Stage::Over => self.order.front().map(|(_, number)| *number),
            _ => Some(self.start),
        }
    }

    pub fn port(&mut self, event: &Event, now: Stamp) -> Option<Work> {
        let (location, value) = (event.reached()?.location, event.written?);
        if matches!(location, cr::CursorLocationHigh::LOCATION | cr::CursorLocationLow::LOCATION) {
            return (location == cr::CursorLocationLow::LOCATION).then(|| self.moved(now))?;
        }
        let over = matches!(self.stage, Stage::Leaving(_)) || self.printed_unseen();
        let ended = over.then(|| self.end());
        self.only_text = false;

        let previous = self.previous_write.replace((location, value));
        if previous.is_some_and(|previous| [previous, (location, value)] == FIRST_WRITES) {
            self.began_as_a_bios = true;
            if self.stage == Stage::Over {
                self.start = self.order.back().map_or(now.number, |(_, number)| *number);
                (self.stage, self.cursor_moves) = (Stage::Unsure, 0);
            }
        }
        // How the colours are loaded differs from mode to mode.
        if !matches!(location, dac::WriteIndex::LOCATION | dac::Data::LOCATION) {
            if self.order.len() == *MODE_SET.end() {
                self.order.pop_front();
            }
            self.order.push_back((location, now.number));
        }
        ended.or_else(|| (location == MiscOutput::LOCATION).then(|| self.mode_set_ends(now))?)
    }

    /// `character` is the first byte of a write of at most one cell.
    pub fn memory(&mut self, at: Address, character: Option<u8>, now: Stamp) -> Option<Work> {
        self.saw_memory = true;
        self.order.clear();
        if matches!(self.stage, Stage::Leaving(_)) && at.0.is_multiple_of(2) {
            return Some(self.end());
        }
        self.last = now;
        let listens = self.stage != Stage::Over || self.only_text;
        let is_text = at >= Address::MONO && at.0.is_multiple_of(2);
        self.printed.push_back(character.filter(|_| listens && is_text)?);
        if self.printed.len() > 32 {
            self.printed.pop_front();
        }
        let says = |text: &[u8]| self.printed.iter().rev().take(text.len()).eq(text.iter().rev());
        match self.stage {
            Stage::Unsure if says(BANNER) => {
                (self.stage, self.starts) = (Stage::Running, self.starts.saturating_add(1));
            }
            Stage::Running | Stage::Over if FAREWELLS.iter().any(|text| says(text)) => {
                self.start = if self.stage == Stage::Over { now.number } else { self.start };
                self.stage = Stage::Leaving(MOVES_AFTER_FAREWELL);
            }
            _ => {}
        }
        None
    }

    pub fn finish(&mut self) -> Option<Work> {
        let running = matches!(self.stage, Stage::Running | Stage::Leaving(_));
        (running || self.printed_unseen()).then(|| self.end())
    }

    /// Whether the BIOS has printed its messages, in a log that holds only their cursor.
    fn printed_unseen(&self) -> bool {
        self.stage == Stage::Unsure
            && self.began_as_a_bios
            && !self.saw_memory
            && self.cursor_moves >= MOVES_OF_THE_MESSAGES
    }

    fn moved(&mut self, now: Stamp) -> Option<Work> {
        (self.last, self.cursor_moves) = (now, self.cursor_moves.saturating_add(1));
        match self.stage {
            Stage::Leaving(..=1) => return Some(self.end()),
            Stage::Leaving(left) => self.stage = Stage::Leaving(left - 1),
            _ => {}
        }
        None
    }

    fn end(&mut self) -> Work {
        if self.stage == Stage::Unsure {
            self.starts = self.starts.saturating_add(1);
        }
        (self.stage, self.only_text) = (Stage::Over, true);
        self.order.clear();
        let restarts = self.starts.saturating_sub(1);
        self.boot = Some(Boot { access: self.last.number, line: self.last.line, restarts });
        Work::Boot(self.start..=self.last.number)
    }

    fn mode_set_ends(&mut self, now: Stamp) -> Option<Work> {
        if self.stage != Stage::Over {
            self.mode_set = self.order.iter().map(|(location, _)| *location).collect();
            return None;
        }
        let pairs = self.order.iter().rev().zip(self.mode_set.iter().rev());
        let same = pairs.take_while(|((location, _), first)| location == *first);
        let (count, ((_, start), _)) = (1..).zip(same).last()?;
        let (accesses, lead_in) = (*start..=now.number, self.order.front()?.1);
        MODE_SET.contains(&count).then_some(Work::ModeSet { accesses, lead_in })
    }
}
