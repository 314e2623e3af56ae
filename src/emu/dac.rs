//! The palette DAC: one address register, and a holding register for the entry in transit.

use super::{fields::*, state::State};
use crate::{color::Rgb6, frame::Pixel};

impl State {
    pub fn dac_entry(&self, index: u8) -> Rgb6 {
        self.dac.get(usize::from(index)).map_or(Rgb6::BLACK, |pixel| pixel.rgb().to_rgb6())
    }

    pub fn set_dac_address(&mut self, address: u8, reading: bool) {
        self.regs.set(DAC_ADDRESS, address);
        self.regs.set(DAC_READING, reading.into());
        self.regs.set(DAC_CHANNEL, 0);
        if reading {
            self.fetch_dac_entry();
        }
    }

    pub fn read_dac_data(&mut self) -> u8 {
        let channel = usize::from(self.regs.get(DAC_CHANNEL));
        let level = DAC_HELD.get(channel).map_or(0, |held| self.regs.get(*held));
        if self.next_dac_channel() {
            self.fetch_dac_entry();
        }
        level
    }

    pub fn write_dac_data(&mut self, level: u8) {
        if let Some(held) = DAC_HELD.get(usize::from(self.regs.get(DAC_CHANNEL))) {
            self.regs.set(*held, level & 0x3F);
        }
        if self.next_dac_channel() {
            let color = Rgb6::masked(DAC_HELD.map(|held| self.regs.get(held)));
            let address = self.take_dac_address();
            if let Some(entry) = self.dac.get_mut(usize::from(address)) {
                *entry = Pixel::new(color.to_rgb8());
            }
        }
    }

    /// Returns whether blue, the last channel, has just gone by.
    fn next_dac_channel(&mut self) -> bool {
        let next = (self.regs.get(DAC_CHANNEL) + 1) % 3;
        self.regs.set(DAC_CHANNEL, next);
        next == 0
    }

    fn fetch_dac_entry(&mut self) {
        let address = self.take_dac_address();
        for (held, level) in DAC_HELD.into_iter().zip(self.dac_entry(address).channels()) {
            self.regs.set(held, level);
        }
    }

    fn take_dac_address(&mut self) -> u8 {
        let address = self.regs.get(DAC_ADDRESS);
        self.regs.set(DAC_ADDRESS, address.wrapping_add(1));
        address
    }
}
