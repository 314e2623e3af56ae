//! Each way of wiring the clocks, and the datasheets' limits on them.

use crate::card::support::{board_with, card_on, cold, described, peek, quirk, write_pair};
use chips_vga::{
    Chip,
    board::{Board, Clocks, Grade, MemorySpeed, Slot},
    bus::{Bus, Port},
    card::Card,
    emu::{Bank, Quirk, Register, Variant},
    mode::{self, Builder, Depth, Error, Modeline, extended},
    units::Hertz,
};

const VGA_LINES: Hertz = Hertz(31_469);

fn both_tables() -> [Variant; 2] {
    [Variant::default(), quirk(Quirk::ClockTableByFeatureControl)]
}

fn oscillators(third: Option<u32>) -> Clocks {
    Clocks::Crystals([Some(Clocks::VGA_25_MHZ), Some(Clocks::VGA_28_MHZ), third.map(Hertz), None])
}

#[test]
fn a_plain_vgas_mode_set_keeps_the_feature_outputs() {
    for variant in both_tables() {
        let mut card = described(Chip::C453, Board::typical(Chip::C453), variant);
        card.set_mode(&mode::TEXT_80X25).unwrap();
        let mut plain = Card::new(card.release(), Chip::Vga).unwrap();
        // Change the register without the driver, as before a panic. Bit 3 would corrupt vertical
        // sync.
        let outputs = plain.bus().peek(Register::FeatureControl).unwrap();
        plain.bus_mut().out8(Port(0x3DA), outputs | 0x08);
        plain.set_mode(&mode::TEXT_80X25).unwrap();
        assert_eq!(plain.bus().timing().hsync(), VGA_LINES);
        assert_eq!(plain.bus().peek(Register::FeatureControl), Some(outputs));
    }
}

#[test]
fn an_82c403_gives_each_clock_under_both_readings_of_its_table() {
    for variant in both_tables() {
        let board = board_with(Chip::C453, |board| board.grade = Grade::Fast);
        let mut card = described(Chip::C453, board, variant);
        // Bit 1 is undefined at power-on, and takes GPOUT from Feature Control.
        write_pair(card.bus_mut(), 0x3D6, 0x25, 0x02);
        for name in [
            "80x25",
            "640x480x16",
            "800x600x16",
            "800x600x16-56",
            "800x600x16-72",
            "1024x768x16",
            "1024x768x16-70",
        ] {
            let mode = card.find_mode(name).unwrap();
            card.set_mode(mode).unwrap();
            assert_eq!(card.bus().timing().dot_clock, mode.dot_clock(), "{name}");
            write_pair(card.bus_mut(), 0x3D6, 0x25, 0x02);
        }
    }
}

#[test]
fn a_multiplexer_that_a_bios_set_up_is_found_with_its_clocks() {
    for variant in both_tables() {
        for (chip, clocks) in [
            (Chip::C453, Clocks::C403),
            (Chip::C453, Clocks::MULTIPLEXER_OF_4),
            (Chip::C457, Clocks::MULTIPLEXER_OF_4),
        ] {
            let variant = if chip == Chip::C453 { variant } else { Variant::default() };
            let mut bios =
                described(chip, board_with(chip, |board| board.clocks = clocks), variant);
            bios.set_mode(&extended::G800X600X16).unwrap();
            let (frame, timing) = (bios.bus().frame(), bios.bus().timing());
            let mut card = Card::detect(bios.release()).unwrap();
            assert_eq!(card.board().clocks, clocks, "{chip}");
            assert_eq!(card.bus().timing(), timing);
            assert!(card.bus().frame() == frame);
            card.set_mode(&mode::TEXT_80X25).unwrap();
            assert_eq!(card.bus().timing().hsync(), VGA_LINES);
        }
    }
}

#[test]
fn a_multiplexer_is_found_from_power_on_by_its_dead_input() {
    let card = cold(Chip::C453, Board::typical(Chip::C453), quirk(Quirk::SelectsFloatHigh));
    assert_eq!(Card::detect(card).unwrap().board().clocks, Clocks::C403);
}

#[test]
fn a_multiplexer_with_one_dead_half_is_found_whichever_half_that_is() {
    for variant in both_tables() {
        let board = board_with(Chip::C453, |board| board.clocks = Clocks::MULTIPLEXER_OF_4);
        let card = cold(Chip::C453, board, variant.with_quirk(Quirk::SelectsFloatHigh));
        let mut card = Card::detect(card).unwrap();
        assert_eq!(card.board().clocks, Clocks::MULTIPLEXER_OF_4);
        card.set_mode(&mode::TEXT_80X25).unwrap();
        assert_eq!(card.bus().timing().hsync(), VGA_LINES);
    }
}

#[test]
fn detection_leaves_no_floating_multiplexers_clock_on_a_sequencer_at_full_speed() {
    let board = Board::typical(Chip::C453);
    for variant in both_tables() {
        let variant = variant.with_quirk(Quirk::SelectsFloatHigh);
        let mut card = described(Chip::C453, board, variant).release();
        // The sequencer may come up running.
        write_pair(&mut card, 0x3C4, 0x00, 0x03);
        assert!(card.timing().dot_clock >= Hertz(40_000_000));
        let card = Card::detect(chips_vga::strict::Strict::new(card));
        card.unwrap().bus_mut().assert_harmless();
    }
}

#[test]
fn oscillators_are_timed_and_never_driven_against() {
    for chip in [Chip::C451, Chip::C453, Chip::C457] {
        // 37.5 MHz is in no datasheet, and must not be mistaken for a nearby clock.
        for (installed, found) in
            [(None, None), (Some(36_000_000), Some(36_000_000)), (Some(37_500_000), None)]
        {
            let board = board_with(chip, |board| board.clocks = oscillators(installed));
            let bus = chips_vga::strict::Strict::new(cold(chip, board, Variant::default()));
            let mut card = Card::new(bus, chip).unwrap();
            let Clocks::Crystals([.., third, _]) = card.board().clocks else { panic!("{chip}") };
            assert_eq!(third, found.map(Hertz), "{chip}");
            // The 82C453 has 40 MHz at IOCLK.
            assert_eq!(card.check_mode(&extended::TEXT_132X25).is_ok(), chip == Chip::C453);
            card.set_mode(&mode::TEXT_80X25).unwrap();
            card.bus_mut().assert_harmless();
        }
    }
}

#[test]
fn a_micro_channel_82c453_has_four_clocks() {
    let board = board_with(Chip::C453, |board| board.slot = Slot::MicroChannel);
    let mut card = described(Chip::C453, board, Variant::default());
    assert_eq!(card.check_mode(&extended::G1024X768X16), Err(Error::NoClock(Hertz(65_000_000))));
    assert_eq!(card.check_mode(&extended::G800X600X16), Err(Error::NoClock(Hertz(40_000_000))));
    card.set_mode(&extended::G1024X768X16_INTERLACED).unwrap();
    assert_eq!(card.bus().timing().dot_clock, Hertz(44_900_000));
}

fn board_of(chip: Chip, grade: Grade, speed: MemorySpeed) -> Board {
    let mut board = board_with(chip, |board| board.grade = grade);
    board.memory_speed = speed;
    board
}

fn limit_of(refusal: Result<(), Error>) -> Option<u32> {
    match refusal {
        Err(Error::ClockTooFast { limit, .. } | Error::DacTooSlow { limit, .. }) => Some(limit.0),
        other => other.map(|()| None).unwrap(),
    }
}

#[test]
fn the_82c453s_clock_suits_its_memory_and_its_dac() {
    // An access has 4 sequencer clocks: 107 ns at 75 MHz halved, and 123 ns at 65 MHz halved.
    for (speed, at_65, at_75) in [
        (MemorySpeed::Ns100, None, None),
        (MemorySpeed::Ns120, None, Some(66_600_000)),
        (MemorySpeed::Ns150, Some(53_300_000), Some(53_300_000)),
    ] {
        let board = board_of(Chip::C453, Grade::Fast, speed);
        let mut card = card_on(Chip::C453, board);
        assert_eq!(limit_of(card.check_mode(&extended::G1024X768X16)), at_65);
        assert_eq!(limit_of(card.check_mode(&extended::G1024X768X16_70)), at_75);
        card.set_mode(&mode::TEXT_80X25).unwrap();
        assert_eq!(peek(card.bus(), Bank::Xr, 0x05) & 0x80 != 0, speed == MemorySpeed::Ns150);
    }
    let slow_dac = board_with(Chip::C453, |board| board.dac_limit = Some(Hertz(50_000_000)));
    let card = card_on(Chip::C453, slow_dac);
    assert_eq!(limit_of(card.check_mode(&extended::G800X600X16)), None);
    assert_eq!(limit_of(card.check_mode(&extended::G800X600X16_72)), Some(50_000_000));
}

#[test]
fn the_82c435s_clock_suits_its_memory_and_its_grade() {
    for (grade, speed, limit) in [
        (Grade::Fast, MemorySpeed::Ns80, None),
        (Grade::Fast, MemorySpeed::Ns100, Some(30_000_000)),
        (Grade::Fast, MemorySpeed::Ns120, Some(27_000_000)),
        (Grade::Standard, MemorySpeed::Ns80, Some(25_000_000)),
        (Grade::Standard, MemorySpeed::Ns150, Some(20_000_000)),
    ] {
        let board = board_of(Chip::C435, grade, speed);
        assert_eq!(limit_of(card_on(Chip::C435, board).check_mode(&mode::ega::G800X600X16)), limit);
    }
    assert!(MemorySpeed::Ns80 < MemorySpeed::Ns100 && MemorySpeed::Ns120 < MemorySpeed::Ns150);

    // At 18 MHz the processor may have two cycles in five, but not with 150 ns memory.
    let line = Modeline::new(Hertz(18_000_000), [640, 672, 768, 832], [350, 352, 360, 366]);
    for (speed, slow_cpu) in [(MemorySpeed::Ns120, false), (MemorySpeed::Ns150, true)] {
        let mut board = board_with(Chip::C435, |board| board.memory_speed = speed);
        board.clocks = Clocks::Crystals([None, None, Some(line.clock), None]);
        let mut card = card_on(Chip::C435, board);
        let mode =
            Builder::new(line, Depth::Colors16).chip(Chip::C435).board(board).build().unwrap();
        card.set_mode(&mode).unwrap();
        assert_eq!(peek(card.bus(), Bank::Sr, 0x01) & 0x10 != 0, slow_cpu);
    }
}
