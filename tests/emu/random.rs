//! Seeded random bus traffic on every card.

use crate::{
    changes::{on_framebuffer, redraw_and_check},
    common::emulator_on,
    rig::*,
};
use chips_vga::{
    Chip,
    board::{Board, Slot},
    bus::{Address, Bus, Port},
    emu::{Emulator, Film, Register, Watched},
    units::{Micros, Size},
};
use fastrand::Rng;

/// One random step, leaning towards those that reach something.
pub fn step(bus: &mut impl Bus, random: &mut Rng) {
    let value = [random.u8(..), random.u8(..), 0x00, 0xFF][random.usize(..4)];
    let address = Address(random.u32(0x9_FF00..0xC_0100));
    let crtc = if random.bool() { 0x3D4 } else { 0x3B4 };
    match random.u8(..20) {
        0 => bus.out(random.u16(0x3B0..0x3E0), value),
        1 => _ = bus.in16(Port(random.u16(0x3B0..0x3E0))),
        2 => bus.out(random.choice([0x94, 0x102, 0x103, 0x3C3, 0x46E8, 0xFFFF]).unwrap(), value),
        3 | 4 => bus.sr(random.u8(..8), value),
        5 | 6 => bus.gr(random.u8(..9), value),
        7..=9 => bus.indexed(crtc, random.u8(..0x19), value),
        10 => bus.indexed(crtc, random.u8(..) | 0xF0, value),
        11 => bus.ar(random.u8(..0x15), value),
        12..=14 => bus.xr(random.u8(..0x30) + 0x50 * random.u8(..2), value),
        15 => bus.write32(address, random.u32(..)),
        16 => _ = bus.read32(address),
        17 => bus.fill(address, random.u32(..300), value),
        18 => bus.delay(Micros(random.u32(..100))),
        _ => {
            let wake =
                [(0x3C3, 1), (0x94, 0), (0x46E8, 0x18), (0x102, 1), (0x103, 0x80), (0x46E8, 8)];
            let wake = wake.into_iter().chain([(0x94, 0xFF), (0x3C2, value | 2)]);
            wake.for_each(|(port, value)| bus.out(port, value));
        }
    }
}

/// Undoes the commoner ways of blanking the screen and of closing the window.
pub fn unblank(card: &mut Emulator<impl AsRef<[u8]> + AsMut<[u8]>>) {
    [0x7F, 0x15].into_iter().for_each(|index| card.xr(index, 0));
    card.out(0x3C2, card.peek(Register::Misc).unwrap() & 0xEF | 0x03);
    card.sr(0, 3);
    card.ar(0x12, 0x0F);
}

fn cards() -> impl Iterator<Item = (Card, Rng)> {
    let sizes = |chip: &'static Chip| chip.memory_sizes().iter().map(move |size| (*chip, *size));
    Chip::ALL.iter().flat_map(sizes).zip(0..).map(|((chip, size), seed)| {
        let mut board = Board::fully_fitted(chip);
        board.slot = if size.0 == 512 { Slot::MicroChannel } else { Slot::Isa };
        let card = emulator_on(chip, board, size);
        (card, Rng::with_seed(seed))
    })
}

#[test]
fn any_state_gives_a_bounded_frame_and_a_snapshot_that_restores() {
    for (mut copy, mut random) in cards() {
        let mut bus = on_framebuffer(&copy, Size::new(2048, 1024));
        for round in 0..2_000 {
            let card = bus.emulator_mut();
            (0..10).for_each(|_| step(card, &mut random));
            let size = card.timing().size();
            assert!((1..=4608).contains(&size.width) && (1..=4096).contains(&size.height));
            assert_eq!(card.cell(0, 0).is_some(), card.text_size().is_some_and(|it| it.height > 0));
            let _ = (card.pins(), card.cursor(), card.peek(Register::Status0));
            card.finish_frame();
            if round % 100 == 0 && u32::from(size.width) * u32::from(size.height) < 1 << 20 {
                unblank(card);
                let window = card.window();
                redraw_and_check(&mut bus, "random registers");
                bus.fill(window.start.offset(random.u32(..0x4000)), 9, random.u8(..));
                redraw_and_check(&mut bus, "random write");
                let card = bus.emulator();
                copy.restore(&card.snapshot()).unwrap();
                assert_eq!((copy.frame(), copy.beam()), (card.frame(), card.beam()));
            }
        }
    }
}

#[test]
fn a_run_of_bytes_does_what_its_single_writes_do() {
    for (mut card, mut random) in cards() {
        for _ in 0..60 {
            (0..100).for_each(|_| step(&mut card, &mut random));
            unblank(&mut card);
            let mut single = card.clone();
            let start = card.window().start.0 + random.u32(..9) * 0x2000 - random.u32(..40);
            let bytes = Vec::from_iter((0..80).map(|_| random.u8(..)));
            card.put(start, &bytes);
            (start..).zip(bytes).for_each(|(at, byte)| single.put(at, &[byte]));
            assert!(card.memory() == single.memory(), "{} at {start:X}", card.chip());
        }
    }
}

#[test]
fn the_beam_survives_any_change_in_mid_frame() {
    for (card, mut random) in cards() {
        let mut screen = Watched::new(card, Film::new(1));
        (0..3_000).for_each(|_| step(&mut screen, &mut random));
        assert!(screen.sink().last().is_some());
    }
}
