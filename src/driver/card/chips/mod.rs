//! The code that differs between chips, one file per chip. The 82C451, 82C453 and 82C457 share most
//! of theirs, in `extended`.
//!
//! Each chip defines four tables of functions: [`Hooks`], [`AccessHooks`], [`SaveHooks`] and
//! [`EmulationHooks`]. They are separate so that a kernel links only the features that it uses. The
//! constructor selects the `Hooks`, so a kernel that names its chip links no other chip's mode set.

pub(super) mod c435;
pub(super) mod c451;
pub(super) mod c453;
pub(super) mod c457;
pub(super) mod ega;
pub(super) mod extended;
pub(super) mod vga;

pub(crate) use c453::WriteAssist;

use super::{CardState, Driver, Emulation, Error, save::Indexes};
use crate::{
    Chip,
    bus::Bus,
    driver::ports::GRAPHICS,
    mode::{self, Mode, clock::Choice},
    regs::{Location, Register, dac},
};

/// Looks up one of a chip's tables: `HOOKS`, `ACCESS`, `SAVING` or `EMULATING`.
macro_rules! table {
    ($chip:expr, $TABLE:ident) => {{
        use $crate::{Chip, card::chips};
        match $chip {
            Chip::Vga => &chips::vga::$TABLE,
            Chip::Ega => &chips::ega::$TABLE,
            Chip::C451 => &chips::c451::$TABLE,
            Chip::C453 => &chips::c453::$TABLE,
            Chip::C457 => &chips::c457::$TABLE,
            Chip::C435 => &chips::c435::$TABLE,
        }
    }};
}
pub(super) use table;

/// The chip-specific steps of attaching to a card and of setting a mode.
#[derive(Debug)]
pub(super) struct Hooks {
    /// Checks that the chip is present, and reads its registers into the cache.
    pub attach: fn(&mut Driver<'_>) -> Result<(), Error>,
    /// Probes the board's monitor and clocks, and leaves the card unchanged. Runs after `attach`,
    /// unless the caller has described the board.
    pub probe_board: fn(&mut Driver<'_>),
    /// The chip's extension registers, if it has any.
    pub extensions: Option<&'static extended::Extensions>,
    /// Checks a mode against limits that only this chip has.
    pub check: fn(&CardState, &Mode) -> Result<(), mode::Error>,
    /// From any state, makes the standard registers reachable and writable.
    pub unlock: fn(&mut Driver<'_>),
    /// Returns the Feature Control outputs that select the chosen clock. Runs after `unlock`.
    pub feature_outputs: fn(&mut Driver<'_>, Choice) -> u8,
    /// Sets the chip's own registers for a mode, while the sequencer is in reset.
    pub set_extensions: fn(&mut Driver<'_>, &Mode, Choice),
    /// Loads the mode's palette.
    pub colors: fn(&mut Driver<'_>, mode::Palette, mode::Levels),
    /// Makes measurements that need the new mode to be running. The screen is still off.
    pub finish_mode: fn(&mut Driver<'_>, &Mode),
    /// The candidates for `Card::text_mode`, best first.
    pub text_modes: &'static [Mode],
}

/// Access to single registers, including those that need more than an index and data pair.
pub(super) struct AccessHooks {
    /// Reads a register. Where two registers share an index, `true` selects the one that hides
    /// behind the light pen or cursor address, such as CR10.
    pub read: fn(&mut Driver<'_>, Location, bool) -> u8,
    /// Writes a register, and keeps the cache consistent with the card.
    pub write: fn(&mut Driver<'_>, Location, u8),
}

/// The chip-specific steps of saving and restoring a card.
pub(super) struct SaveHooks {
    /// Reads the index registers, and may change them. Must be the first access to the card.
    pub read_indexes: fn(&mut Driver<'_>) -> Indexes,
    /// Whether the card still responds. May change the index registers.
    pub is_present: fn(&mut Driver<'_>) -> bool,
    /// Reads every readable register into the cache.
    pub load: fn(&mut Driver<'_>),
    /// Reads the latches. Called inside `with_planes`, before any memory read.
    pub read_latches: fn(&mut Driver<'_>) -> [u8; 4],
    /// The write-protect and trap registers in restore order, each with the value that disables it.
    pub protections: &'static [(Location, u8)],
    /// Restores the index that writing the `protections` has changed.
    pub restore_last_index: fn(&mut Driver<'_>, &Indexes),
    /// Measures what is needed to know which clock a saved state selects. The card is unchanged.
    pub learn_clocks: fn(&mut Driver<'_>),
    /// Writes the saved extension registers, except for the `protections`.
    pub write_extensions: fn(&mut Driver<'_>, &[u8; 128]),
}

/// The chip-specific steps of emulating an older card.
pub(super) struct EmulationHooks {
    /// Starts emulating that card.
    pub enter: fn(&mut Driver<'_>, Emulation) -> Result<(), Error>,
    /// Handles an NMI, and returns whether the chip raised it.
    pub service_trap: fn(&mut Driver<'_>) -> bool,
}

impl EmulationHooks {
    const UNSUPPORTED: Error = Error::Unsupported("such emulation");
    /// For a chip that emulates no older card.
    const NONE: Self = Self { enter: |_, _| Err(Self::UNSUPPORTED), service_trap: |_| false };
}

/// Identifies a chip that has no setup mode. An empty slot also gives [`Chip::Ega`], because IBM's
/// EGA does not respond to these reads either.
pub(super) fn identify_without_setup_mode(bus: &mut dyn Bus) -> Chip {
    if c435::is_present(bus) { Chip::C435 } else { identify_by_graphics_index(bus) }
}

/// Identifies a chip by reading the graphics index back. A VGA returns the value written. So do
/// some EGA clones, but they have no DAC. The 82C435 returns it with the top three bits set.
fn identify_by_graphics_index(bus: &mut dyn Bus) -> Chip {
    let mut echo = |index| {
        bus.out8(GRAPHICS, index);
        bus.in8(GRAPHICS)
    };
    match (echo(0x08), echo(0x05)) {
        (0xE8, 0xE5) => Chip::C435,
        (first, second) if first & 0x0F == 8 && second & 0x0F == 5 && has_dac(bus) => Chip::Vga,
        _ => Chip::Ega,
    }
}

/// Whether a DAC is present: its write index must keep a written value.
fn has_dac(bus: &mut dyn Bus) -> bool {
    let Location::Direct(index) = dac::WriteIndex::LOCATION else { return false };
    let before = bus.in8(index);
    let mark = if before == 0x5A { 0xA5 } else { 0x5A };
    bus.out8(index, mark);
    // A floating bus can echo the last byte written, so write a different byte first.
    bus.out8(GRAPHICS, 0x05);
    let holds = bus.in8(index) == mark;
    bus.out8(index, before);
    holds
}
