//! The processor's path to video memory.

use crate::rig::*;
use chips_vga::{
    Chip,
    bus::{Address, Bus},
    emu::Emulator,
};

#[test]
fn writes_and_reads_match_a_bit_by_bit_model() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut card = card(Chip::Vga, &PLANAR);
    let mut model = [[0u8; 4]; 4];
    for _ in 0..20_000 {
        let [color, enable, compare, rotate, map, mode, care, mask] = random.u64(..).to_le_bytes();
        let values = [color, enable, compare, rotate, map, mode & 0x0B, 0x05, care, mask];
        (0..).zip(values).for_each(|(index, value)| card.gr(index, value));
        let (planes, data, from, to) =
            (random.u8(..), random.u8(..), random.usize(..4), random.usize(..4));
        card.sr(2, planes);
        let is = |byte: u8, bit: usize| byte >> bit & 1 == 1;
        let byte = |bit: &dyn Fn(usize) -> bool| (0..8).map(|at| u8::from(bit(at)) << at).sum();

        let latches = model[from];
        let matches = |bit| (0..4).all(|p| !is(care, p) || is(latches[p], bit) == is(compare, p));
        let read = if is(mode, 3) { byte(&matches) } else { latches[usize::from(map % 4)] };
        assert_eq!(card.get(0xA_0000 + from as u32), read);

        card.put(0xA_0000 + to as u32, &[data]);
        for plane in (0..4).filter(|plane| is(planes, *plane)) {
            model[to][plane] = byte(&|bit| {
                let (old, rotated) =
                    (is(latches[plane], bit), is(data, (bit + usize::from(rotate)) % 8));
                let (new, open) = match mode % 4 {
                    0 => (if is(enable, plane) { is(color, plane) } else { rotated }, true),
                    1 => (old, false),
                    2 => (is(data, plane), true),
                    _ => (is(color, plane), rotated),
                };
                let results = [new, new & old, new | old, new ^ old];
                if open && is(mask, bit) { results[usize::from(rotate >> 3) % 4] } else { old }
            });
        }
        assert_eq!(card.memory()[..16], *model.as_flattened());
    }
}

/// The plane and offset of the one byte that a write changes.
fn lands(card: &Card, address: u32) -> Option<(usize, usize)> {
    let mut card = card.clone();
    card.put(address, &[0x5A]);
    let at = card.memory().iter().position(|byte| *byte == 0x5A);
    assert_eq!(card.get(address), if at.is_some() { 0x5A } else { 0xFF });
    at.map(|at| (at % 4, at / 4))
}

#[test]
fn chain_4_and_odd_even_leave_gaps() {
    assert_eq!(lands(&card(Chip::Vga, &PACKED), 0xA_C126), Some((2, 0xC124)));
    // Doubleword mode fetches counter bits 13 and 12 as offset bits 1 and 0.
    assert_eq!(lands(&card(Chip::C451, &PACKED), 0xA_8126), Some((2, 0x8126)));
    let mut card = card(Chip::Vga, &TEXT);
    assert_eq!(lands(&card, 0xB_8123), Some((1, 0x122)));
    card.out(0x3C2, 0x47);
    assert_eq!(lands(&card, 0xB_8122), Some((0, 0x123)), "the other page");
    card.gr(6, 0x02);
    assert_eq!(lands(&card, 0xB_0123), Some((1, 0x123)), "bit 16 stands for bit 0");
}

#[test]
fn each_memory_map_answers_only_in_its_window() {
    let mut card = card(Chip::Vga, &PLANAR);
    let windows = [0xA_0000..0xC_0000, 0xA_0000..0xB_0000, 0xB_0000..0xB_8000, 0xB_8000..0xC_0000];
    for (map, window) in (0..).zip(windows) {
        card.gr(6, map << 2 | 1);
        assert_eq!(card.window(), Address(window.start)..Address(window.end));
        assert_eq!(lands(&card, window.start), Some((0, 0)));
        assert!(lands(&card, window.end - 1).is_some());
        assert_eq!((lands(&card, window.start - 1), lands(&card, window.end)), (None, None));
    }
    card.out(0x3C2, 0xE1);
    assert_eq!(lands(&card, 0xB_8000), None, "RAM is disabled");
}

#[test]
fn a_run_may_start_and_end_anywhere() {
    let mut card = card(Chip::Vga, &PLANAR);
    card.fill(Address(1), u32::MAX, 0x33);
    assert!(card.memory().iter().all(|byte| *byte == 0x33));
    card.put(0x9_FFFE, &[1, 2, 3]);
    card.put(u32::MAX, &[1, 2, 3]);
    assert_eq!(Vec::from_iter(card.plane(3).take(2)), [3, 0x33]);
}

#[test]
fn memory_of_a_wrong_size_is_refused_by_name() {
    let error = Emulator::new(Chip::C453, [0; 100]).unwrap_err().to_string();
    assert_eq!(
        error,
        "the 82C453 takes 256 KiB or 512 KiB or 1024 KiB of video memory, not 100 bytes"
    );
}
