//! How a run ends.

use super::{Machine, TICK};
use crate::{
    diagnosis::Diagnosis,
    emu::Emulator,
    qemu::{
        Error, Finding,
        card::{Adapter, UsedBy},
        host::{hmp, json::Pick, process::EXIT_TIME},
        lock,
        place::is_bios,
    },
    testing::{self, OutputFile},
    trace::Writer,
};
use core::{sync::atomic::Ordering::SeqCst, time::Duration};
use std::{
    io,
    process::ExitStatus,
    string::{String, ToString},
    thread,
    time::Instant,
    vec::Vec,
};

/// With no write to a register for this long, the guest is not halfway through a mode or a colour.
const BETWEEN_WRITES: Duration = Duration::from_millis(5);
/// How long QEMU has to say whether its guest is running.
const STATUS_TIME: Duration = Duration::from_secs(10);
/// A guest counts as stopped if it is so this many times, since plugging the card in stops it too.
const STATUS_POLLS: u32 = 20;
/// How often the processor is asked where it is.
const SAMPLES: usize = 9;

/// How a run ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The card, for its frame and its text.
    pub card: Emulator<Vec<u8>>,
    /// What strict mode found and was not taken before, the BIOS's doings included.
    pub findings: Vec<Finding>,
    /// In strict mode, what there is to say of the last picture.
    pub diagnosis: Option<Diagnosis>,
    /// The notes that were not taken before.
    pub notes: Vec<String>,
    /// How QEMU ended, if it did so by itself.
    pub status: Option<ExitStatus>,
    /// QEMU's name for the state of a guest that was stopped at the end, such as `paused`.
    pub stopped: Option<String>,
    /// Why the lack of findings proves nothing, if that is so.
    pub unchecked: Option<&'static str>,
}

impl Outcome {
    /// Fails a test if strict mode found anything but the BIOS's doings, or checked nothing.
    ///
    /// # Panics
    /// If it did. The message lists each finding with its place.
    #[track_caller]
    pub fn assert_clean(&self) {
        let own = self.findings.iter().filter(|finding| !finding.fault.from_bios);
        let own: Vec<_> = own.map(ToString::to_string).collect();
        assert!(own.is_empty(), "strict mode found:\n{}", own.join("\n"));
        let cause = self.unchecked.unwrap_or_default();
        assert!(self.unchecked.is_none(), "strict mode checked nothing: {cause}");
    }
}

impl Machine {
    /// Ends QEMU, has strict mode judge the card's last state, and puts the trace in place.
    ///
    /// # Errors
    /// If QEMU was killed, is frozen or could not be worked with, or the trace cannot be written.
    /// An older trace is then left as it was.
    pub fn finish(self) -> Result<Outcome, Error> {
        let path = self.trace.clone();
        let (mut outcome, trace) = self.finish_uncommitted()?;
        if let Some((path, trace)) = path.zip(trace) {
            let written = trace.and_then(OutputFile::commit);
            written.map_err(|error| Error::file(path, format_args!("cannot write: {error}")))?;
        }
        outcome.notes.extend(testing::monitor_warning(&outcome.card));
        Ok(outcome)
    }

    /// As [`finish`](Self::finish), for a caller that saves the trace together with other results.
    /// A trace that could not be written does not cost it the outcome.
    ///
    /// # Errors
    /// If QEMU was killed, is frozen or could not be worked with.
    pub fn finish_uncommitted(self) -> Result<(Outcome, Option<io::Result<OutputFile>>), Error> {
        self.exit_status()?;
        if !self.shared.started.load(SeqCst) {
            return Err(Error::Protocol("it never started the guest".into()));
        }
        let start = Instant::now();
        let mut bench = loop {
            let bench = lock(&self.shared.bench);
            if bench.last_port_write.elapsed() >= BETWEEN_WRITES || start.elapsed() > 100 * TICK {
                break bench;
            }
            drop(bench);
            thread::sleep(BETWEEN_WRITES / 2);
        };
        let diagnosis = bench.judge_end();
        // The guest's last moments go to a card that nobody sees.
        let card = bench.adapter.emulator().clone();
        let adapter = core::mem::replace(&mut bench.adapter, Adapter::new(card.clone()));
        let (findings, used_by) = (core::mem::take(&mut bench.findings), bench.used_by);
        drop(bench);

        let stopped = self.stopped_state()?;
        let status = self.exit_status()?;
        let mut notes = self.take_notes();
        let unchecked = match used_by {
            UsedBy::Nobody => {
                Some("the guest never used the card; UEFI, for one, has no driver for it")
            }
            _ if diagnosis.is_none() => Some("it was not turned on"),
            UsedBy::Bios if !self.guest_has_run(status) => {
                Some("only the BIOS used the card, and nothing shows that the guest ran")
            }
            UsedBy::Bios | UsedBy::Guest => None,
        };
        match (used_by, unchecked, &diagnosis) {
            (UsedBy::Nobody, Some(cause), None) => notes.push(cause.into()),
            (UsedBy::Bios, None, _) => notes.push("only the BIOS used the card".into()),
            _ => {}
        }
        // QEMU must have closed its own files before anyone judges what is at an output's path.
        drop(self);
        let outcome = Outcome { card, findings, diagnosis, notes, status, stopped, unchecked };
        Ok((outcome, adapter.trace.map(Writer::finish)))
    }

    /// Whether anything but its use of the card shows that the BIOS has booted a guest.
    fn guest_has_run(&self, status: Option<ExitStatus>) -> bool {
        // One look could catch the guest in an interrupt handler of the BIOS's, or the BIOS in code
        // that it has moved to RAM.
        let is_in_guest = |_: &usize| {
            thread::sleep(TICK);
            let answer = lock(&self.shared.qmp).human(hmp::INSTRUCTION_POINTER);
            answer.ok().and_then(|answer| hmp::number(&answer)).is_some_and(|at| !is_bios(at))
        };
        self.met_expectation.load(SeqCst)
            || match status {
                Some(_) => !self.has_reset(),
                None => (0..SAMPLES).filter(is_in_guest).count() > SAMPLES / 2,
            }
    }

    /// The state of a guest that neither runs nor has ended.
    fn stopped_state(&self) -> Result<Option<String>, Error> {
        let mut state = String::new();
        for _ in 0..STATUS_POLLS {
            if self.shared.interrupted.load(SeqCst) || self.exit_status()?.is_some() {
                return Ok(None);
            }
            let mut qmp = lock(&self.shared.qmp);
            let answer = qmp.send("query-status").and_then(|()| qmp.answer(STATUS_TIME));
            drop(qmp);
            state = match answer {
                Ok(Some(answer)) => answer.text("return/status").into(),
                Ok(None) => return Err(Error::Frozen),
                // It closes its monitor shortly before it ends.
                Err(error) => {
                    return self.shared.process.wait(EXIT_TIME).map(|_| None).ok_or(error);
                }
            };
            if state == "running" || state == "shutdown" {
                return Ok(None);
            }
            thread::sleep(TICK);
        }
        Ok(Some(state))
    }
}
