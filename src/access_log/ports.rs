//! Follows the index registers and the attribute flip-flop from the accesses alone.

use crate::{
    Chip,
    bus::Port,
    regs::{self, Info, Location, Rights},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Read,
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bank {
    Sequencer,
    Crtc,
    Graphics,
    Attribute,
    Extension,
}

impl Bank {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Sequencer => "SR",
            Self::Crtc => "CR",
            Self::Graphics => "GR",
            Self::Attribute => "AR",
            Self::Extension => "XR",
        }
    }

    const fn at(self, index: u8) -> Location {
        match self {
            Self::Sequencer => Location::Sequencer(index),
            Self::Crtc => Location::Crtc(index),
            Self::Graphics => Location::Graphics(index),
            Self::Attribute => Location::Attribute(index & 0x1F),
            Self::Extension => Location::Extension(index),
        }
    }
}

/// What one byte of an access reaches.
#[derive(Clone, Copy, Debug)]
pub(super) enum Target {
    Index(Bank),
    Register(&'static Info),
    /// An index at which the chip has no register.
    Unnamed(Bank, u8),
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct Ports {
    pub chip: Chip,
    /// Each bank's index, once one has been seen.
    indexes: [Option<u8>; 5],
    attribute_data_due: bool,
}

impl Ports {
    pub const fn new(chip: Chip) -> Self {
        Self { chip, indexes: [None; 5], attribute_data_due: false }
    }

    pub fn follow(&mut self, direction: Direction, port: Port, value: u8) -> Target {
        let write = direction == Direction::Write;
        let (bank, is_index) = match port.0 {
            0x3C0 | 0x3C1 if write => {
                self.attribute_data_due ^= true;
                (Bank::Attribute, self.attribute_data_due)
            }
            // The 82C435 reads its attribute data where the others read the index.
            0x3C0 => (Bank::Attribute, self.chip != Chip::C435 || !self.attribute_data_due),
            0x3C1 => (Bank::Attribute, false),
            0x3C4 | 0x3C5 => (Bank::Sequencer, port.0 == 0x3C4),
            0x3CE | 0x3CF => (Bank::Graphics, port.0 == 0x3CE),
            0x3B4 | 0x3B5 | 0x3D4 | 0x3D5 => (Bank::Crtc, port.0 & 1 == 0),
            0x3B6 | 0x3B7 | 0x3D6 | 0x3D7 => (Bank::Extension, port.0 & 1 == 0),
            _ => {
                let location = self.single(write, port);
                self.attribute_data_due &= location != Location::InputStatus1;
                return self.find(location, write).map_or(Target::Unknown, Target::Register);
            }
        };
        let Some(index) = self.indexes.get_mut(bank as usize) else { return Target::Unknown };
        if is_index {
            *index = if write { Some(value) } else { *index };
            return Target::Index(bank);
        }
        let Some(index) = *index else { return Target::Unknown };
        self.find(bank.at(index), write).map_or(Target::Unnamed(bank, index), Target::Register)
    }

    /// The place of a register that has no index.
    fn single(&self, write: bool, port: Port) -> Location {
        let reads_back = !write && !self.chip.is_ega();
        match port.0 {
            0x102..=0x104 => Location::Setup(port),
            0x3C2 if write => Location::MiscOutput,
            0x3CC if reads_back => Location::MiscOutput,
            0x3CA if reads_back => Location::FeatureControl,
            0x3BA | 0x3DA if write => Location::FeatureControl,
            0x3BA | 0x3DA => Location::InputStatus1,
            _ => Location::Direct(port),
        }
    }

    /// Of two registers in one place, the one that can be accessed in this direction.
    fn find(&self, location: Location, write: bool) -> Option<&'static Info> {
        let wrong_way = Some(if write { Rights::ReadOnly } else { Rights::WriteOnly });
        let here = regs::all(self.chip).filter(|info| info.location == location);
        here.min_by_key(|info| info.rights(self.chip) == wrong_way)
    }
}
