//! Standard colours, and changing them.

use crate::card::support::{
    Emulated, card, card_on, cga_color, levels, peek, scramble, showing, with_monitor,
};
use chips_vga::{
    Chip,
    board::Monitor,
    card::{Card, Error},
    color::{Color, Rgb6, Rgb8},
    emu::Bank,
    mode::{self, Palette},
};

/// The first 16 colours, as the monitor shows them.
fn shown(card: &Card<Emulated>) -> Vec<[u8; 3]> {
    (0..16).map(|color| levels(card.bus().color(Color(color)))).collect()
}

#[test]
fn the_first_sixteen_colors_are_the_standard_ones_whatever_the_palette_held() {
    for &chip in Chip::ALL {
        let (mut card, mut rng) = (card(chip), fastrand::Rng::with_seed(16));
        for mode in card.modes().filter(|mode| mode.colors() >= 16).collect::<Vec<_>>() {
            scramble(card.bus_mut(), &mut rng);
            card.set_mode(mode).unwrap();
            assert_eq!(shown(&card), Vec::from_iter((0..16).map(cga_color)), "{chip}: {mode}");
        }
    }
}

#[test]
fn setting_a_color_changes_that_color_alone() {
    for &chip in Chip::ALL {
        let names = ["80x25", "640x200x16", "640x350x16", "320x200x256"];
        for name in names.into_iter().take(if chip.is_ega() { 3 } else { 4 }) {
            let mut card = showing(chip, name);
            for color in 0..16 {
                let mut expected = shown(&card);
                let [red, green, blue] = cga_color(15 - color as u8);
                card.set_color(Color(color as u8), Rgb6::new(red, green, blue).unwrap()).unwrap();
                expected[color] = [red, green, blue];
                assert_eq!(shown(&card), expected, "{chip} {name}, colour {color}");
            }
            let mut read = [Rgb6::BLACK; 16];
            card.read_palette(Color(0), &mut read).unwrap();
            assert_eq!(read.map(Rgb6::channels).to_vec(), shown(&card), "{chip} {name}");
            assert_eq!(card.bus().blank(), None);
        }
    }
}

#[test]
fn an_ega_shows_the_nearest_of_its_64_colors() {
    let mut card = showing(Chip::Ega, "640x350x16");
    card.set_color(Color(1), Rgb8::new(250, 160, 10)).unwrap();
    assert_eq!(levels(card.bus().color(Color(1))), [63, 42, 0]);
}

#[test]
fn monochrome_modes_are_grey_on_a_color_monitor_and_colors_on_a_grey_one() {
    let card = showing(Chip::Ega, "80x25-mono");
    assert_eq!([7, 15].map(|color| levels(card.bus().color(Color(color)))), [[42; 3], [63; 3]]);

    let mut card = card_on(Chip::Vga, with_monitor(Chip::Vga, Monitor::VGA_MONO));
    card.set_mode(&mode::G640X480X16).unwrap();
    // Red is 30% as bright as white. Its green signal alone would show as black.
    assert_eq!(levels(card.bus().color(Color::RED)), [13; 3]);
}

#[test]
fn a_palette_past_the_last_color_is_refused_whole() {
    for (name, last) in
        [("640x200x2", 1), ("320x200x4", 3), ("640x480x16", 15), ("320x200x256", 255)]
    {
        let mut card = showing(Chip::Vga, name);
        let before = card.bus().elapsed();
        assert!(matches!(
            card.load_palette(Color(last), &[Rgb6::WHITE; 2]),
            Err(Error::OutOfRange(_))
        ));
        assert_eq!(card.bus().elapsed(), before);
        card.load_palette(Color(last), &[Rgb6::WHITE]).unwrap();
        assert_eq!(levels(card.bus().color(Color(last))), [63; 3]);
    }
}

#[test]
fn a_fade_takes_its_frames_and_ends_at_its_goal() {
    let mut card = showing(Chip::Vga, "320x200x256");
    let colors: Vec<_> = (0..=255).map(|entry| Palette::Vga.color(entry)).collect();
    let start = card.bus().elapsed();
    card.fade(&colors, &[], 7).unwrap();
    // Seven retraces at 70 Hz, of which the first may come at once.
    assert!((85..=102).contains(&(card.bus().elapsed() - start).as_millis()));
    assert!((0..=255).all(|entry| card.bus().dac_entry(entry) == Rgb6::BLACK));
    card.fade(&[], &colors, 0).unwrap();
    assert_eq!((0..=255).map(|entry| card.bus().dac_entry(entry)).collect::<Vec<_>>(), colors);
}

#[test]
fn the_border_has_the_entry_behind_its_color() {
    for (name, entry) in [("80x25", 0x14), ("320x200x256", 6)] {
        let mut card = showing(Chip::Vga, name);
        card.set_border(Color::BROWN).unwrap();
        assert_eq!(peek(card.bus(), Bank::Ar, 0x11), entry);
    }
}
