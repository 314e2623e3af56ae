//! Accesses to ports.

use super::*;

#[test]
fn writes_lost_to_protection() {
    let card = &planar(Vga);
    twins(
        card,
        Protected,
        "CR02.character",
        "outw 3d4 5102",
        &format!("{UNPROTECT}; outw 3d4 5102"),
    );
    // The same value, and the line compare's bit, are not lost.
    twins(card, Protected, "CR07.total_bit8", "outw 3d4 3f07", "outw 3d4 3e07; outw 3d4 2e07");
    twins(
        card,
        PaletteLocked,
        "AR01.entry",
        "outb 3c0 21; outb 3c0 3f",
        "outb 3c0 01; outb 3c0 3f; outb 3c0 20",
    );
    for chip in [C451, C453, C457] {
        let card = &planar(chip);
        for (group, place, write) in [
            ("01", "SR02.planes", "outw 3c4 0102"),
            ("02", "CR0A.line", "outw 3d4 050a"),
            ("04", "CR13.character_pairs", "outw 3d4 3013"),
            ("08", "CR15.line", "outw 3d4 e815"),
            ("10", "MSR.hsync", "outb 3c2 a3"),
            ("20", "3C8h.entry", "outb 3c8 00"),
            ("40", "CR02.character", "outw 3d4 0c11; outw 3d4 5102"),
        ] {
            twins(card, Protected, place, &format!("outw 3d6 {group}15; {write}"), write);
        }
    }
}

#[test]
fn writes_to_a_chip_that_is_locked_or_asleep() {
    let card = &planar(C453);
    let write = "outw 3d6 5544";
    twins(card, Locked, "XR44", &format!("{LOCK}; {write}"), &format!("{LOCK}; {UNLOCK}; {write}"));
    let probe = format!("{LOCK}; outb 3d6 18; inb 3d7; outb 3d7 55; inb 3d7; outb 3d7 ff");
    twins(card, Locked, "103h", "outb 103 80", &probe);

    let mut cold = testing::emulator(C451);
    cold.power_on();
    let wake = "inb 3cc; outb 46e8 16; inb 104; outb 102 01; outb 46e8 0e";
    let writes = "outb 3c2 67; outw 3c4 0f02";
    twins(&cold, Asleep, "102h.awake", writes, &format!("{wake}; {writes}"));
}

/// The writes that a cure spells out as `46E8h = 1Eh`, as a script.
fn writes_of(cure: &str) -> Vec<String> {
    let words: Vec<_> = cure.split([' ', ',']).map(|word| word.trim_end_matches('h')).collect();
    let writes = words.windows(3).filter(|words| words[1] == "=");
    writes.map(|words| format!("outb {} {}", words[0], words[2])).collect()
}

#[test]
fn the_cures_that_need_setup_mode_work_on_each_bus() {
    // The writes of the cure for a lost write. There are none if no write is lost.
    let cure = |card: &Emulator, script: &str| {
        let mut strict = Strict::new(card.clone());
        play(&mut strict, script);
        let lost = strict.finish().into_iter().find(|it| matches!(it.kind, Asleep | Locked));
        lost.map_or(Vec::new(), |it| writes_of(it.cure))
    };
    let (write, extension) = ("outw 3c4 0f02", "outw 3d6 4f18");
    for found in [C451, C453, C457].into_iter().flat_map(|chip| testing::cards(chip, 0)) {
        let mut card = found.emulator();
        card.power_on();
        let wake = cure(&card, write).join("; ");
        play(&mut card, &wake);
        assert!(!wake.is_empty() && cure(&card, write).is_empty(), "{found}: {wake}");

        let around = cure(&card, "outb 103 80").join("; outb 103 80; ");
        for unlock in [around, cure(&card, extension).join("; ")] {
            let is_cured = cure(&card, &format!("{unlock}; {extension}")).is_empty();
            assert!(!unlock.is_empty() && is_cured, "{found}: {unlock}");
        }
    }
}

#[test]
fn a_flip_flop_out_of_step() {
    let card = &planar(Vga);
    // The index is left without data, and the next index lands in its register.
    let (enable, pan) =
        ("outb 3c0 20; outw 3c4 0f02", "outb 3c0 33; outb 3c0 22; inb 3da; outb 3c0 20");
    twins(
        card,
        FlipFlop,
        "AR00",
        &format!("{enable}; {pan}"),
        &format!("{enable}; inb 3da; outb 3c0 33; outb 3c0 02"),
    );
    // A read does not move the flip-flop.
    twins(
        card,
        FlipFlop,
        "AR12",
        "outb 3c0 32; inb 3c1; outb 3c0 32",
        "outb 3c0 32; inb 3c1; outb 3c0 07",
    );
    // A status read between index and data makes an index of the data.
    twins(
        card,
        FlipFlop,
        "AR index",
        "outb 3c0 31; inb 3da; outb 3c0 3f",
        "outb 3c0 31; outb 3c0 3f",
    );
    assert_eq!(findings(card, "inb 3c0; inb 3c1; outb 3c0 3f; inb 3da; inb 3c0"), []);
    assert_eq!(findings(card, "outw 3c0 0233"), [(FlipFlop, "AR13".into())]);
    assert_eq!(findings(&planar(Ega), "outw 3c0 0233"), []);
    assert_eq!(findings(&planar(C451), "outw 3d6 0802; outw 3c0 0233; outw 3c0 0433"), []);
}

#[test]
fn a_blank_screen_is_judged_at_the_end() {
    let card = &planar(C453);
    for (place, off, on) in [
        ("AR index.video_enabled", "outb 3c0 11; outb 3c0 00", "outb 3c0 20"),
        ("SR01.screen_off", "outw 3c4 2101", "outw 3c4 0101"),
        ("SR00.no_sync_reset", "outw 3c4 0100", "outw 3c4 0300"),
        ("CR17.sync_enabled", "outw 3d4 6317", "outw 3d4 e317"),
        ("AR12.planes", "outb 3c0 32; outb 3c0 00", "outb 3c0 32; outb 3c0 0f"),
        ("3C6h.mask", "outb 3c6 00", "outb 3c6 ff"),
        ("XR7F.float_video", "outw 3d6 017f", "outw 3d6 007f"),
        ("46E8h.setup_mode", "outb 46e8 1e", "outb 46e8 0e"),
    ] {
        twins(card, BlankScreen, place, off, &format!("{off}; {on}"));
    }
    // With no mode, only what the program wrote counts.
    twins(
        &testing::emulator(Vga),
        BlankScreen,
        "AR index.video_enabled",
        "outb 3c0 00; outb 3c0 01",
        "outb 3c2 67; outb 3c0 00; inb 3c1",
    );
}

#[test]
fn a_clock_change_needs_a_sequencer_reset() {
    let reset = |change| format!("outw 3c4 0100; {change}; outw 3c4 0300");
    let card = &planar(Vga);
    twins(card, ClockChange, "MSR.clock", "outb 3c2 e7", &reset("outb 3c2 e7"));
    twins(card, ClockChange, "SR01.eight_dots", "outw 3c4 0001", &reset("outw 3c4 0001"));
    // An EGA's switches are read through the clock select.
    let switches = "outb 3c2 a3; inb 3c2; outb 3c2 af; inb 3c2; outb 3c2 a7";
    twins(&planar(Ega), ClockChange, "MSR.clock", "outb 3c2 a3", switches);
}

#[test]
fn the_wrong_one_of_3bx_and_3dx() {
    let card = &planar(Vga);
    twins(card, WrongPorts, "CR0C", "outw 3b4 100c", "outw 3d4 100c");
    twins(
        card,
        WrongPorts,
        "ST01",
        "inb 3ba; outb 3c0 20",
        "inb 3ba; inb 3da; inb 3ba; outb 3c0 20",
    );
    twins(card, WrongPorts, "CR0F", "outw 3b4 660f", "outb 3b4 0f; inb 3b5; outb 3b5 66; inb 3b5");
    twins(&in_mode(Vga, "80x25-mono"), WrongPorts, "CR0E", "outw 3d4 000e", "outw 3b4 000e");
    twins(&planar(C451), WrongPorts, "XR2B", "outw 3b6 012b", "outw 3d6 012b");
}

#[test]
fn access_rights_are_each_chips_own() {
    let read = "outb 3c4 02; inb 3c5";
    twins(&planar(Ega), WriteOnly, "SR02", read, "outb 3ce 05; inb 3ce; outb 3d4 0e; inb 3d5");
    assert_eq!(findings(&planar(C435), read), []);
    twins(&planar(C451), WriteOnly, "46E8h", "inb 46e8", "inb 3cc");
    twins(&planar(C451), ReadOnly, "XR00", "outw 3d6 0000", "outb 3d6 00; inb 3d7");
    twins(&planar(C451), NoSuchRegister, "XR10", "outw 3d6 0010", "outw 3d6 000b");
    twins(&planar(Ega), NoSuchRegister, "3C8h", "outb 3c8 00", "outb 3cc 00; outb 3ca 01");
}

#[test]
fn reserved_bits() {
    twins(&planar(Vga), ReservedBits, "SR02", "outw 3c4 ff02", "outw 3c4 0f02; outw 3c4 0704");
    twins(&planar(Ega), ReservedBits, "GR05", "outw 3ce 4005", "outw 3d4 ea16");
    twins(&planar(C453), ReservedBits, "XR0B", "outw 3d6 080b", "outw 3d6 ff17");
}

#[test]
fn an_egas_attribute_registers_cannot_be_read() {
    for port in ["3c0", "3c1"] {
        let read = format!("outb 3c0 32; inb {port}; inb 3da");
        twins(&planar(Ega), WriteOnly, "AR12", &read, "outb 3c0 32; outb 3c0 0f");
        assert_eq!(findings(&planar(C435), &read), []);
    }
}

#[test]
fn an_index_with_reserved_bits_reaches_another_register() {
    twins(&planar(Vga), ReservedBits, "3C4h", "outw 3c4 0f0a", "outb 3c4 0a; outw 3c4 0f02");
    twins(&planar(Vga), ReservedBits, "3CEh", "outw 3ce ff18", "outb 3ce e5; inb 3ce");
    twins(&planar(C451), ReservedBits, "3D4h", "outw 3d4 004e", "outw 3d4 000e");
    twins(&planar(C453), ReservedBits, "3D6h", "outw 3d6 0090", "outw 3d6 0010");
}

#[test]
fn a_plain_vga_may_be_probed_for_extension_registers() {
    let probe = "outb 3d6 18; inb 3d7; outb 3d7 55; inb 3d7; outb 3d7 00";
    twins(&planar(Vga), NoSuchRegister, "XR0B", "outw 3d6 010b", probe);
}

#[test]
fn the_82c435_loses_timings_that_crff_sends_nowhere() {
    let write = |steer| format!("outw 3d4 {steer}ff; outw 3d4 f317; outw 3d4 0108");
    twins(&planar(C435), Locked, "CRFF.crtc_registers", &write("00"), &write("40"));
}

#[test]
fn a_last_20h_that_is_taken_as_data_is_the_flip_flop() {
    let found = findings(&planar(Vga), "outb 3c0 00; outb 3c0 20");
    assert_eq!(found[0], (FlipFlop, "AR00".into()));
    assert_eq!(findings(&planar(Vga), "outb 3c0 00; outb 3c0 20; outb 3c0 20"), []);
}

#[test]
fn a_write_in_setup_mode_is_reported_though_the_82c457_decodes_it() {
    let script = "outb 46e8 1e; outb 3c2 e3; outb 46e8 0e";
    twins(&planar(C457), Asleep, "102h.awake", script, "outb 3c2 e3");
}

#[test]
fn a_program_may_try_both_ports() {
    for card in [&planar(Vga), &planar(Ega), &planar(C451)] {
        for index in ["0e", "0f"] {
            let write = format!("outw 3b4 7f{index}");
            let probe = format!("{write}; outw 3d4 7f{index}; inb 3b5; inb 3d5; outb 3b5 00");
            twins(card, WrongPorts, &format!("CR{}", index.to_uppercase()), &write, &probe);
        }
        twins(card, WrongPorts, "FCR", "outb 3ba 00", "outb 3ba 01; outb 3da 01");
        let late = format!("outb 3da 00{}; outb 3ba 00", "; outw 3c4 0f02".repeat(5));
        twins(card, WrongPorts, "FCR", &late, "outb 3da 00; outb 3ba 00");
    }
}
