//! Our own driver gives strict mode nothing to find.

use crate::common::{
    emulator_with_panel,
    mc6845::{CGA_GRAPHICS, HERCULES_GRAPHICS, MDA_TEXT, mode_set},
};
use crate::strict::Emulator;
use chips_vga::{
    Chip,
    bus::{Bus, Port},
    card::{Card, Contents, Emulation, FontSlot, MonitorPower},
    color::{Color, Rgb6},
    global,
    graphics::Canvas,
    mode::Mode,
    panel,
    strict::Strict,
    test_card,
    text::{Attribute, Console, Surface, TextScreen},
};
use std::{
    collections::{BTreeMap, HashSet},
    fmt::Write,
};

type StrictCard = Card<Strict>;

/// Every chip with every size of memory, and the 82C457 with each panel.
fn cards() -> impl Iterator<Item = Emulator> {
    let plain = Chip::ALL.iter().flat_map(|&chip| {
        let memories = chip.memory_sizes().iter().map(|size| vec![0; size.bytes() as usize]);
        memories.map(move |memory| Emulator::new(chip, memory).unwrap())
    });
    plain.chain(panel::BUILT_IN.iter().map(|known| emulator_with_panel(known.panel)))
}

/// Gathers one example of each finding, so that one run shows them all.
#[derive(Default)]
struct Findings(BTreeMap<String, String>);

impl Findings {
    fn add(&mut self, card: &mut StrictCard, doing: impl std::fmt::Display) {
        let chip = card.chip();
        for finding in card.bus_mut().finish() {
            let key = format!("{chip} {} {} {:?}", finding.kind, finding.register, finding.field);
            let example = format!("{chip}, {}, {doing}: {finding}", card.memory_size());
            self.0.entry(key).or_insert(example);
        }
    }

    fn assert_none(self) {
        assert!(self.0.is_empty(), "{:#?}", self.0.values());
    }
}

/// Does a job in every mode of every card, each after the last.
fn in_every_mode(mut job: impl FnMut(&mut StrictCard, &Mode)) {
    let mut findings = Findings::default();
    for emulator in cards() {
        let (chip, board) = (emulator.chip(), *emulator.board());
        let mut card = Card::with_board(Strict::new(emulator), chip, board).unwrap();
        let step = if board.panel.is_some() { 5 } else { 1 };
        for mode in card.modes().step_by(step).collect::<Vec<_>>() {
            job(&mut card, mode);
            findings.add(&mut card, mode);
        }
    }
    findings.assert_none();
}

/// Does a long job once for each layout of pixels, on each kind of card.
fn in_each_kind_of_mode(job: impl Fn(&mut StrictCard, &Mode)) {
    let mut seen = HashSet::new();
    in_every_mode(|card, mode| {
        let kind = (mode.layout, mode.eight_bit_path, card.board().panel.is_some());
        if seen.insert((card.chip(), card.memory_size(), kind)) {
            job(card, mode);
        }
    });
}

#[test]
fn detection_from_power_on_and_from_a_running_mode() {
    let mut findings = Findings::default();
    for mut emulator in cards() {
        emulator.power_on();
        let mut strict = Strict::new(emulator);
        for from in ["power-on", "text", "graphics"] {
            let mut card = Card::detect(strict).unwrap();
            card.leave_bochs_vbe();
            // IBM's EGA gets a timing from detection, so from power-on it then has a blank screen.
            if (card.chip(), from) != (Chip::Ega, "power-on") {
                findings.add(&mut card, format_args!("detection alone, from {from}"));
            }
            let mode =
                if from == "text" { card.find_mode("0Dh").unwrap() } else { card.text_mode() };
            card.set_mode(mode).unwrap();
            findings.add(&mut card, format_args!("detection from {from}"));
            strict = card.release();
        }
    }
    findings.assert_none();
}

#[test]
fn mode_sets_and_the_test_card() {
    in_every_mode(|card, mode| card.set_mode(mode).unwrap());
    in_each_kind_of_mode(|card, mode| test_card::draw(card, mode).unwrap());
}

fn chatter<S: Surface>(surface: S) {
    let mut console = Console::new(surface);
    console.set_status("status", Attribute::new(Color::BLACK, Color::CYAN));
    for line in 0..console.size().height + 2 {
        writeln!(console, "\x1b[3{};4{}m{line}\x1b[0m", line % 8, line % 3).unwrap();
    }
    console.remove_status();
    console.release();
}

#[test]
fn consoles_and_the_panic_screen() {
    in_each_kind_of_mode(|card, mode| {
        match mode.is_text() {
            true => chatter(TextScreen::new(&mut *card, mode).unwrap()),
            false => chatter(Canvas::new(&mut *card, mode).unwrap()),
        }
        global::panic_screen(card, "a test").unwrap();
    });
}

/// What a card cannot do it refuses, and a refusal must be as clean as a success.
#[test]
fn palette_fonts_and_display_control() {
    in_each_kind_of_mode(|card, mode| {
        card.set_mode(mode).unwrap();
        let _ = card.load_palette(Color(1), &[Rgb6::WHITE]);
        let _ = card.read_palette(Color(0), &mut [Rgb6::BLACK; 2]);
        let _ = card.set_border(Color(1));
        let _ = card.load_font(FontSlot::new(1).unwrap(), mode.font, 0);
        let _ = card.pan(3, 1);
        let _ = card.set_split(Some(8));
        for on in [false, true] {
            let _ = card.set_screen_on(on);
            let _ = card.set_vertical_interrupt(on);
            card.take_vertical_interrupt();
        }
        for power in
            [MonitorPower::Standby, MonitorPower::Suspend, MonitorPower::Off, MonitorPower::On]
        {
            let _ = card.set_monitor_power(power);
            card.bus_mut().emulator_mut().advance(std::time::Duration::from_secs(1));
        }
        let _ = card.retire(|_, _| {}).map(|retired| retired.wake());
    });
}

#[test]
fn saving_and_restoring() {
    in_every_mode(|card, mode| {
        card.set_mode(mode).unwrap();
        let contents = if mode.bios == Some(3) { Contents::All } else { Contents::Registers };
        let mut buffer = vec![0; contents.bytes(card.memory_size())];
        let saved = card.save(contents, &mut buffer).unwrap();
        card.set_mode(card.find_mode("0Dh").unwrap()).unwrap();
        card.restore(saved).unwrap();
    });
}

/// How a program that knows only the older card changes its mode.
fn older_program(emulation: Emulation) -> Vec<(u16, u8)> {
    match emulation {
        Emulation::Cga => mode_set(0x3D0, 0x0A, &CGA_GRAPHICS[..10]),
        Emulation::Mda => mode_set(0x3B0, 0x29, &MDA_TEXT[..10]),
        Emulation::Hercules => {
            [vec![(0x3BF, 3)], mode_set(0x3B0, 0x0A, &HERCULES_GRAPHICS[..10])].concat()
        }
        _ => Vec::new(),
    }
}

#[test]
fn emulations() {
    let (mut findings, mut entered) = (Findings::default(), 0);
    for emulator in cards() {
        let (chip, board) = (emulator.chip(), *emulator.board());
        let mut card = Card::with_board(Strict::new(emulator), chip, board).unwrap();
        for emulation in [Emulation::Ega, Emulation::Cga, Emulation::Mda, Emulation::Hercules] {
            if card.emulate(emulation).is_ok() {
                entered += 1;
                findings.add(&mut card, format_args!("entering {emulation:?}"));
                for (port, value) in older_program(emulation) {
                    card.bus_mut().out8(Port(port), value);
                    card.service_trap();
                }
                findings.add(&mut card, format_args!("a program for {emulation:?}"));
                card.leave_emulation().unwrap();
                findings.add(&mut card, format_args!("leaving {emulation:?}"));
            }
        }
    }
    findings.assert_none();
    assert!(entered >= 23, "{entered} emulations were entered");
}
