//! The palette DAC at ports 3C6h to 3C9h. Reads and writes share one address register, and move an
//! entry through a holding register, one colour channel at a time.

use crate::{color::Rgb6, frame::Pixel};

/// The DAC's registers.
#[derive(Clone, Copy)]
pub struct DacPorts {
    pub pel_mask: u8,
    pub address: u8,
    /// Whether the address was last set for reading.
    pub reading: bool,
    /// The next channel to transfer: 0 for red, 1 for green, 2 for blue.
    pub channel: u8,
    /// The holding register: red, green and blue of the entry being transferred.
    pub held: [u8; 3],
}

impl DacPorts {
    pub const ZERO: Self =
        Self { pel_mask: 0, address: 0, reading: false, channel: 0, held: [0; 3] };
}

#[derive(Clone)]
pub struct Dac {
    pub ports: DacPorts,
    /// The palette, stored with 8 bits a channel so that the renderer need not convert it.
    pub entries: [Pixel; 256],
}

impl Dac {
    /// The bits of one channel.
    pub const LEVEL_BITS: u8 = 0x3F;

    pub fn entry(&self, index: u8) -> Rgb6 {
        self.entries.get(usize::from(index)).map_or(Rgb6::BLACK, |pixel| pixel.rgb().to_rgb6())
    }

    pub fn set_entry(&mut self, index: u8, levels: [u8; 3]) {
        if let Some(entry) = self.entries.get_mut(usize::from(index)) {
            *entry = Pixel::new(Rgb6::masked(levels).to_rgb8());
        }
    }

    /// The colour of an output of the attribute controller.
    #[inline]
    pub fn look_up(&self, output: u8) -> Pixel {
        let entry = self.entries.get(usize::from(output & self.ports.pel_mask));
        entry.copied().unwrap_or(Pixel::BLACK)
    }

    /// The value that port 3C7h reads. Datasheet: "External Color Palette State Register
    /// (DACSTATE)".
    pub fn state(&self) -> u8 {
        if self.ports.reading { 0b11 } else { 0b00 }
    }

    pub fn start_writing(&mut self, address: u8) {
        self.ports = DacPorts { address, reading: false, channel: 0, ..self.ports };
    }

    pub fn start_reading(&mut self, address: u8) {
        self.ports = DacPorts { address, reading: true, channel: 0, ..self.ports };
        self.hold_next_entry();
    }

    pub fn read_data(&mut self) -> u8 {
        let level = self.ports.held.get(usize::from(self.ports.channel)).copied().unwrap_or(0);
        if self.next_channel() {
            self.hold_next_entry();
        }
        level
    }

    pub fn write_data(&mut self, level: u8) {
        if let Some(held) = self.ports.held.get_mut(usize::from(self.ports.channel)) {
            *held = level & Self::LEVEL_BITS;
        }
        if self.next_channel() {
            let address = self.take_address();
            self.set_entry(address, self.ports.held);
        }
    }

    /// Moves to the next channel, and returns whether the entry is complete.
    fn next_channel(&mut self) -> bool {
        self.ports.channel = (self.ports.channel + 1) % 3;
        self.ports.channel == 0
    }

    fn hold_next_entry(&mut self) {
        let address = self.take_address();
        self.ports.held = self.entry(address).channels();
    }

    fn take_address(&mut self) -> u8 {
        let address = self.ports.address;
        self.ports.address = address.wrapping_add(1);
        address
    }
}
