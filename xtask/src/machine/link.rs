//! A connection that an emulator makes to us, on the loopback interface.

use crate::shell::Process;
use anyhow::{Result, bail, ensure};
use std::{
    io::{BufRead, BufReader, ErrorKind, Read, Write},
    net::{Ipv4Addr, TcpListener, TcpStream},
    thread,
    time::{Duration, Instant},
};

/// Far longer than anything takes on a busy machine: only a hang reaches it.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// A port that waits for its connection.
pub struct Socket(TcpListener);

impl Socket {
    pub fn new() -> Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        listener.set_nonblocking(true)?;
        Ok(Self(listener))
    }

    pub fn port(&self) -> Result<u16> {
        Ok(self.0.local_addr()?.port())
    }

    /// Waits until `emulator` connects.
    pub fn accept(self, emulator: &mut Process) -> Result<Link> {
        let start = Instant::now();
        loop {
            match self.0.accept() {
                Ok((stream, _)) => return Link::new(stream),
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                Err(error) => return Err(error.into()),
            }
            if let Some(status) = emulator.0.try_wait()? {
                bail!("the emulator ended at once ({status})");
            }
            ensure!(start.elapsed() < PATIENCE, "the emulator did not start");
            thread::sleep(Duration::from_millis(5));
        }
    }
}

/// Lines of text, both ways.
pub struct Link(BufReader<TcpStream>);

impl Link {
    fn new(stream: TcpStream) -> Result<Self> {
        stream.set_nonblocking(false)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        Ok(Self(BufReader::new(stream)))
    }

    pub fn read_line(&mut self) -> Result<String> {
        let mut line = String::new();
        match self.0.read_line(&mut line) {
            Ok(0) => bail!("the emulator ended"),
            Ok(_) => Ok(line.trim_end().into()),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                bail!("no answer in {} s", PATIENCE.as_secs())
            }
            Err(error) => Err(error.into()),
        }
    }

    /// What arrives until there is a pause.
    pub fn drain(&mut self) -> String {
        let mut bytes = Vec::new();
        if self.0.get_ref().set_read_timeout(Some(Duration::from_millis(200))).is_ok() {
            // It ends with the timeout, as an error, and keeps what it has read.
            let _ = self.0.read_to_end(&mut bytes);
        }
        String::from_utf8_lossy(&bytes).replace('\r', "")
    }

    pub fn send(&mut self, text: &str) -> Result<()> {
        Ok(self.0.get_mut().write_all(text.as_bytes())?)
    }
}
