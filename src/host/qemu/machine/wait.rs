//! The methods of [`Machine`] that wait, with a timeout, for the guest to do something.

use super::{Machine, POLL_INTERVAL};
use crate::{
    emu::Emulator,
    frame::Frame,
    qemu::{Counts, Error},
};
use core::{sync::atomic::Ordering::SeqCst, time::Duration};
use std::{format, process::ExitStatus, string::String, thread, time::Instant, vec::Vec};

impl Machine {
    /// The first screen row that contains `text`. The text may end in spaces, as a prompt does.
    pub fn find_text(&self, text: &str) -> Option<usize> {
        row_of(&self.text()?, text).inspect(|_| self.wait_succeeded.store(true, SeqCst))
    }

    /// Waits until the screen shows `text`, and returns the text of the whole screen.
    ///
    /// # Errors
    /// On a timeout, or if QEMU exits, is killed or freezes first. The same applies to every wait.
    pub fn wait_for_text(&self, text: &str, timeout: Duration) -> Result<String, Error> {
        self.wait(&format!("the text {text:?}"), timeout, || {
            self.text().filter(|all| row_of(all, text).is_some())
        })
        .inspect(|_| self.wait_succeeded.store(true, SeqCst))
    }

    /// The current [frame](Self::frame), if it matches `expected` in the top 6 bits of each channel.
    /// Nothing matches until the guest or its BIOS has used the card.
    pub fn find_frame(&self, expected: &Frame) -> Option<Frame> {
        let frame = (self.counts() != Counts::default()).then(|| self.frame());
        frame
            .filter(|frame| frame.matches(expected))
            .inspect(|_| self.wait_succeeded.store(true, SeqCst))
    }

    /// Waits until the screen shows the picture `expected`.
    pub fn wait_for_frame(&self, expected: &Frame, timeout: Duration) -> Result<(), Error> {
        self.wait("the picture", timeout, || self.find_frame(expected).map(drop))
    }

    /// Waits until `condition` is true of the card, and returns a copy of the card at that moment.
    pub fn wait_until(
        &self,
        timeout: Duration,
        mut condition: impl FnMut(&Emulator<Vec<u8>>) -> bool,
    ) -> Result<Emulator<Vec<u8>>, Error> {
        self.wait("the condition", timeout, || Some(self.emulator()).filter(&mut condition))
            .inspect(|_| self.wait_succeeded.store(true, SeqCst))
    }

    /// Waits until the guest has not written to the card for `pause`.
    pub fn wait_until_still(&self, pause: Duration, timeout: Duration) -> Result<(), Error> {
        let start = Instant::now();
        let is_still = || self.still_for().min(start.elapsed()) >= pause;
        self.wait("a still screen", timeout, || is_still().then_some(()))
    }

    /// Waits until QEMU exits. A guest can cause that through the `isa-debug-exit` device.
    pub fn wait_for_exit(&self, timeout: Duration) -> Result<ExitStatus, Error> {
        let status =
            self.wait("the end of QEMU", timeout, || self.shared.process.wait(Duration::ZERO))?;
        self.check_not_killed(status).map(|()| status)
    }

    fn wait<T>(
        &self,
        awaited: &str,
        timeout: Duration,
        mut poll: impl FnMut() -> Option<T>,
    ) -> Result<T, Error> {
        let start = Instant::now();
        loop {
            let ended = self.exit_status()?;
            match (poll(), ended) {
                (Some(found), _) => return Ok(found),
                (None, Some(status)) => return Err(self.shared.process.exit_error(status)),
                (None, None) if start.elapsed() < timeout => thread::sleep(POLL_INTERVAL),
                (None, None) => {
                    let screen = self.text().filter(|text| !text.is_empty());
                    return Err(Error::Timeout { awaited: awaited.into(), time: timeout, screen });
                }
            }
        }
    }
}

fn row_of(screen: &str, text: &str) -> Option<usize> {
    // The screen's text leaves out the spaces at the end of each row.
    let ends_row = |at: usize| {
        let rest = screen.get(at + text.trim_end_matches(' ').len()..).unwrap_or_default();
        rest.is_empty() || rest.starts_with('\n')
    };
    let trimmed = || {
        screen.match_indices(text.trim_end_matches(' ')).map(|(at, _)| at).find(|&at| ends_row(at))
    };
    Some(screen.get(..screen.find(text).or_else(trimmed)?)?.matches('\n').count())
}
