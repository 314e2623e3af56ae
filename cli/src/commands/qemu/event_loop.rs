//! The main loop of `chips-vga qemu`. It updates the window, types the `--on` keys and prints
//! findings, until something ends the run.

use super::{display::Display, input::Reply};
use crate::report;
use anyhow::Result;
use chips_vga::{
    frame::Frame,
    qemu::{Error, Machine},
    testing,
};
use std::{
    sync::atomic::{AtomicBool, Ordering},
    thread,
    time::{Duration, Instant},
};

const POLL_INTERVAL: Duration = Duration::from_millis(15);
/// Once the `--until` text appears, the guest may finish drawing until it has been idle for this long.
const IDLE_TIME: Duration = Duration::from_millis(150);
/// The limit on that extra time.
const FINISH_TIMEOUT: Duration = Duration::from_secs(1);
/// A bad timing must be seen twice, this far apart, to rule out a mode set in progress.
const MONITOR_PERIOD: Duration = Duration::from_millis(500);

/// Why the run ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// The text of `--until` or the picture of `--expect` showed.
    Seen,
    TimeUp,
    Closed,
    Interrupted,
    Exited,
}

pub struct EventLoop<'a> {
    pub machine: &'a Machine,
    pub until: Option<&'a str>,
    /// The picture that ends the run.
    pub expected: Option<&'a Frame>,
    pub time: Option<Duration>,
    pub replies: Vec<Reply>,
    pub display: Option<Display>,
    pub interrupted: &'a AtomicBool,
}

impl EventLoop<'_> {
    /// Runs the loop, and calls `on_poll` in each pass. Also returns the `--on` texts that never
    /// appeared.
    pub fn run(mut self, on_poll: &mut dyn FnMut()) -> Result<(End, Vec<String>)> {
        let end = self.wait_for_end(on_poll)?;
        Ok((end, self.replies.into_iter().map(|reply| reply.text).collect()))
    }

    fn wait_for_end(&mut self, on_poll: &mut dyn FnMut()) -> Result<End> {
        let (machine, start) = (self.machine, Instant::now());
        let mut monitor = MonitorCheck { checked_at: start, latest: None, reported: None };
        loop {
            let pass_start = Instant::now();
            on_poll();
            // The order matters: Ctrl-C also ends QEMU, and a guest may print the awaited text and
            // then exit.
            let ended = machine.exit_status()?;
            if self.interrupted.load(Ordering::SeqCst) {
                return Ok(End::Interrupted);
            }
            if ended.is_none()
                && let Some(reply) = self.replies.first()
                && machine.find_text(&reply.text).is_some()
            {
                let reply = self.replies.remove(0);
                match reply.send(machine) {
                    Ok(()) | Err(Error::Ended { .. }) => continue,
                    Err(error) => return Err(error.into()),
                }
            }
            // What ends the run counts only once all keys are typed.
            if self.replies.is_empty()
                && let Some(text) = self.until
                && let Some(row) = machine.find_text(text)
            {
                self.wait_until_idle(text, row);
                return Ok(End::Seen);
            }
            if self.replies.is_empty()
                && self.expected.is_some_and(|frame| machine.find_frame(frame).is_some())
            {
                return Ok(End::Seen);
            }
            if ended.is_some() {
                return Ok(End::Exited);
            }
            if self.time.is_some_and(|time| start.elapsed() >= time) {
                return Ok(End::TimeUp);
            }
            if let Some(display) = &mut self.display {
                if !display.update(machine)? {
                    return Ok(End::Closed);
                }
                monitor.update(machine);
            }
            // The time to draw the window is part of the interval, or it would show fewer frames.
            thread::sleep(
                POLL_INTERVAL.saturating_sub(pass_start.elapsed()).max(POLL_INTERVAL / 3),
            );
        }
    }

    /// Lets the guest finish drawing. Stops early if the text moves, because it could scroll off.
    fn wait_until_idle(&self, text: &str, row: usize) {
        let start = Instant::now();
        while self.machine.still_for() < IDLE_TIME
            && start.elapsed() < FINISH_TIMEOUT
            && self.machine.find_text(text) == Some(row)
        {
            thread::sleep(POLL_INTERVAL / 3);
        }
    }
}

/// Warns while the window shows a picture that the card's monitor could not.
struct MonitorCheck {
    checked_at: Instant,
    latest: Option<String>,
    reported: Option<String>,
}

impl MonitorCheck {
    fn update(&mut self, machine: &Machine) {
        if self.checked_at.elapsed() < MONITOR_PERIOD {
            return;
        }
        let warning = testing::monitor_warning(&machine.emulator());
        if warning == self.latest && warning != self.reported {
            warning.iter().for_each(|text| report::say(format_args!("warning: {text}")));
            self.reported.clone_from(&warning);
        }
        self.checked_at = Instant::now();
        self.latest = warning;
    }
}
