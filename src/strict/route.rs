//! Works out which register a byte of a port access is meant for.

use super::view::{Memory, View, stored};
use crate::{
    Chip,
    bus::Port,
    emu::{self, Bank, FlipFlop},
    regs::{
        self, Info, Location, Rights, cr,
        ega::{self, c435},
        general::{CrtcPorts, MiscOutput},
        setup::{ExtensionEnable, ExtensionPorts},
        xr::AttributeMapping,
    },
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

impl<M: Memory> View<'_, M> {
    /// Routes one byte. `before` is the low byte of the same access, which the card has not seen.
    pub fn route(self, port: Port, written: Option<u8>, before: Option<&Event>) -> Event {
        let write = written.is_some();
        let index = |bank: Bank| match before {
            Some(Event { target: Target::Index(set), written: Some(index), .. })
                if *set == bank =>
            {
                *index
            }
            _ => self.peek(emu::Register::Index(bank)).unwrap_or(0),
        };
        let register = |location| Target::Register(self.reach(location, write));
        let direct = |port| match self.reach(Location::Direct(Port(port)), write) {
            Reached { info: None, .. } => Target::Nothing,
            reached => Target::Register(reached),
        };
        let chip = self.chip();
        let number = self.unalias(port);
        let target = match number {
            0x102..=0x104 if chip.has_extension_registers() => register(Location::Setup(port)),
            0x3C0 | 0x3C1 if self.is_attribute_index(number, write, before) => {
                Target::Index(Bank::Ar)
            }
            0x3C0 | 0x3C1 => register(Location::Attribute(index(Bank::Ar) & 0x1F)),
            0x3C2 if write => register(Location::MiscOutput),
            0x3C4 => Target::Index(Bank::Sr),
            0x3C5 => register(Location::Sequencer(index(Bank::Sr) & 0x07)),
            0x3C6..=0x3C9 => register(Location::Direct(Port(number))),
            0x3CA if !write && !chip.is_ega() => register(Location::FeatureControl),
            0x3CC if !write && !chip.is_ega() => register(Location::MiscOutput),
            0x3CE => Target::Index(Bank::Gr),
            0x3CF => register(Location::Graphics(match index(Bank::Gr) {
                latch @ 0xF8..=0xFB if chip == Chip::C435 => latch,
                index => index & 0x0F,
            })),
            0x3B4 | 0x3D4 => Target::Index(Bank::Cr),
            0x3B5 | 0x3D5 => register(self.crtc_location(index(Bank::Cr), write)),
            0x3B6 | 0x3D6 if chip.has_extension_registers() => Target::Index(Bank::Xr),
            0x3B7 | 0x3D7 if !chip.is_ega() => {
                register(Location::Extension(index(Bank::Xr) & 0x7F))
            }
            0x3BA | 0x3DA if write => register(Location::FeatureControl),
            0x3BA | 0x3DA => register(Location::InputStatus1),
            _ => direct(number),
        };
        Event { port, written, target, unheard: self.unheard(port, target) }
    }

    /// The usual number of a port that the card also answers at elsewhere.
    fn unalias(self, port: Port) -> u16 {
        match self.decodes(port) {
            // Only the 82C457 has aliases of these, and a program meets them by mistake.
            Some(Port(0x102..=0x104)) => port.0,
            // One register has both names, and each has a map of its own.
            Some(Port(0x3D8)) => port.0 & 0x3FF,
            Some(usual) => usual.0,
            None => port.0,
        }
    }

    fn is_attribute_index(self, port: u16, write: bool, before: Option<&Event>) -> bool {
        let toggled = before.is_some_and(|low| low.port.0 % 0x400 == 0x3C0 && write);
        let due = (self.flip_flop() == FlipFlop::Index) != toggled;
        match self.attribute_mapping() {
            _ if !write && self.chip() == Chip::C435 => due,
            // No detection reads these on an EGA, so the program is after a register's value.
            _ if !write && self.chip() == Chip::Ega => false,
            AttributeMapping::Ega if write => due,
            AttributeMapping::Word => port == 0x3C0,
            _ => port == 0x3C0 && (due || !write),
        }
    }

    fn crtc_location(self, index: u8, write: bool) -> Location {
        let index = match (self.chip(), index) {
            (Chip::C435, 0xF7..) => return Location::Crtc(index),
            (Chip::Ega | Chip::C435, _) => index & 0x1F,
            (Chip::Vga, 0x40..) => index,
            _ if index & 0x30 == 0x30 => 0x30,
            _ => index & 0x3F,
        };
        let mc6845 = match self.own::<c435::EmulationMode>() {
            Some(mode) => {
                self.get::<ega::CrtcModeControl>().extensions()
                    && !mode.crtc_registers()
                    && (mode.mc6845_registers() || !write)
            }
            None => self.emulation().is_some(),
        };
        if mc6845 && index < 0x10 { Location::Mc6845(index) } else { Location::Crtc(index) }
    }

    fn reach(self, location: Location, write: bool) -> Reached {
        let here = || registers_at(self.chip(), location).iter().copied();
        let wrong_way = if write { Rights::ReadOnly } else { Rights::WriteOnly };
        let mut usable = here().filter(|info| info.rights(self.chip()) != Some(wrong_way));
        let (usual, other) = (usable.next(), usable.next_back());
        // Some places have a second meaning, which the maps list after the first.
        let second = match location {
            Location::Extension(_) => other.is_some() && self.flat_panel().is_some(),
            _ if self.chip() == Chip::C435 => !self.get::<c435::Line400>().normal_reads(),
            _ => !self.get::<cr::HorizontalBlankEnd>().read_vsync(),
        };
        let key = stored(location);
        Reached {
            location,
            info: other.filter(|_| second).or(usual).or_else(|| here().next()),
            held: key.and_then(|key| self.peek(key)),
            protected: key.map_or(0, |key| self.protected_bits(key)),
        }
    }

    fn unheard(self, port: Port, target: Target) -> Option<Unheard> {
        let color = self.get::<MiscOutput>().crtc_ports() == CrtcPorts::Color;
        let at_3d6 = self.get::<ExtensionEnable>().ports() == ExtensionPorts::At3D6;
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
    type Index = HashMap<(Chip, Location), Vec<&'static Info>>;
    static INDEX: LazyLock<Index> = LazyLock::new(|| {
        let mut index = Index::new();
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
