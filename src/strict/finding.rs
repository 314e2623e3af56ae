//! What strict mode reports, and how it keeps from repeating itself.

use super::route::{Event, Target, mnemonic};
use crate::{
    bus::Port,
    emu::Bank,
    regs::{Location, Register},
};
use core::fmt;
use std::{
    collections::{HashMap, HashSet},
    string::{String, ToString},
    vec::Vec,
};

/// A kind of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A write would have changed bits that CR11 or XR15 protects. In an emulation, that is what
    /// protection is for, and no fault.
    Protected,
    /// A write went to extension registers that are locked, or to a setup register outside setup
    /// mode. A probe of XR18 or XR7E, which reads the register first, is sound.
    Locked,
    /// A write went to a chip that is asleep, disabled or in setup mode.
    Asleep,
    /// An index for the attribute controller was taken as data, or data as an index. A probe of
    /// the flip-flop is sound: it reads 3C0h and 3C1h, and then writes any byte.
    FlipFlop,
    /// A palette register was changed while the display was reading the palette.
    PaletteLocked,
    /// The screen is blank at the end. A program that sets no mode is judged by what it wrote.
    BlankScreen,
    /// The clock changed while the sequencer ran. Reading an EGA's switches is sound, and so is a
    /// mode set that has first cleared bit 5 of the attribute index, as a BIOS's does.
    ClockChange,
    /// An access went to the wrong one of 3Bx and 3Dx. Reading both status ports in turn is sound,
    /// and so is a probe of CR0D or CR0F that reads the register first.
    WrongPorts,
    /// A write-only register was read. Reading the index of SR, CR or GR, as detection does, is
    /// sound.
    WriteOnly,
    /// A read-only register was written.
    ReadOnly,
    /// A write went to a register that the chip lacks.
    NoSuchRegister,
    /// Reserved bits were set, other than those that IBM's own mode tables set. In an index they
    /// count once data is written.
    ReservedBits,
    /// An access fell outside the window that GR06 maps, or memory access is off.
    OutsideWindow,
    /// An access fell past the memory that is fitted. On an EGA, which cannot be asked, a probe
    /// that writes a byte and reads it back is sound.
    PastMemory,
    /// A write took bits from latches that no read had loaded for it. Copies are sound, and so are
    /// latches that are parked: loaded from off the screen, or from a byte just written for that.
    StaleLatches,
    /// A DAC level above 63.
    DacRange,
    /// A DAC entry got one or two of its three levels.
    DacHalfWritten,
    /// The timing registers contradict each other, or choose a clock that is not fitted.
    ///
    /// Timings are judged once the program goes on to draw or wait with the screen on, and at the
    /// end. Those that it passes through on the way are sound.
    ImpossibleTiming,
    /// The monitor cannot take the sync rates. They are judged as other timings are.
    MonitorRange,
    /// Something else that the chip's datasheet forbids.
    Illegal,
}

/// The kind's name in a report, such as `stale-latches`.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (place, letter) in std::format!("{self:?}").chars().enumerate() {
            let hyphen = if place > 0 && letter.is_ascii_uppercase() { "-" } else { "" };
            write!(f, "{hyphen}{}", letter.to_ascii_lowercase())?;
        }
        Ok(())
    }
}

/// A fault, its cause and its cure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of fault.
    pub kind: Kind,
    /// The access at fault, or `None` if the fault is that a register was never written.
    pub access: Option<Culprit>,
    /// The line of that access, if [`Strict::set_line`](super::Strict::set_line) was called. A
    /// fault may come to light long after it.
    pub line: Option<u64>,
    /// The datasheet's name for the register, such as `CR11`, or its port.
    pub register: String,
    /// The field, as the [register maps](crate::regs) name it, if the fault lies in one.
    pub field: Option<&'static str>,
    /// What goes wrong.
    pub cause: String,
    /// What to do about it.
    pub cure: &'static str,
}

/// The access that a [`Finding`] blames.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Culprit {
    /// Its number, counted from 1.
    pub number: u64,
    /// Its text, in the manner of a trace.
    pub text: String,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.kind, self.register)?;
        if let Some(field) = self.field {
            write!(f, ".{field}")?;
        }
        match &self.access {
            Some(Culprit { number, text }) => write!(f, ", access {number} ({text})")?,
            None => write!(f, ", never written")?,
        }
        write!(f, ": {}. Cure: {}.", self.cause, self.cure)
    }
}

/// The attribute controller's index register, which has no type in the register maps.
pub(super) const ATTRIBUTE_INDEX: Location = Location::Direct(Port(0x3C0));

/// A finding that is not yet tied to an access.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub kind: Kind,
    pub location: Location,
    pub field: Option<&'static str>,
    pub cause: String,
    pub cure: &'static str,
}

impl Fault {
    pub(super) fn new(
        kind: Kind,
        location: Location,
        cause: impl Into<String>,
        cure: &'static str,
    ) -> Self {
        Self { kind, location, field: None, cause: cause.into(), cure }
    }

    /// A fault in a field of `R`.
    pub(super) fn of<R: Register>(
        kind: Kind,
        field: &'static str,
        cause: impl Into<String>,
        cure: &'static str,
    ) -> Self {
        debug_assert!(R::INFO.fields.iter().any(|known| known.name == field), "{field}");
        Self::new(kind, R::LOCATION, cause, cure).in_field(Some(field))
    }

    pub(super) fn in_field(self, field: Option<&'static str>) -> Self {
        Self { field, ..self }
    }

    pub fn register(&self) -> String {
        match self.location {
            ATTRIBUTE_INDEX => "AR index".into(),
            Location::Direct(Port(0x3C9)) => "DAC data".into(),
            location => mnemonic(location),
        }
    }
}

/// An access, kept in a form that costs nothing to make.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stamp {
    number: u64,
    line: Option<u64>,
    verb: &'static str,
    place: u32,
    operand: Option<u32>,
}

impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:#x}", self.verb, self.place)?;
        self.operand.map_or(Ok(()), |operand| write!(f, " {operand:#04x}"))
    }
}

/// The findings so far. Every key comes from a finite set, which bounds its memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    pub now: Stamp,
    pub line: Option<u64>,
    last_writes: HashMap<Location, Stamp>,
    reported: HashSet<(Kind, Location, Option<&'static str>, &'static str)>,
    findings: Vec<Finding>,
}

impl Log {
    pub fn begin(&mut self, verb: &'static str, place: u32, operand: Option<u32>) {
        self.now = Stamp {
            number: self.now.number.saturating_add(1),
            line: self.line,
            verb,
            place,
            operand,
        };
    }

    pub fn note_write(&mut self, event: &Event) {
        let location = match event.target {
            _ if event.written.is_none() || event.unheard.is_some() => return,
            Target::Register(reached) => reached.location,
            Target::Index(Bank::Ar) => ATTRIBUTE_INDEX,
            _ => return,
        };
        self.last_writes.insert(location, self.now);
    }

    pub fn was_written(&self, location: Location) -> bool {
        self.last_writes.contains_key(&location)
    }

    /// Reports a fault of the present access.
    pub fn report(&mut self, fault: Fault) {
        self.report_at(Some(self.now), fault);
    }

    /// Reports a fault of the card's state, and blames the last write to its register.
    pub fn report_state(&mut self, fault: Fault) {
        self.report_at(self.last_writes.get(&fault.location).copied(), fault);
    }

    pub fn report_at(&mut self, stamp: Option<Stamp>, fault: Fault) {
        if self.reported.insert((fault.kind, fault.location, fault.field, fault.cure)) {
            let register = fault.register();
            let Fault { kind, field, cause, cure, .. } = fault;
            let access =
                stamp.map(|stamp| Culprit { number: stamp.number, text: stamp.to_string() });
            let line = stamp.and_then(|stamp| stamp.line);
            self.findings.push(Finding { kind, access, line, register, field, cause, cure });
        }
    }

    pub fn take(&mut self) -> Vec<Finding> {
        core::mem::take(&mut self.findings)
    }
}
