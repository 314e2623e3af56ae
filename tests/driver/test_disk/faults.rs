//! A broken card's fault is named, and a replay points at the reads that show it.

use crate::common::emulator_on;
use crate::test_disk::bench::{Bench, Defect, faults, replay};
use chips_vga::{
    Chip,
    board::{Board, Clocks},
    bus::Port,
    emu::Bank,
    strict::Strict,
    units::{Hertz, Kib},
};

#[test]
fn one_stuck_bit_in_the_last_byte() {
    for (chip, offset, address) in [(Chip::Ega, 0xFFFF, "affff"), (Chip::C453, 0x3_FFFF, "affff")] {
        let defect = Defect::StuckBits { plane: 3, offset: Some(offset), bits: 0x20 };
        let report = Bench::new(chip).with(defect).run();
        let place = format!("plane 3, offset {offset:05X}h");
        assert_eq!(faults(&report), [format!("memory {place}: bit 5 stuck at 1 (1 in all)")]);
        assert_eq!(replay(&report, chip), [format!("# Memory: {place}: readb 0x{address} = 0x20")]);
        assert!(report.contains("# Result: 1 fault\n"));
    }
}

#[test]
fn a_dead_memory_chip_is_not_blamed_on_a_register() {
    let defect = Defect::StuckBits { plane: 1, offset: None, bits: 0x01 };
    let report = Bench::new(Chip::Vga).with(defect).run();
    assert_eq!(faults(&report), ["memory plane 1, offset 00000h: bit 0 stuck at 1 (65536 in all)"]);
}

#[test]
fn an_open_address_line() {
    let report = Bench::new(Chip::Vga).with(Defect::OpenAddressLine(11)).run();
    let found = faults(&report);
    assert_eq!(found.len(), 4);
    assert_eq!(found[2], "memory plane 2, offset 00000h: bit 3 unreliable (32768 in all)");
    assert_eq!(replay(&report, Chip::Vga)[0], "# Memory: the address lines: readb 0xa0000 = 0x0d");
}

#[test]
fn a_dead_register() {
    for (chip, bank, port, index, name, value) in [
        (Chip::Vga, Bank::Cr, 0x3D5, 0x13, "CR13 Offset", 0x28),
        (Chip::Ega, Bank::Cr, 0x3D5, 0x0C, "CR0C StartAddressHigh", 0),
        (Chip::C451, Bank::Xr, 0x3D7, 0x2B, "XR2B DefaultVideo", 0),
        (Chip::C453, Bank::Xr, 0x3D7, 0x45, "XR45 Foreground", 0),
        (Chip::C457, Bank::Xr, 0x3D7, 0x6E, "XR6E FrcPolynomial", 0xBD),
        (Chip::C435, Bank::Cr, 0x3D5, 0x18, "CR18 LineCompare", 0xFF),
    ] {
        let bench = Bench::on(chip, Board::fully_fitted(chip), Kib(256));
        let report = bench.with(Defect::DeadRegister(bank, Port(port), index)).run();
        assert_eq!(faults(&report), [format!("{name}: dead, always {value:02X}h")]);
        let line = format!("# {name}: inb {port:#x} = {value:#04x}");
        assert_eq!(replay(&report, chip), [line.as_str(); 2]);
    }
}

#[test]
fn a_dead_register_that_an_ega_cannot_read() {
    for index in [0, 1, 2, 3, 7, 8] {
        let defect = Defect::DeadRegister(Bank::Gr, Port(0x3CF), index);
        let report = Bench::on(Chip::Ega, Board::typical(Chip::Ega), Kib(64)).with(defect).run();
        let found = faults(&report);
        assert!(found[0].starts_with(&format!("GR{index:02X} ")), "{defect:?}: {found:?}");
        assert!(!replay(&report, Chip::Ega).is_empty());
    }
}

#[test]
fn timings_are_left_alone_if_sync_cannot_be_stopped() {
    let bench = Bench::on(Chip::Vga, Board::typical(Chip::Vga), Kib(256));
    let mut bench = bench.with(Defect::DeadRegister(Bank::Cr, Port(0x3D5), 0x17));
    let report = bench.run();
    assert_eq!(faults(&report), ["CR17 ModeControl: dead, always A3h"]);
    assert!(!report.contains("outw 0x3d4 0xaa00"));
    bench.card.assert_harmless();
}

#[test]
fn a_bad_entry_of_the_dac() {
    let report = Bench::new(Chip::Vga).with(Defect::DacBit(200)).run();
    assert_eq!(faults(&report), ["DAC entry 200: does not read back (1 in all)"]);
    let differences = replay(&report, Chip::Vga);
    assert!(differences.len() == 3 && differences[0].starts_with("# DAC entry 200: inb 0x3c9"));
}

#[test]
fn a_wrong_crystal() {
    let mut bench = Bench::new(Chip::Vga);
    let mut board = Board::typical(Chip::Vga);
    board.clocks =
        Clocks::Crystals([Some(Hertz(21_000_000)), Some(Clocks::VGA_28_MHZ), None, None]);
    bench.card = Strict::new(emulator_on(Chip::Vga, board, Kib(256)));
    assert_eq!(faults(&bench.run()), ["refresh of 640x480x16: 50.00 Hz, not 59.94 Hz"]);
}

#[test]
fn a_timer_that_does_not_run_hangs_nothing() {
    let mut bench = Bench::new(Chip::Ega);
    (bench.timer_runs, bench.keys) = (false, [None].into());
    assert!(faults(&bench.run())[0].contains("erratic retrace"));
}
