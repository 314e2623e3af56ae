//! The chip's pins towards the rest of the machine: its interrupt and its general-purpose outputs.

use super::{Card, Error};
use crate::{
    board::Slot,
    bus::Bus,
    regs::{Location, Register, cr, general::InputStatus0, xr},
};

/// A pin that the 82C451 and 82C457 can make a general-purpose output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum OutputPin {
    /// ERMEN/.
    Ermen = 0,
    /// TRAP/.
    Trap = 1,
}

/// What a general-purpose output does. The number has its bit of XR08, then its bit of XR09.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Output {
    /// The job that the pin is named for.
    Normal = 0b00,
    /// Nothing: it floats.
    Floating = 0b01,
    /// It is driven low.
    Low = 0b10,
    /// It is driven high.
    High = 0b11,
}

impl<B: Bus> Card<B> {
    /// Turns the interrupt at the end of each picture on or off. A mode set turns it off.
    ///
    /// It is IRQ 9 on an AT, if the board connects it at all.
    ///
    /// # Errors
    /// If the registers are not known.
    pub fn set_vertical_interrupt(&mut self, on: bool) -> Result<(), Error> {
        let mut driver = self.driver();
        driver.require_known()?;
        if driver.chip().has_extension_registers() && driver.state.board.slot == Slot::Isa {
            driver.update(|r: xr::EmulationMode| r.with_drive_interrupt(on));
        }
        let cleared = driver.cached::<cr::VerticalSyncEnd>().with_interrupt_armed(false);
        driver.write(cleared.with_interrupt_disabled(!on));
        driver.update(|r: cr::VerticalSyncEnd| r.with_interrupt_armed(on));
        Ok(())
    }

    /// For an interrupt handler: tells whether the card has interrupted, and if so makes it ready
    /// to do so again.
    pub fn take_vertical_interrupt(&mut self) -> bool {
        let mut driver = self.driver();
        let sync_end = driver.cached::<cr::VerticalSyncEnd>();
        let status = InputStatus0::from_bits(driver.read_uncached(InputStatus0::LOCATION));
        let pending = sync_end.interrupt_armed() && status.interrupt_pending();
        if pending {
            driver.write(sync_end.with_interrupt_armed(false));
            driver.write(sync_end);
        }
        pending
    }

    /// Sets a general-purpose output. A mode set leaves it alone, unless a panel's file names it.
    ///
    /// # Errors
    /// On any chip but the 82C451 and 82C457.
    pub fn set_output(&mut self, pin: OutputPin, output: Output) -> Result<(), Error> {
        if !self.chip().has_output_pins() {
            return Err(Error::Unsupported("general-purpose outputs"));
        }
        let (select_b, select_a) =
            (xr::shared::OutputSelectB::LOCATION, xr::OutputSelectA::LOCATION);
        let mut steps: [(Location, u8); 2] =
            [(select_a, output as u8 & 1), (select_b, output as u8 >> 1)];
        // The level is set before the pin is driven, and the pin is freed before the level changes.
        if matches!(output, Output::Normal | Output::Floating) {
            steps.reverse();
        }
        let mut driver = self.driver();
        driver.unlock_for(select_a);
        for (location, bit) in steps {
            let others = driver.cached_at(location).unwrap_or(0) & !(1 << pin as u8);
            driver.write_if_changed_at(location, others | bit << pin as u8);
        }
        Ok(())
    }
}
