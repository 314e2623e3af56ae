//! Random values at power-on, revisions, look-alikes, and the list of all cards.

use crate::rig::*;
use chips_vga::{
    Chip,
    board::Slot,
    bus::{Address, Bus},
    emu::{Bank, LookAlike, Quirk, Register, Variant, Wiring},
    testing,
};
use std::collections::HashSet;

fn seeded(chip: Chip, seed: u64) -> Card {
    special(chip, Variant::default().with_seed(seed), |_| ())
}

/// The bits of a register that differ from the unseeded card's, over many seeds.
fn varying(cards: &[Card], register: Register) -> u8 {
    let usual = testing::emulator(cards[0].chip()).peek(register).unwrap();
    cards.iter().fold(0, |bits, card| bits | card.peek(register).unwrap() ^ usual)
}

/// The reset columns of "Extension Register Summary", and the 82C435's register pages.
#[test]
fn a_seed_fills_just_the_bits_that_no_reset_sets() {
    let alternates = [0x18, 0x19, 0x1A, 0x1B, 0x1C, 0x1E].map(|index| (index, 0xFF));
    let family = [&alternates[..], &[(0x1D, 0x7F), (0x7E, 0x3F)]].concat();
    let whole = |indexes: &[u8]| indexes.iter().map(|index| (*index, 0xFF)).collect::<Vec<_>>();
    let c453 = [whole(&[0x10, 0x11, 0x24, 0x29, 0x44, 0x45]), vec![(0x23, 0x06), (0x25, 0x02)]];
    let c457 = [
        whole(&[0x5A, 0x5B, 0x5E, 0x5F, 0x64, 0x66, 0x68, 0x69, 0x6A, 0x6B]),
        vec![(0x50, 0xBF), (0x51, 0x30), (0x52, 0x7B), (0x53, 0x03), (0x54, 0xC0), (0x55, 0x0F)],
        vec![(0x56, 0x0F), (0x57, 0x0F), (0x58, 0x6F), (0x59, 0x6F), (0x65, 0xE7), (0x67, 0x0F)],
    ];
    for (chip, own) in
        [(Chip::C451, vec![]), (Chip::C453, c453.concat()), (Chip::C457, c457.concat())]
    {
        let cards: Vec<_> = (0..24).map(|seed| seeded(chip, seed)).collect();
        for index in
            (0..0x80).filter(|index| cards[0].peek(Register::Indexed(Bank::Xr, *index)).is_some())
        {
            let listed = family.iter().chain(&own).find(|entry| entry.0 == index);
            // XR02 bit 7 shows the flip-flop.
            let expected = listed.map_or(if index == 2 { 0x80 } else { 0 }, |entry| entry.1);
            assert_eq!(
                varying(&cards, Register::Indexed(Bank::Xr, index)),
                expected,
                "{chip} XR{index:02X}"
            );
        }
        let cr = |index| varying(&cards, Register::Indexed(Bank::Cr, index));
        assert_eq!([cr(0x00), cr(0x11), cr(0x17)], [0xFF, 0x4F, 0x6F], "{chip}");
        assert_eq!([Register::Misc, Register::PelMask].map(|it| varying(&cards, it)), [0, 0xFF]);
    }
    let cards: Vec<_> = (0..24).map(|seed| seeded(Chip::C435, seed)).collect();
    let cr = |index| varying(&cards, Register::Indexed(Bank::Cr, index));
    assert_eq!([cr(0xF9), cr(0xFF), varying(&cards, Register::PositionA)], [0x7C, 0xF8, 0x03]);
}

#[test]
fn a_seed_gives_one_card_that_a_snapshot_can_hold() {
    for &chip in Chip::ALL {
        let (mut card, other) = (seeded(chip, 1), seeded(chip, 2));
        let first = card.snapshot();
        assert!(first == seeded(chip, 1).snapshot());
        assert!(card.memory() != other.memory() && card.latches() != other.latches());
        assert_eq!(card.dac_entry(200) != other.dac_entry(200), !chip.is_ega());
        testing::emulator(chip).restore(&first).unwrap();
        let memory = card.memory().to_vec();
        card.load(&PLANAR);
        card.put(0xA_0000, &[0; 16]);
        card.power_on();
        assert!(card.memory() == memory && card.answers() != chip.has_extension_registers());
    }
}

#[test]
fn early_82c451s_lose_half_of_a_wide_planar_write() {
    let written = |revision, settings, wide: bool| {
        let mut variant = Variant::default();
        variant.revision = Some(revision);
        let mut card = special(Chip::C451, variant, |_| ());
        card.load(settings);
        card.xr(0x02, wide.into());
        card.write16(Address(0xA_0000), 0x2211);
        card.write8(Address(0xA_0003), 0x44);
        card.read32(Address(0xA_0000))
    };
    assert_eq!(written(2, &PLANAR, true), 0x4400_0011);
    for (revision, settings, wide) in [(3, &PLANAR, true), (2, &PLANAR, false), (2, &PACKED, true)]
    {
        assert_eq!(written(revision, settings, wide), 0x4400_2211);
    }
}

fn look_alike(look_alike: LookAlike) -> Card {
    let mut variant = Variant::default();
    variant.look_alike = Some(look_alike);
    special(look_alike.chip(), variant, |_| ())
}

#[test]
fn later_chips_show_their_own_numbers_and_are_plain_vgas_otherwise() {
    use LookAlike::*;
    let plain = card(Chip::Vga, &TEXT).frame();
    for (chip, id, version) in [
        (C452, 0xA5, 0x0010),
        (C455, 0xA5, 0x0020),
        (C450, 0xA5, 0x0040),
        (C456, 0xA5, 0x0050),
        (F65530, 0xFF, 0x0080),
        (F65545, 0xFF, 0x00D8),
        (F65550, 0xFF, 0x102C),
    ] {
        let mut card = look_alike(chip);
        card.out(0x46E8, 0x1E);
        assert_eq!(card.inp(0x104), id, "{chip}");
        let bytes = [0, 1].map(|index| {
            card.xr(index, 0x55);
            card.inp(0x3D7)
        });
        assert_eq!(u16::from_le_bytes(bytes), version, "{chip}");
        card.load(&TEXT);
        assert_eq!(card.frame(), plain);
    }
}

#[test]
fn an_ega_clone_reads_back_and_has_no_dac() {
    let mut card = look_alike(LookAlike::EgaClone);
    card.load(&EGA_350);
    card.gr(6, 5);
    assert_eq!(
        [0x3CE, 0x3CF, 0x3CC, 0x3C8, 0x3C6].map(|port| card.inp(port)),
        [6, 5, 0xA7, 0xFF, 0xFF]
    );
    assert_eq!(card.frame(), crate::rig::card(Chip::Ega, &EGA_350).frame());
}

#[test]
fn the_list_of_cards_has_each_board_with_each_display_and_each_quirk() {
    let mut quirks = HashSet::new();
    for &chip in Chip::ALL {
        let cards = testing::cards(chip, 1000);
        let seeds: HashSet<_> = cards.iter().map(|card| card.variant.seed).collect();
        assert!(seeds.len() == cards.len() && seeds.contains(&None) && seeds.contains(&Some(1001)));
        assert_eq!(
            cards.iter().any(|it| it.board.slot == Slot::MicroChannel),
            chip.has_extension_registers()
        );
        assert_eq!(cards.iter().any(|card| card.board.panel.is_some()), chip == Chip::C457);
        for wiring in Wiring::of(chip) {
            let wired = || cards.iter().filter(|card| card.wiring == *wiring);
            assert_eq!(
                wired().map(|it| format!("{:?}", it.board.monitor)).collect::<HashSet<_>>().len(),
                4
            );
            for quirk in Quirk::of(chip) {
                assert!(wired().any(|card| card.variant.quirks.iter().eq([*quirk])));
                quirks.insert(quirk);
            }
        }
    }
    assert_eq!(quirks.len(), Quirk::ALL.len());
}

#[test]
#[should_panic = "on the card `--chip ega --wiring ega --monitor multisync-ttl --seed 1`: not clear"]
fn a_failure_names_the_card_and_its_seed() {
    for card in testing::cards(Chip::Ega, 0) {
        card.run(|card| assert!(card.memory().iter().all(|byte| *byte == 0), "not clear"));
    }
}
