//! An emulated PC for the test disk: a card that can be broken, a timer and a typist.

use crate::disk;
use chips_vga::{
    Chip,
    board::Board,
    bus::{Address, Bus, Port},
    card::Card,
    emu::{Bank, Blank, Emulator, Register},
    testing, trace,
    units::{Hertz, Micros, Millihertz},
};
use runtime::Key;
use std::{cell::RefCell, collections::VecDeque, fmt, time::Duration};

type Emulated = Emulator<Vec<u8>>;

#[derive(Clone, Copy, Debug)]
pub enum Defect {
    None,
    /// These bits of a plane read as 1, at one offset or at all.
    StuckBits {
        plane: u8,
        offset: Option<u32>,
        bits: u8,
    },
    /// This bit of the address never reaches the memory.
    OpenAddressLine(u32),
    /// The register behind this data port takes no write.
    DeadRegister(Bank, Port, u8),
    /// Bit 0 of this entry of the DAC reads as 1.
    DacBit(u8),
}

/// A signal that went to the monitor, and when it began.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    pub since: Duration,
    pub hsync: Hertz,
    pub vsync: Millihertz,
}

pub struct Bench {
    pub card: Emulated,
    pub defect: Defect,
    /// `None` stands for as long a silence as the program will bear.
    pub keys: VecDeque<Option<Key>>,
    pub timer_runs: bool,
    /// Each signal that lasted longer than a mode set takes to write its registers.
    pub signals: Vec<Signal>,
    latest: Option<Signal>,
}

impl Bench {
    pub fn new(chip: Chip) -> Self {
        Self::on(chip, Board::fully_fitted(chip), chip.max_memory().bytes())
    }

    /// A card in text mode, as a BIOS leaves it.
    pub fn on(chip: Chip, board: Board, bytes: u32) -> Self {
        let card = Emulator::with_board(chip, board, vec![0; bytes as usize]).unwrap();
        let mut card = Card::with_board(card, chip, board).unwrap();
        card.set_mode(card.text_mode()).unwrap();
        let (card, keys, signals) = (card.release(), VecDeque::new(), Vec::new());
        Self { card, defect: Defect::None, keys, timer_runs: true, signals, latest: None }
    }

    pub fn with(self, defect: Defect) -> Self {
        Self { defect, ..self }
    }

    /// Runs the test disk, and gives its report.
    pub fn run(&mut self) -> String {
        let attended = !self.keys.is_empty();
        let shared = RefCell::new(self);
        let mut pc = Pc { bench: &shared, attended, started: Duration::ZERO };
        let mut serial = Serial(&shared, String::new());
        disk::run(&mut Slot(&shared), &mut pc, &mut serial).unwrap();
        serial.1
    }

    fn watch(&mut self) {
        let (timing, since) = (self.card.timing(), self.card.elapsed());
        let stopped = matches!(self.card.blank(), Some(Blank::SyncOff | Blank::SequencerReset));
        let now =
            (!stopped).then(|| Signal { since, hsync: timing.hsync(), vsync: timing.vsync() });
        let rates = |signal: Option<Signal>| signal.map(|signal| (signal.hsync, signal.vsync));
        if rates(now) != rates(self.latest) {
            let ended = std::mem::replace(&mut self.latest, now);
            let lasted = |signal: &Signal| since - signal.since > Duration::from_micros(100);
            self.signals.extend(ended.filter(lasted));
        }
    }

    fn route(&self, at: Address) -> Address {
        match self.defect {
            Defect::OpenAddressLine(bit) => Address(at.0 & !(1 << bit)),
            _ => at,
        }
    }
}

struct Slot<'a, 'b>(&'a RefCell<&'b mut Bench>);

impl Bus for Slot<'_, '_> {
    fn in8(&mut self, port: Port) -> u8 {
        let bench = &mut *self.0.borrow_mut();
        let stuck = matches!(bench.defect, Defect::DacBit(entry)
            if port == Port(0x3C9) && bench.card.dac_state().index == entry);
        bench.card.in8(port) | u8::from(stuck)
    }

    fn out8(&mut self, port: Port, value: u8) {
        let bench = &mut *self.0.borrow_mut();
        let dead = matches!(bench.defect, Defect::DeadRegister(bank, data, index)
            if port == data && bench.card.peek(Register::Index(bank)) == Some(index));
        if !dead {
            bench.card.out8(port, value);
        }
        bench.watch();
    }

    fn read8(&mut self, at: Address) -> u8 {
        let bench = &mut *self.0.borrow_mut();
        let at = bench.route(at);
        let value = bench.card.read8(at);
        let Defect::StuckBits { plane, offset, bits } = bench.defect else { return value };
        let hit = bench.card.locate(at).is_some_and(|place| {
            place.read_plane == plane && offset.is_none_or(|offset| offset == place.offset)
        });
        if hit { value | bits } else { value }
    }

    fn write8(&mut self, at: Address, value: u8) {
        let bench = &mut *self.0.borrow_mut();
        let at = bench.route(at);
        bench.card.write8(at, value);
    }

    fn delay(&mut self, time: Micros) {
        self.0.borrow_mut().card.delay(time);
    }
}

/// As slow as 115200 baud, so that whatever a traced access leaves on the monitor lasts.
struct Serial<'a, 'b>(&'a RefCell<&'b mut Bench>, String);

impl fmt::Write for Serial<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().card.delay(Micros(87 * text.len() as u32));
        self.1.write_str(text)
    }
}

struct Pc<'a, 'b> {
    bench: &'a RefCell<&'b mut Bench>,
    attended: bool,
    started: Duration,
}

impl disk::Pc for Pc<'_, '_> {
    fn restart_timer(&mut self) {
        self.started = self.bench.borrow().card.elapsed();
    }

    fn elapsed(&mut self) -> Micros {
        let bench = &mut *self.bench.borrow_mut();
        bench.card.delay(Micros(20));
        let time = (bench.card.elapsed() - self.started).as_micros() as u32;
        Micros(if bench.timer_runs { time } else { 0 })
    }

    fn attended(&self) -> bool {
        self.attended
    }

    fn key(&mut self) -> Option<Key> {
        let bench = &mut *self.bench.borrow_mut();
        bench.card.delay(Micros(10_000));
        bench.keys.front().copied().flatten().inspect(|_| _ = bench.keys.pop_front())
    }

    fn wait_for_ever(&mut self) -> Option<Key> {
        let keys = &mut self.bench.borrow_mut().keys;
        std::iter::from_fn(|| keys.pop_front()).flatten().next()
    }
}

/// What follows each `# FAULT: `.
pub fn faults(report: &str) -> Vec<&str> {
    report.lines().filter_map(|line| line.strip_prefix("# FAULT: ")).collect()
}

/// Replays a report on a sound card. Gives each line that differs, after the comment above it.
pub fn replay(report: &str, chip: Chip) -> Vec<String> {
    let outcome = trace::play(report.as_bytes(), &mut testing::emulator(chip)).unwrap();
    let lines: Vec<_> = report.lines().collect();
    let explain = |mismatch: &trace::Mismatch| {
        let (line, above) = lines[..mismatch.line as usize].split_last().unwrap();
        format!("{}: {line}", above.iter().rfind(|line| line.starts_with('#')).unwrap())
    };
    outcome.mismatches.iter().map(explain).collect()
}
