//! Clock wirings, switches and pins, as the datasheets draw them and the BIOSes use them.

use crate::common::{EXTENDED, VGAS};
use crate::rig::*;
use chips_vga::{
    Chip,
    board::{Monitor, Slot},
    emu::{Bank, Level, Register, Variant, Wiring},
};

fn wired(chip: Chip, wiring: Wiring) -> Card {
    special(chip, Variant::default(), |board| board.clocks = wiring.clocks())
}

/// The clock of each select, in tenths of a megahertz.
fn clocks(card: &mut Card) -> [u32; 4] {
    [0, 1, 2, 3].map(|select| {
        card.out(0x3C2, 0x23 | select << 2);
        card.timing().dot_clock.0 / 100_000
    })
}

#[test]
fn select_3_of_an_82c453_is_ioclk_until_the_pins_are_outputs() {
    let mut card = wired(Chip::C453, Wiring::C403);
    assert_eq!(clocks(&mut card), [251, 283, 360, 400]);
    card.xr(0x05, 0x01);
    card.out(0x3DA, 0x01);
    assert_eq!(clocks(&mut card), [251, 283, 360, 449]);
    assert_eq!(clocks(&mut wired(Chip::C453, Wiring::TwoOscillators)), [251, 283, 0, 400]);
    assert_eq!(clocks(&mut wired(Chip::C451, Wiring::TwoOscillators)), [251, 283, 0, 0]);
}

#[test]
fn select_outputs_fight_oscillators_and_not_a_multiplexer() {
    for (chip, bit) in [(Chip::C453, 0x01), (Chip::C457, 0x04)] {
        for &wiring in Wiring::of(chip) {
            let mut card = wired(chip, wiring);
            assert!(!card.clock_contention());
            card.xr(0x05, bit);
            let multiplexed = matches!(wiring, Wiring::Multiplexer | Wiring::C403);
            assert_eq!(card.clock_contention(), !multiplexed, "{chip}, {wiring}");
        }
    }
}

#[test]
fn micro_channel_has_no_gpout_and_four_clocks() {
    let mut card = special(Chip::C453, Variant::default(), |board| board.slot = Slot::MicroChannel);
    [(0x94, 0xDF), (0x103, 0x80), (0x94, 0xFF)]
        .into_iter()
        .for_each(|(port, value)| card.out(port, value));
    card.indexed(0x3D6, 0x05, 0x01);
    for feature in [0, 1] {
        card.out(0x3DA, feature);
        assert_eq!((clocks(&mut card), card.pins().gpout), ([251, 283, 360, 449], Level::Floating));
    }
}

#[test]
fn a_board_for_ttl_monitors_has_the_egas_clocks_and_switches() {
    for chip in EXTENDED {
        for (monitor, expected) in
            [(Monitor::ENHANCED, 9), (Monitor::COLOR, 7), (Monitor::MONO, 11)]
        {
            let mut card =
                special(chip, Variant::default(), |it| *it = it.with_ttl_monitor(monitor));
            assert_eq!(card.switches(), expected, "{chip}");
            card.out(0x3DA, 3);
            assert_eq!(clocks(&mut card)[..2], [143, 162]);
        }
    }
}

#[test]
fn only_writes_spring_the_82c451s_traps() {
    let mut card = card(Chip::C451, &TEXT);
    card.xr(0x16, 0x04);
    card.inp(0x3CC);
    assert_eq!(card.peek(Register::Indexed(Bank::Xr, 0x17)), Some(0));
    card.out(0x3C4, 0);
    assert_eq!(card.peek(Register::Indexed(Bank::Xr, 0x17)), Some(0x04));
}

#[test]
fn cr24_shows_the_attribute_index_and_its_source() {
    for chip in VGAS {
        let mut card = card(chip, &TEXT);
        card.inp(0x3DA);
        card.out(0x3C0, 0x33);
        card.out(0x3D4, 0x24);
        assert_eq!(card.inp(0x3D5), 0xB3, "{chip}");
    }
}

#[test]
fn a_screen_that_is_off_forces_blank_only_by_xr28_bit_3() {
    let mut card = card(Chip::C451, &PLANAR);
    card.sr(1, 0x21);
    let levels = [0x00, 0x04, 0x08, 0x0C].map(|value| {
        card.xr(0x28, value);
        card.finish_frame();
        card.pins().blank
    });
    assert_eq!(levels, [Level::High, Level::High, Level::Low, Level::Low]);
}

#[test]
fn the_82c435_blinks_graphics_by_inverting_bit_3_from_when_its_counter_is_cleared() {
    let mut card = card(Chip::C435, &EGA_350);
    card.gr(5, 2);
    card.put(0xA_0000, &[0, 8]);
    card.ar(0x10, 0x09);
    let colors = |frame: chips_vga::frame::Frame| [0, 8].map(|x| frame.pixel(x, 0));
    let [dark, bright] = colors(card.frame());
    for frames_before in [3, 20] {
        (0..frames_before).for_each(|_| card.finish_frame());
        [0x1F, 0x0F].into_iter().for_each(|planes| card.ar(0x12, planes));
        for frame in 1..=32 {
            let expected = if frame % 32 < 16 { [dark, bright] } else { [bright, dark] };
            assert_eq!(colors(card.next_frame()), expected, "frame {frame}");
        }
    }
}

#[test]
fn a_micro_channel_chip_is_off_the_bus_until_3c3_enables_it() {
    for chip in EXTENDED {
        let mut card = special(chip, Variant::default(), |board| board.slot = Slot::MicroChannel);
        card.power_on();
        card.out(0x46E8, 0x18);
        card.out(0x94, 0xDF);
        card.out(0x102, 1);
        assert_eq!(card.inp(0x104), 0xFF, "{chip}");
        card.out(0x3C3, 1);
        assert_eq!([card.inp(0x104), card.inp(0x102)], [0xA5, 0], "{chip}");
        card.out(0x102, 1);
        card.out(0x94, 0xFF);
        assert_eq!(card.inp(0x3CC), 0x00, "{chip}");
        card.out(0x3C3, 0);
        assert_eq!(card.inp(0x3CC), 0xFF, "{chip}");
    }
}

#[test]
fn an_82c457s_multiplexer_needs_xr05() {
    let mut card = wired(Chip::C457, Wiring::Multiplexer);
    assert_eq!(clocks(&mut card), [251, 0, 0, 0]);
    card.xr(0x05, 0x04);
    assert_eq!(clocks(&mut card), [251, 283, 320, 400]);
}

#[test]
fn hercules_text_on_an_82c435_has_only_4_kib() {
    let mut card = card(Chip::C435, &EGA_350);
    card.gr(6, 0x0A);
    card.cr(0x17, 0xF3);
    card.cr(0xFF, 0x46);
    card.out(0x3C2, 0xA6);
    let ends = [0, 1, 2, 3].map(|config| {
        card.out(0x3BF, config);
        card.window().end.0
    });
    assert_eq!(ends, [0xB_1000, 0xB_8000, 0xB_1000, 0xC_0000]);
}
