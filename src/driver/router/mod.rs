//! Decodes a port access into the register that it addresses.
//!
//! Strict mode, the trace decoder and the access log share this code. Each has its own way to know
//! the index registers and the rest of the [`PortState`].

#[cfg(any(feature = "defmt", test))]
pub(crate) mod follower;

use crate::{
    Chip,
    bus::Port,
    regs::{Info, Location, Register, Rights, optional, sr, xr::AttributeMapping},
};

/// The bits of the attribute index that select a register. Bit 5 enables the display.
const ATTRIBUTE_INDEX_BITS: u8 = 0x1F;
/// The 6845 has this many registers that can be written.
const MC6845_REGISTERS: u8 = 0x10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Read,
    Write,
}

/// The index register of a bank.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Index {
    Sequencer,
    Crtc,
    Graphics,
    Attribute,
    Extension,
}

/// The destination of one byte of a port access.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Index(Index),
    /// A register's location. The chip does not necessarily have a register there.
    Register(Location),
    /// A data port whose index is not known.
    Unknown,
}

/// The card state that determines which register a port leads to.
pub(crate) trait PortState {
    fn chip(&self) -> Chip;
    /// What an index register holds, if that is known.
    fn index(&self, index: Index) -> Option<u8>;
    /// Whether the attribute controller's flip-flop waits for an index.
    fn expects_attribute_index(&self) -> bool;
    /// The attribute port mapping in XR02, on a chip that has XR02.
    fn attribute_mapping(&self) -> AttributeMapping;
    /// Whether the CRT controller's ports lead to the 6845 of an emulated CGA, MDA or Hercules.
    fn shows_mc6845(&self, direction: Direction) -> bool;
}

/// Decodes one byte of an access. Does not check whether the card is enabled or responds there.
pub(crate) fn route(state: &impl PortState, direction: Direction, port: Port) -> Route {
    use Direction::{Read, Write};
    let chip = state.chip();
    let data = |index, at: &dyn Fn(u8) -> Location| {
        state.index(index).map_or(Route::Unknown, |index| Route::Register(at(index)))
    };
    let location = match (port.0, direction) {
        (0x3C0 | 0x3C1, _) if is_attribute_index(state, direction, port) => {
            return Route::Index(Index::Attribute);
        }
        (0x3C0 | 0x3C1, _) => {
            return data(Index::Attribute, &|at| Location::Attribute(at & ATTRIBUTE_INDEX_BITS));
        }
        (0x3C4, _) => return Route::Index(Index::Sequencer),
        (0x3C5, _) => return data(Index::Sequencer, &|at| Location::Sequencer(at & 0x07)),
        (0x3CE, _) => return Route::Index(Index::Graphics),
        (0x3CF, _) => return data(Index::Graphics, &|at| graphics_location(chip, at)),
        (0x3B4 | 0x3D4, _) => return Route::Index(Index::Crtc),
        (0x3B5 | 0x3D5, _) => return data(Index::Crtc, &|at| crtc_location(state, direction, at)),
        (0x3B6 | 0x3D6, _) if chip.has_extension_registers() => {
            return Route::Index(Index::Extension);
        }
        (0x3B7 | 0x3D7, _) if !chip.is_ega() => {
            return data(Index::Extension, &|at| Location::Extension(at & 0x7F));
        }
        (0x102..=0x104, _) => Location::Setup(port),
        (0x3C2, Write) => Location::MiscOutput,
        (0x3CC, Read) if !chip.is_ega() => Location::MiscOutput,
        (0x3CA, Read) if !chip.is_ega() => Location::FeatureControl,
        (0x3BA | 0x3DA, Write) => Location::FeatureControl,
        (0x3BA | 0x3DA, Read) => Location::InputStatus1,
        _ => Location::Direct(port),
    };
    Route::Register(location)
}

/// How ports 3C0h and 3C1h divide into index and data. An EGA treats both ports alike.
pub(crate) fn attribute_mapping(state: &impl PortState) -> AttributeMapping {
    if state.chip().is_ega() { AttributeMapping::Ega } else { state.attribute_mapping() }
}

/// See "Attribute Controller Registers" and "CPU Interface Register" in the datasheets.
fn is_attribute_index(state: &impl PortState, direction: Direction, port: Port) -> bool {
    let chip = state.chip();
    let expects_index = state.expects_attribute_index();
    let is_3c0 = port.0 == 0x3C0;
    match (attribute_mapping(state), direction) {
        // IBM's EGA cannot be read here, and no detection routine tries. So a read on that card
        // counts as an attempt to read a register, and not the index.
        (_, Direction::Read) if chip.is_ega() => expects_index && reads_back(chip),
        (AttributeMapping::Ega, Direction::Write) => expects_index,
        (AttributeMapping::Word, _) | (_, Direction::Read) => is_3c0,
        (_, Direction::Write) => is_3c0 && expects_index,
    }
}

/// Whether the standard registers can be read, as they can on every chip but IBM's EGA.
fn reads_back(chip: Chip) -> bool {
    sr::MapMask::INFO.rights(chip) != Some(Rights::WriteOnly)
}

fn has<R: Register>(chip: Chip) -> bool {
    R::INFO.rights(chip).is_some()
}

fn graphics_location(chip: Chip, index: u8) -> Location {
    Location::Graphics(match index {
        // The 82C435's latches.
        0xF8..=0xFB if has::<optional::Latch0>(chip) => index,
        _ => index & 0x0F,
    })
}

fn crtc_location(state: &impl PortState, direction: Direction, index: u8) -> Location {
    let chip = state.chip();
    let index = match index {
        // The 82C435's own registers.
        0xF7.. if has::<optional::EmulationMode>(chip) => return Location::Crtc(index),
        _ if chip.is_ega() => index & 0x1F,
        0x40.. if !chip.has_extension_registers() => index,
        // Any index from 30h to 3Fh reaches the same register.
        _ if index & 0x30 == 0x30 => 0x30,
        _ => index & 0x3F,
    };
    let is_6845 = index < MC6845_REGISTERS && state.shows_mc6845(direction);
    if is_6845 { Location::Mc6845(index) } else { Location::Crtc(index) }
}

/// Picks, from the registers that share a location, the one that is accessible in this direction.
/// If several are, picks the first in the register map, or the last if `second_meaning` says so.
pub(crate) fn choose(
    candidates: impl Iterator<Item = &'static Info>,
    chip: Chip,
    direction: Direction,
    second_meaning: impl FnOnce() -> bool,
) -> Option<&'static Info> {
    let wrong_way = match direction {
        Direction::Read => Rights::WriteOnly,
        Direction::Write => Rights::ReadOnly,
    };
    let mut candidates = candidates.peekable();
    let first = candidates.peek().copied();
    let mut usable = candidates.filter(|info| info.rights(chip) != Some(wrong_way));
    let (usual, other) = (usable.next(), usable.last());
    if other.is_some() && second_meaning() { other } else { usual.or(first) }
}
