//! Detects which accesses are made by QEMU's BIOS, SeaBIOS, and not by the program that it boots.
//!
//! The start-up is recognised by its messages: SeaBIOS prints its name first and "Booting from"
//! last, a character at a time. A later mode set is recognised because it writes the registers in
//! the same order as the BIOS's first mode set.

use super::{Access, PortEvent};
use crate::{
    bus::Address,
    regs::{Location, Register, cr, dac, general::MiscOutput, sr},
};
use core::ops::RangeInclusive;
use std::{collections::VecDeque, vec::Vec};

const BANNER: &[u8] = b"SeaBIOS (version";
const BOOT_MESSAGES: [&[u8]; 5] = [
    b"Booting from Hard Disk...",
    b"Booting from Floppy...",
    b"Booting from DVD/CD...",
    b"Booting from ROM...",
    b"Booting from CBFS...",
];
/// How often the cursor moves after a boot message: past the last dot, for CR, and for LF.
const MOVES_AFTER_BOOT_MESSAGE: u8 = 3;
/// The first two register writes of SeaVGABIOS, and of the LGPL VGABIOS that it derives from.
const FIRST_WRITES: [(Location, u8); 2] =
    [(MiscOutput::LOCATION, 0xC3), (sr::MemoryMode::LOCATION, 0x02)];
/// If no banner has appeared after this many accesses, assume that there is no BIOS.
const BANNER_TIMEOUT: u64 = 1_000_000;
/// A log without memory accesses shows no text. There, this many cursor moves are taken as evidence
/// that the BIOS has printed its messages.
const MIN_CURSOR_MOVES: u32 = 40;
/// How many register writes a mode set has, not counting the DAC.
const MODE_SET_WRITES: RangeInclusive<usize> = 55..=128;

/// Enough characters for the longest message.
const MAX_PRINTED: usize = 32;

/// Where the BIOS handed over to the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Boot {
    /// The number of the BIOS's last access, counted from 1.
    pub access: u64,
    /// The line of that access, if [`Strict::set_line`](super::Strict::set_line) was called.
    pub line: Option<u64>,
    /// How often the machine was reset and the BIOS started again.
    pub restarts: u32,
}

/// A range of access numbers that has been recognised as the BIOS's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum BiosActivity {
    Boot(RangeInclusive<u64>),
    /// Just before a mode set, a BIOS may write its own card's extension registers. `earliest` is
    /// the first access that could be such a write.
    ModeSet {
        accesses: RangeInclusive<u64>,
        earliest: u64,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Stage {
    /// A BIOS may be running, but has not printed its banner.
    #[default]
    BeforeBanner,
    Running,
    /// The BIOS has printed "Booting from", and has this many cursor moves left.
    HandingOver(u8),
    Booted,
}

#[derive(Clone, Debug, Default)]
pub(super) struct BiosDetector {
    pub boot: Option<Boot>,
    stage: Stage,
    /// The first access of this run of the BIOS.
    start: u64,
    /// How many runs of the BIOS have been seen.
    runs: u32,
    /// The latest access that can be the BIOS's.
    last: Access,
    previous_write: Option<(Location, u8)>,
    /// Whether [`FIRST_WRITES`] were seen.
    saw_first_writes: bool,
    saw_memory: bool,
    cursor_moves: u32,
    /// Only text has been written since the boot message, so the BIOS may still try another disk.
    only_text: bool,
    /// The last characters written to the text screen.
    printed: VecDeque<u8>,
    /// The register writes since the last memory access, each with its access number.
    recent_writes: VecDeque<(Location, u64)>,
    /// The order of writes in the BIOS's first mode set, up to Miscellaneous Output.
    mode_set_order: Vec<Location>,
}

impl BiosDetector {
    /// The first access that may yet turn out to be the BIOS's.
    pub fn undecided_from(&self, now: u64) -> Option<u64> {
        match self.stage {
            Stage::BeforeBanner if now - self.start > BANNER_TIMEOUT => None,
            Stage::Booted => self.recent_writes.front().map(|(_, number)| *number),
            _ => Some(self.start),
        }
    }

    pub fn note_port(&mut self, event: &PortEvent, now: Access) -> Option<BiosActivity> {
        let (location, value) = (event.register()?.location, event.written?);
        match location {
            cr::CursorLocationHigh::LOCATION => return None,
            cr::CursorLocationLow::LOCATION => return self.cursor_moved(now),
            _ => {}
        }
        let has_ended = matches!(self.stage, Stage::HandingOver(_)) || self.cursor_shows_messages();
        let boot = has_ended.then(|| self.end_boot());
        self.only_text = false;

        let previous = self.previous_write.replace((location, value));
        if previous.is_some_and(|previous| [previous, (location, value)] == FIRST_WRITES) {
            self.saw_first_writes = true;
            // The machine was reset, and the BIOS starts again.
            if self.stage == Stage::Booted {
                self.start = self.recent_writes.back().map_or(now.number, |(_, number)| *number);
                self.stage = Stage::BeforeBanner;
                self.cursor_moves = 0;
            }
        }
        // The DAC writes differ from mode to mode, so they are left out of the order.
        if !matches!(location, dac::WriteIndex::LOCATION | dac::Data::LOCATION) {
            if self.recent_writes.len() == *MODE_SET_WRITES.end() {
                self.recent_writes.pop_front();
            }
            self.recent_writes.push_back((location, now.number));
        }
        if boot.is_none() && location == MiscOutput::LOCATION {
            return self.end_mode_set(now);
        }
        boot
    }

    /// `character` is the first byte written, if the access writes at most one text cell.
    pub fn note_memory(
        &mut self,
        at: Address,
        character: Option<u8>,
        now: Access,
    ) -> Option<BiosActivity> {
        self.saw_memory = true;
        self.recent_writes.clear();
        if matches!(self.stage, Stage::HandingOver(_)) && at.0.is_multiple_of(2) {
            return Some(self.end_boot());
        }
        self.last = now;
        let may_be_bios = self.stage != Stage::Booted || self.only_text;
        let is_character_byte = at >= Address::MONO && at.0.is_multiple_of(2);
        if !may_be_bios || !is_character_byte {
            return None;
        }
        self.printed.push_back(character?);
        if self.printed.len() > MAX_PRINTED {
            self.printed.pop_front();
        }
        let ends_with =
            |text: &[u8]| self.printed.iter().rev().take(text.len()).eq(text.iter().rev());
        match self.stage {
            Stage::BeforeBanner if ends_with(BANNER) => {
                self.stage = Stage::Running;
                self.runs = self.runs.saturating_add(1);
            }
            Stage::Running | Stage::Booted if BOOT_MESSAGES.iter().any(|text| ends_with(text)) => {
                if self.stage == Stage::Booted {
                    self.start = now.number;
                }
                self.stage = Stage::HandingOver(MOVES_AFTER_BOOT_MESSAGE);
            }
            _ => {}
        }
        None
    }

    /// Call this at the end of the log. If the BIOS is still starting up, ends that run.
    pub fn finish(&mut self) -> Option<BiosActivity> {
        let running = matches!(self.stage, Stage::Running | Stage::HandingOver(_));
        (running || self.cursor_shows_messages()).then(|| self.end_boot())
    }

    /// Whether the cursor moves show that the BIOS has printed its messages, in a log without
    /// memory.
    fn cursor_shows_messages(&self) -> bool {
        self.stage == Stage::BeforeBanner
            && self.saw_first_writes
            && !self.saw_memory
            && self.cursor_moves >= MIN_CURSOR_MOVES
    }

    fn cursor_moved(&mut self, now: Access) -> Option<BiosActivity> {
        self.last = now;
        self.cursor_moves = self.cursor_moves.saturating_add(1);
        match self.stage {
            Stage::HandingOver(..=1) => return Some(self.end_boot()),
            Stage::HandingOver(left) => self.stage = Stage::HandingOver(left - 1),
            _ => {}
        }
        None
    }

    fn end_boot(&mut self) -> BiosActivity {
        if self.stage == Stage::BeforeBanner {
            self.runs = self.runs.saturating_add(1);
        }
        self.stage = Stage::Booted;
        self.only_text = true;
        self.recent_writes.clear();
        let restarts = self.runs.saturating_sub(1);
        self.boot = Some(Boot { access: self.last.number, line: self.last.line, restarts });
        BiosActivity::Boot(self.start..=self.last.number)
    }

    /// Called at a write to Miscellaneous Output, the last register of a BIOS's mode set. During
    /// the start-up this learns the order of writes. Afterwards it compares with that order.
    fn end_mode_set(&mut self, now: Access) -> Option<BiosActivity> {
        if self.stage != Stage::Booted {
            self.mode_set_order =
                self.recent_writes.iter().map(|(location, _)| *location).collect();
            return None;
        }
        let pairs = self.recent_writes.iter().rev().zip(self.mode_set_order.iter().rev());
        let same = pairs.take_while(|((location, _), first)| location == *first);
        let (count, ((_, start), _)) = (1..).zip(same).last()?;
        let (_, earliest) = *self.recent_writes.front()?;
        let mode_set = BiosActivity::ModeSet { accesses: *start..=now.number, earliest };
        MODE_SET_WRITES.contains(&count).then_some(mode_set)
    }
}
