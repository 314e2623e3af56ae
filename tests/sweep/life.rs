//! The steps in the life of one card.

use crate::{
    bios,
    picture::{self, GLYPH, Picture},
};
use chips_vga::{
    Chip,
    board::{Monitor, Signal},
    bus::{Address, Bus, Port},
    card::{Card, Contents, Emulation, Error},
    emu::{Emulator, Level, Quirk},
    font::{CP437_8X8, CP437_8X14},
    global,
    mode::{self, Layout, Mode},
    strict::Strict,
    testing::{self, TestCard},
    units::Size,
};

type Watched = Strict<Vec<u8>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    PowerOn,
    Bios,
}

#[derive(Default)]
pub struct Tally {
    pub shown: usize,
    pub refused: usize,
    pub excused: usize,
    pub failures: Vec<String>,
}

enum Outcome {
    Right,
    Refused,
    /// The picture is wrong under a quirk that software can neither find out nor avoid.
    Excused,
}

type Judged = Result<Outcome, String>;

pub struct Life<'a> {
    actual: &'a TestCard,
    name: String,
    card: Card<Watched>,
    is_described: bool,
    /// How much of the harm has been reported.
    harm: usize,
    tally: &'a mut Tally,
}

/// Detects the card, and tells the driver only what no software can know: how fast an analogue or
/// multisync monitor is, and which panel is there if no BIOS has set it up.
fn detect<B: Bus>(bus: B, actual: &TestCard) -> Result<Card<B>, Error> {
    let mut card = Card::detect_at(bus, actual.board.slot, None)?;
    let (mut board, real) = (*card.board(), actual.board);
    if matches!(real.monitor.signal, Signal::Analog | Signal::AnalogMono)
        || real.monitor == Monitor::MULTISYNC_TTL
    {
        board.monitor = real.monitor;
    }
    board.panel = board.panel.or(real.panel);
    card.set_board(board);
    Ok(card)
}

/// Whether the mode is one that this card is built for, so that refusing it is a fault.
fn is_owed(actual: &TestCard, mode: &Mode) -> bool {
    let is_analog = matches!(actual.board.monitor.signal, Signal::Analog | Signal::AnalogMono);
    is_analog && actual.board.panel.is_none() && mode.bios.is_some()
}

impl<'a> Life<'a> {
    /// `takes_turn` picks the steps that are taken, by their number.
    pub fn live(
        actual: &'a TestCard,
        start: Start,
        is_described: bool,
        takes_turn: impl Fn(usize) -> bool,
        tally: &'a mut Tally,
    ) {
        let mut emulator = actual.emulator();
        emulator.power_on();
        if start == Start::Bios {
            bios::run(&mut emulator);
        }
        let name = format!(
            "`{actual}` from {start:?}, {}",
            if is_described { "described" } else { "detected" }
        );
        let bus = Strict::new(emulator);
        let card = match is_described {
            // Only detection wakes a later chip.
            true if actual.variant.look_alike.is_none() => {
                Card::with_board(bus, actual.chip, actual.board)
            }
            _ => detect(bus, actual),
        };
        let card = match card {
            Ok(card) => card,
            Err(error) => return tally.failures.push(format!("{name}: {error}")),
        };
        let mut life = Self { actual, name, card, is_described, harm: 0, tally };
        life.step("detection", Self::detection);
        life.step("the card's text mode", |life| {
            life.show(life.card.text_mode(), life.has_display())
        });
        let mut modes: Vec<_> = mode::all(actual.chip).collect();
        modes
            .extend(life.card.modes().filter(|mode| !mode::all(actual.chip).any(|it| it == *mode)));
        for (number, mode) in modes.into_iter().enumerate() {
            // A refusal costs no time.
            if takes_turn(number) || life.card.check_mode(mode).is_err() {
                life.step(mode, |life| life.show(mode, is_owed(actual, mode)));
            }
        }
        if life.has_display() && (takes_turn(0) || takes_turn(4)) {
            life.step("save and restore", Self::save_and_restore);
        }
        if life.has_display() && (takes_turn(2) || takes_turn(6)) {
            life.step("the panic screen", Self::panic_screen);
        }
        for (number, older) in [Emulation::Ega, Emulation::Cga, Emulation::Mda, Emulation::Hercules]
            .into_iter()
            .enumerate()
        {
            if takes_turn(number) || takes_turn(number + 4) {
                life.step(format_args!("{older:?}"), |life| life.emulate(older));
            }
        }
    }

    fn step(&mut self, what: impl std::fmt::Display, work: impl FnOnce(&mut Self) -> Judged) {
        let outcome = work(self);
        let harm = self.card.bus_mut().harm();
        let known = std::mem::replace(&mut self.harm, harm.len());
        self.card.bus_mut().take_findings();
        match harm.get(known).map_or(outcome, |harm| Err(format!("HARM: {harm}"))) {
            Ok(Outcome::Right) => self.tally.shown += 1,
            Ok(Outcome::Refused) => self.tally.refused += 1,
            Ok(Outcome::Excused) => self.tally.excused += 1,
            Err(fault) => self.tally.failures.push(format!("{}, {what}: {fault}", self.name)),
        }
    }

    fn emulator(&self) -> &Emulator<Vec<u8>> {
        self.card.bus().emulator()
    }

    /// A board whose panel has no usable clock can show nothing.
    fn has_display(&self) -> bool {
        self.actual.board.panel.is_none() || bios::panel_clock(&self.actual.board).is_some()
    }

    fn compare(&self, picture: &Picture) -> Judged {
        picture.compare(self.emulator(), self.actual.board.panel.is_some()).map(|()| Outcome::Right)
    }

    fn detection(&mut self) -> Judged {
        let (found, actual) = ((self.card.chip(), self.card.memory_size()), self.actual);
        if found != (actual.chip, actual.memory) {
            return Err(format!("found {found:?}"));
        }
        match self.emulator().pins().trap {
            Level::Low if actual.chip == Chip::C435 => Err("an NMI was raised".into()),
            _ => Ok(Outcome::Right),
        }
    }

    fn show(&mut self, mode: &Mode, is_owed: bool) -> Judged {
        let picture = match picture::draw(&mut self.card, mode) {
            Ok(picture) => picture,
            Err(Error::Mode(_)) if !is_owed => return Ok(Outcome::Refused),
            Err(error) => return Err(error.to_string()),
        };
        let timing = self.emulator().timing();
        let is_near = |found: u32, meant: u32| found.abs_diff(meant) <= meant / 100;
        let on_time =
            is_near(timing.hsync().0, mode.hsync().0) && is_near(timing.vsync().0, mode.vsync().0);
        if !on_time && self.actual.board.panel.is_none() {
            return Err(format!("it runs at {} and {}", timing.hsync(), timing.vsync()));
        }
        let wraps = self.actual.variant.quirks.contains(Quirk::QuadModeWraps);
        match self.compare(&picture) {
            Err(_) if wraps && mode.layout == Layout::Banked => Ok(Outcome::Excused),
            outcome => outcome,
        }
    }

    /// Keeps text while the card shows the last of its modes, which is the least like it.
    fn save_and_restore(&mut self) -> Judged {
        let (card, error) = (&mut self.card, |error: Error| error.to_string());
        let picture = picture::draw(card, card.text_mode()).map_err(error)?;
        let mut saved = vec![0; Contents::Text.bytes(card.memory_size())];
        card.save(Contents::Text, &mut saved).map_err(error)?;
        card.set_mode(card.modes().last().ok_or("there is no mode")?).map_err(error)?;
        card.restore(&saved).map_err(error)?;
        self.compare(&picture)
    }

    /// A panic handler takes the card anew, in whatever mode it is.
    fn panic_screen(&mut self) -> Judged {
        let error = |error: Error| error.to_string();
        self.card.set_mode(self.card.modes().last().ok_or("there is no mode")?).map_err(error)?;
        let card = Card::detect_at(self.card.bus_mut(), self.actual.board.slot, None);
        let mut card = card.map_err(error)?;
        if self.is_described {
            card.set_board(self.actual.board);
        }
        global::panic_screen(card, "the kernel gave up").map_err(error)?;
        match (testing::screen_text(self.emulator()), self.emulator().blank()) {
            (Some(text), None) if text == "the kernel gave up" => Ok(Outcome::Right),
            shown => Err(format!("it shows {shown:?}")),
        }
    }

    /// Writes a port as a program does, on a kernel that passes each NMI to the driver.
    fn out(&mut self, port: u16, value: u8) {
        self.card.bus_mut().out8(Port(port), value);
        if self.actual.chip == Chip::C435 && self.emulator().pins().trap == Level::Low {
            self.card.service_trap();
        }
    }

    /// Sets a mode of an older card, with the 6845's values from its manual and no cursor.
    fn set_6845(&mut self, ports: u16, control: u8, values: [u8; 12]) {
        self.out(ports + 8, control & !0x08);
        for (index, value) in (0..).zip(values.into_iter().chain([0, 0, 0x1F, 0xFF])) {
            self.out(ports + 4, index);
            self.out(ports + 5, value);
        }
        self.out(ports + 8, control);
    }

    fn emulate(&mut self, older: Emulation) -> Judged {
        match self.card.emulate(older) {
            Ok(()) => {}
            Err(Error::Mode(_) | Error::Unsupported(_)) => return Ok(Outcome::Refused),
            Err(error) => return Err(error.to_string()),
        }
        let (base, columns, font, lines, cell_width) = match older {
            Emulation::Cga => {
                self.set_6845(
                    0x3D0,
                    0x08,
                    [0x38, 0x28, 0x2D, 0x0A, 0x1F, 6, 0x19, 0x1C, 2, 7, 0x20, 7],
                );
                (
                    Address::COLOR,
                    40,
                    &CP437_8X8,
                    if self.actual.chip.is_ega() { 200 } else { 400 },
                    8,
                )
            }
            Emulation::Mda => {
                self.set_6845(
                    0x3B0,
                    0x08,
                    [0x61, 0x50, 0x52, 0x0F, 0x19, 6, 0x19, 0x19, 2, 0x0D, 0x20, 0x0C],
                );
                (Address::MONO, 80, &CP437_8X14, 350, 9)
            }
            Emulation::Hercules if self.actual.board.panel.is_none() => {
                return self.hercules_graphics();
            }
            Emulation::Hercules => (Address::MONO, 80, &CP437_8X14, 350, 9),
            _ => (Address::COLOR, 80, &CP437_8X14, 350, 8),
        };
        let ports = if base == Address::MONO { 0x3B4 } else { 0x3D4 };
        [(ports, 0x0E), (ports + 1, 0x1F)]
            .into_iter()
            .for_each(|(port, value)| self.out(port, value));
        let height = u16::from(font.height());
        let mut picture = Picture::new(Size::new(columns * 8, 25 * height), lines, cell_width);
        for (column, row) in [(0, 0), (columns - 1, 24)] {
            let at = base.offset(u32::from(row * columns + column) * 2);
            self.card.bus_mut().write_bytes(at, &[GLYPH, 0x0F]);
            picture.add_glyph(font, GLYPH, column * 8, row * height);
        }
        self.compare(&picture)
    }

    fn hercules_graphics(&mut self) -> Judged {
        self.out(0x3BF, 3);
        self.set_6845(0x3B0, 0x0A, [0x35, 0x2D, 0x2E, 0x07, 0x5B, 2, 0x57, 0x57, 2, 3, 0, 0]);
        self.card.bus_mut().fill(Address::MONO, 0x8000, 0);
        let mut picture = Picture::new(Size::new(720, 348), 348, 8);
        for (x, y) in [(0, 0), (719, 1), (8, 346), (719, 347)] {
            let at = Address::MONO.offset(u32::from(y % 4 * 0x2000 + y / 4 * 90 + x / 8));
            self.card.bus_mut().write8(at, 0x80 >> (x % 8));
            picture.flip(x, y);
        }
        self.compare(&picture)
    }
}
