//! The vertical interrupt, and the general-purpose output pins of the 82C451 and 82C457.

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
    /// The pin that the datasheets call ERMEN/.
    Ermen = 0,
    /// The pin that the datasheets call TRAP/.
    Trap = 1,
}

/// The state of a general-purpose output. Bit 1 of the value goes to XR08, and bit 0 to XR09.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Output {
    /// The pin has its normal function.
    Normal = 0b00,
    /// The pin is not driven.
    Floating = 0b01,
    /// The pin is driven low.
    Low = 0b10,
    /// The pin is driven high.
    High = 0b11,
}

impl<B: Bus> Card<B> {
    /// Enables or disables the interrupt at the end of each frame. A mode set disables it.
    ///
    /// On an AT the interrupt is IRQ 9, but many boards do not connect it.
    ///
    /// # Errors
    /// While the chip [emulates an older card](Card::emulate), or on IBM's EGA before the first
    /// mode set.
    pub fn set_vertical_interrupt(&mut self, on: bool) -> Result<(), Error> {
        let mut driver = self.driver();
        driver.require_valid_cache()?;
        if driver.chip().has_extension_registers() && driver.state.board.slot == Slot::Isa {
            driver.update(|r: xr::EmulationMode| r.with_drive_interrupt(on));
        }
        let cleared = driver.cached::<cr::VerticalSyncEnd>().with_interrupt_armed(false);
        driver.write(cleared.with_interrupt_disabled(!on));
        driver.update(|r: cr::VerticalSyncEnd| r.with_interrupt_armed(on));
        Ok(())
    }

    /// Returns whether the card has a vertical interrupt pending, and if so acknowledges and
    /// re-arms it. Call it from your interrupt handler.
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

    /// Sets a general-purpose output. A mode set keeps the setting, unless the panel's display file
    /// sets the same pin.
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
        // To avoid a glitch, set the level before driving the pin, and release the pin before
        // changing the level.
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
