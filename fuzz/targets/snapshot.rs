//! Any bytes as a snapshot, and then as changes to a valid one whose check value is put right.
//! A refusal leaves the card alone, and a card that is restored runs.
#![no_main]

use chips_vga::{emu::Snapshot, testing};
use chips_vga_fuzz::{chip, look_at};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = Snapshot::parse(input);
    let [first, changes @ ..] = input else { return };
    let mut card = testing::emulator(chip(*first));
    let valid = card.snapshot();
    let (mut bytes, before_memory) = (valid.clone(), valid.len() - card.memory().len() - 8);
    for [low, high, value] in changes.as_chunks().0 {
        bytes[usize::from(u16::from_le_bytes([*low, *high])) % before_memory] = *value;
    }
    let (body, check) = bytes.split_last_chunk_mut().unwrap();
    let fnv = body.as_chunks().0.iter().fold(0xCBF2_9CE4_8422_2325_u64, |digest, word| {
        (digest ^ u64::from(u32::from_le_bytes(*word))).wrapping_mul(0x0100_0000_01B3)
    });
    *check = fnv.to_le_bytes();

    if card.restore(&bytes).is_ok() {
        look_at(&card);
        card.finish_frame();
    } else {
        assert!(bytes != valid && card.snapshot() == valid);
    }
});
