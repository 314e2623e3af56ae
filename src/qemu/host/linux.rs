//! What only Linux does. Sockets and files here have no name, so nobody else can open them and
//! nothing is left behind.

use core::time::Duration;
use rustix::{
    event::{PollFd, PollFlags, Timespec, poll},
    fs::{MemfdFlags, memfd_create},
    io::{FdFlags, fcntl_setfd},
    net::{SendAncillaryBuffer, SendAncillaryMessage, SendFlags, sendmsg},
    process::{Pid, Signal, set_parent_process_death_signal},
    thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity},
};
use std::{
    fs::File,
    io::{self, IoSlice, Write},
    os::{
        fd::{AsFd, AsRawFd, OwnedFd},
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

/// Whether `thread` belongs to `process`. A QEMU in a container numbers its
/// threads apart, and those numbers mean other programs here.
pub fn owns_thread(process: u32, thread: i32) -> bool {
    std::path::Path::new(&std::format!("/proc/{process}/task/{thread}")).exists()
}
