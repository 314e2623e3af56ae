//! Redrawing only the lines that changed.

use crate::rig::*;
use chips_vga::{
    Chip,
    emu::Blinking,
    frame::{Frame, Pixel, Sink},
    units::Size,
};

#[derive(Default)]
pub struct Kept {
    pub frame: Frame,
    drawn: Vec<u16>,
}

impl Sink for Kept {
    fn begin(&mut self, size: Size) {
        self.frame.begin(size);
    }

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        self.drawn.push(y);
        self.frame.line(y)
    }
}

impl Kept {
    /// Brings the frame up to date, checks it, and returns the lines that this took.
    pub fn update(&mut self, card: &mut Card) -> Vec<u16> {
        card.render_changes(Blinking::Visible, self);
        assert_eq!(self.frame, card.frame());
        std::mem::take(&mut self.drawn)
    }
}

#[test]
fn one_character_costs_one_row() {
    let (mut card, mut kept) = (card(Chip::Vga, &TEXT), Kept::default());
    card.cr(0x0A, 0);
    assert_eq!(kept.update(&mut card).len(), 400);
    card.gr(8, 0xFF);
    card.sr(2, 0x01);
    card.sr(2, 0x03);
    assert_eq!(kept.update(&mut card), []);
    card.put(0xB_8000 + 160 * 2 + 80, &[b'A', 0x17]);
    assert_eq!(kept.update(&mut card), Vec::from_iter(32..48));
    card.cr(0x0F, 200);
    assert_eq!(kept.update(&mut card), Vec::from_iter((0..16).chain(32..48)));
    card.dac(1, [1, 2, 3]);
    assert_eq!(kept.update(&mut card).len(), 400);
    crate::text::glyph(&mut card, 32 * u32::from(b'A'), &[0xFF]);
    assert_eq!(kept.update(&mut card).len(), 400);
}

#[test]
fn the_cursor_blinks_by_redrawing_its_row() {
    let (mut card, mut kept) = (card(Chip::Vga, &TEXT), Kept::default());
    card.put(0xB_8000, &[0, 0x07]);
    card.cr(0x0A, 0);
    for _ in 0..20 {
        let whole = card.next_frame();
        card.render_changes(Blinking::Timed, &mut kept);
        assert_eq!(kept.frame, whole);
    }
}

#[test]
fn no_write_is_missed_in_any_layout() {
    let mut random = fastrand::Rng::with_seed(5);
    for (settings, base) in [(&TEXT, 0xB_8000), (&PLANAR, 0xA_0000), (&PACKED, 0xA_0000)] {
        let (mut card, mut kept) = (card(Chip::C451, settings), Kept::default());
        for _ in 0..12 {
            [0x0D, 0x13, 0x08].into_iter().for_each(|index| card.cr(index, random.u8(..)));
            card.ar(0x13, random.u8(..));
            kept.update(&mut card);
            for _ in 0..10 {
                let bytes = Vec::from_iter((0..random.u8(1..4)).map(|_| random.u8(..)));
                card.put(base + random.u32(..0x3000), &bytes);
                kept.update(&mut card);
            }
        }
    }
}
