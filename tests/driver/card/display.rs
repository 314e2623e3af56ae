//! Retrace, panning, the split screen and the vertical interrupt.

use crate::card::support::{assert_same, card, dot, showing};
use chips_vga::bus::{Bus, Pacing, Port, forward_bus};
use chips_vga::card::{Card, Error};
use chips_vga::{Chip, mode, mode::Layout, testing, units::Micros};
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

const STATUS: Port = Port(0x3DA);

/// A VGA whose status is a function of the time, and takes a given time to read.
struct TimedStatus<B> {
    card: B,
    status: fn(Duration) -> u8,
    read_time: Duration,
    now: Duration,
}

impl<B: Bus> Bus for TimedStatus<B> {
    forward_bus!(except in8, delay, skip_to; |this| &mut this.card);

    fn in8(&mut self, port: Port) -> u8 {
        if port != STATUS {
            return self.card.in8(port);
        }
        self.now += self.read_time;
        (self.status)(self.now)
    }

    fn delay(&mut self, time: Micros) {
        self.now += Duration::from_micros(time.0.into());
    }
}

/// The result of a wait for retrace, and how long it took.
fn timed_wait(read_nanos: u64, status: fn(Duration) -> u8) -> (Result<(), Error>, Duration) {
    let (card, read_time) =
        (showing(Chip::Vga, "80x25").release(), Duration::from_nanos(read_nanos));
    let bus = TimedStatus { card, status, read_time, now: Duration::ZERO };
    let mut card = Card::new(bus, Chip::Vga).unwrap();
    card.bus_mut().now = Duration::ZERO;
    (card.wait_for_retrace(), card.bus().now)
}

/// The status at 640x480, in lines of 32 us, with no retrace seen in the first `MISSED` frames.
fn beam<const MISSED: u128>(time: Duration) -> u8 {
    let (lines, micros) = (time.as_micros() / 32, time.as_micros() % 32);
    match lines % 525 {
        490 | 491 if lines / 525 >= MISSED => 0x09,
        480.. => 0x01,
        _ => u8::from(micros >= 26),
    }
}

#[test]
fn a_wait_does_not_depend_on_how_long_a_read_takes() {
    for read_nanos in [4, 114, 500, 20_000] {
        let (outcome, time) = timed_wait(read_nanos, beam::<0>);
        assert_eq!((outcome, time.as_micros() / 32), (Ok(()), 490), "{read_nanos} ns");
    }
    assert_eq!(timed_wait(114, beam::<12>).0, Ok(()));
}

#[test]
fn a_wait_gives_up_after_several_frames_however_fast_the_bus() {
    let statuses: [fn(Duration) -> u8; 3] = [|_| 0x00, |_| 0x09, beam::<{ u128::MAX }>];
    for (read_nanos, status) in [50, 1000].into_iter().flat_map(|it| statuses.map(|s| (it, s))) {
        let (outcome, time) = timed_wait(read_nanos, status);
        assert_eq!(outcome, Err(Error::NoRetrace));
        assert!((100..400).contains(&time.as_millis()), "{read_nanos} ns: {time:?}");
    }
}

#[test]
fn a_bus_that_times_frames_is_asked_once_for_each_with_the_modes_period() {
    struct Timer<B>(B, Vec<(Port, u32)>);
    impl<B: Bus> Bus for Timer<B> {
        forward_bus!(except pace_frame; |this| &mut this.0);

        fn pace_frame(&mut self, status: Port, period: Micros) -> Pacing {
            self.1.push((status, period.0));
            Pacing::ByTimer
        }
    }

    let mut card = Card::new(Timer(testing::emulator(Chip::Vga), Vec::new()), Chip::Vga).unwrap();
    // 800 dots by 525 or 449 lines at 25.175 MHz, and 900 by 449 at 28.322.
    let modes = [&mode::G320X240X256, &mode::G320X200X256, &mode::TEXT_80X25];
    for (mode, period) in modes.into_iter().zip([16_683, 14_268, 14_268]) {
        card.set_mode(mode).unwrap();
        let start = card.bus().0.elapsed();
        card.wait_for_retrace().and_then(|()| card.pan(0, 1)).unwrap();
        assert_eq!(std::mem::take(&mut card.bus_mut().1), [(STATUS, period); 2], "{mode}");
        assert!(card.bus().0.elapsed() - start < Duration::from_millis(3), "{mode}");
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
                // The emulated 82C435 scans the first line twice. The driver compensates only on
                // IBM's EGA, where that behaviour is certain.
                let source = y.saturating_sub((chip == Chip::C435).into());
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
