//! The server thread. It receives each guest access from QEMU's proxy device, performs it on the
//! emulated card and sends back the result.

use super::{
    GuestAccess, Link, Target, Timekeeper,
    interrupts::{Interrupts, Requests},
    link::Request,
    pci::{self, Config},
};
use crate::qemu::{
    Error,
    direct::{Control, DirectWindow},
    host::{hmp::Hmp, qtest::Qtest, system::SharedCore},
    locate::{BiosSampler, Origin, Symbols, is_bios},
    lock,
    machine::Shared,
};
use core::{sync::atomic::Ordering::SeqCst, time::Duration};
use std::{io, string::ToString, thread, time::Instant};

/// The number of accesses that starts a burst. QEMU's CPU thread and this thread run in turns, and
/// waking a thread on another core is most of the cost of an access. So during a burst both are
/// pinned to one core.
const MIN_BURST_LEN: u32 = 200;
/// A pause of this length ends a burst.
pub const BURST_END: Duration = Duration::from_millis(20);
/// A burst also ends after this long, so that the scheduler can move the threads to an idle core.
const MAX_BURST_TIME: Duration = Duration::from_millis(300);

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

/// The state of the loop that serves requests.
pub(super) struct Session {
    burst: Burst,
    /// Whether the BIOS is waiting for a hot-plugged card.
    bios_is_waiting: bool,
}

pub struct Server {
    pub link: Link,
    pub config: Config,
    pub hmp: Hmp,
    pub qtest: Option<Qtest>,
    pub direct: Option<DirectWindow>,
    pub interrupts: Interrupts,
    /// When the card's next vertical interrupt is due.
    pub interrupt_due: Option<Instant>,
    pub kvm: bool,
    /// Whether code outside the BIOS has been seen to poll the status, since the last reset.
    pub guest_has_polled: bool,
    pub time: Timekeeper,
    pub strict: bool,
    pub sampler: BiosSampler,
    /// Whether the card is hot-plugged while the BIOS waits. See `host::hotplug`.
    pub is_hotplugged: bool,
}

impl Server {
    /// Serves requests until the link is closed.
    pub fn run(mut self, shared: &Shared) {
        let Err(error) = self.serve(shared);
        if matches!(error.kind(), io::ErrorKind::InvalidData | io::ErrorKind::OutOfMemory) {
            *lock(&shared.failure) = Some(Error::Protocol(error.to_string()));
        }
    }

    fn serve(&mut self, shared: &Shared) -> io::Result<core::convert::Infallible> {
        let mut session = Session { burst: Burst::new(), bios_is_waiting: false };
        loop {
            if session.burst.start.elapsed() > MAX_BURST_TIME {
                session.burst = Burst::new();
            }
            if self.wait_for_request(shared)? {
                self.serve_request(shared, &mut session)?;
            }
            if self.direct.as_ref().is_some_and(DirectWindow::wants_switch) {
                self.switch_while_stopped(shared, &mut session)?;
            }
        }
    }

    pub(super) fn serve_request(
        &mut self,
        shared: &Shared,
        session: &mut Session,
    ) -> io::Result<()> {
        let (request, Session { burst, bios_is_waiting }) = (self.link.receive()?, session);
        burst.len += 1;
        if burst.len == MIN_BURST_LEN {
            burst.core = shared.processor_thread.get().copied().and_then(SharedCore::with);
        }
        let answer = match request {
            Request::Nothing => {
                *burst = Burst::new();
                return self.with_direct(shared, DirectWindow::while_idle);
            }
            Request::DeviceCreated => {
                self.config.reports_sizes = true;
                *bios_is_waiting = self.is_hotplugged;
                return self.reset(shared);
            }
            Request::Reset => {
                self.config.reports_sizes = false;
                self.reset(shared)?;
                0
            }
            Request::ConfigWrite { offset, value } => {
                self.config.write(offset, value);
                // QEMU may have mapped the card's BAR again, which then hides the direct window.
                self.with_direct(shared, DirectWindow::close)?;
                0
            }
            Request::ConfigRead { offset, len } => self.config.read(offset, len).into(),
            Request::Access(access) if *bios_is_waiting && access.reads(pci::PRESENCE) => {
                *bios_is_waiting = false;
                0
            }
            Request::Access(access) if access.target == Target::Port(pci::SYSTEM_CONTROL) => {
                pci::A20_ENABLED.into()
            }
            Request::Access(access) => self.access(shared, access)?,
        };
        self.link.answer(answer)?;
        self.with_direct(shared, DirectWindow::after_answer)?;
        self.interrupts.after_answer(shared, &mut self.hmp);
        Ok(())
    }

    /// Returns `false` if the vertical interrupt came due before the next request, and raises it.
    fn wait_for_request(&mut self, shared: &Shared) -> io::Result<bool> {
        let Some(due) = self.interrupt_due else { return Ok(true) };
        let left = due.saturating_duration_since(Instant::now());
        if !left.is_zero() {
            return Ok(self.link.has_request(left.min(BURST_END)));
        }
        self.time.advance_to_interrupt(&mut lock(&shared.card_state).adapter, Instant::now());
        self.update_interrupts(shared).map(|()| false)
    }

    fn update_interrupts(&mut self, shared: &Shared) -> io::Result<()> {
        let card_state = lock(&shared.card_state);
        let requests = Requests::of(card_state.adapter.emulator());
        self.interrupt_due = self.time.interrupt_due(&card_state.adapter);
        drop(card_state);
        if self.interrupts.update(shared, self.qtest.as_mut(), requests)? {
            self.close_window_under_kvm(shared)?;
            self.interrupts.raise_nmi(shared, &mut self.hmp);
        }
        Ok(())
    }

    /// Call this before a monitor command that involves the processor. Under KVM such a command blocks
    /// QEMU's main loop while an access is waiting, and the direct window could not be closed in time.
    fn close_window_under_kvm(&mut self, shared: &Shared) -> io::Result<()> {
        if self.kvm { self.with_direct(shared, DirectWindow::close) } else { Ok(()) }
    }

    fn reset(&mut self, shared: &Shared) -> io::Result<()> {
        self.guest_has_polled = false;
        self.interrupts.reset();
        self.direct.as_mut().map_or(Ok(()), |direct| direct.mark_closed(shared))
    }

    /// Calls `work` if this run has a direct window.
    pub(super) fn with_direct(
        &mut self,
        shared: &Shared,
        work: impl FnOnce(&mut DirectWindow, &mut Control<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let Some((direct, qtest)) = self.direct.as_mut().zip(self.qtest.as_mut()) else {
            return Ok(());
        };
        work(direct, &mut Control { shared, hmp: &mut self.hmp, qtest })
    }

    /// Performs one access, and returns the value read.
    fn access(&mut self, shared: &Shared, access: GuestAccess) -> io::Result<u64> {
        let strict = self.strict && !shared.ending.load(SeqCst);
        let instruction =
            if strict { self.sampler.locate(access, || self.hmp.instruction()) } else { None };
        let mut origin = instruction.map(Origin::new);
        // A later finding can blame any register write, and by then its call stack is gone.
        if let Some(origin) = &mut origin
            && access.writes_port()
        {
            self.add_callers(shared, origin);
        }
        if self.time.is_poller_unknown()
            && instruction.or_else(|| self.hmp.sample()).is_some_and(|at| !is_bios(at))
        {
            self.time.mark_poller_as_guest();
            self.guest_has_polled = true;
        }
        self.with_direct(shared, |direct, _| direct.before_access(shared, access))?;

        let mut card_state = lock(&shared.card_state);
        // With several CPUs running, the access may be the guest's, so do not blame the BIOS.
        if self.hmp.guest_runs_in_parallel {
            card_state.set_in_bios(false);
        }
        let now = Instant::now();
        let due = self.time.advance(&mut card_state.adapter, access, now);
        let (value, faults) = card_state.play(access, origin, now);
        // For other accesses, the call stack is worth its cost only if there is a finding.
        if !faults.is_empty()
            && !access.writes_port()
            && let Some(mut origin) = origin
            && let Some(symbols) = &card_state.symbols
        {
            if let Some(stack) = self.hmp.stack() {
                origin.callers = symbols.callers(origin.instruction, &stack);
            }
            card_state.origins.update_latest(origin);
        }
        card_state.report(faults);
        drop(card_state);

        self.with_direct(shared, |direct, qemu| direct.after_access(qemu, access))?;
        if matches!(access.target, Target::Port(_)) || self.interrupt_due.is_some() {
            self.update_interrupts(shared)?;
        }
        if self.time.wants_sample() && instruction.is_none() {
            self.find_poller(shared)?;
        }
        if due > now {
            thread::sleep(due.saturating_duration_since(Instant::now()));
        }
        Ok(value)
    }

    /// Starts to find out whether the BIOS or the guest is polling the status.
    fn find_poller(&mut self, shared: &Shared) -> io::Result<()> {
        let is_direct = self.direct.as_ref().is_some_and(DirectWindow::is_open);
        if self.kvm && is_direct && self.guest_has_polled {
            // The BIOS's self-test is over, and asking QEMU would close the direct window every frame.
            self.time.mark_poller_as_guest();
        } else {
            self.close_window_under_kvm(shared)?;
            self.hmp.start_sample();
        }
        Ok(())
    }

    fn add_callers(&mut self, shared: &Shared, origin: &mut Origin) {
        let covers = |symbols: &Symbols| symbols.covers(origin.instruction);
        let is_known = lock(&shared.card_state).symbols.as_ref().is_some_and(covers);
        if is_known
            && let Some(stack) = self.hmp.stack()
            && let Some(symbols) = &lock(&shared.card_state).symbols
        {
            origin.callers = symbols.callers(origin.instruction, &stack);
        }
    }
}
