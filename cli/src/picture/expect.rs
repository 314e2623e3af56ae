//! `--expect`: compares the picture with a PNG file, and saves a picture of any difference.

use crate::{board::EmulatedCard, output, report};
use anyhow::{Context, Result, ensure};
use chips_vga::{
    card,
    frame::Frame,
    testing::{self, FileKind},
    units::Size,
};
use clap::{Args, ValueHint};
use std::{
    fs,
    path::{Path, PathBuf},
};

/// A frame has a pixel for each dot of the clock, so even a mode of 256 pixels is this wide.
const MIN_CRT_WIDTH: u16 = 512;

#[derive(Args)]
pub struct ExpectOptions {
    /// The picture that must result; otherwise the status is 1, and FRAME.diff.png shows where it differs
    #[arg(long, value_name = "FRAME.png", value_hint = ValueHint::FilePath, conflicts_with = "view")]
    pub expect: Option<PathBuf>,
}

/// The expected picture.
pub struct Expected {
    pub frame: Frame,
    path: PathBuf,
    difference: PathBuf,
}

impl ExpectOptions {
    /// Loads the picture, and checks that `card` could show it and that no output replaces it.
    pub fn load(&self, card: &EmulatedCard, picture: Option<&Path>) -> Result<Option<Expected>> {
        let Some(path) = self.expect.clone() else { return Ok(None) };
        let name = format!("--expect {}", path.display());
        let frame = Frame::load_png(&path).with_context(|| format!("{name}: cannot read it"))?;
        check_size(frame.size(), card).context(name)?;
        let difference = path.with_extension("diff.png");
        output::check(&[Some(&path)], &[Some(&difference), picture])?;
        Ok(Some(Expected { frame, path, difference }))
    }
}

/// Refuses a size that no frame can have, and warns of one that only custom timings give.
fn check_size(size: Size, emulator: &EmulatedCard) -> Result<()> {
    let board = *emulator.board();
    if board.panel.is_some_and(|panel| panel.size() == size) {
        return Ok(());
    }
    ensure!(
        size.width >= MIN_CRT_WIDTH,
        "no frame is {size}: it has a pixel for each dot and scan line, so that of mode 13h is \
         640x400; save one with -o"
    );
    let mut modes = card::Card::with_board(emulator.clone(), emulator.chip(), board).into_iter();
    if !modes.any(|card| card.modes().any(|mode| mode.frame_size() == size)) {
        report::say(format_args!(
            "warning: --expect: no mode that `chips-vga modes` lists has a frame of {size}"
        ));
    }
    Ok(())
}

impl Expected {
    /// Returns whether `frame` is the expected one, and explains if it is not.
    pub fn judge(&self, frame: &Frame) -> bool {
        let Some(found) = frame.difference(&self.frame) else {
            // The picture of an earlier failure would mislead. Usually there is none.
            let stale = FileKind::Png.check_replaceable(&self.difference);
            let _ = stale.and_then(|()| fs::remove_file(&self.difference));
            return true;
        };
        let picture = match testing::save_png(&found.picture, &self.difference) {
            Ok(()) => format!("see {}", self.difference.display()),
            Err(error) => format!("cannot write {}: {error}", self.difference.display()),
        };
        report::say(format_args!("{}: {found}; {picture}", self.path.display()));
        false
    }
}
