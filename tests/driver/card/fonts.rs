//! Loading, reading and choosing fonts.

use crate::card::support::{Emulated, assert_same, card, dot, emulator_on, showing};
use chips_vga::{
    Chip,
    board::Board,
    bus::{Address, Bus},
    card::{Card, Error, FontSlot},
    emu::{Bank, Register},
    font::{CP437_8X16, Font},
    mode,
    units::Kib,
};

fn slots(chip: Chip) -> impl Iterator<Item = FontSlot> + Clone {
    (0..if chip.is_ega() { 4 } else { 8 }).filter_map(FontSlot::new)
}

#[test]
fn every_slot_holds_a_font_of_every_height() {
    let mut rng = fastrand::Rng::with_seed(3);
    for &chip in Chip::ALL {
        let mut card = showing(chip, "80x25");
        for height in 1..=32 {
            let fonts: Vec<Vec<u8>> =
                slots(chip).map(|_| (0..256 * height).map(|_| rng.u8(..)).collect()).collect();
            for (slot, glyphs) in slots(chip).zip(&fonts) {
                card.load_font(slot, &Font::new(glyphs, height as u8).unwrap(), 0).unwrap();
            }
            for (slot, glyphs) in slots(chip).zip(&fonts) {
                let mut buffer = [0; 8192];
                let read = card.read_font(slot, height as u8, &mut buffer).unwrap();
                assert_eq!(read, Font::new(glyphs, height as u8).unwrap(), "{chip} {slot:?}");
            }
        }
    }
}

#[test]
fn attribute_bit_3_chooses_between_any_two_slots() {
    for &chip in Chip::ALL {
        let mut card = card(chip);
        card.set_mode(card.text_mode()).unwrap();
        // Each slot's glyph 0 has one dot, at the slot's number.
        for slot in slots(chip) {
            card.load_font(slot, &Font::new(&[0x80 >> slot.number()], 1).unwrap(), 0).unwrap();
        }
        card.bus_mut().write32(Address::COLOR, 0x0F00_0700);
        let cell = card.text_mode().frame_size().width / 80;
        for (clear, set) in slots(chip).zip(slots(chip).cycle().skip(3)) {
            card.select_fonts(clear, set).unwrap();
            let frame = card.bus().frame();
            let lit: Vec<u16> = (0..2 * cell).filter(|x| dot(&frame, *x, 0) != [0; 3]).collect();
            assert_eq!(lit, [clear.number().into(), cell + u16::from(set.number())], "{chip}");
        }
    }
}

fn registers(card: &Emulated) -> Vec<Option<u8>> {
    let banks = [Bank::Sr, Bank::Cr, Bank::Gr, Bank::Ar, Bank::Xr].into_iter();
    banks
        .flat_map(|bank| (0..0x20).map(move |index| card.peek(Register::Indexed(bank, index))))
        .collect()
}

#[test]
fn a_font_load_restores_every_register() {
    for &chip in Chip::ALL {
        for mode in card(chip).modes().filter(|mode| mode.bios == Some(3) || mode.colors() == 256) {
            let mut card = showing(chip, &mode.to_string());
            let before = registers(card.bus());
            card.load_font(FontSlot::SECOND, &CP437_8X16, 0).unwrap();
            assert_eq!(registers(card.bus()), before, "{chip} {mode}");
        }
    }
}

#[test]
fn a_font_that_cannot_be_loaded_changes_nothing() {
    let board = Board::typical(Chip::Ega);
    let mut card = Card::new(emulator_on(Chip::Ega, board, Kib(64)), Chip::Ega).unwrap();
    card.set_mode(&mode::ega::TEXT_80X25).unwrap();
    let (frame, time) = (card.bus().frame(), card.bus().elapsed());
    assert!(matches!(card.load_font(FontSlot::SECOND, &CP437_8X16, 0), Err(Error::Unsupported(_))));
    assert!(matches!(card.load_font(FontSlot::FIRST, &CP437_8X16, 256), Err(Error::OutOfRange(_))));
    assert!(matches!(
        card.read_font(FontSlot::FIRST, 33, &mut [0; 9000]),
        Err(Error::OutOfRange(_))
    ));
    assert_eq!(
        card.read_font(FontSlot::FIRST, 14, &mut [0; 3583]),
        Err(Error::BufferTooSmall(3584))
    );
    assert_eq!(card.bus().elapsed(), time);
    assert_same(&card.bus().frame(), &frame, "after the refusals");
}
