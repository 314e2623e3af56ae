//! Saves frames as PNG files, and compares a frame with a stored reference picture.

use super::{FileKind, OutputFile, printable};
use crate::frame::Frame;
use std::{
    env,
    ffi::OsStr,
    format, fs, io,
    path::{Path, PathBuf},
    string::String,
};

/// The environment variable that makes [`assert_frame`] store the frame as the new reference. It
/// must be `1`, `true`, `yes`, `y` or `on`. Any other value stores nothing.
pub const ACCEPT: &str = "CHIPS_VGA_ACCEPT";

/// Asserts that `frame` matches the PNG at `path`, comparing the top 6 bits of each channel.
///
/// If `screen.png` differs or is missing, the frame is saved as `screen.new.png`, and a picture
/// of any difference as `screen.diff.png`. Both are removed once the assertion holds. With
/// `CHIPS_VGA_ACCEPT=1` in the environment, the frame becomes `screen.png` instead.
///
/// # Panics
/// If the frame differs, or a file cannot be read or written.
#[track_caller]
#[expect(clippy::panic, reason = "this is an assertion")]
pub fn assert_frame(frame: &Frame, path: impl AsRef<Path>) {
    let accept = env::var_os(ACCEPT).is_some_and(|value| is_yes(&value));
    if let Err(cause) = check(frame, path.as_ref(), accept) {
        panic!("{}: {cause}", name(path.as_ref()));
    }
}

/// Saves `frame` as an RGB PNG. An existing PNG is replaced atomically.
///
/// # Errors
/// If the file cannot be written, the existing file is not a PNG, or the frame has no pixels.
pub fn save_png(frame: &Frame, path: impl AsRef<Path>) -> io::Result<()> {
    let mut file = OutputFile::create(path, FileKind::Png)?;
    frame.write_png(&mut file)?;
    file.commit()
}

fn name(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// Only an explicit yes may overwrite reference pictures.
fn is_yes(value: &OsStr) -> bool {
    let value = value.to_str().unwrap_or_default().trim();
    ["1", "true", "yes", "y", "on"].iter().any(|yes| value.eq_ignore_ascii_case(yes))
}

fn check(frame: &Frame, path: &Path, accept: bool) -> Result<(), String> {
    let [new, diff]: [PathBuf; 2] = ["new.png", "diff.png"].map(|end| path.with_extension(end));
    let (cause, picture) = match Frame::load_png(path).map(|stored| frame.difference(&stored)) {
        Ok(None) => (None, None),
        Ok(Some(found)) => (Some(format!("{found}; see {}", name(&diff))), Some(found.picture)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            (Some("there is no such picture yet".into()), None)
        }
        Err(error) => (Some(format!("cannot load it: {error}")), None),
    };
    // Remove the misleading leftovers of an earlier failure. Usually there are none.
    for stale in [&new, &diff] {
        let _ = FileKind::Png.check_replaceable(stale).and_then(|()| fs::remove_file(stale));
    }
    let Some(cause) = cause else { return Ok(()) };
    let save = |frame: &Frame, path: &Path| {
        (path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| save_png(frame, path)))
            .map_err(|error| format!("{cause}; and cannot write {}: {error}", name(path)))
    };
    if accept {
        return save(frame, path);
    }
    save(frame, &new)?;
    picture.map_or(Ok(()), |picture| save(&picture, &diff))?;
    Err(format!("{cause}\nThe frame is in {}. If it is right, run with {ACCEPT}=1.", name(&new)))
}
