//! The setup registers, which enable a chip, identify it and unlock its extension registers.
//!
//! Ports 102h to 104h respond in setup mode only. At other times they belong to the Micro Channel's
//! option registers, so interrupts must be off while setup mode lasts.

use super::{
    Bits,
    declare::{field_enums, registers},
};
use crate::bus::Port;

impl GlobalId {
    /// The ID of every Chips & Technologies VGA in this family.
    pub const CHIPS: Self = Self::from_bits(0xA5);
}

field_enums! {
    /// Where the extension registers respond.
    ExtensionPorts {
        /// Index at 3D6h, data at 3D7h.
        At3D6,
        /// Index at 3B6h, data at 3B7h.
        At3B6,
    }
}

registers! {
    /// Enables an ISA card and puts it in setup mode. Port 46E8h; cleared at reset.
    SetupControl "SETUP" at Direct(Port(0x46E8)), wo [AnyVga] {
        /// The page of the BIOS ROM, on boards that latch it. A BIOS leaves it at 6.
        0..=2 rom_page: Bits<3>,
        /// The chip responds at its ports and memory addresses.
        3 enabled: bool,
        /// The chip responds at 102h to 104h.
        4 setup_mode: bool,
    }

    /// Wakes the chip. Port 102h; cleared at reset.
    GlobalEnable "SLEEP" at Setup(Port(0x102)), rw [AnyVga] {
        /// The chip responds outside setup mode.
        0 awake: bool,
    }

    /// Unlocks the extension registers, and picks one of several cards. Port 103h; cleared at
    /// reset.
    ExtensionEnable "XENA" at Setup(Port(0x103)), rw [AnyXr] {
        /// Selects a card. The highest set bit says how many DIP switches are compared, and the
        /// bits below it give their value; 0 compares none. The 82C453 lacks the top bit, and on
        /// the 82C457 the field must be 0.
        0..=4 card: Bits<5>,
        /// Where the extension registers respond.
        6 ports: ExtensionPorts,
        /// The extension registers can be accessed, and so can the CGA and Hercules registers.
        7 unlocked: bool,
    }

    /// Distinguishes a Chips & Technologies VGA from other makes. Port 104h.
    GlobalId "GLOBID" at Setup(Port(0x104)), ro [AnyXr] {
        /// A5h.
        0..=7 id: u8,
    }

    /// Enables the chip on a Micro Channel system board. Port 3C3h. On the 82C453 it is readable
    /// only while XR03 allows it.
    VideoSubsystemEnable "VSE" at Direct(Port(0x3C3)), rw [Vga C451 C453] {
        /// The chip responds at its ports and memory addresses.
        0 enabled: bool,
    }
}
