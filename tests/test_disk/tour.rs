//! Stepping through the modes by keyboard.

use crate::bench::{Bench, replay};
use chips_vga::{Chip, board::Monitor, mode};
use runtime::Key::{self, Char, Down, Enter};

const SILENCE: Option<Key> = None;

/// Starts the tests, goes down the menu to a mode, and types `keys`.
fn typed(chip: Chip, name: &str, keys: &[Option<Key>]) -> (Bench, String) {
    let place = mode::all(chip).position(|mode| mode.to_string() == name).unwrap();
    let mut bench = Bench::new(chip);
    bench.keys = [Enter].into_iter().chain(vec![Down; place]).map(Some).collect();
    bench.keys.extend(keys);
    let report = bench.run();
    (bench, report)
}

fn verdicts(report: &str) -> Vec<&str> {
    report.lines().filter(|line| line.contains(" expected; ")).collect()
}

fn left_vga_range(bench: &Bench) -> bool {
    bench.signals.iter().any(|signal| !Monitor::VGA.takes_hsync(signal.hsync))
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
        let (bench, report) = typed(Chip::C451, name, &keys);
        assert_eq!(verdicts(&report), [""; 0]);
        assert!(!left_vga_range(&bench));
    }
}

#[test]
fn an_unconfirmed_mode_gives_way_to_text() {
    let keys = [Some(Enter), Some(Char('t')), SILENCE];
    let (bench, report) = typed(Chip::C453, "800x600x16", &keys);
    assert!(verdicts(&report)[0].ends_with("not confirmed"));
    let risky = bench.signals.iter().find(|signal| signal.hsync.0 / 1000 == 37).unwrap();
    assert_eq!((bench.card.elapsed() - risky.since).as_secs(), 10);
    assert!(bench.card.text_size().is_some());
    assert!(Monitor::VGA.takes_hsync(bench.card.timing().hsync()));
}

#[test]
fn the_menu_has_room_for_every_mode() {
    for &chip in Chip::ALL {
        assert!(mode::all(chip).count() <= 44, "{chip}");
    }
}

#[test]
fn a_second_run_in_one_capture_replays_too() {
    let (_, report) = typed(Chip::C435, "80x25", &[Some(Char('q')), Some(Char('r'))]);
    assert_eq!(report.matches("# Result: passed").count(), 2);
    assert_eq!(replay(&report, Chip::C435), [""; 0]);
}
