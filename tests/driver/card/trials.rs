//! Behaviour that the datasheets leave open. The driver must test for it, or work with either
//! reading.

use crate::card::support::{Emulated, card, cold, described, peek, quirk, write_pair};
use chips_vga::{
    Chip,
    board::Board,
    card::{Card, Error},
    color::Color,
    emu::{Bank, LookAlike, Quirk, Variant},
    font::CP437_8X8,
    graphics::{Blend, Canvas, Point},
    mode::{self, Mode, extended},
};
use std::time::Duration;

fn c453(variant: Variant) -> Card<Emulated> {
    described(Chip::C453, Board::fully_fitted(Chip::C453), variant)
}

/// Draws with each drawing aid. Returns the picture, and the bus time taken.
fn drawing(variant: Variant, mode: &Mode) -> (chips_vga::frame::Frame, Duration) {
    let mut card = c453(variant);
    let mut canvas = Canvas::new(&mut card, mode).unwrap();
    let start = canvas.card().bus().elapsed();
    canvas.text(Point::new(8, 8), &CP437_8X8, "Fjord, quiz", Color::YELLOW, Some(Color::BLUE));
    canvas.line(Point::new(3, 0), Point::new(90, 200), Color::LIGHT_RED);
    canvas.set_blend(Blend::Xor);
    canvas.line(Point::new(90, 0), Point::new(3, 200), Color::LIGHT_CYAN);
    let time = canvas.card().bus().elapsed() - start;
    canvas.release();
    (card.bus().frame(), time)
}

#[test]
fn a_drawing_aid_that_fails_its_self_test_is_not_used() {
    for (other, mode) in [
        (Quirk::ExpansionLowBitFirst, extended::G640X480X256),
        (Quirk::ExpansionByOffset, extended::G640X480X256),
        (Quirk::WriteMaskProtects, mode::G640X480X16),
    ] {
        let (aided, unaided) = (drawing(Variant::default(), &mode), drawing(quirk(other), &mode));
        assert_eq!(unaided.0.difference(&aided.0).map(|it| it.to_string()), None, "{other}");
        assert!(aided.1 < unaided.1, "{other}: the aid is not used where it works");
    }
}

#[test]
fn the_8_bit_path_is_set_as_on_the_later_chips() {
    let mode = extended::G640X480X256;
    assert!(
        drawing(quirk(Quirk::EightBitPathHalved), &mode).0 == drawing(Variant::default(), &mode).0
    );
    let mut card = card(Chip::C453);
    card.set_mode(&mode).unwrap();
    assert_eq!([peek(card.bus(), Bank::Ar, 0x10), peek(card.bus(), Bank::Gr, 0x05)], [0x01, 0x00]);
}

#[test]
fn the_sequencer_is_timed_for_every_extended_mode() {
    let mut card = card(Chip::C453);
    for (name, extended) in
        [("800x600x16", true), ("132x25", true), ("640x480x256", true), ("12h", false)]
    {
        card.set_mode(card.find_mode(name).unwrap()).unwrap();
        assert_eq!(peek(card.bus(), Bank::Xr, 0x20) & 0x08 != 0, extended, "{name}");
    }
}

#[test]
fn interlace_has_87_fields_however_the_chip_counts_them() {
    for variant in [Variant::default(), quirk(Quirk::InterlaceCountsFrames)] {
        let mut card = c453(variant);
        for _ in 0..2 {
            card.set_mode(&extended::G1024X768X16_INTERLACED).unwrap();
            let timing = card.bus().timing();
            assert_eq!(((timing.vsync().0 + 500) / 1000, timing.size().height), (87, 768));
        }
    }
}

#[test]
fn an_early_82c451_has_16_bit_memory_only_where_its_bios_allows_it() {
    for (revision, as_found, in_planes) in [(2, 1, 0), (2, 0, 0), (4, 1, 1)] {
        let mut variant = Variant::default();
        variant.revision = Some(revision);
        let mut card = described(Chip::C451, Board::typical(Chip::C451), variant);
        write_pair(card.bus_mut(), 0x3D6, 0x02, as_found);
        for (name, wide) in
            [("12h", in_planes), ("13h", as_found), ("0dh", in_planes), ("3", as_found)]
        {
            card.set_mode(card.find_mode(name).unwrap()).unwrap();
            assert_eq!(peek(card.bus(), Bank::Xr, 0x02) & 1, wide, "revision {revision}, {name}");
        }
    }
}

#[test]
fn an_ega_that_reads_back_is_no_vga() {
    let mut variant = Variant::default();
    variant.look_alike = Some(LookAlike::EgaClone);
    let mut bus = cold(Chip::Ega, Board::typical(Chip::Ega), variant);
    assert_eq!(Card::new(&mut bus, Chip::Vga).err(), Some(Error::NoCard));
    let card = Card::detect(bus).unwrap();
    assert_eq!(card.chip(), Chip::Ega);
    assert!(card.check_mode(&mode::G640X480X16).is_err());
}
