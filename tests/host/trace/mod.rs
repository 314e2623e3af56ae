//! Traces, QEMU's log, and the helpers for tests.

mod files;
mod grammar;
mod playing;
mod qemu_log;
mod variants;

use chips_vga::trace::{Error, Reader};
use std::io::Read;

/// Each command of a trace, in its plain spelling.
fn commands(input: impl Read) -> Result<Vec<String>, Error> {
    let (mut reader, mut all) = (Reader::new(input), Vec::new());
    while let Some(step) = reader.next_step()? {
        all.push(step.to_string());
    }
    Ok(all)
}
