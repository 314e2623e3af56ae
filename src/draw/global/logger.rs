//! A backend for the `log` crate that prints on the global console.

use log::{Level, Log, Metadata, Record};

/// Prints each record on the global console, with its level in colour and its target.
///
/// Needs the feature `log`.
///
/// ```
/// log::set_logger(&chips_vga::global::Logger).unwrap();
/// log::set_max_level(log::LevelFilter::Info);
/// log::warn!("no keyboard");
/// ```
///
/// `log::set_logger` needs a 486. On a 386, call `log::set_logger_racy` instead.
#[derive(Clone, Copy, Debug, Default)]
pub struct Logger;

impl Log for Logger {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &Record<'_>) {
        let level = match record.level() {
            Level::Error => "\x1b[91mERROR",
            Level::Warn => "\x1b[93mWARN ",
            Level::Info => "\x1b[92mINFO ",
            Level::Debug => "\x1b[96mDEBUG",
            Level::Trace => "\x1b[37mTRACE",
        };
        crate::println!("{level}\x1b[39m {}: {}", record.target(), record.args());
    }

    fn flush(&self) {
        super::flush();
    }
}
