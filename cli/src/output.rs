//! Writing results: to standard output, or to files that are replaced whole.

use anyhow::{Context, Result, ensure};
use chips_vga::testing::OutputFile;
use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

/// A reader that has closed its pipe has all that it wants, which is no error.
pub fn unless_closed(result: io::Result<()>) -> io::Result<()> {
    result.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

/// Writes to standard output.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = io::stdout().lock();
    unless_closed(stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()))
        .context("cannot write to standard output")
}

/// Whether `path` stands for standard output.
pub fn is_stdout(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name))
}

fn cannot_write(path: &Path) -> String {
    format!("{}: cannot write", path.display())
}

/// What is written to `path` lands here. `None` for a device or a pipe, which loses nothing.
fn identity(path: &Path) -> Option<PathBuf> {
    if is_stdout(path) {
        return Some("-".into());
    }
    match fs::canonicalize(path) {
        Ok(found) => (found.is_file() || found.is_dir()).then_some(found),
        Err(_) if path.exists() => None,
        Err(_) => std::path::absolute(path).ok(),
    }
}

/// Refuses, before any work is done, outputs that cannot be written or that would overwrite an
/// input or each other.
pub fn check(inputs: &[Option<&Path>], outputs: &[Option<&Path>]) -> Result<()> {
    let files = inputs.iter().flatten().filter(|path| !is_stdout(path));
    let mut taken: Vec<_> = files.filter_map(|path| identity(path)).collect();
    for path in outputs.iter().flatten() {
        let Some(identity) = identity(path) else { continue };
        let name = path.display();
        ensure!(!taken.contains(&identity), "{name}: named twice; give each output its own file");
        taken.push(identity);
        if !is_stdout(path) {
            OutputFile::create(path).with_context(|| cannot_write(path))?;
        }
    }
    Ok(())
}

/// The results of a command. No file is replaced until all are written.
#[derive(Default)]
pub struct Outputs<'a> {
    files: Vec<(&'a Path, OutputFile)>,
    stdout: Vec<u8>,
}

impl<'a> Outputs<'a> {
    pub fn add(&mut self, path: &'a Path, bytes: &[u8]) -> Result<()> {
        if is_stdout(path) {
            self.stdout.extend(bytes);
            return Ok(());
        }
        let mut file = OutputFile::create(path).with_context(|| cannot_write(path))?;
        let written = file.write_all(bytes).and_then(|()| file.flush());
        unless_closed(written).with_context(|| cannot_write(path))?;
        self.files.push((path, file));
        Ok(())
    }

    /// Whether something is already bound for standard output.
    pub fn uses_stdout(&self) -> bool {
        !self.stdout.is_empty()
    }

    pub fn commit(self) -> Result<()> {
        print(self.stdout)?;
        self.files.into_iter().try_for_each(|(path, file)| {
            unless_closed(file.commit()).with_context(|| cannot_write(path))
        })
    }
}
