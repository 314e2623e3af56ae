//! Every change from one standard mode to another, with each register in turn left as it was.

use crate::common::standard_registers;
use crate::diagnosis::{Emulator, OPEN_FONT, glyphs, load_dac, named, play, write_table};
use chips_vga::{
    Chip,
    bus::{Address, Bus},
    card::Card,
    diagnosis::Impact,
    emu::Register,
    mode::{self, Mode},
    strict::Strict,
    testing,
};
use std::collections::HashMap;

/// The modes of a chip, less those that only repeat another's registers.
fn distinct_modes(chip: Chip) -> Vec<&'static Mode> {
    let mut modes: Vec<&Mode> = Vec::new();
    let card = Card::detect(testing::emulator(chip)).unwrap();
    for mode in mode::all(chip).filter(|mode| card.check_mode(mode).is_ok() || chip.is_ega()) {
        if modes.iter().all(|known| known.registers != mode.registers) {
            modes.push(mode);
        }
    }
    modes
}

/// A card in the old mode that already has the new one's font and colours.
fn prepared(chip: Chip, old: &Mode, new: &Mode, font: &[u8]) -> Emulator {
    let mut card = testing::emulator(chip);
    write_table(&mut card, &old.registers, "", chip.is_ega());
    if new.is_text() {
        play(&mut card, OPEN_FONT);
        card.write_bytes(Address::GRAPHICS, font);
        write_table(&mut card, &old.registers, "", chip.is_ega());
    }
    if !chip.is_ega() {
        play(&mut card, "outb 3c6 ff");
        load_dac(&mut card, new);
    }
    card
}

fn change(card: &Emulator, old: &Mode, new: &Mode, left_out: &str) -> Strict {
    let (mut strict, mut table) = (Strict::new(card.clone()), new.registers);
    // The mode set must write CR11 to lift its protection, so it writes the old value back.
    if left_out == "CR11" {
        table.crtc[0x11] = old.registers.crtc[0x11];
    }
    write_table(&mut strict, &table, left_out, card.chip().is_ega());
    strict
}

/// What the standard registers hold.
fn state(card: &Emulator) -> Vec<Option<u8>> {
    standard_registers().chain([Register::Misc]).map(|it| card.peek(it)).collect()
}

/// Whether the summary names the register as a cause, and does not take the card to be in the mode.
fn names(slipped: &Strict, register: &str, mode: &Mode) -> bool {
    let diagnosis = slipped.diagnosis();
    let mut differences = diagnosis.nearest.iter().flat_map(|it| &it.differences);
    differences.any(|it| it.register == register && it.impact == Impact::Mode)
        && diagnosis.to_string().contains(&format!("  - {register} is "))
        && !diagnosis.like.contains(&mode)
}

fn sweep(chip: Chip, new_modes: impl Fn(&Mode) -> bool, at_least: usize) {
    let mut random = fastrand::Rng::with_seed(15);
    let picture: Vec<u8> = (0..4000).map(|_| random.u8(..)).collect();
    let (modes, mut visible, mut missed) = (distinct_modes(chip), 0, Vec::new());
    for new in modes.iter().filter(|mode| new_modes(mode)) {
        let font = glyphs(new, 32);
        // Many old modes leave the same value behind, and one state is judged once.
        let mut judged = HashMap::new();
        for old in &modes {
            let card = prepared(chip, old, new, &font);
            let mut right = change(&card, old, new, "");
            right.write_bytes(new.base(), &picture);
            let (frame, timing) = (right.emulator().frame(), right.emulator().timing());
            let diagnosis = right.diagnosis();
            assert!(diagnosis.like.contains(new), "{old} to {new}:\n{diagnosis}");

            let pairs = named(&old.registers).into_iter().zip(named(&new.registers));
            for ((register, _), _) in pairs.filter(|(old, new)| old != new) {
                let mut slipped = change(&card, old, new, &register);
                let differs = judged.entry(state(slipped.emulator())).or_insert_with(|| {
                    slipped.write_bytes(new.base(), &picture);
                    let card = slipped.emulator();
                    let differs = card.timing() != timing || card.frame() != frame;
                    if differs && !names(&slipped, &register, new) {
                        let summary = slipped.diagnosis();
                        missed.push(format!("{old} to {new} without {register}:\n{summary}"));
                    }
                    differs
                });
                visible += usize::from(*differs);
            }
        }
    }
    let first = missed.iter().take(6).cloned().collect::<Vec<_>>().join("\n");
    assert!(missed.is_empty(), "{} of {visible} missed:\n{first}", missed.len());
    assert!(visible >= at_least, "only {visible} slips changed the picture");
    println!("{visible} slips changed the picture or its signal");
}

#[test]
fn the_register_is_named_on_the_way_to_a_vgas_text() {
    sweep(Chip::Vga, Mode::is_text, 2000);
}

#[test]
fn the_register_is_named_on_the_way_to_a_vgas_graphics() {
    sweep(Chip::Vga, |mode| !mode.is_text(), 3000);
}

#[test]
fn the_register_is_named_on_an_ega() {
    sweep(Chip::Ega, |_| true, 2000);
}
