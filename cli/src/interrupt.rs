//! Ctrl-C and its kin, which must not leave a temporary file or half of a command's results.

use signal_hook::{consts, flag, low_level};
use std::{
    ffi::c_int,
    sync::{
        Arc, LazyLock,
        atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    },
};

#[cfg(unix)]
const SIGNALS: &[c_int] = &[consts::SIGINT, consts::SIGTERM, consts::SIGHUP, consts::SIGQUIT];
#[cfg(not(unix))]
const SIGNALS: &[c_int] = &[consts::SIGINT, consts::SIGTERM];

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

/// Does work that never waits. A signal that comes meanwhile takes effect after it.
pub fn held<T>(work: impl FnOnce() -> T) -> T {
    let at_once = HANDLERS.at_once.swap(false, SeqCst);
    let result = work();
    HANDLERS.at_once.store(at_once, SeqCst);
    if at_once && HANDLERS.came.load(SeqCst) {
        // It returns only for a signal that it does not know.
        let _ = low_level::emulate_default_handler(HANDLERS.signal.load(SeqCst) as c_int);
    }
    result
}

/// From now on a signal only sets the flag that is returned, and the caller ends its work itself.
pub fn defer() -> &'static AtomicBool {
    HANDLERS.at_once.store(false, SeqCst);
    &HANDLERS.came
}
