//! Writes to a pipe or a device, and gives up if nobody reads it.

use core::{
    sync::atomic::{AtomicBool, Ordering::SeqCst},
    time::Duration,
};
use std::{
    fs::File,
    io::{self, Write},
    path::Path,
    sync::Arc,
    thread,
};

/// The pause between two tries. Tries are counted, so time spent suspended by Ctrl-Z is not.
const PAUSE: Duration = Duration::from_millis(1);
/// How long a reader may take nothing,
const TIMEOUT: Duration = Duration::from_secs(10);
/// and how long once the user has asked the program to end.
const TIMEOUT_IF_INTERRUPTED: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub(super) struct Stream {
    file: File,
    interrupted: Arc<AtomicBool>,
}

impl Stream {
    pub fn open(path: &Path, interrupted: Arc<AtomicBool>) -> io::Result<Self> {
        let file = retry(&interrupted, || open_nonblocking(path))?;
        Ok(Self { file, interrupted })
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        retry(&self.interrupted, || self.file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Repeats an operation for as long as it would block, up to the timeout.
fn retry<T>(
    interrupted: &AtomicBool,
    mut operation: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    let mut waited = Duration::ZERO;
    while waited < if interrupted.load(SeqCst) { TIMEOUT_IF_INTERRUPTED } else { TIMEOUT } {
        match operation() {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => thread::sleep(PAUSE),
            result => return result,
        }
        waited += PAUSE;
    }
    Err(io::Error::new(io::ErrorKind::TimedOut, "nobody reads this pipe"))
}

#[cfg(unix)]
fn open_nonblocking(path: &Path) -> io::Result<File> {
    use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
    let is_pipe = path.metadata()?.file_type().is_fifo();
    match File::options().append(true).custom_flags(libc::O_NONBLOCK).open(path) {
        // The pipe has no reader yet.
        Err(error) if is_pipe && error.raw_os_error() == Some(libc::ENXIO) => {
            Err(io::ErrorKind::WouldBlock.into())
        }
        result => result,
    }
}

#[cfg(not(unix))]
fn open_nonblocking(path: &Path) -> io::Result<File> {
    File::options().append(true).open(path)
}
