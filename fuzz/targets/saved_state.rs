//! Any bytes as the driver's saved state, and then as changes to a valid one whose checksum is put
//! right. Whatever was restored, a mode set must still work.
#![no_main]

use chips_vga::{
    card::{Card, Contents},
    testing,
};
use chips_vga_fuzz::{chip, look_at};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [first, changes @ ..] = input else { return };
    let mut card = Card::new(testing::emulator(chip(*first)), chip(*first)).unwrap();
    let mode = card.text_mode();
    card.set_mode(mode).unwrap();
    let size = card.bus().text_size();
    let mut bytes = vec![0; Contents::Registers.bytes(card.memory_size())];
    card.save(Contents::Registers, &mut bytes).unwrap();
    let _ = card.restore(changes);

    for [at, value] in changes.as_chunks().0 {
        bytes[usize::from(*at)] = *value;
    }
    let (mut sum, mut sum_of_sums) = (0_u32, 0_u32);
    for byte in bytes[..12].iter().chain(&bytes[20..]) {
        sum += u32::from(*byte);
        sum_of_sums += sum;
    }
    bytes[12..20].copy_from_slice([sum.to_le_bytes(), sum_of_sums.to_le_bytes()].as_flattened());
    assert!(card.restore(&bytes).is_ok() || !changes.is_empty());
    look_at(card.bus());
    if card.set_mode(mode).is_ok() && card.bus().panel().is_none() {
        assert_eq!(card.bus().text_size(), size);
    }
});
