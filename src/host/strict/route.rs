//! Works out which register each byte of a port access addresses, and whether the emulated card
//! responds to it. The checks and the decoder all start from the resulting [`PortEvent`].

use super::{Inspector, Memory, inspector::emulator_register};
use crate::{
    Chip,
    bus::Port,
    driver::ports::CGA_MODE,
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

/// A chip that decodes only these ten address bits has an alias of each port every 400h.
const ISA_PORT_BITS: u16 = 0x3FF;

/// One byte of a port access.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PortEvent {
    pub port: Port,
    /// The value, if this is a write.
    pub written: Option<u8>,
    pub target: Target,
    /// Why the card ignores the access, if it does.
    pub ignored: Option<IgnoreReason>,
}

/// What an access addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Index(Bank),
    Register(TargetRegister),
    /// Nothing on this card.
    Nothing,
}

/// The register that an access addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TargetRegister {
    pub location: Location,
    /// `None` if the chip has no register there.
    pub info: Option<&'static Info>,
    /// Its value before the access, if it stores one.
    pub value: Option<u8>,
    /// The bits that a write cannot change.
    pub protected: u8,
}

/// Why the card ignores a port access.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IgnoreReason {
    /// The chip is asleep, disabled or in setup mode.
    Asleep,
    /// The port answers only in setup mode.
    OutsideSetup,
    /// The CRT controller is at the other of 3Bx and 3Dx.
    OtherCrtcPorts,
    /// The extension registers are at the other of 3B6h and 3D6h.
    OtherExtensionPorts,
    /// The extension registers are locked.
    Locked,
}

impl PortEvent {
    /// The register that is read or written, unless the card ignores the access.
    pub fn register(&self) -> Option<TargetRegister> {
        match self.target {
            Target::Register(register) if self.ignored.is_none() => Some(register),
            _ => None,
        }
    }

    pub fn reads(&self, location: Location) -> bool {
        self.written.is_none() && self.register().is_some_and(|it| it.location == location)
    }

    /// Whether this is a write that may affect the sync signals or the clocks. Writes to index
    /// ports, to the DAC and to the registers used for drawing cannot.
    pub fn may_change_signal(&self) -> bool {
        let is_index = matches!(self.port.0, 0x3C4 | 0x3CE | 0x3B4 | 0x3D4 | 0x3B6 | 0x3D6);
        let is_dac = matches!(self.port.0, 0x3C6..=0x3C9);
        // The ALU and plane selection, the start and cursor addresses, and the 82C453's paging.
        let is_drawing = matches!(
            self.register().map(|register| register.location),
            Some(
                Location::Graphics(0..=4 | 7 | 8)
                    | Location::Sequencer(2)
                    | Location::Crtc(0x0C..=0x0F)
                    | Location::Extension(0x10 | 0x11)
            )
        );
        self.written.is_some() && !is_index && !is_dac && !is_drawing
    }

    /// For a write to a register that stores its value: the location, the old value and the new.
    pub fn change(&self) -> Option<(Location, u8, u8)> {
        let TargetRegister { location, value, protected, .. } = self.register()?;
        let old = value?;
        Some((location, old, old & protected | self.written? & !protected))
    }
}

/// The card's state as the router needs it, including the effect of a word's low byte.
struct RouterView<'a, M> {
    card: Inspector<'a, M>,
    /// The low byte of the same access, which the card has not seen.
    low_byte: Option<&'a PortEvent>,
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

impl<M: Memory> PortState for RouterView<'_, M> {
    fn chip(&self) -> Chip {
        self.card.chip()
    }

    fn index(&self, index: Index) -> Option<u8> {
        let just_set = self.low_byte.filter(|low| low.target == Target::Index(bank(index)));
        let current = || self.card.peek(emu::Register::Index(bank(index)));
        Some(just_set.and_then(|low| low.written).or_else(current).unwrap_or(0))
    }

    fn expects_attribute_index(&self) -> bool {
        let toggles =
            |low: &PortEvent| low.port.0 & ISA_PORT_BITS == 0x3C0 && low.written.is_some();
        (self.card.flip_flop() == FlipFlop::Index) != self.low_byte.is_some_and(toggles)
    }

    fn attribute_mapping(&self) -> AttributeMapping {
        // A plain VGA lacks this register, and the value 0 gives the VGA's mapping.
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
    /// Routes one byte. For the high byte of a word, pass the low byte, which the card has not seen
    /// yet.
    pub fn route(self, port: Port, written: Option<u8>, low_byte: Option<&PortEvent>) -> PortEvent {
        let direction = if written.is_some() { Direction::Write } else { Direction::Read };
        let view = RouterView { card: self, low_byte };
        let target = match router::route(&view, direction, Port(self.unalias(port))) {
            Route::Index(index) => Target::Index(bank(index)),
            // The emulator's plain VGA and its EGAs have no setup registers, and are always awake.
            Route::Register(Location::Setup(_)) if !self.chip().has_extension_registers() => {
                Target::Nothing
            }
            Route::Register(location) => {
                match (self.target_register(location, direction), location) {
                    // Keep the DAC's ports even on a card without one, so that using them is reported.
                    (register, Location::Direct(Port(0x3C6..=0x3C9))) => Target::Register(register),
                    (TargetRegister { info: None, .. }, Location::Direct(_)) => Target::Nothing,
                    (register, _) => Target::Register(register),
                }
            }
            Route::Unknown => Target::Nothing,
        };
        PortEvent { port, written, target, ignored: self.ignore_reason(port, target) }
    }

    pub fn attribute_mapping(self) -> AttributeMapping {
        router::attribute_mapping(&RouterView { card: self, low_byte: None })
    }

    /// The standard number of a port that the card also decodes under an alias.
    fn unalias(self, port: Port) -> u16 {
        match self.decodes(port) {
            // Only one chip has aliases of the setup registers, and programs use them only by mistake.
            Some(Port(0x102..=0x104)) => port.0,
            // 3B8h and 3D8h are one register, but each has its own entry in the register maps.
            Some(CGA_MODE) => port.0 & ISA_PORT_BITS,
            Some(usual) => usual.0,
            None => port.0,
        }
    }

    fn target_register(self, location: Location, direction: Direction) -> TargetRegister {
        let here = registers_at(self.chip(), location).iter().copied();
        // Where two registers share a location, another register chooses between them.
        let second_meaning = || match (location, self.if_present::<optional::Line400>()) {
            (Location::Extension(_), _) => self.flat_panel().is_some(),
            (_, Some(control)) => !control.normal_reads(),
            (_, None) => !self.register::<cr::HorizontalBlankEnd>().read_vsync(),
        };
        let key = emulator_register(location);
        TargetRegister {
            location,
            info: router::choose(here, self.chip(), direction, second_meaning),
            value: key.and_then(|key| self.peek(key)),
            protected: key.map_or(0, |key| self.protected_bits(key)),
        }
    }

    fn ignore_reason(self, port: Port, target: Target) -> Option<IgnoreReason> {
        let color = self.register::<MiscOutput>().crtc_ports() == CrtcPorts::Color;
        let at_3d6 = self.register::<ExtensionEnable>().ports() == ExtensionPorts::At3D6;
        let extension = self.chip().has_extension_registers();
        match port.0 {
            _ if target == Target::Nothing => None,
            0x3B0..=0x3C2 | 0x3C4..=0x3DF if self.in_setup() => Some(IgnoreReason::Asleep),
            _ if self.decodes(port).is_some() => None,
            0x102..=0x104 => Some(IgnoreReason::OutsideSetup),
            // The enable ports of ISA and Micro Channel cards, through which a chip is woken.
            0x46E8 | 0x3C3 => None,
            _ if !self.answers() => Some(IgnoreReason::Asleep),
            0x3B6 | 0x3B7 | 0x3D6 | 0x3D7 if extension && !self.extensions_unlocked() => {
                Some(IgnoreReason::Locked)
            }
            0x3B6 | 0x3B7 if extension && at_3d6 => Some(IgnoreReason::OtherExtensionPorts),
            0x3D6 | 0x3D7 if extension && !at_3d6 => Some(IgnoreReason::OtherExtensionPorts),
            0x3B4 | 0x3B5 | 0x3BA if color => Some(IgnoreReason::OtherCrtcPorts),
            0x3D4 | 0x3D5 | 0x3DA if !color => Some(IgnoreReason::OtherCrtcPorts),
            _ => None,
        }
    }
}

/// The registers that a chip has at a location, in the order of the register maps.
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

/// The datasheets' name for a location, whether or not the chip has a register there.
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
