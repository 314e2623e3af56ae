//! A chip on its board: all that the memory path, scan-out and the ports decide by.

use super::{
    blocks::{
        dac::{Dac, DacPorts},
        legacy::Emulation,
        registers::Registers,
        setup::Setup,
    },
    chips::{flat_panel::FlatPanel, logic::Logic, model::Model, model_of},
};
use crate::{
    Chip,
    board::{Board, Slot},
    frame::Pixel,
    units::Kib,
};

#[derive(Clone)]
pub struct Circuit {
    pub model: &'static Model,
    pub board: Board,
    pub regs: Registers,
    pub dac: Dac,
}

impl Circuit {
    /// One that still needs [`power_on`](Self::power_on). It is a plain literal so that it is
    /// built in place: a second copy would not fit a small stack.
    #[inline(always)]
    pub fn new(chip: Chip, board: Board) -> Self {
        Self {
            model: model_of(chip),
            board,
            regs: Registers::default(),
            dac: Dac { ports: DacPorts::ZERO, entries: [Pixel::BLACK; 256] },
        }
    }

    pub fn power_on(&mut self, memory: Kib) {
        self.regs = Registers::default();
        self.dac.ports = DacPorts::ZERO;
        self.dac.entries.fill(Pixel::BLACK);
        for extension in self.model.all_extensions() {
            self.regs.merge(extension.bank, extension.index, extension.reset, u8::MAX);
        }
        self.model.logic.read_straps(&mut self.regs, &self.board, memory);
        if self.has_setup_mode() {
            self.regs.setup.system = Setup::NOTHING_IN_SETUP;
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
    pub fn is_ega(&self) -> bool {
        self.model.is_ega()
    }

    #[inline]
    pub fn has_setup_mode(&self) -> bool {
        self.model.setup_mode.is_some()
    }

    #[inline]
    pub fn in_setup(&self) -> bool {
        self.has_setup_mode() && self.regs.setup.in_setup(self.board.slot)
    }

    /// Whether the chip answers at its display ports and its memory.
    #[inline]
    pub fn answers(&self) -> bool {
        let (setup, slot) = (&self.regs.setup, self.board.slot);
        self.model.setup_mode.is_none_or(|mode| {
            let by_id = slot == Slot::Isa || mode.card_id_on_micro_channel;
            setup.is_running(slot) && (!by_id || setup.addresses(self.board.switches))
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
