//! The card as QEMU sees it: a PCI device whose accesses go to the emulator. This file holds
//! [`Adapter`], which adds optional strict checking and trace recording to the emulator.

mod clock;
mod film;
pub mod interrupts;
mod link;
mod pause;
pub mod pci;
mod server;
mod state;

pub use clock::{Clock, Timekeeper};
pub use film::MidFrameRecorder;
pub use link::{GuestAccess, Link, Target};
pub use server::{BURST_END, Server};
pub use state::{CardState, Counts, UsedBy};

use crate::{
    bus::{Access, Bus, Observer, Recording},
    emu::Emulator,
    strict::Strict,
    testing::OutputFile,
    trace::Writer,
    units::Micros,
};
use std::{boxed::Box, time::Instant, vec::Vec};

pub type OwnedEmulator = Emulator<Vec<u8>>;

enum Device {
    Plain(Box<OwnedEmulator>),
    Strict(Box<Strict>),
}

/// The emulated card with what observes it: strict mode and a trace recorder, both optional, and the
/// recorder of mid-frame changes.
pub struct Adapter {
    device: Device,
    pub trace: Option<Writer<OutputFile>>,
    pub film: MidFrameRecorder,
}

impl Adapter {
    pub fn new(card: OwnedEmulator) -> Self {
        Self { device: Device::Plain(Box::new(card)), trace: None, film: MidFrameRecorder::new(1) }
    }

    /// Turns on strict mode for all later accesses.
    pub fn make_strict(&mut self) {
        self.device = Device::Strict(Box::new(Strict::new(self.emulator().clone())));
    }

    pub fn emulator(&self) -> &OwnedEmulator {
        self.device.emulator()
    }

    /// The emulator, to change other than through the bus. `None` if strict mode or a trace must see
    /// every change.
    fn emulator_if_unobserved(&mut self) -> Option<&mut OwnedEmulator> {
        match &mut self.device {
            Device::Plain(card) if self.trace.is_none() => Some(card),
            _ => None,
        }
    }

    /// Performs an access of the guest, and returns the value read.
    fn play(&mut self, access: GuestAccess, now: Instant) -> u64 {
        self.film.follow(self.device.emulator());
        let value = self.with_bus(|bus| access.play(bus));
        self.film.observe(self.device.emulator(), access, now);
        value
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
    fn advance_until(
        &mut self,
        limit: Micros,
        step: Micros,
        is_done: impl Fn(&OwnedEmulator) -> bool,
    ) {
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
    fn emulator(&self) -> &OwnedEmulator {
        match self {
            Self::Plain(card) => card,
            Self::Strict(strict) => strict.emulator(),
        }
    }

    fn bus(&mut self) -> &mut dyn Bus {
        match self {
            Self::Plain(card) => &mut **card,
            Self::Strict(strict) => &mut **strict,
        }
    }
}
