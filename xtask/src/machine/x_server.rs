//! An X server of our own, whose screen is a file.

use crate::{
    picture::Picture,
    shell::{self, Process, Run},
    tools,
};
use anyhow::{Context, Result, ensure};
use std::{
    io::{BufRead, BufReader},
    process::Stdio,
};
use tempfile::TempDir;

/// It ends when this is dropped.
pub struct XServer {
    _process: Process,
    /// Its name, for `DISPLAY`.
    pub display: String,
    directory: TempDir,
}

impl XServer {
    pub fn start() -> Result<Self> {
        let (mut xvfb, directory) = (tools::XVFB.command()?, tempfile::tempdir()?);
        // Without -wr the desktop would be black.
        xvfb.args("-displayfd 1 -screen 0 1024x768x24 -nocursor -nolisten tcp -wr".split(' '));
        // SDL connects twice, and would meet a server that restarts in between.
        xvfb.args(["-noreset", "-fbdir"]).arg(directory.path());
        let mut process = xvfb.stdout(Stdio::piped()).stderr(Stdio::null()).start()?;
        let mut number = String::new();
        BufReader::new(process.0.stdout.as_mut().context("no pipe")?).read_line(&mut number)?;
        ensure!(!number.is_empty(), "Xvfb did not start");
        Ok(Self { _process: process, display: format!(":{}", number.trim()), directory })
    }

    /// The whole screen, with a white desktop. The file is in XWD's format.
    pub fn screen(&self) -> Result<Picture> {
        let file = shell::read(&self.directory.path().join("Xvfb_screen0"))?;
        let (words, _) = file.as_chunks();
        let field = |index: usize| u32::from_be_bytes(words[index]) as usize;
        let (header, width, height, stride, colors) =
            (field(0), field(4), field(5), field(12), field(19));
        let pixels = &file[header + colors * 12..];
        let pixel = |x: usize, y: usize| [2, 1, 0].map(|byte| pixels[y * stride + x * 4 + byte]);
        Ok(Picture::from_fn(width, height, pixel))
    }
}
