//! No board that the datasheets allow has a fault, and none is harmed.

use crate::test_disk::bench::{Bench, faults};
use chips_vga::{
    Chip,
    testing::{self, TestCard},
    units::Kib,
};
use runtime::Key::{Char, Enter};
use std::collections::HashSet;

/// Gives whether the card could be tested: with some panels, a BIOS would have no mode to set.
fn passes(card: &TestCard) -> bool {
    // The only planar mode of a monochrome monitor needs a clock that such a board does not tell of.
    let lacks_switches = card.variant.quirks.contains(chips_vga::emu::Quirk::NoMonitorSwitches);
    if lacks_switches && card.board.monitor == chips_vga::board::Monitor::MONO {
        return false;
    }
    let mut tested = false;
    card.run(|emulator| {
        let Some(mut bench) = Bench::after_bios(emulator) else { return };
        // The first mode of the menu is shown too, unless the disk would ask first.
        bench.keys = [Enter, Enter, Char('y')].map(Some).into();
        let report = bench.run();
        assert_eq!(faults(&report), [""; 0]);
        assert!(report.contains("# Result: passed"));
        assert!(!report.contains(": neither"), "{report}");
        bench.card.assert_harmless();
        tested = true;
    });
    tested
}

/// Takes each card that brings a wiring, a kind of display, a revision or a look-alike that is new.
fn sample(chip: Chip) -> Vec<TestCard> {
    let mut seen = HashSet::new();
    let mut cards = testing::cards(chip, 0);
    // Those with all the quirks at once come last.
    cards.reverse();
    cards.retain(|TestCard { wiring, board, variant, .. }| {
        let display = board
            .panel
            .map_or(format!("{:?}", board.monitor.signal), |it| it.size().height.to_string());
        let parts = [
            wiring.to_string(),
            display,
            format!("{:?} {:?}", variant.revision, variant.look_alike),
        ];
        parts.map(|part| seen.insert(part)).contains(&true)
    });
    // Testing memory is slow, so only the first card has more than 256 KiB.
    cards.iter_mut().skip(1).for_each(|card| card.memory = card.memory.min(Kib(256)));
    cards
}

#[test]
fn a_sample_of_each_chips_boards() {
    for &chip in Chip::ALL {
        let cards = sample(chip);
        assert!(cards.iter().filter(|card| passes(card)).count() * 2 > cards.len(), "{chip}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn every_card() {
    let cards: Vec<_> = Chip::ALL.iter().flat_map(|chip| testing::cards(*chip, 1)).collect();
    let tested = cards.iter().filter(|card| passes(card)).count();
    println!("{tested} of {} cards", cards.len());
    assert!(tested * 2 > cards.len());
}
