//! The state that any access disturbs: indexes, the flip-flop and the latches.

use super::format::Pointers;
use crate::{
    bus::Address,
    card::{
        Driver,
        indexes::AttributeIndex,
        protocol::{ATTRIBUTE, GRAPHICS, SEQUENCER},
    },
    regs::{Bits, Location, Register, cr, dac, gr, sr},
};

impl Driver<'_> {
    pub(in crate::driver::card) fn read_vga_pointers(&mut self) -> Pointers {
        self.read_into_cache(Location::MiscOutput);
        let direction = dac::State::from_bits(self.read_uncached(dac::State::LOCATION)).direction();
        let mut pointers = Pointers {
            sequencer: self.bus.in8(SEQUENCER),
            crtc: self.bus.in8(self.crtc_port()),
            graphics: self.bus.in8(GRAPHICS),
            dac: self.read_uncached(dac::WriteIndex::LOCATION),
            dac_reading: u8::from(direction == dac::Direction::Reading),
            ..Pointers::default()
        };
        if self.chip().has_extension_registers() {
            pointers.extension = self.bus.in8(self.state.extension_port) & 0x7F;
            let toggle =
                cr::AttributeToggle::from_bits(self.read_uncached(cr::AttributeToggle::LOCATION));
            pointers.flip_flop = toggle.expects_data().into();
            self.status();
            pointers.attribute = self.read_attribute_index();
        } else {
            (pointers.attribute, pointers.flip_flop) = self.probe_flip_flop();
        }
        pointers
    }

    pub(in crate::driver::card) fn read_attribute_index(&mut self) -> u8 {
        AttributeIndex(self.bus.in8(ATTRIBUTE)).written()
    }

    /// Not every VGA has CR24, so this writes a byte to 3C0h and sees whether it became the index.
    /// If it became data instead, the register gets its value back.
    fn probe_flip_flop(&mut self) -> (u8, u8) {
        let (index, data) = (self.read_attribute_index(), self.bus.in8(ATTRIBUTE.next()));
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

    pub(in crate::driver::card) fn write_pointers(&mut self, pointers: &Pointers) {
        self.bus.out8(SEQUENCER, pointers.sequencer);
        self.bus.out8(self.crtc_port(), pointers.crtc);
        self.bus.out8(GRAPHICS, pointers.graphics);
        if self.chip().has_extension_registers() {
            self.bus.out8(self.state.extension_port, pointers.extension);
        }
        match (self.chip().is_ega(), pointers.dac_reading) {
            (true, _) => {}
            (false, 0) => self.write(dac::WriteIndex::from_bits(pointers.dac)),
            (false, _) => self.write(dac::ReadIndex::from_bits(pointers.dac.wrapping_sub(1))),
        }
        self.state.blanked = !AttributeIndex(pointers.attribute).display_on();
        self.status();
        self.bus.out8(ATTRIBUTE, pointers.attribute);
        if pointers.flip_flop == 0 {
            self.status();
        }
    }

    /// The last byte of the first window: off the screen in every standard mode.
    fn scratch(&self) -> Address {
        Address::GRAPHICS.offset(self.plane_bytes().clamp(1, 0x1_0000) - 1)
    }

    fn read_scratch(&mut self) -> [u8; 4] {
        [0, 1, 2, 3].map(|plane| {
            self.write_if_changed(gr::ReadMapSelect::default().with_plane(Bits::low(plane)));
            self.bus.read8(self.scratch())
        })
    }

    fn write_scratch(&mut self, bytes: [u8; 4]) {
        for (plane, byte) in (0..4).zip(bytes) {
            self.write_if_changed(sr::MapMask::from_bits(1 << plane));
            self.bus.write8(self.scratch(), byte);
        }
    }

    pub(in crate::driver::card) fn read_latches_at_cr22(&mut self) -> [u8; 4] {
        [0, 1, 2, 3].map(|plane| {
            self.write_if_changed(gr::ReadMapSelect::default().with_plane(Bits::low(plane)));
            self.read_uncached(cr::DataLatch::LOCATION)
        })
    }

    /// For a chip whose latches come out only by being written to memory. The old byte there cannot
    /// be read first, so this is not done where whole rows of the picture reach that byte.
    pub(in crate::driver::card) fn read_latches_through_memory(&mut self) -> Option<[u8; 4]> {
        let pitch = u32::from(self.registers().row_addresses());
        self.plane_bytes().min(0x1_0000).checked_rem(pitch).filter(|spare| *spare > 0)?;
        let mode = self.cached::<gr::GraphicsMode>();
        self.write_if_changed(mode.with_write_mode(gr::WriteMode::Latches));
        self.bus.write8(self.scratch(), 0);
        self.write_if_changed(mode);
        Some(self.read_scratch())
    }

    /// Loads the latches, within `with_planes`, and leaves memory as it was.
    pub(super) fn write_latches(&mut self, latches: [u8; 4]) {
        self.select_window(0);
        let before = self.read_scratch();
        self.write_scratch(latches);
        self.bus.read8(self.scratch());
        self.write_scratch(before);
    }
}
