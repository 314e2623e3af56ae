//! A card's whole state as bytes. [`Snapshot`] gives the format.

use super::{
    Bank, Emulator,
    beam::Counter,
    digest::Digest,
    ega::mc6845_bits,
    fields::*,
    registers::{Registers, cr, single, xr},
    state::State,
};
use crate::{Chip, board::Slot, color::Rgb6, frame::Pixel, units::Kib};

const MAGIC: [u8; 8] = *b"CVGASNAP";
const VERSION: u16 = 1;
/// A chip's place here is its number in a snapshot.
const CHIPS: [Chip; 6] = [Chip::Vga, Chip::Ega, Chip::C451, Chip::C453, Chip::C457, Chip::C435];
/// Everything but the video memory.
const OVERHEAD: usize = 16 + 320 + 4 + 768 + 32 + 8;

/// Why a snapshot could not be made or used. The card is then unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SnapshotError {
    /// The bytes do not start as a snapshot does.
    #[error("not a snapshot: it does not start with CVGASNAP")]
    Signature,
    /// The format's version is not one that this library reads.
    #[error("the snapshot has format version {0}, and this library reads version {VERSION}")]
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
}

fn bus_name(slot: Slot) -> &'static str {
    if slot == Slot::Isa { "ISA" } else { "Micro Channel" }
}

/// A snapshot whose form and check value are sound. It tells which card to restore it on.
///
/// The rest of the board is not stored, so a snapshot can be shown on another monitor. Version 1
/// of the format has these parts, with little-endian numbers:
///
/// | Bytes | Part |
/// | --- | --- |
/// | 8, 2 | `CVGASNAP`, and the version |
/// | 1, 1, 4 | The chip, the bus, and the size of video memory in bytes |
/// | 320, 4, 768 | Registers, latches and the DAC |
/// | 32 | Time and the beam |
/// | as stated | Video memory, in the order of [`Emulator::memory`] |
/// | 8 | 64-bit FNV-1a of all that, taken in 32-bit words |
#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    chip: Chip,
    slot: Slot,
    regs: &'a [u8; 320],
    latches: [u8; 4],
    dac: &'a [u8; 768],
    counter: Counter,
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
        if version != VERSION {
            return Err(Version(version));
        }
        let [chip, slot] = *from.take();
        let chip = *CHIPS.get(usize::from(chip)).ok_or(Impossible("chip"))?;
        let slot =
            *[Slot::Isa, Slot::MicroChannel].get(usize::from(slot)).ok_or(Impossible("bus"))?;
        let size = u32::from_le_bytes(*from.take());
        if !chip.memory_sizes().iter().any(|fitted| fitted.bytes() == size) {
            return Err(Impossible("amount of memory"));
        }
        let needed = OVERHEAD + size as usize;
        let whole = bytes.split_last_chunk().filter(|_| found == needed);
        let (body, check) = whole.ok_or(Length { needed, found })?;
        if Digest::EMPTY.words(body) != Digest(u64::from_le_bytes(*check)) {
            return Err(Checksum);
        }
        let (regs, latches, dac) = (from.take(), *from.take(), from.take());
        if dac.iter().any(|level| *level > 0x3F) {
            return Err(Impossible("DAC level"));
        }
        let counter = read_counter(&mut from).ok_or(Impossible("beam"))?;
        let memory = from.0.get(..size as usize).unwrap_or_default();
        Ok(Self { chip, slot, regs, latches, dac, counter, memory })
    }

    /// The chip.
    pub fn chip(&self) -> Chip {
        self.chip
    }

    /// The bus that the card was on.
    pub fn slot(&self) -> Slot {
        self.slot
    }

    /// How much video memory was fitted.
    pub fn memory_size(&self) -> Kib {
        Kib((self.memory.len() / 1024) as u16)
    }
}

impl core::fmt::Debug for Snapshot<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "Snapshot({}, {})", self.chip, self.memory_size())
    }
}

fn read_counter(from: &mut Reader<'_>) -> Option<Counter> {
    let (at, frame) = (u64::from_le_bytes(*from.take()), u64::from_le_bytes(*from.take()));
    let (line, dot) = (u16::from_le_bytes(*from.take()), u16::from_le_bytes(*from.take()));
    let [fraction, start, flags] = [(); 3].map(|()| u32::from_le_bytes(*from.take()));
    let [interrupt, held, cut_short] = [1, 2, 4].map(|flag| flags & flag != 0);
    let sound = fraction < 1_000_000_000 && start < 1 << 18 && flags < 8;
    sound.then_some(Counter { at, frame, line, dot, fraction, start, interrupt, held, cut_short })
}

impl State {
    /// Every bit that the chip can hold.
    fn possible_bits(&self) -> Registers {
        let mut bits = Registers::ZERO;
        for bank in [Bank::Sr, Bank::Cr, Bank::Gr, Bank::Ar, Bank::Xr] {
            let found = (0..=0xFF).filter_map(|index| self.find(bank, index));
            found.for_each(|(slot, mask)| bits.set(slot, mask));
        }
        let mut allow =
            |slots: &[(_, u8)]| slots.iter().for_each(|(at, mask)| bits.set(*at, *mask));
        allow(&[(MISC, 0xFF), (FEATURE, 0x0B), (single(7), 0x01), (single(26), 0x03)]);
        allow(&[(SR_INDEX, 0x07), (CR_INDEX, 0xFF), (GR_INDEX, 0xFF), (AR_INDEX, 0x3F)]);
        if self.chip.is_ega() {
            allow(&[(POSITION_A, 0x03), (POSITION_B, 0x03), (PEN_HIGH, 0xFF), (PEN_LOW, 0xFF)]);
        } else {
            allow(&[(PEL_MASK, 0xFF), (DAC_ADDRESS, 0xFF), (single(10), 0x01), (single(11), 0x03)]);
            allow(&DAC_HELD.map(|held| (held, 0x3F)));
        }
        if !matches!(self.chip, Chip::Vga | Chip::Ega) {
            allow(&[(MODE_CONTROL, 0xBF), (CGA_COLORS, 0x3F), (HERCULES, 0x03)]);
        }
        if self.chip.has_extension_registers() {
            allow(&[(xr(0), 0xFF), (xr(1), 0x7F), (TRAP_STATUS, 0x3F), (XR_INDEX, 0x7F)]);
            allow(&[(ADAPTER_ENABLE, 0x18), (GLOBAL_ENABLE, 0x01), (EXTENSION_ENABLE, 0xDF)]);
            allow(&[(SUBSYSTEM_ENABLE, 0x01), (SYSTEM_SETUP, 0xFF)]);
        }
        if self.chip == Chip::C457 {
            (48..72).for_each(|panel_state| allow(&[(single(panel_state), 0xFF)]));
        }
        if self.chip == Chip::C435 {
            allow(&[(cr(0xF7), 0xFF), (cr(0xF8), 0xFF), (C435_MODE, 0xFF)]);
            (0..12).for_each(|index| allow(&[(mc6845(index), mc6845_bits(index).unwrap_or(0))]));
        }
        bits
    }

    /// Gives each part of a snapshot but the check value to `put`.
    fn write_parts(&self, memory: &[u8], put: &mut dyn FnMut(&[u8])) {
        let chip = CHIPS.iter().position(|chip| *chip == self.chip).unwrap_or(0);
        let beam = self.counter_now(&self.raster().timing);
        let flags = [beam.cut_short, beam.held, beam.interrupt];
        let flags = flags.into_iter().fold(0, |flags, flag| flags << 1 | u32::from(flag));
        put(&MAGIC);
        put(&VERSION.to_le_bytes());
        put(&[chip as u8, (self.board.slot != Slot::Isa).into()]);
        put(&(memory.len() as u32).to_le_bytes());
        put(&self.regs.0);
        put(&self.latches);
        (0..=0xFF).for_each(|index| put(&self.dac_entry(index).channels()));
        [beam.at, beam.frame].iter().for_each(|number| put(&number.to_le_bytes()));
        [beam.line, beam.dot].iter().for_each(|number| put(&number.to_le_bytes()));
        [beam.fraction, beam.start, flags].iter().for_each(|number| put(&number.to_le_bytes()));
        put(memory);
    }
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
        self.state.write_parts(self.memory.as_ref(), &mut |part| {
            part.iter().zip(&mut free).for_each(|(from, to)| *to = *from);
        });
        *check = Digest::EMPTY.words(body).0.to_le_bytes();
        Ok(needed)
    }

    /// The card's whole state, as the bytes of a [`Snapshot`].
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
    /// The snapshot must be sound, and of a card with the same chip, memory and bus. All of it is
    /// checked before anything changes.
    pub fn restore(&mut self, bytes: &[u8]) -> Result<(), SnapshotError> {
        let snapshot = Snapshot::parse(bytes)?;
        let (chip, memory, slot) = (snapshot.chip, snapshot.memory_size(), snapshot.slot);
        if (chip, memory, slot) != (self.chip(), self.memory_size(), self.state.board.slot) {
            return Err(SnapshotError::OtherCard { chip, memory, slot });
        }
        let state = &mut self.state;
        if snapshot.regs.iter().zip(&state.possible_bits().0).any(|(held, can)| held & !can != 0) {
            return Err(SnapshotError::Impossible("register value"));
        }
        (state.regs.0, state.latches) = (*snapshot.regs, snapshot.latches);
        for (entry, levels) in state.dac.iter_mut().zip(snapshot.dac.as_chunks().0) {
            *entry = Pixel::new(Rgb6::masked(*levels).to_rgb8());
        }
        (state.now, state.counter) = (snapshot.counter.at, snapshot.counter);
        state.changes = Default::default();
        self.memory.as_mut().iter_mut().zip(snapshot.memory).for_each(|(to, from)| *to = *from);
        Ok(())
    }
}
