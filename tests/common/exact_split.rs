//! For tests that compare every line of a picture.

use chips_vga::{
    Chip,
    emu::{Quirk, Variant},
};

/// An EGA that shows the first line below a split only once, as a VGA does. `tests/card/display.rs`
/// has the driver on one that shows it twice.
pub fn exact_split(chip: Chip) -> Variant {
    match chip.is_ega() {
        true => Variant::default().with_quirk(Quirk::SplitStartsAtOnce),
        false => Variant::default(),
    }
}
