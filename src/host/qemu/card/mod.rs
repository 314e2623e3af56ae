//! The card's side: a PCI function for QEMU, with the emulator behind it.

mod bench;
mod clock;
mod link;
pub mod pci;
mod server;

pub use bench::{Bench, UsedBy};
pub use clock::{Clock, Timekeeper};
pub use link::{GuestAccess, Link, Target};
pub use server::{BURST_END, Server};

use crate::{
    bus::{Access, Bus, Observer, Recording},
    emu::Emulator,
    strict::Strict,
    testing::OutputFile,
    trace::Writer,
    units::Micros,
};
use std::{boxed::Box, vec::Vec};

pub type Card = Emulator<Vec<u8>>;

enum Watch {
    Plain(Box<Card>),
    Strict(Box<Strict>),
}

/// The emulator, and what watches and records it.
pub struct Adapter {
    watch: Watch,
    pub trace: Option<Writer<OutputFile>>,
}

impl Adapter {
    pub fn new(card: Card) -> Self {
        Self { watch: Watch::Plain(Box::new(card)), trace: None }
    }

    /// Watches the card in strict mode from now on.
    pub fn make_strict(&mut self) {
        self.watch = Watch::Strict(Box::new(Strict::new(self.emulator().clone())));
    }

    pub fn emulator(&self) -> &Card {
        match &self.watch {
            Watch::Plain(card) => card,
            Watch::Strict(strict) => strict.emulator(),
        }
    }

    pub fn strict(&mut self) -> Option<&mut Strict> {
        match &mut self.watch {
            Watch::Plain(_) => None,
            Watch::Strict(strict) => Some(strict),
        }
    }

    /// Lends the card as a bus whose accesses are recorded.
    pub fn with_bus<T>(&mut self, work: impl FnOnce(&mut dyn Bus) -> T) -> T {
        let bus = self.watch.bus();
        match &mut self.trace {
            Some(trace) => {
                work(&mut Recording::new(bus, |access: Access<'_>| trace.observe(access)))
            }
            None => work(bus),
        }
    }

    /// The guest has waited.
    fn wait(&mut self, time: Micros) {
        self.with_bus(|bus| bus.delay(time));
    }

    /// Lets time pass in steps, until it is all gone or the card has `arrived`. It is one line of
    /// the trace.
    fn slip(&mut self, most: Micros, step: Micros, arrived: impl Fn(&Card) -> bool) {
        let mut passed = 0;
        while passed < most.0 && !arrived(self.emulator()) {
            let step = step.0.min(most.0 - passed);
            self.watch.bus().delay(Micros(step));
            passed += step;
        }
        if let Some(trace) = self.trace.as_mut().filter(|_| passed > 0) {
            trace.observe(Access::Delay(Micros(passed)));
        }
    }
}

impl Watch {
    fn bus(&mut self) -> &mut dyn Bus {
        match self {
            Self::Plain(card) => &mut **card,
            Self::Strict(strict) => &mut **strict,
        }
    }
}
