//! Writes to a pipe or a device without blocking for ever: a write fails if nobody reads it in time.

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

/// The pause between attempts. A timeout adds up these pauses rather than reading a clock, so that
/// time spent suspended by Ctrl-Z does not count.
const PAUSE: Duration = Duration::from_millis(1);
/// How long to wait for the reader.
const TIMEOUT: Duration = Duration::from_secs(10);
/// The shorter timeout after the user has pressed Ctrl-C.
const TIMEOUT_IF_INTERRUPTED: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub(super) struct Stream {
    file: File,
    interrupted: Arc<AtomicBool>,
}

impl Stream {
    pub fn open(path: &Path, interrupted: Arc<AtomicBool>) -> io::Result<Self> {
        let file = retry(&interrupted, thread::sleep, || open_nonblocking(path))?;
        Ok(Self { file, interrupted })
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        retry(&self.interrupted, thread::sleep, || self.file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Repeats an operation for as long as it would block, up to the timeout.
fn retry<T>(
    interrupted: &AtomicBool,
    mut sleep: impl FnMut(Duration),
    mut operation: impl FnMut() -> io::Result<T>,
) -> io::Result<T> {
    let mut waited = Duration::ZERO;
    while waited < if interrupted.load(SeqCst) { TIMEOUT_IF_INTERRUPTED } else { TIMEOUT } {
        match operation() {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => sleep(PAUSE),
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

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use std::{format, os::fd::AsRawFd, string::ToString};

    #[test]
    fn a_full_pipe_times_out_after_10_seconds_or_1_after_ctrl_c() {
        let (_never_read, writer) = io::pipe().unwrap();
        let path = format!("/proc/self/fd/{}", writer.as_raw_fd());
        let mut pipe = Stream::open(path.as_ref(), Arc::default()).unwrap().file;
        let bytes = std::vec![0; 2 << 20];
        for (interrupted, seconds) in [(false, 10), (true, 1)] {
            let mut slept = Duration::ZERO;
            let overfill = || pipe.write_all(&bytes);
            let error = retry(&interrupted.into(), |time| slept += time, overfill).unwrap_err();
            assert_eq!(error.to_string(), "nobody reads this pipe");
            assert_eq!(slept, Duration::from_secs(seconds));
        }
    }
}
