//! The disk tells the two sides of each quirk apart, and is harmless on both.

use crate::common::{variant_on, with_monitor};
use crate::test_disk::bench::{Bench, answers, faults};
use chips_vga::{
    Chip,
    board::{Board, Monitor, Slot},
    emu::{Quirk, Variant, Wiring},
    panel,
    units::Kib,
};
use runtime::Key::{Char, Enter};

fn board(chip: Chip, wiring: Wiring, slot: Slot) -> Board {
    let mut board = Board::typical(chip);
    (board.clocks, board.slot) = (wiring.clocks(), slot);
    board
}

/// Runs the disk with some of the quirks, and gives those that it decided. Each must be right.
fn decided(chip: Chip, board: Board, variant: Variant) -> Vec<Quirk> {
    let card = variant_on(chip, board, variant, Kib(256));
    let mut bench = Bench::after_bios(card).unwrap();
    (bench.keys, bench.has_eye) = ([Enter, Char('e')].map(Some).into(), true);
    let report = bench.run();
    assert_eq!(faults(&report), [""; 0], "{chip} {variant:?}");
    bench.card.assert_harmless();
    let answers = answers(&report);
    assert!(!answers.to_string().contains("neither"), "{chip} {variant:?}\n{answers}");
    let is_decided = |quirk: &Quirk| {
        let right = variant.quirks.contains(*quirk);
        answers
            .has(*quirk)
            .inspect(|it| assert_eq!(*it, right, "{chip} {quirk}\n{answers}"))
            .is_some()
    };
    Quirk::of(chip).iter().copied().filter(is_decided).collect()
}

/// Each quirk gets a number, and run `n` has those whose number has bit `n`. So each is seen both
/// ways, and no two always go together.
fn tells_apart(chip: Chip, board: Board, quirks: &[Quirk]) {
    for bit in 0..=(quirks.len() + 1).ilog2() {
        let chosen = (1..).zip(quirks).filter(|(number, _)| number >> bit & 1 == 1);
        let variant =
            chosen.fold(Variant::default(), |variant, (_, quirk)| variant.with_quirk(*quirk));
        let found = decided(chip, board, variant.with_seed(bit.into()));
        let open: Vec<_> = quirks.iter().filter(|quirk| !found.contains(quirk)).collect();
        assert!(open.is_empty(), "the {chip} with {variant:?} leaves {open:?} open");
    }
}

const ON_MICRO_CHANNEL: &[Quirk] = &[Quirk::SetupOnHigh];
const ON_A_TTL_MONITOR: &[Quirk] = &[Quirk::NoMonitorSwitches];
const ON_A_PANEL: &[Quirk] = &[Quirk::BlankLinesAsWritten, Quirk::PeriodPlusOne];

/// All the quirks of a chip, each on a board that shows it.
fn every_quirk(chip: Chip, wiring: Wiring) {
    let isa = board(chip, wiring, Slot::Isa);
    let mut rest = Quirk::of(chip).to_vec();
    for (special, board) in [
        (ON_MICRO_CHANNEL, board(chip, wiring, Slot::MicroChannel)),
        (ON_A_TTL_MONITOR, isa.with_ttl_monitor(Monitor::ENHANCED)),
        (ON_A_PANEL, isa.with_panel(panel::SHARP_LQ10D01)),
    ] {
        let here: Vec<_> = rest.extract_if(.., |quirk| special.contains(quirk)).collect();
        if !here.is_empty() {
            tells_apart(chip, board, &here);
        }
    }
    tells_apart(chip, isa, &rest);
}

#[test]
fn a_vga_and_the_egas() {
    every_quirk(Chip::Vga, Wiring::TwoOscillators);
    every_quirk(Chip::Ega, Wiring::Ega);
    every_quirk(Chip::C435, Wiring::Ega);
}

#[test]
fn the_82c451() {
    every_quirk(Chip::C451, Wiring::ThreeOscillators);
}

#[test]
fn the_82c453() {
    every_quirk(Chip::C453, Wiring::C403);
}

#[test]
fn the_82c457() {
    every_quirk(Chip::C457, Wiring::Multiplexer);
}

#[test]
fn the_eye_stands_in_for_status_bits_that_show_no_picture() {
    let (chip, quirk) = (Chip::C451, Quirk::QuadModeWraps);
    let variant = Variant::default().with_quirk(quirk);
    let card = variant_on(chip, with_monitor(chip, Monitor::VGA), variant, Kib(256));
    let mut bench =
        Bench::after_bios(card).unwrap().with(crate::test_disk::bench::Defect::NoFeedback);
    (bench.keys, bench.has_eye) = ([Enter, Char('e')].map(Some).into(), true);
    let report = bench.run();
    assert!(report.contains("# Quirk quad-mode-wraps: not tested (it needs the eye"));
    let found = [quirk, Quirk::CursorEndsLater, Quirk::HalfStepNotInByteMode]
        .map(|it| answers(&report).has(it));
    assert_eq!(found, [Some(true), Some(false), Some(false)]);
}

#[test]
fn the_table_has_the_last_answer_to_each_question() {
    let report = "# Quirk cursor-ends-later: not tested (it needs the eye)\r\n\
                  # Quirk chain-4-rotated: neither (the test saw 1001h)\n\
                  # Quirk from-the-future: yes\n\
                  # Quirk cursor-ends-later: yes\n\
                  # Quirk cursor-ends-later: not tested (it needs the eye)\n\
                  # Quirk setup-on-high: \x1b[2J\n\
                  # Quirk tags-reversed: not tested (it needs the eye)\n\
                  # Quirk tags-reversed: not tested (the control case failed)\n";
    let expected = format!(
        "QUIRK              THIS CARD   MEANING OF YES, OR REMARK\n\
         cursor-ends-later  yes         {}\n\
         chain-4-rotated    neither     the test saw 1001h\n\
         setup-on-high      ?[2J        {}\n\
         tags-reversed      not tested  the control case failed\n\
         The emulator acts so with: --quirk cursor-ends-later\n",
        Quirk::CursorEndsLater.description(),
        Quirk::SetupOnHigh.description(),
    );
    assert_eq!(answers(report).to_string(), expected);
}
