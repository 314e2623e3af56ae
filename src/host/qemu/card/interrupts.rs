//! Wires the card's vertical interrupt to the guest's IRQ 9, and its trap output to the NMI.

use super::OwnedEmulator;
use crate::{
    board::Slot,
    emu::Level,
    qemu::{
        Error,
        host::{
            hmp::Hmp,
            json::Lookup,
            qmp::Qmp,
            qtest::Qtest,
            registers::{self, ALL_REGISTERS},
        },
        lock,
        machine::Shared,
    },
};
use core::time::Duration;
use std::{format, io, string::String, vec::Vec};

/// The slot's IRQ 2 pin is IRQ 9 on an AT: input 1 of the second 8259, and input 9 of the I/O APIC.
const IRQ: u8 = 9;
const SECOND_PIC_INPUT: u8 = IRQ - 8;
/// How long the guest is held up while QEMU changes the level of IRQ 9. If QEMU takes longer, the
/// changes still take effect, in order.
const IRQ_TIMEOUT: Duration = Duration::from_millis(10);
/// Under KVM, a monitor command that involves the processor completes only once the processor runs
/// again. This is long enough for QEMU to start the command, so that it takes effect before the next
/// instruction.
const KVM_HEAD_START: Duration = Duration::from_millis(2);

/// An input of one of QEMU's interrupt controllers.
pub struct IrqInput {
    device: String,
    number: u8,
}

/// Finds the inputs that IRQ 9 reaches: on the second 8259 and on the I/O APIC. KVM's 8259 has no
/// inputs of its own, because those of its I/O APIC feed both controllers.
pub fn find_irq_inputs(qmp: &mut Qmp) -> Result<Vec<IrqInput>, Error> {
    const PARENT: &str = "/machine/unattached";
    let mut inputs = Vec::new();
    let children = qmp.execute("qom-list", &format!(r#""path": "{PARENT}""#))?;
    let is_pic = |child: &&_| Lookup::text(*child, "type") == "child<isa-i8259>";
    for child in children.list("return").iter().filter(is_pic) {
        let device = format!("{PARENT}/{}", child.text("name"));
        let query = format!(r#""path": "{device}", "property": "master""#);
        if !qmp.execute("qom-get", &query)?.is_true("return") {
            inputs.push(IrqInput { device, number: SECOND_PIC_INPUT });
        }
    }
    if qmp.execute("qom-get", r#""path": "ioapic", "property": "type""#).is_ok() {
        inputs.push(IrqInput { device: "ioapic".into(), number: IRQ });
    }
    Ok(inputs)
}

/// Which of the card's two interrupt requests are asserted.
#[derive(Clone, Copy, Default)]
pub struct Requests {
    irq: bool,
    nmi: bool,
}

impl Requests {
    pub fn of(card: &OwnedEmulator) -> Self {
        let pins = card.pins();
        let asserted = if card.board().slot == Slot::Isa { Level::High } else { Level::Low };
        // The level alone is not enough: a chip that always drives the pin holds it low when idle,
        // which on Micro Channel would look like a request.
        Self { irq: pins.irq == asserted && card.interrupt(), nmi: pins.nmi }
    }
}

pub struct Interrupts {
    kvm: bool,
    /// The requests as they were last sent to QEMU.
    sent: Requests,
    /// Whether to skip the check that the guest has an interrupt table. Under KVM the check delays the
    /// first NMI, and on the 82C435 a CGA program would make its next write before the trap is served.
    assumes_idt: bool,
    /// Whether the guest has been seen to have an interrupt table since the last reset.
    has_idt: bool,
    /// Whether an NMI is on hold until the monitor has printed the processor's registers.
    awaits_registers: bool,
}

impl Interrupts {
    pub fn new(kvm: bool, card: &OwnedEmulator) -> Self {
        let sent = Requests { irq: false, ..Requests::of(card) };
        let assumes_idt = kvm && card.chip().is_ega();
        Self { kvm, sent, assumes_idt, has_idt: false, awaits_registers: false }
    }

    pub fn reset(&mut self) {
        self.has_idt = false;
    }

    /// Makes IRQ 9 follow the card. Returns whether the card has newly asked for an NMI.
    pub fn update(
        &mut self,
        shared: &Shared,
        qtest: Option<&mut Qtest>,
        requests: Requests,
    ) -> io::Result<bool> {
        let before = core::mem::replace(&mut self.sent, requests);
        if let Some(qtest) = qtest.filter(|_| requests.irq != before.irq) {
            let level = u8::from(requests.irq);
            for IrqInput { device, number } in shared.irq_inputs.get().into_iter().flatten() {
                qtest.send(&format!("set_irq_in {device} unnamed-gpio-in {number} {level}\n"))?;
            }
            qtest.wait(IRQ_TIMEOUT, &shared.ending)?;
        }
        Ok(requests.nmi && !before.nmi)
    }

    /// Raises an NMI. QEMU's PC lacks the NMI masks of ports 61h and 70h, so a guest that has no
    /// interrupt table is assumed to have masked NMIs.
    pub fn raise_nmi(&mut self, shared: &Shared, hmp: &mut Hmp) {
        if self.has_idt || self.assumes_idt {
            self.send_nmi(hmp);
        } else if self.kvm {
            hmp.start(ALL_REGISTERS, KVM_HEAD_START);
            self.awaits_registers = true;
        } else {
            let dump = hmp.ask(ALL_REGISTERS);
            self.raise_if_guest_has_idt(shared, hmp, dump);
        }
    }

    /// Raises an NMI that had to wait until the processor was running.
    pub fn after_answer(&mut self, shared: &Shared, hmp: &mut Hmp) {
        if core::mem::take(&mut self.awaits_registers) {
            let dump = hmp.answer();
            self.raise_if_guest_has_idt(shared, hmp, dump);
        }
    }

    fn raise_if_guest_has_idt(&mut self, shared: &Shared, hmp: &mut Hmp, dump: Option<String>) {
        self.has_idt = dump.is_none_or(|dump| registers::has_interrupt_table(&dump));
        if self.has_idt {
            return self.send_nmi(hmp);
        }
        let note = "the card asked for an NMI, which was held back: the guest has no IDT";
        let mut notes = lock(&shared.notes);
        if !notes.iter().any(|other| other == note) {
            notes.push(note.into());
        }
    }

    fn send_nmi(&self, hmp: &mut Hmp) {
        if self.kvm { hmp.start("nmi", KVM_HEAD_START) } else { drop(hmp.ask("nmi")) }
    }
}
