//! A card's whole state as bytes. [`Snapshot`] gives the format.

mod layout;

use super::{
    blocks::{attributes::BLINK_PERIOD, dac::Dac},
    card::Emulator,
    digest::Digest,
    scan::beam::{Counter, Sweep},
    variant::look_alike::LookAlike,
};
use crate::{Chip, board::Slot, units::Kib};
use layout::Stored;

const MAGIC: [u8; 8] = *b"CVGASNAP";
const VERSION: u16 = 2;
/// Everything but the video memory, in version 1.
const OVERHEAD_1: usize = 16 + 320 + 4 + 768 + 32 + 8;
/// The same, since version 2.
const OVERHEAD: usize = OVERHEAD_1 + 4;

/// Why a snapshot could not be made or used. The card is then unchanged.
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
    /// The snapshot is cut short or has bytes after its end, or a buffer is too small for one.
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
    /// It holds something that no card can.
    #[error("the snapshot holds an impossible {0}")]
    Impossible(&'static str),
    /// It is of another chip, amount of memory or bus.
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
    /// It is of a look-alike and the card is not, or the other way round, or of another one.
    #[error("the snapshot is of {}", .0.map_or("the chip itself, not of a look-alike", LookAlike::name))]
    OtherLookAlike(Option<LookAlike>),
}

fn bus_name(slot: Slot) -> &'static str {
    if slot == Slot::Isa { "ISA" } else { "Micro Channel" }
}

/// A snapshot whose form and check value are valid. It tells which card to restore it on.
///
/// The rest of the board and the chip's quirks are not stored, so a snapshot can be shown on
/// another monitor, or under another quirk. Version 2 of the format has these parts, with little-endian numbers:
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

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn take<const N: usize>(&mut self) -> &'a [u8; N] {
        let Some((taken, rest)) = self.0.split_first_chunk() else { return const { &[0; N] } };
        self.0 = rest;
        taken
    }
}

impl<'a> Snapshot<'a> {
    /// Checks the bytes of a snapshot.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, SnapshotError> {
        use SnapshotError::{Checksum, Impossible, Length, Signature, Version};
        let found = bytes.len();
        let mut from = Reader(bytes.strip_prefix(&MAGIC).ok_or(Signature)?);
        if found < 16 {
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
        let whole = bytes.split_last_chunk().filter(|_| found == needed);
        let (body, check) = whole.ok_or(Length { needed, found })?;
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
        let mut candidates = LookAlike::ALL.iter().copied().filter(|it| it.chip() == chip);
        let look_alike = match look_alike {
            0 => None,
            number => Some(
                candidates
                    .find(|it| stored_number(*it) == number)
                    .ok_or(Impossible("look-alike"))?,
            ),
        };
        let memory = from.0.get(..size as usize).unwrap_or_default();
        Ok(Self { chip, slot, regs, latches, dac, counter, blink_origin, look_alike, memory })
    }

    /// The chip.
    pub fn chip(&self) -> Chip {
        self.chip
    }

    /// The look-alike that stood in for the chip.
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

/// A look-alike's number in a snapshot. 0 is for none.
fn stored_number(look_alike: LookAlike) -> u8 {
    look_alike as u8 + 1
}

fn read_counter(from: &mut Reader<'_>) -> Option<Counter> {
    let (at, frame) = (u64::from_le_bytes(*from.take()), u64::from_le_bytes(*from.take()));
    let (line, dot) = (u16::from_le_bytes(*from.take()), u16::from_le_bytes(*from.take()));
    let [fraction, start, flags] = [(); 3].map(|()| u32::from_le_bytes(*from.take()));
    let [interrupt, held, cut_short] = [1, 2, 4].map(|flag| flags & flag != 0);
    let valid = fraction < 1_000_000_000 && start < 1 << 18 && flags < 8;
    valid.then_some(Counter { at, frame, line, dot, fraction, start, interrupt, held, cut_short })
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Emulator<M> {
    /// The length of this card's snapshots, in bytes.
    pub fn snapshot_len(&self) -> usize {
        OVERHEAD + self.memory.as_ref().len()
    }

    /// Writes a [`Snapshot`] to the start of `buffer`, and returns its length.
    ///
    /// # Errors
    /// The buffer must hold [`snapshot_len`](Self::snapshot_len) bytes.
    pub fn snapshot_into(&self, buffer: &mut [u8]) -> Result<usize, SnapshotError> {
        let (needed, found) = (self.snapshot_len(), buffer.len());
        let whole = buffer.get_mut(..needed).and_then(<[u8]>::split_last_chunk_mut);
        let (body, check) = whole.ok_or(SnapshotError::Length { needed, found })?;
        let mut free = body.iter_mut();
        self.write_parts(&mut |part| {
            part.iter().zip(&mut free).for_each(|(from, to)| *to = *from);
        });
        *check = Digest::EMPTY.bytes(body).0.to_le_bytes();
        Ok(needed)
    }

    /// Gives each part of a snapshot but the check value to `emit`.
    fn write_parts(&self, emit: &mut dyn FnMut(&[u8])) {
        let (circuit, memory, beam) = (&self.circuit, self.memory.as_ref(), self.counter());
        let flags = [beam.cut_short, beam.held, beam.interrupt];
        let flags = flags.into_iter().fold(0, |flags, flag| flags << 1 | u32::from(flag));
        emit(&MAGIC);
        emit(&VERSION.to_le_bytes());
        emit(&[self.chip().stored_number(), (circuit.board.slot != Slot::Isa).into()]);
        emit(&(memory.len() as u32).to_le_bytes());
        emit(&layout::store(&circuit.regs, circuit.dac.ports));
        emit(&circuit.regs.graphics.latches);
        (0..=u8::MAX).for_each(|index| emit(&circuit.dac.entry(index).channels()));
        [beam.at, beam.frame].iter().for_each(|number| emit(&number.to_le_bytes()));
        [beam.line, beam.dot].iter().for_each(|number| emit(&number.to_le_bytes()));
        [beam.fraction, beam.start, flags].iter().for_each(|number| emit(&number.to_le_bytes()));
        let look_alike = circuit.variant.look_alike.map_or(0, stored_number);
        emit(&[circuit.regs.attributes.blink_origin, look_alike, 0, 0]);
        emit(memory);
    }

    /// The card's whole state, as the bytes of a [`Snapshot`]. Needs the feature `std`.
    #[cfg(feature = "std")]
    pub fn snapshot(&self) -> std::vec::Vec<u8> {
        let mut bytes = std::vec![0; self.snapshot_len()];
        let len = self.snapshot_into(&mut bytes).unwrap_or(0);
        bytes.truncate(len);
        bytes
    }

    /// Puts the card into the state of a snapshot.
    ///
    /// # Errors
    /// The snapshot must be valid, and of a card with the same chip, memory and bus. All of it is
    /// checked before anything changes.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<(), SnapshotError> {
        let snapshot = Snapshot::parse(bytes)?;
        let (chip, memory, slot) = (snapshot.chip, snapshot.memory_size(), snapshot.slot);
        if (chip, memory, slot) != (self.chip(), self.memory_size(), self.board().slot) {
            return Err(SnapshotError::OtherCard { chip, memory, slot });
        }
        let circuit = &mut self.circuit;
        if snapshot.look_alike != circuit.variant.look_alike {
            return Err(SnapshotError::OtherLookAlike(snapshot.look_alike));
        }
        if !layout::is_possible(snapshot.regs, circuit.model) {
            return Err(SnapshotError::Impossible("register value"));
        }
        layout::load(snapshot.regs, &mut circuit.regs, &mut circuit.dac.ports);
        circuit.regs.graphics.latches = snapshot.latches;
        circuit.regs.attributes.blink_origin = snapshot.blink_origin;
        for (index, levels) in (0..=u8::MAX).zip(snapshot.dac.as_chunks().0) {
            circuit.dac.set_entry(index, *levels);
        }
        self.sweep = Sweep { now: snapshot.counter.at, counter: snapshot.counter };
        self.forget_history();
        self.memory.as_mut().iter_mut().zip(snapshot.memory).for_each(|(to, from)| *to = *from);
        Ok(())
    }
}
