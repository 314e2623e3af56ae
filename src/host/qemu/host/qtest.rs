//! A client for QEMU's qtest server, which reaches the machine's ports and interrupt lines. QEMU's
//! main loop answers it even while the processor is stalled on an access to the card.

use super::{
    hmp::parse_hex,
    system::{self, Socket},
};
use core::{
    sync::atomic::{AtomicBool, Ordering::SeqCst},
    time::Duration,
};
use std::{
    format,
    io::{self, BufRead, BufReader, ErrorKind, Write},
    process::Command,
    string::String,
};

/// The type name of the qtest server, for QEMU's `-object`.
pub const QTEST_OBJECT: &str = "qtest";
/// A wait is made of polls of this length. Counting them leaves out any time that both programs
/// spend suspended by Ctrl-Z.
const POLL: Duration = Duration::from_millis(10);

pub struct Qtest {
    socket: BufReader<Socket>,
    /// How many commands have no answer yet.
    unanswered: usize,
    /// The result of the last read of a port.
    pub value: u64,
}

impl Qtest {
    pub fn attach(command: &mut Command) -> io::Result<Self> {
        const ID: &str = "chips-vga-qtest";
        let (ours, theirs) = system::socket_pair()?;
        let number = system::inherit_fd(command, theirs);
        command.args(["-chardev", &format!("socket,id={ID},fd={number}")]);
        command.args(["-object", &format!("{QTEST_OBJECT},id={ID},chardev={ID},log=none")]);
        Ok(Self { socket: BufReader::new(ours), unanswered: 0, value: 0 })
    }

    /// Sends commands, each ended by a line feed, without waiting for their answers.
    pub fn send(&mut self, lines: &str) -> io::Result<()> {
        self.unanswered += lines.lines().count();
        self.socket.get_mut().write_all(lines.as_bytes())
    }

    /// Waits for all answers, for about `time` or until `ending` is set. Returns whether they came.
    pub fn wait(&mut self, time: Duration, ending: &AtomicBool) -> io::Result<bool> {
        let mut left = time;
        while self.unanswered > 0 {
            let poll = left.min(POLL);
            if !self.socket.buffer().is_empty() || system::readable(self.socket.get_ref(), poll) {
                self.read_answer()?;
            } else if left == poll || ending.load(SeqCst) {
                return Ok(false);
            } else {
                left -= poll;
            }
        }
        Ok(true)
    }

    /// QEMU writes each answer whole, so this does not block once its first byte has come.
    fn read_answer(&mut self) -> io::Result<()> {
        let mut line = String::new();
        if self.socket.read_line(&mut line)? == 0 {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        let refusal = || format!("its qtest server answered: {}", line.trim());
        let result = line.strip_prefix("OK");
        let result = result.ok_or_else(|| io::Error::new(ErrorKind::InvalidData, refusal()))?;
        self.value = parse_hex(result).unwrap_or(self.value);
        self.unanswered -= 1;
        Ok(())
    }
}
