//! Timings, and other settings that are wrong in combination.

use super::*;

#[test]
fn timings_count_once_the_screen_shows_them() {
    let card = &planar(Vga);
    for (place, wrong, right) in [
        ("CR00.characters", "2000", "5f00"),
        ("CR04.character", "7004", "5404"),
        ("CR04.character", "2004", "5404"),
        ("CR06.lines", "1e07", "3e07"),
        ("CR10.line", "1010", "ea10"),
        ("CR02.character", "2002", "5002"),
        ("CR03.character", "8f03", "8203"),
        ("CR15.line", "3607", "3e07"),
        ("CR16.line", "4016", "0416"),
    ] {
        let (wrong, right) =
            (format!("{UNPROTECT}; outw 3d4 {wrong}"), format!("outw 3d4 {right}"));
        let in_the_dark =
            format!("outw 3c4 2101; {wrong}; writeb a0000 00; {right}; outw 3c4 0101");
        twins(card, ImpossibleTiming, place, &wrong, &in_the_dark);
        twins(
            card,
            ImpossibleTiming,
            place,
            &format!("{wrong}; writeb a0000 00; {right}"),
            &in_the_dark,
        );
    }
    let clock = |misc| format!("outw 3c4 0100; outb 3c2 {misc}; outw 3c4 0300");
    twins(card, ImpossibleTiming, "MSR.clock", &clock("ef"), &clock("e7"));

    // 35.4 kHz suits a multisync monitor, and can ruin a plain one.
    let plain = Emulator::with_board(Vga, Board::typical(Vga), vec![0; 256 << 10]).unwrap();
    twins(
        &set_mode(plain, "640x480x16"),
        MonitorRange,
        "CR00.characters",
        &clock("e7"),
        &clock("e3"),
    );
    let total = |low| format!("{UNPROTECT}; outw 3d4 {low}06");
    twins(card, MonitorRange, "CR06.lines", &total("ff"), &total("20"));
}

#[test]
fn what_the_datasheets_forbid() {
    twins(
        &planar(Vga),
        Illegal,
        "SR00.no_async_reset",
        "outw 3c4 0000; outw 3c4 0300",
        "outw 3c4 0100; outw 3c4 0300",
    );
    twins(
        &planar(Vga),
        Illegal,
        "SR00.no_sync_reset",
        "outw 3c4 0100; readb a0000; outw 3c4 0300",
        "readb a0000",
    );
    twins(
        &in_mode(Vga, "320x200x256"),
        Illegal,
        "AR13.dots",
        "outb 3c0 33; outb 3c0 01",
        "outb 3c0 33; outb 3c0 02",
    );
    for chip in [Ega, C435] {
        twins(&planar(chip), Illegal, "GR05.write_mode", "outw 3ce 0305", "outw 3ce 0205");
    }
    twins(&planar(C435), Illegal, "SR04.extended_memory", "outw 3c4 0404", "outw 3c4 0604");
    twins(&in_mode(C435, "640x480x16"), Illegal, "SR01.slow_cpu", "outw 3c4 0101", "outw 3c4 1101");
    twins(
        &planar(C451),
        Illegal,
        "XR02.attribute_mapping",
        "outw 3d6 1802; outw 3d6 0002",
        "outw 3d6 0802",
    );
    twins(&planar(C451), Illegal, "XR7F.test", "outw 3d6 047f", "outw 3d6 007f");

    let number = |card| format!("outb 46e8 1e; outb 103 {card}; outb 103 80; outb 46e8 0e");
    twins(&planar(C457), Illegal, "103h.card", &number("81"), &number("80"));
    twins(&planar(C453), Illegal, "103h.card", &number("90"), &number("88"));
    assert_eq!(findings(&planar(C451), &number("90")), []);

    let card = &planar(C453);
    twins(
        card,
        Illegal,
        "XR23.read_modify_write",
        "outw 3d6 0823; readb a0000",
        "outw 3d6 0823; writeb a0000 00",
    );
    // Mode 0Dh halves the dot clock, to 12.6 MHz.
    twins(
        &in_mode(C453, "320x200x16"),
        Illegal,
        "XR03.quick_write",
        "outw 3d6 0803",
        "outw 3d6 0003",
    );
    assert_eq!(findings(card, "outw 3d6 0803"), []);
    twins(card, Illegal, "XR0B.packed", "outw 3d6 040b", "outw 3d6 050b");
    twins(&in_mode(C453, "80x25"), Illegal, "XR0B.dual", "outw 3d6 030b", "outw 3d6 010b");
    twins(
        &in_mode(C453, "80x25"),
        Illegal,
        "XR02.short_memory_cycles",
        "outw 3d6 0402",
        "outw 3d6 0002",
    );
    twins(
        &in_mode(C453, "640x480x256"),
        Illegal,
        "XR20.display_all_memory",
        "outw 3d6 0820",
        "outw 3d6 0a20",
    );
    let divide = |control| format!("outw 3c4 0100; outw 3d6 {control}05; outw 3c4 0300");
    twins(
        &in_mode(C453, "1024x768x16"),
        Illegal,
        "XR05.half_sequencer_clock",
        &divide("01"),
        &divide("81"),
    );
}

#[test]
fn a_panel_has_rules_of_its_own() {
    let card = &set_mode(crate::common::emulator_with_panel(panel::SHARP_LQ10D01), "80x25");
    twins(card, ImpossibleTiming, "XR19", "outw 3d6 171a", "outw 3d6 181a");
    twins(card, Illegal, "XR52", "outw 3d6 6152", "outw 3d6 4152");
    twins(card, Illegal, "XR50", "outw 3d6 2850", "outw 3d6 1450");
    twins(
        card,
        Illegal,
        "XR50.pulse_width_modulation",
        "outw 3d6 0c50",
        "outw 3d6 0c50; outw 3d6 3b6d",
    );
}
