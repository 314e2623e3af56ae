//! A running QEMU with the card in it.

mod keys;
mod outcome;
mod wait;

pub use outcome::Outcome;

use super::{
    Error, Finding,
    card::{Bench, Card, Server},
    host::{
        process::Process,
        qmp::Qmp,
        supervisor::{self, Supervisor},
        system::Socket,
    },
    lock,
};
use crate::{emu::Emulator, frame::Frame, testing};
use core::{
    fmt,
    sync::atomic::{AtomicBool, Ordering::SeqCst},
    time::Duration,
};
use std::{
    net::Shutdown,
    path::PathBuf,
    process::ExitStatus,
    string::{String, ToString},
    sync::{Arc, Mutex, OnceLock},
    thread,
    time::Instant,
    vec::Vec,
};

/// How often a wait looks at the card.
const TICK: Duration = Duration::from_millis(10);
/// A start that takes longer is waiting for something of the user's, and goes on by itself.
const START_TIME: Duration = Duration::from_secs(10);
/// How long QEMU has to close its disks.
const QUIT_TIME: Duration = Duration::from_secs(5);

/// What the user's thread, the server and the supervisor have in common.
pub(super) struct Shared {
    pub process: Process,
    pub qmp: Mutex<Qmp>,
    pub bench: Mutex<Bench>,
    pub notes: Mutex<Vec<String>>,
    pub failure: Mutex<Option<Error>>,
    /// The host's thread that runs the guest's first processor.
    pub processor_thread: OnceLock<i32>,
    pub has_reset: AtomicBool,
    /// Whether QEMU has said that it ends because of a signal. Its status is 0 then.
    pub was_signalled: AtomicBool,
    /// Whether the user has asked this program to end.
    pub interrupted: Arc<AtomicBool>,
    pub started: AtomicBool,
    pub ending: AtomicBool,
}

impl Shared {
    fn new(
        process: Process,
        qmp: Qmp,
        bench: Bench,
        notes: Vec<String>,
        interrupted: Arc<AtomicBool>,
    ) -> Self {
        Self {
            process,
            qmp: Mutex::new(qmp),
            bench: Mutex::new(bench),
            notes: Mutex::new(notes),
            failure: Mutex::new(None),
            processor_thread: OnceLock::new(),
            has_reset: AtomicBool::new(false),
            was_signalled: AtomicBool::new(false),
            interrupted,
            started: AtomicBool::new(false),
            ending: AtomicBool::new(false),
        }
    }
}

/// A running QEMU. The guest runs on by itself, until this is finished or dropped.
pub struct Machine {
    shared: Arc<Shared>,
    link: Socket,
    trace: Option<PathBuf>,
    /// When it started, and the card's time then.
    start: (Instant, Duration),
    /// Whether the screen has shown something that was looked for.
    met_expectation: AtomicBool,
}

impl Machine {
    pub(super) fn run(
        (process, qmp, link): (Process, Qmp, Socket),
        (server, supervisor): (Server, Supervisor),
        bench: Bench,
        notes: Vec<String>,
        trace: Option<PathBuf>,
        interrupted: Arc<AtomicBool>,
    ) -> Result<Self, Error> {
        let start = (Instant::now(), bench.adapter.emulator().elapsed());
        let shared = Arc::new(Shared::new(process, qmp, bench, notes, interrupted));
        let (first, second) = (Arc::clone(&shared), Arc::clone(&shared));
        let machine = Self { shared, link, trace, start, met_expectation: false.into() };
        thread::Builder::new().name("card".into()).spawn(move || server.run(&first))?;
        thread::Builder::new().name("qemu events".into()).spawn(move || supervisor.run(&second))?;
        while start.0.elapsed() < START_TIME && !machine.shared.interrupted.load(SeqCst) {
            let ended = machine.exit_status()?;
            match (machine.shared.started.load(SeqCst), ended) {
                (true, _) => break,
                (false, Some(status)) => return Err(machine.shared.process.ended(status)),
                (false, None) => thread::sleep(TICK),
            }
        }
        Ok(machine)
    }

    /// A copy of the card as it is now.
    pub fn emulator(&self) -> Emulator<Vec<u8>> {
        lock(&self.shared.bench).adapter.emulator().clone()
    }

    /// The picture, with whatever blinks in its visible phase.
    pub fn frame(&self) -> Frame {
        self.emulator().frame()
    }

    /// The picture for a window, in which what blinks does so by the wall clock.
    pub fn live_frame(&self) -> Frame {
        let (mut card, (start, elapsed)) = (self.emulator(), self.start);
        card.advance((elapsed + start.elapsed()).saturating_sub(card.elapsed()));
        card.next_frame()
    }

    /// The [characters](testing::screen_text) that show, or `None` if the screen is blank or in a
    /// graphics mode.
    pub fn text(&self) -> Option<String> {
        shown_text(lock(&self.shared.bench).adapter.emulator())
    }

    /// How long ago the guest last wrote to the card.
    pub fn still_for(&self) -> Duration {
        lock(&self.shared.bench).last_write.elapsed()
    }

    /// Whether the guest has reset the machine, as a crash does. The card keeps its state then.
    pub fn has_reset(&self) -> bool {
        supervisor::hear_last_events(&self.shared);
        self.shared.has_reset.load(SeqCst)
    }

    /// How QEMU has ended, if it has.
    ///
    /// # Errors
    /// If it was killed, is frozen or could not be worked with.
    pub fn exit_status(&self) -> Result<Option<ExitStatus>, Error> {
        if let Some(error) = lock(&self.shared.failure).take() {
            return Err(error);
        }
        let status = self.shared.process.wait(Duration::ZERO);
        status.map_or(Ok(()), |status| self.check_not_killed(status)).map(|()| status)
    }

    fn check_not_killed(&self, status: ExitStatus) -> Result<(), Error> {
        supervisor::hear_last_events(&self.shared);
        if self.shared.interrupted.load(SeqCst) {
            // Ctrl-C reaches QEMU too.
            Ok(())
        } else if status.code().is_none() {
            Err(Error::Killed(status.to_string()))
        } else if self.shared.was_signalled.load(SeqCst) {
            Err(Error::Killed("by SIGTERM, SIGINT or SIGHUP".into()))
        } else {
            Ok(())
        }
    }

    /// What strict mode has found since the last call.
    pub fn take_findings(&self) -> Vec<Finding> {
        core::mem::take(&mut lock(&self.shared.bench).findings)
    }

    /// What the user should know since the last call, such as a change to QEMU's command.
    pub fn take_notes(&self) -> Vec<String> {
        supervisor::hear_last_events(&self.shared);
        core::mem::take(&mut lock(&self.shared.notes))
    }
}

fn shown_text(card: &Card) -> Option<String> {
    card.blank().is_none().then(|| testing::screen_text(card)).flatten()
}

impl Drop for Machine {
    fn drop(&mut self) {
        let Shared { process, qmp, bench, ending, started, .. } = &*self.shared;
        ending.store(true, SeqCst);
        // Asked to quit, it writes out its disks and puts the terminal back as it was.
        if started.load(SeqCst) && lock(qmp).send("quit").is_ok() {
            process.wait(QUIT_TIME);
        }
        process.kill();
        // That ends the server. It fails only if the link is closed already.
        let _ = self.link.shutdown(Shutdown::Both);
        // The program may end before the threads do, which would leave an unfinished file.
        lock(bench).adapter.trace = None;
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Machine")
            .field("process", &self.shared.process.id())
            .finish_non_exhaustive()
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::{
        Chip,
        qemu::{card::Adapter, host::system},
    };
    use std::process::Command;

    /// Stands in for a QEMU that has ended for this reason before any of its events was read.
    fn ended_by(reason: &str) -> Result<Machine, Error> {
        let event = std::format!(r#"{{"event": "SHUTDOWN", "data": {{"reason": "{reason}"}}}}"#);
        let mut command = Command::new("bash");
        command.args(["-c", r#"echo "$0" >&"${2##*=}""#, &event]);
        let qmp = Qmp::attach(&mut command)?;
        let bench = Bench::new(Adapter::new(testing::emulator(Chip::Vga)), None);
        let shared = Arc::new(Shared::new(
            Process::start(command, false)?,
            qmp,
            bench,
            Vec::new(),
            Arc::default(),
        ));
        shared.started.store(true, SeqCst);
        let (link, start) = (system::socket_pair()?.0, (Instant::now(), Duration::ZERO));
        let machine = Machine { shared, link, trace: None, start, met_expectation: false.into() };
        machine.wait_for_exit(Duration::from_secs(60))?;
        Ok(machine)
    }

    #[test]
    fn status_0_after_a_signal_is_no_success() {
        assert!(matches!(ended_by("host-signal"), Err(Error::Killed(_))));
    }

    #[test]
    fn a_reset_that_ends_qemu_is_told_however_soon_the_end_is_seen() {
        for (reason, is_reset) in [("guest-reset", true), ("guest-shutdown", false)] {
            assert_eq!(ended_by(reason).unwrap().has_reset(), is_reset);
            let notes = ended_by(reason).unwrap().finish().unwrap().notes;
            assert_eq!(notes.iter().any(|note| note.contains("reset the machine")), is_reset);
        }
    }
}
