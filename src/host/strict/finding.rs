//! What strict mode reports.

pub(super) use super::log::Log;
pub(crate) use super::log::Stamp;
use super::{Caller, route::mnemonic};
use crate::{
    bus::Port,
    regs::{Location, Register},
};
use core::fmt;
use std::string::String;

/// A kind of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A write would have changed bits that CR11 or XR15 protects. In an emulation, that is what
    /// protection is for, and no fault.
    Protected,
    /// A write went to extension registers that are locked, or to a setup register outside setup
    /// mode. A probe of XR18 or XR7E, which reads the register first, is allowed.
    Locked,
    /// A write went to a chip that is asleep, disabled or in setup mode.
    Asleep,
    /// An index for the attribute controller was taken as data, or data as an index. A probe of
    /// the flip-flop is allowed: it reads 3C0h and 3C1h, and then writes any byte.
    FlipFlop,
    /// A palette register was changed while the display was reading the palette.
    PaletteLocked,
    /// The screen is blank at the end. A program that sets no mode is judged by what it wrote.
    BlankScreen,
    /// The clock changed while the sequencer ran. Reading an EGA's switches is allowed, and so is a
    /// mode set that has first cleared bit 5 of the attribute index, as a BIOS's does.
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
    /// Reserved bits were set, other than those that IBM's own mode tables set. In an index they
    /// count once data is written.
    ReservedBits,
    /// An access fell outside the window that GR06 maps, or memory access is off.
    OutsideWindow,
    /// An access fell past the memory that is installed. On an EGA, which cannot be asked, a probe
    /// that writes a byte and reads it back is allowed.
    PastMemory,
    /// A write took bits from latches that no read had loaded for it. Copies are allowed, and so are
    /// latches that are parked: loaded from off the screen, or from a byte just written for that.
    StaleLatches,
    /// A DAC level above 63.
    DacRange,
    /// A DAC entry got one or two of its three levels.
    DacHalfWritten,
    /// The timing registers contradict each other, or choose a clock that is not installed.
    ///
    /// Timings are judged once the program goes on to draw or wait with the screen on, and at the
    /// end. Those that it passes through on the way are allowed, and so are those of a BIOS's
    /// self-test: a run that starts with no picture, and reads back the DAC or much of the memory.
    /// A selected flat panel with no clock is also [harm](super::Strict::harm).
    ImpossibleTiming,
    /// The monitor cannot take the sync rates. They are judged as other timings are, and with the
    /// screen off too once they have lasted 50 ms.
    MonitorRange,
    /// Something else that the chip's datasheet forbids.
    Illegal,
    /// At the end, the picture has been drawn with registers that contradict each other: chain-4
    /// without doubleword addressing, or text in one controller and graphics in another. The
    /// states that a font load or a mode set passes through are allowed.
    Contradiction,
    /// At the end, a text screen shows glyphs that drawing in a graphics mode has overwritten. A
    /// font may be loaded in any mode, and so may a saved plane be put back.
    FontOverwritten,
    /// The dot clock is beyond the speed of the chip, its memory, its DAC or its flat panel. It is
    /// judged as sync rates are.
    ClockTooFast,
    /// The chip drives a pin that an oscillator of the board drives too.
    PinContention,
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
    /// The line of your source that made the access, or that called this crate's driver to make
    /// it. The latter needs debug information, which `cargo test` has by default. Mark your own
    /// port helpers `#[track_caller]` to get their callers.
    pub caller: Option<Caller>,
    /// The BIOS is at fault, and not the program: see
    /// [`Strict::with_bios_apart`](super::Strict::with_bios_apart).
    pub from_bios: bool,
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
        self.caller.iter().try_for_each(|caller| write!(f, " at {caller}"))?;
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
