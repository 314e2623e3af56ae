//! Stubs for `linux.rs`, so that the crate builds on other systems. `Qemu::start` fails there
//! before it calls any of them.

use core::time::Duration;
use std::{fs::File, io, process::Command};

pub use std::net::TcpStream as Socket;

pub fn socket_pair() -> io::Result<(Socket, Socket)> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn memory_file(_: &[u8]) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn inherit_fd<T>(_: &mut Command, _: T) -> i32 {
    -1
}

pub fn kill_when_thread_ends(_: &mut Command) {}

/// Does nothing here.
#[derive(Debug)]
pub struct KillGuard;

impl KillGuard {
    /// Leaves the command as it is.
    pub fn attach(_: &mut Command) -> io::Result<Self> {
        Ok(Self)
    }

    pub(crate) fn set_target(&self, _: u32) -> io::Result<()> {
        Ok(())
    }
}

pub fn send_with(_: &Socket, _: &[u8], _: &Socket) -> io::Result<usize> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn readable(_: &Socket, _: Duration) -> bool {
    true
}

pub struct SharedCore;

impl SharedCore {
    pub fn with(_: i32) -> Option<Self> {
        None
    }
}

pub fn descendant_process(_: u32, _: i32) -> Option<u32> {
    None
}
