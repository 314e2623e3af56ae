//! What can go wrong with a QEMU.

use crate::testing::printable;
use core::{fmt, time::Duration};
use std::{io, path::PathBuf, process::ExitStatus, string::String};

/// Why a QEMU could not be started or did not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// QEMU has the device that carries the card only on Linux.
    #[error("QEMU takes an outside card only on Linux; here, replay a log of its own VGA instead")]
    NotLinux,
    /// The program could not be run.
    #[error(
        "cannot run {}: {cause}; is QEMU installed? Debian calls it qemu-system-x86",
        printable(program)
    )]
    #[non_exhaustive]
    NotRun {
        /// Its name.
        program: String,
        /// What the system said.
        cause: io::Error,
    },
    /// This QEMU, or something in its command, does not go with the card.
    #[error("{}", printable(.0))]
    Unsuitable(String),
    /// A ROM, a file of symbols or a trace cannot be used.
    #[error("{}: {cause}", printable(&path.to_string_lossy()))]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// QEMU has ended.
    #[error("QEMU ended ({status}){}", Aside(": ", message))]
    #[non_exhaustive]
    Ended {
        /// How.
        status: ExitStatus,
        /// The last line on its standard error, if it failed and there was one.
        message: Option<String>,
    },
    /// A signal has ended QEMU, so the guest did not run to its end.
    #[error("QEMU was killed ({0})")]
    Killed(String),
    /// QEMU is still there, but no longer answers.
    #[error("QEMU is frozen: its monitor does not answer")]
    Frozen,
    /// What was waited for did not come.
    #[error("{awaited} did not come in {time:.0?}{}", Aside("; the screen shows:\n", screen))]
    #[non_exhaustive]
    Timeout {
        /// What it was.
        awaited: String,
        /// How long it was given.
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
    /// The system refused a socket, a thread or the like.
    #[error("cannot work with QEMU: {0}")]
    System(#[from] io::Error),
}

impl Error {
    pub(super) fn file(path: impl Into<PathBuf>, cause: impl fmt::Display) -> Self {
        Self::File { path: path.into(), cause: std::format!("{cause}") }
    }
}

/// A text after its introduction, or nothing.
struct Aside<'a>(&'a str, &'a Option<String>);

impl fmt::Display for Aside<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.1.as_ref().map_or(Ok(()), |text| write!(f, "{}{text}", self.0))
    }
}
