//! Traces that come with the frame that they must give.

use crate::corpus::{VGAS, card_for, own_chip, traces};
use chips_vga::{Chip, frame::Frame, trace};
use std::fs::File;

/// Plays each trace of a directory on the chip that `chip_of` gives for its name.
fn check_all(directory: &str, chip_of: impl Fn(&str) -> Chip) {
    let mut faults = Vec::new();
    for (name, path) in traces(directory) {
        let mut card = card_for(&name, chip_of(&name));
        let case = format!("{name} on the {}", card.chip());
        let report = trace::play(File::open(&path).unwrap(), &mut card).unwrap();
        faults.extend(report.mismatches.iter().take(3).map(|read| format!("{case}: {read}")));
        let picture = path.with_extension("png");
        if picture.exists() {
            let difference = card.frame().difference(&Frame::load_png(picture).unwrap());
            faults.extend(difference.map(|difference| format!("{case}: {difference}")));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
#[ignore = "needs ../shared"]
fn those_of_a_plain_vga_hold_on_each_vga() {
    VGAS.into_iter().for_each(|chip| check_all("corpus", |_| chip));
}

#[test]
#[ignore = "needs ../shared"]
fn each_chips_own_hold() {
    check_all("corpus-chips", |name| own_chip(name).unwrap());
}
