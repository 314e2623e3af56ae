//! [`Machine`], the user's handle on a running QEMU, and the state that it shares with the server
//! and supervisor threads.

mod keys;
mod mouse;
mod outcome;
mod wait;

pub use outcome::Outcome;

use super::{
    Error, LocatedFinding,
    card::{CardState, Counts, Server, interrupts::IrqInput},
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
    sync::{Arc, Mutex, MutexGuard, OnceLock},
    thread,
    time::Instant,
    vec::Vec,
};

/// How often the card and QEMU are checked during a wait.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// How long `start` waits for the guest to run. A slower QEMU is probably waiting for a client on
/// one of the user's sockets, so the start continues in the background.
const START_TIMEOUT: Duration = Duration::from_secs(10);
/// How long QEMU has to close its disks.
const QUIT_TIMEOUT: Duration = Duration::from_secs(5);

/// The state shared by the user's thread, the server thread and the supervisor thread.
pub(super) struct Shared {
    pub process: Process,
    pub qmp: Mutex<Qmp>,
    pub card_state: Mutex<CardState>,
    pub notes: Mutex<Vec<String>>,
    pub failure: Mutex<Option<Error>>,
    /// The host's thread that runs the guest's first processor.
    pub processor_thread: OnceLock<i32>,
    pub irq_inputs: OnceLock<Vec<IrqInput>>,
    pub has_reset: AtomicBool,
    /// Whether QEMU reported that a signal is ending it. Its exit status is then 0.
    pub was_signalled: AtomicBool,
    /// Whether the user has asked this program to end.
    pub interrupted: Arc<AtomicBool>,
    pub is_frozen: AtomicBool,
    /// Whether the supervisor has finished setting QEMU up.
    pub started: AtomicBool,
    /// Whether the `Machine` is being dropped, which tells the threads to stop.
    pub ending: AtomicBool,
}

impl Shared {
    pub fn new(
        process: Process,
        qmp: Qmp,
        card_state: CardState,
        notes: Vec<String>,
        interrupted: Arc<AtomicBool>,
    ) -> Self {
        Self {
            process,
            qmp: Mutex::new(qmp),
            card_state: Mutex::new(card_state),
            notes: Mutex::new(notes),
            failure: Mutex::new(None),
            processor_thread: OnceLock::new(),
            irq_inputs: OnceLock::new(),
            has_reset: AtomicBool::new(false),
            was_signalled: AtomicBool::new(false),
            interrupted,
            is_frozen: AtomicBool::new(false),
            started: AtomicBool::new(false),
            ending: AtomicBool::new(false),
        }
    }
}

/// A running QEMU. The guest runs in the background until this is finished or dropped.
pub struct Machine {
    shared: Arc<Shared>,
    /// Our end of the proxy device's socket, kept here to shut it down.
    link: Socket,
    trace: Option<PathBuf>,
    /// The wall-clock time and the card's time at the start.
    start: (Instant, Duration),
    /// Whether a wait has found what it was looking for, which proves that the guest ran.
    wait_succeeded: AtomicBool,
}

impl Machine {
    fn new(shared: Shared, link: Socket, trace: Option<PathBuf>) -> Self {
        let start = (Instant::now(), lock(&shared.card_state).adapter.emulator().elapsed());
        Self { shared: Arc::new(shared), link, trace, start, wait_succeeded: false.into() }
    }

    /// Starts the two threads, and waits until the guest is running.
    pub(super) fn run(
        shared: Shared,
        link: Socket,
        server: Server,
        supervisor: Supervisor,
        trace: Option<PathBuf>,
    ) -> Result<Self, Error> {
        let machine = Self::new(shared, link, trace);
        let shared = Arc::clone(&machine.shared);
        thread::Builder::new().name("card".into()).spawn(move || server.run(&shared))?;
        let shared = Arc::clone(&machine.shared);
        thread::Builder::new().name("qemu events".into()).spawn(move || supervisor.run(&shared))?;

        while machine.start.0.elapsed() < START_TIMEOUT && !machine.shared.interrupted.load(SeqCst)
        {
            let ended = machine.exit_status()?;
            match (machine.shared.started.load(SeqCst), ended) {
                (true, _) => break,
                (false, Some(status)) => return Err(machine.shared.process.exit_error(status)),
                (false, None) => thread::sleep(POLL_INTERVAL),
            }
        }
        Ok(machine)
    }

    /// The card's state, with all that the guest has written to the direct window.
    fn card_state(&self) -> MutexGuard<'_, CardState> {
        let mut state = lock(&self.shared.card_state);
        if let Err(error) = state.copy_all_to_card() {
            *lock(&self.shared.failure) = Some(error.into());
        }
        state
    }

    /// A copy of the card as it is now.
    pub fn emulator(&self) -> Emulator<Vec<u8>> {
        self.card_state().adapter.emulator().clone()
    }

    /// The current frame, with blinking text and the cursor in their visible phase. While the guest
    /// changes the picture in mid-frame, it is the last whole frame that the beam drew.
    pub fn frame(&self) -> Frame {
        self.beam_frame().unwrap_or_else(|| self.emulator().frame())
    }

    /// The current frame for a live window: text and the cursor blink in real time.
    pub fn live_frame(&self) -> Frame {
        self.beam_frame().unwrap_or_else(|| {
            let (mut card, (start, elapsed)) = (self.emulator(), self.start);
            card.advance((elapsed + start.elapsed()).saturating_sub(card.elapsed()));
            card.next_frame()
        })
    }

    fn beam_frame(&self) -> Option<Frame> {
        let has_ended = self.has_ended();
        self.card_state().beam_frames(has_ended).last().cloned()
    }

    fn has_ended(&self) -> bool {
        self.shared.process.wait(Duration::ZERO).is_some()
    }

    /// The [text on the screen](testing::screen_text), or `None` if the screen is blank or in a
    /// graphics mode.
    pub fn text(&self) -> Option<String> {
        let state = self.card_state();
        let card = state.adapter.emulator();
        if card.blank().is_some() { None } else { testing::screen_text(card) }
    }

    /// How long ago the guest last wrote to the card. A write to the
    /// [direct window](super::Qemu::without_direct_window) counts only if it changed a byte, and is
    /// timed from when the change was noticed.
    pub fn still_for(&self) -> Duration {
        let state = self.card_state();
        state.last_drawing.max(state.last_port_write).elapsed()
    }

    /// How many accesses the guest has made to the card so far.
    pub fn counts(&self) -> Counts {
        lock(&self.shared.card_state).counts
    }

    /// Whether the guest has reset the machine, as a crash does. The card keeps its state in a reset.
    fn has_reset(&self) -> bool {
        supervisor::read_final_events(&self.shared);
        self.shared.has_reset.load(SeqCst)
    }

    /// QEMU's exit status, or `None` while it is running.
    ///
    /// # Errors
    /// If QEMU was killed, is frozen, or broke the protocol.
    pub fn exit_status(&self) -> Result<Option<ExitStatus>, Error> {
        if let Some(error) = lock(&self.shared.failure).take() {
            return Err(error);
        }
        let status = self.shared.process.wait(Duration::ZERO);
        if let Some(status) = status {
            self.check_not_killed(status)?;
        }
        Ok(status)
    }

    fn check_not_killed(&self, status: ExitStatus) -> Result<(), Error> {
        supervisor::read_final_events(&self.shared);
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
    pub fn take_findings(&self) -> Vec<LocatedFinding> {
        core::mem::take(&mut lock(&self.shared.card_state).findings)
    }

    /// The messages for the user since the last call, such as changes made to QEMU's command.
    pub fn take_notes(&self) -> Vec<String> {
        supervisor::read_final_events(&self.shared);
        core::mem::take(&mut lock(&self.shared.notes))
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        let Shared { process, qmp, card_state, ending, started, is_frozen, .. } = &*self.shared;
        ending.store(true, SeqCst);
        // `quit` lets QEMU flush its disks and restore the terminal. A frozen QEMU would ignore it.
        if started.load(SeqCst) && !is_frozen.load(SeqCst) && lock(qmp).send("quit").is_ok() {
            process.wait(QUIT_TIMEOUT);
        }
        process.kill();
        // Closing the link ends the server thread. It fails only if the link is already closed.
        let _ = self.link.shutdown(Shutdown::Both);
        // Delete any unfinished trace file now, because the program may exit before the threads do.
        lock(card_state).adapter.trace = None;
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

    /// A machine whose QEMU is a bash script, which gets `argument` as `$0`.
    fn fake_qemu(script: &str, argument: &str) -> Result<Machine, Error> {
        let mut command = Command::new("bash");
        command.args(["-c", script, argument]);
        let qmp = Qmp::attach(&mut command)?;
        let state = CardState::new(Adapter::new(testing::emulator(Chip::Vga)), None);
        let process = Process::start(command, false)?;
        let shared = Shared::new(process, qmp, state, Vec::new(), Arc::default());
        shared.started.store(true, SeqCst);
        Ok(Machine::new(shared, system::socket_pair()?.0, None))
    }

    /// A machine whose QEMU exited for `reason` before any of its events was read.
    fn ended_by(reason: &str) -> Result<Machine, Error> {
        let event = std::format!(r#"{{"event": "SHUTDOWN", "data": {{"reason": "{reason}"}}}}"#);
        let machine = fake_qemu(r#"echo "$0" >&"${2##*=}""#, &event)?;
        machine.wait_for_exit(Duration::from_secs(60))?;
        Ok(machine)
    }

    /// The script answers the supervisor's first two requests, and then stops itself.
    #[test]
    fn a_frozen_qemu_is_an_error_and_is_killed() {
        let script = r#"fd=${2##*=}; for id in 1 2; do read -u $fd; echo "{\"id\": $id}" >&$fd; done
                        kill -STOP $$"#;
        let machine = fake_qemu(script, "qemu").unwrap();
        let shared = Arc::clone(&machine.shared);
        let supervisor = Supervisor {
            hotplug: None,
            single_step: false,
            wires_irq: false,
            poll_interval: Duration::ZERO,
            starts_stopped: true,
        };
        supervisor.run(&shared);
        assert!(matches!(machine.finish(), Err(Error::Frozen)));
        assert_eq!(shared.process.wait(Duration::ZERO).unwrap().code(), None);
    }

    #[test]
    fn status_0_after_a_signal_is_no_success() {
        assert!(matches!(ended_by("host-signal"), Err(Error::Killed(_))));
    }

    #[test]
    fn a_reset_that_ends_qemu_is_reported_even_if_the_exit_is_seen_first() {
        for (reason, is_reset) in [("guest-reset", true), ("guest-shutdown", false)] {
            assert_eq!(ended_by(reason).unwrap().has_reset(), is_reset);
            let notes = ended_by(reason).unwrap().finish().unwrap().notes;
            assert_eq!(notes.iter().any(|note| note.contains("reset the machine")), is_reset);
        }
    }
}
