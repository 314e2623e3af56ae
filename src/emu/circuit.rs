//! A chip on its board: all that the memory path, scan-out and the ports decide by.

use super::{
    blocks::{
        dac::{Dac, DacPorts},
        legacy::Emulation,
        registers::Registers,
    },
    chips::{
        flat_panel::FlatPanel,
        logic::Logic,
        look_alikes,
        model::{Chain4, Model},
        model_of,
    },
    variant::{choices::Variant, quirk::Quirk},
};
use crate::{
    Chip,
    board::{Board, Slot},
    frame::Pixel,
};

#[derive(Clone)]
pub struct Circuit {
    pub model: &'static Model,
    pub board: Board,
    pub variant: Variant,
    pub regs: Registers,
    pub dac: Dac,
}

impl Circuit {
    /// One that still needs its power turned on. It is a plain literal so that it is
    /// built in place: a second copy would not fit a small stack.
    #[inline(always)]
    pub fn new(chip: Chip, board: Board, variant: Variant) -> Self {
        Self {
            model: variant.look_alike.map_or(model_of(chip), look_alikes::model_of),
            board,
            variant,
            regs: Registers::default(),
            dac: Dac { ports: DacPorts::ZERO, entries: [Pixel::BLACK; 256] },
        }
    }

    /// Does what a BIOS does to make the chip answer.
    pub fn wake(&mut self) {
        if self.has_setup_mode() {
            self.regs.setup.wake(self.board.slot);
        }
    }

    #[inline]
    pub fn logic(&self) -> &'static dyn Logic {
        self.model.logic
    }

    #[inline]
    pub fn has(&self, quirk: Quirk) -> bool {
        self.variant.quirks.contains(quirk)
    }

    #[inline]
    pub fn chain_4(&self) -> Chain4 {
        if self.has(Quirk::Chain4Rotated) { Chain4::Rotated } else { self.model.chain_4 }
    }

    #[inline]
    pub fn is_ega(&self) -> bool {
        self.model.is_ega()
    }

    #[inline]
    pub fn has_setup_mode(&self) -> bool {
        self.model.setup_mode.is_some()
    }

    #[inline]
    pub fn in_setup(&self) -> bool {
        let setup = &self.regs.setup;
        self.has_setup_mode()
            && match self.board.slot {
                Slot::Isa if self.has(Quirk::SetupNeedsEnable) => {
                    setup.adapter.setup() && setup.adapter.enabled()
                }
                Slot::Isa => setup.adapter.setup(),
                Slot::MicroChannel => setup.system.video_setup() == self.has(Quirk::SetupOnHigh),
            }
    }

    /// Whether the chip answers at its display ports and its memory.
    #[inline]
    pub fn answers(&self) -> bool {
        let (setup, slot) = (&self.regs.setup, self.board.slot);
        self.model.setup_mode.is_none_or(|mode| {
            let by_id = slot == Slot::Isa || mode.card_id_on_micro_channel;
            setup.is_running()
                && !self.in_setup()
                && (!by_id || setup.addresses(self.board.switches))
        })
    }

    #[inline]
    pub fn emulation(&self) -> Option<Emulation> {
        self.logic().emulation(&self.regs)
    }

    /// The flat panel interface, while it has the picture.
    #[inline]
    pub fn flat_panel(&self) -> Option<FlatPanel<'_>> {
        self.logic().flat_panel(&self.regs)
    }

    /// Whether the attribute controller drives the monitor's pins with no DAC between.
    pub fn is_ttl(&self) -> bool {
        self.is_ega() || self.board.is_ttl()
    }
}
