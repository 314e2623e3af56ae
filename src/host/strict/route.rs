//! What a byte of a port access reaches on the emulated card, and whether the card hears it.

use super::inspector::{Inspector, Memory, stored};
use crate::{
    Chip,
    bus::Port,
    emu::{self, Bank, FlipFlop},
    regs::{
        self, Info, Location, cr, ega,
        general::{CrtcPorts, MiscOutput},
        optional,
        setup::{ExtensionEnable, ExtensionPorts},
        xr::{AttributeMapping, shared},
    },
    router::{self, Direction, Index, PortState, Route},
};
use std::{collections::HashMap, format, string::String, sync::LazyLock, vec::Vec};

/// One byte of a port access.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub port: Port,
    /// The value, if this is a write.
    pub written: Option<u8>,
    pub target: Target,
    /// Why the card takes no notice of it.
    pub unheard: Option<Unheard>,
}

/// What a port leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Index(Bank),
    Register(Reached),
    /// Nothing on this card.
    Nothing,
}

/// A register, as it is before the access.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reached {
    pub location: Location,
    /// `None` if the chip has no register there.
    pub info: Option<&'static Info>,
    pub held: Option<u8>,
    /// The bits that a write cannot change.
    pub protected: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unheard {
    Asleep,
    OutsideSetup,
    /// The CRT controller is at the other of 3Bx and 3Dx.
    OtherCrtcPorts,
    /// The extension registers are at the other of 3B6h and 3D6h.
    OtherExtensionPorts,
    Locked,
}

impl Event {
    /// The register that the card does read or write.
    pub fn reached(&self) -> Option<Reached> {
        match self.target {
            Target::Register(reached) if self.unheard.is_none() => Some(reached),
            _ => None,
        }
    }

    pub fn reads(&self, location: Location) -> bool {
        self.written.is_none() && self.reached().is_some_and(|it| it.location == location)
    }

    /// For a write to a register that keeps its value: where, the old value and the new.
    pub fn change(&self) -> Option<(Location, u8, u8)> {
        let Reached { location, held, protected, .. } = self.reached()?;
        let old = held?;
        Some((location, old, old & protected | self.written? & !protected))
    }
}

/// The card as the next byte will find it.
struct Steering<'a, M> {
    card: Inspector<'a, M>,
    /// The low byte of the same access, which the card has not seen.
    before: Option<&'a Event>,
}

fn bank(index: Index) -> Bank {
    match index {
        Index::Sequencer => Bank::Sr,
        Index::Crtc => Bank::Cr,
        Index::Graphics => Bank::Gr,
        Index::Attribute => Bank::Ar,
        Index::Extension => Bank::Xr,
    }
}

impl<M: Memory> PortState for Steering<'_, M> {
    fn chip(&self) -> Chip {
        self.card.chip()
    }

    fn index(&self, index: Index) -> Option<u8> {
        let just_set = self.before.filter(|low| low.target == Target::Index(bank(index)));
        let held = || self.card.peek(emu::Register::Index(bank(index)));
        Some(just_set.and_then(|low| low.written).or_else(held).unwrap_or(0))
    }

    fn attribute_index_due(&self) -> bool {
        let toggles = |low: &Event| low.port.0 % 0x400 == 0x3C0 && low.written.is_some();
        (self.card.flip_flop() == FlipFlop::Index) != self.before.is_some_and(toggles)
    }

    fn attribute_mapping(&self) -> AttributeMapping {
        // A plain VGA reads as 0.
        self.card.register::<shared::CpuInterface>().attribute_mapping()
    }

    fn shows_mc6845(&self, direction: Direction) -> bool {
        match self.card.if_present::<optional::EmulationMode>() {
            Some(mode) => {
                self.card.register::<ega::CrtcModeControl>().extensions()
                    && !mode.crtc_registers()
                    && (mode.mc6845_registers() || direction == Direction::Read)
            }
            None => self.card.emulation().is_some(),
        }
    }
}

impl<M: Memory> Inspector<'_, M> {
    /// Routes one byte. `before` is the low byte of the same access, which the card has not seen.
    pub fn route(self, port: Port, written: Option<u8>, before: Option<&Event>) -> Event {
        let direction = if written.is_some() { Direction::Write } else { Direction::Read };
        let steering = Steering { card: self, before };
        let target = match router::route(&steering, direction, Port(self.unalias(port))) {
            Route::Index(index) => Target::Index(bank(index)),
            // The emulated VGA is always awake.
            Route::Register(Location::Setup(_)) if !self.chip().has_extension_registers() => {
                Target::Nothing
            }
            Route::Register(location) => match (self.reach(location, direction), location) {
                // A program that uses the DAC of a card that has none is to hear of it.
                (reached, Location::Direct(Port(0x3C6..=0x3C9))) => Target::Register(reached),
                (Reached { info: None, .. }, Location::Direct(_)) => Target::Nothing,
                (reached, _) => Target::Register(reached),
            },
            Route::Unknown => Target::Nothing,
        };
        Event { port, written, target, unheard: self.unheard(port, target) }
    }

    pub fn attribute_mapping(self) -> AttributeMapping {
        router::attribute_mapping(&Steering { card: self, before: None })
    }

    /// The usual number of a port that the card also answers at elsewhere.
    fn unalias(self, port: Port) -> u16 {
        match self.decodes(port) {
            // Only one chip has aliases of these, and a program meets them by mistake.
            Some(Port(0x102..=0x104)) => port.0,
            // One register has both names, and each has a map of its own.
            Some(Port(0x3D8)) => port.0 & 0x3FF,
            Some(usual) => usual.0,
            None => port.0,
        }
    }

    fn reach(self, location: Location, direction: Direction) -> Reached {
        let here = registers_at(self.chip(), location).iter().copied();
        let second_meaning = || match (location, self.if_present::<optional::Line400>()) {
            (Location::Extension(_), _) => self.flat_panel().is_some(),
            (_, Some(control)) => !control.normal_reads(),
            (_, None) => !self.register::<cr::HorizontalBlankEnd>().read_vsync(),
        };
        let key = stored(location);
        Reached {
            location,
            info: router::choose(here, self.chip(), direction, second_meaning),
            held: key.and_then(|key| self.peek(key)),
            protected: key.map_or(0, |key| self.protected_bits(key)),
        }
    }

    fn unheard(self, port: Port, target: Target) -> Option<Unheard> {
        let color = self.register::<MiscOutput>().crtc_ports() == CrtcPorts::Color;
        let at_3d6 = self.register::<ExtensionEnable>().ports() == ExtensionPorts::At3D6;
        let extension = self.chip().has_extension_registers();
        match port.0 {
            _ if target == Target::Nothing => None,
            0x3B0..=0x3C2 | 0x3C4..=0x3DF if self.in_setup() => Some(Unheard::Asleep),
            _ if self.decodes(port).is_some() => None,
            0x102..=0x104 => Some(Unheard::OutsideSetup),
            0x46E8 | 0x3C3 => None,
            _ if !self.answers() => Some(Unheard::Asleep),
            0x3B6 | 0x3B7 | 0x3D6 | 0x3D7 if extension && !self.unlocked() => Some(Unheard::Locked),
            0x3B6 | 0x3B7 if extension && at_3d6 => Some(Unheard::OtherExtensionPorts),
            0x3D6 | 0x3D7 if extension && !at_3d6 => Some(Unheard::OtherExtensionPorts),
            0x3B4 | 0x3B5 | 0x3BA if color => Some(Unheard::OtherCrtcPorts),
            0x3D4 | 0x3D5 | 0x3DA if !color => Some(Unheard::OtherCrtcPorts),
            _ => None,
        }
    }
}

/// The registers that a chip has at a place, in the order of the maps.
fn registers_at(chip: Chip, location: Location) -> &'static [&'static Info] {
    type Table = HashMap<(Chip, Location), Vec<&'static Info>>;
    static INDEX: LazyLock<Table> = LazyLock::new(|| {
        let mut index = Table::new();
        for &chip in Chip::ALL {
            regs::all(chip)
                .for_each(|info| index.entry((chip, info.location)).or_default().push(info));
        }
        index
    });
    INDEX.get(&(chip, location)).map_or(&[], Vec::as_slice)
}

/// The datasheets' name for a place, whether or not the chip has a register there.
pub(crate) fn mnemonic(location: Location) -> String {
    match location {
        Location::MiscOutput => "MSR".into(),
        Location::FeatureControl => "FCR".into(),
        Location::InputStatus1 => "ST01".into(),
        Location::Sequencer(index) => format!("SR{index:02X}"),
        Location::Crtc(index) => format!("CR{index:02X}"),
        Location::Graphics(index) => format!("GR{index:02X}"),
        Location::Attribute(index) => format!("AR{index:02X}"),
        Location::Extension(index) => format!("XR{index:02X}"),
        Location::Mc6845(index) => format!("R{index}"),
        Location::Setup(port) | Location::Direct(port) => format!("{:X}h", port.0),
    }
}
