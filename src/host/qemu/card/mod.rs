//! The card as QEMU sees it: a PCI device whose accesses go to the emulator. This file holds
//! [`Adapter`], which adds optional strict checking and trace recording to the emulator.

mod clock;
mod link;
pub mod pci;
mod server;
mod state;

pub use clock::{Clock, Timekeeper};
pub use link::{GuestAccess, Link, Target};
pub use server::{BURST_END, Server};
pub use state::{CardState, UsedBy};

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

enum Device {
    Plain(Box<Card>),
    Strict(Box<Strict>),
}

/// The emulator, with optional strict checking and an optional trace recorder.
pub struct Adapter {
    device: Device,
    pub trace: Option<Writer<OutputFile>>,
}

impl Adapter {
    pub fn new(card: Card) -> Self {
        Self { device: Device::Plain(Box::new(card)), trace: None }
    }

    /// Turns on strict mode for all later accesses.
    pub fn make_strict(&mut self) {
        self.device = Device::Strict(Box::new(Strict::new(self.emulator().clone())));
    }

    pub fn emulator(&self) -> &Card {
        match &self.device {
            Device::Plain(card) => card,
            Device::Strict(strict) => strict.emulator(),
        }
    }

    pub fn strict(&mut self) -> Option<&mut Strict> {
        match &mut self.device {
            Device::Plain(_) => None,
            Device::Strict(strict) => Some(strict),
        }
    }

    /// Calls `work` with the card as a bus, and records its accesses in the trace.
    pub fn with_bus<T>(&mut self, work: impl FnOnce(&mut dyn Bus) -> T) -> T {
        let bus = self.device.bus();
        match &mut self.trace {
            Some(trace) => {
                work(&mut Recording::new(bus, |access: Access<'_>| trace.observe(access)))
            }
            None => work(bus),
        }
    }

    /// Advances the card's time by one delay, which strict mode counts as a deliberate wait.
    fn wait(&mut self, time: Micros) {
        self.with_bus(|bus| bus.delay(time));
    }

    /// Advances the card's time in steps, until `limit` has passed or `is_done` returns true. The
    /// trace records the total as one delay.
    fn advance_until(&mut self, limit: Micros, step: Micros, is_done: impl Fn(&Card) -> bool) {
        let mut passed = 0;
        while passed < limit.0 && !is_done(self.emulator()) {
            let step = step.0.min(limit.0 - passed);
            self.device.bus().delay(Micros(step));
            passed += step;
        }
        if let Some(trace) = &mut self.trace
            && passed > 0
        {
            trace.observe(Access::Delay(Micros(passed)));
        }
    }
}

impl Device {
    fn bus(&mut self) -> &mut dyn Bus {
        match self {
            Self::Plain(card) => &mut **card,
            Self::Strict(strict) => &mut **strict,
        }
    }
}
