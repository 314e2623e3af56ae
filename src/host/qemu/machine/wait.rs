//! Waiting for the guest.

use super::{Machine, TICK};
use crate::{emu::Emulator, qemu::Error};
use core::{sync::atomic::Ordering::SeqCst, time::Duration};
use std::{format, process::ExitStatus, string::String, thread, time::Instant, vec::Vec};

impl Machine {
    /// The first row in which the screen shows `text`. It may end in spaces, as a prompt does.
    pub fn find_text(&self, text: &str) -> Option<usize> {
        row_of(&self.text()?, text).inspect(|_| self.met_expectation.store(true, SeqCst))
    }

    /// Waits until the screen shows `text`, and gives all its characters.
    ///
    /// # Errors
    /// If the time runs out or QEMU ends first, is killed or freezes. That holds for each wait.
    pub fn wait_for_text(&self, text: &str, time: Duration) -> Result<String, Error> {
        self.wait(&format!("the text {text:?}"), time, || {
            self.text().filter(|all| row_of(all, text).is_some())
        })
        .inspect(|_| self.met_expectation.store(true, SeqCst))
    }

    /// Waits until `condition` holds of the card, and gives a copy of the card as it was then.
    pub fn wait_until(
        &self,
        time: Duration,
        mut condition: impl FnMut(&Emulator<Vec<u8>>) -> bool,
    ) -> Result<Emulator<Vec<u8>>, Error> {
        self.wait("the condition", time, || Some(self.emulator()).filter(&mut condition))
            .inspect(|_| self.met_expectation.store(true, SeqCst))
    }

    /// Waits until the guest has not written to the card for `pause`.
    pub fn wait_until_still(&self, pause: Duration, time: Duration) -> Result<(), Error> {
        let start = Instant::now();
        let is_still = || self.still_for().min(start.elapsed()) >= pause;
        self.wait("a still screen", time, || is_still().then_some(()))
    }

    /// Waits until QEMU ends, as the guest can make it do through `isa-debug-exit`.
    pub fn wait_for_exit(&self, time: Duration) -> Result<ExitStatus, Error> {
        let status =
            self.wait("the end of QEMU", time, || self.shared.process.wait(Duration::ZERO))?;
        self.check_not_killed(status).map(|()| status)
    }

    fn wait<T>(
        &self,
        awaited: &str,
        time: Duration,
        mut look: impl FnMut() -> Option<T>,
    ) -> Result<T, Error> {
        let start = Instant::now();
        loop {
            let ended = self.exit_status()?;
            match (look(), ended) {
                (Some(found), _) => return Ok(found),
                (None, Some(status)) => return Err(self.shared.process.ended(status)),
                (None, None) if start.elapsed() < time => thread::sleep(TICK),
                (None, None) => {
                    let screen = self.text().filter(|text| !text.is_empty());
                    return Err(Error::Timeout { awaited: awaited.into(), time, screen });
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
