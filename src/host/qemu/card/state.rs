//! The emulated card and the record of how the guest has used it. The server thread updates this
//! state on each access, and the user's thread reads it.

use super::{Adapter, GuestAccess, OwnedEmulator, Target};
use crate::{
    bus::Address,
    diagnosis::Diagnosis,
    emu::PlainWindow,
    frame::Frame,
    qemu::{
        direct::SharedMemory,
        locate::{LocatedFinding, Origin, OriginLog, Symbols, is_bios},
    },
    strict,
};
use core::ops::Range;
use std::{io, time::Instant, vec::Vec};

/// Who has used the card. Only strict mode can distinguish the BIOS from the guest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum UsedBy {
    Nobody,
    Bios,
    Guest,
}

/// How many accesses the guest and its BIOS have made to the card.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// The accesses to ports.
    pub port_accesses: u64,
    /// The accesses to video memory that were trapped. Those to the
    /// [direct window](crate::qemu::Qemu::without_direct_window) are not counted.
    pub memory_accesses: u64,
    /// How often the direct window was opened.
    pub direct_windows: u64,
}

const ALL_MEMORY: Range<Address> = Address(0)..Address(u32::MAX);

pub struct CardState {
    pub adapter: Adapter,
    /// The RAM of the direct window. While that is open, the card's video memory lags behind it.
    pub shared_memory: Option<SharedMemory>,
    pub counts: Counts,
    pub symbols: Option<Symbols>,
    pub origins: OriginLog,
    /// The findings that the user has not taken yet.
    pub findings: Vec<LocatedFinding>,
    /// Every finding so far, to drop duplicates. Strict mode can report one fault twice: once for
    /// the BIOS and once for the guest.
    reported: Vec<strict::Finding>,
    /// Whether the BIOS made the latest access.
    in_bios: bool,
    /// The faults in the card's state when the BIOS last returned. The guest is not blamed for them.
    left_by_bios: Vec<strict::Finding>,
    pub used_by: UsedBy,
    /// The last trapped write to video memory, or change found in the direct window.
    pub last_drawing: Instant,
    pub last_port_write: Instant,
}

impl CardState {
    pub fn new(adapter: Adapter, symbols: Option<Symbols>) -> Self {
        Self {
            adapter,
            shared_memory: None,
            counts: Counts::default(),
            symbols,
            origins: OriginLog::default(),
            findings: Vec::new(),
            reported: Vec::new(),
            in_bios: false,
            left_by_bios: Vec::new(),
            used_by: UsedBy::Nobody,
            last_drawing: Instant::now(),
            last_port_write: Instant::now(),
        }
    }

    /// Performs an access. Returns the value read, and strict mode's new findings.
    pub fn play(
        &mut self,
        access: GuestAccess,
        origin: Option<Origin>,
        now: Instant,
    ) -> (u64, Vec<strict::Finding>) {
        let (count, last_write) = match access.target {
            Target::Port(_) => (&mut self.counts.port_accesses, &mut self.last_port_write),
            Target::Memory(_) => (&mut self.counts.memory_accesses, &mut self.last_drawing),
        };
        *count += 1;
        if access.written.is_some() {
            *last_write = now;
        }
        self.origins.record(access, origin);
        if let Some(origin) = origin {
            self.set_in_bios(is_bios(origin.instruction));
        }
        // While no origin is known, accesses count as the guest's.
        self.used_by = self.used_by.max(if self.in_bios { UsedBy::Bios } else { UsedBy::Guest });
        let value = self.adapter.play(access, now);
        (value, self.adapter.strict().map(|strict| strict.take_findings()).unwrap_or_default())
    }

    /// Copies what the guest has written to these addresses of the direct window to the card.
    pub fn copy_to_card(&mut self, addresses: Range<Address>) -> io::Result<()> {
        if let Some((memory, card)) = self.memory_and_card()
            && memory.copy_to_card(card, addresses)?
        {
            self.last_drawing = Instant::now();
        }
        Ok(())
    }

    pub fn copy_all_to_card(&mut self) -> io::Result<()> {
        self.copy_to_card(ALL_MEMORY)
    }

    /// Copies the card's video memory at these addresses to the direct window.
    pub fn copy_to_ram(&mut self, addresses: Range<Address>) -> io::Result<()> {
        self.memory_and_card().map_or(Ok(()), |(memory, card)| memory.copy_to_ram(card, addresses))
    }

    /// Changes which part of video memory the direct window's RAM mirrors. `None` stops the mirroring.
    pub fn mirror_window(&mut self, window: Option<PlainWindow>) -> io::Result<()> {
        self.copy_all_to_card()?;
        self.shared_memory.iter_mut().for_each(|memory| memory.window = window);
        self.copy_to_ram(ALL_MEMORY)
    }

    pub fn has_lost_writes(&mut self) -> io::Result<bool> {
        self.shared_memory.as_mut().map_or(Ok(false), SharedMemory::has_lost_writes)
    }

    fn memory_and_card(&mut self) -> Option<(&mut SharedMemory, &mut OwnedEmulator)> {
        self.shared_memory.as_mut().zip(self.adapter.emulator_if_unobserved())
    }

    /// The last frames as the beam drew them, if the guest is changing the picture in mid-frame.
    pub fn beam_frames(&self, has_ended: bool) -> impl Iterator<Item = &Frame> {
        self.adapter.film.frames(self.last_drawing, has_ended)
    }

    /// Sets whether the BIOS or the guest is responsible for the following accesses.
    pub fn set_in_bios(&mut self, in_bios: bool) {
        let Some(strict) = self.adapter.strict() else { return };
        if self.in_bios && !in_bios {
            self.left_by_bios = strict.clone().finish();
        }
        strict.set_from_bios(in_bios);
        self.in_bios = in_bios;
    }

    /// Adds the guest's code location to each new fault, and queues it for the user.
    pub fn report(&mut self, faults: Vec<strict::Finding>) {
        for mut fault in faults {
            let is_same = |other: &strict::Finding| {
                (other.kind, &other.access, &other.cause)
                    == (fault.kind, &fault.access, &fault.cause)
            };
            if !self.reported.iter().any(is_same) {
                fault.from_bios |= self.left_by_bios.iter().any(is_same);
                self.reported.push(fault.clone());
                self.findings.push(self.origins.locate(fault, self.symbols.as_ref()));
            }
        }
    }

    /// Runs strict mode's end-of-run checks. Returns `None` if strict mode is off.
    pub fn finish_strict(&mut self) -> Option<Diagnosis> {
        self.set_in_bios(false);
        let strict = self.adapter.strict()?;
        let (faults, diagnosis) = (strict.finish(), strict.diagnosis());
        self.report(faults);
        Some(diagnosis)
    }
}
