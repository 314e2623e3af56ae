//! Spares most questions to QEMU while the BIOS clears the screen or loads a font.

use super::is_bios;
use crate::qemu::card::{GuestAccess, Target};

/// A sweep goes upwards by at most a glyph's slot.
const WIDEST_STEP: u32 = 32;
/// The first accesses of a sweep are all located, and from then on one in as many.
const SAMPLING: u32 = 64;

/// The BIOS's run of accesses through video memory. It takes nine tenths of a boot's.
#[derive(Default)]
pub struct Sweep {
    /// The latest address, and the instruction that was last seen.
    latest: Option<(u32, u64)>,
    len: u32,
}

impl Sweep {
    /// The instruction of an access, for which it may `ask`.
    pub fn locate(
        &mut self,
        access: GuestAccess,
        ask: impl FnOnce() -> Option<u64>,
    ) -> Option<u64> {
        let at = if let Target::Memory(at) = access.target { Some(at.0) } else { None };
        let goes_on = |&(last, _): &(u32, u64)| {
            at.is_some_and(|at| (1..=WIDEST_STEP).contains(&at.wrapping_sub(last)))
        };
        let sweep = self.latest.filter(goes_on);
        self.len = if sweep.is_some() { self.len + 1 } else { 0 };
        let assumed = sweep.filter(|_| self.len > SAMPLING && !self.len.is_multiple_of(SAMPLING));
        let instruction = assumed.map(|(_, instruction)| instruction).or_else(ask);
        self.latest = at.zip(instruction.filter(|&address| is_bios(address)));
        instruction
    }
}
