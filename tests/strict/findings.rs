//! Each fault gives one finding, and its sound twin none.

use crate::{Emulator, in_mode, play, set_mode};
use chips_vga::{
    Chip::{self, *},
    board::Board,
    panel,
    strict::{Kind, Kind::*, Strict},
    testing,
};

const LOCK: &str = "outb 46e8 1e; outb 103 00; outb 46e8 0e";
const UNLOCK: &str = "outb 46e8 1e; outb 103 80; outb 46e8 0e";
const UNPROTECT: &str = "outw 3d4 0c11";

fn findings(card: &Emulator, script: &str) -> Vec<(Kind, String)> {
    let mut strict = Strict::new(card.clone());
    play(&mut strict, script);
    let name = |field| Option::map_or(field, String::new(), |field| format!(".{field}"));
    strict
        .finish()
        .into_iter()
        .map(|found| (found.kind, found.register + &name(found.field)))
        .collect()
}

#[track_caller]
fn twins(card: &Emulator, kind: Kind, place: &str, faulty: &str, sound: &str) {
    assert_eq!(findings(card, faulty), [(kind, place.to_owned())], "{faulty}");
    assert_eq!(findings(card, sound), [], "{sound}");
}

fn planar(chip: Chip) -> Emulator {
    in_mode(chip, if chip.is_ega() { "640x350x16" } else { "640x480x16" })
}

#[test]
fn a_finding_names_access_register_field_cause_and_cure() {
    let mut strict = Strict::new(planar(Vga));
    play(&mut strict, "outb 3d4 01; outb 3d5 27; outb 3d5 28");
    let found: Vec<_> = strict.finish().iter().map(ToString::to_string).collect();
    let expected = "protected: CR01.character, access 2 (outb 0x3d5 0x27): the write is lost: \
                    CR11 bit 7 protects CR00 to CR07. Cure: clear CR11 bit 7 first.";
    assert_eq!(found, [expected]);
}

#[test]
#[should_panic(expected = "dac-range")]
fn assert_clean_fails_a_test() {
    let mut strict = Strict::new(planar(Vga));
    play(&mut strict, "outb 3c8 00; outb 3c9 ff");
    strict.assert_clean();
}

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
fn accesses_outside_the_window_or_the_memory() {
    let card = &planar(Vga);
    twins(card, OutsideWindow, "GR06.memory_map", "writeb b8000 41", "writeb affff 41");
    twins(card, OutsideWindow, "GR06.memory_map", "memset afff0 11 00", "memset afff0 10 00");
    twins(card, OutsideWindow, "GR06.memory_map", "readw affff", "readw afffe");
    twins(card, OutsideWindow, "MSR.memory_enabled", "outb 3c2 e1; readb a0000", "outb 3c2 e1");

    let half = &set_mode(Emulator::new(C453, vec![0; 512 << 10]).unwrap(), "640x480x256");
    twins(
        half,
        PastMemory,
        "XR10.base",
        "outw 3d6 7110; writeb affff 01",
        "outw 3d6 7010; writeb affff 01",
    );
    let small = &set_mode(Emulator::new(Ega, vec![0; 64 << 10]).unwrap(), "640x200x16");
    twins(small, PastMemory, "GR06.memory_map", "writeb a4000 01", "writeb a3fff 01");
    twins(
        small,
        PastMemory,
        "GR06.memory_map",
        "readb a4000; writeb a4000 01",
        "writeb a4000 01; readb a4000",
    );
}

#[test]
fn masked_writes_with_stale_latches() {
    let card = &planar(Vga);
    let (mask, place) = ("outw 3ce 8008", "GR08.mask");
    let stale = |faulty: &str, sound: &str| {
        let [faulty, sound] =
            [faulty, sound].map(|rest| format!("write a0000 2 0ff0; {mask}; {rest}"));
        twins(card, StaleLatches, place, &faulty, &sound);
    };
    stale("writeb a0000 ff", "readb a0000; writeb a0000 ff");
    stale("readb a0000; writeb a0001 ff", "readb a0001; writeb a0001 ff");
    stale(
        "readw a0000; writew a0000 ffff",
        "readb a0000; writeb a0000 ff; readb a0001; writeb a0001 ff",
    );
    // The second pixel would be right by luck, as long as the screen is empty.
    stale(
        "readb a0050; writeb a0050 ff; writeb a0051 ff",
        "readb a0050; writeb a0050 ff; readb a0051; writeb a0051 ff",
    );
    // The second write undoes the first.
    stale(
        "readb a0000; writeb a0000 ff; outw 3ce 4008; writeb a0000 ff",
        "readb a0000; writeb a0000 ff; writeb a0000 00",
    );

    let parked = "writeb a1000 ff; readb a1000; outw 3ce 0305; writeb a0000 18; writeb a0050 3c";
    twins(card, StaleLatches, "GR05.write_mode", "outw 3ce 0305; writeb a0000 18", parked);
    let pattern =
        "writeb afff0 aa; writeb a0000 01; readb afff0; outw 3ce 1803; memset a0000 50 ff";
    twins(card, StaleLatches, "GR03.function", "outw 3ce 1803; writeb a0000 18", pattern);
    let copy = "writeb a0000 aa; writeb a0001 55; outw 3ce 0105; readb a0000; memset a0001 50 00";
    twins(card, StaleLatches, "GR05.write_mode", "outw 3ce 0105; writeb a0000 00", copy);
    // The 82C453 can mask, or read, by itself.
    for control in ["03", "08"] {
        let write = format!("{mask}; writeb a0000 ff");
        twins(
            &planar(C453),
            StaleLatches,
            place,
            &write,
            &format!("outw 3d6 {control}23; {write}"),
        );
    }
}

#[test]
fn dac_levels_and_entries() {
    let card = &planar(Vga);
    let entry = |levels: &[&str]| format!("outb 3c8 01; outb 3c9 {}", levels.join("; outb 3c9 "));
    let whole = &entry(&["3f", "00", "3f"]);
    twins(card, DacRange, "DAC data.level", &entry(&["3f", "40", "00"]), whole);
    twins(card, DacHalfWritten, "DAC data.level", &entry(&["3f", "00"]), whole);
    let dropped = format!("{}; {whole}", entry(&["3f"]));
    twins(
        card,
        DacHalfWritten,
        "DAC data.level",
        &dropped,
        &format!("outb 3c7 01; inb 3c9; {whole}"),
    );
}

#[test]
fn timings_count_once_the_screen_shows_them() {
    let card = &planar(Vga);
    for (place, wrong, right) in [
        ("CR00.characters", "2000", "5f00"),
        ("CR04.character", "7004", "5404"),
        ("CR04.character", "2004", "5404"),
        ("CR06.lines", "1e07", "3e07"),
        ("CR10.line", "1010", "ea10"),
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
    let mut board = Board::fully_fitted(C457);
    board.panel = Some(panel::SHARP_LQ10D01);
    let card = &set_mode(Emulator::with_board(C457, board, vec![0; 256 << 10]).unwrap(), "80x25");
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
