//! Takes one card through the sweep's steps: detection, modes, save and restore, the panic screen
//! and the emulations.

use crate::common::mc6845::{CGA_40, HERCULES_GRAPHICS, MDA_TEXT, mode_set};
use crate::sweep::{
    bios,
    picture::{self, GLYPH, Picture},
    required,
    sync_probe::SyncProbe,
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
    /// The picture is wrong because of a quirk that software can neither detect nor avoid.
    Excused,
}

type StepResult = Result<Outcome, String>;

pub struct Scenario<'a> {
    actual: &'a TestCard,
    name: String,
    card: Card<SyncProbe>,
    knowledge: required::Knowledge,
    /// The number of harmful findings that have been reported.
    harm: usize,
    tally: &'a mut Tally,
}

/// Detects the card as the manual shows, and tells the driver only what no software can know: how
/// fast an analogue or multisync monitor is, and which panel is there if no BIOS has set it up.
fn detect<B: Bus>(bus: B, actual: &TestCard) -> Result<Card<B>, Error> {
    let mut card = Card::detect(bus)?;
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

impl<'a> Scenario<'a> {
    /// `runs_step` selects, by number, which steps to run.
    pub fn run(
        actual: &'a TestCard,
        start: Start,
        is_described: bool,
        runs_step: impl Fn(usize) -> bool,
        rng: &mut fastrand::Rng,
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
        let bus = SyncProbe::new(Strict::new(emulator));
        // Only detection wakes a later chip.
        let knowledge = match (is_described && actual.variant.look_alike.is_none(), start) {
            (true, _) => required::Knowledge::Described,
            (false, Start::PowerOn) => required::Knowledge::DetectedCold,
            (false, Start::Bios) => required::Knowledge::DetectedAfterBios,
        };
        let card = match knowledge {
            required::Knowledge::Described => Card::with_board(bus, actual.chip, actual.board),
            _ => detect(bus, actual),
        };
        let card = match card {
            Ok(card) => card,
            Err(error) => return tally.failures.push(format!("{name}: {error}")),
        };
        let mut run = Self { actual, name, card, knowledge, harm: 0, tally };
        run.step("detection", Self::detection);
        run.step("the card's text mode", |run| run.show(run.card.text_mode(), run.has_display()));
        let mut modes: Vec<_> = mode::all(actual.chip).collect();
        modes.extend(required::stand_ins(actual));
        for (number, mode) in modes.into_iter().enumerate() {
            // A refusal costs no time.
            if runs_step(number) || run.card.check_mode(mode).is_err() {
                run.step(mode, |run| run.show(mode, required::mode(actual, knowledge, mode)));
            }
        }
        if run.has_display() && (runs_step(0) || runs_step(4)) {
            run.step("save and restore", Self::save_and_restore);
        }
        if run.has_display() && (runs_step(2) || runs_step(6)) {
            let mode = run.card.modes().nth(rng.usize(..run.card.modes().count()));
            for mode in [run.card.modes().last(), mode].into_iter().flatten() {
                run.step(format_args!("the panic screen in {mode}"), |it| it.panic_screen(mode));
            }
        }
        if run.has_display() && !actual.chip.is_ega() && (runs_step(3) || runs_step(7)) {
            let mode = run.card.modes().nth(rng.usize(..run.card.modes().count()));
            for mode in [Some(run.card.text_mode()), mode].into_iter().flatten() {
                run.step(format_args!("named a plain VGA in {mode}"), |it| it.as_plain_vga(mode));
            }
        }
        for (number, older) in [Emulation::Ega, Emulation::Cga, Emulation::Mda, Emulation::Hercules]
            .into_iter()
            .enumerate()
        {
            if runs_step(number) || runs_step(number + 4) {
                run.step(format_args!("{older:?}"), |run| run.emulate(older));
            }
        }
    }

    fn step(&mut self, what: impl std::fmt::Display, work: impl FnOnce(&mut Self) -> StepResult) {
        let outcome = work(self);
        let probe = self.card.bus_mut();
        let harm = probe.card.harm();
        let known = std::mem::replace(&mut self.harm, harm.len());
        probe.card.take_findings();
        let harm = harm.get(known).map(ToString::to_string).or(probe.take_fault());
        match harm.map_or(outcome, |harm| Err(format!("HARM: {harm}"))) {
            Ok(Outcome::Right) => self.tally.shown += 1,
            Ok(Outcome::Refused) => self.tally.refused += 1,
            Ok(Outcome::Excused) => self.tally.excused += 1,
            Err(fault) => self.tally.failures.push(format!("{}, {what}: {fault}", self.name)),
        }
    }

    fn emulator(&self) -> &Emulator<Vec<u8>> {
        self.card.bus().card.emulator()
    }

    fn has_display(&self) -> bool {
        required::any_mode(self.actual, self.knowledge)
    }

    fn compare(&self, picture: &Picture) -> StepResult {
        picture.compare(self.emulator(), self.actual.board.panel.is_some()).map(|()| Outcome::Right)
    }

    fn detection(&mut self) -> StepResult {
        let (found, actual) = ((self.card.chip(), self.card.memory_size()), self.actual);
        if found != (actual.chip, actual.memory) {
            return Err(format!("found {found:?}"));
        }
        if self.card.revision().is_some() != actual.chip.has_extension_registers() {
            return Err(format!("found revision {:?}", self.card.revision()));
        }
        match self.emulator().pins().trap {
            Level::Low if actual.chip == Chip::C435 => Err("an NMI was raised".into()),
            _ => Ok(Outcome::Right),
        }
    }

    fn show(&mut self, mode: &Mode, is_required: bool) -> StepResult {
        let picture = match picture::draw(&mut self.card, mode) {
            Ok(picture) => picture,
            Err(Error::Mode(_)) if !is_required => return Ok(Outcome::Refused),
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

    /// Saves a text screen, sets the card's last mode (the least like text), and restores.
    fn save_and_restore(&mut self) -> StepResult {
        let (card, error) = (&mut self.card, |error: Error| error.to_string());
        let picture = picture::draw(card, card.text_mode()).map_err(error)?;
        let mut saved = vec![0; Contents::Text.bytes(card.memory_size())];
        card.save(Contents::Text, &mut saved).map_err(error)?;
        card.set_mode(card.modes().last().ok_or("there is no mode")?).map_err(error)?;
        card.restore(&saved).map_err(error)?;
        self.compare(&picture)
    }

    /// Like the manual's panic handler, detects the card afresh in whatever mode it is in.
    fn panic_screen(&mut self, mode: &Mode) -> StepResult {
        let error = |error: Error| error.to_string();
        self.card.set_mode(mode).map_err(error)?;
        let card = Card::detect(self.card.bus_mut()).map_err(error)?;
        match global::panic_screen(card, "the kernel gave up") {
            Err(Error::Mode(_)) if !required::panic_screen(self.actual, mode) => {
                return Ok(Outcome::Refused);
            }
            result => result.map_err(error)?,
        }
        match (testing::screen_text(self.emulator()), self.emulator().blank()) {
            (Some(text), None) if text == "the kernel gave up" => Ok(Outcome::Right),
            shown => Err(format!("it shows {shown:?}")),
        }
    }

    /// A kernel may treat any VGA as a plain one. It must get text at rates that suit the monitor,
    /// or an error if the card is running on a clock that a plain VGA lacks.
    fn as_plain_vga(&mut self, mode: &Mode) -> StepResult {
        let error = |error: Error| error.to_string();
        self.card.set_mode(mode).map_err(error)?;
        let mut plain = Card::new(self.card.bus_mut(), Chip::Vga).map_err(error)?;
        match plain.set_mode(plain.text_mode()) {
            Ok(()) => Ok(Outcome::Right),
            Err(Error::Mode(_)) if !required::plain_text(self.actual, mode) => Ok(Outcome::Refused),
            Err(refusal) => Err(error(refusal)),
        }
    }

    /// Writes a port as a program does, on a kernel that passes each NMI to the driver. No other
    /// interrupt can come between the write and its NMI.
    fn out(&mut self, port: u16, value: u8) {
        let interrupts = self.card.bus_mut().hold_interrupts();
        self.card.bus_mut().out8(Port(port), value);
        if self.actual.chip == Chip::C435 && self.emulator().pins().trap == Level::Low {
            self.card.service_trap();
        }
        self.card.bus_mut().restore_interrupts(interrupts);
    }

    /// Sets a mode of an older card, with the 6845's values from its manual and no cursor.
    fn set_6845(&mut self, ports: u16, control: u8, values: [u8; 12]) {
        // The 82C435 cannot trap the first write, so its rates follow only at the next one.
        let interrupts = self.card.bus_mut().hold_interrupts();
        for (port, value) in mode_set(ports, control, &[&values[..], &[0, 0, 0x1F, 0xFF]].concat())
        {
            self.out(port, value);
        }
        self.card.bus_mut().restore_interrupts(interrupts);
    }

    fn emulate(&mut self, older: Emulation) -> StepResult {
        match self.card.emulate(older) {
            Ok(()) => {}
            Err(Error::Mode(_) | Error::Unsupported(_))
                if !required::emulation(self.actual, self.knowledge, older) =>
            {
                return Ok(Outcome::Refused);
            }
            Err(error) => return Err(error.to_string()),
        }
        let (base, columns, font, lines, cell_width) = match older {
            Emulation::Cga => {
                self.set_6845(0x3D0, 0x08, CGA_40);
                let lines = if self.actual.chip.is_ega() { 200 } else { 400 };
                (Address::COLOR, 40, &CP437_8X8, lines, 8)
            }
            Emulation::Mda => {
                self.set_6845(0x3B0, 0x08, MDA_TEXT);
                (Address::MONO, 80, &CP437_8X14, 350, 9)
            }
            Emulation::Hercules if self.actual.board.panel.is_none() => {
                return self.hercules_graphics();
            }
            Emulation::Hercules => (Address::MONO, 80, &CP437_8X14, 350, 9),
            _ => (Address::COLOR, 80, &CP437_8X14, 350, 8),
        };
        let ports = if base == Address::MONO { 0x3B4 } else { 0x3D4 };
        // Move the cursor off the screen.
        self.out(ports, 0x0E);
        self.out(ports + 1, 0x1F);
        let height = u16::from(font.height());
        let mut picture = Picture::new(Size::new(columns * 8, 25 * height), lines, cell_width);
        for (column, row) in [(0, 0), (columns - 1, 24)] {
            let at = base.offset(u32::from(row * columns + column) * 2);
            self.card.bus_mut().write_bytes(at, &[GLYPH, 0x0F]);
            picture.add_glyph(font, GLYPH, column * 8, row * height);
        }
        self.compare(&picture)
    }

    fn hercules_graphics(&mut self) -> StepResult {
        self.out(0x3BF, 3);
        self.set_6845(0x3B0, 0x0A, HERCULES_GRAPHICS);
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
