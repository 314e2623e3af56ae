//! What makes an EGA other than a small VGA.

use crate::{
    common::{emulator_on, with_monitor},
    rig::*,
    text::glyph,
};
use chips_vga::{
    Chip,
    board::Monitor,
    color::Rgb8,
    units::{Hertz, Kib, Size},
};

fn ega(monitor: Monitor, kib: u16, settings: &Settings) -> Card {
    let mut card = emulator_on(Chip::Ega, with_monitor(Chip::Ega, monitor), Kib(kib));
    card.load(settings);
    card
}

#[test]
fn totals_count_from_two() {
    let timing = card(Chip::Ega, &EGA_200).timing();
    assert_eq!((timing.horizontal.total, timing.vertical.total), (912, 262));
    assert_eq!((timing.hsync(), timing.size()), (Hertz(15_700), Size::new(640, 200)));
    assert_eq!(card(Chip::C435, &EGA_350).timing().hsync(), Hertz(21_851));
}

#[test]
fn the_monitor_decides_what_a_color_means() {
    let cases = [
        (Monitor::ENHANCED, &EGA_350, 0x06, [0xAA, 0xAA, 0x00]),
        (Monitor::ENHANCED, &EGA_350, 0x14, [0xAA, 0x55, 0x00]),
        (Monitor::ENHANCED, &EGA_350, 0x29, [0x55, 0x00, 0xFF]),
        (Monitor::ENHANCED, &EGA_200, 0x2E, [0xAA, 0x55, 0x00]),
        (Monitor::ENHANCED, &EGA_200, 0x14, [0xFF, 0x55, 0x55]),
        (Monitor::COLOR, &EGA_350, 0x16, [0xFF, 0xFF, 0x55]),
        (Monitor::MONO, &EGA_350, 0x0F, [0xAA; 3]),
        (Monitor::MONO, &EGA_350, 0x18, [0xFF; 3]),
    ];
    for (monitor, settings, value, [red, green, blue]) in cases {
        let mut card = ega(monitor, 256, settings);
        card.ar(0, value);
        assert_eq!(card.frame().pixel(0, 0), Some(Rgb8::new(red, green, blue)), "{value:02X}");
    }
}

#[test]
fn ibms_card_reads_back_only_four_registers() {
    let mut card = card(Chip::Ega, &EGA_350);
    assert_eq!(
        [0x3C0, 0x3C4, 0x3C5, 0x3CC, 0x3CE, 0x3CF, 0x3D4].map(|port| card.inp(port)),
        [0xFF; 7]
    );
    let read = [0x0B, 0x0C, 0x2F, 0x13].map(|index| {
        card.cr(index, 0x15);
        card.inp(0x3D5)
    });
    assert_eq!(read, [0xFF, 0x15, 0x15, 0xFF]);
}

#[test]
fn a_64_kib_card_has_no_memory_past_16_kib_of_a_plane() {
    let mut card = ega(Monitor::ENHANCED, 64, &EGA_350);
    card.put(0xA_4000, &[0x55]);
    assert_eq!((card.get(0xA_0000), card.get(0xA_4000)), (0, 0xFF));
}

#[test]
fn the_cursor_ends_before_its_end_line_and_can_wrap() {
    let mut card =
        card(Chip::Ega, &Settings { sr: [1, 3, 0, 3], ar: [8, 0], gr: TEXT.gr, ..EGA_350 });
    glyph(&mut card, 0, &[0; 8]);
    card.cr(0x09, 7);
    card.put(0xB_8000, &[0, 0x01]);
    for (start, end, expected) in [(2, 5, vec![2, 3, 4]), (6, 1, vec![0, 6, 7]), (0x1E, 0, vec![])]
    {
        card.cr(0x0A, start);
        card.cr(0x0B, end);
        let frame = card.frame();
        assert_eq!(
            Vec::from_iter((0..8).filter(|y| frame.pixel(0, *y).unwrap().blue > 0)),
            expected
        );
    }
}

#[test]
fn the_light_pen_holds_the_address_under_the_beam() {
    let mut card = card(Chip::Ega, &EGA_350);
    card.finish_frame();
    card.advance(std::time::Duration::from_micros(4_590));
    let beam = card.beam();
    card.strobe_light_pen();
    card.out(0x3DC, 0);
    let address = [0x10, 0x11].map(|index| {
        card.out(0x3D4, index);
        card.inp(0x3D5)
    });
    assert_eq!((beam.line, u16::from_be_bytes(address)), (100, 100 * 80 + beam.dot / 8));
    assert_eq!(card.inp(0x3DA) & 0x06, 0x06);
    card.out(0x3DB, 0);
    card.press_light_pen(true);
    assert_eq!(card.inp(0x3DA) & 0x06, 0x00);
}

/// PCjs measured these on IBM's EGA, in a cell of 14 lines.
#[test]
fn the_cursor_fills_a_cell_whose_end_it_never_meets() {
    for chip in [Chip::Ega, Chip::C435] {
        let mut card =
            card(chip, &Settings { sr: [1, 3, 0, 3], gr: [0x10, 0x0E], ar: [0; 2], ..EGA_350 });
        card.cr(0x09, 13);
        card.put(0xB_8000, &[0, 0x07]);
        for (start, end, lit) in [
            (11, 13, 0x1800),
            (11, 14, 0x3FFF),
            (11, 31, 0x3FFF),
            (11, 27, 0x0800),
            (4, 20, 0x0010),
            (11, 0, 0x3800),
        ] {
            card.cr(0x0A, start);
            card.cr(0x0B, end);
            let frame = card.frame();
            let seen: u16 =
                (0..14).map(|y| u16::from(frame.pixel(0, y) != frame.pixel(8, y)) << y).sum();
            assert_eq!(seen, lit, "{chip}: {start} to {end}");
        }
    }
}
