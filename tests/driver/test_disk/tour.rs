//! Stepping through the modes by keyboard.

use crate::test_disk::bench::{Bench, replay};
use chips_vga::{
    Chip,
    board::{Board, Monitor},
    mode,
    units::Kib,
};
use runtime::Key::{self, Char, Down, Enter};

const SILENCE: Option<Key> = None;

/// Starts the tests, goes down the menu to a mode, and types `keys`.
fn typed(chip: Chip, name: &str, keys: &[Option<Key>]) -> (Bench, String) {
    let mut board = Board::typical(chip);
    let mut bench = Bench::on(chip, board, Kib(256));
    let best = Board::fully_fitted(chip);
    (board.monitor, board.memory_speed) = (best.monitor, best.memory_speed);
    let offered = mode::all(chip).filter(|mode| mode.check(chip, Kib(256), &board).is_ok());
    let place = offered.take_while(|mode| mode.to_string() != name).count();
    bench.keys = [Enter].into_iter().chain(vec![Down; place]).map(Some).collect();
    bench.keys.extend(keys);
    let report = bench.run();
    (bench, report)
}

fn verdicts(report: &str) -> Vec<&str> {
    report.lines().filter(|line| line.contains(" expected; ")).collect()
}

#[test]
fn each_answer_is_reported_and_the_next_mode_is_offered() {
    let keys = [Some(Enter), Some(Char('y')), Some(Enter), Some(Char('n')), Some(Enter), SILENCE];
    let (_, report) = typed(Chip::Vga, "640x350x16", &keys);
    let found = verdicts(&report);
    assert_eq!(found.len(), 3);
    for (line, (start, end)) in found.iter().zip([
        ("# Mode 640x350x16: 70.", "looked right"),
        ("# Mode 640x480x2: 59.9", "looked wrong"),
        ("# Mode 640x480x16: 59.9", "not confirmed"),
    ]) {
        assert!(line.starts_with(start) && line.ends_with(end), "{line}");
    }
    assert_eq!(replay(&report, Chip::Vga), [""; 0]);
}

#[test]
fn holding_enter_and_y_never_leaves_a_plain_monitors_range() {
    let keys = [Some(Enter), Some(Char('y'))].repeat(3);
    // 132 columns are in range, but only if the card's third clock is the usual one.
    for name in ["132x25", "800x600x16"] {
        let (mut bench, report) = typed(Chip::C451, name, &keys);
        assert_eq!(verdicts(&report), [""; 0]);
        bench.card.assert_harmless();
    }
}

#[test]
fn an_unconfirmed_mode_gives_way_to_text() {
    let keys = [Some(Enter), Some(Char('t')), SILENCE];
    let (bench, report) = typed(Chip::C453, "800x600x16", &keys);
    assert!(verdicts(&report)[0].ends_with("not confirmed"));
    assert_eq!(bench.beyond_vga.as_secs_f32().round(), 10.0);
    assert!(bench.card.emulator().text_size().is_some());
    assert!(Monitor::VGA.takes_hsync(bench.card.emulator().timing().hsync()));
}

#[test]
fn both_settings_for_256_colours_are_offered() {
    let keys = [Some(Enter), Some(Char('y'))].repeat(2);
    let (bench, report) = typed(Chip::C453, "640x400x256", &keys);
    let found = verdicts(&report);
    assert!(
        found[0].starts_with("# Mode 640x400x256: ")
            && found[1].starts_with("# Mode 640x400x256/41h: ")
    );
    let [.., first, second] = &bench.seen[..] else { panic!("no two pictures") };
    assert!(first == second && first.size().width == 640);
}

#[test]
fn the_menu_has_room_for_every_mode() {
    for &chip in Chip::ALL {
        assert!(mode::all(chip).count() < 44, "{chip}");
    }
}

#[test]
fn a_second_run_in_one_capture_replays_too() {
    let (_, report) = typed(Chip::C435, "80x25", &[Some(Char('q')), Some(Char('r'))]);
    assert_eq!(report.matches("# Result: passed").count(), 2);
    assert_eq!(replay(&report, Chip::C435), [""; 0]);
}
