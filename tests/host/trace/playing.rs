//! Playing, recording and serving, on the emulated card.

use chips_vga::{
    Chip,
    bus::{Address, Bus, Port, Recording},
    testing,
    trace::{self, MAX_ACCESS, Writer},
    units::Micros,
};
use std::time::Duration;

const SAMPLE: &str = include_str!("samples/v1.trace");

fn answers(commands: &str) -> String {
    let (mut card, mut answers) = (testing::emulator(Chip::Vga), Vec::new());
    trace::serve(commands.as_bytes(), &mut answers, &mut card, |_, _| Ok(())).unwrap();
    String::from_utf8(answers).unwrap()
}

#[test]
fn the_kept_sample_of_version_1_plays() {
    let report = trace::play(SAMPLE.as_bytes(), &mut testing::emulator(Chip::Vga)).unwrap();
    assert_eq!((report.commands, report.mismatches), (25, vec![]));
}

/// The answers are QEMU 7.2's to the same commands. Its Debian build has no clock commands.
#[test]
fn a_served_card_answers_as_qemu_did() {
    let commands: Vec<_> = SAMPLE.lines().filter(|line| !line.starts_with("clock")).collect();
    assert_eq!(answers(&commands.join("\n")), include_str!("samples/v1.qemu-answers"));
}

#[test]
fn a_served_card_answers_every_bad_line_and_goes_on() {
    assert_eq!(
        answers("foo\noutb 1\nvga_std_read_io addr 0x3cc, val 0x0\nclock_step 5\nclock_step 7\n"),
        "FAIL Unknown command 'foo'\nFAIL the value is missing\n\
         FAIL Unknown command 'vga_std_read_io'\nOK 5\nOK 12\n"
    );
}

#[test]
fn each_kind_of_read_can_differ() {
    let text = format!("{SAMPLE}inb 0x3cc = 1\nreadw 0xa0000 = 2\nread 0xa0010 2 = 0x1012");
    let report = trace::play(text.as_bytes(), &mut testing::emulator(Chip::Vga)).unwrap();
    assert_eq!(
        report.mismatches.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [
            "line 28: inb 0x3cc: expected 0x01, but read 0x63",
            "line 29: readw 0xa0000: expected 0x0002, but read 0xaa01",
            "line 30: readb 0xa0011: expected 0x12, but read 0x11",
        ]
    );
}

#[test]
fn short_clock_steps_add_up() {
    let mut card = testing::emulator(Chip::Vga);
    let _ = trace::play("clock_step 300\n".repeat(100).as_bytes(), &mut card).unwrap();
    assert_eq!(card.elapsed(), Duration::from_micros(30));
}

#[test]
fn random_traffic_replays_to_the_same_reads_memory_and_time() {
    for (seed, chip) in (0..).zip(Chip::ALL) {
        let writer = Writer::new(Vec::new()).with_expected_reads().with_delays();
        let mut bus = Recording::new(testing::emulator(*chip), writer);
        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..3000 {
            let port = Port(random.u16(0x3B0..0x3E0));
            let at = Address(random.u32(0x9_FFF0..0xC_0010));
            match random.u8(..10) {
                0 | 1 => bus.out8(port, random.u8(..)),
                2 | 3 => bus.out16(port, random.u16(..) & 0xFF1F),
                4 => _ = bus.in16(port),
                5 => _ = bus.read32(at),
                6 => bus.write32(at, random.u32(..)),
                7 => bus.write_bytes(at, &random.u64(..).to_le_bytes()[..random.usize(..8)]),
                8 => bus.fill(at, random.u32(..99), random.u8(..)),
                _ => bus.delay(Micros(random.u32(..))),
            }
        }
        bus.fill(Address(1), 2 * MAX_ACCESS, 0x55);
        let (recorded, writer) = bus.release();

        let mut replayed = testing::emulator(*chip);
        let report = trace::play(&writer.finish().unwrap()[..], &mut replayed).unwrap();
        assert_eq!(report.mismatches, [], "{chip}");
        assert_eq!(replayed.elapsed(), recorded.elapsed(), "{chip}");
        assert!(replayed.memory() == recorded.memory(), "{chip}");
    }
}

#[test]
fn a_failed_write_is_reported_at_the_end() {
    let mut room = [0; 20];
    let mut bus = Recording::new(testing::emulator(Chip::Vga), Writer::new(&mut room[..]));
    bus.out8(Port(0x3C2), 0x63);
    bus.out8(Port(0x3C2), 0x67);
    assert!(bus.release().1.finish().is_err());
}

/// The limit that `docs/formats.md` states.
#[test]
fn no_registers_make_a_frame_past_the_stated_limit() {
    let (mut random, mut widest, mut tallest) = (fastrand::Rng::with_seed(2), 0, 0);
    for chip in Chip::ALL {
        for _ in 0..1500 {
            let mut card = testing::emulator(*chip);
            for (port, value) in [(0x46E8, 0x1E), (0x103, 0x80), (0x46E8, 0x0E), (0x3C2, 0x63)] {
                card.out8(Port(port), value);
            }
            for (port, count) in [(0x3C4, 5), (0x3D4, 0x100), (0x3D6, 0x80)] {
                for index in 0..count {
                    let value = if random.bool() { 0xFF } else { random.u16(..0x100) };
                    card.out16(Port(port), value << 8 | index);
                }
            }
            let size = card.timing().size();
            (widest, tallest) = (widest.max(size.width), tallest.max(size.height));
        }
    }
    assert_eq!((widest, tallest), (4608, 4096));
}
