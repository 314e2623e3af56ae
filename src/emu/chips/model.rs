//! [`Model`] is the table of constants that describes one chip: its registers, their reset values
//! and its optional features. Behaviour that needs code goes in [`Logic`].

use super::logic::Logic;
use crate::{
    Chip,
    emu::{
        blocks::{
            attributes::{self, PALETTE_BITS},
            registers::Bank,
        },
        variant::{quirk::Quirk, wiring::Wiring},
    },
};

pub struct Model {
    pub chip: Chip,
    pub standard: Standard,
    /// The clock circuits that its datasheet draws or describes.
    pub wirings: &'static [Wiring],
    /// Silicon revisions besides the default one that software may treat differently.
    pub other_revisions: &'static [u8],
    /// The quirks that the chip may have.
    pub quirks: &'static [Quirk],
    pub masks: RegisterMasks,
    /// The indexed registers that the chip adds to a standard VGA or EGA.
    pub extensions: &'static [&'static [Extension]],
    /// `None` for a chip that is always enabled.
    pub setup_mode: Option<SetupMode>,
    pub chain_4: Chain4,
    pub memory: MemoryDesign,
    pub emulates: Emulates,
    /// Whether CR10 and CR11 can read as the last address of the frame. Datasheet: "Light Pen
    /// Registers".
    pub simulates_light_pen: bool,
    /// The bits of Input Status 1 that always read 1 while the chip emulates no older card.
    pub status_1_ones: u8,
    /// Whether the feature inputs of Input Status 0 identify a multisync monitor.
    pub senses_multisync: bool,
    /// Whether reads trigger I/O traps, as writes do.
    pub traps_reads: bool,
    /// Whether there is a power-down pin, PWRDN.
    pub power_down_pin: bool,
    pub logic: &'static dyn Logic,
}

/// The IBM card whose registers the chip has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standard {
    Vga,
    Ega,
}

/// A mask of the implemented bits of each standard register.
#[derive(Clone, Copy)]
pub struct RegisterMasks {
    pub misc: u8,
    pub feature: u8,
    pub graphics_index: u8,
    pub crtc_index: u8,
    pub sequencer: [u8; 5],
    pub graphics: [u8; 9],
    /// The masks of AR10 and the registers after it.
    pub attributes: &'static [u8],
    pub crtc: [u8; 25],
    /// For the chip's copies of the 6845's registers. 0 means that there is no copy.
    pub mc6845: [u8; 12],
}

/// How a chip behaves in and around setup mode.
#[derive(Clone, Copy)]
pub struct SetupMode {
    /// The implemented bits of the Extension Enable register, port 103h.
    pub extension_enable_mask: u8,
    /// Whether port 104h gives the maker's ID.
    pub has_global_id: bool,
    /// Whether the setup ports are decoded from the low three address bits alone.
    pub three_bit_decode: bool,
    /// Whether the card ID in port 103h also applies on Micro Channel.
    pub card_id_on_micro_channel: bool,
}

/// Where chain 4 mode stores a byte.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chain4 {
    /// At its address with bits 1 and 0 cleared.
    Sparse,
    /// At its address with bits 1 and 0 replaced by bits 15 and 14, as doubleword mode fetches it.
    Rotated,
}

/// What an access beyond the installed video memory does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MemoryDesign {
    /// Addresses beyond the memory wrap around.
    Aliased,
    /// Each plane has separately selected banks of 16 KiB, and a missing bank does not respond.
    /// SR04 bit 1 enables the banks after the first.
    Banked,
}

/// How a chip emulates a CGA, an MDA or a Hercules card.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Emulates {
    Nothing,
    /// The chip switches to a second set of timing registers. Datasheet: "Alternate Register Sets".
    ByAlternateSet,
    /// The chip raises an NMI, and software reloads the timing registers.
    ByTraps,
}

/// An indexed register beyond the standard ones.
#[derive(Clone, Copy)]
pub struct Extension {
    pub bank: Bank,
    pub index: u8,
    /// The bits that a write can change.
    pub writable: u8,
    /// The bits that the chip or its straps set.
    pub set_by_chip: u8,
    /// The bits that affect only CPU accesses and not the picture, so changing them needs no
    /// redraw.
    pub no_picture_effect: u8,
    /// The value after a reset.
    pub reset: u8,
    /// The bits that a reset leaves alone: those marked x in the datasheet's "Extension Register
    /// Summary".
    pub undefined: u8,
}

impl Extension {
    pub const fn new(bank: Bank, index: u8, writable: u8) -> Self {
        Self { bank, index, writable, set_by_chip: 0, no_picture_effect: 0, reset: 0, undefined: 0 }
    }

    /// Declares an extension register behind port 3D6h, with the mask of its writable bits.
    pub const fn xr(index: u8, writable: u8) -> Self {
        Self::new(Bank::Xr, index, writable)
    }

    pub const fn set_by_chip(self, set_by_chip: u8) -> Self {
        Self { set_by_chip, ..self }
    }

    pub const fn no_picture_effect(self, no_picture_effect: u8) -> Self {
        Self { no_picture_effect, ..self }
    }

    pub const fn undefined_at_reset(self, undefined: u8) -> Self {
        Self { undefined, ..self }
    }

    /// Marks every bit as undefined after a reset.
    pub const fn never_reset(self) -> Self {
        self.undefined_at_reset(self.writable | self.set_by_chip)
    }

    pub const fn reset_value(self, reset: u8) -> Self {
        Self { reset, ..self }
    }
}

impl Model {
    pub fn is_ega(&self) -> bool {
        self.standard == Standard::Ega
    }

    pub fn all_extensions(&self) -> impl Iterator<Item = &'static Extension> + use<> {
        self.extensions.iter().copied().flatten()
    }

    /// The bits of an indexed register that a write can change, if the chip stores that register.
    pub fn writable(&self, bank: Bank, index: u8) -> Option<u8> {
        let (masks, at) = (&self.masks, usize::from(index));
        let standard = match (bank, index.checked_sub(attributes::MODE_CONTROL)) {
            (Bank::Sr, _) => masks.sequencer.get(at),
            (Bank::Gr, _) => masks.graphics.get(at),
            (Bank::Cr, _) => masks.crtc.get(at),
            (Bank::Ar, None) => Some(&PALETTE_BITS),
            (Bank::Ar, Some(at)) => masks.attributes.get(usize::from(at)),
            (Bank::Xr, _) => None,
        };
        standard.copied().or_else(|| {
            let found = self.all_extensions().find(|it| it.index == index && it.bank == bank);
            found.map(|extension| extension.writable)
        })
    }
}
