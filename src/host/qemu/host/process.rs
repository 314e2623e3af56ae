//! Spawns QEMU so that it cannot outlive this program, and collects its standard error.

use super::system::{self, KillGuard};
use crate::{
    qemu::{Error, lock},
    testing::printable,
};
use core::time::Duration;
use std::{
    io::{self, BufRead, BufReader, Read, Write},
    process::{Child, Command, ExitStatus, Stdio},
    string::{String, ToString},
    sync::{Arc, Mutex, mpsc},
    thread,
    time::Instant,
    vec::Vec,
};

/// Harmless warnings that QEMU prints because of the way the card is attached.
const IGNORED_WARNINGS: [&str; 3] = [
    // The video ROM is passed under the name that SeaBIOS looks for.
    "externally provided fw_cfg item names should be prefixed",
    // The proxy device tries to share the guest's RAM, which the card does not need.
    "Unable to write to socket: Bad file descriptor",
    "Number of fds is more than 8",
];
const MAX_LINE_LEN: u64 = 4096;
/// How long QEMU may take to exit after closing its monitor, on a busy host.
pub const EXIT_TIMEOUT: Duration = Duration::from_secs(10);
/// How long to wait for an exit after a failure that left the monitor open.
pub const SHORT_EXIT_TIMEOUT: Duration = Duration::from_secs(2);

/// A running QEMU, or the wrapper that started it. Dropping this kills it.
pub struct Process {
    child: Mutex<Child>,
    /// Kills QEMU even if the child is only a wrapper around it.
    kill_guard: Mutex<Option<KillGuard>>,
    last_error_line: Arc<Mutex<Option<String>>>,
    /// Disconnects once all of standard error has been read.
    stderr_done: Mutex<mpsc::Receiver<()>>,
    /// Keeps the spawning thread alive, because the child is killed when that thread ends.
    _alive: mpsc::Sender<()>,
}

impl Process {
    /// Spawns the command. With `echo`, its standard error is copied to ours.
    pub fn start(mut command: Command, echo: bool) -> Result<Self, Error> {
        let program = command.get_program().display().to_string();
        system::kill_when_thread_ends(command.stderr(Stdio::piped()));
        let kill_guard = KillGuard::attach(&mut command)?;
        let last_error_line = Arc::new(Mutex::new(None));
        let latest_line = Arc::clone(&last_error_line);
        let (started, child) = mpsc::channel();
        let (stderr_open, stderr_done) = mpsc::channel();
        let (alive, dropped) = mpsc::channel();
        thread::Builder::new().name("qemu stderr".into()).spawn(move || {
            let mut child = command.spawn();
            drop(command);
            let errors = child.as_mut().ok().and_then(|child| child.stderr.take());
            let _ = started.send(child);
            for line in errors.into_iter().flat_map(lines) {
                if echo {
                    // `eprintln!` would panic on a closed pipe, and ending this thread kills QEMU.
                    let _ = writeln!(io::stderr(), "{line}");
                }
                *lock(&latest_line) = Some(line);
            }
            drop(stderr_open);
            let _ = dropped.recv();
        })?;
        let child = child.recv().map_err(io::Error::other)?;
        let child = child.map_err(|cause| Error::NotRun { program, cause })?;
        let kill_guard = Mutex::new(Some(kill_guard));
        Ok(Self {
            child: Mutex::new(child),
            kill_guard,
            last_error_line,
            stderr_done: Mutex::new(stderr_done),
            _alive: alive,
        })
    }

    pub fn id(&self) -> u32 {
        lock(&self.child).id()
    }

    /// Points the kill guard at the process that owns `thread`, one of QEMU's thread IDs. Returns
    /// `false` if that ID is not valid on this host, as when QEMU runs in a container.
    pub fn guard_process_of(&self, thread: i32) -> bool {
        let (process, kill_guard) =
            (system::descendant_process(self.id(), thread), lock(&self.kill_guard));
        process.zip(kill_guard.as_ref()).is_some_and(|(id, guard)| guard.set_target(id).is_ok())
    }

    /// Waits up to `time` for the process to exit, and returns its status if it has.
    pub fn wait(&self, time: Duration) -> Option<ExitStatus> {
        let start = Instant::now();
        loop {
            let status = lock(&self.child).try_wait().ok().flatten();
            if status.is_some() || start.elapsed() >= time {
                return status;
            }
            thread::sleep(Duration::from_millis(2));
        }
    }

    /// The error for an exit with this status, including QEMU's last message.
    pub fn exit_error(&self, status: ExitStatus) -> Error {
        self.wait_for_stderr();
        Error::Ended {
            status,
            message: lock(&self.last_error_line).clone().filter(|_| !status.success()),
        }
    }

    pub fn kill(&self) {
        *lock(&self.kill_guard) = None;
        let mut child = lock(&self.child);
        // Both calls fail only if the process has already exited.
        let _ = (child.kill(), child.wait());
        self.wait_for_stderr();
    }

    /// Waits for the end of standard error, but only briefly: a child of QEMU may keep it open.
    fn wait_for_stderr(&self) {
        let _ = lock(&self.stderr_done).recv_timeout(Duration::from_secs(1));
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

/// The lines of QEMU's standard error, escaped for a terminal and without the ignored warnings.
fn lines(errors: impl Read) -> impl Iterator<Item = String> {
    let mut errors = BufReader::new(errors);
    let next = move || {
        let mut line = Vec::new();
        let len = errors.by_ref().take(MAX_LINE_LEN).read_until(b'\n', &mut line).ok()?;
        (len > 0).then(|| printable(String::from_utf8_lossy(&line).trim_end()))
    };
    core::iter::from_fn(next)
        .filter(|line| !IGNORED_WARNINGS.iter().any(|text| line.contains(text)))
}
