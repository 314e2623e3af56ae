//! A running QEMU without a window.

use super::{
    Screen,
    link::{Link, Socket},
};
use crate::{
    picture::{Picture, Precision},
    shell::{self, Process, Run},
};
use anyhow::{Result, bail, ensure};
use serde_json::{Value, json};
use std::process::Command;
use tempfile::TempDir;

/// QEMU ends when this is dropped.
pub struct Qemu {
    pub process: Process,
    /// How exact its screenshots are taken to be. It starts as that of a VGA mode.
    pub precision: Precision,
    monitor: Link,
    directory: TempDir,
}

impl Qemu {
    /// Starts a QEMU command, to which it adds only a monitor and the lack of a display.
    pub fn start(command: &mut Command) -> Result<Self> {
        let socket = Socket::new()?;
        command.args(["-display", "none", "-qmp", &connect_to(&socket)?]);
        let mut process = command.start()?;
        let monitor = socket.accept(&mut process)?;
        let mut qemu =
            Self { process, precision: Precision::DAC, monitor, directory: tempfile::tempdir()? };
        qemu.execute("qmp_capabilities", json!({}))?;
        Ok(qemu)
    }

    /// The characters of the screen that the BIOS writes to.
    pub fn text(&mut self) -> Result<String> {
        let path = self.directory.path().join("text");
        self.execute("pmemsave", json!({"val": 0xB_8000, "size": 4000, "filename": path}))?;
        Ok(shell::read(&path)?.into_iter().step_by(2).map(char::from).collect())
    }

    /// Presses and releases the key that QEMU calls so.
    pub fn press(&mut self, key: &str) -> Result<()> {
        self.execute("send-key", json!({"keys": [{"type": "qcode", "data": key}]}))
    }

    /// Presses a key, and does not release it.
    pub fn hold(&mut self, key: &str) -> Result<()> {
        self.send_input(vec![key_event(key, true)])
    }

    /// Presses and releases each of the space-separated keys, such as `a shift+b left`, at once.
    pub fn type_keys(&mut self, keys: &str) -> Result<()> {
        keys.split(' ').try_for_each(|chord| {
            let down = chord.split('+').map(|key| key_event(key, true));
            let up = chord.rsplit('+').map(|key| key_event(key, false));
            self.send_input(down.chain(up).collect())
        })
    }

    pub fn move_mouse(&mut self, right: i32, down: i32) -> Result<()> {
        let along = |axis, value| json!({"type": "rel", "data": {"axis": axis, "value": value}});
        self.send_input(vec![along("x", right), along("y", down)])
    }

    fn send_input(&mut self, events: Vec<Value>) -> Result<()> {
        self.execute("input-send-event", json!({"events": events}))
    }

    /// Has QEMU end by itself, and waits for the program that was started.
    pub fn quit(&mut self) -> Result<()> {
        // The connection may close before the answer.
        let _ = self.execute("quit", json!({}));
        let status = self.process.0.wait()?;
        ensure!(status.success(), "the emulator failed ({status})");
        Ok(())
    }

    /// Runs a command of the QEMU Machine Protocol.
    fn execute(&mut self, command: &str, arguments: Value) -> Result<()> {
        self.monitor.send(&format!("{}\n", json!({"execute": command, "arguments": arguments})))?;
        loop {
            let reply: Value = serde_json::from_str(&self.monitor.read_line()?)?;
            if let Some(error) = reply.get("error") {
                bail!("QEMU refused {command}: {}", error["desc"]);
            } else if reply.get("return").is_some() {
                return Ok(());
            }
        }
    }
}

impl Screen for Qemu {
    fn screenshot(&mut self) -> Result<Picture> {
        let path = self.directory.path().join("screen.ppm");
        self.execute("screendump", json!({"filename": path}))?;
        Picture::from_ppm(&shell::read(&path)?)
    }

    fn precision(&self) -> Precision {
        self.precision
    }
}

fn key_event(key: &str, is_down: bool) -> Value {
    json!({"type": "key", "data": {"down": is_down, "key": {"type": "qcode", "data": key}}})
}

/// The character device that connects to `socket`.
pub(super) fn connect_to(socket: &Socket) -> Result<String> {
    Ok(format!("tcp:127.0.0.1:{},nodelay=on", socket.port()?))
}
