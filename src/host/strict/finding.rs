//! [`Finding`], the one type in which strict mode, the diagnosis and the decoder report a problem.

use super::{Caller, caller::Origin, mnemonic};
use crate::{
    driver::ports,
    regs::{Location, Register, dac},
};
use core::fmt;
use std::{
    format,
    string::{String, ToString},
};

/// The attribute controller's index register, which has no type in the register maps.
pub(super) const ATTRIBUTE_INDEX: Location = Location::Direct(ports::ATTRIBUTE);

/// What a [`Finding`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A write would have changed bits that CR11 or XR15 protects. Allowed while the chip acts as an
    /// EGA, CGA, MDA or Hercules card, since protection exists to drop such writes.
    Protected,
    /// A write went to extension registers that are locked, or to a setup register outside setup
    /// mode. A probe of XR18 or XR7E, which reads the register first, is allowed. On the 82C435, it
    /// can also be a write to the CRT controller that CRFF routes nowhere.
    Locked,
    /// A write went to a chip that is asleep, disabled or in setup mode.
    Asleep,
    /// An index for the attribute controller was taken as data, or data as an index. A probe of
    /// the flip-flop is allowed: it reads 3C0h and 3C1h, and then writes any byte.
    FlipFlop,
    /// A palette register was changed while the display was reading the palette.
    PaletteLocked,
    /// The screen is blank at the end. If the program set no mode, only its own writes count.
    BlankScreen,
    /// The clock changed without a sequencer reset. Allowed while reading an EGA's switches, and in
    /// a mode set that first clears bit 5 of the attribute index, as a BIOS does.
    ClockChange,
    /// An access went to the wrong one of 3Bx and 3Dx. Reading both status ports in turn is allowed,
    /// and so are writing Feature Control at both, and a probe that reads CR0D, CR0E or CR0F.
    WrongPorts,
    /// A write-only register was read. Reading the index of SR, CR or GR, as detection does, is
    /// allowed.
    WriteOnly,
    /// A read-only register was written.
    ReadOnly,
    /// A write went to a register that the chip lacks.
    NoSuchRegister,
    /// Reserved bits were set, other than those that IBM's own mode tables set. Reserved bits in an
    /// index are reported only if a data write follows.
    ReservedBits,
    /// An access fell outside the window that GR06 maps, or memory access is off.
    OutsideWindow,
    /// An access fell past the installed memory. An EGA does not report its memory size, so there a
    /// probe that writes a byte and reads it back is allowed.
    PastMemory,
    /// A write took bits from the latches without reading its byte first. Latch copies are allowed. So
    /// are latches that were preloaded on purpose, from off the screen or from a byte just written.
    StaleLatches,
    /// A DAC level above 63.
    DacRange,
    /// A DAC entry got one or two of its three levels.
    DacHalfWritten,
    /// The timing registers contradict each other, or choose a clock that is not installed.
    ///
    /// Timings are checked when the program draws or waits with the screen on, and at the end.
    /// Intermediate timings are allowed, and so are those of a BIOS's self-test: a run that starts
    /// with no picture, and reads back the DAC or much of video memory. If a flat panel is selected
    /// and gets no clock, [`Strict::harm`](super::Strict::harm) reports that too.
    ImpossibleTiming,
    /// The sync rates are outside the monitor's range. They are checked with the other timings, and
    /// also once they have lasted 50 ms, even with the screen off.
    MonitorRange,
    /// Something else that the chip's datasheet forbids.
    Illegal,
    /// The final registers contradict each other. This is a fault if the program drew with chain-4
    /// but no doubleword addressing, or with one controller in text and another in graphics. Other
    /// contradictions are notes. The states within a font load or a mode set are allowed.
    Contradiction,
    /// The final text screen shows glyphs that drawing in a graphics mode overwrote. Loading a
    /// font, or restoring a saved plane, is allowed in any mode.
    FontOverwritten,
    /// The dot clock is too fast for the chip, its memory, its DAC or its flat panel. It is checked
    /// like the sync rates.
    ClockTooFast,
    /// The chip drives a pin that an oscillator of the board drives too.
    PinContention,
    /// The text cursor is hidden or displaced. Always a note.
    Cursor,
    /// The font in plane 2 was loaded wrongly. Always a note.
    Font,
    /// The attribute palette or the DAC lacks colours that are in use. Always a note.
    Colors,
    /// Video memory holds something that was probably not intended. Always a note.
    Drawing,
}

/// The kind's name in a report, such as `stale-latches`.
impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, letter) in format!("{self:?}").chars().enumerate() {
            let hyphen = if position > 0 && letter.is_ascii_uppercase() { "-" } else { "" };
            write!(f, "{hyphen}{}", letter.to_ascii_lowercase())?;
        }
        Ok(())
    }
}

/// How sure it is that a [`Finding`] is a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Certainly a mistake. It fails [`Strict::assert_clean`](super::Strict::assert_clean).
    Fault,
    /// Legal but suspect. It appears only in a [diagnosis](crate::diagnosis), and fails nothing.
    Note,
}

/// A problem, with its cause and its cure.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What it is about.
    pub kind: Kind,
    /// Whether it is a fault or a note.
    pub severity: Severity,
    /// The access that caused it. `None` for a fault in a register that was never written, and for
    /// a note that no single access explains.
    pub access: Option<Access>,
    /// The trace line of that access, if [`Strict::set_line`](super::Strict::set_line) was called.
    /// The problem may be detected much later.
    pub line: Option<u64>,
    /// The datasheet's name for the register, such as `CR11`, or its port. A note on video memory
    /// names the part of memory instead, such as `plane 2`.
    pub register: String,
    /// The field, as the [register maps](crate::regs) name it, if the problem is in one field.
    pub field: Option<&'static str>,
    /// What goes wrong.
    pub cause: String,
    /// What to do about it.
    pub cure: &'static str,
    /// The line of your source that made the access, or that called this crate's driver to make
    /// it. The latter needs debug information, which `cargo test` has by default. Mark your own
    /// port helpers `#[track_caller]` to get their callers.
    pub caller: Option<Caller>,
    /// The BIOS caused it, not the program: see
    /// [`Strict::with_bios_detection`](super::Strict::with_bios_detection).
    pub from_bios: bool,
    /// The register, or `None` for a note on memory.
    pub(crate) location: Option<Location>,
}

impl Finding {
    /// A note that is not tied to a register's location or to an access.
    pub(crate) fn note(
        kind: Kind,
        subject: &str,
        cause: impl Into<String>,
        cure: &'static str,
    ) -> Self {
        Self {
            kind,
            severity: Severity::Note,
            access: None,
            line: None,
            register: subject.into(),
            field: None,
            cause: cause.into(),
            cure,
            caller: None,
            from_bios: false,
            location: None,
        }
    }

    /// A fault in the register at `location`.
    pub(crate) fn new(
        kind: Kind,
        location: Location,
        cause: impl Into<String>,
        cure: &'static str,
    ) -> Self {
        let name = match location {
            ATTRIBUTE_INDEX => "AR index".into(),
            dac::Data::LOCATION => "DAC data".into(),
            _ => mnemonic(location),
        };
        let note = Self::note(kind, &name, cause, cure);
        Self { severity: Severity::Fault, location: Some(location), ..note }
    }

    /// A fault in a field of the register `R`. If `R` has no such field, the finding names none.
    pub(super) fn of<R: Register>(
        kind: Kind,
        field: &'static str,
        cause: impl Into<String>,
        cure: &'static str,
    ) -> Self {
        let field = R::INFO.fields.iter().map(|known| known.name).find(|name| *name == field);
        Self { field, ..Self::new(kind, R::LOCATION, cause, cure) }
    }

    pub(super) fn with_field(self, field: &'static str) -> Self {
        Self { field: Some(field), ..self }
    }

    pub(crate) fn with_severity(self, severity: Severity) -> Self {
        Self { severity, ..self }
    }

    /// Names the access that caused the finding.
    pub(crate) fn blame(self, access: impl Into<Option<Access>>) -> Self {
        let access = access.into();
        Self { access, line: access.and_then(|access| access.line), ..self }
    }

    pub(crate) fn is_fault(&self) -> bool {
        self.severity == Severity::Fault
    }

    /// Whether two findings differ at most in their field, their access and their cause's details.
    pub(super) fn is_same_problem(&self, other: &Self) -> bool {
        (self.kind, self.location, self.cure) == (other.kind, other.location, other.cure)
    }

    /// The register, cause and cure, without the kind and the access.
    pub(crate) fn brief(&self) -> String {
        let Self { register, cause, cure, .. } = self;
        if cause.starts_with(register) {
            format!("{cause}. Cure: {cure}.")
        } else {
            format!("{register}: {cause}. Cure: {cure}.")
        }
    }
}

/// One line with the register, cause and cure. A fault also gives its kind, field and access.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.is_fault() {
            return f.write_str(&self.brief());
        }
        write!(f, "{}: {}", self.kind, self.register)?;
        if let Some(field) = self.field {
            write!(f, ".{field}")?;
        }
        match &self.access {
            Some(access) => write!(f, ", access {} ({access})", access.number)?,
            None => write!(f, ", never written")?,
        }
        if let Some(caller) = &self.caller {
            write!(f, " at {caller}")?;
        }
        write!(f, ": {}. Cure: {}.", self.cause, self.cure)
    }
}

/// One access to a port or to video memory. It displays like a trace command: `outb 0x3c9 0xff`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Access {
    /// Its number, counted from 1.
    pub number: u64,
    pub(crate) line: Option<u64>,
    pub(super) origin: Origin,
    pub(super) from_bios: bool,
    pub(super) command: &'static str,
    /// The port number or the memory address.
    pub(super) address: u32,
    /// The value written, or the length of a block.
    pub(super) operand: Option<u32>,
}

impl Access {
    /// Where the user can find the access: its trace line, its source line, or else its number.
    pub(crate) fn position(&self) -> String {
        match (self.line, self.origin) {
            (Some(line), _) => format!("line {line}"),
            (None, Origin::User(source)) => Caller::at(source).to_string(),
            (None, _) => format!("access {}", self.number),
        }
    }
}

impl fmt::Display for Access {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:#x}", self.command, self.address)?;
        match self.operand {
            Some(operand) => write!(f, " {operand:#04x}"),
            None => Ok(()),
        }
    }
}
