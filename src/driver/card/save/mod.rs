//! Saving the whole card into a buffer, and restoring it.

mod format;
mod pointers;

pub(super) use format::Pointers;
pub use format::{Contents, SavedStateError};

use super::{
    Card, Driver, Error, chips::table, driver::extension_at, memory::windows, palette::DAC_DATA,
};
use crate::{
    bus::{Address, Bus},
    regs::{Bits, Register, dac, gr, sr},
};
use format::{DAC, HEADER, REGISTERS, Record};

impl<B: Bus> Card<B> {
    /// Saves the card into `buffer`, and returns the part that it filled. The card stays as it is.
    ///
    /// This asks the hardware, so it also suits a switch of tasks in the middle of another driver's
    /// work. Two things cannot be read out. A DAC entry that is half written starts again; this
    /// driver never leaves one so. And the latches of IBM's EGA, or of a VGA without CR22, come out
    /// only through memory. They replace the last byte of each plane if whole rows of the picture
    /// leave it over, as in every built-in mode. If not, memory is kept and the latches are lost.
    ///
    /// ```
    /// use chips_vga::{Chip, card::{Card, Contents}, mode, testing};
    ///
    /// let mut card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
    /// card.set_mode(&mode::TEXT_80X25)?;
    /// let mut buffer = vec![0; Contents::Text.bytes(card.memory_size())];
    /// card.save(Contents::Text, &mut buffer)?;
    /// card.set_mode(&mode::G640X480X16)?;
    /// card.restore(&buffer)?;
    /// # Ok::<(), chips_vga::card::Error>(())
    /// ```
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

    /// Puts the card back as [`save`](Card::save) found it, from any state.
    ///
    /// # Errors
    /// If the bytes are not a whole saved state from a card of this kind, or hold a timing that this
    /// board and its display cannot take. A timing that the card was found running with is taken.
    pub fn restore(&mut self, saved: &[u8]) -> Result<(), Error> {
        self.driver().restore(saved)
    }
}

impl Driver<'_> {
    fn save<'a>(&mut self, contents: Contents, buffer: &'a mut [u8]) -> Result<&'a [u8], Error> {
        let (chip, memory) = (self.chip(), self.state.memory);
        let too_small = Error::BufferTooSmall(contents.bytes(memory));
        let saved = buffer.get_mut(..contents.bytes(memory)).ok_or(too_small)?;
        let (header, body) = saved.split_first_chunk_mut::<HEADER>().ok_or(too_small)?;
        let (registers, rest) = body.split_first_chunk_mut::<REGISTERS>().ok_or(too_small)?;
        let (colors, planes) = rest.split_first_chunk_mut::<DAC>().ok_or(too_small)?;
        self.require_known()?;

        let saving = table!(chip, SAVING);
        let misc = self.state.registers.misc;
        let pointers = (saving.read_pointers)(self);
        if !(saving.answers)(self) {
            self.state.registers.misc = misc;
            return Err(Error::NoCard);
        }
        self.with_sync(saving.load);
        self.require_known()?;
        self.state.note_foreign_signal();
        let mut record = Record {
            pointers,
            latches: [0; 4],
            pel_mask: 0,
            feature_control: self.state.feature_control,
            registers: self.state.registers,
            extension: self.state.extension,
        };
        for &(guard, open) in saving.guards.iter().rev() {
            self.write_if_changed_at(guard, open);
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
                driver.write_if_changed(gr::ReadMapSelect::default().with_plane(Bits::low(plane)));
                driver.bus.read_bytes(Address::GRAPHICS, planes.get_mut(part).unwrap_or_default());
            });
            driver.write_latches(latches);
            latches
        });
        let stayed = (saving.answers)(self);
        self.finish(&record);
        if !stayed {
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
        let (colors, planes) = rest.split_first_chunk::<DAC>().ok_or(SavedStateError::CutOff)?;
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
                driver.write_if_changed(sr::MapMask::from_bits(1 << plane));
                driver.bus.write_bytes(Address::GRAPHICS, planes.get(part).unwrap_or_default());
            });
            driver.write_latches(record.latches);
        });
        let [reset, clocking, ..] = record.registers.sequencer;
        if !chip.is_ega() {
            self.write_if_changed(sr::ClockingMode::from_bits(clocking));
        }
        self.write_if_changed(sr::Reset::from_bits(reset));
        self.finish(&record);
        Ok(())
    }

    /// Puts back the pointers and the guards. Moving an index could be trapped, and writing a
    /// guard moves one, so the guards go in between.
    fn finish(&mut self, record: &Record) {
        self.write_pointers(&record.pointers);
        let saving = table!(self.chip(), SAVING);
        for &(guard, _) in saving.guards {
            self.write_if_changed_at(guard, extension_at(&record.extension, guard));
        }
        (saving.write_guard_index)(self, &record.pointers);
    }

    /// Shows each saved window of each plane in turn, and passes its place in the saved memory.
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
