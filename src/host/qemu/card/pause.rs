//! Stops the guest for a moment to open or close the direct window. Changing QEMU's memory map is safe
//! only then, or during a port write: see the `direct` module.

use super::server::{Server, Session};
use crate::qemu::{
    direct::DirectWindow,
    host::{
        json::{Json, Lookup},
        qmp::Qmp,
    },
    machine::Shared,
};
use core::{sync::atomic::Ordering::SeqCst, time::Duration};
use std::io::{self, ErrorKind};

/// How long to wait for an access before checking QEMU's monitor for an answer again.
const POLL: Duration = Duration::from_micros(100);
/// After this many polls with neither an access nor an answer, QEMU is frozen. That is 30 seconds.
const MAX_IDLE_POLLS: u32 = 300_000;

impl Server {
    /// Stops the guest, switches the window, and lets the guest go on.
    pub(super) fn switch_while_stopped(
        &mut self,
        shared: &Shared,
        session: &mut Session,
    ) -> io::Result<()> {
        // The lock keeps other threads from sending keys, which QEMU refuses while it is stopped. Do
        // not block on it: its holder may be waiting for this thread to answer an access.
        let Ok(mut qmp) = shared.qmp.try_lock() else { return Ok(()) };
        let mut run =
            |server: &mut Self, command| server.execute(shared, session, &mut qmp, command);
        if !run(self, "query-status")?.is_true("return/running") {
            self.direct.iter_mut().for_each(DirectWindow::cancel_switch);
            return Ok(());
        }
        run(self, "stop")?;
        // The guest's last instructions may have reset the machine or shut it down.
        if run(self, "query-status")?.text("return/status") == "paused" {
            self.with_direct(shared, DirectWindow::switch_now)?;
        }
        self.direct.iter_mut().for_each(DirectWindow::cancel_switch);
        run(self, "cont").map(drop)
    }

    /// Runs a monitor command, and serves the accesses that QEMU must finish before it can answer.
    fn execute(
        &mut self,
        shared: &Shared,
        session: &mut Session,
        qmp: &mut Qmp,
        command: &str,
    ) -> io::Result<Json> {
        qmp.send(command).map_err(io::Error::other)?;
        let mut idle_polls = 0;
        while !shared.ending.load(SeqCst) {
            if let Some(answer) = qmp.answer(Duration::ZERO).map_err(io::Error::other)? {
                return Ok(answer);
            }
            if self.link.has_request(POLL) {
                self.serve_request(shared, session)?;
            } else if idle_polls < MAX_IDLE_POLLS {
                idle_polls += 1;
            } else {
                return Err(io::Error::new(ErrorKind::InvalidData, "its monitor does not answer"));
            }
        }
        Ok(Json::Null)
    }
}
