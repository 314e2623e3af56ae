//! The registers that enable a chip and put it in setup mode. See "Global Control (Setup)
//! Registers" in the datasheet. `ports/setup.rs` handles the accesses.

use super::fields::register;
use crate::board::Slot;

register! {
    /// Port 46E8h, on ISA. Datasheet: "Setup Control Register".
    AdapterEnable { enabled @ 3, setup @ 4 }
}

register! {
    /// Port 103h, which unlocks the extension registers. Datasheet: "Extension Enable Register".
    ExtensionEnable { card_id @ 4:0, at_mono_ports @ 6, unlocked @ 7 }
}

register! {
    /// Port 94h of a Micro Channel system board.
    SystemSetup {
        /// On IBM's machines, 0 puts the video chip in setup mode.
        video_setup @ 5,
    }
}

impl SystemSetup {
    const VIDEO_SETUP: u8 = 0x20;

    /// The power-on value, with no device in setup mode. `setup_on_high` is the quirk that inverts
    /// bit 5.
    pub fn idle(setup_on_high: bool) -> Self {
        Self(if setup_on_high { !Self::VIDEO_SETUP } else { u8::MAX })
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

    /// Enables the chip, as a BIOS would. Datasheet: "Setup and Enable/Disable Modes".
    pub fn wake(&mut self, slot: Slot) {
        self.awake = true;
        match slot {
            Slot::Isa => self.adapter = Self::ADAPTER_ENABLED,
            Slot::MicroChannel => self.subsystem_enabled = true,
        }
    }

    pub fn is_running(&self) -> bool {
        (self.adapter.enabled() || self.subsystem_enabled) && self.awake && !self.powered_down
    }

    /// Whether the card ID in port 103h selects a card with these DIP switches. Only the bits below
    /// the ID's highest set bit are compared.
    pub fn selects_card(&self, switches: u8) -> bool {
        let id = self.extensions.card_id();
        let compared = (1 << id.checked_ilog2().unwrap_or(0)) - 1;
        (id ^ switches) & compared == 0
    }
}
