//! Ports that QEMU lacks or treats differently.

use crate::rig::*;
use chips_vga::{
    Chip,
    board::Monitor,
    bus::{Address, Bus},
    emu::{Bank, FlipFlop, Register, Variant},
};

#[test]
fn the_palette_is_locked_while_video_is_on() {
    let mut card = card(Chip::Vga, &TEXT);
    card.inp(0x3DA);
    card.out(0x3C0, 0x23);
    assert_eq!((card.inp(0x3C0), card.flip_flop()), (0x23, FlipFlop::Data));
    card.out(0x3D4, 0x24);
    assert_eq!(card.inp(0x3D5), 0xA3);
    card.out(0x3C0, 0x3F);
    assert_eq!(card.peek(Register::Indexed(Bank::Ar, 3)), Some(3));
}

#[test]
fn the_dac_keeps_six_bits_and_reads_ahead() {
    let mut card = card(Chip::Vga, &TEXT);
    card.dac(7, [0xFF, 0x40, 0x15]);
    assert_eq!((card.inp(0x3C7), card.inp(0x3C8)), (0, 8));
    card.out(0x3C7, 7);
    assert_eq!((card.inp(0x3C7), card.inp(0x3C8), card.dac_state().index), (3, 8, 7));
    assert_eq!([(); 3].map(|()| card.inp(0x3C9)), [0x3F, 0x00, 0x15]);
}

#[test]
fn the_comparator_tells_a_color_monitor_from_a_mono_one() {
    let levels = [[0x12; 3], [0x14; 3], [0x2D, 0x14, 0x14], [0x14, 0x2D, 0x14], [4, 0x12, 4]];
    for (monitor, expected) in
        [(Monitor::VGA, [1, 1, 0, 0, 1]), (Monitor::VGA_MONO, [0, 0, 0, 0, 1])]
    {
        let mut card = special(Chip::C451, Variant::default(), |board| board.monitor = monitor);
        card.load(&PLANAR);
        let sensed = levels.map(|levels| {
            card.dac(0, levels);
            card.inp(0x3C2) >> 4 & 1
        });
        assert_eq!(sensed, expected);
        card.fill(Address::GRAPHICS, 0x1_0000, 0xFF);
        card.dac(15, [0x3F; 3]);
        assert_eq!(card.inp(0x3C2) & 0x10, 0x00, "the picture is white");
        card.sr(1, 0x21);
        assert_eq!(card.inp(0x3C2) & 0x10, 0x10, "the screen is off");
    }
}

#[test]
fn only_the_card_whose_switches_match_the_id_answers() {
    let answered = |chip, ids: std::ops::Range<u8>| {
        let mut card = special(chip, Variant::default(), |board| board.switches = 0b1101);
        Vec::from_iter(ids.filter(|id| {
            [(0x46E8, 0x18), (0x103, *id), (0x46E8, 0x08)]
                .into_iter()
                .for_each(|(port, value)| card.out(port, value));
            card.inp(0x3CC) == 0
        }))
    };
    assert_eq!(answered(Chip::C451, 0..32), [0, 1, 0b11, 0b101, 0b1101, 0b1_1101]);
    assert_eq!(answered(Chip::C453, 0..16), [0, 1, 0b11, 0b101, 0b1101]);
}

#[test]
fn looking_changes_nothing() {
    let mut card = card(Chip::C435, &EGA_350);
    card.cr(0xFF, 0xC0);
    card.cr(0x17, 0xF3);
    card.cr(0x01, 0x4F);
    let before = card.snapshot();
    assert_eq!(card.peek(Register::Indexed(Bank::Cr, 0xF7)), Some(0x02));
    assert!(card.peek(Register::Status1).is_some() && card.peek(Register::PelMask).is_none());
    assert!(card.snapshot() == before);
}
