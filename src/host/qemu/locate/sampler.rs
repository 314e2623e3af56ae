//! Speeds up booting in strict mode. Asking QEMU for the current instruction is slow, and nine
//! tenths of a boot's accesses are the BIOS clearing the screen or loading a font. During those
//! sequential runs through video memory, only a sample of the accesses is looked up.

use super::is_bios;
use crate::qemu::card::{GuestAccess, Target};

/// The largest address step within a run: the 32 bytes of one glyph.
const MAX_STEP: u32 = 32;
/// This many accesses at the start of a run are all looked up. After that, one in this many is.
const SAMPLE_INTERVAL: u32 = 64;

/// Tracks the BIOS's current run of ascending video memory accesses.
#[derive(Default)]
pub struct BiosSampler {
    /// The address and instruction of the last access, if the BIOS made it in video memory.
    latest: Option<(u32, u64)>,
    len: u32,
}

impl BiosSampler {
    /// The instruction behind `access`: either assumed unchanged, or looked up by calling `ask`.
    pub fn locate(
        &mut self,
        access: GuestAccess,
        ask: impl FnOnce() -> Option<u64>,
    ) -> Option<u64> {
        let Target::Memory(at) = access.target else {
            self.latest = None;
            return ask();
        };
        let run =
            self.latest.filter(|(last, _)| (1..=MAX_STEP).contains(&at.0.wrapping_sub(*last)));
        self.len = if run.is_some() { self.len + 1 } else { 0 };
        let skip_lookup = self.len > SAMPLE_INTERVAL && !self.len.is_multiple_of(SAMPLE_INTERVAL);
        let instruction = match run {
            Some((_, instruction)) if skip_lookup => Some(instruction),
            _ => ask(),
        };
        self.latest =
            instruction.filter(|&address| is_bios(address)).map(|address| (at.0, address));
        instruction
    }
}
