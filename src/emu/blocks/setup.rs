//! The registers that put a chip on the bus: "Global Control (Setup) Registers".

use super::fields::register;
use crate::board::Slot;

register! {
    /// "Setup Control Register", port 46E8h on ISA.
    AdapterEnable { enabled @ 3, setup @ 4 }
}

register! {
    /// "Extension Enable Register", port 103h.
    ExtensionEnable { card_id @ 4:0, at_mono_ports @ 6, open @ 7 }
}

register! {
    /// Port 94h of a Micro Channel system board.
    SystemSetup {
        /// The level of the chip's SETUP/ pin.
        video_running @ 5,
    }
}

#[derive(Clone, Default)]
pub struct Setup {
    pub adapter: AdapterEnable,
    /// Bit 0 of port 102h.
    pub awake: bool,
    pub extensions: ExtensionEnable,
    /// Bit 0 of port 3C3h, on Micro Channel.
    pub subsystem_enabled: bool,
    pub system: SystemSetup,
    /// The level of the PWRDN pin, on a chip that has one.
    pub powered_down: bool,
}

impl Setup {
    /// The bits of port 46E8h that the chip keeps.
    pub const ADAPTER_BITS: u8 = 0x18;
    const ADAPTER_ENABLED: AdapterEnable = AdapterEnable(0x08);
    /// A system board starts with nothing in setup mode.
    pub const NOTHING_IN_SETUP: SystemSetup = SystemSetup(0xFF);

    /// Does what a BIOS does to make the chip answer: "Setup and Enable/Disable Modes".
    pub fn wake(&mut self, slot: Slot) {
        self.awake = true;
        match slot {
            Slot::Isa => self.adapter = Self::ADAPTER_ENABLED,
            Slot::MicroChannel => self.subsystem_enabled = true,
        }
    }

    #[inline]
    pub fn in_setup(&self, slot: Slot) -> bool {
        match slot {
            Slot::Isa => self.adapter.setup(),
            Slot::MicroChannel => !self.system.video_running(),
        }
    }

    #[inline]
    pub fn is_running(&self, slot: Slot) -> bool {
        let enabled = self.adapter.enabled() || self.subsystem_enabled;
        enabled && self.awake && !self.powered_down && !self.in_setup(slot)
    }

    /// The highest set bit of the card ID says how many switches the rest of it must match.
    #[inline]
    pub fn addresses(&self, switches: u8) -> bool {
        let id = self.extensions.card_id();
        let compared = (1 << id.checked_ilog2().unwrap_or(0)) - 1;
        (id ^ switches) & compared == 0
    }
}
