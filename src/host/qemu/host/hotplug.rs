//! Hot-plugs the card into a running machine, for QEMU versions that crash if the card is present
//! from the start.
//!
//! The proxy device asks KVM for an interrupt whenever its slot has an interrupt route, and the
//! BIOS gives every slot a route. From QEMU 8.2 on, that crashes unless KVM is in use. So a small
//! option ROM makes the BIOS wait just before it runs the video ROM. Meanwhile we disable the route
//! and plug the card in. On a reset the card is unplugged, and the sequence repeats.

use super::{
    hmp,
    json::{Json, Lookup},
    probe::PROXY_DEVICE,
    qmp::Qmp,
    rom,
    system::Socket,
};
use crate::bus::pci::{CONFIG_ADDRESS, CONFIG_DATA};
use crate::qemu::{
    Error,
    card::pci::{self, Bar},
};
use core::ops::{Range, RangeInclusive};
use std::{format, vec::Vec};

const DEVICE_ID: &str = "chips-vga";
/// The addresses at which the BIOS runs [`waiting_rom`].
const WAITING_ROM: Range<u64> = 0xC_0000..0xC_0200;
/// Slots that QEMU gives to its own devices last.
const SLOTS: RangeInclusive<u8> = 0x10..=0x1F;
/// The PIIX3: its slot, and the first of its four PIRQ route registers.
const BRIDGE_SLOT: u8 = 1;
const PIRQ_ROUTE: u8 = 0x60;
const ROUTE_OFF: u32 = 0x80;
/// The number of INTA#, the first of a PCI device's four interrupt pins.
const PIN_A: u64 = 1;

/// An option ROM that loops until the card is present. It then sets its own length to 0, so that
/// the BIOS loads the video ROM over it, at C0000h.
pub fn waiting_rom() -> Vec<u8> {
    let [low, high] = pci::PRESENCE.0.to_le_bytes();
    let code: [&[u8]; 6] = [
        &[0xBA, low, high],                    // mov dx, PRESENCE
        &[0xEC],                               // again: in al, dx
        &[0x84, 0xC0],                         // test al, al
        &[0x75, 0xFB],                         // jnz again
        &[0x2E, 0xC6, 0x06, 0x02, 0x00, 0x00], // mov byte [cs:2], 0
        &[0xCB],                               // retf
    ];
    rom::assemble(&code.concat())
}

pub struct Hotplug {
    /// QEMU's end of the proxy socket. QEMU gets a new copy each time the card is plugged in.
    pub link: Socket,
    pub bars: Vec<Bar>,
    pub plugged: bool,
    /// What the user's command asks for. [`catch_resets`](Self::catch_resets) overrides it, so this
    /// module has to imitate it.
    pub ends_at_reset: bool,
    pub stays_after_end: bool,
}

impl Hotplug {
    /// Makes a reset pause the machine, so that the card can be unplugged first.
    pub fn catch_resets(&self, qmp: &mut Qmp) -> Result<(), Error> {
        if !self.ends_at_reset {
            qmp.execute("set-action", r#""reboot": "shutdown", "shutdown": "pause""#)?;
        }
        Ok(())
    }

    /// Plugs the card in if the BIOS has reached the waiting ROM.
    pub fn plug_if_due(&mut self, qmp: &mut Qmp) -> Result<(), Error> {
        if self.plugged
            || !hmp::parse_hex(&qmp.human(hmp::INSTRUCTION_POINTER)?)
                .is_some_and(|at| WAITING_ROM.contains(&at))
        {
            return Ok(());
        }
        qmp.execute("stop", "")?;
        let slot = free_slot(&qmp.execute("query-pci", "")?)?;
        write_pci_config(
            qmp,
            (BRIDGE_SLOT, PIRQ_ROUTE + pirq(slot.into(), PIN_A)),
            'b',
            ROUTE_OFF,
        )?;
        qmp.send_socket(DEVICE_ID, &self.link)?;
        let device = format!(
            r#""driver": "{PROXY_DEVICE}", "id": "{DEVICE_ID}", "fd": "{DEVICE_ID}", "addr": "{slot:x}""#
        );
        qmp.execute("device_add", &device)?;
        for (register, bar) in (pci::FIRST_BAR..).step_by(4).zip(&self.bars) {
            write_pci_config(qmp, (slot, register), 'w', bar.value())?;
        }
        write_pci_config(qmp, (slot, pci::COMMAND), 'b', pci::DECODE_ALL.into())?;
        self.plugged = true;
        qmp.execute("cont", "").map(drop)
    }

    /// Handles a SHUTDOWN event as QEMU would have without [`catch_resets`](Self::catch_resets).
    pub fn handle_shutdown(&mut self, qmp: &mut Qmp, reason: &str) -> Result<(), Error> {
        if self.ends_at_reset {
            return Ok(());
        }
        if !reason.ends_with("-reset") {
            return if self.stays_after_end { Ok(()) } else { qmp.send("quit") };
        }
        if core::mem::take(&mut self.plugged) {
            // The removal takes effect at the reset.
            qmp.execute("device_del", &format!(r#""id": "{DEVICE_ID}""#))?;
        }
        qmp.execute("set-action", r#""reboot": "reset""#)?;
        qmp.execute("system_reset", "").map(drop)
    }

    /// Resumes the machine after the reset that [`handle_shutdown`](Self::handle_shutdown) requested.
    pub fn restart(&self, qmp: &mut Qmp) -> Result<(), Error> {
        self.catch_resets(qmp)?;
        qmp.execute("cont", "").map(drop)
    }
}

/// Which of the four interrupt lines a pin of a slot is wired to, counted from 0.
fn pirq(slot: u64, pin: u64) -> u8 {
    (slot.wrapping_add(pin).wrapping_sub(2) % 4) as u8
}

/// Finds a slot whose interrupt line no other device uses, because that line must stay disabled.
fn free_slot(buses: &Json) -> Result<u8, Error> {
    let devices = buses.list("return").iter().flat_map(|bus| bus.list("devices"));
    let pins: Vec<_> = devices.map(|one| (one.number("slot"), one.number("irq_pin"))).collect();
    // The bridge's power management function reports pin A, but really has its own line.
    let clashes = |ours: u8, &(slot, pin): &(u64, u64)| {
        let wired = pin != 0 && (slot, pin) != (BRIDGE_SLOT.into(), PIN_A);
        slot == u64::from(ours) || wired && pirq(slot, pin) == pirq(ours.into(), PIN_A)
    };
    SLOTS.rev().find(|&slot| !pins.iter().any(|pin| clashes(slot, pin))).ok_or_else(|| {
        Error::Unsuitable(
            "without KVM this QEMU needs a PCI interrupt line for the card alone, and other \
             devices have all four: leave one out"
                .into(),
        )
    })
}

/// Writes a PCI configuration register through ports CF8h and CFCh. `width` is the monitor's size
/// letter: `b` for 8 bits, `w` for 32.
fn write_pci_config(
    qmp: &mut Qmp,
    (slot, register): (u8, u8),
    width: char,
    value: u32,
) -> Result<(), Error> {
    let address = pci::config_address(slot, 0, register);
    qmp.human(&format!("o /w {:#x} {address:#x}", CONFIG_ADDRESS.0))?;
    qmp.human(&format!("o /{width} {:#x} {value:#x}", CONFIG_DATA.0 + u16::from(register % 4)))
        .map(drop)
}
