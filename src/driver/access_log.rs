//! Logs every bus access over `defmt`, with register names and decoded fields.
//!
//! Needs the feature `defmt`. [The manual](crate::manual::kernel#logging-each-access-with-defmt)
//! shows how to set it up.
//!
//! ```
//! use chips_vga::{Chip, access_log::AccessLog, bus::{Bus, Recording}};
//!
//! fn logged(bus: impl Bus) -> impl Bus {
//!     Recording::new(bus, AccessLog::new(Chip::Vga))
//! }
//! ```
//!
//! Ports are logged at the debug level and video memory at the trace level:
//!
//! ```text
//! DEBUG SR00 <- 0x01 Reset { no_async_reset: true, no_sync_reset: false }
//! TRACE 0xa0000 <- 0xff, 38400 bytes
//! ```

use crate::{
    Chip,
    bus::{Access, Observer, Port, Width},
    router::{
        Direction,
        follower::{Follower, Name},
    },
};

/// An [`Observer`] that logs over `defmt`.
///
/// The log never accesses the card. It tracks the index registers from the writes that it observes,
/// so it can name a data port's register only after an index has been written. While the chip
/// emulates a CGA, MDA or Hercules card, a 6845 register is logged under the name of the CRT
/// controller register with the same index.
#[derive(Clone, Debug)]
pub struct AccessLog {
    follower: Follower,
}

impl AccessLog {
    /// A log that uses the register names of `chip`.
    pub const fn new(chip: Chip) -> Self {
        Self { follower: Follower::new(chip) }
    }

    /// Switches to another chip's register names, for example after detection.
    pub fn set_chip(&mut self, chip: Chip) {
        self.follower.chip = chip;
    }

    fn port(&mut self, direction: Direction, port: Port, width: Width, value: u16) {
        let arrow = match direction {
            Direction::Read => defmt::intern!("->"),
            Direction::Write => defmt::intern!("<-"),
        };
        let [low, high] = value.to_le_bytes();
        for (port, value) in [(port, low), (port.next(), high)].into_iter().take(width.bytes() as _)
        {
            match self.follower.follow(direction, port, value) {
                // A word write carries index and data. The data byte logs the register's name.
                Name::Index(_) if width == Width::Word && direction == Direction::Write => {}
                Name::Index(bank) => {
                    defmt::debug!("{=str} index {=istr} {=u8:#04x}", bank.prefix(), arrow, value);
                }
                Name::Register(info) => {
                    let (name, fields) = (info.mnemonic, info.describe(value));
                    let fields = defmt::Display2Format(&fields);
                    defmt::debug!("{=str} {=istr} {=u8:#04x} {}", name, arrow, value, fields);
                }
                Name::Unassigned(bank, index) => {
                    let bank = bank.prefix();
                    defmt::debug!("{=str}{=u8:02X} {=istr} {=u8:#04x}", bank, index, arrow, value);
                }
                Name::Unknown => {
                    defmt::debug!("port {=u16:#x} {=istr} {=u8:#04x}", port.0, arrow, value);
                }
            }
        }
    }
}

impl Observer for AccessLog {
    fn observe(&mut self, access: Access<'_>) {
        match access {
            Access::In { port, width, value } => self.port(Direction::Read, port, width, value),
            Access::Out { port, width, value } => self.port(Direction::Write, port, width, value),
            Access::Read { at, width, value } => {
                defmt::trace!("{=u32:#x} -> {=u32:#x} ({})", at.0, value, width);
            }
            Access::Write { at, width, value } => {
                defmt::trace!("{=u32:#x} <- {=u32:#x} ({})", at.0, value, width);
            }
            Access::WriteBytes { at, bytes } => {
                defmt::trace!("{=u32:#x} <- {=[u8]:02x}", at.0, bytes);
            }
            Access::Fill { at, len, value } => {
                defmt::trace!("{=u32:#x} <- {=u8:#04x}, {=u32} bytes", at.0, value, len);
            }
            Access::Delay(time) => defmt::trace!("wait {=u32} us", time.0),
        }
    }
}
