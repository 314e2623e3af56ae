//! Making a chip pass for an older card, for programs that know only that card.

use super::{Card, Error, chips::table, driver::Shadow};
use crate::{bus::Bus, regs::cga};

/// Video on and blinking, in 80 columns: what the BIOS of a CGA or an MDA leaves.
pub(super) const TEXT_MODE_CONTROL: u8 = 0x29;
/// The bright set of cyan, magenta and white, on black.
pub(super) const COLOR_SELECT: cga::ColorSelect = cga::ColorSelect::from_bits(0x30);

/// An older card that a Chips & Technologies chip can pass for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Emulation {
    /// The EGA with an enhanced monitor, on an 82C457 with a flat panel.
    ///
    /// The VGA chips cannot keep such a program from halving the dot clock, as it does for 40 columns.
    /// So on a CRT this is refused, unless the monitor goes down to 14 kHz and 31 Hz.
    Ega,
    /// The CGA: a 6845 at 3D4h, ports 3D8h and 3D9h, and memory at B8000h.
    Cga,
    /// The MDA: a 6845 at 3B4h, port 3B8h, and text at B0000h.
    Mda,
    /// The Hercules card: an MDA with port 3BFh and 720x348 graphics.
    Hercules,
}

impl<B: Bus> Card<B> {
    /// Makes the chip pass for an older card, with a cleared screen of 80x25 text.
    ///
    /// The timings that a program writes to the older card's ports never reach the monitor. Until the emulation
    /// ends, with [`leave_emulation`](Card::leave_emulation) or any mode set, calls that need the
    /// card's own registers fail. An 82C435 also needs [`service_trap`](Card::service_trap).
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
        driver.state.shadow = Shadow::Emulating;
        Ok(())
    }

    /// Ends an emulation, and sets the card's own [text mode](Card::text_mode).
    ///
    /// # Errors
    /// If the display cannot show that mode.
    pub fn leave_emulation(&mut self) -> Result<(), Error> {
        self.set_mode(self.text_mode())
    }

    /// The 82C435's service routine: call it first in your NMI handler. It returns `false` if the
    /// chip did not cause the NMI, which is then another device's.
    ///
    /// The 82C435 emulates only memory and the commonest registers by itself. When a program
    /// writes another, the chip raises an NMI, and this sets the EGA mode that matches what the
    /// program asks for. If a program writes a register that only an EGA has, the chip becomes an
    /// EGA again, until the next write to a mode port of an older card.
    pub fn service_trap(&mut self) -> bool {
        (table!(self.chip(), EMULATING).service_trap)(&mut self.driver())
    }
}
