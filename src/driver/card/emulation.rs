//! The public calls that make a chip emulate a CGA, MDA, Hercules card or EGA, for programs written
//! for those cards. The register settings are in `chips`.

use super::{Card, Error, chips::table, driver::CacheStatus};
use crate::{bus::Bus, regs::cga};

/// The mode control value that a CGA or MDA BIOS leaves: 80 columns, video on, blinking on.
pub(super) const TEXT_MODE_CONTROL: u8 = 0x29;
/// Selects the CGA's bright cyan, magenta and white palette, on black.
pub(super) const COLOR_SELECT: cga::ColorSelect = cga::ColorSelect::from_bits(0x30);

/// An older card that a Chips & Technologies chip can emulate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Emulation {
    /// The EGA with an enhanced monitor, on an 82C457 with a flat panel.
    ///
    /// The VGA chips cannot stop an EGA program from halving the dot clock, as it does for 40
    /// columns. On a CRT this emulation is therefore refused, unless the monitor syncs down to 14
    /// kHz and 31 Hz.
    Ega,
    /// The CGA: a 6845 at 3D4h, ports 3D8h and 3D9h, and memory at B8000h.
    Cga,
    /// The MDA: a 6845 at 3B4h, port 3B8h, and text at B0000h.
    Mda,
    /// The Hercules card: an MDA with port 3BFh and 720x348 graphics.
    Hercules,
}

impl<B: Bus> Card<B> {
    /// Starts emulating an older card, with a cleared 80x25 text screen.
    ///
    /// Timings that a program writes to the older card's ports never reach the monitor. Calls that
    /// need the card's own registers fail until [`leave_emulation`](Card::leave_emulation) or any
    /// mode set ends the emulation. An 82C435 also needs [`service_trap`](Card::service_trap).
    ///
    /// ```
    /// # use chips_vga::{Chip, bus::{Address, Bus}, card::{Card, Emulation}, testing};
    /// let mut card = Card::detect(testing::emulator(Chip::C451))?;
    /// card.emulate(Emulation::Mda)?;
    /// card.bus_mut().write_bytes(Address(0xB0000), b"O\x07K\x07"); // as a program for an MDA does
    /// assert_eq!(testing::screen_text(card.bus()).unwrap(), "OK");
    /// card.leave_emulation()?;
    /// # Ok::<(), chips_vga::card::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the chip has no such emulation, or the monitor cannot show it.
    pub fn emulate(&mut self, emulation: Emulation) -> Result<(), Error> {
        let mut driver = self.driver();
        (table!(driver.chip(), EMULATING).enter)(&mut driver, emulation)?;
        driver.state.cache = CacheStatus::Emulating;
        Ok(())
    }

    /// Stops emulating an older card, and sets the card's own [text mode](Card::text_mode).
    ///
    /// # Errors
    /// If the display cannot show that mode.
    pub fn leave_emulation(&mut self) -> Result<(), Error> {
        self.set_mode(self.text_mode())
    }

    /// Handles an NMI from the 82C435. Call it first in your NMI handler. Returns `false` if
    /// another device caused the NMI.
    ///
    /// In hardware, the 82C435 emulates only memory and the most common registers. A write to any
    /// other register raises an NMI, and this call then sets the EGA mode that matches the
    /// program's request. A write to an EGA-only register makes the chip an EGA again, until the
    /// next write to an older card's mode port.
    pub fn service_trap(&mut self) -> bool {
        (table!(self.chip(), EMULATING).service_trap)(&mut self.driver())
    }
}
