//! Runs another program so that neither it nor its own children outlive this one.

use crate::interrupt;
use chips_vga::qemu::Lifeline;
use std::{
    io::{self, Read},
    process::{Child, Command, ExitStatus, Stdio},
    sync::{Arc, Mutex, PoisonError, mpsc},
    thread,
    time::{Duration, Instant},
};

const TICK: Duration = Duration::from_millis(2);
/// How long a program has to tidy up after SIGTERM.
const TERMINATE_TIME: Duration = Duration::from_secs(2);
/// A daemon that the program has started may keep its output open, so the end is not waited for long.
const OUTPUT_TIME: Duration = Duration::from_secs(1);
/// How much of the end of a program's output is kept.
const MAX_OUTPUT: usize = 64 << 10;

/// Gives the status, and what was written to standard output and standard error.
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

    let status = interrupt::held(move || {
        // Whatever is left of the group is killed at the end of this block.
        let _lifeline = Lifeline::attach(&mut command)?;
        let mut child = command.spawn()?;
        drop(command);
        wait(&mut child)
    })?;
    let _ = done.recv_timeout(OUTPUT_TIME);
    let output = output.lock().unwrap_or_else(PoisonError::into_inner).clone();
    Ok((status, output))
}

/// Waits for the child, and ends it if this program is asked to end.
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
            Some(since) if since.elapsed() > TERMINATE_TIME => child.kill()?,
            _ => {}
        }
        thread::sleep(TICK);
    }
}

/// A session, and not just a group: a group in the background would be stopped if it read the terminal.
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
    // SAFETY: the call takes no pointer. The leader has not been reaped, so the number is still its.
    unsafe { libc::killpg(leader.id().cast_signed(), libc::SIGTERM) };
}

/// Windows sends Ctrl-C to every program on the console.
#[cfg(not(unix))]
fn start_own_group(_: &mut Command) {}

#[cfg(not(unix))]
fn terminate_group(_: &Child) {}
