//! Saves a card's whole state as bytes, and restores it. [`Snapshot`] documents the format.

mod layout;

use super::{
    blocks::{attributes::BLINK_PERIOD, dac::Dac},
    card::Emulator,
    digest::Digest,
    scan::beam::{Counter, Timebase},
    variant::look_alike::LookAlike,
};
use crate::{Chip, board::Slot, units::Kib};
use layout::Stored;

const MAGIC: [u8; 8] = *b"CVGASNAP";
const VERSION: u16 = 2;
/// The length of the signature, the version, the chip, the bus and the memory size.
const HEADER_LEN: usize = 16;
/// The length of a version 1 snapshot, without its video memory: the header, registers, latches,
/// DAC, beam and checksum.
const OVERHEAD_1: usize = HEADER_LEN + 320 + 4 + 768 + 32 + 8;
/// The length of a version 2 snapshot, without its video memory.
const OVERHEAD: usize = OVERHEAD_1 + 4;

/// Why a snapshot could not be read or restored. The card is then unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SnapshotError {
    /// The bytes do not start as a snapshot does.
    #[error("not a snapshot: it does not start with CVGASNAP")]
    Signature,
    /// The format's version is not one that this library reads.
    #[error("the snapshot has format version {0}, and this library reads 1 to {VERSION}")]
    Version(u16),
    /// The snapshot is truncated, or has extra bytes at its end.
    #[error("the snapshot takes {needed} bytes, but there are {found}")]
    Length {
        /// The length that it should have.
        needed: usize,
        /// The length that it has.
        found: usize,
    },
    /// The bytes have changed since they were written.
    #[error("the snapshot is damaged: its check value does not match")]
    Checksum,
    /// The named field has a value that no card can have.
    #[error("the snapshot holds an impossible {0}")]
    Impossible(&'static str),
    /// The snapshot comes from a card with a different chip, memory size or bus.
    #[error("the snapshot is of another card: {chip}, {memory}, {}", bus_name(*slot))]
    #[non_exhaustive]
    OtherCard {
        /// The snapshot's chip.
        chip: Chip,
        /// Its video memory.
        memory: Kib,
        /// Its bus.
        slot: Slot,
    },
    /// The snapshot's look-alike, given here, differs from the card's.
    #[error("the snapshot is of {}", .0.map_or("the chip itself, not of a look-alike", LookAlike::name))]
    OtherLookAlike(Option<LookAlike>),
}

fn bus_name(slot: Slot) -> &'static str {
    if slot == Slot::Isa { "ISA" } else { "Micro Channel" }
}

/// A snapshot whose structure and checksum are valid. Use it to find out what card to create before
/// calling [`Emulator::restore`].
///
/// The rest of the board and the chip's quirks are not stored, so a snapshot can be shown on
/// another monitor or with another quirk. Version 2 of the format has these parts, with
/// little-endian numbers:
///
/// | Bytes | Part |
/// | --- | --- |
/// | 8, 2 | `CVGASNAP`, and the version |
/// | 1, 1, 4 | The chip, the bus, and the size of video memory in bytes |
/// | 320, 4, 768 | Registers, latches and the DAC |
/// | 32 | Time and the beam |
/// | 1, 1, 2 | The blink counter's origin, the look-alike, and zeros. Version 1 lacks these |
/// | as stated | Video memory, in the order of [`Emulator::memory`] |
/// | 8 | 64-bit FNV-1a of all that, taken in 32-bit words |
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    chip: Chip,
    slot: Slot,
    regs: &'a Stored,
    latches: [u8; 4],
    dac: &'a [u8; 768],
    counter: Counter,
    blink_origin: u8,
    look_alike: Option<LookAlike>,
    memory: &'a [u8],
}

/// Reads fixed-size fields in order. Past the end, it returns zeros.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take<const N: usize>(&mut self) -> &'a [u8; N] {
        let Some((taken, rest)) = self.0.split_first_chunk() else { return const { &[0; N] } };
        self.0 = rest;
        taken
    }
}

impl<'a> Snapshot<'a> {
    /// Parses and validates a snapshot.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, SnapshotError> {
        use SnapshotError::{Checksum, Impossible, Length, Signature, Version};
        let found = bytes.len();
        let mut from = Reader(bytes.strip_prefix(&MAGIC).ok_or(Signature)?);
        if found < HEADER_LEN {
            return Err(Length { needed: OVERHEAD, found });
        }
        let version = u16::from_le_bytes(*from.take());
        if !(1..=VERSION).contains(&version) {
            return Err(Version(version));
        }
        let [chip, slot] = *from.take();
        let chip = Chip::from_stored_number(chip).ok_or(Impossible("chip"))?;
        let slot =
            *[Slot::Isa, Slot::MicroChannel].get(usize::from(slot)).ok_or(Impossible("bus"))?;
        let size = u32::from_le_bytes(*from.take());
        if !chip.memory_sizes().iter().any(|it| it.bytes() == size) {
            return Err(Impossible("amount of memory"));
        }
        let needed = if version == 1 { OVERHEAD_1 } else { OVERHEAD } + size as usize;
        if found != needed {
            return Err(Length { needed, found });
        }
        let (body, check) = bytes.split_last_chunk().ok_or(Length { needed, found })?;
        if Digest::EMPTY.bytes(body) != Digest(u64::from_le_bytes(*check)) {
            return Err(Checksum);
        }
        let (regs, latches, dac) = (from.take(), *from.take(), from.take());
        if dac.iter().any(|level| *level > Dac::LEVEL_BITS) {
            return Err(Impossible("DAC level"));
        }
        let counter = read_counter(&mut from).ok_or(Impossible("beam"))?;
        let [blink_origin, look_alike, rest @ ..] =
            if version == 1 { [0; 4] } else { *from.take() };
        if blink_origin >= BLINK_PERIOD || rest != [0; 2] {
            return Err(Impossible("blink counter"));
        }
        let look_alike = match look_alike {
            0 => None,
            number => Some(stored_look_alike(chip, number).ok_or(Impossible("look-alike"))?),
        };
        let memory = from.0.get(..size as usize).unwrap_or_default();
        Ok(Self { chip, slot, regs, latches, dac, counter, blink_origin, look_alike, memory })
    }

    /// The chip.
    pub fn chip(&self) -> Chip {
        self.chip
    }

    /// The look-alike that replaced the chip, if any.
    pub fn look_alike(&self) -> Option<LookAlike> {
        self.look_alike
    }

    /// The bus that the card was on.
    pub fn slot(&self) -> Slot {
        self.slot
    }

    /// How much video memory was installed.
    pub fn memory_size(&self) -> Kib {
        Kib((self.memory.len() / 1024) as u16)
    }
}

impl core::fmt::Debug for Snapshot<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "Snapshot({}, {})", self.chip, self.memory_size())
    }
}

/// A look-alike's number in a snapshot. 0 means none.
fn stored_number(look_alike: LookAlike) -> u8 {
    look_alike as u8 + 1
}

fn stored_look_alike(chip: Chip, number: u8) -> Option<LookAlike> {
    LookAlike::ALL.iter().copied().find(|it| it.chip() == chip && stored_number(*it) == number)
}

fn read_counter(from: &mut Reader<'_>) -> Option<Counter> {
    let at = u64::from_le_bytes(*from.take());
    let frame = u64::from_le_bytes(*from.take());
    let line = u16::from_le_bytes(*from.take());
    let dot = u16::from_le_bytes(*from.take());
    let [fraction, start, flags] = [(); 3].map(|()| u32::from_le_bytes(*from.take()));
    let [interrupt, held, cut_short] = [1, 2, 4].map(|flag| flags & flag != 0);
    // The fraction is in billionths of a dot, a start address has 18 bits, and there are 3 flags.
    let valid = fraction < 1_000_000_000 && start < 1 << 18 && flags < 8;
    valid.then_some(Counter { at, frame, line, dot, fraction, start, interrupt, held, cut_short })
}

#[cfg(feature = "bios")]
fn write_counter(counter: &Counter, bytes: &mut alloc::vec::Vec<u8>) {
    let Counter { at, frame, line, dot, fraction, start, interrupt, held, cut_short } = *counter;
    let flags = u32::from(interrupt) | u32::from(held) << 1 | u32::from(cut_short) << 2;
    bytes.extend([at, frame].into_iter().flat_map(u64::to_le_bytes));
    bytes.extend([line, dot].into_iter().flat_map(u16::to_le_bytes));
    bytes.extend([fraction, start, flags].into_iter().flat_map(u32::to_le_bytes));
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Emulator<M> {
    /// Returns the card's whole state as the bytes of a [`Snapshot`]. Needs a heap, and so the
    /// feature `bios` or `std`.
    #[cfg(feature = "bios")]
    pub fn snapshot(&self) -> alloc::vec::Vec<u8> {
        let (state, memory) = (&self.state, self.memory.as_ref());
        let mut bytes = alloc::vec::Vec::with_capacity(OVERHEAD + memory.len());
        bytes.extend(MAGIC);
        bytes.extend(VERSION.to_le_bytes());
        bytes.extend([self.chip().stored_number(), (state.board.slot != Slot::Isa).into()]);
        bytes.extend((memory.len() as u32).to_le_bytes());
        bytes.extend(layout::store(&mut state.regs.clone(), state.dac.ports));
        bytes.extend(state.regs.graphics.latches);
        bytes.extend((0..=u8::MAX).flat_map(|index| state.dac.entry(index).channels()));
        write_counter(&self.counter(), &mut bytes);
        let look_alike = state.variant.look_alike.map_or(0, stored_number);
        bytes.extend([state.regs.attributes.blink_origin, look_alike, 0, 0]);
        bytes.extend_from_slice(memory);
        bytes.extend(Digest::EMPTY.bytes(&bytes).0.to_le_bytes());
        bytes
    }

    /// Puts the card into the state of a snapshot.
    ///
    /// # Errors
    /// The snapshot must be valid, and come from a card with the same chip, memory size and bus. It
    /// is checked completely before anything changes.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<(), SnapshotError> {
        let snapshot = Snapshot::parse(bytes)?;
        let (chip, memory, slot) = (snapshot.chip, snapshot.memory_size(), snapshot.slot);
        if (chip, memory, slot) != (self.chip(), self.memory_size(), self.board().slot) {
            return Err(SnapshotError::OtherCard { chip, memory, slot });
        }
        let state = &mut self.state;
        if snapshot.look_alike != state.variant.look_alike {
            return Err(SnapshotError::OtherLookAlike(snapshot.look_alike));
        }
        if !layout::is_valid(snapshot.regs, state.model) {
            return Err(SnapshotError::Impossible("register value"));
        }
        layout::load(snapshot.regs, &mut state.regs, &mut state.dac.ports);
        state.regs.graphics.latches = snapshot.latches;
        state.regs.attributes.blink_origin = snapshot.blink_origin;
        for (index, levels) in (0..=u8::MAX).zip(snapshot.dac.as_chunks().0) {
            state.dac.set_entry(index, *levels);
        }
        self.timebase = Timebase { now: snapshot.counter.at, counter: snapshot.counter };
        self.clear_caches();
        self.memory.as_mut().iter_mut().zip(snapshot.memory).for_each(|(to, from)| *to = *from);
        Ok(())
    }
}
