//! Save and restore.

use crate::card::support::{Emulated, VGAS, assert_same, card, peek, save, scramble, showing};
use chips_vga::{
    Chip,
    bus::{Address, Bus, Port},
    card::{Contents, Error, FontSlot, MonitorPower, SavedStateError},
    color::Color,
    emu::{Bank, Register},
    font::Font,
    mode,
    regs::{C453, xr},
};

/// Every part of the card's state that software can observe, except memory and the beam position.
fn state(card: &Emulated) -> String {
    let banks = [(Bank::Sr, 5), (Bank::Cr, 25), (Bank::Gr, 9), (Bank::Ar, 21), (Bank::Xr, 0x80)];
    let indexed =
        banks.iter().flat_map(|&(bank, count)| (0..count).map(move |i| Register::Indexed(bank, i)));
    let indexes =
        banks.iter().map(|(bank, _)| Register::Index(*bank)).filter(|_| card.chip() != Chip::Ega);
    let registers =
        indexed.chain(indexes).chain([Register::Misc, Register::FeatureControl, Register::PelMask]);
    let values: Vec<_> =
        registers.filter_map(|r| Some(format!("{r:x?}={:x}", card.peek(r)?))).collect();
    let dac = (!card.chip().is_ega())
        .then(|| (card.dac_state(), (0..=255).map(|e| card.dac_entry(e)).collect::<Vec<_>>()));
    format!("{}\n{:?}\n{:?}\n{dac:?}", values.join("\n"), card.latches(), card.flip_flop())
}

#[track_caller]
fn assert_state(card: &Emulated, expected: &str, what: impl std::fmt::Display) {
    for (found, expected) in state(card).lines().zip(expected.lines()) {
        assert_eq!(found, expected, "{what}");
    }
}

#[test]
fn save_scramble_and_restore_give_the_same_card() {
    for &chip in Chip::ALL {
        let mut rng = fastrand::Rng::with_seed(chip as u64);
        for mode in card(chip).modes().filter(|mode| mode.variant.is_empty()) {
            let mut card = showing(chip, &mode.to_string());
            card.pan(rng.u16(..9), rng.u16(..9)).unwrap();
            card.bus_mut().read8(mode.base().offset(rng.u32(..500)));
            let (frame, before) = (card.bus().frame(), state(card.bus()));
            let saved = save(&mut card, Contents::All);
            let memory = card.bus().memory().to_vec();
            assert_state(card.bus(), &before, format_args!("{chip} {mode} after the save"));

            scramble(card.bus_mut(), &mut rng);
            card.restore(&saved).unwrap();
            assert_state(card.bus(), &before, format_args!("{chip} {mode}"));
            assert_same(&card.bus().frame(), &frame, format_args!("{chip} {mode}"));
            assert!(card.bus().memory() == memory, "{chip} {mode}");
        }
    }
}

#[test]
fn text_and_its_font_survive_graphics() {
    let glyphs: Vec<u8> = (0..256 * 14).map(|index| (index * 7 % 251) as u8).collect();
    for &chip in Chip::ALL {
        let mut card = showing(chip, "80x25");
        card.load_font(FontSlot::FIRST, &Font::new(&glyphs, 14).unwrap(), 0).unwrap();
        let (frame, saved) = (card.bus().frame(), save(&mut card, Contents::Text));
        card.set_mode(card.find_mode("640x350x16").unwrap()).unwrap();
        card.bus_mut().fill(Address::GRAPHICS, 0x1_0000, 0x5A);
        card.restore(&saved).unwrap();
        assert_same(&card.bus().frame(), &frame, chip);
    }
}

#[test]
fn a_task_can_be_switched_away_from_at_any_access() {
    enum Step {
        Out(u16, u8),
        In(u16),
        Read(u32),
        Write(u32, u8),
    }
    use Step::*;
    // Another driver's work: an attribute register, a masked write and a copy through the latches.
    let work = [
        In(0x3DA),
        Out(0x3C0, 0x03),
        Out(0x3C0, 0x15),
        Out(0x3C0, 0x20),
        In(0x3DA),
        Out(0x3CE, 8),
        Out(0x3CF, 0x3C),
        Out(0x3C4, 2),
        Out(0x3C5, 5),
        Read(7),
        Write(90, 0xFF),
        Out(0x3D4, 0x13),
        Out(0x3D5, 41),
        Out(0x3CE, 5),
        Out(0x3CF, 1),
        Read(90),
        Write(300, 0),
    ];
    let run = |bus: &mut Emulated, steps: &[Step]| {
        for step in steps {
            match *step {
                Out(port, value) => bus.out8(Port(port), value),
                In(port) => _ = bus.in8(Port(port)),
                Read(offset) => _ = bus.read8(Address::GRAPHICS.offset(offset)),
                Write(offset, value) => bus.write8(Address::GRAPHICS.offset(offset), value),
            }
        }
    };
    for chip in VGAS.into_iter().chain([Chip::C435]) {
        let mut alone = showing(chip, "640x350x16").release();
        run(&mut alone, &work);
        for cut in 0..work.len() {
            let mut card = showing(chip, "640x350x16");
            run(card.bus_mut(), &work[..cut]);
            let saved = save(&mut card, Contents::Registers);
            card.pan(3, 3).and_then(|()| card.set_border(Color::RED)).unwrap();
            card.bus_mut().read8(Address::GRAPHICS.offset(20));
            card.restore(&saved).unwrap();
            run(card.bus_mut(), &work[cut..]);
            assert_same(&card.bus().frame(), &alone.frame(), format_args!("{chip}, cut at {cut}"));
        }
    }
}

#[test]
fn write_protection_is_saved_and_does_not_get_in_the_way() {
    let mut card = showing(Chip::C453, "80x25");
    card.regs::<C453>().unwrap().write(xr::WriteProtect::from_bits(0x5F));
    let (frame, saved) = (card.bus().frame(), save(&mut card, Contents::Text));
    card.set_mode(&mode::extended::G1024X768X256).unwrap();
    card.restore(&saved).unwrap();
    assert_eq!(peek(card.bus(), Bank::Xr, 0x15), 0x5F);
    assert_same(&card.bus().frame(), &frame, "after the restore");
}

#[test]
fn a_save_while_the_monitor_sleeps_keeps_its_timings() {
    let mut card = showing(Chip::Vga, "80x25");
    let timing = card.bus().timing();
    card.set_monitor_power(MonitorPower::Off).unwrap();
    save(&mut card, Contents::Registers);
    card.set_monitor_power(MonitorPower::On).unwrap();
    assert_eq!(card.bus().timing(), timing);
}

#[test]
fn bad_bytes_are_named_and_the_card_is_untouched() {
    let mut card = showing(Chip::Vga, "80x25");
    let saved = save(&mut card, Contents::Registers);
    let other = save(&mut showing(Chip::C451, "80x25"), Contents::Registers);
    let before = card.bus().elapsed();
    let mut refusal = |bytes: &[u8]| match card.restore(bytes) {
        Err(Error::SavedState(cause)) => cause,
        other => panic!("{other:?}"),
    };
    assert!(matches!(refusal(&other), SavedStateError::OtherCard { chip: Chip::C451, .. }));
    for end in 0..saved.len() {
        assert_eq!(refusal(&saved[..end]), SavedStateError::CutOff);
        let mut damaged = saved.clone();
        damaged[end] ^= 0x10;
        match (end, refusal(&damaged)) {
            (0..4, SavedStateError::Signature) | (4, SavedStateError::Version(0x11)) => {}
            (5.., SavedStateError::Checksum) => {}
            other => panic!("{other:?}"),
        }
    }
    assert_eq!(card.save(Contents::Fonts, &mut [0; 1000]), Err(Error::BufferTooSmall(66_532)));
    assert_eq!(card.bus().elapsed(), before);
}

/// The sample was saved by the first release, and must never be replaced.
#[test]
fn a_state_of_version_1_is_restored() {
    let mut card = card(Chip::C453);
    card.restore(include_bytes!("samples/82c453-v1.state")).unwrap();
    let timing = card.bus().timing();
    assert_eq!(
        (timing.size(), timing.hsync().0),
        (mode::extended::G800X600X256.frame_size(), 37_879)
    );
    assert_eq!(card.bus().dac_entry(200).channels(), [1, 2, 3]);
    assert_eq!(card.bus().latches(), [0x11, 0x22, 0x33, 0x44]);
}
