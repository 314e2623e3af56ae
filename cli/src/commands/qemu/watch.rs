//! Attends to a running machine until there is a reason to end it.

use super::{display::Display, keys::Reply};
use crate::report;
use anyhow::Result;
use chips_vga::qemu::{Error, Machine};
use std::{
    process::ExitStatus,
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::{Duration, Instant},
};

const TICK: Duration = Duration::from_millis(15);
/// Once the text shows, the guest may finish its screen: until it has not written for this long,
const STILL: Duration = Duration::from_millis(150);
/// and for at most this long.
const FINISHING: Duration = Duration::from_secs(1);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// The text of `--until` showed.
    Seen,
    TimeUp,
    Closed,
    Interrupted,
    Exited(ExitStatus),
}

pub struct Watch<'a> {
    pub machine: &'a Machine,
    pub until: Option<&'a str>,
    pub time: Option<Duration>,
    pub replies: Vec<Reply>,
    pub display: Option<Display>,
    pub interrupted: &'a AtomicBool,
}

impl Watch<'_> {
    /// Calls `tell` often.
    pub fn run(mut self, tell: &mut dyn FnMut()) -> Result<End> {
        let end = self.wait_for_end(tell)?;
        for reply in &self.replies {
            report::say(format_args!(
                "note: {:?} never showed, so its keys were not typed",
                reply.text
            ));
        }
        Ok(end)
    }

    fn wait_for_end(&mut self, tell: &mut dyn FnMut()) -> Result<End> {
        let (machine, start) = (self.machine, Instant::now());
        loop {
            tell();
            // In this order: Ctrl-C reaches QEMU too, and a guest may print its text and end.
            let ended = machine.exit_status()?;
            if self.interrupted.load(Ordering::SeqCst) {
                return Ok(End::Interrupted);
            }
            if ended.is_none()
                && self
                    .replies
                    .first()
                    .is_some_and(|reply| self.machine.find_text(&reply.text).is_some())
            {
                match self.replies.remove(0).chords.iter().try_for_each(|keys| machine.press(keys))
                {
                    Ok(()) | Err(Error::Ended { .. }) => continue,
                    Err(error) => return Err(error.into()),
                }
            }
            if let Some((text, row)) =
                self.until.and_then(|text| Some((text, self.machine.find_text(text)?)))
            {
                self.let_finish(text, row);
                return Ok(End::Seen);
            }
            if let Some(status) = ended {
                return Ok(End::Exited(status));
            }
            if self.time.is_some_and(|time| start.elapsed() >= time) {
                return Ok(End::TimeUp);
            }
            if let Some(display) = &mut self.display
                && !display.update(machine)?
            {
                return Ok(End::Closed);
            }
            thread::sleep(TICK);
        }
    }

    /// A screen that scrolls would lose the text, so that ends the wait.
    fn let_finish(&self, text: &str, row: usize) {
        let start = Instant::now();
        while self.machine.still_for() < STILL
            && start.elapsed() < FINISHING
            && self.machine.find_text(text) == Some(row)
        {
            thread::sleep(TICK / 3);
        }
    }
}
