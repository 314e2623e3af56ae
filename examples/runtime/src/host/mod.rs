//! The runtime on the host: the card is emulated, and each screen becomes a PNG file.

mod options;
mod video;

pub(crate) use video::with_card;
pub use video::{Stopwatch, VideoBus, board, bus, show};

use crate::Key;
use options::Options;
use std::{
    fmt,
    io::{self, Write},
    process::{self, ExitCode},
    sync::OnceLock,
};

/// The start of each picture's path.
static STEM: OnceLock<String> = OnceLock::new();

/// Text on the first serial port, which here is standard output.
#[derive(Clone, Copy, Debug)]
pub struct Serial;

impl fmt::Write for Serial {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // As on a serial line, it is no error if nobody listens.
        let _ = io::stdout().write_all(text.as_bytes());
        Ok(())
    }
}

/// Runs an example, and saves its last screen.
pub fn start(name: &str, run: fn() -> crate::Result) -> ExitCode {
    let prepare = || -> crate::Result {
        let options = Options::parse(name)?;
        STEM.get_or_init(|| options.directory.join(name).display().to_string());
        video::init(&options)?;
        crate::emulated::boot()
    };
    if let Err(error) = prepare() {
        eprintln!("error: {}", error.message());
        return ExitCode::from(2);
    }
    if let Err(error) = run() {
        eprintln!("error: {}", error.message());
        return ExitCode::FAILURE;
    }
    save("");
    ExitCode::SUCCESS
}

/// Marks the screen as finished. On a PC it stays until a key is pressed or its picture has been
/// taken. On the host it is saved as `EXAMPLE-NAME.png`.
pub fn checkpoint(name: &str) {
    save(&format!("-{name}"));
}

/// The next key that was pressed, if there is one. It does not wait. The host has no keyboard.
pub fn key() -> Option<Key> {
    None
}

/// Whether nobody is at the keyboard, as on the host and under `cargo xtask run --screenshot`.
/// An example must then end by itself, and draw the same screens on every run.
pub fn unattended() -> bool {
    true
}

fn save(suffix: &str) {
    let path = format!("{}{suffix}.png", STEM.get().expect("`start` has run"));
    if let Err(error) = video::frame().save_png(&path) {
        eprintln!("error: cannot write {path}: {error}");
        process::exit(2);
    }
    eprintln!("Saved {path}");
}
