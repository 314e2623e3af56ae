//! Runs the test command of `chips-vga cards`, and ensures that neither it nor its descendants
//! outlive this program.

use crate::interrupt;
use chips_vga::qemu::KillGuard;
use std::{
    io::{self, Read},
    process::{Child, Command, ExitStatus, Stdio},
    sync::{Arc, Mutex, PoisonError, mpsc},
    thread,
    time::{Duration, Instant},
};

const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// How long the child has to exit after SIGTERM, before it is killed.
const TERMINATE_TIMEOUT: Duration = Duration::from_secs(2);
/// How long to wait for the end of the output, which a daemon started by the child may keep open.
const OUTPUT_TIMEOUT: Duration = Duration::from_secs(1);
/// Only this many bytes at the end of the output are kept.
const MAX_OUTPUT: usize = 64 << 10;

/// Runs `command`. Returns its status, and its standard output and error combined.
pub fn run(mut command: Command) -> io::Result<(ExitStatus, Vec<u8>)> {
    let (mut reader, writer) = io::pipe()?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    start_own_group(&mut command);
    let (output, (reading, done)) = (Arc::new(Mutex::new(Vec::new())), mpsc::channel::<()>());
    let collected = Arc::clone(&output);
    thread::Builder::new().spawn(move || {
        let (_reading, mut chunk) = (reading, [0; 8192]);
        while let Ok(len @ 1..) = reader.read(&mut chunk) {
            let mut output = collected.lock().unwrap_or_else(PoisonError::into_inner);
            output.extend(&chunk[..len]);
            let excess = output.len().saturating_sub(MAX_OUTPUT);
            output.drain(..excess);
        }
    })?;

    let status = interrupt::masked(move || {
        // Dropping the guard kills any remaining processes in the child's group.
        let _guard = KillGuard::attach(&mut command)?;
        let mut child = command.spawn()?;
        drop(command);
        wait(&mut child)
    })?;
    let _ = done.recv_timeout(OUTPUT_TIMEOUT);
    let output = output.lock().unwrap_or_else(PoisonError::into_inner).clone();
    Ok((status, output))
}

/// Waits for the child, and terminates it if this program receives a signal.
fn wait(child: &mut Child) -> io::Result<ExitStatus> {
    let mut terminated: Option<Instant> = None;
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        match terminated {
            None if interrupt::is_pending() => {
                terminate_group(child);
                terminated = Some(Instant::now());
            }
            Some(since) if since.elapsed() > TERMINATE_TIMEOUT => child.kill()?,
            _ => {}
        }
        thread::sleep(POLL_INTERVAL);
    }
}

/// Starts a new session, because a mere background group would be stopped if it read the terminal.
#[cfg(unix)]
fn start_own_group(command: &mut Command) {
    use std::os::unix::process::CommandExt;
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe {
        command.pre_exec(|| match libc::setsid() {
            -1 => Err(io::Error::last_os_error()),
            _ => Ok(()),
        })
    };
}

#[cfg(unix)]
fn terminate_group(leader: &Child) {
    // SAFETY: the call takes no pointer. The leader has not been reaped, so its ID is not reused.
    unsafe { libc::killpg(leader.id().cast_signed(), libc::SIGTERM) };
}

/// Windows sends Ctrl-C to every program on the console.
#[cfg(not(unix))]
fn start_own_group(_: &mut Command) {}

#[cfg(not(unix))]
fn terminate_group(_: &Child) {}
