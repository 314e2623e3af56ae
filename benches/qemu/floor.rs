//! A proxy device with no card behind it, which shares no code with the library's.

use crate::Result;
use rustix::{
    io::{FdFlags, fcntl_setfd},
    thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity},
};
use std::{
    io::{BufReader, Read, Write},
    os::{fd::AsRawFd, unix::net::UnixStream},
    process::{Command, Stdio},
};

/// The value and the size of each range: ports from 3C0h, and video memory.
const BARS: [(u32, u32); 2] = [(0x3C1, 0x20), (0xA_0000, 0x2_0000)];
const CONFIG_WRITE: u8 = 2;
const CONFIG_READ: u8 = 3;
const BAR_WRITE: u8 = 4;
const BAR_READ: u8 = 5;
const RESET: u8 = 7;

/// Runs QEMU to its end, and answers with blocking reads.
pub fn run(command: &[String], on_one_core: bool) -> Result {
    let allowed = sched_getaffinity(None)?;
    if on_one_core {
        let mut one = CpuSet::new();
        one.set(sched_getcpu());
        sched_setaffinity(None, &one)?;
    }
    let (ours, theirs) = UnixStream::pair()?;
    fcntl_setfd(&theirs, FdFlags::empty())?;
    let mut qemu = Command::new(&command[0]);
    qemu.args(&command[1..]).args(["-vga", "none", "-display", "none", "-device"]);
    qemu.arg(format!("x-pci-proxy-dev,id=floor,fd={}", theirs.as_raw_fd()));
    let mut qemu = qemu.stderr(Stdio::null()).spawn()?;
    drop(theirs);
    let accesses = serve(&ours);
    qemu.wait()?;
    sched_setaffinity(None, &allowed)?;
    if accesses? < 4 { Err("the guest did not reach the device".into()) } else { Ok(()) }
}

fn serve(mut socket: &UnixStream) -> Result<u64> {
    let (mut reader, mut header, mut data) = (BufReader::new(socket), [0; 16], [0; 256]);
    let (mut accesses, mut sizing, mut was_reset) = (0, false, false);
    while reader.read_exact(&mut header).is_ok() {
        reader.read_exact(&mut data[..header[8].into()])?;
        let bar = usize::from(data[0]).checked_sub(0x10).and_then(|at| BARS.get(at / 4));
        let value = match (header[0], bar) {
            (CONFIG_READ, _) if data[..2] == [0, 0] => 0x102C,
            (CONFIG_READ, Some(&(value, _))) if !sizing => value,
            (CONFIG_READ, Some(&(value, size))) if !was_reset => size.wrapping_neg() | value & 1,
            (CONFIG_READ | CONFIG_WRITE | BAR_READ | BAR_WRITE | RESET, _) => 0,
            _ => continue,
        };
        if header[0] == CONFIG_WRITE {
            sizing = data[4..8] == [0xFF; 4];
        }
        was_reset |= header[0] == RESET;
        accesses += u64::from(matches!(header[0], BAR_READ | BAR_WRITE));
        let answer = [1, 8, value.into()].map(u64::to_le_bytes);
        socket.write_all(answer.as_flattened())?;
    }
    Ok(accesses)
}
