//! For tests that compare every line of a picture.

use chips_vga::{
    Chip,
    emu::{Quirk, Variant},
};

/// An 82C435 that shows the first line below a split only once. Its sheet is silent on that, so the
/// driver does not make up for a second scan, as it does on IBM's EGA.
pub fn exact_split(chip: Chip) -> Variant {
    match chip == Chip::C435 {
        true => Variant::default().with_quirk(Quirk::SplitStartsAtOnce),
        false => Variant::default(),
    }
}
