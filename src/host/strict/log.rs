//! The findings so far: whom each blames, and how none is repeated.

use super::{
    Work,
    caller::{Caller, Origin},
    finding::{ATTRIBUTE_INDEX, Culprit, Fault, Finding, Kind},
    route::{Event, Target},
};
use crate::{
    emu::Bank,
    regs::{Location, Register, cr, dac, gr, sr},
};
use core::{fmt, panic};
use std::{
    backtrace::Backtrace,
    collections::HashMap,
    format,
    string::{String, ToString},
    sync::Arc,
    vec::Vec,
};

/// An access, kept in a form that costs nothing to make.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stamp {
    pub number: u64,
    pub line: Option<u64>,
    origin: Origin,
    from_bios: bool,
    verb: &'static str,
    place: u32,
    operand: Option<u32>,
}

impl Stamp {
    /// Where to find the access: in a trace, in the source, or else by its number.
    pub fn place(&self) -> String {
        match (self.line, self.origin) {
            (Some(line), _) => format!("line {line}"),
            (None, Origin::User(place)) => Caller::at(place).to_string(),
            (None, _) => format!("access {}", self.number),
        }
    }
}

impl fmt::Display for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:#x}", self.verb, self.place)?;
        self.operand.map_or(Ok(()), |operand| write!(f, " {operand:#04x}"))
    }
}

/// What makes two faults the same.
type Key = (Kind, Location, Option<&'static str>, &'static str);

#[derive(Clone, Debug)]
struct Pending {
    finding: Finding,
    key: Key,
    /// The number of the access that it came about in.
    when: u64,
}

/// Every key comes from a finite set, which bounds its memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    pub now: Stamp,
    pub line: Option<u64>,
    pub from_bios: bool,
    /// Who makes the present access. Between accesses it is nobody.
    origin: Origin,
    last_writes: HashMap<Location, Stamp>,
    /// The stack of a register's last write, and that write's number, if the library made it.
    stacks: HashMap<Location, (u64, Arc<Backtrace>)>,
    /// When each fault was reported: of the program, and of the BIOS.
    reported: HashMap<Key, u64>,
    reported_of_bios: HashMap<Key, u64>,
    pending: Vec<Pending>,
    /// Those that have been handed out, which a diagnosis recalls.
    taken: Vec<Pending>,
}

impl Log {
    pub fn called_from(&mut self, place: &'static panic::Location<'static>) {
        self.origin = if self.line.is_some() { Origin::Trace } else { Origin::of(place) };
    }

    /// The access is over, so the stack no longer tells who made it.
    pub fn end(&mut self) {
        self.origin = Origin::Trace;
    }

    pub fn begin(&mut self, verb: &'static str, place: u32, operand: Option<u32>) {
        self.now = Stamp {
            number: self.now.number.saturating_add(1),
            line: self.line,
            origin: self.origin,
            from_bios: self.from_bios,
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
        // A stack is slow to take, and drawing writes these all the time.
        let for_drawing = match location {
            Location::Graphics(_) => location != gr::Miscellaneous::LOCATION,
            Location::Extension(_) | Location::Attribute(..0x10) | ATTRIBUTE_INDEX => true,
            cr::StartAddressHigh::LOCATION | cr::StartAddressLow::LOCATION => true,
            cr::CursorLocationHigh::LOCATION | cr::CursorLocationLow::LOCATION => true,
            sr::MapMask::LOCATION | dac::Data::LOCATION | dac::WriteIndex::LOCATION => true,
            _ => false,
        };
        if !for_drawing && event.change().is_some_and(|(_, old, new)| old != new) {
            self.keep_stack(location);
        }
    }

    /// Lets a later finding on this register name the caller of the present access.
    pub fn keep_stack(&mut self, location: Location) {
        if matches!(self.now.origin, Origin::Library) {
            self.stacks.insert(location, (self.now.number, Arc::new(Backtrace::force_capture())));
        }
    }

    pub fn was_written(&self, location: Location) -> bool {
        self.last_writes.contains_key(&location)
    }

    pub fn last_write(&self, location: Location) -> Option<Stamp> {
        self.last_writes.get(&location).copied()
    }

    /// Reports a fault of the present access.
    pub fn report(&mut self, fault: Fault) {
        self.report_at(Some(self.now), fault);
    }

    /// Reports a fault of an earlier access.
    pub fn report_at(&mut self, stamp: Option<Stamp>, fault: Fault) {
        let Stamp { number, from_bios, .. } = stamp.unwrap_or(self.now);
        self.add(stamp, fault, number, from_bios);
    }

    /// Reports a fault of the card's state, and blames the last write to its register.
    pub fn report_state(&mut self, fault: Fault) {
        self.report_state_at(self.last_write(fault.location), fault);
    }

    /// A state is the program's to answer for, unless the BIOS left it just so.
    pub fn report_state_at(&mut self, stamp: Option<Stamp>, fault: Fault) {
        let blamed = stamp.map_or(0, |stamp| stamp.number);
        let inherited = self.reported_of_bios.get(&key(&fault)).is_some_and(|when| blamed <= *when);
        self.add(stamp, fault, self.now.number, self.from_bios || inherited);
    }

    fn add(&mut self, stamp: Option<Stamp>, fault: Fault, when: u64, from_bios: bool) {
        let key = key(&fault);
        let reported = if from_bios { &mut self.reported_of_bios } else { &mut self.reported };
        if reported.contains_key(&key) {
            return;
        }
        reported.insert(key, when);
        let finding = self.finding(stamp, fault, from_bios);
        self.pending.push(Pending { finding, key, when });
    }

    pub fn finding(&self, stamp: Option<Stamp>, fault: Fault, from_bios: bool) -> Finding {
        let register = fault.register();
        let Fault { kind, field, cause, cure, location } = fault;
        Finding {
            kind,
            access: stamp.map(|stamp| Culprit { number: stamp.number, text: stamp.to_string() }),
            line: stamp.and_then(|stamp| stamp.line),
            caller: stamp.and_then(|stamp| self.caller(stamp, location)),
            from_bios,
            register,
            field,
            cause,
            cure,
        }
    }

    fn caller(&self, stamp: Stamp, location: Location) -> Option<Caller> {
        let kept = self.stacks.get(&location).filter(|(number, _)| *number == stamp.number);
        match (stamp.origin, kept) {
            (Origin::User(place), _) => Some(Caller::at(place)),
            (Origin::Library, Some((_, stack))) => Caller::on(stack),
            (Origin::Library, None)
                if stamp.number == self.now.number && matches!(self.origin, Origin::Library) =>
            {
                Caller::on(&Backtrace::force_capture())
            }
            _ => None,
        }
    }

    /// Lays what came about in this work to the BIOS, so that it hides nothing of the program's.
    pub fn set_apart(&mut self, work: &Work) {
        let (accesses, lead_in) = match work {
            Work::Boot(accesses) => (accesses, *accesses.start()),
            Work::ModeSet { accesses, lead_in } => (accesses, *lead_in),
        };
        let known = self.reported_of_bios.clone();
        let moves = |key @ (kind, ..): &Key, when: &u64| {
            let own_register = *kind == Kind::NoSuchRegister && known.contains_key(key);
            accesses.contains(when) || own_register && *when >= lead_in
        };
        for list in [&mut self.pending, &mut self.taken] {
            list.retain_mut(|Pending { finding, key, when }| {
                let moves = moves(key, when) && !finding.from_bios;
                finding.from_bios |= moves;
                !(moves && known.contains_key(key))
            });
        }
        let moved = self.reported.extract_if(|key, when| moves(key, when));
        self.reported_of_bios.extend(moved.map(|(key, _)| (key, *accesses.end())));
    }

    /// The findings that came about before the access of this number.
    pub fn take_before(&mut self, number: u64) -> Vec<Finding> {
        let start = self.taken.len();
        self.taken.extend(self.pending.extract_if(.., |pending| pending.when < number));
        self.taken.iter().skip(start).map(|it| it.finding.clone()).collect()
    }

    /// Every finding so far, taken or not.
    pub fn all(&self) -> impl Iterator<Item = &Finding> {
        self.taken.iter().chain(&self.pending).map(|it| &it.finding)
    }
}

fn key(fault: &Fault) -> Key {
    (fault.kind, fault.location, fault.field, fault.cure)
}
