//! Faults in where a port access goes, and in the order of the DAC's bytes.

use super::{
    Kind, both_ports,
    finding::{Fault, Log, Stamp},
    inspector::{Inspector, Memory},
    route::{Event, Reached, Target, Unheard, mnemonic},
    values,
};
use crate::{
    Chip,
    bus::Port,
    emu::Bank,
    regs::{Location, Register, Rights, dac, optional, setup, xr},
};
use std::format;

/// Registers that programs read, write and read again to learn whether anything is there.
fn is_probed(location: Location) -> bool {
    both_ports::is_probed(location)
        || matches!(location, xr::AltHorizontalDisplayEnd::LOCATION | xr::CgaColorSelect::LOCATION)
}

#[derive(Clone, Debug, Default)]
pub(super) struct Watch {
    both_ports: both_ports::Watch,
    /// The data port that a probe has begun on.
    probe: Option<Port>,
    /// The index last written to an index port that did not answer.
    unheard_index: u8,
    /// A read of the dead status port, which is allowed if the live one is read next.
    dead_status: Option<(Stamp, Port)>,
    just_read_status: bool,
    /// How many levels of a DAC entry have been written.
    levels: u8,
    /// An index port and the value last written to it, if that has bits that the index lacks.
    wide_index: Option<(Port, u8)>,
}

impl Watch {
    pub fn interrupt(&mut self, log: &mut Log) {
        self.both_ports.end(log);
        self.end_status_reads(log);
    }

    fn end_status_reads(&mut self, log: &mut Log) {
        self.just_read_status = false;
        if let Some((stamp, port)) = self.dead_status.take() {
            log.report_at(
                Some(stamp),
                unheard(Unheard::OtherCrtcPorts, port, Location::InputStatus1),
            );
        }
    }

    pub fn finish(&mut self, card: Inspector<'_, impl Memory>, log: &mut Log) {
        self.interrupt(log);
        self.end_dac_entry(card, log);
    }

    pub fn check(&mut self, card: Inspector<'_, impl Memory>, event: &Event, log: &mut Log) {
        let after_status = self.just_read_status;
        if event.reads(Location::InputStatus1) {
            self.dead_status = None;
        }
        self.end_status_reads(log);
        self.both_ports.note(event, log);
        self.just_read_status = event.reads(Location::InputStatus1);

        self.index_bits(card, event, log);

        match (event.target, event.unheard, event.written) {
            (Target::Index(_), Some(_), Some(index)) => self.unheard_index = index,
            (Target::Nothing, _, Some(index)) if matches!(event.port.0, 0x3B6 | 0x3D6) => {
                self.unheard_index = index;
            }
            (Target::Register(it @ Reached { location: Location::Extension(_), .. }), ..)
                if !card.chip().has_extension_registers() =>
            {
                let location = self.meant(it);
                if !self.probes(event, location) && event.written.is_some() {
                    log.report(values::no_such_register(card.chip(), location));
                }
            }
            (Target::Register(Reached { location: Location::InputStatus1, .. }), Some(why), _) => {
                let alone = why == Unheard::OtherCrtcPorts && !after_status;
                self.dead_status = alone.then_some((log.now, event.port));
            }
            (Target::Register(register), Some(why), _) => self.lost(event, register, why, log),
            (Target::Register(register), None, Some(value)) => {
                self.dac(card, register, value, log);
                values::fault(card, register, value)
                    .into_iter()
                    .for_each(|fault| log.report(fault));
            }
            (Target::Register(Reached { info: Some(info), location, .. }), None, None) => {
                let opened = card.if_present().is_some_and(optional::Interface1::read_3bf)
                    && location == Location::Direct(Port(0x3BF));
                if info.rights(card.chip()) == Some(Rights::WriteOnly) && !opened {
                    let cause =
                        format!("it is write-only on the {}, and reads as noise", card.chip());
                    log.report(Fault::new(
                        Kind::WriteOnly,
                        location,
                        cause,
                        "keep a copy of what you write",
                    ));
                }
            }
            _ => {}
        }
    }

    /// Detection writes wide indexes, so one is a fault only once data follows it.
    fn index_bits(&mut self, card: Inspector<'_, impl Memory>, event: &Event, log: &mut Log) {
        let (Some(value), None) = (event.written, event.unheard) else { return };
        if let Target::Index(bank) = event.target {
            let last = match (bank, card.chip()) {
                (Bank::Sr, _) => 0x07,
                (Bank::Gr, _) => 0x0F,
                (Bank::Cr, Chip::Ega) => 0x1F,
                (Bank::Cr, chip) if chip.has_extension_registers() => 0x3F,
                (Bank::Xr, _) => 0x7F,
                _ => u8::MAX,
            };
            self.wide_index = (value > last).then_some((event.port, value));
        } else if let (Some((port, index)), Some(reached)) = (self.wide_index, event.reached())
            && port.0 | 1 == event.port.0
        {
            let name = mnemonic(reached.location);
            log.report(Fault::new(
                Kind::ReservedBits,
                Location::Direct(port),
                format!("the index {index:02X}h sets reserved bits, so the data goes to {name}"),
                "check the index, and which chip this is",
            ));
        }
    }

    /// The register that the program meant, where the card has not heard its index.
    fn meant(&self, register: Reached) -> Location {
        match register.location {
            Location::Extension(_) => Location::Extension(self.unheard_index & 0x7F),
            Location::Crtc(_) | Location::Mc6845(_) => Location::Crtc(self.unheard_index),
            location => location,
        }
    }

    /// Whether an access that nothing answers is part of a probe.
    fn probes(&mut self, event: &Event, location: Location) -> bool {
        let probed = is_probed(location);
        if event.written.is_none() {
            self.probe = probed.then_some(event.port);
        }
        probed && self.probe == Some(event.port)
    }

    fn lost(&mut self, event: &Event, register: Reached, why: Unheard, log: &mut Log) {
        let location = self.meant(register);
        // Reads are how software finds out whether a chip is awake or unlocked.
        let asks = event.written.is_none() && why != Unheard::OtherCrtcPorts;
        match (self.probes(event, location), why, event.written) {
            (true, Unheard::OtherCrtcPorts, None) => self.both_ports.note_read_back(),
            (false, Unheard::OtherCrtcPorts, Some(_)) => {
                self.both_ports.lost_write(unheard(why, event.port, location), log);
            }
            (false, ..) if !asks => log.report(unheard(why, event.port, location)),
            _ => {}
        }
    }

    fn dac(
        &mut self,
        card: Inspector<'_, impl Memory>,
        register: Reached,
        value: u8,
        log: &mut Log,
    ) {
        match register.location {
            _ if register.info.is_none() => {}
            dac::Data::LOCATION => {
                self.levels = (self.levels + 1) % 3;
                if value > 63 {
                    log.report(Fault::of::<dac::Data>(
                        Kind::DacRange,
                        "level",
                        format!("{value} is above 63, and the DAC keeps six bits: {}", value & 63),
                        "shift 8-bit levels right by 2",
                    ));
                }
            }
            dac::WriteIndex::LOCATION | dac::ReadIndex::LOCATION => self.end_dac_entry(card, log),
            _ => {}
        }
    }

    fn end_dac_entry(&mut self, card: Inspector<'_, impl Memory>, log: &mut Log) {
        let (levels, entry) = (core::mem::take(&mut self.levels), card.dac_state().index);
        if levels != 0 {
            log.report_state(Fault::of::<dac::Data>(
                Kind::DacHalfWritten,
                "level",
                format!(
                    "DAC entry {entry} got only {levels} of its 3 levels, so it does not change"
                ),
                "write red, green and blue to 3C9h for each entry",
            ));
        }
    }
}

fn unheard(why: Unheard, port: Port, location: Location) -> Fault {
    let (here, there) = (port.0, port.0 ^ 0x60);
    let (kind, cause, cure) = match why {
        Unheard::Asleep => {
            // One finding says it all, however many registers are lost.
            return Fault::of::<setup::GlobalEnable>(
                Kind::Asleep,
                "awake",
                format!(
                    "the write to {} is lost: the chip is asleep, disabled or in setup mode",
                    mnemonic(location)
                ),
                "write 46E8h = 16h, 102h = 01h, 46E8h = 0Eh first",
            );
        }
        Unheard::OutsideSetup => (
            Kind::Locked,
            "the write is lost: this port answers in setup mode only".into(),
            "write 46E8h = 1Eh before it, and 46E8h = 0Eh after it",
        ),
        Unheard::Locked => (
            Kind::Locked,
            "the write is lost: the extension registers are locked".into(),
            "set bit 7 of port 103h in setup mode: 46E8h = 1Eh, 103h = 80h, 46E8h = 0Eh",
        ),
        Unheard::OtherExtensionPorts => (
            Kind::WrongPorts,
            format!("nothing answers at {here:X}h: bit 6 of port 103h puts it at {there:X}h"),
            "use 3D6h while that bit is clear, and 3B6h while it is set",
        ),
        Unheard::OtherCrtcPorts => (
            Kind::WrongPorts,
            format!("nothing answers at {here:X}h: MSR bit 0 puts it at {there:X}h"),
            "write Miscellaneous Output first; use 3Dx while its bit 0 is set, and 3Bx while it is clear",
        ),
    };
    Fault::new(kind, location, cause, cure)
}
