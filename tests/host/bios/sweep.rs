//! Power-on and every mode, on the cards that the datasheets allow, in strict mode.

use super::{in_full, pc::Pc};
use chips_vga::{
    Chip,
    bios::{BiosMode, Builder, Error},
    board::{Monitor, Signal},
    card::Card,
    emu::Quirk,
    mode::Layout,
    testing::{self, TestCard},
};

/// The cards to try: one in every `stride`, and always those with every quirk at once.
fn sample(chip: Chip, stride: usize) -> impl Iterator<Item = TestCard> {
    let is_odd = |card: &TestCard| card.variant.quirks.iter().count() > 1;
    let cards = testing::cards(chip, 0).into_iter().enumerate();
    cards
        .filter(move |(at, card)| in_full() || at % stride == 0 || is_odd(card))
        .map(|(_, card)| card)
}

/// Sets a mode, checks its rates, and prints in its last cell so that it scrolls.
fn show(pc: &Pc, card: &TestCard, BiosMode { number, mode, .. }: &BiosMode) {
    let lines = mode.size().height * u16::from(mode.font.height());
    if mode.is_text() && !card.chip.is_ega() {
        pc.video(0x1200 + u16::from(lines > 200) + u16::from(lines > 350), 0x30, 0, 0);
    } else if mode.is_text() {
        pc.poke(0x488, &[pc.peek(0x488, 1)[0] & 0xF0 | if lines > 200 { 9 } else { 8 }]);
    }
    pc.video((*number).into(), 0, 0, 0);
    let is_set = pc.peek(0x449, 1) == [*number];
    if card.board.panel.is_none() {
        assert!(is_set, "{mode} is not set");
        let timing = pc.emulator().timing();
        assert!(timing.hsync().0.abs_diff(mode.hsync().0) < 200, "{mode} has {}", timing.hsync());
        assert!(timing.vsync().0.abs_diff(mode.vsync().0) < 700, "{mode} has {}", timing.vsync());
    }
    let last_row = u16::from(pc.peek(0x484, 1)[0]) << 8;
    pc.video(0x0200, 0, 0, last_row | 1);
    pc.type_text("Q");
    pc.video(0x0601, 0, last_row - 0x100, last_row | 3);
    pc.video(0x0200, 0, 0, (last_row - 0x100) | 1);
    assert_eq!(pc.video(0x0800, 0, 0, 0).ax as u8, b'Q', "{mode}");
    assert_eq!(pc.emulator().blank(), None, "{mode}");
    let findings = pc.card.borrow_mut().take_findings();
    assert!(findings.is_empty(), "{mode}: {}", findings[0]);
}

fn sweep(chip: Chip, stride: usize) {
    for card in sample(chip, stride) {
        card.run(|emulator| {
            let rom = match Builder::new(chip, card.board).build() {
                Err(Error::NoText(_)) => {
                    let mut driver = Card::with_board(emulator, chip, card.board).unwrap();
                    return assert!(driver.set_mode(driver.text_mode()).is_err());
                }
                built => built.unwrap(),
            };
            let pc = Pc::with_rom(emulator, rom.clone());
            assert!(pc.text().starts_with("chips-vga video BIOS"), "{}", pc.text());
            let memory = pc.video(0x1200, 0x10, 0, 0).bx as u8;
            assert_eq!((u16::from(memory) + 1) * 64, card.memory.0.min(256));
            if matches!(card.board.monitor.signal, Signal::Analog | Signal::AnalogMono)
                && card.board.panel.is_none()
            {
                let code = if card.board.monitor == Monitor::VGA_MONO { 7 } else { 8 };
                assert_eq!(pc.video(0x1A00, 0, 0, 0).bx, code);
            }
            let fits = |it: &&BiosMode| {
                it.mode.memory_size() <= card.memory
                    && (it.mode.layout != Layout::Chained || card.memory.0 == 64)
            };
            rom.modes().iter().filter(fits).for_each(|mode| show(&pc, &card, mode));
            pc.assert_clean();
        });
    }
}

#[test]
fn vga() {
    sweep(Chip::Vga, 3);
}

#[test]
fn ega() {
    sweep(Chip::Ega, 1);
}

#[test]
fn c435() {
    sweep(Chip::C435, 3);
}

#[test]
fn c451() {
    sweep(Chip::C451, 17);
}

#[test]
fn c453() {
    sweep(Chip::C453, 29);
}

#[test]
fn c457() {
    sweep(Chip::C457, 17);
}

/// A ROM that was told only the chip shows text, or stays dark on a VGA chip's board for TTL monitors.
#[test]
fn the_safest_rom_harms_no_card() {
    for &chip in Chip::ALL {
        let rom = Builder::safest(chip).build().unwrap();
        // Nothing tells a TTL board without switches from one with an analogue monitor.
        let can_tell = |it: &TestCard| {
            !it.variant.quirks.contains(Quirk::NoMonitorSwitches) || !it.wiring.is_ttl()
        };
        let is_isa = |it: &TestCard| it.board.slot == chips_vga::board::Slot::Isa;
        for card in sample(chip, 5).filter(can_tell).filter(is_isa) {
            card.run(|emulator| {
                let pc = Pc::with_rom(emulator, rom.clone());
                if card.wiring.is_ttl() && !chip.is_ega() {
                    assert_eq!(pc.word(0x42), 0xF000, "it takes INT 10h");
                } else {
                    assert!(pc.text().starts_with("chips-vga video BIOS"));
                    for number in [0x01, 0x07, 0x10, 0x12, 0x6A] {
                        pc.video(number, 0, 0, 0);
                        pc.card.borrow_mut().assert_harmless();
                    }
                }
                pc.card.borrow_mut().assert_harmless();
            });
        }
    }
}
