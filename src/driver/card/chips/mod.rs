//! Each chip's own code, in a file with the name of its facts' file in `chip`. What the three with
//! extension registers share is in `extended`.
//!
//! Every chip has the same four tables of functions, one for each job, so that a kernel links only
//! the jobs that it does. A constructor picks [`Hooks`], so a kernel that names its chip links no
//! other's mode set.

pub(super) mod c435;
pub(super) mod c451;
pub(super) mod c453;
pub(super) mod c457;
pub(super) mod ega;
pub(super) mod extended;
pub(super) mod vga;

pub(crate) use c453::WriteAssist;

use super::{Driver, Emulation, Error, State, protocol::GRAPHICS, save::Pointers};
use crate::{
    Chip,
    bus::Bus,
    mode::{self, Mode, clock::Choice},
    regs::{Location, Register, dac},
};

/// One of a chip's tables: `HOOKS`, `ACCESS`, `SAVING` or `EMULATING`.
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

/// Taking a card, and setting a mode.
#[derive(Debug)]
pub(super) struct Hooks {
    /// Checks that the chip is there, and reads its registers into the copy.
    pub attach: fn(&mut Driver<'_>) -> Result<(), Error>,
    /// After that, where the caller has described no board: corrects the typical one by what the
    /// card tells, and leaves the card as it is.
    pub find_out: fn(&mut Driver<'_>),
    /// Its extension registers.
    pub extensions: Option<&'static extended::Extensions>,
    /// Refuses a mode for reasons that only this chip has.
    pub check: fn(&State, &Mode) -> Result<(), mode::Error>,
    /// From any state, makes the standard registers reachable and writable.
    pub unlock: fn(&mut Driver<'_>),
    /// After that, gives the outputs of Feature Control that select a clock on this card.
    pub feature_outputs: fn(&mut Driver<'_>, Choice) -> u8,
    /// Sets the chip's own registers for a mode, while the sequencer is in reset.
    pub extend: fn(&mut Driver<'_>, &Mode, Choice),
    /// Makes the mode's colours.
    pub colors: fn(&mut Driver<'_>, mode::Palette, mode::Levels),
    /// Tries what only a running mode can show, while the screen is still off.
    pub try_out: fn(&mut Driver<'_>, &Mode),
    /// The modes to try, in order, when any text mode will do.
    pub text_modes: &'static [Mode],
}

/// Reaching single registers, where that takes more than an index and data.
pub(super) struct Access {
    /// Reads a register. The flag asks for the one that hides behind another at its place.
    pub read: fn(&mut Driver<'_>, Location, bool) -> u8,
    /// Writes a register, and keeps the copy true.
    pub write: fn(&mut Driver<'_>, Location, u8),
}

/// Saving and restoring.
pub(super) struct Saving {
    /// Reads the pointers, which this may move. Nothing of the card may have been touched before.
    pub read_pointers: fn(&mut Driver<'_>) -> Pointers,
    /// Whether the card is still there. This may move the pointers.
    pub answers: fn(&mut Driver<'_>) -> bool,
    /// Reads the registers into the copy, as far as they can be read.
    pub load: fn(&mut Driver<'_>),
    /// Reads the latches, within `with_planes` and before any read of memory.
    pub read_latches: fn(&mut Driver<'_>) -> [u8; 4],
    /// The registers that would get in the driver's way, in the order that they are put back, each
    /// with the value that lets the driver work.
    pub guards: &'static [(Location, u8)],
    /// Puts back the index that writing a guard has moved.
    pub write_guard_index: fn(&mut Driver<'_>, &Pointers),
    /// Learns what is still needed to tell which clock a saved state selects. The card stays as it is.
    pub learn_clocks: fn(&mut Driver<'_>),
    /// Writes the chip's own registers, but for the guards, from a saved copy.
    pub write_extensions: fn(&mut Driver<'_>, &[u8; 128]),
}

/// Passing for an older card.
pub(super) struct Emulating {
    /// Starts an emulation.
    pub enter: fn(&mut Driver<'_>, Emulation) -> Result<(), Error>,
    /// Serves an NMI, and tells whether the chip raised it.
    pub service_trap: fn(&mut Driver<'_>) -> bool,
}

impl Emulating {
    const REFUSAL: Error = Error::Unsupported("such emulation");
    const NONE: Self = Self { enter: |_, _| Err(Self::REFUSAL), service_trap: |_| false };
}

/// Tells apart the chips that have no setup mode. IBM's EGA is as silent as an empty slot.
pub(super) fn without_setup_mode(bus: &mut dyn Bus) -> Chip {
    if c435::answers(bus) { Chip::C435 } else { by_graphics_index(bus) }
}

/// Goes by what the graphics index reads after a write. A VGA echoes it, and so do some clones of
/// the EGA, but they have no DAC. The 82C435 sets the high bits.
fn by_graphics_index(bus: &mut dyn Bus) -> Chip {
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

/// Whether the DAC's write index holds a value.
fn has_dac(bus: &mut dyn Bus) -> bool {
    let Location::Direct(index) = dac::WriteIndex::LOCATION else { return false };
    let before = bus.in8(index);
    let mark = if before == 0x5A { 0xA5 } else { 0x5A };
    bus.out8(index, mark);
    // Lines that nothing drives can keep the last byte, so another goes over them first.
    bus.out8(GRAPHICS, 0x05);
    let holds = bus.in8(index) == mark;
    bus.out8(index, before);
    holds
}
