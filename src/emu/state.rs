//! The card's configuration and registers. The port logic, the memory path and the renderer all
//! work from this one struct.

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
pub struct CardState {
    pub model: &'static Model,
    pub board: Board,
    pub variant: Variant,
    pub regs: Registers,
    pub dac: Dac,
}

impl CardState {
    /// Creates the state before `power_on` has reset it. Always inlined so that it is built in
    /// place: a second copy would overflow a kernel's stack.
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

    /// Enables the chip, as a BIOS would.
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

    /// Whether the chip responds to accesses to its display ports and its memory.
    #[inline]
    pub fn answers(&self) -> bool {
        let (setup, slot) = (&self.regs.setup, self.board.slot);
        self.model.setup_mode.is_none_or(|mode| {
            let checks_card_id = slot == Slot::Isa || mode.card_id_on_micro_channel;
            setup.is_running()
                && !self.in_setup()
                && (!checks_card_id || setup.selects_card(self.board.switches))
        })
    }

    /// The older card (CGA, MDA or Hercules) that the chip is emulating, if any.
    #[inline]
    pub fn emulation(&self) -> Option<Emulation> {
        self.logic().emulation(&self.regs)
    }

    /// The flat panel registers, if the picture currently goes to a panel.
    #[inline]
    pub fn flat_panel(&self) -> Option<FlatPanel<'_>> {
        self.logic().flat_panel(&self.regs)
    }

    /// Whether the attribute controller drives a digital (TTL) monitor directly, without a DAC.
    pub fn is_ttl(&self) -> bool {
        self.is_ega() || self.board.is_ttl()
    }
}
