//! Ends a run: stops QEMU, runs strict mode's final checks and collects the results.

use super::{Machine, POLL_INTERVAL};
use crate::{
    diagnosis::Diagnosis,
    emu::Emulator,
    frame::Frame,
    qemu::{
        Counts, Error, LocatedFinding,
        card::{Adapter, UsedBy},
        host::{hmp, json::Lookup, process::EXIT_TIMEOUT},
        locate::is_bios,
        lock,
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

/// After this long without a port write, the guest is not in the middle of a mode set or a palette
/// entry.
const SETTLE_TIME: Duration = Duration::from_millis(5);
/// How long to wait for such a gap in the port writes.
const SETTLE_TIMEOUT: Duration = Duration::from_secs(1);
/// How long QEMU has to answer `query-status`.
const STATUS_TIMEOUT: Duration = Duration::from_secs(10);
/// The guest counts as stopped only after this many polls, because hot-plugging pauses it briefly.
const STATUS_POLLS: u32 = 20;
/// How many samples of the instruction pointer decide whether the CPU is in the guest's code.
const SAMPLES: usize = 9;

/// The results of a finished run.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The card in its final state.
    pub card: Emulator<Vec<u8>>,
    /// If the guest was changing the picture in mid-frame, the last frames as the beam drew them,
    /// oldest first. See [`Qemu::keep_frames`](crate::qemu::Qemu::keep_frames).
    pub beam_frames: Vec<Frame>,
    /// How many accesses the guest made to the card.
    pub counts: Counts,
    /// The findings that [`Machine::take_findings`] has not returned, including the BIOS's.
    pub findings: Vec<LocatedFinding>,
    /// In strict mode, the diagnosis of the final picture.
    pub diagnosis: Option<Diagnosis>,
    /// The notes that [`Machine::take_notes`] has not returned.
    pub notes: Vec<String>,
    /// QEMU's exit status, if it exited by itself.
    pub status: Option<ExitStatus>,
    /// QEMU's name for the state of a guest that was stopped at the end, such as `paused`.
    pub stopped: Option<String>,
    /// If strict mode checked nothing, the reason. An empty `findings` then proves nothing.
    pub unchecked: Option<&'static str>,
}

impl Outcome {
    /// The final picture: the last of [`beam_frames`](Self::beam_frames) if there is one, or else a
    /// frame rendered from the card's final state.
    pub fn frame(&self) -> Frame {
        self.beam_frames.last().cloned().unwrap_or_else(|| self.card.frame())
    }

    /// Asserts that strict mode checked the guest and found no fault. The BIOS's faults are ignored.
    ///
    /// # Panics
    /// If there is a fault, or nothing was checked. The message lists each finding and its location.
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
    /// Ends QEMU, runs strict mode's final checks, and saves the trace.
    ///
    /// # Errors
    /// If QEMU was killed, is frozen or broke the protocol, or the trace cannot be written. An
    /// existing trace file is then left unchanged.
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

    /// Like [`finish`](Self::finish), but returns the trace file for the caller to commit together
    /// with other files. The outcome is returned even if writing the trace failed. Its notes do not
    /// include the result of [`testing::monitor_warning`].
    ///
    /// # Errors
    /// If QEMU was killed, is frozen or broke the protocol.
    pub fn finish_uncommitted(self) -> Result<(Outcome, Option<io::Result<OutputFile>>), Error> {
        self.exit_status()?;
        if !self.shared.started.load(SeqCst) {
            return Err(Error::Protocol("it never started the guest".into()));
        }
        let start = Instant::now();
        let mut card_state = loop {
            let card_state = self.card_state();
            if card_state.last_port_write.elapsed() >= SETTLE_TIME
                || start.elapsed() > SETTLE_TIMEOUT
            {
                break card_state;
            }
            drop(card_state);
            thread::sleep(SETTLE_TIME / 2);
        };
        let diagnosis = card_state.finish_strict();
        let beam_frames = card_state.beam_frames(self.has_ended()).cloned().collect();
        let counts = card_state.counts;
        // Swap in a spare card, so that the guest's remaining accesses do not change the results.
        let card = card_state.adapter.emulator().clone();
        let adapter = core::mem::replace(&mut card_state.adapter, Adapter::new(card.clone()));
        let (findings, used_by) = (core::mem::take(&mut card_state.findings), card_state.used_by);
        drop(card_state);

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
        // QEMU must close its own files before the caller checks what is at an output path.
        drop(self);
        let outcome = Outcome {
            card,
            beam_frames,
            counts,
            findings,
            diagnosis,
            notes,
            status,
            stopped,
            unchecked,
        };
        Ok((outcome, adapter.trace.map(Writer::finish)))
    }

    /// Whether there is evidence, other than use of the card, that the BIOS booted a guest.
    fn guest_has_run(&self, status: Option<ExitStatus>) -> bool {
        // A single sample could catch the guest in a BIOS interrupt handler, or the BIOS in code
        // that it has copied to RAM.
        let is_in_guest = |_: &usize| {
            thread::sleep(POLL_INTERVAL);
            let answer = lock(&self.shared.qmp).human(hmp::INSTRUCTION_POINTER);
            answer.ok().and_then(|answer| hmp::parse_hex(&answer)).is_some_and(|at| !is_bios(at))
        };
        self.wait_succeeded.load(SeqCst)
            || match status {
                Some(_) => !self.has_reset(),
                None => (0..SAMPLES).filter(is_in_guest).count() > SAMPLES / 2,
            }
    }

    /// QEMU's name for the guest's state, unless the guest is running or has shut down.
    fn stopped_state(&self) -> Result<Option<String>, Error> {
        let mut state = String::new();
        for _ in 0..STATUS_POLLS {
            if self.shared.interrupted.load(SeqCst) || self.exit_status()?.is_some() {
                return Ok(None);
            }
            let mut qmp = lock(&self.shared.qmp);
            let answer = qmp.send("query-status").and_then(|()| qmp.answer(STATUS_TIMEOUT));
            drop(qmp);
            state = match answer {
                Ok(Some(answer)) => answer.text("return/status").into(),
                Ok(None) => return Err(Error::Frozen),
                // QEMU closes its monitor shortly before it exits.
                Err(error) => {
                    return self.shared.process.wait(EXIT_TIMEOUT).map(|_| None).ok_or(error);
                }
            };
            if state == "running" || state == "shutdown" {
                return Ok(None);
            }
            thread::sleep(POLL_INTERVAL);
        }
        Ok(Some(state))
    }
}
