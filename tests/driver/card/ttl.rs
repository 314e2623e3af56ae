//! TTL monitors on the VGA chips, and the EGA with 64 KB.

use crate::card::support::{cga_color, cold, dot, emulator_on, with_monitor};
use chips_vga::{
    Chip,
    board::{Board, Clocks, Monitor},
    card::Card,
    color::{Color, Rgb6},
    emu::Variant,
    graphics::{Canvas, Point},
    units::Kib,
};

fn detected(chip: Chip, monitor: Monitor) -> Card<crate::card::support::Emulated> {
    let mut board = Board::typical(chip).with_ttl_monitor(monitor);
    if chip == Chip::C457 {
        // The 82C457 has no feature outputs to select a clock, so its datasheet uses a synthesiser.
        let mut clocks = [None; 8];
        clocks[..3].copy_from_slice(
            &[Clocks::EGA_14_MHZ, Clocks::EGA_16_MHZ, Clocks::VGA_28_MHZ].map(Some),
        );
        board.clocks = Clocks::Multiplexer(clocks);
    }
    Card::detect(cold(chip, board, Variant::default())).unwrap()
}

#[test]
fn the_switches_name_the_monitor_and_it_gets_the_egas_modes() {
    // The line rates are IBM's for its three monitors.
    for (monitor, names, hsync) in [
        (Monitor::MONO, &["80x25", "7", "0fh", "720x348x2"][..], 18_432),
        (Monitor::COLOR, &["80x25", "40x25", "4", "6", "0dh", "0eh"], 15_700),
        (Monitor::ENHANCED, &["80x25", "40x25", "80x43", "10h", "132x25", "132x43"], 21_850),
    ] {
        for chip in [Chip::C451, Chip::C457] {
            let mut card = detected(chip, monitor);
            assert_eq!(card.board().monitor, monitor);
            assert_eq!(card.find_mode("80x25"), Ok(card.text_mode()));
            for name in names {
                card.set_mode(card.find_mode(name).unwrap()).unwrap();
                let rate = card.bus().timing().hsync();
                assert!(rate.0.abs_diff(hsync) < 250, "{chip} {name}: {rate}");
            }
            assert!(card.find_mode("12h").is_err() && card.find_mode("13h").is_err());
        }
    }
}

#[test]
fn a_colour_monitor_shows_the_16_colours() {
    for (monitor, name) in
        [(Monitor::COLOR, "0eh"), (Monitor::ENHANCED, "0eh"), (Monitor::ENHANCED, "10h")]
    {
        let mut card = detected(Chip::C451, monitor);
        let mode = card.find_mode(name).unwrap();
        let mut canvas = Canvas::new(&mut card, mode).unwrap();
        (0..16).for_each(|color| canvas.set_pixel(Point::new(color.into(), 0), Color(color)));
        canvas.release();
        let frame = card.bus().frame();
        (0..16).for_each(|x| assert_eq!(dot(&frame, x.into(), 0), cga_color(x), "{name}"));
    }
}

#[test]
fn an_ega_with_64_kb_chains_its_planes_for_350_lines() {
    let (black, blue, red, white) = ([0, 0, 0], [0, 0, 42], [42, 0, 0], [42, 42, 42]);
    for (monitor, name, colors) in [
        (Monitor::ENHANCED, "10h", &[black, blue, red, white][..]),
        (Monitor::MONO, "0fh", &[black, white]),
    ] {
        let board = with_monitor(Chip::Ega, monitor);
        let mut card = Card::detect(emulator_on(Chip::Ega, board, Kib(64))).unwrap();
        let mode = card.find_mode(name).unwrap();
        assert_eq!(usize::from(mode.colors()), colors.len());
        // Odd and even bytes, on both sides of the 16 KB at which a plane's address wraps.
        let places = [(0, 0), (8, 0), (624, 349), (632, 349)];
        let mut canvas = Canvas::new(&mut card, mode).unwrap();
        for ((x, y), color) in
            places.into_iter().flat_map(|at| (0..colors.len()).map(move |c| (at, c)))
        {
            canvas.set_pixel(Point::new(x + color as i32, y), Color(color as u8));
        }
        canvas.release();
        let frame = card.bus().frame();
        for (x, y) in places {
            let shown =
                (0..colors.len()).map(|color| dot(&frame, x as u16 + color as u16, y as u16));
            assert_eq!(Vec::from_iter(shown), colors, "{name} at ({x}, {y})");
        }
        card.set_color(Color(colors.len() as u8 - 1), Rgb6::WHITE).unwrap();
        assert_eq!(dot(&card.bus().frame(), colors.len() as u16 - 1, 0), [63; 3]);
        assert!(card.set_color(Color(4), Rgb6::WHITE).is_err());
        assert!(card.set_virtual_width(640 + 16).is_err());
        card.set_virtual_width(640 + 32).unwrap();
    }
}
