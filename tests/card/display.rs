//! Retrace, panning, the split screen and the vertical interrupt.

use crate::support::{assert_same, card, dot, showing};
use chips_vga::{Chip, card::Error, mode::Layout};
use std::time::Duration;

#[test]
fn a_wait_ends_at_the_start_of_each_retrace() {
    for &chip in Chip::ALL {
        let mut card = showing(chip, "80x25");
        card.wait_for_retrace().unwrap();
        let start = card.bus().elapsed();
        card.wait_for_retrace().unwrap();
        let period = Duration::from_secs(1000) / card.text_mode().vsync().0;
        assert!(
            (card.bus().elapsed() - start).abs_diff(period) < Duration::from_micros(5),
            "{chip}"
        );
    }
}

#[test]
fn panning_moves_the_picture_by_single_pixels_in_every_mode() {
    for &chip in Chip::ALL {
        for mode in card(chip).modes().filter(|mode| !mode.variant.ends_with("gray")) {
            let mut card = showing(chip, &mode.to_string());
            let before = card.bus().frame();
            let (frame, size) = (mode.frame_size(), mode.size());
            let (across, down) = match mode.layout {
                Layout::Text => (1 + u16::from(size.width == 40), 1),
                _ => (frame.width / size.width, frame.height / size.height),
            };
            for (x, y) in [(1, 0), (3, 1), (7, 5), (8, 16), (9, 17), (21, 2)] {
                card.pan(x, y).unwrap();
                let after = card.bus().frame();
                for (column, row) in
                    (0..100).flat_map(|column| (0..12).map(move |row| (column, row)))
                {
                    let expected = dot(&before, column + x * across, row + y * down);
                    assert_eq!(dot(&after, column, row), expected, "{chip} {mode} at ({x}, {y})");
                }
            }
        }
    }
}

#[test]
fn a_wider_picture_has_longer_rows() {
    let mut card = showing(Chip::Vga, "640x480x16");
    let before = card.bus().frame();
    for width in [0, 624, 648, 1104, 4096] {
        assert!(matches!(card.set_virtual_width(width), Err(Error::OutOfRange(_))), "{width}");
    }
    card.set_virtual_width(800).unwrap();
    let after = card.bus().frame();
    assert!((0..400).all(|x| dot(&after, x, 1) == dot(&before, x + 160, 1)));
    assert!(matches!(card.pan(0, 656), Err(Error::OutOfRange(_))));
}

#[test]
fn below_a_split_is_the_start_of_memory() {
    for &chip in Chip::ALL {
        for mode in card(chip).modes().filter(|mode| !mode.variant.ends_with("gray")) {
            let mut card = showing(chip, &mode.to_string());
            let before = card.bus().frame();
            let row = (mode.size().height - 8) / 4 * 4;
            let line = row * (mode.frame_size().height / mode.size().height);
            card.set_split(Some(row)).unwrap();
            let after = card.bus().frame();
            for (x, y) in (0..100).flat_map(|x| (0..8_u16).map(move |y| (x, y))) {
                // An EGA scans the first line twice (Abrash's Black Book, chapter 30).
                let source = y.saturating_sub(chip.is_ega().into());
                assert_eq!(dot(&after, x, line + y), dot(&before, x, source), "{chip} {mode}");
            }
            assert!(card.set_split(Some(0)).is_err() && card.set_split(Some(u16::MAX)).is_err());
            card.set_split(None).unwrap();
            assert_same(&card.bus().frame(), &before, format_args!("{chip} {mode}"));
        }
    }
}

#[test]
fn the_screen_stays_off_until_it_is_turned_on() {
    for &chip in Chip::ALL {
        let mut card = showing(chip, "640x350x16");
        let before = card.bus().frame();
        card.set_screen_on(false).unwrap();
        card.set_border(chips_vga::color::Color::BLACK).unwrap();
        card.pan(1, 0).and_then(|()| card.pan(0, 0)).unwrap();
        assert!(card.bus().blank().is_some(), "{chip}");
        card.set_screen_on(true).unwrap();
        assert_same(&card.bus().frame(), &before, chip);
    }
}

#[test]
fn the_vertical_interrupt_comes_once_a_frame_while_it_is_on() {
    for &chip in Chip::ALL {
        let mut card = showing(chip, "80x25");
        for on in [false, true, true, false] {
            card.set_vertical_interrupt(on).unwrap();
            for _ in 0..2 {
                card.bus_mut().advance(Duration::from_millis(20));
                assert_eq!(card.bus().interrupt(), on, "{chip}");
                assert_eq!(card.take_vertical_interrupt(), on, "{chip}");
                assert!(!card.bus().interrupt() && !card.take_vertical_interrupt(), "{chip}");
            }
        }
    }
}
