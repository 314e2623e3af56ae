//! The state that any access disturbs: indexes, the flip-flop and the latches.

use super::format::Pointers;
use crate::{
    Chip,
    bus::Address,
    card::{
        Driver,
        chips::ega::read_435_indexes,
        protocol::{ATTRIBUTE, DISPLAY_ON, GRAPHICS, SEQUENCER},
    },
    regs::{Bits, Location, Register, cr, dac, gr, sr},
};

impl Driver<'_> {
    /// Reads the pointers, which this may move. Nothing of the card may have been touched before.
    pub(in crate::card) fn read_pointers(&mut self) -> Pointers {
        let shown = if self.state.blanked { 0 } else { DISPLAY_ON };
        match self.chip() {
            // Nothing can be read, and this driver leaves no access half done.
            Chip::Ega => Pointers { attribute: shown, ..Pointers::default() },
            Chip::C435 => self.read_435_pointers(),
            _ => self.read_vga_pointers(),
        }
    }

    fn read_435_pointers(&mut self) -> Pointers {
        let (sequencer, crtc) = read_435_indexes(self);
        // Here too the high bits are other things, and one tells of an extended index.
        let graphics = self.bus.in8(GRAPHICS);
        let flip_flop = self.bus.in8(ATTRIBUTE) >> 7;
        self.status();
        Pointers {
            sequencer: sequencer & 0x07,
            crtc,
            graphics: if graphics & 0x10 != 0 { graphics } else { graphics & 0x0F },
            attribute: self.bus.in8(ATTRIBUTE) & 0x3F,
            flip_flop,
            ..Pointers::default()
        }
    }

    fn read_vga_pointers(&mut self) -> Pointers {
        self.load_at(Location::MiscOutput);
        let direction = dac::State::from_bits(self.fetch(dac::State::LOCATION)).direction();
        let mut pointers = Pointers {
            sequencer: self.bus.in8(SEQUENCER),
            crtc: self.bus.in8(self.crtc_port()),
            graphics: self.bus.in8(GRAPHICS),
            dac: self.fetch(dac::WriteIndex::LOCATION),
            dac_reading: u8::from(direction == dac::Direction::Reading),
            ..Pointers::default()
        };
        if self.chip().has_extension_registers() {
            pointers.extension = self.bus.in8(self.state.extension_port) & 0x7F;
            let toggle = cr::AttributeToggle::from_bits(self.fetch(cr::AttributeToggle::LOCATION));
            pointers.flip_flop = toggle.expects_data().into();
            self.status();
            pointers.attribute = self.bus.in8(ATTRIBUTE) & 0x3F;
        } else {
            (pointers.attribute, pointers.flip_flop) = self.probe_flip_flop();
        }
        pointers
    }

    /// Not every VGA has CR24, so this writes a byte to 3C0h and sees whether it became the index.
    /// If it became data instead, the register gets its value back.
    fn probe_flip_flop(&mut self) -> (u8, u8) {
        let (index, data) = (self.bus.in8(ATTRIBUTE) & 0x3F, self.bus.in8(ATTRIBUTE.next()));
        let marker = if index == 0x3F { 0x3E } else { 0x3F };
        self.bus.out8(ATTRIBUTE, marker);
        self.status();
        let now = self.bus.in8(ATTRIBUTE) & 0x3F;
        if now == marker {
            return (index, 0);
        }
        self.bus.out8(ATTRIBUTE, now);
        self.bus.out8(ATTRIBUTE, data);
        (now, 1)
    }

    pub(in crate::card) fn write_pointers(&mut self, pointers: &Pointers) {
        self.bus.out8(SEQUENCER, pointers.sequencer);
        self.bus.out8(self.crtc_port(), pointers.crtc);
        self.bus.out8(GRAPHICS, pointers.graphics);
        if self.chip().has_extension_registers() {
            self.bus.out8(self.state.extension_port, pointers.extension);
        }
        match (self.chip().is_ega(), pointers.dac_reading) {
            (true, _) => {}
            (false, 0) => self.put(dac::WriteIndex::from_bits(pointers.dac)),
            (false, _) => self.put(dac::ReadIndex::from_bits(pointers.dac.wrapping_sub(1))),
        }
        self.state.blanked = pointers.attribute & DISPLAY_ON == 0;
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
            self.set(gr::ReadMapSelect::default().with_plane(Bits::low(plane)));
            self.bus.read8(self.scratch())
        })
    }

    fn write_scratch(&mut self, bytes: [u8; 4]) {
        for (plane, byte) in (0..4).zip(bytes) {
            self.set(sr::MapMask::from_bits(1 << plane));
            self.bus.write8(self.scratch(), byte);
        }
    }

    /// Reads the latches, within `with_planes` and before any read of memory.
    pub(super) fn read_latches(&mut self) -> [u8; 4] {
        match self.chip() {
            Chip::C435 => {
                [0xF8, 0xF9, 0xFA, 0xFB].map(|index| self.fetch(Location::Graphics(index)))
            }
            Chip::C451 | Chip::C453 | Chip::C457 => [0, 1, 2, 3].map(|plane| {
                self.set(gr::ReadMapSelect::default().with_plane(Bits::low(plane)));
                self.fetch(cr::DataLatch::LOCATION)
            }),
            // They come out only by being written to memory, whose old byte cannot be read first.
            Chip::Vga | Chip::Ega => {
                let mode = self.get::<gr::GraphicsMode>();
                self.set(mode.with_write_mode(gr::WriteMode::Latches));
                self.bus.write8(self.scratch(), 0);
                self.set(mode);
                self.read_scratch()
            }
        }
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
