//! What the test binaries share.
#![allow(dead_code, reason = "each binary uses a part")]

pub mod boot_sector;
pub mod guest;
pub mod screendump;

use chips_vga::{
    Chip,
    board::Board,
    emu::{Emulator, Quirk, Variant},
    units::Kib,
};
use std::path::{Path, PathBuf};

pub type Emulated = Emulator<Vec<u8>>;

pub const VGAS: [Chip; 4] = [Chip::Vga, Chip::C451, Chip::C453, Chip::C457];

/// A file of the larger collection of samples, which may lie beside the checkout.
pub fn shared(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(name)
}

/// A card for tests that compare every line of a picture.
///
/// The 82C435's datasheet does not say whether the first line below a split is scanned twice, so
/// the driver does not make up for that, as it does on IBM's EGA. This one scans it once.
pub fn with_exact_split(chip: Chip, board: Board, memory: Kib) -> Emulated {
    let variant = match chip == Chip::C435 {
        true => Variant::default().with_quirk(Quirk::SplitStartsAtOnce),
        false => Variant::default(),
    };
    Emulator::with_variant(chip, board, variant, vec![0; memory.bytes() as usize]).unwrap()
}
