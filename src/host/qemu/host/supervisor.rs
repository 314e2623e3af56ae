//! The supervisor thread. It starts the guest, handles QEMU's reset and shutdown events, and
//! detects a frozen QEMU.

use super::{
    hotplug::Hotplug,
    json::{Json, Lookup},
    process::{EXIT_TIMEOUT, SHORT_EXIT_TIMEOUT},
    qmp::Qmp,
};
use crate::qemu::{Error, card::interrupts, lock, machine::Shared};
use core::{sync::atomic::Ordering::SeqCst, time::Duration};
use std::{format, string::String, thread};

/// After this many polls without a message, QEMU is sent a query to see whether it still answers.
const POLLS_BEFORE_QUERY: u32 = 100;
/// After this many, QEMU counts as frozen. Counting polls instead of time leaves out any time that
/// both programs spend suspended by Ctrl-Z.
const POLLS_BEFORE_FROZEN: u32 = 3000;

pub struct Supervisor {
    pub hotplug: Option<Hotplug>,
    /// Whether QEMU must translate one instruction at a time, so that findings get exact addresses.
    pub single_step: bool,
    /// Whether the vertical interrupt is wired to the guest.
    pub wires_irq: bool,
    pub poll_interval: Duration,
    /// Whether the user's command has `-S`, which leaves it to a debugger to start the guest.
    pub starts_stopped: bool,
}

impl Supervisor {
    /// Runs until QEMU exits or the `Machine` is dropped.
    pub fn run(mut self, shared: &Shared) {
        let Err(error) = self.start(shared).and_then(|()| self.handle_events(shared)) else {
            return;
        };
        // If the monitor failed only because QEMU exited, there is nothing to report.
        let is_frozen = matches!(error, Error::Frozen);
        let timeout = if lock(&shared.qmp).is_closed() { EXIT_TIMEOUT } else { SHORT_EXIT_TIMEOUT };
        if is_frozen || !shared.ending.load(SeqCst) && shared.process.wait(timeout).is_none() {
            shared.is_frozen.store(is_frozen, SeqCst);
            *lock(&shared.failure) = Some(error);
        }
    }

    fn start(&mut self, shared: &Shared) -> Result<(), Error> {
        let qmp = &mut *lock(&shared.qmp);
        // No timeout: QEMU may be waiting for a client to connect to one of the user's sockets.
        qmp.send("qmp_capabilities")?;
        while qmp.answer(self.poll_interval)?.is_none() {
            if shared.ending.load(SeqCst) {
                return Ok(());
            }
        }
        // QEMU 8.1 renamed `singlestep` to `one-insn-per-tb`.
        if self.single_step && !qmp.human("one-insn-per-tb on")?.is_empty() {
            let refusal = qmp.human("singlestep on")?;
            if !refusal.is_empty() {
                return Err(Error::Protocol(format!("it cannot single-step: {}", refusal.trim())));
            }
        }
        let processors = qmp.execute("query-cpus-fast", "")?;
        let first = processors.list("return").first();
        let thread = first.and_then(|first| first.number("thread-id").try_into().ok());
        if let Some(thread) = thread.filter(|&id| shared.process.guard_process_of(id)) {
            shared.processor_thread.get_or_init(|| thread);
        }
        if self.wires_irq {
            let inputs = interrupts::find_irq_inputs(qmp)?;
            shared.irq_inputs.get_or_init(|| inputs);
        }
        self.hotplug.iter().try_for_each(|hotplug| hotplug.catch_resets(qmp))?;
        shared.started.store(true, SeqCst);
        if !self.starts_stopped {
            qmp.execute("cont", "")?;
        }
        Ok(())
    }

    fn handle_events(&mut self, shared: &Shared) -> Result<(), Error> {
        let (mut messages, mut silent_polls) = (0, 0);
        while !shared.ending.load(SeqCst) {
            thread::sleep(self.poll_interval);
            let qmp = &mut *lock(&shared.qmp);
            while let Some(event) = qmp.event()? {
                self.handle(shared, qmp, &event)?;
            }
            self.hotplug.iter_mut().try_for_each(|hotplug| hotplug.plug_if_due(qmp))?;
            silent_polls = if qmp.messages == messages { silent_polls + 1 } else { 0 };
            messages = qmp.messages;
            match silent_polls {
                POLLS_BEFORE_QUERY => qmp.send("query-status")?,
                POLLS_BEFORE_FROZEN => return Err(Error::Frozen),
                _ => {}
            }
        }
        Ok(())
    }

    fn handle(&mut self, shared: &Shared, qmp: &mut Qmp, event: &Json) -> Result<(), Error> {
        match (event.text("event"), event.text("data/reason")) {
            ("RESET", _) => {
                note_reset(shared);
                self.hotplug.iter().try_for_each(|hotplug| hotplug.restart(qmp))
            }
            ("SHUTDOWN", "host-signal") => {
                shared.was_signalled.store(true, SeqCst);
                Ok(())
            }
            ("SHUTDOWN", reason) => {
                if reason == "guest-reset"
                    && self.hotplug.as_ref().is_none_or(|hotplug| hotplug.ends_at_reset)
                {
                    note_reset(shared);
                }
                self.hotplug.iter_mut().try_for_each(|hotplug| hotplug.handle_shutdown(qmp, reason))
            }
            _ => Ok(()),
        }
    }
}

/// Looks for a reset or a signal in the last events of a QEMU that has exited. The user's thread
/// can notice the exit before the supervisor has read those events.
pub fn read_final_events(shared: &Shared) {
    if !shared.started.load(SeqCst) || shared.process.wait(Duration::ZERO).is_none() {
        return;
    }
    let qmp = &mut *lock(&shared.qmp);
    while let Ok(Some(event)) = qmp.event() {
        match event.text("data/reason") {
            "guest-reset" => note_reset(shared),
            "host-signal" => shared.was_signalled.store(true, SeqCst),
            _ => {}
        }
    }
}

fn note_reset(shared: &Shared) {
    if !shared.has_reset.swap(true, SeqCst) {
        let note =
            "the guest reset the machine; if it crashed, QEMU's -d int -no-reboot shows where";
        lock(&shared.notes).push(String::from(note));
    }
}
