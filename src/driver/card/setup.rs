//! Setup mode, in which a Chips & Technologies VGA is woken and identified, and its extension
//! registers are unlocked. ISA cards enter it through port 46E8h, and Micro Channel ones through
//! 94h.

use super::Error;
use crate::{
    Chip,
    board::Slot,
    bus::{Bus, Port},
    driver::ports,
    regs::{
        Bits,
        setup::{ExtensionEnable, ExtensionPorts, GlobalEnable, GlobalId, SetupControl},
        xr::Version,
    },
};

/// The bit of port 94h that is clear in setup mode.
const NOT_IN_SETUP: u8 = 0x20;

/// The error for selecting one of several cards, when its chip has no DIP switches to select it by.
pub(super) const NO_CARD_NUMBER: Error =
    Error::Unsupported("card number, so it must be the only one");

/// Runs `work` in setup mode with interrupts disabled, and leaves the card enabled.
pub(super) fn in_setup<T>(
    bus: &mut dyn Bus,
    slot: Slot,
    work: impl FnOnce(&mut dyn Bus) -> T,
) -> T {
    let interrupts = bus.hold_interrupts();
    let (port, value) = enter_setup(bus, slot);
    let result = work(bus);
    bus.out8(port, value);
    bus.restore_interrupts(interrupts);
    result
}

/// Enters setup mode, and returns the port and value that end it.
#[inline(never)]
fn enter_setup(bus: &mut dyn Bus, slot: Slot) -> (Port, u8) {
    if slot == Slot::Isa {
        bus.out8(ports::SETUP_CONTROL, control(true).with_setup_mode(true).bits());
        return (ports::SETUP_CONTROL, control(true).bits());
    }
    // "Setup and Enable/Disable Modes": until port 3C3h enables it, the chip ignores the bus even
    // in setup mode.
    bus.out8(ports::SUBSYSTEM_ENABLE, 1);
    let before = bus.in8(ports::BOARD_SETUP);
    // That section gives bit 5 the opposite sense from IBM's machines. A board follows the
    // datasheet if the bit is normally clear and the chip shows its ID only once the bit is set.
    if before & NOT_IN_SETUP == 0 && !shows_id(bus) {
        bus.out8(ports::BOARD_SETUP, before | NOT_IN_SETUP);
        if shows_id(bus) {
            return (ports::BOARD_SETUP, before);
        }
    }
    bus.out8(ports::BOARD_SETUP, before & !NOT_IN_SETUP);
    (ports::BOARD_SETUP, before | NOT_IN_SETUP)
}

/// Whether a Chips & Technologies VGA responds to the Micro Channel setup port.
///
/// On other PCs port 94h is unused, or mirrors an unused DMA page register. Its value is restored.
pub(super) fn has_chip_on_micro_channel(bus: &mut dyn Bus) -> bool {
    let before = bus.in8(ports::BOARD_SETUP);
    let found = in_setup(bus, Slot::MicroChannel, shows_id);
    if !found {
        bus.out8(ports::BOARD_SETUP, before);
    }
    found
}

fn shows_id(bus: &mut dyn Bus) -> bool {
    GlobalId::from_bits(bus.in8(ports::GLOBAL_ID)) == GlobalId::CHIPS
}

/// Connects an ISA card to the bus, or disconnects it.
pub(super) fn set_enabled(bus: &mut dyn Bus, enabled: bool) {
    bus.out8(ports::SETUP_CONTROL, control(enabled).bits());
}

/// The value for port 46E8h. The low bits select an 8514/A's ROM page, and its BIOS expects page 6.
fn control(enabled: bool) -> SetupControl {
    SetupControl::default().with_rom_page(Bits::low(6)).with_enabled(enabled)
}

/// The value of port 103h's card field that addresses the card with these switches.
pub(super) fn card_id(chip: Option<Chip>, switches: u8) -> u8 {
    // The highest set bit says how many switches are compared: bit 4 for four, and bit 3 for three.
    let has_fourth_switch = chip.map_or(switches & 8 != 0, |chip| chip.card_switches() > 3);
    if has_fourth_switch { 0x10 | switches & 0x0F } else { 0x08 | switches & 0x07 }
}

/// A chip that is awake, with its extension registers open.
pub(super) struct Awake {
    /// The index port of the extension registers.
    pub port: Port,
    pub version: Version,
    /// Port 103h as it was found.
    before: u8,
}

impl Awake {
    /// The chip, if it is one of the three that this driver knows.
    pub(super) fn chip(&self) -> Option<Chip> {
        let code = Some(self.version.chip().get());
        Chip::ALL.iter().copied().find(|chip| chip.version_code() == code)
    }

    /// Restores the extension register lock to the state it was found in.
    pub(super) fn relock(self, bus: &mut dyn Bus, slot: Slot) {
        in_setup(bus, slot, |bus| bus.out8(ports::EXTENSION_ENABLE, self.before));
    }
}

/// Wakes a Chips & Technologies VGA and unlocks its extension registers. If no such chip shows its
/// ID, ports 102h and 103h belong to another device and are not touched.
pub(super) fn wake(bus: &mut dyn Bus, slot: Slot, card_id: Option<u8>) -> Option<Awake> {
    let (before, enable) = in_setup(bus, slot, |bus| {
        if !shows_id(bus) {
            return None;
        }
        let before = bus.in8(ports::EXTENSION_ENABLE);
        let enable = ExtensionEnable::from_bits(card_id.unwrap_or(before)).with_unlocked(true);
        bus.out8(ports::EXTENSION_ENABLE, enable.bits());
        bus.out8(ports::GLOBAL_ENABLE, GlobalEnable::default().with_awake(true).bits());
        Some((before, enable))
    })?;
    let port = extension_port(enable);
    bus.out8(port, 0); // XR00, the version
    Some(Awake { port, version: Version::from_bits(bus.in8(port.next())), before })
}

/// Wakes another maker's VGA, which shows no ID.
pub(super) fn wake_without_id(bus: &mut dyn Bus, slot: Slot) {
    in_setup(bus, slot, |bus| {
        bus.out8(ports::GLOBAL_ENABLE, GlobalEnable::default().with_awake(true).bits())
    });
}

pub(super) fn lock(bus: &mut dyn Bus, slot: Slot) {
    in_setup(bus, slot, |bus| {
        let enable = ExtensionEnable::from_bits(bus.in8(ports::EXTENSION_ENABLE));
        bus.out8(ports::EXTENSION_ENABLE, enable.with_unlocked(false).bits());
    });
}

pub(super) fn extension_port(enable: ExtensionEnable) -> Port {
    match enable.ports() {
        ExtensionPorts::At3D6 => ports::COLOR_EXTENSION,
        ExtensionPorts::At3B6 => ports::MONO_EXTENSION,
    }
}
