//! Ctrl-C and its kin, which must not leave a temporary file or half of a command's results.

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

/// How long a command that has [deferred](defer) signals may go on after one.
const GRACE: Duration = Duration::from_secs(10);
/// Is locked during work that a signal must not cut short.
static HOLDING: Mutex<()> = Mutex::new(());

struct Handlers {
    /// A signal ends the process at once, as if there were no handler.
    at_once: Arc<AtomicBool>,
    /// A signal has come while that was not so, and its number.
    came: Arc<AtomicBool>,
    signal: Arc<AtomicUsize>,
}

static HANDLERS: LazyLock<Handlers> = LazyLock::new(|| {
    let handlers =
        Handlers { at_once: Arc::new(true.into()), came: Arc::default(), signal: Arc::default() };
    for &signal in SIGNALS.iter().filter(|signal| !is_ignored(**signal)) {
        // Where a handler cannot be had, the signal does what it did before.
        let _ = flag::register_conditional_default(signal, handlers.at_once.clone())
            .and_then(|_| flag::register_usize(signal, handlers.signal.clone(), signal as usize))
            .and_then(|_| flag::register(signal, handlers.came.clone()));
    }
    handlers
});

/// Whether whoever started the process wants it to outlive this signal, as `nohup` does.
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

/// Does work that a signal must not cut short, and that never waits for long after one. A signal
/// that comes meanwhile takes effect after it.
pub fn held<T>(work: impl FnOnce() -> T) -> T {
    let _holding = HOLDING.lock();
    let at_once = HANDLERS.at_once.swap(false, SeqCst);
    let result = work();
    HANDLERS.at_once.store(at_once, SeqCst);
    if at_once && is_pending() {
        end_by_signal();
    }
    result
}

/// Whether a signal has come that has not yet taken effect.
pub fn is_pending() -> bool {
    HANDLERS.came.load(SeqCst)
}

/// From now on a signal sets the flag that is returned, and the caller ends its work itself. If it
/// is stuck, as on a pipe that nobody reads, the signal ends the process after all.
pub fn defer() -> Arc<AtomicBool> {
    HANDLERS.at_once.store(false, SeqCst);
    thread::spawn(|| {
        while !is_pending() {
            thread::sleep(Duration::from_millis(100));
        }
        thread::sleep(GRACE);
        let _holding = HOLDING.lock();
        end_by_signal();
    });
    HANDLERS.came.clone()
}

fn end_by_signal() {
    // It returns only for a signal that it does not know.
    let _ = low_level::emulate_default_handler(HANDLERS.signal.load(SeqCst) as c_int);
}
