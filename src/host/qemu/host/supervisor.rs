//! The thread that starts the guest and follows QEMU's events.

use super::{
    json::{Json, Pick},
    late::LatePlug,
    process::EXIT_TIME,
    qmp::Qmp,
};
use crate::qemu::{Error, lock, machine::Shared};
use core::{sync::atomic::Ordering::SeqCst, time::Duration};
use std::{format, string::String, thread};

const TICK: Duration = Duration::from_millis(10);
/// A QEMU that has said nothing for so many ticks is asked something,
const QUIET_TICKS: u32 = 100;
/// and after so many it is frozen. Time that both programs spend suspended by Ctrl-Z has no ticks.
const FROZEN_TICKS: u32 = 3000;

pub struct Supervisor {
    pub late: Option<LatePlug>,
    /// Whether findings need the very instruction.
    pub single_step: bool,
    /// Whether the user's command leaves the start to a debugger.
    pub starts_stopped: bool,
}

impl Supervisor {
    /// Returns when QEMU has ended or is to be ended.
    pub fn run(mut self, shared: &Shared) {
        let Err(error) = self.start(shared).and_then(|()| self.follow(shared)) else { return };
        // A monitor that breaks because QEMU has ended is no failure of its own.
        let time = if lock(&shared.qmp).is_closed() { EXIT_TIME } else { Duration::from_secs(2) };
        if !shared.ending.load(SeqCst) && shared.process.wait(time).is_none() {
            *lock(&shared.failure) = Some(error);
        }
    }

    fn start(&mut self, shared: &Shared) -> Result<(), Error> {
        let qmp = &mut *lock(&shared.qmp);
        // QEMU may wait for any length of time for a client of one of the user's sockets.
        qmp.send("qmp_capabilities")?;
        while qmp.answer(TICK)?.is_none() {
            if shared.ending.load(SeqCst) {
                return Ok(());
            }
        }
        // The command has had its new name since QEMU 8.1.
        if self.single_step && !qmp.human("one-insn-per-tb on")?.is_empty() {
            let refusal = qmp.human("singlestep on")?;
            if !refusal.is_empty() {
                return Err(Error::Protocol(format!("it cannot single-step: {}", refusal.trim())));
            }
        }
        let processors = qmp.execute("query-cpus-fast", "")?;
        let first = processors.list("return").first();
        let thread = first.and_then(|first| first.number("thread-id").try_into().ok());
        if let Some(thread) = thread.filter(|&id| shared.process.identify(id)) {
            shared.processor_thread.get_or_init(|| thread);
        }
        self.late.iter().try_for_each(|late| late.catch_resets(qmp))?;
        shared.started.store(true, SeqCst);
        if !self.starts_stopped {
            qmp.execute("cont", "")?;
        }
        Ok(())
    }

    fn follow(&mut self, shared: &Shared) -> Result<(), Error> {
        let (mut messages, mut silent_ticks) = (0, 0);
        while !shared.ending.load(SeqCst) {
            thread::sleep(TICK);
            let qmp = &mut *lock(&shared.qmp);
            while let Some(event) = qmp.event()? {
                self.handle(shared, qmp, &event)?;
            }
            self.late.iter_mut().try_for_each(|late| late.plug_if_due(qmp))?;
            silent_ticks = if qmp.messages == messages { silent_ticks + 1 } else { 0 };
            messages = qmp.messages;
            match silent_ticks {
                QUIET_TICKS => qmp.send("query-status")?,
                FROZEN_TICKS => return Err(Error::Frozen),
                _ => {}
            }
        }
        Ok(())
    }

    fn handle(&mut self, shared: &Shared, qmp: &mut Qmp, event: &Json) -> Result<(), Error> {
        match (event.text("event"), event.text("data/reason")) {
            ("RESET", _) => {
                note_reset(shared);
                self.late.iter().try_for_each(|late| late.restart(qmp))
            }
            ("SHUTDOWN", "host-signal") => {
                shared.was_signalled.store(true, SeqCst);
                Ok(())
            }
            ("SHUTDOWN", reason) => {
                if reason == "guest-reset"
                    && self.late.as_ref().is_none_or(|late| late.ends_at_reset)
                {
                    note_reset(shared);
                }
                self.late.iter_mut().try_for_each(|late| late.stopped(qmp, reason))
            }
            _ => Ok(()),
        }
    }
}

/// Notes a reset or a signal among the last events of a QEMU that has ended. Another thread may
/// learn of the end before the supervisor has come to them.
pub fn hear_last_events(shared: &Shared) {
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
