//! What only Linux does. Sockets and files here have no name, so nobody else can open them and
//! nothing is left behind.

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
    let mut file = File::from(memfd_create("rom", MemfdFlags::CLOEXEC)?);
    file.write_all(bytes)?;
    Ok(file)
}

/// Lets the program inherit a descriptor, and gives its number. Dropping the command closes it here.
pub fn hand_down(command: &mut Command, descriptor: impl Into<OwnedFd>) -> i32 {
    let descriptor: OwnedFd = descriptor.into();
    let number = descriptor.as_raw_fd();
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe { command.pre_exec(move || Ok(fcntl_setfd(&descriptor, FdFlags::empty())?)) };
    number
}

/// Has the program killed when the thread that starts it ends, however that comes about.
pub fn tie_to_thread(command: &mut Command) {
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe { command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::KILL))?)) };
}

/// Kills a process, or a group of them, when it is dropped or this program ends in any way.
///
/// `tie_to_thread` reaches only our own child, which may be a wrapper such as `timeout`. This is a
/// pipe whose reading end the child and its children inherit. The kernel signals the owner of that
/// end when the writing end closes, and only we hold the writing end.
#[derive(Debug)]
pub struct Lifeline {
    // Fields are dropped in this order, and the reading end must still be open.
    _writer: PipeWriter,
    reader: PipeReader,
}

impl Lifeline {
    /// Lets the program of `command` inherit the pipe. The target is the process group that this
    /// program starts, if it starts one, as `timeout` does.
    pub fn attach(command: &mut Command) -> io::Result<Self> {
        /// Chooses the signal that `O_ASYNC` sends. `libc` lacks the name.
        const F_SETSIG: c_int = 10;
        let (reader, _writer) = io::pipe()?;
        control(reader.as_raw_fd(), F_SETSIG, libc::SIGKILL)?;
        control(reader.as_raw_fd(), libc::F_SETFL, libc::O_ASYNC)?;
        let inherited = hand_down(command, reader.try_clone()?);
        let own_group = || -std::process::id().cast_signed();
        // SAFETY: the closure makes two system calls, and neither allocates nor locks.
        unsafe { command.pre_exec(move || control(inherited, libc::F_SETOWN, own_group())) };
        Ok(Self { _writer, reader })
    }

    /// Makes this process the target instead.
    pub(crate) fn set_target(&self, process: u32) -> io::Result<()> {
        control(self.reader.as_raw_fd(), libc::F_SETOWN, process.cast_signed())
    }
}

fn control(descriptor: RawFd, request: c_int, value: c_int) -> io::Result<()> {
    // SAFETY: each request that is made takes an integer, and touches no memory.
    match unsafe { libc::fcntl(descriptor, request, value) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

/// Sends some of `bytes` with a copy of a socket attached, and says how many.
pub fn send_with(socket: &Socket, bytes: &[u8], attached: &Socket) -> io::Result<usize> {
    let descriptors = [attached.as_fd()];
    let mut space = [core::mem::MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(1))];
    let mut control = SendAncillaryBuffer::new(&mut space);
    control.push(SendAncillaryMessage::ScmRights(&descriptors));
    Ok(sendmsg(socket, &[IoSlice::new(bytes)], &mut control, SendFlags::NOSIGNAL)?)
}

/// Waits at most `time` until a read would not block.
pub fn readable(socket: &Socket, time: Duration) -> bool {
    let time = Timespec::try_from(time).ok();
    poll(&mut [PollFd::new(socket, PollFlags::IN)], time.as_ref()).is_ok_and(|ready| ready > 0)
}

/// Keeps this thread and another on one core, until it is dropped.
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

/// The process of `thread`, if that is `ancestor` or was started through it. A QEMU in a container
/// numbers its threads apart, and those numbers mean other programs here.
pub fn process_below(ancestor: u32, thread: i32) -> Option<u32> {
    let field = |id: u32, name: &str| -> Option<u32> {
        let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
        status.lines().find_map(|line| line.strip_prefix(name))?.trim().parse().ok()
    };
    let process = field(thread.try_into().ok()?, "Tgid:")?;
    let mut lineage = core::iter::successors(Some(process), |&id| field(id, "PPid:"));
    lineage.any(|id| id == ancestor).then_some(process)
}
