//! Graphics fetches and the colour path, in the cases that QEMU draws differently or not at all.

use crate::rig::*;
use chips_vga::{
    Chip,
    bus::{Address, Bus},
    emu::{Blank, View},
    frame::{Pixel, Sink},
    units::Size,
};

#[test]
fn every_panned_pixel_is_the_one_that_the_address_arithmetic_names() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut card = card(Chip::Vga, &PLANAR);
    for plane in 0..4 {
        card.sr(2, 1 << plane);
        card.put(0xA_0000, &Vec::from_iter((0..0x1_0000).map(|_| random.u8(..))));
    }
    let memory = card.memory().to_vec();
    card.cr(0x09, 0x00);
    for round in 0..8 {
        let (start, pitch, split) = (random.usize(..0x1_0000), random.u8(..), random.u8(..));
        let (pan, bytes, unpanned) = (random.u8(..8), random.u8(..4), round % 2 == 1);
        [(0x0C, (start >> 8) as u8), (0x0D, start as u8), (0x13, pitch), (0x18, split)]
            .into_iter()
            .for_each(|(index, value)| card.cr(index, value));
        card.cr(0x08, bytes << 5);
        card.ar(0x13, pan);
        card.ar(0x10, 0x01 | u8::from(unpanned) << 5);
        let frame = card.frame();
        for (at, pixel) in frame.pixels().iter().enumerate() {
            let (x, y) = (at % 640, at / 640);
            let below = y.checked_sub(0x100 + usize::from(split) + 1);
            let (base, row) = below.map_or((start, y), |row| (0, row));
            let x = x + usize::from(if below.is_some() && unpanned { 0 } else { pan + 8 * bytes });
            let offset = (base + row * 2 * usize::from(pitch) + x / 8) % 0x1_0000;
            let bits = (0..4).map(|plane| (memory[4 * offset + plane] >> (7 - x % 8) & 1) << plane);
            assert_eq!(number(pixel.rgb()), bits.sum::<u8>(), "round {round}, pixel {at}");
        }
    }
}

#[test]
fn word_and_doubleword_mode_and_the_slow_counts_choose_the_offsets() {
    let mut card = card(Chip::Vga, &PLANAR);
    card.sr(2, 1);
    let offsets = |card: &mut Card, underline: u8, control: u8| {
        card.cr(0x14, underline);
        card.cr(0x17, control);
        let frame = card.frame();
        [0, 8, 16, 24, 32].map(|x| numbers::<8>(&frame, x, 0).iter().fold(0, |a, bit| a * 2 + bit))
    };
    card.put(0xA_0000, &Vec::from_iter(0..32));
    card.put(0xA_4000, &Vec::from_iter(100..132));
    assert_eq!(offsets(&mut card, 0x00, 0xE3), [0, 1, 2, 3, 4]);
    assert_eq!(offsets(&mut card, 0x00, 0xA3), [0, 2, 4, 6, 8]);
    assert_eq!(offsets(&mut card, 0x40, 0xE3), [0, 4, 8, 12, 16]);
    assert_eq!(offsets(&mut card, 0x00, 0xEB), [0, 0, 1, 1, 2]);
    assert_eq!(offsets(&mut card, 0x20, 0xE3), [0, 0, 0, 0, 1]);
    card.cr(0x0C, 0x20);
    assert_eq!(offsets(&mut card, 0x00, 0x83)[..2], [101, 103], "bit 13 comes round to bit 0");
    card.cr(0x0C, 0x80);
    assert_eq!(offsets(&mut card, 0x00, 0xA3)[..2], [1, 3], "bit 15 comes round to bit 0");
}

#[test]
fn the_row_scan_can_stand_for_address_bits_13_and_14() {
    let mut card = card(Chip::Vga, &PLANAR);
    for bank in 0..4 {
        card.put(0xA_0000 + bank * 0x2000, &[0x80 >> bank]);
    }
    card.cr(0x09, 0x43);
    card.cr(0x17, 0xE0);
    let frame = card.frame();
    assert_eq!([0, 1, 2, 3].map(|y| numbers::<1>(&frame, y, y)), [[15]; 4]);
}

#[test]
fn packed_pixels_pass_plane_enable_the_palette_and_the_pel_mask() {
    for &chip in Chip::ALL.iter().filter(|chip| !chip.is_ega()) {
        let mut card = card(chip, &PACKED);
        card.put(0xA_0000, &[0x12, 0x34, 0xFF]);
        card.put(0xA_0000 + 63_999, &[0x77]);
        assert_eq!(numbers(&card.frame(), 637, 399), [0, 0x77, 0x77], "{chip}");
        card.ar(0x13, 2);
        assert_eq!(numbers(&card.frame(), 0, 0), [0x34, 0x34, 0xFF]);
        card.ar(0x03, 0x3A);
        card.ar(0x12, 0x07);
        assert_eq!(numbers(&card.frame(), 1, 0), [0xA4, 0x77]);
        card.out(0x3C6, 0x3C);
        assert_eq!(numbers(&card.frame(), 1, 0), [0x24, 0x34]);
    }
}

#[test]
fn color_select_supplies_the_top_bits() {
    let mut card = card(Chip::Vga, &PLANAR);
    card.ar(0, 0x15);
    card.ar(0x14, 0b1110);
    assert_eq!(numbers(&card.frame(), 0, 0), [0xD5]);
    card.ar(0x10, 0x81);
    assert_eq!(numbers(&card.frame(), 0, 0), [0xE5]);
}

#[test]
fn each_way_to_blank_the_screen_is_named() {
    let mut lit = card(Chip::Vga, &PLANAR);
    lit.fill(Address::GRAPHICS, 0x1_0000, 0xFF);
    lit.ar(0x11, 0x42);
    let cases: [(fn(&mut Card), _, _); 5] = [
        (|_| (), None, 15),
        (|card| card.sr(1, 0x21), Some(Blank::ScreenOff), 0),
        (|card| card.sr(0, 0x01), Some(Blank::SequencerReset), 0),
        (|card| card.cr(0x17, 0x63), Some(Blank::SyncOff), 0),
        (|card| card.out(0x3C0, 0x00), Some(Blank::PaletteAccess), 0x42),
    ];
    for (change, cause, shown) in cases {
        let mut card = lit.clone();
        card.inp(0x3DA);
        change(&mut card);
        assert_eq!((card.blank(), numbers(&card.frame(), 9, 9)), (cause, [shown]));
    }
    // Blanking that starts inside the picture cuts it.
    lit.cr(0x02, 39);
    lit.cr(0x15, 0x8F);
    let frame = lit.frame();
    assert_eq!((numbers(&frame, 319, 399), numbers(&frame, 0, 400)), ([15, 0], [0]));
}

#[test]
fn a_short_line_gets_the_left_part_of_the_picture() {
    struct Narrow(Vec<Pixel>);
    impl Sink for Narrow {
        fn begin(&mut self, _: Size) {}
        fn line(&mut self, y: u16) -> &mut [Pixel] {
            if y == 0 { &mut self.0 } else { &mut [] }
        }
    }
    let mut card = card(Chip::Vga, &PLANAR);
    card.put(0xA_0000, &[0x96, 0x3C, 0xA5, 0x71]);
    card.ar(0x13, 3);
    for clocking in [0x01, 0x09, 0x08] {
        card.sr(1, clocking);
        let frame = card.frame();
        for width in 0..50 {
            let mut narrow = Narrow(vec![Pixel::BLACK; width]);
            card.render(View::Frame, &mut narrow);
            assert_eq!(narrow.0, frame.pixels()[..width]);
        }
    }
}
