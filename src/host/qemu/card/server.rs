//! The thread that answers QEMU's proxy device.

use super::{
    GuestAccess, Link, Timekeeper,
    link::Request,
    pci::{self, Config},
};
use crate::qemu::{
    Error,
    host::{hmp::Hmp, system::SharedCore},
    lock,
    machine::Shared,
    place::{Origin, Sweep, Symbols, is_bios},
};
use core::{sync::atomic::Ordering::SeqCst, time::Duration};
use std::{io, string::ToString, thread, time::Instant};

/// The processor and this thread take turns, so during a burst of accesses they share one core:
/// waking a thread on another is most of an access's time. A burst has so many accesses,
const BURST: u32 = 200;
/// and ends with a pause of this length.
pub const BURST_END: Duration = Duration::from_millis(20);
/// So that the system can still move them to a core with less to do, they part after this long.
const LONGEST_BURST: Duration = Duration::from_millis(300);

struct Burst {
    start: Instant,
    len: u32,
    core: Option<SharedCore>,
}

impl Burst {
    fn new() -> Self {
        Self { start: Instant::now(), len: 0, core: None }
    }
}

pub struct Server {
    pub link: Link,
    pub config: Config,
    pub hmp: Hmp,
    pub time: Timekeeper,
    pub strict: bool,
    pub sweep: Sweep,
    /// Whether a ROM holds the BIOS until the card is there.
    pub plugged_late: bool,
}

impl Server {
    /// Returns when the link is closed.
    pub fn run(mut self, shared: &Shared) {
        let Err(error) = self.serve(shared);
        if error.kind() == io::ErrorKind::InvalidData {
            *lock(&shared.failure) = Some(Error::Protocol(error.to_string()));
        }
    }

    fn serve(&mut self, shared: &Shared) -> io::Result<core::convert::Infallible> {
        let (mut bios_is_held, mut burst) = (false, Burst::new());
        loop {
            let request = self.link.receive()?;
            if matches!(request, Request::Nothing) || burst.start.elapsed() > LONGEST_BURST {
                burst = Burst::new();
            }
            burst.len += 1;
            if burst.len == BURST {
                burst.core = shared.processor_thread.get().copied().and_then(SharedCore::with);
            }
            let answer = match request {
                Request::Nothing => continue,
                Request::Made => {
                    (self.config.tells_sizes, bios_is_held) = (true, self.plugged_late);
                    continue;
                }
                Request::Reset => {
                    self.config.tells_sizes = false;
                    0
                }
                Request::ConfigWrite { offset, value } => {
                    self.config.write(offset, value);
                    0
                }
                Request::ConfigRead { offset, len } => self.config.read(offset, len).into(),
                Request::Access(access) if bios_is_held && access.reads(pci::PRESENCE) => {
                    bios_is_held = false;
                    0
                }
                Request::Access(access)
                    if access.target == super::Target::Port(pci::SYSTEM_CONTROL) =>
                {
                    pci::A20_ENABLED.into()
                }
                Request::Access(access) => self.access(shared, access),
            };
            self.link.answer(answer)?;
        }
    }

    fn access(&mut self, shared: &Shared, access: GuestAccess) -> u64 {
        let strict = self.strict && !shared.ending.load(SeqCst);
        let instruction =
            strict.then(|| self.sweep.locate(access, || self.hmp.instruction())).flatten();
        let mut origin = instruction.map(Origin::new);
        // Any write to a register may be blamed later, when its callers can no longer be learnt.
        if let Some(origin) = origin.as_mut().filter(|_| access.writes_port()) {
            self.add_callers(shared, origin);
        }
        if self.time.is_unsure()
            && instruction.or_else(|| self.hmp.sample()).is_some_and(|at| !is_bios(at))
        {
            self.time.wait_is_guests();
        }

        let mut bench = lock(&shared.bench);
        // An access that may be the guest's must not be excused as the BIOS's.
        if self.hmp.guest_runs_in_parallel {
            bench.set_in_bios(false);
        }
        let now = Instant::now();
        let due = self.time.pass(&mut bench.adapter, access, now);
        let (value, faults) = bench.play(access, origin, now);
        let origin = origin.filter(|_| !faults.is_empty() && !access.writes_port());
        if let (Some(mut origin), Some(symbols)) = (origin, &bench.symbols) {
            let stack = self.hmp.stack();
            origin.callers =
                stack.map_or(origin.callers, |stack| symbols.callers(origin.instruction, &stack));
            bench.ledger.amend_latest(origin);
        }
        bench.report(faults);
        drop(bench);

        if self.time.wants_sample() && instruction.is_none() {
            self.hmp.start_sample();
        }
        if due > now {
            thread::sleep(due.saturating_duration_since(Instant::now()));
        }
        value
    }

    fn add_callers(&mut self, shared: &Shared, origin: &mut Origin) {
        let covers = |symbols: &Symbols| symbols.covers(origin.instruction);
        let is_known = lock(&shared.bench).symbols.as_ref().is_some_and(covers);
        if let Some(stack) = is_known.then(|| self.hmp.stack()).flatten()
            && let Some(symbols) = &lock(&shared.bench).symbols
        {
            origin.callers = symbols.callers(origin.instruction, &stack);
        }
    }
}
