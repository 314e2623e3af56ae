//! Checks where each port access goes: to a chip that is asleep, to locked or missing registers, or
//! to the wrong one of 3Bx and 3Dx. Also checks the order of the DAC's bytes.

use super::{
    Access, Finding, IgnoreReason, Inspector, Kind, Log, Memory, PortEvent, SetupCures, Target,
    TargetRegister, inspector::LAST_EXTENSION_INDEX, mnemonic, values, wrong_port,
};
use crate::{
    Chip,
    bus::Port,
    driver::ports::HERCULES_CONFIGURATION,
    emu::Bank,
    regs::{Location, Register, Rights, dac, optional, setup, xr},
};
use std::{format, string::String};

/// Whether programs read, write and re-read this register to detect the hardware.
fn is_probed(location: Location) -> bool {
    wrong_port::is_probed(location)
        || matches!(location, xr::AltHorizontalDisplayEnd::LOCATION | xr::CgaColorSelect::LOCATION)
}

#[derive(Clone, Debug, Default)]
pub(super) struct PortCheck {
    wrong_port: wrong_port::WrongPortWrites,
    /// The data port at which a probe is in progress.
    probe: Option<Port>,
    /// The index last written to an index port that ignored it.
    ignored_index: u8,
    /// A read of the wrong one of 3BAh and 3DAh. It is allowed if the right one is read next.
    wrong_status_read: Option<(Access, Port)>,
    just_read_status: bool,
    /// How many of the current DAC entry's red, green and blue levels have been written.
    levels: u8,
    /// The last index port written and its value, if that value set reserved bits.
    invalid_index: Option<(Port, u8)>,
}

impl PortCheck {
    /// Reports the findings that were held back in case a later port access showed them to be
    /// deliberate.
    pub fn report_pending(&mut self, log: &mut Log) {
        self.wrong_port.report_pending(log);
        self.end_status_reads(log);
    }

    fn end_status_reads(&mut self, log: &mut Log) {
        self.just_read_status = false;
        if let Some((access, port)) = self.wrong_status_read.take() {
            let fault = wrong_crtc_port(port, Location::InputStatus1);
            log.report_blamed(fault.blame(access));
        }
    }

    pub fn finish(&mut self, card: Inspector<'_, impl Memory>, log: &mut Log) {
        self.report_pending(log);
        self.end_dac_entry(card, log);
    }

    pub fn check(&mut self, card: Inspector<'_, impl Memory>, event: &PortEvent, log: &mut Log) {
        let after_status = self.just_read_status;
        if event.reads(Location::InputStatus1) {
            self.wrong_status_read = None;
        }
        self.end_status_reads(log);
        self.wrong_port.note_port(event, log);
        self.just_read_status = event.reads(Location::InputStatus1);

        self.check_index(card, event, log);

        match (event.target, event.ignored, event.written) {
            (Target::Index(_), Some(_), Some(index)) => self.ignored_index = index,
            (Target::Nothing, _, Some(index)) if matches!(event.port.0, 0x3B6 | 0x3D6) => {
                self.ignored_index = index;
            }
            (
                Target::Register(it @ TargetRegister { location: Location::Extension(_), .. }),
                ..,
            ) if !card.chip().has_extension_registers() => {
                let location = self.intended(it);
                if !self.is_probe(event, location) && event.written.is_some() {
                    log.report(values::no_such_register(card.chip(), location));
                }
            }
            (
                Target::Register(TargetRegister { location: Location::InputStatus1, .. }),
                Some(reason),
                _,
            ) => {
                let alone = reason == IgnoreReason::OtherCrtcPorts && !after_status;
                self.wrong_status_read = alone.then_some((log.now, event.port));
            }
            (Target::Register(register), Some(reason), _) => {
                self.check_ignored(card, event, register, reason, log)
            }
            (Target::Register(register), None, Some(value)) => {
                self.check_dac(card, register, value, log);
                if let Some(fault) = values::fault(card, register, value) {
                    log.report(fault);
                }
            }
            (Target::Register(TargetRegister { info: Some(info), location, .. }), None, None) => {
                let made_readable = card.if_present().is_some_and(optional::Interface1::read_3bf)
                    && location == Location::Direct(HERCULES_CONFIGURATION);
                if info.rights(card.chip()) == Some(Rights::WriteOnly) && !made_readable {
                    let cause =
                        format!("it is write-only on the {}, and reads as noise", card.chip());
                    let cure = "keep a copy of what you write";
                    log.report(Finding::new(Kind::WriteOnly, location, cause, cure));
                }
            }
            _ => {}
        }
    }

    /// Checks for reserved bits in an index. Chip detection sets them on purpose, so they are a
    /// fault only if a data write follows.
    fn check_index(&mut self, card: Inspector<'_, impl Memory>, event: &PortEvent, log: &mut Log) {
        let (Some(value), None) = (event.written, event.ignored) else { return };
        if let Target::Index(bank) = event.target {
            let max_index = match (bank, card.chip()) {
                (Bank::Sr, _) => 0x07,
                (Bank::Gr, _) => 0x0F,
                (Bank::Cr, Chip::Ega) => 0x1F,
                (Bank::Cr, chip) if chip.has_extension_registers() => 0x3F,
                (Bank::Xr, _) => LAST_EXTENSION_INDEX,
                _ => u8::MAX,
            };
            self.invalid_index = (value > max_index).then_some((event.port, value));
        } else if let (Some((port, index)), Some(register)) = (self.invalid_index, event.register())
            && port.0 | 1 == event.port.0
        {
            let name = mnemonic(register.location);
            log.report(Finding::new(
                Kind::ReservedBits,
                Location::Direct(port),
                format!("the index {index:02X}h sets reserved bits, so the data goes to {name}"),
                "check the index, and which chip this is",
            ));
        }
    }

    /// The register that the program intended, when the card ignored the index write too.
    fn intended(&self, register: TargetRegister) -> Location {
        match register.location {
            Location::Extension(_) => {
                Location::Extension(self.ignored_index & LAST_EXTENSION_INDEX)
            }
            Location::Crtc(_) | Location::Mc6845(_) => Location::Crtc(self.ignored_index),
            location => location,
        }
    }

    /// Whether an ignored access is part of a probe. A probe starts by reading the register.
    fn is_probe(&mut self, event: &PortEvent, location: Location) -> bool {
        let probed = is_probed(location);
        if event.written.is_none() {
            self.probe = probed.then_some(event.port);
        }
        probed && self.probe == Some(event.port)
    }

    fn check_ignored(
        &mut self,
        card: Inspector<'_, impl Memory>,
        event: &PortEvent,
        register: TargetRegister,
        reason: IgnoreReason,
        log: &mut Log,
    ) {
        let location = self.intended(register);
        // Software finds out by reading whether a chip is awake or unlocked, so that is allowed.
        let is_detection = event.written.is_none() && reason != IgnoreReason::OtherCrtcPorts;
        match (self.is_probe(event, location), reason, event.written) {
            (true, IgnoreReason::OtherCrtcPorts, None) => self.wrong_port.note_read_back(),
            (false, IgnoreReason::OtherCrtcPorts, Some(_)) => {
                self.wrong_port.add(wrong_crtc_port(event.port, location), log);
            }
            (false, ..) if !is_detection => {
                log.report(lost_access(reason, event.port, location, &SetupCures::of(card)));
            }
            _ => {}
        }
    }

    fn check_dac(
        &mut self,
        card: Inspector<'_, impl Memory>,
        register: TargetRegister,
        value: u8,
        log: &mut Log,
    ) {
        match register.location {
            _ if register.info.is_none() => {}
            dac::Data::LOCATION => {
                self.levels = (self.levels + 1) % 3;
                if value > 63 {
                    log.report(Finding::of::<dac::Data>(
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
        let levels = core::mem::take(&mut self.levels);
        let entry = card.dac_state().index;
        if levels != 0 {
            log.report_state(Finding::of::<dac::Data>(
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

/// The fault of an access to a sleeping chip. It names one fixed register, so that there is only
/// one finding however many accesses are lost.
pub(super) fn asleep(access: &str, cures: &SetupCures) -> Finding {
    let cause = format!("{access} is lost: the chip is asleep, disabled or in setup mode");
    Finding::of::<setup::GlobalEnable>(Kind::Asleep, "awake", cause, cures.wake)
}

/// The fault of an access at the wrong one of 3Bx and 3Dx.
fn wrong_crtc_port(port: Port, location: Location) -> Finding {
    let cure = "write Miscellaneous Output first; use 3Dx while its bit 0 is set, and 3Bx while it is clear";
    Finding::new(Kind::WrongPorts, location, moved_by("MSR bit 0", port), cure)
}

fn moved_by(bit: &str, Port(here): Port) -> String {
    let there = here ^ (0x3B0 ^ 0x3D0);
    format!("nothing answers at {here:X}h: {bit} puts it at {there:X}h")
}

fn lost_access(
    reason: IgnoreReason,
    port: Port,
    location: Location,
    cures: &SetupCures,
) -> Finding {
    let (kind, cause, cure) = match reason {
        IgnoreReason::Asleep => {
            return asleep(&format!("the write to {}", mnemonic(location)), cures);
        }
        IgnoreReason::OtherCrtcPorts => return wrong_crtc_port(port, location),
        IgnoreReason::OutsideSetup => (
            Kind::Locked,
            "the write is lost: this port answers in setup mode only".into(),
            cures.enter,
        ),
        IgnoreReason::Locked => (
            Kind::Locked,
            "the write is lost: the extension registers are locked".into(),
            cures.unlock,
        ),
        IgnoreReason::OtherExtensionPorts => (
            Kind::WrongPorts,
            moved_by("bit 6 of port 103h", port),
            "use 3D6h while that bit is clear, and 3B6h while it is set",
        ),
    };
    Finding::new(kind, location, cause, cure)
}
