//! Traces, QEMU's log, and the helpers for tests.

mod files;
mod grammar;
mod playing;
mod qemu_log;
mod variants;

use chips_vga::trace::{Error, Reader};
use std::{io::Read, path::PathBuf};

/// Each command of a trace, in its plain spelling.
fn commands(input: impl Read) -> Result<Vec<String>, Error> {
    let (mut reader, mut all) = (Reader::new(input), Vec::new());
    while let Some(step) = reader.next_step()? {
        all.push(step.to_string());
    }
    Ok(all)
}

/// An empty directory for one test.
fn scratch(name: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("trace").join(name);
    let _ = std::fs::remove_dir_all(&path);
    std::fs::create_dir_all(&path).unwrap();
    path
}
