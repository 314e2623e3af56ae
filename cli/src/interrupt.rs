//! Handles Ctrl-C and other termination signals, so that they never leave a temporary file or a
//! partial set of outputs.

use signal_hook::{consts, flag, low_level};
use std::{
    ffi::c_int,
    sync::{
        Arc, LazyLock, Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    },
    thread,
    time::Duration,
};

#[cfg(unix)]
const SIGNALS: &[c_int] = &[consts::SIGINT, consts::SIGTERM, consts::SIGHUP, consts::SIGQUIT];
#[cfg(not(unix))]
const SIGNALS: &[c_int] = &[consts::SIGINT, consts::SIGTERM];

/// How long a command that has called [`defer`] may keep running after a signal.
const GRACE_PERIOD: Duration = Duration::from_secs(10);
/// Locked while [`masked`] is running.
static MASKED: Mutex<()> = Mutex::new(());

struct Handlers {
    /// Whether a signal ends the process immediately, as if there were no handler.
    exit_at_once: Arc<AtomicBool>,
    /// Whether a signal has been received and postponed, and its number.
    received: Arc<AtomicBool>,
    signal: Arc<AtomicUsize>,
}

static HANDLERS: LazyLock<Handlers> = LazyLock::new(|| {
    let handlers = Handlers {
        exit_at_once: Arc::new(true.into()),
        received: Arc::default(),
        signal: Arc::default(),
    };
    for &signal in SIGNALS.iter().filter(|signal| !is_ignored(**signal)) {
        // If registration fails, the signal keeps its default action.
        let _ = flag::register_conditional_default(signal, handlers.exit_at_once.clone())
            .and_then(|_| flag::register_usize(signal, handlers.signal.clone(), signal as usize))
            .and_then(|_| flag::register(signal, handlers.received.clone()));
    }
    handlers
});

/// Whether the parent process set this signal to be ignored, as `nohup` does.
#[cfg(unix)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}

/// Runs `work` with termination signals postponed until it returns. `work` must not block for long
/// once a signal is pending.
pub fn masked<T>(work: impl FnOnce() -> T) -> T {
    let _masked = MASKED.lock();
    let exit_at_once = HANDLERS.exit_at_once.swap(false, SeqCst);
    let result = work();
    HANDLERS.exit_at_once.store(exit_at_once, SeqCst);
    if exit_at_once && is_pending() {
        end_by_signal();
    }
    result
}

/// Whether a postponed signal is waiting to take effect.
pub fn is_pending() -> bool {
    HANDLERS.received.load(SeqCst)
}

/// Makes signals set the returned flag, so that the caller can shut down cleanly. If the caller is
/// still running after [`GRACE_PERIOD`], as when blocked on a pipe, the signal ends the process.
pub fn defer() -> Arc<AtomicBool> {
    HANDLERS.exit_at_once.store(false, SeqCst);
    thread::spawn(|| {
        while !is_pending() {
            thread::sleep(Duration::from_millis(100));
        }
        thread::sleep(GRACE_PERIOD);
        let _masked = MASKED.lock();
        end_by_signal();
    });
    HANDLERS.received.clone()
}

fn end_by_signal() {
    // This returns only for an unknown signal.
    let _ = low_level::emulate_default_handler(HANDLERS.signal.load(SeqCst) as c_int);
}
