//! Saves and restores the state that any access changes: the index registers, the attribute
//! flip-flop and the data latches.

use super::format::Indexes;
use crate::{
    bus::Address,
    card::{Driver, memory::WINDOW_BYTES, protocol::AttributeIndex},
    driver::ports::{ATTRIBUTE, GRAPHICS, SEQUENCER},
    regs::{Location, Register, cr, dac, gr},
};

impl Driver<'_> {
    pub(in crate::driver::card) fn read_vga_indexes(&mut self) -> Indexes {
        self.read_into_cache(Location::MiscOutput);
        let direction = dac::State::from_bits(self.read_uncached(dac::State::LOCATION)).direction();
        let mut indexes = Indexes {
            sequencer: self.bus.in8(SEQUENCER),
            crtc: self.bus.in8(self.crtc_port()),
            graphics: self.bus.in8(GRAPHICS),
            dac: self.read_uncached(dac::WriteIndex::LOCATION),
            dac_reading: u8::from(direction == dac::Direction::Reading),
            ..Indexes::default()
        };
        if self.chip().has_extension_registers() {
            indexes.extension = self.bus.in8(self.state.extension_port) & 0x7F;
            let toggle =
                cr::AttributeToggle::from_bits(self.read_uncached(cr::AttributeToggle::LOCATION));
            indexes.flip_flop = toggle.expects_data().into();
            self.status();
            indexes.attribute = self.read_attribute_index();
        } else {
            (indexes.attribute, indexes.flip_flop) = self.probe_flip_flop();
        }
        indexes
    }

    pub(in crate::driver::card) fn read_attribute_index(&mut self) -> u8 {
        AttributeIndex(self.bus.in8(ATTRIBUTE)).written()
    }

    /// Returns the attribute index and the flip-flop. Not every VGA has CR24, so this writes a byte
    /// to 3C0h and checks whether it became the index. If it was taken as data, the overwritten
    /// register is restored.
    fn probe_flip_flop(&mut self) -> (u8, u8) {
        let (index, data) = (self.read_attribute_index(), self.bus.in8(ATTRIBUTE.next()));
        // An index that differs from the present one, names no register and keeps the display on.
        let marker = if index == 0x3F { 0x3E } else { 0x3F };
        self.bus.out8(ATTRIBUTE, marker);
        self.status();
        let now = self.read_attribute_index();
        if now == marker {
            return (index, 0);
        }
        self.bus.out8(ATTRIBUTE, now);
        self.bus.out8(ATTRIBUTE, data);
        (now, 1)
    }

    pub(in crate::driver::card) fn write_indexes(&mut self, indexes: &Indexes) {
        self.bus.out8(SEQUENCER, indexes.sequencer);
        self.bus.out8(self.crtc_port(), indexes.crtc);
        self.bus.out8(GRAPHICS, indexes.graphics);
        if self.chip().has_extension_registers() {
            self.bus.out8(self.state.extension_port, indexes.extension);
        }
        match (self.chip().is_ega(), indexes.dac_reading) {
            (true, _) => {} // an EGA has no DAC
            (false, 0) => self.write(dac::WriteIndex::from_bits(indexes.dac)),
            (false, _) => self.write(dac::ReadIndex::from_bits(indexes.dac.wrapping_sub(1))),
        }
        self.state.blanked = !AttributeIndex(indexes.attribute).display_on();
        self.status();
        self.bus.out8(ATTRIBUTE, indexes.attribute);
        if indexes.flip_flop == 0 {
            self.status();
        }
    }

    /// A scratch address: the last byte of the first window, off screen in every standard mode.
    fn scratch(&self) -> Address {
        Address::GRAPHICS.offset(self.plane_bytes().clamp(1, WINDOW_BYTES) - 1)
    }

    fn read_scratch(&mut self) -> [u8; 4] {
        [0, 1, 2, 3].map(|plane| {
            self.select_read_plane(plane);
            self.bus.read8(self.scratch())
        })
    }

    fn write_scratch(&mut self, bytes: [u8; 4]) {
        for (plane, byte) in (0..4).zip(bytes) {
            self.select_write_plane(plane);
            self.bus.write8(self.scratch(), byte);
        }
    }

    pub(in crate::driver::card) fn read_latches_at_cr22(&mut self) -> [u8; 4] {
        [0, 1, 2, 3].map(|plane| {
            self.select_read_plane(plane);
            self.read_uncached(cr::DataLatch::LOCATION)
        })
    }

    /// Reads the latches by writing them to the scratch address. Reading the old byte first would
    /// reload the latches, so that byte is lost. Returns `None`, and writes nothing, if rows divide
    /// the window exactly, because the byte then belongs to the last row.
    pub(in crate::driver::card) fn read_latches_through_memory(&mut self) -> Option<[u8; 4]> {
        let pitch = u32::from(self.registers().row_addresses());
        let spare_bytes = self.plane_bytes().min(WINDOW_BYTES).checked_rem(pitch)?;
        if spare_bytes == 0 {
            return None;
        }
        let mode = self.cached::<gr::GraphicsMode>();
        self.write_if_changed(mode.with_write_mode(gr::WriteMode::Latches));
        self.bus.write8(self.scratch(), 0);
        self.write_if_changed(mode);
        Some(self.read_scratch())
    }

    /// Loads the latches, and preserves memory. Call it inside `with_planes`.
    pub(super) fn write_latches(&mut self, latches: [u8; 4]) {
        self.select_window(0);
        let before = self.read_scratch();
        self.write_scratch(latches);
        self.bus.read8(self.scratch());
        self.write_scratch(before);
    }
}
