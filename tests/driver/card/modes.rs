//! Tests the built-in modes: their names, sizes and rates, and which boards can show them.

use crate::card::support::{board_with, card, card_on, card_with_memory, with_monitor};
use chips_vga::{
    Chip,
    board::{Board, Clocks, MemorySpeed, Monitor},
    card::{self},
    mode::{self, Error, Family, extended},
    panel,
    units::{Hertz, Kib, Size},
};
use std::collections::HashSet;

#[test]
fn sizes_and_rates_are_the_published_ones() {
    // From IBM's technical references and VESA's timings: size, line rate and refresh rate.
    for (chip, name, frame, hsync, vsync) in [
        (Chip::Vga, "80x25", (720, 400), 31_469, 70),
        (Chip::Vga, "40x25", (720, 400), 31_469, 70),
        (Chip::Vga, "320x200x4", (640, 400), 31_469, 70),
        (Chip::Vga, "640x350x16", (640, 350), 31_469, 70),
        (Chip::Vga, "640x480x16", (640, 480), 31_469, 60),
        (Chip::Vga, "320x240x256", (640, 480), 31_469, 60),
        (Chip::Vga, "360x480x256", (720, 480), 31_609, 60),
        (Chip::Ega, "640x200x16", (640, 200), 15_700, 60),
        (Chip::Ega, "80x25", (640, 350), 21_851, 60),
        (Chip::Ega, "80x25-mono", (720, 350), 18_432, 50),
        (Chip::C451, "800x600x16", (800, 600), 37_879, 60),
        (Chip::C453, "800x600x256-56", (800, 600), 35_156, 56),
        (Chip::C453, "800x600x256-72", (800, 600), 48_044, 72),
        (Chip::C453, "1024x768x256", (1024, 768), 48_363, 60),
        (Chip::C453, "1024x768x16-i", (1024, 768), 35_522, 87),
    ] {
        let mode = card(chip).find_mode(name).unwrap();
        assert_eq!(mode.to_string(), name);
        assert_eq!(mode.frame_size(), Size::new(frame.0, frame.1), "{name}");
        assert_eq!((mode.hsync(), (mode.vsync().0 + 500) / 1000), (Hertz(hsync), vsync), "{name}");
    }
}

#[test]
fn the_emulator_measures_what_each_mode_states() {
    for &chip in Chip::ALL {
        let mut card = card(chip);
        for mode in card.modes().collect::<Vec<_>>() {
            card.set_mode(mode).unwrap();
            let timing = card.bus().timing();
            assert_eq!(timing.size(), mode.frame_size(), "{chip} {mode}");
            let (hsync, vsync) = (timing.hsync(), timing.vsync());
            assert!(hsync.0.abs_diff(mode.hsync().0) <= 1, "{chip} {mode}: {hsync}");
            assert!(vsync.0.abs_diff(mode.vsync().0) <= 120, "{chip} {mode}: {vsync}");
            assert_eq!(card.bus().blank(), None, "{chip} {mode}");
        }
    }
}

#[test]
fn each_name_finds_its_own_mode() {
    for &chip in Chip::ALL {
        let (card, mut names) = (card(chip), HashSet::new());
        for mode in card.modes() {
            assert!(names.insert(mode.to_string()), "{chip} has two modes named {mode}");
            assert_eq!(card.find_mode(&mode.to_string().to_uppercase()), Ok(mode));
        }
    }
    let card = card(Chip::Vga);
    for number in ["12h", "12H", "0x12", "12"] {
        assert_eq!(card.find_mode(number), Ok(&mode::G640X480X16));
    }
    for nonsense in ["", "h", "0x", "+3", "80x2", "80x255", "14h", "800x600x16", "é"] {
        assert_eq!(card.find_mode(nonsense), Err(Error::Unknown(Chip::Vga)), "{nonsense}");
    }
}

#[test]
fn an_egas_monitor_chooses_its_modes() {
    for (monitor, lines) in [(Monitor::MONO, 350), (Monitor::COLOR, 200), (Monitor::ENHANCED, 350)]
    {
        let card = card_on(Chip::Ega, with_monitor(Chip::Ega, monitor));
        assert_eq!(card.find_mode("80x25"), Ok(card.text_mode()));
        assert_eq!(card.text_mode().frame_size().height, lines);
        assert_eq!(card.find_mode("7").is_ok(), monitor == Monitor::MONO);
        assert_eq!(card.find_mode("0Dh").is_ok(), monitor != Monitor::MONO);
        assert_eq!(card.find_mode("10h").is_ok(), monitor == Monitor::ENHANCED);
    }
}

#[test]
fn a_refusal_names_its_cause_and_touches_nothing() {
    let multisync = |chip| with_monitor(chip, Monitor::MULTISYNC);
    let slow = board_with(Chip::C457, |board| board.memory_speed = MemorySpeed::Ns120);
    let mut two_crystals = multisync(Chip::C451);
    two_crystals.clocks = Clocks::VGA;
    let laptop = board_with(Chip::C457, |board| board.panel = Some(panel::SHARP_LQ10D01));
    let ttl = with_monitor(Chip::C451, Monitor::MULTISYNC_TTL);
    let plain = Board::typical(Chip::C451);

    for (chip, board, kib, mode, cause) in [
        (Chip::C451, plain, 256, extended::G800X600X16, "line rate of 37.879 kHz"),
        (Chip::C451, two_crystals, 256, extended::G800X600X16, "no 40.000 MHz dot clock"),
        (Chip::C457, slow, 256, extended::G800X600X16, "above the 30.000 MHz"),
        (Chip::C457, laptop, 256, extended::G800X600X16, "larger than the 640x480 flat panel"),
        (Chip::C451, ttl, 256, mode::G320X200X256, "need a DAC"),
        (Chip::C453, multisync(Chip::C453), 512, extended::G1024X768X256, "needs 768 KiB"),
        (Chip::C451, multisync(Chip::C451), 256, extended::G640X400X256, "no 8-bit video path"),
        (Chip::Vga, multisync(Chip::Vga), 256, extended::G400X300X256, "no quad mode"),
        (Chip::Ega, Board::typical(Chip::Ega), 64, mode::ega::G640X350X16, "needs 110 KiB"),
        (Chip::Ega, Board::typical(Chip::Ega), 256, mode::TEXT_80X25, "for a VGA, not an EGA"),
    ] {
        let mut card = card_with_memory(chip, board, Kib(kib));
        let before = card.bus().elapsed();
        let error = card.set_mode(&mode).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_eq!(card.bus().elapsed(), before, "{cause}: the bus was used");
    }
    let error = card(Chip::Vga).set_mode(&mode::ega::TEXT_80X25);
    assert_eq!(error, Err(card::Error::Mode(Error::Family(Family::Ega))));
}

#[test]
fn any_register_values_are_measured_and_checked_without_panic() {
    let mut rng = fastrand::Rng::with_seed(7);
    for &chip in Chip::ALL {
        let mut card = card(chip);
        let modes: Vec<_> = mode::all(chip).collect();
        let mut taken = 0;
        for _ in 0..400 {
            let mut mode = *modes[rng.usize(..modes.len())];
            for _ in 0..rng.u8(1..6) {
                mode.registers.crtc[rng.usize(..25)] = rng.u8(..);
            }
            mode.registers.sequencer[1] ^= rng.u8(..) & rng.u8(..) & rng.u8(..);
            if card.set_mode(&mode).is_ok() {
                taken += 1;
                let hsync = card.bus().timing().hsync();
                assert!(card.board().monitor.takes_hsync(hsync), "{chip} {mode}");
            }
        }
        assert!((1..400).contains(&taken), "{chip}: {taken}");
    }
}
