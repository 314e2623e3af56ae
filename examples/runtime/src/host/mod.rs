//! The runtime on the host: the card is emulated, and each screen becomes a PNG file or
//! shows in a window.

mod live;
mod options;
mod video;

pub(crate) use video::with_card;
pub use video::{Stopwatch, VideoBus, board, bus, framebuffer, present, show};

use crate::{Key, Motion};
use chips_vga::window::Window;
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
    let prepare = || -> crate::Result<bool> {
        let options = Options::parse(name)?;
        STEM.get_or_init(|| options.directory.join(name).display().to_string());
        video::init(&options)?;
        crate::emulated::boot().map(|()| options.window)
    };
    let window = match prepare() {
        Ok(wanted) => wanted.then(|| Window::open(name)),
        Err(error) => {
            eprintln!("error: {}", error.message());
            return ExitCode::from(2);
        }
    };
    if let Some(Err(error)) = &window {
        eprintln!("note: {error}; the screens are saved instead");
    }
    let outcome = match window {
        Some(Ok(window)) => live::attend(window, run),
        _ => run().map(|()| save("")),
    };
    if let Err(error) = outcome {
        eprintln!("error: {}", error.message());
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// Marks the screen as finished. On a PC it stays until a key is pressed or its picture has been
/// taken. On the host it is saved as `EXAMPLE-NAME.png`, unless there is a window.
pub fn checkpoint(name: &str) {
    if unattended() {
        return save(&format!("-{name}"));
    }
    while key().is_none() {}
}

/// The next key that was pressed, if there is one. It does not wait. The host has a keyboard only
/// with `--window`.
pub fn key() -> Option<Key> {
    live::key()
}

/// What the mouse has done since the last call. The host has none.
pub fn mouse() -> Option<Motion> {
    None
}

/// Whether nobody is at the keyboard, as on the host with no window and under `cargo xtask run
/// --screenshot`. An example must then end by itself, and draw the same screens on every run.
pub fn unattended() -> bool {
    !live::is_on()
}

fn save(suffix: &str) {
    let path = format!("{}{suffix}.png", STEM.get().expect("`start` has run"));
    if let Err(error) = chips_vga::testing::save_png(&video::frame(), &path) {
        eprintln!("error: cannot write {path}: {error}");
        process::exit(2);
    }
    eprintln!("Saved {path}");
}
