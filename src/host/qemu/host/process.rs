//! A QEMU process that cannot outlive us, and what it writes to standard error.

use super::system::{self, Lifeline};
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

/// What QEMU says because of the way that the card is attached, and the user need not hear.
const HARMLESS: [&str; 3] = [
    // The video ROM is handed over under the name that SeaBIOS looks for.
    "externally provided fw_cfg item names should be prefixed",
    // The proxy device tries to share the guest's RAM, for which the card has no use.
    "Unable to write to socket: Bad file descriptor",
    "Number of fds is more than 8",
];
const LONGEST_LINE: u64 = 4096;
/// How long QEMU may take to end, on a busy machine, once it has closed its monitor.
pub const EXIT_TIME: Duration = Duration::from_secs(10);

/// Is killed when it is dropped.
pub struct Process {
    child: Mutex<Child>,
    /// Kills a QEMU that the child has started in turn.
    lifeline: Mutex<Option<Lifeline>>,
    last_words: Arc<Mutex<Option<String>>>,
    /// Hangs up when all of standard error has been read.
    heard: Mutex<mpsc::Receiver<()>>,
    /// Holds back the thread whose end kills the process.
    _alive: mpsc::Sender<()>,
}

impl Process {
    /// With `echo`, its standard error is passed on to ours.
    pub fn start(mut command: Command, echo: bool) -> Result<Self, Error> {
        let program = command.get_program().display().to_string();
        system::tie_to_thread(command.stderr(Stdio::piped()));
        let lifeline = Lifeline::attach(&mut command)?;
        let last_words = Arc::new(Mutex::new(None));
        let ((started, child), (hearing, heard)) = (mpsc::channel(), mpsc::channel());
        let ((alive, dropped), words) = (mpsc::channel(), Arc::clone(&last_words));
        thread::Builder::new().name("qemu stderr".into()).spawn(move || {
            let mut child = command.spawn();
            drop(command);
            let errors = child.as_mut().ok().and_then(|child| child.stderr.take());
            let _ = started.send(child);
            for line in errors.into_iter().flat_map(lines) {
                if echo {
                    // `eprintln!` would panic if nobody reads, and the end of this thread kills QEMU.
                    let _ = writeln!(io::stderr(), "{line}");
                }
                *lock(&words) = Some(line);
            }
            drop(hearing);
            let _ = dropped.recv();
        })?;
        let child = child.recv().map_err(io::Error::other)?;
        let child = child.map_err(|cause| Error::NotRun { program, cause })?;
        let lifeline = Mutex::new(Some(lifeline));
        Ok(Self {
            child: Mutex::new(child),
            lifeline,
            last_words,
            heard: Mutex::new(heard),
            _alive: alive,
        })
    }

    pub fn id(&self) -> u32 {
        lock(&self.child).id()
    }

    /// Learns which process QEMU is from one of its threads. Says whether that number holds here.
    pub fn identify(&self, thread: i32) -> bool {
        let (process, lifeline) = (system::process_below(self.id(), thread), lock(&self.lifeline));
        process.zip(lifeline.as_ref()).is_some_and(|(id, line)| line.set_target(id).is_ok())
    }

    /// How it has ended, if it does within `time`.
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

    /// The error that says how it has ended.
    pub fn ended(&self, status: ExitStatus) -> Error {
        self.hear_out();
        Error::Ended {
            status,
            message: lock(&self.last_words).clone().filter(|_| !status.success()),
        }
    }

    pub fn kill(&self) {
        *lock(&self.lifeline) = None;
        let mut child = lock(&self.child);
        // Both fail only if it has ended already.
        let _ = (child.kill(), child.wait());
        self.hear_out();
    }

    /// A child of QEMU may hold the pipe open, so this does not wait for long.
    fn hear_out(&self) {
        let _ = lock(&self.heard).recv_timeout(Duration::from_secs(1));
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
    }
}

fn lines(errors: impl Read) -> impl Iterator<Item = String> {
    let mut errors = BufReader::new(errors);
    let next = move || {
        let mut line = Vec::new();
        let len = errors.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).ok()?;
        (len > 0).then(|| printable(String::from_utf8_lossy(&line).trim_end()))
    };
    core::iter::from_fn(next).filter(|line| !HARMLESS.iter().any(|text| line.contains(text)))
}
