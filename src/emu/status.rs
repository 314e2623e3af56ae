//! The two input status registers, which follow the beam.

use super::{
    fields::*,
    state::{State, Word},
};
use crate::board::Signal;

/// The DAC level at which a terminated gun trips the monitor comparator.
const SENSE_THRESHOLD: u8 = 0x1F;

impl State {
    pub fn status_0(&self, memory: &[Word]) -> u8 {
        let raster = self.raster();
        let counter = self.counter_now(&raster.timing);
        let output = self.probe(&raster, &counter, memory);
        let levels = self.dac_entry(output & self.regs.get(PEL_MASK)).channels();
        // A gun that no monitor terminates gives twice the voltage.
        let gains = match self.board.monitor.signal {
            Signal::Analog => [1, 1, 1],
            Signal::AnalogMono => [2, 1, 2],
            _ => [2, 2, 2],
        };
        let sense = levels.iter().zip(gains).all(|(level, gain)| level * gain < SENSE_THRESHOLD);
        u8::from(sense) << 4 | u8::from(counter.interrupt) << 7
    }

    pub fn status_1(&self, memory: &[Word]) -> u8 {
        let raster = self.raster();
        let counter = self.counter_now(&raster.timing);
        let beam = counter.beam(&raster.timing);
        let output = if beam.displaying { self.probe(&raster, &counter, memory) } else { 0 };
        let (high, low) = match self.regs.get(STATUS_MUX) {
            0 => (2, 0),
            1 => (5, 4),
            2 => (3, 1),
            _ => (7, 6),
        };
        let video = (output >> high & 1) << 5 | (output >> low & 1) << 4;
        u8::from(!beam.displaying) | u8::from(beam.vertical_sync) << 3 | video
    }
}
