//! The workloads on an emulated card, with their bus cycles counted and their traces written.

#[path = "work.rs"]
#[allow(dead_code, reason = "the rest serves the count of instructions")]
mod work;

pub use work::WORKLOADS;

use chips_vga::{
    Chip,
    board::Board,
    bus::{Access, Observer, Recording},
    card::Card,
    mode, testing,
    trace::Writer,
};
use std::{cell::RefCell, error::Error};
use work::{Calls, Workload};

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// What a workload came to.
pub struct Run {
    pub cycles: u64,
    /// Every access from reset on. Those after the line `# measure` are the ones counted.
    pub trace: Vec<u8>,
}

impl Workload {
    /// Whether an EGA can do the same work.
    pub fn on_ega(&self) -> bool {
        self.chip == Chip::Vga && self.mode.colors() == 16
    }

    pub fn run(&self, chip: Chip) -> Outcome<Run> {
        let mode = match (chip.is_ega(), self.mode.is_text()) {
            (false, _) => self.mode,
            (true, true) => &mode::ega::TEXT_80X25,
            (true, false) => &mode::ega::G640X350X16,
        };
        let meter = Meter(RefCell::new((0, Writer::new(Vec::new()))));
        let mut card = Card::with_board(
            Recording::new(testing::emulator(chip), &meter),
            chip,
            Board::fully_fitted(chip),
        )?;
        self.work.perform(&mut card, mode, Calls::Usual, &mut |work| {
            meter.start();
            work();
        })?;
        let (cycles, writer) = meter.0.into_inner();
        Ok(Run { cycles, trace: writer.finish()? })
    }
}

/// Counts cycles, and writes the trace.
struct Meter(RefCell<(u64, Writer<Vec<u8>>)>);

impl Meter {
    fn start(&self) {
        let (cycles, writer) = &mut *self.0.borrow_mut();
        *cycles = 0;
        writer.comment("measure");
    }
}

impl Observer for &Meter {
    fn observe(&mut self, access: Access<'_>) {
        let (cycles, writer) = &mut *self.0.borrow_mut();
        *cycles += access.cycles().total();
        writer.observe(access);
    }
}
