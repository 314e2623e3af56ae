//! Signals that can damage the display or the card.

use super::*;
use chips_vga::{
    board::{Clocks, Grade, MemorySpeed},
    bus::Bus,
    units::{Hertz, Micros},
};

const DARK: &str = "outw 3c4 2101";
const LIGHT: &str = "outw 3c4 0101";
/// 35.4 kHz and 67 Hz, and the way back.
const FAST: &str = "outw 3c4 0100; outb 3c2 e7; outw 3c4 0300";
const USUAL: &str = "outw 3c4 0100; outb 3c2 e3; outw 3c4 0300";

fn wait(milliseconds: u64) -> String {
    format!("clock_step {:x}", milliseconds * 1_000_000)
}

fn on_board(chip: Chip, board: Board) -> Emulator {
    Emulator::with_board(chip, board, vec![0; 256 << 10]).unwrap()
}

fn plain_monitor() -> Emulator {
    set_mode(on_board(Vga, Board::typical(Vga)), "640x480x16")
}

fn harm(card: &Emulator, script: &str) -> Vec<Kind> {
    let mut strict = Strict::new(card.clone());
    play(&mut strict, script);
    strict.harm().iter().map(|found| found.kind).collect()
}

/// A mode set of ours, as a script, for a card that starts cold.
fn mode_set() -> String {
    let trace = chips_vga::trace::Writer::new(Vec::new());
    let bus = chips_vga::bus::Recording::new(testing::emulator(Vga), trace);
    let mut card = chips_vga::card::Card::new(bus, Vga).unwrap();
    card.set_mode(&chips_vga::mode::G640X480X16).unwrap();
    let (_, trace) = card.release().release();
    let text = String::from_utf8(trace.finish().unwrap()).unwrap().replace("0x", "");
    text.lines().filter(|line| !line.starts_with(['#', 'c'])).collect::<Vec<_>>().join(";")
}

#[test]
fn a_dark_screen_does_not_protect_the_monitor() {
    let card = &plain_monitor();
    let interval = |time| format!("{DARK}; {FAST}; {}; {USUAL}; {LIGHT}", wait(time));
    twins(card, MonitorRange, "CR00.characters", &interval(51), &interval(49));
    assert_eq!(
        (harm(card, &interval(51)), harm(card, &interval(49))),
        (vec![MonitorRange], vec![])
    );
}

#[test]
fn time_counts_however_it_passes() {
    let passes: [fn(&mut Strict); 4] = [
        |strict| (0..600).for_each(|_| strict.delay(Micros(100))),
        |strict| strict.emulator_mut().advance(std::time::Duration::from_millis(60)),
        |strict| (0..4).for_each(|_| play(strict, "memset a0000 10000 00")),
        |strict| (0..120_000).for_each(|_| _ = strict.in8(chips_vga::bus::Port(0x3CC))),
    ];
    for pass in passes {
        let mut strict = Strict::new(plain_monitor());
        play(&mut strict, &format!("{DARK}; {FAST}"));
        pass(&mut strict);
        play(&mut strict, &format!("{USUAL}; {LIGHT}"));
        assert_eq!(strict.harm(), strict.finish());
        assert_eq!(strict.harm().len(), 1);
    }
}

#[test]
fn one_wrong_rate_after_another_is_one_fault() {
    let (card, pause) = (&plain_monitor(), wait(30));
    let between = |total| {
        let total = format!("{UNPROTECT}; outw 3d4 {total}00");
        format!("{DARK}; {FAST}; {pause}; {total}; {pause}; outw 3d4 5f00; {USUAL}; {LIGHT}")
    };
    // A line of 112 characters brings the faster clock back into range.
    twins(card, MonitorRange, "CR00.characters", &between("60"), &between("6b"));
}

#[test]
fn no_sync_is_no_harm() {
    let (card, pause) = (&plain_monitor(), wait(1000));
    for (stop, go) in [("outw 3d4 6317", "outw 3d4 e317"), ("outw 3c4 0100", "outw 3c4 0300")] {
        let totals = |total| format!("{UNPROTECT}; outw 3d4 {total}00");
        let script = format!("{stop}; {}; {pause}; {}; {go}", totals("70"), totals("5f"));
        assert_eq!((findings(card, &script), harm(card, &script)), (vec![], vec![]));
    }
    let no_clock = "outw 3c4 0100; outb 3c2 ef; outw 3c4 0300";
    assert_eq!(harm(card, &format!("{DARK}; {no_clock}; {pause}")), []);
}

#[test]
fn the_present_signal_is_harm_but_not_one_that_was_found_so() {
    let mut card = plain_monitor();
    assert_eq!(harm(&card, FAST), [MonitorRange]);
    play(&mut card, FAST);
    assert_eq!(harm(&card, &format!("{DARK}; {}; {USUAL}", wait(1000))), []);
    assert_eq!(harm(&card, &format!("{UNPROTECT}; outw 3d4 6000")), [MonitorRange]);
}

#[test]
#[should_panic(expected = "monitor-range")]
fn assert_harmless_fails_a_test() {
    let mut strict = Strict::new(plain_monitor());
    play(&mut strict, FAST);
    strict.assert_harmless();
}

#[test]
fn patterns_in_the_timing_registers_pass() {
    let patterns: String = ["00", "01", "06"]
        .iter()
        .zip(["5f", "4f", "0b"])
        .flat_map(|(index, usual)| {
            ["55", "aa", usual].map(|it| format!("; outw 3d4 {it}{index}; inb 3d5"))
        })
        .collect();
    assert_eq!(findings(&plain_monitor(), &format!("{UNPROTECT}{patterns}")), []);
}

#[test]
fn a_self_test_may_pass_through_any_timing() {
    let (cold, set) = (&on_board(Vga, Board::typical(Vga)), mode_set());
    let odd = format!(
        "{FAST}; inb 3da; inb 3da; inb 3da; inb 3da; {DARK}; {}; {USUAL}; {LIGHT}",
        wait(200)
    );
    let dac = format!("outb 3c7 00{}", "; inb 3c9".repeat(768));
    for test in ["read a0000 4000", &dac] {
        for (first, second) in [(test, odd.as_str()), (&odd, test)] {
            let script = format!("{set}; {first}; {second}");
            twins(cold, MonitorRange, "CR00.characters", &format!("{set}; {odd}"), &script);
            assert_eq!(harm(cold, &script), [MonitorRange]);
        }
        // It has an end, it must leave a timing that is right, and a card in use has none.
        for (card, script) in [
            (cold, format!("{set}; {test}; {}; {odd}", wait(1100))),
            (cold, format!("{set}; {test}; {FAST}")),
            (&plain_monitor(), format!("{test}; {odd}")),
        ] {
            assert_eq!(findings(card, &script), [(MonitorRange, "CR00.characters".into())]);
        }
    }
}

#[test]
fn a_panel_needs_a_clock_and_not_too_fast_a_one() {
    let mut board = Board::fully_fitted(C457).with_panel(panel::SHARP_LQ10D01);
    board.clocks = Clocks::VGA_AND_32_MHZ;
    let lit = set_mode(on_board(C457, board), "640x480x16");
    for (clocks, kind) in [(Clocks::VGA, ImpossibleTiming), (Clocks::VGA_AND_40_MHZ, ClockTooFast)]
    {
        board.clocks = clocks;
        let mut card = on_board(C457, board);
        card.restore(&lit.snapshot()).unwrap();
        play(&mut card, "outw 3d6 c054");
        let third_clock =
            |time| format!("{DARK}; outw 3d6 c854; {}; outw 3d6 c054; {LIGHT}", wait(time));
        twins(&card, kind, "XR54.clock", &third_clock(60), &third_clock(1));
        twins(&card, kind, "XR54.clock", "outw 3d6 c854", "outw 3d6 c454");
        assert_eq!(harm(&card, "outw 3d6 c854"), [kind]);
    }
}

#[test]
fn a_clock_must_suit_the_chip_the_memory_and_the_dac() {
    type Change = fn(&mut Board);
    let changes: [(Chip, &str, Change); 4] = [
        (C435, "800x600x16", |board| board.memory_speed = MemorySpeed::Ns100),
        (C435, "800x600x16", |board| board.grade = Grade::Standard),
        (C453, "1024x768x16", |board| board.memory_speed = MemorySpeed::Ns150),
        (C451, "800x600x16", |board| board.dac_limit = Some(Hertz(35_000_000))),
    ];
    for (chip, mode, change) in changes {
        let mut able = in_mode(chip, mode);
        play(&mut able, "outw 3c4 0100");
        let (mut board, memory) = (*able.board(), able.memory().to_vec());
        change(&mut board);
        let mut slow = Emulator::with_board(chip, board, memory).unwrap();
        slow.restore(&able.snapshot()).unwrap();
        let start = "outw 3c4 0300";
        assert_eq!((findings(&able, start), harm(&able, start)), (vec![], vec![]), "{chip}");
        assert_eq!(findings(&slow, start), [(ClockTooFast, "MSR.clock".into())], "{chip}");
        assert_eq!(harm(&slow, start), [ClockTooFast]);
    }
}

#[test]
fn too_fast_a_clock_is_harm_however_short() {
    let card = &in_mode(C453, "1024x768x16");
    let script = "outw 3c4 0100; outw 3d6 0105; outw 3c4 0300; outw 3c4 0100; outw 3d6 8105";
    assert_eq!(harm(card, &format!("{script}; outw 3c4 0300")), [Illegal]);
}

#[test]
fn a_ttl_monitor_must_keep_its_sync_and_its_polarity() {
    let mut board = Board::typical(Ega);
    board.monitor = chips_vga::board::Monitor::MONO;
    let card = &set_mode(on_board(Ega, board), "80x25");
    let gap = |pause: &str| format!("outw 3d4 2317; {pause}; outw 3d4 a317");
    assert_eq!(harm(card, &gap(&wait(2)).replace("3d4", "3b4")), [MonitorRange]);
    assert_eq!(harm(card, &gap("inb 3ba").replace("3d4", "3b4")), []);
    assert_eq!(harm(card, "outb 3c2 e6"), [MonitorRange]);
}

#[test]
fn select_outputs_must_not_meet_oscillators() {
    for (chip, outputs) in [(C453, "01"), (C457, "04")] {
        let script = format!("outw 3c4 0100; outw 3d6 {outputs}05; outw 3d6 0005; outw 3c4 0300");
        let with = |clocks| {
            let mut board = Board::typical(chip);
            board.clocks = clocks;
            let mut card = set_mode(on_board(chip, board), "640x480x16");
            play(&mut card, "outw 3c4 0100; outw 3d6 0005");
            card
        };
        let found = findings(&with(Clocks::VGA_AND_32_MHZ), &script);
        assert_eq!(found, [(PinContention, "XR05.external_clock_select".into())]);
        assert_eq!(harm(&with(Clocks::VGA_AND_32_MHZ), &script), [PinContention]);
        assert_eq!(harm(&with(Clocks::MULTIPLEXER_OF_4), &script), []);
    }
}

#[test]
fn blanking_may_last_while_display_enable_is_skewed() {
    // Phoenix's 400-line table ends blanking at count 1 of the next line, with a skew of 1.
    for chip in [Ega, C435] {
        let blank = |end| format!("outw 3d4 5b02; outw 3d4 {end}03");
        twins(&planar(chip), ImpossibleTiming, "CR03.character", &blank("01"), &blank("21"));
        twins(&planar(chip), ImpossibleTiming, "CR03.character", &blank("24"), &blank("63"));
    }
}
