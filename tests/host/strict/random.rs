//! Any traffic at all: the wrappers change nothing, and their findings come to an end.

use chips_vga::{
    Chip,
    bus::{Address, Bus, Port},
    decode::Decoder,
    strict::Strict,
    testing,
    units::Micros,
};

/// Makes seeded random accesses, and returns what the reads gave.
fn traffic(bus: &mut dyn Bus, seed: u64, count: usize) -> Vec<u32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut reads = Vec::new();
    for _ in 0..count {
        let port = Port(match random.u8(..100) {
            0 => random.u16(..),
            1 => random.u16(0x102..=0x104),
            _ => random.u16(0x3B0..0x3E0),
        });
        let at = Address(if random.u8(..50) == 0 {
            random.u32(..)
        } else {
            random.u32(0x9_FFF0..0xC_0010)
        });
        match random.u8(..40) {
            0..16 => bus.out16(port, u16::from_le_bytes([random.u8(..0x30), random.u8(..)])),
            16..28 => bus.out8(port, random.u8(..)),
            28..31 => reads.push(bus.in8(port).into()),
            31 => reads.push(bus.in16(port).into()),
            32 | 33 => reads.push(bus.read32(at)),
            34 | 35 => bus.write16(at, random.u16(..)),
            36 => bus.fill(at, random.u32(..300), random.u8(..)),
            37 => bus.delay(Micros(random.u32(..2000))),
            38 => bus.fill(Address(u32::MAX - 1), random.u32(..), 0),
            _ => [(0x46E8, 0x1E), (0x102, 1), (0x103, 0x80), (0x46E8, 0x0E)]
                .into_iter()
                .for_each(|(port, value)| bus.out8(Port(port), value)),
        }
    }
    reads
}

#[test]
fn the_wrappers_change_nothing() {
    for (seed, &chip) in (0..).zip(Chip::ALL.iter().cycle().take(24)) {
        let mut bare = testing::emulator(chip);
        let (mut strict, mut decoder) = (Strict::new(bare.clone()), Decoder::new(bare.clone()));
        let reads = traffic(&mut bare, seed, 2000);
        assert_eq!(traffic(&mut strict, seed, 2000), reads);
        assert_eq!(traffic(&mut decoder, seed, 2000), reads);
        assert!(!strict.finish().is_empty());
        assert!(decoder.take_lines().len() >= 2000);
        assert!(decoder.diagnosis().to_string().starts_with("Chip: "));
        for watched in [strict.release(), decoder.release()] {
            assert_eq!(watched.elapsed(), bare.elapsed());
            assert!(watched.memory() == bare.memory());
        }
    }
}

#[test]
fn findings_do_not_grow_with_the_length_of_a_run() {
    let mut strict = Strict::new(testing::emulator(Chip::Vga));
    let mut count = |rounds| {
        for _ in 0..rounds {
            strict.out16(Port(0x3C4), 0xFF02);
            strict.write8(Address(0x1234), 0);
        }
        strict.take_findings().len()
    };
    assert_eq!((count(10), count(10_000)), (2, 0));
}
