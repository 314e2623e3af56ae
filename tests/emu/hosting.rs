//! What the card tells a virtual machine: when its window is plain RAM, and when it will interrupt.

use crate::{
    common::{Emulated, card_in},
    rig::Raw,
};
use chips_vga::{
    Chip,
    bus::{Address, Bus, Port},
    emu::{Level, PlainWindow},
    mode::{self},
    testing,
};
use fastrand::Rng;
use std::time::Duration;

const BLOCK_LEN: usize = PlainWindow::BLOCK_LEN;

#[test]
fn text_and_chained_modes_are_plain_and_planar_ones_are_not() {
    for (mode, start) in [
        (&mode::TEXT_80X25, Some(Address::COLOR)),
        (&mode::G320X200X4, Some(Address::COLOR)),
        (&mode::G320X200X256, Some(Address::GRAPHICS)),
        (&mode::extended::G1024X768X256, Some(Address::GRAPHICS)),
        (&mode::G640X200X2, None),
        (&mode::G640X480X16, None),
        (&mode::G320X240X256, None),
    ] {
        let plain = card_in(Chip::C453, mode).plain_window();
        assert_eq!(plain.map(|plain| plain.range().start), start, "{mode:?}");
    }
}

/// Random bytes written through the bus read back, and land where the block copies put them.
fn assert_is_ram(card: &Emulated, plain: &PlainWindow, rng: &mut Rng) {
    let range = plain.range();
    let mut blocks = vec![[0; BLOCK_LEN]; (range.end.0 - range.start.0) as usize / BLOCK_LEN];
    rng.fill(blocks.as_flattened_mut());
    let (mut by_bus, mut by_copy, mut read) = (card.clone(), card.clone(), [0; BLOCK_LEN]);
    by_bus.write_bytes(range.start, blocks.as_flattened());
    for (at, block) in (range.start.0..).step_by(BLOCK_LEN).map(Address).zip(&blocks) {
        by_copy.write_plain(plain, at, block);
        by_bus.read_plain(plain, at, &mut read);
        assert!(read == *block, "copied from {at:?}");
        by_bus.read_bytes(at, &mut read);
        assert!(read == *block, "read at {at:?}");
    }
    assert!(by_bus.memory() == by_copy.memory());
}

#[test]
fn a_plain_window_is_ram_whatever_the_registers_hold() {
    let sequencer = [2, 4].map(|index| (Port(0x3C4), index));
    let graphics = [1, 3, 4, 5, 6, 8].map(|index| (Port(0x3CE), index));
    let extensions = [0x04, 0x0B, 0x10, 0x11, 0x14].map(|index| (Port(0x3D6), index));
    let registers = [&sequencer[..], &graphics, &extensions].concat();
    let mut rng = Rng::with_seed(23);
    for (chip, mode) in [
        (Chip::Vga, &mode::TEXT_80X25),
        (Chip::Vga, &mode::G320X200X256),
        (Chip::Ega, &mode::ega::TEXT_80X25),
        (Chip::C435, &mode::ega::G320X200X4),
        (Chip::C451, &mode::extended::G400X300X256),
        (Chip::C457, &mode::G320X200X256),
        (Chip::C453, &mode::TEXT_80X25),
        (Chip::C453, &mode::extended::G1024X768X256),
    ] {
        let (start, mut checked) = (card_in(chip, mode), 0);
        for _ in 0..200 {
            let mut card = start.clone();
            for _ in 0..rng.u8(1..4) {
                let (port, index) = rng.choice(&registers).unwrap();
                card.out16(*port, u16::from_le_bytes([*index, rng.u8(..)]));
            }
            if let Some(plain) = card.plain_window() {
                assert_is_ram(&card, &plain, &mut rng);
                checked += 1;
            }
        }
        assert!((20..180).contains(&checked), "{chip}: {checked}");
    }
}

#[test]
fn the_interrupt_comes_when_it_was_said_to() {
    let (mut card, mut rng) = (testing::after_bios(Chip::Vga), Rng::with_seed(9));
    for _ in 0..100 {
        card.out16(Port(0x3D4), 0x8E11);
        card.advance(Duration::from_nanos(rng.u64(..20_000_000)));
        assert_eq!(card.time_to_interrupt(), None);
        card.out16(Port(0x3D4), 0x9E11);
        card.advance(card.time_to_interrupt().unwrap() - Duration::from_nanos(1));
        assert!(!card.interrupt());
        card.advance(Duration::from_nanos(1));
        assert_eq!((card.interrupt(), card.time_to_interrupt()), (true, None));
    }
}

#[test]
fn a_trap_pin_that_is_a_plain_output_asks_for_no_nmi() {
    for chip in [Chip::C451, Chip::C457] {
        let mut card = card_in(chip, &mode::TEXT_80X25);
        // XR08 bit 1 makes the pin an output, and XR09 bit 1 is its level.
        card.xr(0x09, 0);
        card.xr(0x08, 2);
        assert_eq!((card.pins().trap, card.pins().nmi), (Level::Low, false), "{chip}");
    }
}
