//! Stands in for `linux.rs` on other systems, where a start is refused before any of it is reached.

use core::time::Duration;
use std::{fs::File, io, process::Command};

pub use std::net::TcpStream as Socket;

pub fn socket_pair() -> io::Result<(Socket, Socket)> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn memory_file(_: &[u8]) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn hand_down<T>(_: &mut Command, _: T) -> i32 {
    -1
}

pub fn tie_to_thread(_: &mut Command) {}

/// Does nothing here.
#[derive(Debug)]
pub struct Lifeline;

impl Lifeline {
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

pub fn process_below(_: u32, _: i32) -> Option<u32> {
    None
}
