//! Any registers in any call: it returns, harms no monitor, and writes only where it may.

use super::{
    in_full,
    pc::{Call, Pc},
};
use chips_vga::{Chip, bios::Builder, testing};
use fastrand::Rng;

/// A call of a function that exists, mostly with small values or extreme ones.
pub fn random_call(rng: &mut Rng) -> Call {
    let byte = |rng: &mut Rng| match rng.u8(..8) {
        0 => u8::MAX,
        1 | 2 => rng.u8(..),
        3 | 4 => rng.u8(..8),
        _ => rng.u8(..2),
    };
    let mut call = Call::from_words([(); 8].map(|()| u16::from_le_bytes([byte(rng), byte(rng)])));
    let mut one_of = |all: &[u16]| all[rng.usize(..all.len())];
    let low = call.ax & 0xFF;
    call.ax = match one_of(&[0, 1, 1, 1, 1, 1, 2, 3, 4, 5, 6, 6, 7, 7, 8]) {
        0 => {
            one_of(&[0, 3, 4, 6, 7, 0x0D, 0x0F, 0x10, 0x12, 0x13, 0x60, 0x6A, 0x72, 0x7E, low])
                | one_of(&[0, 0x80])
        }
        1 => {
            one_of(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 0x13, 0x1A, 0x1B]) << 8
                | low
        }
        2 => {
            0x1000
                | one_of(&[
                    0, 1, 2, 3, 7, 8, 9, 0x10, 0x12, 0x13, 0x15, 0x17, 0x18, 0x19, 0x1A, 0x1B,
                ])
        }
        3 => {
            0x1100
                | one_of(&[
                    0, 1, 2, 3, 4, 0x10, 0x11, 0x12, 0x14, 0x20, 0x21, 0x22, 0x23, 0x24, 0x30,
                ])
        }
        4 => {
            call.bx = one_of(&[0x10, 0x20, 0x30, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36]);
            0x1200 | low
        }
        5 => one_of(&[0x1C00, 0x1C01, 0x1C02, 0x5F90, 0x5F91, 0x5F92]),
        6 => 0x4F00 | one_of(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0x10]),
        7 => 0x5F00 | one_of(&[0, 1, 1, 2, 0x50, 0x51, 0x5C]),
        _ => call.ax,
    };
    // A long string scrolls thousands of times, which only takes time.
    if matches!(call.ax >> 8, 0x09 | 0x0A | 0x13) {
        call.cx %= if call.ax >> 8 == 0x13 { 4 } else { 300 };
    }
    call
}

/// The offset of the buffer that a call may write in ES, and its length.
fn buffer(call: Call) -> (u16, u16) {
    match call.ax {
        0x1009 => (call.dx, 17),
        0x1017 => (call.dx, 3 * call.cx.min(256)),
        0x1B00..=0x1BFF => (call.di, 64),
        0x1C01 | 0x5F91 | 0x4F04 => (call.bx, 15 * 64),
        0x4F00 | 0x4F01 => (call.di, 256),
        0x4F09 => (call.di, 4 * call.cx.min(256)),
        _ => (0, 0),
    }
}

#[test]
fn no_call_hangs_or_harms_or_strays() {
    let (stride, calls) = if in_full() { (7, 1500) } else { (53, 500) };
    let cards = Chip::ALL
        .iter()
        .flat_map(|chip| testing::cards(*chip, 1).into_iter().skip(2).step_by(stride));
    for (seed, card) in cards.enumerate() {
        let Ok(rom) = Builder::new(card.chip, card.board).build() else { continue };
        card.run(|emulator| {
            let pc = Pc::with_rom(emulator, rom);
            let mut rng = Rng::with_seed(seed as u64);
            rng.fill(&mut pc.memory.borrow_mut()[0x1_0000..0x4_0000]);
            for _ in 0..calls {
                let mut call = random_call(&mut rng);
                // A buffer over the vectors or the data area is the caller's own fault.
                call.es = [0x2000, 0x2000, 0x2001, 0x9FF0, 0xA000, 0xB800][rng.usize(..6)];
                pc.written.borrow_mut().clear();
                pc.call(call);
                let (start, len) = buffer(call);
                for &at in pc.written.borrow().iter() {
                    let offset = at
                        .checked_sub(u32::from(call.es) * 16)
                        .and_then(|it| u16::try_from(it).ok());
                    let in_buffer = offset.is_some_and(|offset| offset.wrapping_sub(start) < len);
                    let is_vector = [0x02, 0x05, 0x1F, 0x43].contains(&(at / 4));
                    let is_data =
                        matches!(at, 0x410 | 0x449..=0x466 | 0x484..=0x48A | 0x4A8..=0x4AB);
                    assert!(in_buffer || is_vector || is_data, "{call:X?} writes to {at:X}h");
                }
                let harm = pc.card.borrow_mut().harm();
                assert!(harm.is_empty(), "{call:X?}: {}", harm[0]);
            }
        });
    }
}
