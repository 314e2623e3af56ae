//! Time: the status bits, the interrupt, and what a change in mid-frame does.

use crate::rig::*;
use chips_vga::{
    Chip,
    bus::{Address, Bus},
    emu::{Film, Interval, Watched},
    units::{Hertz, Millihertz, Size},
};
use std::time::Duration;

#[test]
fn the_standard_timing_is_640_by_480_at_60_hertz() {
    let timing = card(Chip::Vga, &PLANAR).timing();
    assert_eq!((timing.hsync(), timing.vsync()), (Hertz(31_469), Millihertz(59_940)));
    assert_eq!(timing.horizontal.sync, Interval { start: 672, len: 96 });
    assert_eq!(timing.vertical.sync, Interval { start: 490, len: 2 });
}

#[test]
fn polling_sees_every_line_and_one_retrace_in_each_frame() {
    let mut card = card(Chip::Vga, &PLANAR);
    card.finish_frame();
    card.wait(0x08, 0x08);
    // A frame is 420,000 dots of 25.175 MHz: 33,366 polls of half a microsecond.
    let polls = Vec::from_iter((0..33_360).map(|_| card.inp(0x3DA)));
    assert_eq!(polls.windows(2).filter(|pair| pair[0] & 1 > pair[1] & 1).count(), 480);
    assert!((126..=127).contains(&polls.iter().filter(|poll| *poll & 8 != 0).count()));
    assert!((0..8).any(|_| card.inp(0x3DA) & 8 != 0));
}

#[test]
fn one_long_step_equals_many_short_ones() {
    for interlace in [0x00, 0x20] {
        let mut long = card(Chip::C453, &PLANAR);
        long.xr(0x28, interlace);
        let mut short = long.clone();
        long.advance(Duration::from_nanos(7_919 * 30_000));
        (0..30_000).for_each(|_| short.advance(Duration::from_nanos(7_919)));
        assert_eq!(long.beam(), short.beam());
        long.advance(Duration::MAX);
        assert!(long.beam().frame > 1 << 39);
    }
}

#[test]
fn the_interrupt_comes_at_the_end_of_the_picture_and_stays_until_cleared() {
    let mut card = card(Chip::Vga, &PLANAR);
    card.finish_frame();
    assert!(!card.interrupt());
    card.cr(0x11, 0x1C);
    assert!((0..40_000).any(|_| card.inp(0x3C2) & 0x80 != 0));
    assert_eq!(card.beam().line, 480);
    card.finish_frame();
    assert!(card.interrupt());
    card.cr(0x11, 0x0C);
    card.cr(0x11, 0x3C);
    card.finish_frame();
    assert_eq!((card.interrupt(), card.inp(0x3C2) & 0x80), (false, 0));
}

#[test]
fn the_status_register_shows_the_dot_under_the_beam() {
    let mut card = card(Chip::Vga, &PLANAR);
    card.sr(2, 0x04);
    card.fill(Address(0xA_0000 + 80 * 200), 80, 0xFF);
    card.wait(0x30, 0x20);
    assert_eq!(card.beam().line, 200);
}

#[test]
fn a_palette_change_in_each_blanking_makes_copper_bars() {
    let mut screen = Watched::new(card(Chip::Vga, &PLANAR), Film::new(1));
    screen.finish_frame();
    for line in 1..=200 {
        screen.wait(0x01, 0x00);
        screen.wait(0x01, 0x01);
        screen.dac(0, [line >> 4, line & 15, 0]);
    }
    screen.finish_frame();
    let frame = screen.sink().last().unwrap();
    assert!((0..480).all(|y| numbers(frame, 320, y) == [y.min(200) as u8]));
}

#[test]
fn the_start_address_waits_for_vertical_sync_and_memory_does_not() {
    let mut card = card(Chip::Vga, &PLANAR);
    card.put(0xA_0001, &[0xFF]);
    let mut screen = Watched::new(card, Film::new(3));
    screen.finish_frame();
    screen.wait(0x08, 0x08);
    screen.cr(0x0D, 1);
    screen.advance(Duration::from_millis(50));
    let corners = Vec::from_iter(screen.sink().frames().map(|frame| numbers(frame, 0, 0)));
    assert_eq!(corners, [[0], [15], [15]], "written just too late for the next frame");

    screen.finish_frame();
    screen.advance(Duration::from_millis(8));
    screen.put(0xA_0001 + 80 * 100, &[0xFF]);
    screen.put(0xA_0001 + 80 * 400, &[0xFF]);
    screen.finish_frame();
    let torn = screen.sink().last().unwrap();
    assert_eq!((numbers(torn, 0, 100), numbers(torn, 0, 400)), ([0], [15]));
}

#[test]
fn the_beam_draws_a_steady_picture_as_it_is_rendered_whole() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut cards = [Chip::Vga, Chip::C453, Chip::C457].map(|chip| card(chip, &PLANAR));
    cards[1].xr(0x28, 0x20);
    let panel = chips_vga::panel::SHARP_LQ10D01;
    panel.registers().for_each(|(index, value)| cards[2].xr(index, value));
    for (mut card, height) in cards.into_iter().zip([480, 960, 480]) {
        card.put(0xA_0000, &Vec::from_iter((0..0x1_0000).map(|_| random.u8(..))));
        card.finish_frame();
        let mut screen = Watched::new(card.clone(), Film::new(1));
        screen.finish_frame();
        (0..40).for_each(|_| screen.advance(Duration::from_millis(1)));
        let seen = screen.sink().last().unwrap();
        assert_eq!((seen.size(), seen), (Size::new(640, height), &card.frame()));
    }
}
