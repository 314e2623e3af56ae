//! No board that the datasheets allow has a fault, and none is harmed.

use crate::test_disk::bench::{Bench, faults};
use chips_vga::{
    Chip,
    board::Monitor,
    card::Error,
    emu::{Quirk, Wiring},
    mode,
    testing::{self, TestCard},
    units::Kib,
};
use runtime::Key::{Char, Enter};
use std::collections::HashSet;

fn lacks_switches(card: &TestCard) -> bool {
    card.wiring == Wiring::Ttl && card.variant.quirks.contains(Quirk::NoMonitorSwitches)
}

/// Gives whether the card could be tested: with some panels, a BIOS would have no mode to set.
fn passes(card: &TestCard) -> bool {
    let mut tested = false;
    card.run(|emulator| {
        let Some(mut bench) = Bench::after_bios(emulator) else { return };
        // The first mode of the menu is shown too, unless the disk would ask first.
        bench.keys = [Enter, Enter, Char('y')].map(Some).into();
        let outcome = bench.try_run();
        bench.card.assert_harmless();
        // Without switches, a TTL board may not reveal its monitor, or the clock of its planar mode.
        if lacks_switches(card)
            && let Err(Error::Mode(mode::Error::UnknownMonitor) | Error::Unsupported(_)) = outcome
        {
            return;
        }
        let report = outcome.unwrap();
        assert_eq!(faults(&report), [""; 0]);
        assert!(report.contains("# Result: passed"));
        assert_eq!(report.lines().find(|line| line.contains(": neither")), None);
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
fn a_monitor_that_cannot_be_identified_is_left_alone() {
    let mut cards = testing::cards(Chip::C451, 1).into_iter().filter(lacks_switches);
    assert!(!passes(&cards.find(|it| it.board.monitor == Monitor::MULTISYNC_TTL).unwrap()));
}

#[test]
fn a_half_empty_multiplexer_gives_a_clear_answer() {
    let mut card = testing::cards(Chip::C453, 1)[0];
    (card.memory, card.board.clocks) = (Kib(256), Wiring::Multiplexer.clocks());
    card.variant = card.variant.with_quirk(Quirk::ClockTableByFeatureControl);
    let report = Bench::after_bios(card.emulator()).unwrap().run();
    assert!(report.contains("# Quirk clock-table-by-feature-control: yes"));
}

#[test]
#[ignore = "takes minutes"]
fn every_card() {
    let cards: Vec<_> = Chip::ALL.iter().flat_map(|chip| testing::cards(*chip, 1)).collect();
    let tested = cards.iter().filter(|card| passes(card)).count();
    println!("{tested} of {} cards", cards.len());
    assert!(tested * 2 > cards.len());
}
