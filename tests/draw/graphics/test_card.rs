//! The test card in every mode.

use crate::graphics::rig;
use chips_vga::{Chip, mode, test_card};
use std::collections::HashSet;

fn is_colorful_in_every_mode(chip: Chip) {
    for mode in mode::all(chip) {
        let case = format!("{chip} {mode}");
        let mut card = rig::card(chip, mode);
        if let Err(error) = card.check_mode(mode) {
            assert!(error.to_string().contains("dot clock"), "{case}: {error}");
            continue;
        }
        test_card::draw(&mut card, mode).unwrap_or_else(|error| panic!("{case}: {error}"));
        let frame = rig::frame(&card);
        assert_eq!(frame.size(), mode.frame_size(), "{case}");
        let runs = frame.pixels().chunk_by(|a, b| a == b);
        let shown: HashSet<_> = runs.map(|run| run[0].rgb()).collect();
        let least = mode.colors().min(128).into();
        assert!(shown.len() >= least, "{case} shows {} colours", shown.len());
        rig::assert_as_set(&mut card, mode, &case);
    }
}

#[test]
fn on_a_vga() {
    is_colorful_in_every_mode(Chip::Vga);
}

#[test]
fn on_the_82c451_and_82c453() {
    is_colorful_in_every_mode(Chip::C451);
    is_colorful_in_every_mode(Chip::C453);
}

#[test]
fn on_an_ega() {
    is_colorful_in_every_mode(Chip::Ega);
    is_colorful_in_every_mode(Chip::C435);
}
