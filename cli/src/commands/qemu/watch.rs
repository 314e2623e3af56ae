//! Attends to a running machine until there is a reason to end it.

use super::{display::Display, keys::Reply};
use crate::report;
use anyhow::Result;
use chips_vga::{
    qemu::{Error, Machine},
    testing,
};
use std::{
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::{Duration, Instant},
};

const TICK: Duration = Duration::from_millis(15);
/// Once the text shows, the guest may finish its screen: until it has not written for this long,
const STILL: Duration = Duration::from_millis(150);
/// and for at most this long.
const FINISHING: Duration = Duration::from_secs(1);
/// A timing that is found twice, this long apart, is not just a step of a mode set.
const MONITOR_PERIOD: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// The text of `--until` showed.
    Seen,
    TimeUp,
    Closed,
    Interrupted,
    Exited,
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
    /// Calls `tell` often. Gives the texts of `--on` that never showed as well.
    pub fn run(mut self, tell: &mut dyn FnMut()) -> Result<(End, Vec<String>)> {
        let end = self.wait_for_end(tell)?;
        Ok((end, self.replies.into_iter().map(|reply| reply.text).collect()))
    }

    fn wait_for_end(&mut self, tell: &mut dyn FnMut()) -> Result<End> {
        let (machine, start) = (self.machine, Instant::now());
        let mut monitor = MonitorCheck { at: start, latest: None, said: None };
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
            if ended.is_some() {
                return Ok(End::Exited);
            }
            if self.time.is_some_and(|time| start.elapsed() >= time) {
                return Ok(End::TimeUp);
            }
            if let Some(display) = &mut self.display
                && !display.update(machine)?
            {
                return Ok(End::Closed);
            }
            if self.display.is_some() {
                monitor.update(machine);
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

/// Warns while the window shows a picture that the card's monitor could not.
struct MonitorCheck {
    at: Instant,
    latest: Option<String>,
    said: Option<String>,
}

impl MonitorCheck {
    fn update(&mut self, machine: &Machine) {
        if self.at.elapsed() < MONITOR_PERIOD {
            return;
        }
        let warning = testing::monitor_warning(&machine.emulator());
        if warning == self.latest && warning != self.said {
            warning.iter().for_each(|text| report::say(format_args!("warning: {text}")));
            self.said.clone_from(&warning);
        }
        (self.at, self.latest) = (Instant::now(), warning);
    }
}
