//! The Linux system calls behind the QEMU support. All sockets and files created here are
//! anonymous, so no other process can open them and nothing is left on disk.

use core::{ffi::c_int, time::Duration};
use rustix::{
    event::{PollFd, PollFlags, Timespec, poll},
    fs::{MemfdFlags, memfd_create},
    io::{FdFlags, fcntl_setfd},
    net::{SendAncillaryBuffer, SendAncillaryMessage, SendFlags, sendmsg},
    process::{Pid, Signal, set_parent_process_death_signal},
    thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity},
};
use std::{
    format,
    fs::{self, File},
    io::{self, IoSlice, PipeReader, PipeWriter, Write},
    os::{
        fd::{AsFd, AsRawFd, OwnedFd, RawFd},
        unix::process::CommandExt,
    },
    process::Command,
};

pub use std::os::unix::net::UnixStream as Socket;

pub fn socket_pair() -> io::Result<(Socket, Socket)> {
    Socket::pair()
}

pub fn memory_file(bytes: &[u8]) -> io::Result<File> {
    let mut file = File::from(memfd_create("chips-vga", MemfdFlags::CLOEXEC)?);
    file.write_all(bytes)?;
    Ok(file)
}

/// Makes the child inherit a descriptor, and returns its number. Dropping `command` closes our copy.
pub fn inherit_fd(command: &mut Command, descriptor: impl Into<OwnedFd>) -> i32 {
    let descriptor: OwnedFd = descriptor.into();
    let number = descriptor.as_raw_fd();
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe { command.pre_exec(move || Ok(fcntl_setfd(&descriptor, FdFlags::empty())?)) };
    number
}

/// Makes the kernel kill the child when the thread that spawned it ends, for any reason.
pub fn kill_when_thread_ends(command: &mut Command) {
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe { command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?)) };
}

/// Kills a process or process group when the guard is dropped, or this program ends in any way.
///
/// `kill_when_thread_ends` reaches only the direct child, which may be a wrapper such as `timeout`.
/// The guard is a pipe instead. The child and its descendants inherit the read end, and only we
/// hold the write end. When the write end closes, the kernel sends SIGKILL to the read end's owner.
#[derive(Debug)]
pub struct KillGuard {
    // Fields are dropped in this order, and the reading end must still be open.
    _writer: PipeWriter,
    reader: PipeReader,
}

impl KillGuard {
    /// Makes the child inherit the pipe. The initial target is the child's own process group, if
    /// the child creates one, as `timeout` does.
    pub fn attach(command: &mut Command) -> io::Result<Self> {
        /// Chooses the signal that `O_ASYNC` sends. `libc` lacks the name.
        const F_SETSIG: c_int = 10;
        let (reader, _writer) = io::pipe()?;
        fcntl(reader.as_raw_fd(), F_SETSIG, libc::SIGKILL)?;
        fcntl(reader.as_raw_fd(), libc::F_SETFL, libc::O_ASYNC)?;
        let inherited = inherit_fd(command, reader.try_clone()?);
        let own_group = || -std::process::id().cast_signed();
        // SAFETY: the closure makes two system calls, and neither allocates nor locks.
        unsafe { command.pre_exec(move || fcntl(inherited, libc::F_SETOWN, own_group())) };
        Ok(Self { _writer, reader })
    }

    /// Changes the target to `process`.
    pub(crate) fn set_target(&self, process: u32) -> io::Result<()> {
        fcntl(self.reader.as_raw_fd(), libc::F_SETOWN, process.cast_signed())
    }
}

fn fcntl(descriptor: RawFd, request: c_int, value: c_int) -> io::Result<()> {
    // SAFETY: each request that is made takes an integer, and touches no memory.
    match unsafe { libc::fcntl(descriptor, request, value) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

/// Sends `bytes` with a copy of the descriptor `attached`. Returns how many bytes were sent.
pub fn send_with(socket: &Socket, bytes: &[u8], attached: &Socket) -> io::Result<usize> {
    let descriptors = [attached.as_fd()];
    let mut space = [core::mem::MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(1))];
    let mut control = SendAncillaryBuffer::new(&mut space);
    control.push(SendAncillaryMessage::ScmRights(&descriptors));
    Ok(sendmsg(socket, &[IoSlice::new(bytes)], &mut control, SendFlags::NOSIGNAL)?)
}

/// Waits up to `time` for the socket to become readable, and returns whether it did.
pub fn readable(socket: &Socket, time: Duration) -> bool {
    let time = Timespec::try_from(time).ok();
    poll(&mut [PollFd::new(socket, PollFlags::IN)], time.as_ref()).is_ok_and(|ready| ready > 0)
}

/// Pins the current thread and one other to the same core. Dropping it restores their affinities.
pub struct SharedCore([(Option<Pid>, CpuSet); 2]);

impl SharedCore {
    pub fn with(thread: i32) -> Option<Self> {
        let (other, core) = (Some(Pid::from_raw(thread)?), sched_getcpu());
        let before =
            [(None, sched_getaffinity(None).ok()?), (other, sched_getaffinity(other).ok()?)];
        if core >= CpuSet::MAX_CPU || before.iter().any(|(_, allowed)| !allowed.is_set(core)) {
            return None;
        }
        let (shared, mut one) = (Self(before), CpuSet::new());
        one.set(core);
        shared.0.iter().try_for_each(|&(thread, _)| sched_setaffinity(thread, &one)).ok()?;
        Some(shared)
    }
}

impl Drop for SharedCore {
    fn drop(&mut self) {
        for (thread, allowed) in &self.0 {
            // It fails only for a thread that has ended.
            let _ = sched_setaffinity(*thread, allowed);
        }
    }
}

/// The process that owns `thread`, if it is `ancestor` or a descendant of it. The check is needed
/// because a QEMU in a container reports thread IDs that belong to other programs here.
pub fn descendant_process(ancestor: u32, thread: i32) -> Option<u32> {
    let field = |id: u32, name: &str| -> Option<u32> {
        let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
        status.lines().find_map(|line| line.strip_prefix(name))?.trim().parse().ok()
    };
    let process = field(thread.try_into().ok()?, "Tgid:")?;
    let mut lineage = core::iter::successors(Some(process), |&id| field(id, "PPid:"));
    lineage.any(|id| id == ancestor).then_some(process)
}
