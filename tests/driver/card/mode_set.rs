//! A mode set gives the same picture whatever came before it.

use crate::card::support::{
    EXTENDED, assert_same, board_with, card, card_on, laptop, paint, peek, scramble, showing,
};
use chips_vga::{
    Chip,
    board::{Board, Clocks},
    card::Card,
    emu::Bank,
    mode::{self, extended},
    units::{Hertz, Size},
};

#[test]
fn from_random_state_a_mode_set_gives_the_frame_that_it_does_from_reset() {
    for &chip in Chip::ALL {
        let (mut rng, mut card) = (fastrand::Rng::with_seed(chip as u64), card(chip));
        let modes: Vec<_> = card.modes().collect();
        let fresh: Vec<_> =
            modes.iter().map(|mode| showing(chip, &mode.to_string()).bus().frame()).collect();
        for (round, (mode, expected)) in modes.iter().zip(&fresh).cycle().take(100).enumerate() {
            scramble(card.bus_mut(), &mut rng);
            card.set_mode(mode).unwrap();
            paint(card.bus_mut(), mode);
            let frame = card.bus().frame();
            assert_same(&frame, expected, format_args!("{chip} {mode}, round {round}"));
        }
    }
}

#[test]
fn each_mode_after_each_other_gives_the_frame_that_it_does_from_reset() {
    for chip in [Chip::Vga, Chip::C453, Chip::C435] {
        let mut card = card(chip);
        let modes: Vec<_> = card.modes().filter(|mode| !mode.variant.ends_with("gray")).collect();
        // The standard modes follow each other on the plain VGA, so the 82C453 adds only its own.
        let is_new = |mode: &mode::Mode| {
            chip != Chip::C453 || mode::all(Chip::Vga).all(|standard| standard != mode)
        };
        for second in &modes {
            let expected = showing(chip, &second.to_string()).bus().frame();
            for first in modes.iter().filter(|first| is_new(first)) {
                for mode in [first, second] {
                    card.set_mode(mode).unwrap();
                    paint(card.bus_mut(), mode);
                }
                let frame = card.bus().frame();
                assert_same(&frame, &expected, format_args!("{chip}: {second} after {first}"));
            }
        }
    }
}

#[test]
fn the_three_vga_chips_show_the_standard_modes_as_a_vga_does() {
    for mode in mode::all(Chip::Vga) {
        let expected = showing(Chip::Vga, &mode.to_string()).bus().frame();
        for chip in EXTENDED {
            let frame = showing(chip, &mode.to_string()).bus().frame();
            assert_same(&frame, &expected, format_args!("{chip} {mode}"));
        }
    }
}

#[test]
fn a_clock_is_found_however_the_board_is_wired() {
    let (forty, some) = (Hertz(40_000_000), |hertz| Some(Hertz(hertz)));
    for (chip, clocks, mode) in [
        (
            Chip::C451,
            Clocks::ByFeatureControl([some(36_000_000), None, None, Some(forty)]),
            extended::G800X600X16,
        ),
        (
            Chip::C457,
            Clocks::Multiplexer([None, None, None, Some(forty), None, None, None, None]),
            extended::G800X600X16,
        ),
        (Chip::C453, Clocks::Crystals([some(50_350_000), None, None, None]), mode::G640X480X16),
        (Chip::C453, Clocks::Crystals([None, some(84_966_000), None, None]), mode::TEXT_80X25),
    ] {
        let mut card = card_on(chip, board_with(chip, |board| board.clocks = clocks));
        card.set_mode(&mode).unwrap();
        assert_eq!(card.bus().timing().hsync(), mode.hsync(), "{chip} with {clocks:?}");
    }
}

#[test]
fn a_panel_that_the_bios_set_up_outlasts_every_mode_set() {
    let mut bios = card_on(Chip::C457, laptop());
    bios.set_mode(&mode::TEXT_80X25).unwrap();
    let timing = |card: &Card<_>| -> Vec<u8> {
        let indexes = (0x18..=0x1E).chain(0x50..=0x5B).chain(0x64..=0x6B);
        indexes.map(|index| peek(card.bus(), Bank::Xr, index)).collect()
    };
    let before = timing(&bios);

    let mut card = Card::detect(bios.release()).unwrap();
    card.set_board(Board::fully_fitted(Chip::C457));
    assert_eq!(card.board().panel.unwrap().size(), Size::new(640, 480));
    for mode in mode::all(Chip::C457) {
        assert_eq!(
            card.set_mode(mode).is_ok(),
            mode.frame_size().height <= 480 && mode.registers.crtc[1] < 80,
            "{mode}"
        );
        assert_eq!(timing(&card), before, "{mode}");
        assert_eq!(card.bus().frame().size(), Size::new(640, 480), "{mode}");
    }

    card.set_panel(None).unwrap();
    card.set_mode(&mode::TEXT_80X25).unwrap();
    assert_eq!(card.bus().frame().size(), Size::new(720, 400));
}
