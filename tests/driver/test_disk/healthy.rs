//! Healthy cards pass, are named rightly, and replay with no difference.

use crate::common;
use crate::test_disk::bench::{Bench, faults, replay};
use chips_vga::{
    Chip,
    board::{Board, Monitor},
    panel,
    units::Kib,
};

/// Runs the disk, and checks all that must hold on any healthy card. Returns its report.
#[track_caller]
fn assert_passes(mut bench: Bench, summary: &[&str]) -> String {
    let (chip, report) = (bench.card.emulator().chip(), bench.run());
    let comments: Vec<_> = report.lines().filter_map(|line| line.strip_prefix("# ")).collect();
    assert_eq!(faults(&report), [""; 0], "{chip}");
    for start in summary.iter().chain(&["Result: passed"]) {
        let last = &comments[comments.len() - 6..];
        assert!(last.iter().any(|line| line.starts_with(start)), "no '{start}' in {last:?}");
    }
    assert!(report.matches(" = 0x").count() > 150);
    assert_eq!(replay(&report, chip), [""; 0], "{chip}");
    bench.card.assert_harmless();
    report
}

fn with_monitor(chip: Chip, monitor: Monitor, kib: u16) -> Bench {
    Bench::on(chip, common::with_monitor(chip, monitor), Kib(kib))
}

#[test]
fn the_four_vgas() {
    for (chip, name) in [
        (Chip::Vga, "Chip: VGA, 256 KiB"),
        (Chip::C451, "Chip: 82C451, revision 4, 256 KiB"),
        (Chip::C453, "Chip: 82C453, revision 0, 1024 KiB"),
        (Chip::C457, "Chip: 82C457, revision 0, 256 KiB"),
    ] {
        let summary = [name, "Monitor: analogue colour", "Refresh: 59.9"];
        assert_passes(with_monitor(chip, Monitor::VGA, chip.max_memory().0), &summary);
    }
}

#[test]
fn the_two_egas_on_each_monitor() {
    for (chip, name) in [(Chip::Ega, "Chip: EGA, 256 KiB"), (Chip::C435, "Chip: 82C435, 256")] {
        for (monitor, words) in [
            (Monitor::ENHANCED, "Monitor: Enhanced Color Display"),
            (Monitor::COLOR, "Monitor: Color Display"),
            (Monitor::MONO, "Monitor: Monochrome Display"),
        ] {
            assert_passes(with_monitor(chip, monitor, 256), &[name, words]);
        }
    }
}

#[test]
fn less_memory_and_a_grey_monitor() {
    let (ega, vga) = (Monitor::ENHANCED, Monitor::VGA_MONO);
    assert_passes(with_monitor(Chip::Ega, ega, 64), &["Chip: EGA, 64 KiB"]);
    let summary = ["Chip: 82C453, revision 0, 512 KiB", "Monitor: analogue monochrome"];
    assert_passes(with_monitor(Chip::C453, vga, 512), &summary);
}

#[test]
fn a_flat_panel_keeps_its_timing_throughout() {
    let mut board = Board::typical(Chip::C457);
    board.panel = Some(panel::SHARP_LQ10D01);
    let report =
        assert_passes(Bench::on(Chip::C457, board, Kib(256)), &["Monitor: flat panel, 640x480"]);
    assert!(!report.contains("Sync off"));
}
