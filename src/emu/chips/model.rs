//! The facts that tell one chip from another. Each chip must give all of them.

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
    /// The revisions, beside the usual one, that software may tell apart.
    pub revisions: &'static [u8],
    /// The points that its datasheet leaves open.
    pub quirks: &'static [Quirk],
    pub widths: Widths,
    /// The indexed registers that the standard lacks.
    pub extensions: &'static [&'static [Extension]],
    /// `None` for a chip that is always on the bus.
    pub setup_mode: Option<SetupMode>,
    pub chain_4: Chain4,
    pub memory: MemoryDesign,
    pub emulates: Emulates,
    /// Whether CR10 and CR11 can read as the last address of the frame: "Light Pen Registers".
    pub simulates_light_pen: bool,
    /// The bits of Input Status 1 that are high in the chip's own modes.
    pub status_1_ones: u8,
    /// Whether the feature inputs of Input Status 0 tell a multisync monitor from the others.
    pub senses_multisync: bool,
    /// Whether a read springs a trap, as a write does.
    pub traps_reads: bool,
    /// Whether there is a PWRDN pin.
    pub power_down_pin: bool,
    pub logic: &'static dyn Logic,
}

/// The IBM card whose registers the chip has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standard {
    Vga,
    Ega,
}

/// The bits that each standard register has.
#[derive(Clone, Copy)]
pub struct Widths {
    pub misc: u8,
    pub feature: u8,
    pub graphics_index: u8,
    pub crtc_index: u8,
    pub sequencer: [u8; 5],
    pub graphics: [u8; 9],
    /// From AR10 on.
    pub attributes: &'static [u8],
    pub crtc: [u8; 25],
    /// Of the chip's copies of the 6845's registers. 0 where there is no copy.
    pub mc6845: [u8; 12],
}

/// How a chip behaves in and around setup mode.
#[derive(Clone, Copy)]
pub struct SetupMode {
    /// The bits of port 103h.
    pub extension_enable: u8,
    /// Whether port 104h gives the maker's ID.
    pub has_global_id: bool,
    /// Whether the setup ports are decoded from the low three address bits alone.
    pub three_bit_decode: bool,
    /// Whether the card ID of port 103h counts on Micro Channel too.
    pub card_id_on_micro_channel: bool,
}

/// Where chain 4 keeps a byte.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chain4 {
    /// At its address with bits 1 and 0 cleared.
    Sparse,
    /// The same, with address bits 15 and 14 in their place, as doubleword mode fetches them.
    Rotated,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MemoryDesign {
    /// Addresses beyond the memory wrap round.
    Aliased,
    /// Banks of 16 KiB a plane, each selected on its own, so that a missing one does not answer.
    /// SR04 bit 1 allows those after the first.
    Banked,
}

/// How a chip passes for a CGA, an MDA or a Hercules card.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Emulates {
    Nothing,
    /// It changes to a second set of timing registers by itself: "Alternate Register Sets".
    ByAlternateSet,
    /// It asks the processor to load its one set.
    ByTraps,
}

/// An indexed register beyond the standard ones.
#[derive(Clone, Copy)]
pub struct Extension {
    pub bank: Bank,
    pub index: u8,
    /// The bits that a write sets.
    pub writable: u8,
    /// The bits that the chip or its straps set.
    pub set_by_chip: u8,
    /// The bits that steer only the processor's accesses, and never the picture.
    pub processor_side: u8,
    pub reset: u8,
    /// The bits that a reset leaves alone: the x of "Extension Register Summary".
    pub undefined: u8,
}

impl Extension {
    pub const fn new(bank: Bank, index: u8, writable: u8) -> Self {
        Self { bank, index, writable, set_by_chip: 0, processor_side: 0, reset: 0, undefined: 0 }
    }

    /// An extension register proper, behind port 3D6h.
    pub const fn xr(index: u8, writable: u8) -> Self {
        Self::new(Bank::Xr, index, writable)
    }

    pub const fn set_by_chip(self, set_by_chip: u8) -> Self {
        Self { set_by_chip, ..self }
    }

    pub const fn processor_side(self, processor_side: u8) -> Self {
        Self { processor_side, ..self }
    }

    pub const fn undefined(self, undefined: u8) -> Self {
        Self { undefined, ..self }
    }

    /// A reset leaves all of it alone.
    pub const fn never_reset(self) -> Self {
        self.undefined(self.writable | self.set_by_chip)
    }

    pub const fn reset(self, reset: u8) -> Self {
        Self { reset, ..self }
    }
}

impl Model {
    #[inline]
    pub fn is_ega(&self) -> bool {
        self.standard == Standard::Ega
    }

    pub fn all_extensions(&self) -> impl Iterator<Item = &'static Extension> + use<> {
        self.extensions.iter().copied().flatten()
    }

    /// The bits of an indexed register that a write sets, if the chip stores that register.
    pub fn writable(&self, bank: Bank, index: u8) -> Option<u8> {
        let (widths, at) = (&self.widths, usize::from(index));
        let standard = match (bank, index.checked_sub(attributes::MODE_CONTROL)) {
            (Bank::Sr, _) => widths.sequencer.get(at),
            (Bank::Gr, _) => widths.graphics.get(at),
            (Bank::Cr, _) => widths.crtc.get(at),
            (Bank::Ar, None) => Some(&PALETTE_BITS),
            (Bank::Ar, Some(place)) => widths.attributes.get(usize::from(place)),
            (Bank::Xr, _) => None,
        };
        standard.copied().or_else(|| {
            let found = self.all_extensions().find(|it| it.index == index && it.bank == bank);
            found.map(|extension| extension.writable)
        })
    }
}
