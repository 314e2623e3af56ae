//! Saves the card's registers, palette and memory into a buffer, and restores them.

mod format;
mod indexes;

pub(super) use format::Indexes;
pub use format::{Contents, SavedStateError};

use super::{Card, Driver, Error, chips::table, driver::extension_at, memory::windows};
use crate::{
    bus::{Address, Bus},
    driver::ports::DAC_DATA,
    regs::{Register, dac, sr},
};
use format::{DAC_BYTES, HEADER_BYTES, REGISTERS_BYTES, Record};

impl<B: Bus> Card<B> {
    /// Saves the card's state into `buffer`, and returns the filled part. The card is unchanged.
    ///
    /// The state is read from the hardware, so this also works for a task switch that interrupts
    /// another driver. There are two limits.
    ///
    /// A half-written DAC entry restarts from its first byte. This driver never leaves one.
    ///
    /// On IBM's EGA, or a VGA without CR22, the latches can only be read by writing them to memory.
    /// They overwrite the last byte of each plane if no whole row of the picture uses that byte, as
    /// in every built-in mode. Otherwise memory is preserved and the latches are lost.
    ///
    /// # Errors
    /// If `buffer` is shorter than [`Contents::bytes`], if the card no longer answers, if the chip
    /// is emulating an older card, or on IBM's EGA before the first mode set.
    pub fn save<'a>(
        &mut self,
        contents: Contents,
        buffer: &'a mut [u8],
    ) -> Result<&'a [u8], Error> {
        self.driver().save(contents, buffer)
    }

    /// Restores a state from [`save`](Card::save), whatever state the card is in now.
    ///
    /// # Errors
    /// If the bytes are not a complete saved state from this kind of card, or hold a timing that
    /// the board or its display cannot take. A timing that the card was found running with is
    /// accepted.
    pub fn restore(&mut self, saved: &[u8]) -> Result<(), Error> {
        self.driver().restore(saved)
    }
}

impl Driver<'_> {
    fn save<'a>(&mut self, contents: Contents, buffer: &'a mut [u8]) -> Result<&'a [u8], Error> {
        let (chip, memory) = (self.chip(), self.state.memory);
        let too_small = Error::BufferTooSmall(contents.bytes(memory));
        let saved = buffer.get_mut(..contents.bytes(memory)).ok_or(too_small)?;
        let (header, body) = saved.split_first_chunk_mut::<HEADER_BYTES>().ok_or(too_small)?;
        let (registers, rest) = body.split_first_chunk_mut::<REGISTERS_BYTES>().ok_or(too_small)?;
        let (colors, planes) = rest.split_first_chunk_mut::<DAC_BYTES>().ok_or(too_small)?;
        self.require_valid_cache()?;

        let saving = table!(chip, SAVING);
        let misc = self.state.registers.misc;
        let indexes = (saving.read_indexes)(self);
        if !(saving.is_present)(self) {
            self.state.registers.misc = misc;
            return Err(Error::NoCard);
        }
        self.keeping_cached_sync(saving.load);
        self.require_valid_cache()?;
        self.state.note_foreign_signal();
        let mut record = Record {
            indexes,
            latches: [0; 4],
            pel_mask: 0,
            feature_control: self.state.feature_control,
            registers: self.state.registers,
            extension: self.state.extension,
        };
        for &(register, disabled) in saving.protections.iter().rev() {
            self.write_if_changed_at(register, disabled);
        }

        colors.fill(0);
        if !chip.is_ega() {
            record.pel_mask = self.read_uncached(dac::PelMask::LOCATION);
            self.write(dac::ReadIndex::from_bits(0));
            colors.iter_mut().for_each(|level| *level = self.bus.in8(DAC_DATA) & 0x3F);
        }
        record.latches = self.with_planes(|driver| {
            let latches = (saving.read_latches)(driver);
            driver.each_window(contents, |driver, plane, part| {
                driver.select_read_plane(plane);
                driver.bus.read_bytes(Address::GRAPHICS, planes.get_mut(part).unwrap_or_default());
            });
            driver.write_latches(latches);
            latches
        });
        let is_still_present = (saving.is_present)(self);
        self.restore_indexes_and_protections(&record);
        if !is_still_present {
            return Err(Error::NoCard);
        }

        record.write(registers);
        *header = format::header(chip, memory, contents, body);
        Ok(saved)
    }

    fn restore(&mut self, saved: &[u8]) -> Result<(), Error> {
        let chip = self.chip();
        let (contents, body) = format::open(saved, chip, self.state.memory)?;
        let (registers, rest) = body.split_first_chunk().ok_or(SavedStateError::CutOff)?;
        let (colors, planes) =
            rest.split_first_chunk::<DAC_BYTES>().ok_or(SavedStateError::CutOff)?;
        let record = Record::read(registers);

        let saving = table!(chip, SAVING);
        (saving.learn_clocks)(self);
        let signal =
            self.state.signal_of(&record.registers, record.feature_control, &record.extension);
        self.state.check_signal(&signal)?;

        (self.state.hooks.unlock)(self);
        self.state.registers = record.registers;
        self.state.feature_control = record.feature_control;
        self.write_standard(&mut |driver| (saving.write_extensions)(driver, &record.extension));
        if !chip.is_ega() {
            self.write(dac::PelMask::from_bits(record.pel_mask));
            self.write(dac::WriteIndex::from_bits(0));
            colors.iter().for_each(|level| self.bus.out8(DAC_DATA, level & 0x3F));
        }
        self.with_planes(|driver| {
            driver.each_window(contents, |driver, plane, part| {
                driver.select_write_plane(plane);
                driver.bus.write_bytes(Address::GRAPHICS, planes.get(part).unwrap_or_default());
            });
            driver.write_latches(record.latches);
        });
        let [reset, clocking, ..] = record.registers.sequencer;
        if !chip.is_ega() {
            self.write_if_changed(sr::ClockingMode::from_bits(clocking));
        }
        self.write_if_changed(sr::Reset::from_bits(reset));
        self.restore_indexes_and_protections(&record);
        Ok(())
    }

    /// Restores the indexes first, because restored traps could fire on an index write. Writing the
    /// protection registers moves one index again, so that index is rewritten last.
    fn restore_indexes_and_protections(&mut self, record: &Record) {
        self.write_indexes(&record.indexes);
        let saving = table!(self.chip(), SAVING);
        for &(register, _) in saving.protections {
            self.write_if_changed_at(register, extension_at(&record.extension, register));
        }
        (saving.restore_last_index)(self, &record.indexes);
    }

    /// Selects each saved window of each plane in turn, and calls `each` with the plane and the
    /// window's range in the saved memory.
    fn each_window(
        &mut self,
        contents: Contents,
        mut each: impl FnMut(&mut Self, u8, core::ops::Range<usize>),
    ) {
        let mut position = 0;
        for (plane, bytes) in (0..4).zip(contents.planes(self.state.memory)) {
            for (start, len) in windows(bytes) {
                let end = position + len as usize;
                self.select_window(start);
                each(self, plane, position..end);
                position = end;
            }
        }
    }
}
