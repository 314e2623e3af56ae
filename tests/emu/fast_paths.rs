//! Each fast path gives the same result as the simple one, on seeded random traffic.

use crate::{
    changes::{on_framebuffer, redraw_and_check},
    random::{step, unblank},
    rig::*,
};
use chips_vga::{
    Chip,
    bus::{Address, Bus, Moment},
    units::{Micros, Size},
};
use fastrand::Rng;

#[test]
fn bulk_writes_do_what_single_ones_do() {
    let mut random = Rng::with_seed(1);
    for chip in [Chip::Vga, Chip::C451, Chip::C453] {
        for settings in [&PACKED, &PLANAR, &TEXT] {
            let mut bulk = card(chip, settings);
            let mut single = bulk.clone();
            for round in 0..120 {
                let (map_mask, paging) =
                    (if round % 3 == 0 { 15 } else { random.u8(..16) }, random.u8(..8));
                let rotation = if round % 8 == 7 { random.u8(..32) } else { 0 };
                for card in [&mut bulk, &mut single] {
                    card.sr(2, map_mask);
                    card.gr(3, rotation);
                    card.xr(0x0B, paging);
                }
                let start = bulk.window().start.0 + random.u32(..9) * 0x2000 - random.u32(..40);
                let len = if round % 30 == 0 { 9000 } else { random.usize(..80) };
                let mut bytes = Vec::from_iter((0..len).map(|_| random.u8(..)));
                if random.bool() {
                    bulk.put(start, &bytes);
                } else {
                    bytes.fill(round);
                    bulk.fill(Address(start), len as u32, round);
                }
                (start..).zip(bytes).for_each(|(at, byte)| single.write8(Address(at), byte));
                assert!(bulk.memory() == single.memory(), "{chip}, round {round}");
            }
        }
    }
}

#[test]
fn a_bulk_write_wraps_at_the_end_of_memory() {
    let mut random = Rng::with_seed(3);
    let bytes = Vec::from_iter((0..9000).map(|_| random.u8(1..)));
    for settings in [&PACKED, &PLANAR, &TEXT] {
        // Banks that start 1, 2 and 3 KiB before the end, with addresses divided by four or not.
        for (bank, paging) in [(0xFF, 0x01), (0xFE, 0x01), (0xFD, 0x01), (0xFF, 0x05)] {
            let mut bulk = card(Chip::C453, settings);
            bulk.xr(0x0B, paging);
            bulk.xr(0x10, bank);
            let mut single = bulk.clone();
            let start = bulk.window().start.0 + 1;
            bulk.put(start, &bytes);
            (start..).zip(&bytes).for_each(|(at, byte)| single.write8(Address(at), *byte));
            assert!(bulk.memory() == single.memory(), "XR10 = {bank:X}, XR0B = {paging}");
        }
    }
}

#[test]
fn a_wait_that_skips_ends_when_one_that_reads_does() {
    let mut random = Rng::with_seed(2);
    let moments = [(Moment::Retrace, 8, 8), (Moment::EndOfRetrace, 8, 0), (Moment::Picture, 9, 0)];
    for round in 0..150 {
        let mut skipping = card(Chip::C453, &PLANAR);
        // Short frames, interlaced ones among them, with the sync pulse anywhere after the picture.
        let total = random.u8(20..40);
        let sync = random.u8(10..total);
        let vertical = [(0x06, total), (0x07, 0), (0x10, sync), (0x12, 8)];
        let end = (sync + random.u8(1..4)) % (total + 2);
        skipping.cr(0x11, end % 16);
        vertical.into_iter().for_each(|(index, value)| skipping.cr(index, value));
        skipping.xr(0x19, 0x30);
        skipping.xr(0x28, if random.bool() { 0x20 } else { 0 });
        skipping.delay(Micros(random.u32(..5000)));
        let mut reading = skipping.clone();
        for (moment, mask, want) in [0, 1, 0, 2, 1].map(|index| moments[(index + round) % 3]) {
            skipping.skip_to(moment);
            let reads = (1..10_000).find(|_| skipping.inp(0x3DA) & mask == want).unwrap();
            reading.wait(mask, want);
            assert_eq!(skipping.beam(), reading.beam(), "{moment:?}, round {round}");
            // A line is 64 reads, and an interlaced frame can leave two of them.
            assert!(reads <= 130, "{moment:?} took {reads} reads in round {round}");
            [&mut skipping, &mut reading].into_iter().for_each(|card| card.delay(Micros(7)));
        }
    }
}

#[test]
fn patches_keep_a_framebuffer_equal_to_the_frame() {
    let chips = [Chip::Vga, Chip::C451, Chip::C453, Chip::C435];
    let layouts = [(&TEXT, 0xB_8000), (&PLANAR, 0xA_0000), (&PACKED, 0xA_0000)];
    let seeds = std::env::var("EMU_SEEDS").map_or(24, |seeds| seeds.parse().unwrap());
    for seed in 0..seeds {
        let random = &mut Rng::with_seed(seed as u64);
        let (chip, (settings, base)) = (chips[seed % 4], layouts[seed % 3]);
        let size = [Size::new(730, 70), Size::new(2200, 200), Size::new(333, 41)][seed / 12 % 3];
        let mut bus = on_framebuffer(&Card::new(chip, vec![0; 256 * 1024]).unwrap(), size);
        bus.load(&PLANAR);
        bus.put(0xA_0000, &Vec::from_iter((0..0x1_0000).map(|_| random.u8(..))));
        bus.load(settings);
        for round in 0..8 {
            // 64 lines, with a split, panning, and any way to count addresses.
            let address_mode = [0xA3, 0xE3, 0xC2, random.u8(..) & !4 | 0x80][random.usize(..4)];
            let registers =
                [(0x11, 0), (0x07, 0), (0x12, 63), (0x18, random.u8(..90)), (0x17, address_mode)];
            let more = [
                (0x09, random.u8(..) & 0x87),
                (0x08, random.u8(..) & 0x63),
                (0x0A, 0),
                (0x0B, random.u8(..) | 7),
            ];
            let start =
                [(0x0C, [0, 0, 0xFF][round % 3]), (0x0D, random.u8(..)), (0x13, random.u8(..70))];
            registers
                .into_iter()
                .chain(more)
                .chain(start)
                .for_each(|(index, value)| bus.cr(index, value));
            bus.ar(0x13, random.u8(..));
            // Dots that are joined in text, and bytes that are not.
            bus.ar(0x10, settings.ar[0] ^ if round % 2 == 1 { 0x40 } else { 0 });
            bus.sr(1, random.u8(..) & [0x01, 0x09, 0x1D][round % 3]);
            if round > 4 {
                (0..6).for_each(|_| step(&mut bus, random));
                unblank(bus.emulator_mut());
            }
            for change in 0..8 {
                for _ in 0..random.u8(..4) {
                    let reach = [0x100, 0x800, 0x3000][random.usize(..3)];
                    bus.fill(Address(base + random.u32(..reach)), random.u32(1..9), random.u8(..));
                }
                if random.bool() {
                    bus.cr(0x0E, random.u8(..2));
                    bus.cr(0x0F, random.u8(..));
                }
                redraw_and_check(&mut bus, &format!("seed {seed}, round {round}, change {change}"));
            }
        }
    }
}
