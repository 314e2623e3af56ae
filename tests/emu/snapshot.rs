//! Snapshots: the kept sample, and each way that one can be wrong.

use crate::common::gunzip;
use crate::rig::*;
use chips_vga::{
    Chip,
    emu::{Bank, FlipFlop, LookAlike, Register, Snapshot, SnapshotError, Variant},
    testing,
    units::Kib,
};

/// The state in `snapshot-1.gz`.
fn sample() -> Card {
    let mut card = card(Chip::C451, &PACKED);
    card.xr(0x18, 0x5A);
    card.put(0xA_0000, &[1, 2, 3, 4]);
    card.get(0xA_0000);
    card.out(0x3C8, 9);
    card.out(0x3C9, 0x21);
    card
}

fn with_check_value(mut bytes: Vec<u8>) -> Vec<u8> {
    let (body, check) = bytes.split_last_chunk_mut().unwrap();
    let words = body.as_chunks().0.iter().map(|word| u64::from(u32::from_le_bytes(*word)));
    let fnv =
        words.fold(0xCBF2_9CE4_8422_2325, |sum, word| (sum ^ word).wrapping_mul(0x100_0000_01B3));
    *check = fnv.to_le_bytes();
    bytes
}

/// The state in `snapshot-2.gz`: blinking graphics, whose counter was cleared in frame 5.
fn blinking_sample() -> Card {
    let mut card = card(Chip::C435, &EGA_350);
    card.ar(0x10, 0x09);
    (0..5).for_each(|_| card.finish_frame());
    [0x1F, 0x0F].into_iter().for_each(|planes| card.ar(0x12, planes));
    card
}

#[test]
fn version_2_always_loads() {
    let mut card = testing::emulator(Chip::C435);
    card.restore(&gunzip(include_bytes!("snapshot-2.gz"))).unwrap();
    let shown = card.frame();
    assert_eq!(shown, blinking_sample().frame());
    assert_eq!((0..32).position(|_| card.next_frame() != shown), Some(15));
}

#[test]
fn a_look_alike_takes_only_its_own_snapshots() {
    let mut variant = Variant::default();
    variant.look_alike = Some(LookAlike::C452);
    let (mut other, mut plain) =
        (special(Chip::Vga, variant, |_| ()), testing::emulator(Chip::Vga));
    let (of_other, of_plain) = (other.snapshot(), plain.snapshot());
    assert_eq!(Snapshot::parse(&of_other).unwrap().look_alike(), variant.look_alike);
    assert_eq!(other.restore(&of_other), Ok(()));
    assert_eq!(plain.restore(&of_other).unwrap_err().to_string(), "the snapshot is of 82c452");
    assert_eq!(other.restore(&of_plain), Err(SnapshotError::OtherLookAlike(None)));
}

#[test]
fn version_1_always_loads() {
    let bytes = gunzip(include_bytes!("snapshot-1.gz"));
    let snapshot = Snapshot::parse(&bytes).unwrap();
    assert_eq!((snapshot.chip(), snapshot.memory_size()), (Chip::C451, Kib(256)));
    let mut card = testing::emulator(Chip::C451);
    card.restore(&bytes).unwrap();
    assert_eq!(card.frame(), sample().frame());
    assert_eq!(card.peek(Register::Indexed(Bank::Xr, 0x18)), Some(0x5A));
    assert_eq!((card.latches(), card.flip_flop()), ([1, 2, 3, 4], FlipFlop::Data));
    [0x22, 0x23].into_iter().for_each(|level| card.out(0x3C9, level));
    assert_eq!(card.dac_entry(9).channels(), [0x21, 0x22, 0x23]);
}

#[test]
fn a_restored_card_carries_on_as_the_first_does() {
    let (mut card, mut copy) = (sample(), testing::emulator(Chip::C451));
    copy.restore(&card.snapshot()).unwrap();
    assert!((0..40_000).all(|_| card.inp(0x3DA) == copy.inp(0x3DA)));
    assert!(card.snapshot() == copy.snapshot());
}

#[test]
fn a_bad_snapshot_is_named_and_changes_nothing() {
    use SnapshotError::*;
    let good = sample().snapshot();
    let (needed, mut card) = (good.len(), card(Chip::C451, &TEXT));
    let changed = |at: usize, value| {
        let mut bytes = good.clone();
        bytes[at] = value;
        bytes
    };
    let forged = |at, value| with_check_value(changed(at, value));
    let cases = [
        (vec![], Signature),
        (changed(0, b'X'), Signature),
        (changed(8, 3), Version(3)),
        (good[..needed - 1].to_vec(), Length { needed, found: needed - 1 }),
        ([&good[..], &[0]].concat(), Length { needed, found: needed + 1 }),
        (changed(5000, 1), Checksum),
        (forged(10, 6), Impossible("chip")),
        (forged(14, 3), Impossible("amount of memory")),
        (forged(16 + 0x45, 1), Impossible("register value")),
        (forged(16 + 324, 64), Impossible("DAC level")),
        (forged(16 + 324 + 768 + 23, 0xFF), Impossible("beam")),
        (forged(1140, 32), Impossible("blink counter")),
        (forged(1141, 1), Impossible("look-alike")),
    ];
    let before = card.snapshot();
    for (bytes, error) in cases {
        assert_eq!(card.restore(&bytes), Err(error));
        assert!(card.snapshot() == before);
    }
    let error = testing::emulator(Chip::Vga).restore(&good).unwrap_err().to_string();
    assert_eq!(error, "the snapshot is of another card: 82C451, 256 KiB, ISA");
}

#[test]
fn whatever_is_accepted_can_be_run() {
    let mut random = fastrand::Rng::with_seed(6);
    for &chip in Chip::ALL {
        let mut card = card(chip, &TEXT);
        let accepted = (0..150).filter(|_| {
            let mut bytes = card.snapshot();
            let at = if random.bool() { random.usize(16..340) } else { random.usize(1108..1140) };
            bytes[at] = if random.bool() { 0xFF } else { random.u8(..) };
            let accepted = card.restore(&with_check_value(bytes)).is_ok();
            let _ = (card.pins(), card.inp(0x3DA), card.inp(0x3C9), card.get(0xB_8000));
            card.strobe_light_pen();
            accepted
        });
        assert!(accepted.count() > 30);
        assert!(!card.next_frame().pixels().is_empty());
    }
}
