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
    /// The state at power-on.
    pub fn new(chip: Chip, board: Board, memory: Kib) -> Self {
        let mut state = Self {
            chip,
            board,
            regs: Registers::ZERO,
            latches: [0; 4],
            dac: [Pixel::BLACK; 256],
            now: 0,
            counter: Counter::default(),
            changes: Changes::default(),
        };
        state.reset_extensions(memory);
        state.regs.set(NORMAL_READS, (chip == Chip::C435).into());
        state
    }

    /// Lets time pass. The beam catches up when something depends on it.
    pub fn pass(&mut self, nanoseconds: u64) {
        self.now = self.now.wrapping_add(nanoseconds);
    }
}
