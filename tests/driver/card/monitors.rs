//! No call may send a display a signal that it cannot take.

use crate::card::support::{
    EXTENDED, Emulated, VGAS, board_with, card, card_on, cold, described, laptop, peek, quirk, save,
};
use chips_vga::{
    Chip,
    board::{Board, Clocks, Grade, Monitor, Slot},
    bus::{Bus, Port},
    card::{Card, Contents, Emulation, Error},
    emu::{Bank, Level, Quirk, Variant},
    mode::{self, Builder, Depth, Flaw, Modeline, extended, ttl},
    panel,
    regs::{
        C453, Register, cr,
        general::{MiscOutput, Polarity},
        sr, xr,
    },
    strict::Strict,
    testing,
    units::{Hertz, Millihertz},
};
use fastrand::Rng;

/// IBM's three TTL monitors, with the line rates of their manuals.
const TTL_MONITORS: [(Monitor, u32); 3] =
    [(Monitor::MONO, 18_432), (Monitor::COLOR, 15_700), (Monitor::ENHANCED, 21_850)];

fn saved_in(mut card: Card<Emulated>, mode: &mode::Mode) -> Vec<u8> {
    card.set_mode(mode).unwrap();
    save(&mut card, Contents::Registers)
}

/// A card as its BIOS leaves it.
fn running(chip: Chip, board: Board, variant: Variant) -> Emulated {
    let mut bios = described(chip, board, variant);
    testing::run_bios(&mut bios).unwrap();
    bios.release()
}

fn is_safe(card: &Emulated) -> bool {
    let (timing, monitor) = (card.timing(), card.board().monitor);
    let control = peek(card, Bank::Cr, 0x17);
    control & 0x80 == 0
        || monitor.takes_hsync(timing.hsync()) && monitor.takes_vsync(timing.vsync())
}

#[test]
fn restore_takes_just_the_states_of_the_modes_that_a_mode_set_takes() {
    for &chip in Chip::ALL {
        let best = Board::fully_fitted(chip);
        let monitors = if chip.is_ega() {
            [Monitor::MONO, Monitor::COLOR, Monitor::ENHANCED]
        } else {
            [Monitor::VGA, Monitor::IBM_8514, Monitor::MULTISYNC]
        };
        let mut cards = monitors.map(|it| card_on(chip, board_with(chip, |b| b.monitor = it)));
        for mode in card_on(chip, best).modes() {
            let saved = saved_in(card_on(chip, best), mode);
            for card in &mut cards {
                card.set_mode(card.text_mode()).unwrap();
                let before = card.bus().timing();
                let expected = card.check_mode(mode).map_err(Error::Mode);
                assert_eq!(card.restore(&saved), expected, "{chip} {mode}");
                assert!(is_safe(card.bus()), "{chip} {mode}");
                assert!(expected.is_ok() || card.bus().timing() == before);
            }
        }
    }
}

#[test]
fn restore_refuses_the_state_of_another_board() {
    let refusal = |saved: &[u8], chip, board| card_on(chip, board).restore(saved).unwrap_err();
    let with_clocks = |chip, clocks| board_with(chip, |board| board.clocks = clocks);
    let on_82c403 = saved_in(card_on(Chip::C453, Board::typical(Chip::C453)), &mode::TEXT_80X25);
    assert_eq!(
        refusal(&on_82c403, Chip::C453, with_clocks(Chip::C453, Clocks::VGA)),
        mode::Error::OtherBoard.into()
    );
    let at_40_mhz = saved_in(card(Chip::C451), &extended::TEXT_132X25);
    assert_eq!(
        refusal(&at_40_mhz, Chip::C451, with_clocks(Chip::C451, Clocks::VGA)),
        mode::Error::UnknownClock.into()
    );
    let on_panel = saved_in(card_on(Chip::C457, laptop()), &mode::TEXT_80X25);
    let lower = panel::BUILT_IN.iter().find(|it| it.panel.size().height == 400).unwrap().panel;
    for board in [Board::typical(Chip::C457), laptop().with_panel(lower)] {
        assert_eq!(refusal(&on_panel, Chip::C457, board), mode::Error::OtherBoard.into());
    }
}

#[test]
fn restore_knows_which_half_of_the_82c403_a_state_selects() {
    let board = Board::typical(Chip::C453);
    let saved = saved_in(described(Chip::C453, board, Variant::default()), &mode::TEXT_80X25);
    let mut same = described(Chip::C453, board, Variant::default());
    same.restore(&saved).unwrap();
    assert_eq!(same.bus().timing().hsync(), Hertz(31_469));
    // On this card the same registers select 75 MHz.
    let mut other = described(Chip::C453, board, quirk(Quirk::ClockTableByFeatureControl));
    assert!(matches!(other.restore(&saved), Err(Error::Mode(mode::Error::ClockTooFast { .. }))));
}

#[test]
fn the_timing_that_a_card_was_found_with_can_be_restored_until_a_lesser_monitor_is_named() {
    let mut bios = card(Chip::C451);
    bios.set_mode(&extended::G800X600X16).unwrap();
    let mut card = Card::detect(bios.release()).unwrap();
    let saved = save(&mut card, Contents::Registers);
    card.set_mode(&mode::TEXT_80X25).unwrap();
    card.restore(&saved).unwrap();
    assert_eq!(card.bus().timing().hsync(), Hertz(37_879));

    card.set_board(board_with(Chip::C451, |board| board.monitor = Monitor::IBM_8514));
    assert_eq!(card.restore(&saved), Err(mode::Error::Hsync(Hertz(37_879)).into()));
}

#[test]
fn sync_is_off_while_register_writes_leave_the_monitors_range() {
    let mut card = card_on(Chip::Vga, Board::typical(Chip::Vga));
    card.set_mode(&mode::G640X480X16).unwrap();
    card.modify(|r: sr::ClockingMode| r.with_half_dot_clock(true)).unwrap();
    assert!(is_safe(card.bus()) && card.bus().blank().is_some());
    assert_eq!(card.check_timing(), Err(mode::Error::Hsync(Hertz(15_734)).into()));
    // Neither a save nor a write to CR17 turns sync back on.
    card.save(Contents::Registers, &mut [0; 1024]).unwrap();
    card.modify(|r: cr::ModeControl| r.with_byte_mode(true)).unwrap();
    assert!(is_safe(card.bus()));

    card.write(cr::HorizontalTotal::from_bits(0x2D)).unwrap();
    assert_eq!((card.check_timing(), card.bus().blank()), (Ok(()), None));
    assert_eq!(card.bus().timing().hsync(), Hertz(31_469));
}

#[test]
fn no_sequence_of_register_writes_leaves_the_monitors_range() {
    for chip in VGAS {
        let mut rng = Rng::with_seed(chip as u64);
        let mut card = card_on(chip, Board::typical(chip));
        let mut times_in_range = 0;
        for step in 0..3000 {
            if step % 6 == 0 {
                card.set_mode(&mode::G640X480X16).unwrap();
            }
            let flip = 1 << rng.u8(..8);
            fn toggle<R: Register>(flip: u8) -> impl FnOnce(R) -> R {
                move |register| R::from_bits(register.bits() ^ flip)
            }
            match rng.u8(..7) {
                0 => card.modify(toggle::<MiscOutput>(flip)),
                1 => card.modify(toggle::<sr::ClockingMode>(flip)),
                2 => card.modify(toggle::<cr::HorizontalTotal>(flip)),
                3 => card.modify(toggle::<cr::VerticalTotal>(flip)),
                4 => card.modify(toggle::<cr::Overflow>(flip)),
                5 if chip == Chip::C453 => card
                    .regs::<C453>()
                    .map(|mut regs| regs.modify(toggle::<xr::c453::SequencerControl>(flip))),
                _ => card.modify(toggle::<cr::ModeControl>(flip)),
            }
            .unwrap();
            assert!(is_safe(card.bus()), "{chip}, step {step}: {:?}", card.bus().timing());
            times_in_range += usize::from(card.bus().blank().is_none());
        }
        assert!(times_in_range > 500, "{chip}: {times_in_range}");
    }
}

#[test]
fn no_program_in_an_emulation_can_change_the_rates() {
    for (chip, emulation) in EXTENDED
        .into_iter()
        .flat_map(|chip| [Emulation::Cga, Emulation::Mda, Emulation::Hercules].map(|it| (chip, it)))
    {
        let open_bit = Quirk::of(chip).contains(&Quirk::ProtectBitWritable);
        let variant = if open_bit { quirk(Quirk::ProtectBitWritable) } else { Variant::default() };
        let mut card = described(chip, Board::typical(chip), variant);
        card.emulate(emulation).unwrap();
        let mut rng = Rng::with_seed(chip as u64);
        for _ in 0..4000 {
            let port = [0x3B4, 0x3D4, 0x3C4, 0x3B8, 0x3D8, 0x3BF, 0x3C2][rng.usize(..7)];
            match port & 7 {
                4 => card.bus_mut().out16(Port(port), rng.u16(..) & 0xFF1F),
                _ => card.bus_mut().out8(Port(port), rng.u8(..)),
            }
            let timing = card.bus().timing();
            assert!(is_safe(card.bus()), "{chip} {emulation:?}: {timing:?}");
            assert!(timing.vertical.sync.start < timing.vertical.total);
        }
    }
}

#[test]
fn the_ega_emulation_is_refused_on_a_monitor_that_cannot_take_half_the_clock() {
    for chip in EXTENDED {
        for monitor in [Monitor::VGA, Monitor::MULTISYNC] {
            let mut card = card_on(chip, board_with(chip, |board| board.monitor = monitor));
            card.set_mode(&mode::G640X480X16).unwrap();
            let before = card.bus().elapsed();
            let refusal = mode::Error::Hsync(Hertz(13_986));
            assert_eq!(card.emulate(Emulation::Ega), Err(refusal.into()));
            assert_eq!(card.bus().elapsed(), before);
        }
    }
}

#[test]
fn detection_never_stops_a_ttl_monitors_sync() {
    for chip in EXTENDED {
        for ((monitor, hsync), variant) in TTL_MONITORS
            .into_iter()
            .flat_map(|it| [(it, Variant::default()), (it, quirk(Quirk::NoMonitorSwitches))])
        {
            let mut board = Board::typical(chip).with_ttl_monitor(monitor);
            for slot in [Slot::Isa, Slot::MicroChannel] {
                board.slot = slot;
                let bus = Strict::new(running(chip, board, variant));
                let mut card = Card::detect(bus).unwrap();
                assert_eq!((card.chip(), card.board().monitor), (chip, monitor));
                card.set_mode(card.text_mode()).unwrap();
                assert!(card.bus().emulator().timing().hsync().0.abs_diff(hsync) < 50);
                card.bus_mut().assert_harmless();
            }
        }
    }
}

#[test]
fn timing_the_clocks_keeps_hsync_idle_on_a_ttl_board_that_is_off() {
    struct HsyncLevels(Emulated, Vec<Level>);
    impl Bus for HsyncLevels {
        chips_vga::bus::forward_bus!(except in8; |this| &mut this.0);
        fn in8(&mut self, port: Port) -> u8 {
            self.1.push(self.0.pins().hsync);
            self.0.in8(port)
        }
    }
    let board = Board::typical(Chip::C451).with_ttl_monitor(Monitor::MONO);
    let bus = HsyncLevels(cold(Chip::C451, board, Variant::default()), Vec::new());
    let levels = Card::detect(bus).ok().unwrap().release().1;
    assert!(levels.len() > 5000 && levels.iter().all(|level| *level == Level::Low));
}

#[test]
fn a_card_with_no_bios_no_switches_and_no_comparator_gets_no_mode() {
    for chip in EXTENDED {
        let board = Board::typical(chip).with_ttl_monitor(Monitor::MONO);
        let mut card = Card::detect(cold(chip, board, quirk(Quirk::NoMonitorSwitches))).unwrap();
        assert_eq!(card.modes().count(), 0);
        assert_eq!(card.set_mode(card.text_mode()), Err(mode::Error::UnknownMonitor.into()));
        card.set_board(board);
        card.set_mode(card.text_mode()).unwrap();
        assert_eq!(card.bus().timing().hsync(), Hertz(18_432));
    }
}

#[test]
fn a_card_that_passes_for_a_plain_vga_keeps_the_rates_of_its_ttl_monitor() {
    for (monitor, hsync) in TTL_MONITORS {
        let board = Board::typical(Chip::C451).with_ttl_monitor(monitor);
        let bus = running(Chip::C451, board, Variant::default());
        let mut card = Card::new(bus, Chip::Vga).unwrap();
        assert_eq!(card.modes().count(), 0);
        assert_eq!(card.set_mode(card.text_mode()), Err(mode::Error::UnknownMonitor.into()));
        assert!(card.bus().timing().hsync().0.abs_diff(hsync) < 50);
    }
}

#[test]
fn a_super_vga_in_a_mode_of_its_own_gets_no_mode_until_its_clocks_are_named() {
    // With an 82C403, 800x600 selects the half of the clocks in which 80x25 would run at 75 MHz.
    let mut bios = card(Chip::C453);
    bios.set_mode(&extended::G800X600X16).unwrap();
    let mut card = Card::new(bios.release(), Chip::Vga).unwrap();
    assert_eq!(card.set_mode(&mode::TEXT_80X25), Err(mode::Error::UnknownClock.into()));
    assert_eq!(card.bus().timing().hsync(), Hertz(37_879));
    card.set_board(Board::typical(Chip::Vga));
    assert_eq!(card.check_mode(&mode::TEXT_80X25), Ok(()));
}

#[test]
fn detection_leaves_ibms_ega_rates_that_its_monitor_takes() {
    for (monitor, _) in TTL_MONITORS {
        let board = board_with(Chip::Ega, |board| board.monitor = monitor);
        for mode in card_on(Chip::Ega, board).modes() {
            let mut card = card_on(Chip::Ega, board);
            card.set_mode(mode).unwrap();
            assert!(is_safe(Card::detect(card.release()).unwrap().bus()), "{mode}");
        }
    }
}

#[test]
fn a_fixed_frequency_ttl_monitor_gets_its_own_levels_of_sync() {
    let board = Board::typical(Chip::C451).with_ttl_monitor(Monitor::MONO);
    let card = card_on(Chip::C451, board);
    let (mut inverted, mut silent) = (ttl::TEXT_80X25_MONO, ttl::TEXT_80X25_MONO);
    inverted.registers.modify(|r: MiscOutput| r.with_hsync(Polarity::Negative));
    silent.registers.modify(|r: cr::ModeControl| r.with_sync_enabled(false));
    assert_eq!(card.check_mode(&inverted), Err(mode::Error::SyncPolarity));
    assert_eq!(card.check_mode(&silent), Err(mode::Error::Timing(Flaw::NoSync)));

    // A modeline's sync is negative unless it says otherwise.
    let line = Modeline::new(Clocks::EGA_16_MHZ, [720, 728, 840, 880], [348, 350, 365, 370]);
    let built = Builder::new(line, Depth::Colors2).chip(Chip::C451).board(board).build().unwrap();
    assert_eq!((built.registers.misc >> 6, built.vsync()), (0b10, Millihertz(49_929)));
}

#[test]
fn an_82c453_runs_above_its_rating_only_if_the_board_says_so() {
    let mut card = card(Chip::C453);
    assert_eq!(card.modes().map(mode::Mode::dot_clock).max(), Some(Hertz(65_000_000)));
    card.set_board(board_with(Chip::C453, |board| board.grade = Grade::Fast));
    assert_eq!(card.check_mode(&extended::G1024X768X256_70), Ok(()));
}
