//! Any bus traffic on any chip, through the decoder and strict mode, with the beam followed and
//! the frame rendered. Whatever state results must survive a snapshot.
#![no_main]

use chips_vga::{
    bus::{Address, Bus, Port},
    decode::Decoder,
    emu::Scanout,
    testing,
    units::Micros,
};
use chips_vga_fuzz::{Sampler, assert_printable, chip, look_at};

const INDEXED: [u16; 6] = [0x3C4, 0x3CE, 0x3D4, 0x3B4, 0x3D6, 0x3B6];
const SETUP: [u16; 6] = [0x46E8, 0x102, 0x103, 0x104, 0x94, 0x83C9];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [first, steps @ ..] = input else { return };
    let mut bus = Decoder::new(testing::emulator(chip(first & 0x0F)));
    if first & 0x80 != 0 {
        // Opens the extension registers, which chance would seldom do.
        for (port, value) in [(0x46E8, 0x1E), (0x103, 0x80), (0x46E8, 0x0E)] {
            bus.out8(Port(port), value);
        }
    }
    let (mut scanout, mut sink) = (Scanout::new(), Sampler::default());
    for &[kind, a, b, c] in steps.as_chunks().0 {
        let (word, pick) = (u16::from_le_bytes([b, c]), usize::from(a) % 6);
        let port = Port(0x3B0 + u16::from(a % 0x30));
        let at = Address(0x9_8000 + u32::from(a % 6) * 0x8000 + u32::from(word));
        match kind % 16 {
            0..=4 => bus.out16(Port(INDEXED[pick]), word),
            5 | 6 => bus.out8(port, b),
            7 => bus.out16(port, word),
            8 => _ = bus.in8(port),
            9 => bus.out8(Port(SETUP[pick]), b),
            10 => _ = bus.read32(at),
            11 => bus.write16(at, word),
            12 => bus.fill(at, a.into(), kind),
            13 => bus.delay(Micros(u32::from(word) << (a % 17))),
            14 => [b, c].into_iter().for_each(|byte| bus.out8(Port(0x3C0), byte)),
            _ => scanout.follow(bus.emulator(), &mut sink),
        }
        bus.take_lines().into_iter().for_each(assert_printable);
    }
    assert_printable(bus.diagnosis());

    let mut card = bus.release();
    look_at(&card);
    if first & 0x40 != 0 {
        card.restore(&card.snapshot()).unwrap();
    }
});
