//! What the builder of the video BIOS needs of the driver, to record its mode sets.

use super::{
    Card, Emulation, Error,
    chips::extended::{emulation, stopwatch::Stopwatch},
};
use crate::{
    bus::Bus,
    mode::{Mode, Registers},
    regs::Location,
};

/// The registers that the driver has set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Programmed {
    pub registers: Registers,
    pub feature_control: u8,
    extension: [u8; 128],
}

impl Programmed {
    /// An extension register, or one of the 82C435's CRF9 to CRFF.
    pub(crate) fn extension(&self, index: u8) -> u8 {
        super::driver::extension_at(&self.extension, Location::Extension(index))
    }
}

impl<B: Bus> Card<B> {
    /// The cached registers, with the screen on.
    pub(crate) fn programmed(&self) -> Programmed {
        let (mut registers, state) = (self.state.registers, &self.state);
        registers.set_clocking_mode(registers.clocking_mode().with_screen_off(false));
        Programmed { registers, feature_control: state.feature_control, extension: state.extension }
    }

    /// Sets a mode's registers, and touches no memory. An interlaced mode is left without sync.
    pub(crate) fn program(&mut self, mode: &Mode) -> Result<Programmed, Error> {
        self.driver().program(mode)?;
        Ok(self.programmed())
    }

    /// Sets the timing that the driver measures clocks with, in which sync is off. Returns its
    /// registers with this clock `select` and these Feature Control `outputs`. The clock select
    /// pins are outputs only if `to_multiplexer`.
    pub(crate) fn program_probe(
        &mut self,
        to_multiplexer: bool,
        select: u8,
        outputs: u8,
    ) -> Programmed {
        let pins = self.state.clock_pins();
        let control = pins.map(|pins| if to_multiplexer { pins.outputs } else { pins.inputs });
        Stopwatch::start(&mut self.driver(), 0, control);
        let mut probe = self.programmed();
        probe.registers.set_misc_output(probe.registers.misc_output().with_clock_number(select));
        probe.feature_control = outputs;
        probe
    }

    /// Whether the chip can drive a clock multiplexer.
    pub(crate) fn has_clock_pins(chip: crate::Chip) -> bool {
        super::CardState::new(chip).clock_pins().is_some()
    }

    /// The extension registers that switch a display on, in the order in which they must come last.
    pub(crate) fn written_last(&self) -> &'static [u8] {
        self.state.hooks.extensions.map_or(&[], |extensions| extensions.written_last)
    }

    /// The text mode that [`emulate`](Self::emulate) starts with on a VGA chip.
    pub(crate) fn emulation_base(emulation: Emulation) -> &'static Mode {
        emulation::base_mode(emulation)
    }
}

/// The monitor that a setting of an EGA's four switches selects.
pub(crate) fn monitor_for_switches(switches: u8) -> crate::board::Monitor {
    *super::chips::ega::monitor(switches)
}
