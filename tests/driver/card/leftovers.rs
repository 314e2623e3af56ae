//! Side effects of the driver: state that it must preserve, and settings that the datasheets
//! require.

use crate::card::support::{Emulated, card, described, peek, quirk, showing, write_pair};
use chips_vga::{
    Chip,
    board::Board,
    bus::{Address, Bus, Port},
    card::{Card, Contents, Emulation, Error},
    color::Color,
    emu::{Bank, Level, Quirk, Variant},
    font::CP437_8X8,
    graphics::Canvas,
    mode,
    regs::{cr, sr},
    text::{CursorShape, TextScreen},
    units::Size,
};

#[test]
fn the_82c435_limits_its_memory_in_an_emulation() {
    for (older, wraps_at_15) in [(Emulation::Cga, 0), (Emulation::Hercules, 0x20)] {
        let mut card = card(Chip::C435);
        card.emulate(older).unwrap();
        let bits = |card: &Emulated| {
            [peek(card, Bank::Sr, 0x04) & 0x02, peek(card, Bank::Cr, 0x17) & 0x20]
        };
        assert_eq!(bits(card.bus()), [0, wraps_at_15]);
        // A change to graphics sets another of the EGA's modes.
        card.bus_mut().out8(Port(if older == Emulation::Cga { 0x3D8 } else { 0x3B8 }), 0x0A);
        assert!(card.service_trap());
        assert_eq!(bits(card.bus()), [0, wraps_at_15]);
        card.bus_mut().out8(Port(0x3C4), 0);
        assert!(card.service_trap());
        assert_eq!(bits(card.bus()), [0x02, 0x20]);
    }
}

#[test]
fn the_driver_triggers_no_trap_that_a_bios_left_set() {
    let mut bus = showing(Chip::C435, "80x25").release();
    write_pair(&mut bus, 0x3D4, 0xFF, 0xE1);
    let mut screen = TextScreen::resume(Card::detect(bus).unwrap()).unwrap();
    screen.set_cursor_shape(CursorShape::Block);
    screen.set_font(&CP437_8X8).unwrap();
    let bus = screen.card().bus();
    assert_ne!(bus.pins().trap, Level::Low);
    assert_eq!([peek(bus, Bank::Cr, 0xFF), peek(bus, Bank::Cr, 0x09)], [0xE1, 7]);

    for chip in [Chip::C435, Chip::C451, Chip::C453, Chip::C457] {
        let mut card = card(chip);
        if chip == Chip::C435 {
            card.emulate(Emulation::Cga).unwrap();
        } else {
            write_pair(card.bus_mut(), 0x3D6, 0x16, 0x3F);
        }
        let card = Card::detect(card.release()).unwrap();
        assert_ne!(card.bus().pins().trap, Level::Low, "{chip}");
    }
}

#[test]
fn a_split_is_held_still_only_while_the_rest_is_panned() {
    let mut card = showing(Chip::Vga, "80x25");
    let first_row = |card: &Card<Emulated>, top: usize| {
        card.bus().frame().pixels()[top * 720..][..16 * 720].to_vec()
    };
    let unsplit = first_row(&card, 0);
    card.set_split(Some(24)).unwrap();
    for (x, held) in [(0, false), (3, true), (9, false)] {
        card.pan(x, 0).unwrap();
        assert_eq!(peek(card.bus(), Bank::Ar, 0x10) & 0x20 != 0, held);
        assert!(held || first_row(&card, 384) == unsplit, "panned by {x}");
    }
}

#[test]
fn a_split_is_exact_or_refused_where_lines_count_in_twos() {
    for (chip, name) in [(Chip::C453, "1024x768x16-i"), (Chip::C435, "800x600x16")] {
        let mut card = card(chip);
        card.set_mode(card.find_mode(name).unwrap()).unwrap();
        card.bus_mut().write8(Address::GRAPHICS, 0xFF);
        assert_eq!(card.set_split(Some(301)), Err(Error::OutOfRange("the row of the split")));
        card.set_split(Some(300)).unwrap();
        let frame = card.bus().frame();
        assert_eq!((1..600).find(|y| frame.pixel(0, *y).unwrap().red > 0), Some(300), "{chip}");
    }
}

#[test]
fn a_save_changes_no_pixel_of_a_page_that_fills_memory() {
    for variant in [Variant::default(), quirk(Quirk::NoLatchReadBack)] {
        let mut card = described(Chip::Vga, Board::typical(Chip::Vga), variant);
        let mut canvas = Canvas::new(&mut card, &mode::G320X240X256).unwrap();
        canvas.arrange(Size::new(512, 512), 0).unwrap();
        canvas.clear(Color::RED);
        canvas.release();
        card.bus_mut().write8(Address::GRAPHICS, 0x55);
        card.bus_mut().read8(Address::GRAPHICS);
        let before = card.bus().memory().to_vec();
        card.save(Contents::Registers, &mut [0; 1024]).unwrap();
        assert!(card.bus().memory() == before);
    }
}

#[test]
fn the_short_forms_reach_what_an_ega_shares_with_a_vga() {
    for chip in [Chip::Ega, Chip::C435] {
        let mut card = showing(chip, "640x350x16");
        card.modify(|r: cr::Offset| r.with_character_pairs(r.character_pairs() + 2)).unwrap();
        card.write(sr::MapMask::from_bits(3)).unwrap();
        assert_eq!([peek(card.bus(), Bank::Cr, 0x13), peek(card.bus(), Bank::Sr, 2)], [42, 3]);
        assert_eq!(card.read::<sr::MapMask>().is_ok(), chip == Chip::C435);
        let own_layout = card.modify(|r: sr::ClockingMode| r.with_screen_off(true));
        assert_eq!(own_layout, Err(Error::WrongChip(Chip::Vga)));
    }
}
