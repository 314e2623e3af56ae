//! Names each port access for the access log. It tracks the index registers and the attribute
//! flip-flop by observing the accesses, without reading the card.

use super::{Direction, Index, PortState, Route, attribute_mapping, choose, route};
use crate::{
    Chip,
    bus::Port,
    regs::{
        self, Info, Location, Register,
        xr::{AttributeMapping, shared::CpuInterface},
    },
};

impl Index {
    /// The prefix of this bank's register names.
    pub const fn prefix(self) -> &'static str {
        match self {
            Self::Sequencer => "SR",
            Self::Crtc => "CR",
            Self::Graphics => "GR",
            Self::Attribute => "AR",
            Self::Extension => "XR",
        }
    }
}

/// What one byte of a port access refers to.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Name {
    Index(Index),
    Register(&'static Info),
    /// An index at which the chip has no register.
    Unassigned(Index, u8),
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) struct Follower {
    pub chip: Chip,
    /// Each bank's index, once one has been seen.
    indexes: [Option<u8>; 5],
    expects_attribute_index: bool,
    mapping: AttributeMapping,
}

impl PortState for Follower {
    fn chip(&self) -> Chip {
        self.chip
    }

    fn index(&self, index: Index) -> Option<u8> {
        *self.indexes.get(index as usize)?
    }

    fn expects_attribute_index(&self) -> bool {
        self.expects_attribute_index
    }

    fn attribute_mapping(&self) -> AttributeMapping {
        self.mapping
    }

    fn shows_mc6845(&self, _: Direction) -> bool {
        false
    }
}

impl Follower {
    pub const fn new(chip: Chip) -> Self {
        let mapping = AttributeMapping::Vga;
        Self { chip, indexes: [None; 5], expects_attribute_index: true, mapping }
    }

    pub fn follow(&mut self, direction: Direction, port: Port, value: u8) -> Name {
        let port = match port.0 {
            // An EGA leaves two address lines of its CRT controller undecoded.
            0x3B0..=0x3B7 | 0x3D0..=0x3D7 if self.chip.is_ega() => Port(port.0 & !0x06 | 0x04),
            _ => port,
        };
        let route = route(self, direction, port);
        let write = direction == Direction::Write;
        let toggles_flip_flop = match (port.0, attribute_mapping(self)) {
            (_, AttributeMapping::Word) => false,
            (0x3C0, _) | (0x3C1, AttributeMapping::Ega) => write,
            _ => false,
        };
        if toggles_flip_flop {
            self.expects_attribute_index = !self.expects_attribute_index;
        }
        match route {
            Route::Index(index) => {
                if let Some(held) = self.indexes.get_mut(index as usize).filter(|_| write) {
                    *held = Some(value);
                }
                Name::Index(index)
            }
            Route::Register(location) => {
                if location == Location::InputStatus1 {
                    self.expects_attribute_index = true;
                }
                if location == CpuInterface::LOCATION {
                    self.mapping = CpuInterface::from_bits(value).attribute_mapping();
                }
                self.name(location, direction)
            }
            Route::Unknown => Name::Unknown,
        }
    }

    fn name(&self, location: Location, direction: Direction) -> Name {
        let candidates = regs::all(self.chip).filter(|info| info.location == location);
        match (choose(candidates, self.chip, direction, || false), location) {
            (Some(info), _) => Name::Register(info),
            (None, Location::Sequencer(at)) => Name::Unassigned(Index::Sequencer, at),
            (None, Location::Crtc(at)) => Name::Unassigned(Index::Crtc, at),
            (None, Location::Graphics(at)) => Name::Unassigned(Index::Graphics, at),
            (None, Location::Attribute(at)) => Name::Unassigned(Index::Attribute, at),
            (None, Location::Extension(at)) => Name::Unassigned(Index::Extension, at),
            (None, _) => Name::Unknown,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Direction::*, *};
    use std::{format, string::String, vec::Vec};

    fn names(chip: &str, accesses: &[(Direction, u16, u8)]) -> String {
        let mut follower = Follower::new(chip.parse().unwrap());
        let name = |&(direction, port, value)| match follower.follow(direction, Port(port), value) {
            Name::Index(index) => format!("{}.index", index.prefix()),
            Name::Register(info) => info.mnemonic.into(),
            Name::Unassigned(index, at) => format!("{}{at:02X}?", index.prefix()),
            Name::Unknown => "?".into(),
        };
        accesses.iter().map(name).collect::<Vec<_>>().join(" ")
    }

    /// The name of a chip with extension registers, with or without flat panel support.
    fn extended(drives_panel: bool) -> &'static str {
        let fits =
            |chip: &&Chip| chip.has_extension_registers() && chip.drives_panel() == drives_panel;
        Chip::ALL.iter().find(fits).unwrap().name()
    }

    #[test]
    fn data_is_named_by_the_last_index() {
        let accesses =
            [(Read, 0x3D7, 0), (Write, 0x3D6, 0x50), (Write, 0x3C4, 2), (Read, 0x3D7, 0)];
        assert_eq!(names(extended(true), &accesses), "? XR.index SR.index XR50");
        assert_eq!(names(extended(false), &accesses), "? XR.index SR.index XR50?");
    }

    #[test]
    fn a_status_read_resets_the_flip_flop() {
        let (index, status) = ((Write, 0x3C0, 0x33), (Read, 0x3DA, 0));
        let accesses = [index, status, index, (Read, 0x3C1, 0), (Write, 0x3C0, 0), index];
        assert_eq!(names("vga", &accesses), "AR.index ST01 AR.index AR13 AR13 AR.index");
    }

    #[test]
    fn direction_and_chip_choose_the_register() {
        let accesses =
            [(Write, 0x3C2, 0), (Read, 0x3C2, 0), (Write, 0x3D4, 0x10), (Read, 0x3D5, 0)];
        assert_eq!(names("vga", &accesses), "MSR ST00 CR.index CR10");
        assert_eq!(names("ega", &accesses), "MSR ST00 CR.index LPENH");
    }

    #[test]
    fn an_index_has_only_so_many_bits() {
        let accesses =
            [(Write, 0x3C4, 0x0A), (Write, 0x3C5, 0), (Write, 0x3D4, 0xF7), (Write, 0x3D5, 0)];
        assert_eq!(names("ega", &accesses), "SR.index SR02 CR.index CR17");
    }

    #[test]
    fn an_ega_has_its_crt_controller_where_others_have_extensions() {
        let accesses = [(Write, 0x3D6, 0x0C), (Write, 0x3D7, 0)];
        assert_eq!(names("ega", &accesses), "CR.index CR0C");
        assert_eq!(names("vga", &accesses), "? ?");
    }

    #[test]
    fn port_3c1_moves_the_flip_flop_only_as_on_an_ega() {
        let accesses = [(Write, 0x3C0, 0x11), (Write, 0x3C1, 0), (Write, 0x3C0, 0x11)];
        assert_eq!(names("ega", &accesses), "AR.index AR11 AR.index");
        assert_eq!(names("vga", &accesses), "AR.index AR11 AR11");
        let word = [[(Write, 0x3D6, 0x02), (Write, 0x3D7, 0x08)].as_slice(), &accesses].concat();
        assert_eq!(names(extended(false), &word), "XR.index XR02 AR.index AR11 AR.index");
    }
}
