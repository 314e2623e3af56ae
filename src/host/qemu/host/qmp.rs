//! The QEMU Machine Protocol: requests and events, in JSON.

use super::{
    json::{Json, Pick},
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
const PATIENCE: Duration = Duration::from_secs(20);
const LONGEST_MESSAGE: usize = 16 << 20;

/// Adds a monitor to a command, with QEMU's `option` for it, and gives our end of it.
pub fn add_monitor(command: &mut Command, option: &str) -> io::Result<Socket> {
    let (ours, theirs) = system::socket_pair()?;
    let (number, id) = (system::hand_down(command, theirs), format!("chips-vga{option}"));
    command.args(["-chardev", &format!("socket,id={id},fd={number}")]);
    command.args([option, &format!("chardev:{id}")]);
    ours.set_write_timeout(Some(PATIENCE))?;
    Ok(ours)
}

pub struct Qmp {
    socket: Socket,
    received: Vec<u8>,
    events: VecDeque<Json>,
    /// The number of the latest request, which tells its answer from a late one.
    request: u64,
    /// How many messages have come.
    pub messages: u64,
}

impl Qmp {
    pub fn attach(command: &mut Command) -> io::Result<Self> {
        let socket = add_monitor(command, "-qmp")?;
        Ok(Self { socket, received: Vec::new(), events: VecDeque::new(), request: 0, messages: 0 })
    }

    /// Makes a request, and does not wait for its answer.
    pub fn send(&mut self, command: &str) -> Result<(), Error> {
        let request = self.request(command, "");
        Ok(self.socket.write_all(request.as_bytes())?)
    }

    /// `arguments` are the members of a JSON object. What is returned is under `return`.
    pub fn execute(&mut self, command: &str, arguments: &str) -> Result<Json, Error> {
        let request = self.request(command, arguments);
        self.socket.write_all(request.as_bytes())?;
        self.await_answer(command)
    }

    /// Runs a command of the human monitor, and gives what it prints.
    pub fn human(&mut self, line: &str) -> Result<String, Error> {
        let printed =
            self.execute("human-monitor-command", &format!(r#""command-line": "{line}""#))?;
        Ok(printed.text("return").into())
    }

    /// Gives QEMU a copy of a socket, under a name.
    pub fn pass(&mut self, name: &str, socket: &Socket) -> Result<(), Error> {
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

    /// The oldest event that has not been taken. It does not wait.
    pub fn event(&mut self) -> Result<Option<Json>, Error> {
        let received = self.answer(Duration::ZERO);
        self.events.pop_front().map_or(received.map(|_| None), |event| Ok(Some(event)))
    }

    /// Whether the other end has gone, as it does shortly before QEMU ends.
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
        let silent = || Error::Protocol(format!("no answer to {command} in {PATIENCE:?}"));
        let answer = self.answer(PATIENCE)?.ok_or_else(silent)?;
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
            if searched > LONGEST_MESSAGE {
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
