//! Timings that hide or move a part of the picture, and those that leave none.

use crate::common::{emulator_on, with_monitor};
use crate::diagnosis::{load_dac, mistakes::in_mode, play};
use chips_vga::{
    Chip,
    board::Monitor,
    card::Card,
    diagnosis::{Diagnosis, Screen},
    frame::Pixel,
    mode::{self, Mode},
    strict::Strict,
    units::Kib,
};

const UNPROTECT: &str = "outw 3d4 0c11";

fn white(mode: &Mode, script: &str) -> Strict {
    let mut card = in_mode(mode, "");
    load_dac(&mut card, mode);
    let value = if mode.colors() == 256 { "0f" } else { "ff" };
    play(&mut card, &format!("memset a0000 10000 {value}; {UNPROTECT}; {script}"));
    card
}

#[track_caller]
fn has_fault(diagnosis: &Diagnosis, register: &str, words: &str) {
    let fits = matches!(&diagnosis.faults[..], [one] if one.register == register && one.cause.contains(words));
    assert!(fits, "{diagnosis}");
}

#[test]
fn blanking_within_the_picture_hides_just_what_the_fault_says() {
    let (packed, planar, wide) = (&mode::G320X200X256, &mode::G640X480X16, &mode::G320X200X16);
    for (mode, script, register, words, dots, lines) in [
        (packed, "outw 3d4 4702", "CR02", "hides dots 576 to 639", 576..640, 0..0),
        (planar, "outw 3d4 1f02", "CR02", "hides dots 256 to 279", 256..280, 0..0),
        (wide, "outw 3d4 2302", "CR02", "hides dots 576 to 639", 576..640, 0..0),
        (planar, "outw 3d4 8f15", "CR15", "hides lines 400 to 479", 0..0, 400..480),
        (packed, "outw 3d4 1707", "CR15", "hides lines 151 to 185", 0..0, 151..186),
        (planar, "outw 3d4 8503; outw 3d4 0005", "CR03", "first 40 dots", 0..40, 0..0),
        (planar, "outw 3d4 2016", "CR16", "first 33 lines", 0..0, 0..33),
    ] {
        let card = white(mode, script);
        let diagnosis = card.diagnosis();
        has_fault(&diagnosis, register, words);
        assert_eq!((diagnosis.screen, diagnosis.reasons.len()), (Screen::Picture, 0), "{script}");
        for (at, pixel) in card.emulator().frame().pixels().iter().enumerate() {
            let hidden = dots.contains(&(at % 640)) || lines.contains(&(at / 640));
            assert_eq!(*pixel == Pixel::BLACK, hidden, "{script}: pixel {at}");
        }
    }
}

#[test]
fn blanking_is_why_the_screen_is_black_only_if_it_hides_something() {
    for (drawing, reason) in
        [("writeb a004f ff", "Blanking hides all"), ("", "Video memory is empty")]
    {
        let script = format!("memset a0000 10000 00; outw 3d4 4702; outw 3d4 8c11; {drawing}");
        let diagnosis = white(&mode::G640X480X16, &script).diagnosis();
        has_fault(&diagnosis, "CR02", "hides dots 576 to 639");
        assert!(matches!(&diagnosis.reasons[..], [one] if one.starts_with(reason)), "{diagnosis}");
        assert_eq!(diagnosis.screen, Screen::Black);
    }
}

#[test]
fn sync_within_the_picture_leaves_one() {
    let diagnosis = white(&mode::G640X480X16, "writeb a0000 00; outw 3d4 4004").diagnosis();
    has_fault(&diagnosis, "CR04", "sync starts at dot 512");
    assert_eq!(diagnosis.screen, Screen::Picture);
}

#[test]
fn blanking_does_not_hide_a_rate_that_the_monitor_cannot_take() {
    let board = with_monitor(Chip::Vga, Monitor::VGA);
    let emulator = emulator_on(Chip::Vga, board, Kib(256));
    let mut card = Card::with_board(Strict::new(emulator), Chip::Vga, board).unwrap();
    card.set_mode(&mode::G640X480X16).unwrap();
    play(card.bus_mut(), &format!("memset a0000 50 ff; {UNPROTECT}; outw 3d4 4702; outw 3d4 7f00"));
    let diagnosis = card.bus().diagnosis();
    has_fault(&diagnosis, "CR02", "hides dots");
    assert!(
        diagnosis.screen == Screen::Black && diagnosis.reasons[0].contains("the line rate"),
        "{diagnosis}"
    );
}

#[test]
fn a_screen_that_a_setting_fills_with_a_colour_is_not_called_black() {
    let blue_0 = "outb 3c8 00; outb 3c9 00; outb 3c9 00; outb 3c9 2a";
    for (script, screen) in [
        ("outb 3c0 11; outb 3c0 04".into(), Screen::OneColor),
        ("outb 3c0 11; outb 3c0 00".into(), Screen::Black),
        (format!("{blue_0}; outb 3c6 00"), Screen::OneColor),
        (format!("{blue_0}; outb 3c0 32; outb 3c0 00"), Screen::OneColor),
        (format!("{blue_0}; outb 3c6 00; outw 3d4 7004"), Screen::Black),
    ] {
        let diagnosis = white(&mode::G640X480X16, &script).diagnosis();
        assert!(
            diagnosis.screen == screen && !diagnosis.reasons.is_empty(),
            "{script}: {diagnosis}"
        );
    }
}
