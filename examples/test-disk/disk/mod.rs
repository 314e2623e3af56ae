//! The test disk's work, on any bus and any PC, so that host tests can run it too.

mod dac;
mod data_path;
mod fault;
mod memory;
mod monitor;
mod pc;
mod probes;
mod quirks;
mod refresh;
mod registers;
mod report;
mod rig;
mod screens;
mod self_test;
mod tour;

pub use pc::Pc;

use chips_vga::{
    bus::{Bus, Recording},
    card::{Card, Error},
};
use core::fmt::Write;
use report::Report;
use rig::Rig;

/// Tests the card on `bus`, and writes the report to `serial`.
pub fn run<'a>(
    bus: &'a mut dyn Bus,
    pc: &mut dyn Pc,
    serial: &'a mut dyn Write,
) -> Result<(), Error> {
    let mut card = Card::detect(Recording::new(bus, Report::new(serial)))?;
    if pc.attended() {
        screens::welcome(&mut card)?;
        pc::wait_for_key(pc, screens::WELCOME_TIME, |_| true);
    }
    let mut rig = Rig::new(card)?;
    loop {
        let mut results = self_test::run(&mut rig, pc)?;
        if pc.attended() {
            tour::run(&mut rig, pc, &mut results)?;
        }
        rig.report().comment("End of the report");
        screens::farewell(&mut rig.card)?;
        if !pc.attended() || pc.wait_for_ever() != Some(runtime::Key::Char('r')) {
            return Ok(());
        }
    }
}
