//! The card test disk: tests a real card, and sends a report over COM1 that replays as a trace.
//!
//! `docs/real-cards.md` says how to run it and where to send the report.
#![cfg_attr(target_os = "none", no_std, no_main)]

mod disk;

use chips_vga::units::Micros;
use runtime::{Key, Stopwatch};

struct ThisPc(Stopwatch);

impl disk::Pc for ThisPc {
    fn restart_timer(&mut self) {
        self.0 = Stopwatch::start();
    }

    fn elapsed(&mut self) -> Micros {
        self.0.elapsed()
    }

    fn attended(&self) -> bool {
        !runtime::unattended()
    }

    fn key(&mut self) -> Option<Key> {
        runtime::show();
        runtime::key()
    }
}

runtime::main!(run);

fn run() -> runtime::Result {
    let mut bus = runtime::card()?.release();
    disk::run(&mut bus, &mut ThisPc(Stopwatch::start()), &mut runtime::Serial)?;
    Ok(())
}
