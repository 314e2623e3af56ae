//! The two input status registers, which follow the beam.

use super::{
    Emulation,
    fields::*,
    registers::xr,
    state::{State, Word},
};
use crate::{Chip, board::Signal};

/// The DAC level at which a terminated gun trips the monitor comparator.
const SENSE_THRESHOLD: u8 = 0x1F;

impl State {
    pub fn status_0(&self, memory: &[Word]) -> u8 {
        let raster = self.raster();
        let counter = self.counter_now(&raster.timing);
        let sense = match self.ega_switches() {
            Some(switches) => switches >> (3 - self.regs.get(CLOCK_SELECT)) & 1 != 0,
            None if self.regs.is(SCREEN_OFF) => self.comparator(self.regs.get(xr(0x2B))),
            None => self.comparator(self.probe(&raster, &counter, memory)),
        };
        u8::from(sense) << 4 | u8::from(counter.interrupt) << 7
    }

    /// The four switches that name an EGA's monitor, or the 82C453's stand-ins for them.
    fn ega_switches(&self) -> Option<u8> {
        if !self.chip.is_ega() {
            return self.regs.is(xr(0x41).bit(7)).then(|| self.regs.get(xr(0x41).bits(3, 0)));
        }
        Some(match self.board.monitor.signal {
            Signal::TtlMono | Signal::AnalogMono => 0x0B,
            Signal::TtlColor => 0x07,
            Signal::TtlEnhanced | Signal::Analog => 0x09,
        })
    }

    /// Whether every gun is below the threshold. With a TTL monitor the bit never changes.
    fn comparator(&self, output: u8) -> bool {
        let levels = self.dac_entry(output & self.regs.get(PEL_MASK)).channels();
        // A gun that the monitor does not terminate gives twice the voltage.
        let gains = if self.board.monitor.signal == Signal::Analog { [1; 3] } else { [2, 1, 2] };
        let low = levels.iter().zip(gains).all(|(level, gain)| level * gain < SENSE_THRESHOLD);
        low && !self.board.is_ttl()
    }

    pub fn status_1(&self, memory: &[Word]) -> u8 {
        let regs = &self.regs;
        let raster = self.raster();
        let counter = self.counter_now(&raster.timing);
        let beam = counter.beam(&raster.timing);
        let output = if beam.displaying { self.probe(&raster, &counter, memory) } else { 0 };
        let pin = |bit: u8| output >> bit & 1;
        let feedback = match regs.get(STATUS_MUX) {
            0 => pin(2) << 5 | pin(0) << 4,
            1 => pin(5) << 5 | pin(4) << 4,
            2 => pin(3) << 5 | pin(1) << 4,
            _ => pin(7) << 5 | pin(6) << 4,
        };
        let (idle, hsync, vsync) = (!beam.displaying, beam.horizontal_sync, beam.vertical_sync);
        let mono_video = pin(3) != 0;
        let bits = |bit_0: bool, bit_3: bool, bit_7: bool| {
            u8::from(bit_0) | u8::from(bit_3) << 3 | u8::from(bit_7) << 7
        };
        if !self.chip.is_ega() {
            let as_hercules = |bit| regs.is(xr(0x14).bit(bit));
            let bit_0 = if as_hercules(4) { hsync } else { idle };
            let bit_3 = if as_hercules(5) { mono_video } else { vsync };
            return feedback | bits(bit_0, bit_3, as_hercules(6) && vsync);
        }
        // In an emulation the 82A436 reports the levels of the sync pins.
        let vsync_pin = vsync != regs.is(VSYNC_NEGATIVE);
        let pen = regs.get(PEN_LATCHED) << 1 | u8::from(!regs.is(PEN_PRESSED)) << 2;
        let c435 = self.chip == Chip::C435;
        let fixed = u8::from(c435) << 6;
        let live = match self.emulation() {
            None => feedback | bits(idle, vsync, c435),
            Some(Emulation::Cga) => 0x30 | bits(idle, vsync_pin, true),
            Some(_) => 0x30 | bits(hsync != regs.is(HSYNC_NEGATIVE), mono_video, vsync_pin),
        };
        fixed | pen | live
    }
}
