//! Everything about a card but its video memory.

use super::{beam::Counter, changes::Changes, ega::NORMAL_READS, registers::Registers};
use crate::{Chip, board::Board, frame::Pixel, units::Kib};

/// The four planes' bytes at one offset.
pub(super) type Word = [u8; 4];

/// The chip, its DAC and its board. Each other file of the emulator adds one job to this.
#[derive(Clone)]
pub(super) struct State {
    pub chip: Chip,
    pub board: Board,
    pub regs: Registers,
    pub latches: Word,
    /// The DAC's entries, widened to 8 bits for the renderer.
    pub dac: [Pixel; 256],
    /// Nanoseconds since the card was made.
    pub now: u64,
    /// The beam when it was last brought up to date.
    pub counter: Counter,
    pub changes: Changes,
}

impl State {
    /// A state that still needs [`power_on`](Self::power_on). It is a plain literal so that it is
    /// built in place: a second copy would not fit a small stack.
    #[inline(always)]
    pub fn new(chip: Chip, board: Board) -> Self {
        Self {
            chip,
            board,
            regs: Registers::ZERO,
            latches: [0; 4],
            dac: [Pixel::BLACK; 256],
            now: 0,
            counter: Counter::default(),
            changes: Changes::default(),
        }
    }

    pub fn power_on(&mut self, memory: Kib) {
        (self.regs, self.latches, self.now) = (Registers::ZERO, [0; 4], 0);
        (self.counter, self.changes) = Default::default();
        self.dac.fill(Pixel::BLACK);
        self.reset_extensions(memory);
        self.regs.set(NORMAL_READS, (self.chip == Chip::C435).into());
    }

    /// Lets time pass. The beam catches up when something depends on it.
    pub fn pass(&mut self, nanoseconds: u64) {
        self.now = self.now.wrapping_add(nanoseconds);
    }
}
