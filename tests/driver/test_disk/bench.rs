//! An emulated PC for the test disk: a card that can be broken, a timer and a typist.

use crate::common::{Emulated, emulator_on};
use crate::disk;
use chips_vga::{
    Chip,
    board::{Board, Monitor},
    bus::{Address, Bus, Port},
    card::{Card, Error},
    emu::{Bank, Level, Register},
    frame::{Frame, Pixel},
    strict::Strict,
    testing, trace,
    units::{Kib, Micros},
};
use runtime::Key;
use std::{cell::RefCell, collections::VecDeque, fmt, time::Duration};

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
    /// The picture does not show in Input Status 1.
    NoFeedback,
}

pub struct Bench {
    pub card: Strict,
    pub defect: Defect,
    /// `None` stands for as long a silence as the program will bear.
    pub keys: VecDeque<Option<Key>>,
    /// Once the keys have run out, somebody goes on answering whether anything is lit.
    pub has_eye: bool,
    pub timer_runs: bool,
    /// Each picture that showed when a key was pressed within a time limit.
    pub seen: Vec<Frame>,
    /// How long the program waited for a key beyond a plain VGA monitor's line rate.
    pub beyond_vga: Duration,
}

impl Bench {
    pub fn new(chip: Chip) -> Self {
        Self::on(chip, Board::fully_fitted(chip), chip.max_memory())
    }

    pub fn on(chip: Chip, board: Board, memory: Kib) -> Self {
        Self::after_bios(emulator_on(chip, board, memory)).unwrap()
    }

    /// The card in text mode, as a BIOS that knows its board leaves it. `None` if it has no such mode.
    pub fn after_bios(card: Emulated) -> Option<Self> {
        let (chip, board) = (card.chip(), *card.board());
        let mut card = Card::with_board(card, chip, board).ok()?;
        card.set_mode(card.text_mode()).ok()?;
        Some(Self {
            card: Strict::new(card.release()),
            defect: Defect::None,
            keys: VecDeque::new(),
            has_eye: false,
            timer_runs: true,
            seen: Vec::new(),
            beyond_vga: Duration::ZERO,
        })
    }

    pub fn with(self, defect: Defect) -> Self {
        Self { defect, ..self }
    }

    /// Runs the test disk, and gives its report.
    pub fn run(&mut self) -> String {
        self.try_run().unwrap()
    }

    pub fn try_run(&mut self) -> Result<String, Error> {
        let attended = !self.keys.is_empty();
        let shared = RefCell::new(self);
        let mut pc = Pc { bench: &shared, attended, started: Duration::ZERO, answers_next: false };
        let mut serial = Serial(&shared, String::new());
        disk::run(&mut Slot(&shared), &mut pc, &mut serial).map(|()| serial.1)
    }

    /// Whether anything is lit. An analogue monitor shows nothing while BLANK/ is low.
    fn is_lit(&self) -> bool {
        let mut card = self.card.emulator().clone();
        while !card.beam().displaying {
            card.delay(Micros(3));
        }
        let blanked = card.panel().is_none() && card.pins().blank == Level::Low;
        !blanked && card.frame().pixels().iter().any(|pixel| *pixel != Pixel::BLACK)
    }

    /// The bits that read as 1 at this address, whatever was written.
    fn stuck_bits(&self, at: Address) -> u8 {
        let Defect::StuckBits { plane, offset, bits } = self.defect else { return 0 };
        // This rules out nearly every address, at far less cost than `locate`.
        if offset.is_some_and(|offset| offset as u16 != at.0 as u16) {
            return 0;
        }
        let hit = self.card.emulator().locate(at).is_some_and(|place| {
            place.read_plane == plane && offset.is_none_or(|offset| offset == place.offset)
        });
        if hit { bits } else { 0 }
    }

    fn has_open_address_line(&self) -> bool {
        matches!(self.defect, Defect::OpenAddressLine(_))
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
            if port == Port(0x3C9) && bench.card.emulator().dac_state().index == entry);
        // A 386 polls no faster.
        bench.card.delay(Micros(1));
        let dead = if matches!((bench.defect, port), (Defect::NoFeedback, Port(0x3DA))) {
            0x30
        } else {
            0
        };
        (bench.card.in8(port) | u8::from(stuck)) & !dead
    }

    fn out8(&mut self, port: Port, value: u8) {
        let bench = &mut *self.0.borrow_mut();
        let dead = matches!(bench.defect, Defect::DeadRegister(bank, data, index)
            if port == data && bench.card.emulator().peek(Register::Index(bank)) == Some(index));
        if !dead {
            bench.card.out8(port, value);
        }
    }

    fn read8(&mut self, at: Address) -> u8 {
        let bench = &mut *self.0.borrow_mut();
        let at = bench.route(at);
        bench.card.read8(at) | bench.stuck_bits(at)
    }

    fn write8(&mut self, at: Address, value: u8) {
        let bench = &mut *self.0.borrow_mut();
        let at = bench.route(at);
        bench.card.write8(at, value);
    }

    fn write16(&mut self, at: Address, value: u16) {
        let bench = &mut *self.0.borrow_mut();
        let at = bench.route(at);
        bench.card.write16(at, value);
    }

    fn read_bytes(&mut self, at: Address, bytes: &mut [u8]) {
        if self.0.borrow().has_open_address_line() {
            return (0..).zip(bytes).for_each(|(place, byte)| *byte = self.read8(at.offset(place)));
        }
        let bench = &mut *self.0.borrow_mut();
        bench.card.read_bytes(at, bytes);
        (0..).zip(bytes).for_each(|(place, byte)| *byte |= bench.stuck_bits(at.offset(place)));
    }

    fn write_bytes(&mut self, at: Address, bytes: &[u8]) {
        if self.0.borrow().has_open_address_line() {
            return (0..).zip(bytes).for_each(|(place, byte)| self.write8(at.offset(place), *byte));
        }
        self.0.borrow_mut().card.write_bytes(at, bytes);
    }

    fn fill(&mut self, at: Address, len: u32, value: u8) {
        self.write_bytes(at, &vec![value; len as usize]);
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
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
    /// The eye presses Enter and an answer in turn, and the program takes the one that it wants.
    answers_next: bool,
}

impl disk::Pc for Pc<'_, '_> {
    fn restart_timer(&mut self) {
        self.started = self.bench.borrow().card.emulator().elapsed();
    }

    fn elapsed(&mut self) -> Micros {
        let bench = &mut *self.bench.borrow_mut();
        bench.card.delay(Micros(20));
        let time = (bench.card.emulator().elapsed() - self.started).as_micros() as u32;
        Micros(if bench.timer_runs { time } else { 0 })
    }

    fn attended(&self) -> bool {
        self.attended
    }

    fn key(&mut self) -> Option<Key> {
        let bench = &mut *self.bench.borrow_mut();
        bench.card.delay(Micros(10_000));
        if !Monitor::VGA.takes_hsync(bench.card.emulator().timing().hsync()) {
            bench.beyond_vga += Duration::from_millis(10);
        }
        if bench.has_eye && bench.keys.is_empty() {
            self.answers_next ^= true;
            let answer = || Key::Char(if bench.is_lit() { 'y' } else { 'n' });
            return Some(if self.answers_next { Key::Enter } else { answer() });
        }
        let key = bench.keys.front().copied().flatten()?;
        bench.keys.pop_front();
        bench.seen.push(bench.card.emulator().frame());
        Some(key)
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

pub fn answers(report: &str) -> trace::Answers {
    let mut reader = trace::Reader::new(report.as_bytes());
    while reader.next_step().unwrap().is_some() {}
    reader.answers().clone()
}

/// Replays a report on a healthy card. Gives each line that differs, after the comment above it.
pub fn replay(report: &str, chip: Chip) -> Vec<String> {
    let outcome = trace::play(report.as_bytes(), &mut testing::emulator(chip)).unwrap();
    let lines: Vec<_> = report.lines().collect();
    let explain = |mismatch: &trace::Mismatch| {
        let (line, above) = lines[..mismatch.line as usize].split_last().unwrap();
        format!("{}: {line}", above.iter().rfind(|line| line.starts_with('#')).unwrap())
    };
    outcome.mismatches.iter().map(explain).collect()
}
