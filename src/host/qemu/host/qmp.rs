//! A client for the QEMU Machine Protocol (QMP), the JSON monitor through which this crate controls
//! the guest and receives QEMU's events.

use super::{
    json::{Json, Lookup},
    system::{self, Socket},
};
use crate::qemu::Error;
use core::time::Duration;
use std::{
    collections::VecDeque,
    format,
    io::{self, Read, Write},
    process::Command,
    string::String,
    time::Instant,
    vec::Vec,
};

/// Far longer than an answer takes on a busy machine.
const TIMEOUT: Duration = Duration::from_secs(20);
const MAX_MESSAGE_LEN: usize = 16 << 20;

/// Adds a monitor to `command` through `option` (`-qmp` or `-monitor`), and returns our socket.
pub fn add_monitor(command: &mut Command, option: &str) -> io::Result<Socket> {
    let (ours, theirs) = system::socket_pair()?;
    let (number, id) = (system::inherit_fd(command, theirs), format!("chips-vga{option}"));
    command.args(["-chardev", &format!("socket,id={id},fd={number}")]);
    command.args([option, &format!("chardev:{id}")]);
    ours.set_write_timeout(Some(TIMEOUT))?;
    Ok(ours)
}

pub struct Qmp {
    socket: Socket,
    received: Vec<u8>,
    events: VecDeque<Json>,
    /// The ID of the latest request, to distinguish its answer from late answers to earlier ones.
    request: u64,
    /// How many messages have been received.
    pub messages: u64,
}

impl Qmp {
    pub fn attach(command: &mut Command) -> io::Result<Self> {
        let socket = add_monitor(command, "-qmp")?;
        Ok(Self { socket, received: Vec::new(), events: VecDeque::new(), request: 0, messages: 0 })
    }

    /// Sends a command without waiting for its answer.
    pub fn send(&mut self, command: &str) -> Result<(), Error> {
        let request = self.request(command, "");
        Ok(self.socket.write_all(request.as_bytes())?)
    }

    /// Runs a command. `arguments` is a JSON object without its braces. The result is in the
    /// answer's `return` member.
    pub fn execute(&mut self, command: &str, arguments: &str) -> Result<Json, Error> {
        let request = self.request(command, arguments);
        self.socket.write_all(request.as_bytes())?;
        self.await_answer(command)
    }

    /// Runs a human monitor command, and returns its output.
    pub fn human(&mut self, line: &str) -> Result<String, Error> {
        let printed =
            self.execute("human-monitor-command", &format!(r#""command-line": "{line}""#))?;
        Ok(printed.text("return").into())
    }

    /// Passes a copy of `socket` to QEMU, which later commands can refer to by `name`.
    pub fn send_socket(&mut self, name: &str, socket: &Socket) -> Result<(), Error> {
        let request = self.request("getfd", &format!(r#""fdname": "{name}""#));
        let sent = system::send_with(&self.socket, request.as_bytes(), socket)?;
        self.socket.write_all(request.as_bytes().get(sent..).unwrap_or_default())?;
        self.await_answer("getfd").map(drop)
    }

    /// The answer to the latest request, if it comes within `time`.
    pub fn answer(&mut self, time: Duration) -> Result<Option<Json>, Error> {
        let start = Instant::now();
        while let Some(message) = self.receive(time.saturating_sub(start.elapsed()))? {
            self.messages += 1;
            if !message.text("event").is_empty() {
                self.events.push_back(message);
            } else if message.number("id") == self.request && self.request > 0 {
                return Ok(Some(message));
            }
        }
        Ok(None)
    }

    /// Removes and returns the oldest queued event, without waiting.
    pub fn event(&mut self) -> Result<Option<Json>, Error> {
        let received = self.answer(Duration::ZERO);
        // Queued events are still delivered after QEMU has closed the socket.
        if self.events.is_empty() {
            received?;
        }
        Ok(self.events.pop_front())
    }

    /// Whether QEMU has closed the socket, which it does shortly before it exits.
    pub fn is_closed(&mut self) -> bool {
        self.answer(Duration::ZERO).is_err()
    }

    fn request(&mut self, command: &str, arguments: &str) -> String {
        self.request += 1;
        format!(
            r#"{{"execute": "{command}", "arguments": {{{arguments}}}, "id": {}}}"#,
            self.request
        ) + "\n"
    }

    fn await_answer(&mut self, command: &str) -> Result<Json, Error> {
        let silent = || Error::Protocol(format!("no answer to {command} in {TIMEOUT:?}"));
        let answer = self.answer(TIMEOUT)?.ok_or_else(silent)?;
        match answer.text("error/desc") {
            "" => Ok(answer),
            cause => Err(Error::Protocol(format!("{command} was refused: {cause}"))),
        }
    }

    fn receive(&mut self, time: Duration) -> Result<Option<Json>, Error> {
        let (start, mut searched) = (Instant::now(), 0);
        loop {
            if let Some(end) = self.received.iter().skip(searched).position(|&byte| byte == b'\n') {
                let line: Vec<_> = self.received.drain(..=searched + end).collect();
                let malformed = |_| Error::Protocol("its monitor sent no JSON".into());
                return miniserde::json::from_str(&String::from_utf8_lossy(&line))
                    .map(Some)
                    .map_err(malformed);
            }
            searched = self.received.len();
            if searched > MAX_MESSAGE_LEN {
                return Err(Error::Protocol("its monitor sent an endless line".into()));
            }
            if !system::readable(&self.socket, time.saturating_sub(start.elapsed())) {
                // A signal ends the wait early.
                if start.elapsed() >= time {
                    return Ok(None);
                }
                continue;
            }
            let mut more = [0; 4096];
            match self.socket.read(&mut more)? {
                0 => return Err(Error::Protocol("it closed its monitor".into())),
                len => self.received.extend(more.iter().take(len)),
            }
        }
    }
}
