//! A kernel's defmt log, decoded while the kernel writes it.

use crate::{
    kernel::Kernel,
    shell::{Process, Run, cargo},
};
use anyhow::{Context, Result, ensure};
use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};
use tempfile::TempDir;

pub struct Log {
    decoder: Process,
    path: PathBuf,
    _directory: TempDir,
}

impl Log {
    /// Starts the decoder, which prints to `output`.
    pub fn start(kernel: &Kernel, output: Stdio) -> Result<Self> {
        let mut build = cargo("build --quiet --package defmt-log --features decoder");
        let program = build.executables()?.remove("defmt-log").context("no decoder was built")?;
        let directory = tempfile::tempdir()?;
        let (elf, path) = (directory.path().join("kernel.elf"), directory.path().join("log"));
        fs::write(&elf, &kernel.elf)?;
        fs::write(&path, [])?;
        let decoder = Command::new(program)
            .arg(elf)
            .arg(&path)
            .stdin(Stdio::piped())
            .stdout(output)
            .start()?;
        Ok(Self { decoder, path, _directory: directory })
    }

    /// The file that the kernel's serial port must go to.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Waits until all that was written is decoded.
    pub fn finish(mut self) -> Result<()> {
        // `wait` first closes the decoder's input, which tells it that the log is complete.
        ensure!(self.decoder.0.wait()?.success(), "the defmt decoder failed");
        Ok(())
    }
}
