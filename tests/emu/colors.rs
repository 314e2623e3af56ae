//! AR10's blink in graphics, and its bit 6 outside the modes that it is meant for.

use crate::rig::*;
use chips_vga::{Chip, frame::Frame};

use crate::common::VGAS;

/// What pixel values 0 to 15 show, in a still picture and in the other phase of the blink.
pub fn blink_phases(card: &mut Card) -> [[u8; 16]; 2] {
    card.gr(5, 2);
    card.put(0xA_0000, &Vec::from_iter(0..16));
    let colors: Vec<_> = (0..16).map(|value| card.color(chips_vga::color::Color(value))).collect();
    let shown = |frame: &Frame| {
        std::array::from_fn(|value| {
            let pixel = frame.pixel(8 * value as u16, 0).unwrap();
            colors.iter().position(|color| *color == pixel).unwrap() as u8
        })
    };
    card.ar(0x10, 0x09);
    let still = shown(&card.frame());
    let frames = Vec::from_iter((0..32).map(|_| shown(&card.next_frame())));
    let others = Vec::from_iter(frames.into_iter().filter(|frame| *frame != still));
    assert!(others.len() == 16 && others.iter().all(|frame| *frame == others[0]));
    [still, others[0]]
}

/// As in 86Box and Bochs. Lotus 1-2-3 leaves the bit set, and counts on a steady picture.
#[test]
fn colours_0_to_7_show_steadily_as_8_to_15_and_those_blink() {
    let upper = [8, 9, 10, 11, 12, 13, 14, 15];
    for (chip, settings) in
        VGAS.map(|chip| (chip, &PLANAR)).into_iter().chain([(Chip::Ega, &EGA_350)])
    {
        let [on, off] = blink_phases(&mut card(chip, settings));
        assert_eq!(on, [upper, upper].as_flattened(), "{chip}");
        assert_eq!(off, [upper, [0, 1, 2, 3, 4, 5, 6, 7]].as_flattened(), "{chip}");
    }
}

/// IBM's mode 0Fh has planes 0 and 2, and blinks value 4 by a palette whose entries 4 and 12 differ.
#[test]
fn without_plane_3_every_colour_blinks() {
    let mut card = card(Chip::Vga, &PLANAR);
    card.gr(5, 2);
    card.put(0xA_0000, &[4]);
    card.ar(0x12, 0x05);
    card.ar(0x10, 0x0B);
    assert_eq!(numbers(&card.frame(), 0, 0), [4]);
    let mut seen = Vec::from_iter((0..32).map(|_| numbers::<1>(&card.next_frame(), 0, 0)[0]));
    seen.sort();
    assert_eq!(seen, [[4; 16], [12; 16]].as_flattened());
}

/// Two cells of colour 1 on 2, each with the dots 00 01 10 11, and AR10 bit 6.
pub fn load_joined_text(card: &mut Card) {
    card.load(&PLANAR);
    card.sr(2, 4);
    card.put(0xA_0020, &[0b0001_1011; 16]);
    card.load(&TEXT);
    card.sr(1, 0x01);
    card.ar(0x13, 0);
    card.put(0xB_8000, &[1, 0x21, 1, 0x21]);
    card.ar(0x10, 0x4C);
}

/// The mode that MegaZeux calls Super MegaZeux.
#[test]
fn text_joins_each_two_dots_with_the_left_one_high() {
    for chip in VGAS {
        let mut card = card(chip, &TEXT);
        load_joined_text(&mut card);
        assert_eq!(numbers(&card.frame(), 0, 15), [0x22, 0x22, 0x21, 0x21, 0x12, 0x12, 0x11, 0x11]);
        assert_eq!(card.cell(1, 0).map(|cell| cell.attribute), Some(0x21));
        card.ar(0x01, 0x3A);
        card.ar(0x13, 2);
        assert_eq!(numbers(&card.frame(), 0, 0), [0x2A, 0x2A, 0xA2, 0xA2, 0xAA, 0xAA, 0x22]);
        // With nine dots, a pair spans two cells.
        card.sr(1, 0x00);
        card.ar(0x13, 8);
        assert_eq!(numbers(&card.frame(), 8, 0), [0x22, 0x22, 0x22, 0x22, 0xAA, 0xAA, 0x2A, 0x2A]);
    }
}

/// DOSBox-X's author saw the first on real cards. The second is in the three datasheets.
#[test]
fn bytes_that_are_not_held_show_half_shifted_or_as_nibbles() {
    let mut random = fastrand::Rng::with_seed(6);
    let bytes = Vec::from_iter((0..340).map(|_| random.u8(..)));
    let nibble = |x: usize| bytes[x / 2] >> (4 - x % 2 * 4) & 15;
    for chip in VGAS {
        let mut card = card(chip, &PACKED);
        card.put(0xA_0000, &bytes);
        card.ar(0x10, 0x01);
        for pan in 0..8 {
            card.ar(0x13, pan);
            let dot = |x: usize| match chip {
                Chip::Vga => nibble(x) << 4 | nibble(x + 1),
                _ => nibble(x),
            };
            let expected: [u8; 640] = std::array::from_fn(|x| dot(x + usize::from(pan)));
            assert_eq!(numbers(&card.frame(), 0, 1), expected, "{chip}, panned by {pan}");
        }
    }
}
