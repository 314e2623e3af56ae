//! Graphics that go to the wrong planes: by a read of another, or by the map mask of text.

use crate::diagnosis::{
    load_dac,
    mistakes::{in_mode, says},
    play, write_table,
};
use chips_vga::{
    Chip,
    bus::{Address, Bus, Port},
    mode::{self, Mode},
    strict::Strict,
    testing,
};

fn cleared(mode: &Mode) -> Strict {
    let mut card = in_mode(mode, "");
    load_dac(&mut card, mode);
    card.fill(Address::GRAPHICS, 0x1_0000, 0);
    card
}

fn select(card: &mut Strict, read_plane: u8, map_mask: u8) {
    card.out16(Port(0x3CE), u16::from_le_bytes([4, read_plane]));
    card.out16(Port(0x3C4), u16::from_le_bytes([2, map_mask]));
}

fn modify(card: &mut Strict, offset: u32, change: impl Fn(u8) -> u8) {
    let at = Address::GRAPHICS.offset(offset);
    let byte = card.read8(at);
    card.write8(at, change(byte));
}

#[test]
fn a_read_of_one_plane_that_is_written_to_others() {
    type Plot = fn(u8, u8) -> u8;
    let (or, xor, and): (Plot, Plot, Plot) =
        (|old, dot| old | dot, |old, dot| old ^ dot, |old, dot| old & !dot);
    for (mode, background, read_plane, colors, plot) in [
        (mode::G640X480X16, 0x00, 0, [1, 2], or),
        (mode::G640X480X16, 0x00, 0, [4, 4], or),
        (mode::G640X350X16, 0x00, 3, [9, 6], xor),
        (mode::G320X200X16, 0xFF, 1, [2, 12], and),
    ] {
        let mut card = cleared(&mode);
        card.fill(Address::GRAPHICS, 8000, background);
        for (x, color) in (3..).zip(colors) {
            assert_eq!(card.diagnosis().notes, [], "one dot corrupts nothing");
            select(&mut card, read_plane, color);
            modify(&mut card, 1234, |old| plot(old, 0x80 >> x));
        }
        let words = format!("GR04 makes a read of A04D2h give plane {read_plane} alone");
        assert!(card.diagnosis().to_string().contains(&format!("SR02 = {:02X}h", colors[1])));
        says(card, &[], &words);
    }
    for script in [
        "outw 3c4 0102; readw a0010; writew a0010 0100; outw 3c4 0602; readw a0010; writew a0010 0101",
        "outw 3c4 0102; writeb a0010 81; outw 3c4 0f02; readl a0010; writel a0010 00003c99",
        "outw 3c4 0102; writeb a0010 80; readb a0010; writeb a0010 c0; outw 3c4 0202; writeb a0010 c0",
    ] {
        let mut card = cleared(&mode::G640X480X16);
        play(&mut card, script);
        says(card, &[], "GR04");
    }
}

#[test]
fn right_ways_to_draw_after_a_read() {
    let mut random = fastrand::Rng::with_seed(5);
    for way in 0..6 {
        let mut card = cleared(&mode::G640X480X16);
        for _ in 0..400 {
            let (offset, dot, color) = (random.u32(..6), 0x80u8 >> random.u8(..8), random.u8(..16));
            let (at, pattern) = (Address::GRAPHICS.offset(offset), random.u8(..));
            let mut gr = |index, value| card.out16(Port(0x3CE), u16::from_le_bytes([index, value]));
            match way {
                // One plane at a time.
                0 => (0..4).for_each(|plane| {
                    select(&mut card, plane, 1 << plane);
                    modify(&mut card, offset, |old| {
                        if color >> plane & 1 != 0 { old | dot } else { old & !dot }
                    });
                }),
                // The bit mask, with the map mask for the colour.
                1 => {
                    gr(8, dot);
                    select(&mut card, 0, 0x0F);
                    modify(&mut card, offset, |old| old & !dot);
                    select(&mut card, 0, color);
                    modify(&mut card, offset, |old| old | dot);
                }
                // Set/reset, and the ALU.
                2 | 3 => {
                    let settings =
                        if way == 2 { [(0, color), (1, 0x0F)] } else { [(3, 0x10), (1, 0)] };
                    settings.into_iter().for_each(|(index, value)| gr(index, value));
                    modify(&mut card, offset, |old| old | dot);
                }
                // A read of no use before each byte of an image.
                4 => {
                    select(&mut card, 0, color);
                    modify(&mut card, offset, |_| pattern);
                }
                // All planes are saved, and then drawn over.
                _ => {
                    for plane in 0..4 {
                        select(&mut card, plane, color);
                        card.read8(at);
                    }
                    card.write8(at, dot);
                }
            }
        }
        assert_eq!(card.diagnosis().notes, [], "way {way}");
    }
}

#[test]
fn the_map_mask_of_text_is_named_whatever_is_written_to_it_later() {
    let (clear, dot) = ("memset a0000 9600 00", "writeb a1000 0f");
    for chip in [Chip::Vga, Chip::C453] {
        for mode in [mode::G640X480X16, mode::G640X350X16, mode::G320X200X256] {
            for (script, is_stale, is_in_mode) in [
                (format!("{clear}; {dot}"), true, false),
                (format!("{clear}; outw 3c4 0f02; {dot}"), true, true),
                (
                    format!("outb 3c4 02; inb 3c5; outb 3c5 0f; {clear}; outb 3c5 03; {dot}"),
                    true,
                    false,
                ),
                (
                    format!("outw 3c4 0f02; {clear}; outw 3c4 0302; {dot}; outw 3c4 0f02"),
                    false,
                    true,
                ),
            ] {
                let mut card = Strict::new(testing::after_bios(chip));
                write_table(&mut card, &mode.registers, "SR02", false);
                load_dac(&mut card, &mode);
                play(&mut card, &script);
                let diagnosis = card.diagnosis();
                let named: Vec<_> = diagnosis.notes.iter().map(|note| &note.register[..]).collect();
                assert_eq!(named, ["SR02"][..usize::from(is_stale)], "{script}: {diagnosis}");
                assert_eq!(diagnosis.like.contains(&&mode), is_in_mode, "{script}: {diagnosis}");
            }
        }
    }
    // That is the right mask for the CGA's four colours.
    let mut card = in_mode(&mode::G320X200X4, "SR02");
    load_dac(&mut card, &mode::G320X200X4);
    play(&mut card, "memset b8000 4000 1b");
    assert!(card.diagnosis().notes.iter().all(|note| note.register != "SR02"));
}
