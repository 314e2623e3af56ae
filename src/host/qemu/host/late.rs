//! Plugs the card into a running machine, for a QEMU that cannot have it from the start.
//!
//! The proxy device asks KVM for an interrupt whenever its slot has a route to one. From QEMU 8.2
//! on that is a crash unless KVM is in use, and the BIOS gives every slot a route. So a small ROM
//! holds the BIOS just before the video ROM, while the route is turned off and the card is plugged
//! in. At a reset the card is pulled, and it all starts again.

use super::{
    hmp,
    json::{Json, Pick},
    probe::PROXY_DEVICE,
    qmp::Qmp,
    rom,
    system::Socket,
};
use crate::qemu::{
    Error,
    card::pci::{self, Bar},
};
use core::ops::{Range, RangeInclusive};
use std::{format, vec::Vec};

const ID: &str = "chips-vga";
/// Where the BIOS runs the ROM that holds it.
const HOLDING: Range<u64> = 0xC_0000..0xC_0200;
/// Slots that QEMU gives to its own devices last.
const SLOTS: RangeInclusive<u8> = 0x10..=0x1F;
/// The PIIX3: its slot, and the first of its four PIRQ route registers.
const BRIDGE_SLOT: u8 = 1;
const PIRQ_ROUTE: u8 = 0x60;
const ROUTE_OFF: u32 = 0x80;
const CONFIG_ADDRESS: u16 = 0xCF8;
const CONFIG_DATA: u16 = 0xCFC;

/// Waits until the card is there. Then it sets its own length to 0, so that the video ROM is loaded
/// in its place, at C0000h.
pub fn holding_rom() -> Vec<u8> {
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

pub struct LatePlug {
    /// QEMU's end of the link. It gets a copy each time.
    pub link: Socket,
    pub bars: Vec<Bar>,
    pub plugged: bool,
    /// What the user's command asks for.
    pub ends_at_reset: bool,
    pub stays_after_end: bool,
}

impl LatePlug {
    /// Has a reset stop the machine, so that the card can be pulled first.
    pub fn catch_resets(&self, qmp: &mut Qmp) -> Result<(), Error> {
        if !self.ends_at_reset {
            qmp.execute("set-action", r#""reboot": "shutdown", "shutdown": "pause""#)?;
        }
        Ok(())
    }

    /// Plugs the card in if the BIOS is being held for it.
    pub fn plug_if_due(&mut self, qmp: &mut Qmp) -> Result<(), Error> {
        if self.plugged
            || !hmp::number(&qmp.human(hmp::INSTRUCTION_POINTER)?)
                .is_some_and(|at| HOLDING.contains(&at))
        {
            return Ok(());
        }
        qmp.execute("stop", "")?;
        let slot = free_slot(&qmp.execute("query-pci", "")?)?;
        configure(qmp, (BRIDGE_SLOT, PIRQ_ROUTE + pirq(slot.into(), 1)), 'b', ROUTE_OFF)?;
        qmp.pass(ID, &self.link)?;
        let device = format!(
            r#""driver": "{PROXY_DEVICE}", "id": "{ID}", "fd": "{ID}", "addr": "{slot:x}""#
        );
        qmp.execute("device_add", &device)?;
        for (register, bar) in (pci::FIRST_BAR..).step_by(4).zip(&self.bars) {
            configure(qmp, (slot, register), 'w', bar.value())?;
        }
        configure(qmp, (slot, pci::COMMAND), 'b', pci::DECODE_ALL.into())?;
        self.plugged = true;
        qmp.execute("cont", "").map(drop)
    }

    /// Does what QEMU would have done in place of stopping for this reason.
    pub fn stopped(&mut self, qmp: &mut Qmp, reason: &str) -> Result<(), Error> {
        if self.ends_at_reset {
            return Ok(());
        }
        if !reason.ends_with("-reset") {
            return if self.stays_after_end { Ok(()) } else { qmp.send("quit") };
        }
        if core::mem::take(&mut self.plugged) {
            // The reset carries it out.
            qmp.execute("device_del", &format!(r#""id": "{ID}""#))?;
        }
        qmp.execute("set-action", r#""reboot": "reset""#)?;
        qmp.execute("system_reset", "").map(drop)
    }

    /// Lets the machine go on after the reset that [`stopped`](Self::stopped) asked for.
    pub fn restart(&self, qmp: &mut Qmp) -> Result<(), Error> {
        self.catch_resets(qmp)?;
        qmp.execute("cont", "").map(drop)
    }
}

/// Which of the four interrupt lines a pin of a slot is wired to. The first pin is 1.
fn pirq(slot: u64, pin: u64) -> u8 {
    (slot.wrapping_add(pin).wrapping_sub(2) % 4) as u8
}

/// A slot whose interrupt line no other device has, since that line must stay off.
fn free_slot(buses: &Json) -> Result<u8, Error> {
    let devices = buses.list("return").iter().flat_map(|bus| bus.list("devices"));
    let pins: Vec<_> = devices.map(|one| (one.number("slot"), one.number("irq_pin"))).collect();
    // The power management function, at pin A of the bridge, has a line of its own in truth.
    let clashes = |ours: u8, &(slot, pin): &(u64, u64)| {
        let wired = pin != 0 && (slot, pin) != (BRIDGE_SLOT.into(), 1);
        slot == u64::from(ours) || wired && pirq(slot, pin) == pirq(ours.into(), 1)
    };
    SLOTS.rev().find(|&slot| !pins.iter().any(|pin| clashes(slot, pin))).ok_or_else(|| {
        Error::Unsuitable(
            "without KVM this QEMU needs a PCI interrupt line for the card alone, and other \
             devices have all four: leave one out"
                .into(),
        )
    })
}

/// Writes a configuration register as the guest would. The monitor's `w` is 32 bits.
fn configure(
    qmp: &mut Qmp,
    (slot, register): (u8, u8),
    width: char,
    value: u32,
) -> Result<(), Error> {
    let address = 1 << 31 | u32::from(slot) << 11 | u32::from(register & !3);
    qmp.human(&format!("o /w {CONFIG_ADDRESS:#x} {address:#x}"))?;
    qmp.human(&format!("o /{width} {:#x} {value:#x}", CONFIG_DATA + u16::from(register % 4)))
        .map(drop)
}
