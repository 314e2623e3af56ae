//! The errors of starting and controlling QEMU.

use crate::testing::printable;
use core::{fmt, time::Duration};
use std::{io, path::PathBuf, process::ExitStatus, string::String};

/// Why a QEMU could not be started or did not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// QEMU's proxy device, which connects the card, exists only on Linux.
    #[error("QEMU takes an outside card only on Linux; here, replay a log of its own VGA instead")]
    NotLinux,
    /// The program could not be run.
    #[error(
        "cannot run {}: {cause}; is QEMU installed? Debian calls it qemu-system-x86",
        printable(program)
    )]
    #[non_exhaustive]
    NotRun {
        /// The program's name.
        program: String,
        /// The operating system's error.
        cause: io::Error,
    },
    /// This QEMU, or an option in its command, is incompatible with the card.
    #[error("{}", printable(.0))]
    Unsuitable(String),
    /// A ROM, symbol file or trace file cannot be used.
    #[error("{}: {cause}", printable(&path.to_string_lossy()))]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// QEMU has ended.
    #[error("QEMU ended ({status}){}", prefixed(": ", message))]
    #[non_exhaustive]
    Ended {
        /// QEMU's exit status.
        status: ExitStatus,
        /// The last line of QEMU's standard error, if QEMU failed and printed one.
        message: Option<String>,
    },
    /// A signal has ended QEMU, so the guest did not run to its end.
    #[error("QEMU was killed ({0})")]
    Killed(String),
    /// QEMU is still running, but no longer answers.
    #[error("QEMU is frozen: its monitor does not answer")]
    Frozen,
    /// A wait timed out.
    #[error("{awaited} did not come in {time:.0?}{}", prefixed("; the screen shows:\n", screen))]
    #[non_exhaustive]
    Timeout {
        /// What was being waited for.
        awaited: String,
        /// The timeout.
        time: Duration,
        /// The text on the screen, if there is any.
        screen: Option<String>,
    },
    /// A character to be typed has no key.
    #[error("a US keyboard has no key for {0:?}")]
    NoKey(char),
    /// QEMU refused a request, did not answer it, or sent something that is not understood.
    #[error("cannot work with QEMU: {0}")]
    Protocol(String),
    /// The operating system could not create a socket, thread or other resource.
    #[error("cannot work with QEMU: {0}")]
    System(#[from] io::Error),
}

impl Error {
    pub(super) fn file(path: impl Into<PathBuf>, cause: impl fmt::Display) -> Self {
        Self::File { path: path.into(), cause: std::format!("{cause}") }
    }
}

/// `prefix` followed by `text`, or an empty string if there is no text.
fn prefixed(prefix: &str, text: &Option<String>) -> String {
    text.as_ref().map_or(String::new(), |text| std::format!("{prefix}{text}"))
}
