//! Reads a command's input from a file or standard input, with size limits and a progress bar.

use crate::report::Report;
use anyhow::{Context, Result, anyhow, ensure};
use chips_vga::{
    text::Encoding,
    trace::{Omission, Reader, Step, TextReader},
};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::{
    fs::File,
    io::{self, IsTerminal, Read},
    ops::ControlFlow,
    path::Path,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

/// A replay that ends sooner than this shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(300);

/// A file that is open for reading.
pub struct Input {
    /// The file's name in messages.
    pub name: String,
    stream: Box<dyn Read>,
    len: Option<u64>,
    progress: bool,
}

impl Input {
    /// Opens `path`, where `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            let (name, progress) = ("<stdin>".into(), !io::stdin().is_terminal());
            return Ok(Self { name, stream: Box::new(take_stdin()?), len: None, progress });
        }
        let name = path.display().to_string();
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?, file)));
        let (metadata, file) = opened.with_context(|| format!("{name}: cannot open"))?;
        ensure!(!metadata.is_dir(), "{name}: this is a directory, not a file");
        let len = metadata.is_file().then_some(metadata.len());
        Ok(Self { name, stream: Box::new(file), len, progress: true })
    }

    /// Turns off the progress bar, for a command whose own output shows its progress.
    pub fn without_progress(self) -> Self {
        Self { progress: false, ..self }
    }

    /// Rejects more than `limit` bytes: at once if the length is known, otherwise while reading.
    fn limited(self, limit: u64) -> Result<Self> {
        ensure!(self.len.is_none_or(|len| len <= limit), "{}: {}", self.name, too_large(limit));
        Ok(Self { stream: Box::new(Limited { stream: self.stream, read: 0, limit }), ..self })
    }

    /// Decompresses and decodes the file as text. The limit applies both before and after.
    pub fn text(self, limit: u64, encoding: Encoding) -> Result<Self> {
        let file = self.limited(limit)?;
        let stream = Box::new(match encoding {
            Encoding::Cp437 => TextReader::code_page(file.stream),
            _ => TextReader::new(file.stream),
        });
        Self { stream, len: None, ..file }.limited(limit)
    }

    /// Appends up to `count` bytes. Returns `false` if the file ended first.
    pub fn read_more(&mut self, bytes: &mut Vec<u8>, count: u64) -> Result<bool> {
        let read = self.stream.by_ref().take(count).read_to_end(bytes);
        Ok(read.with_context(|| format!("{}: cannot read", self.name))? as u64 == count)
    }

    /// Reads the whole file, which may have at most `limit` bytes.
    pub fn read_all(self, limit: u64) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.limited(limit)?.read_more(&mut bytes, u64::MAX).map(|_| bytes)
    }

    /// Calls `play` for each command of the trace, and adds to `report` what the reader learned.
    pub fn each_step(
        self,
        report: &mut Report,
        mut play: impl FnMut(Step<'_>, &mut Report) -> ControlFlow<()>,
    ) -> Result<()> {
        let Self { name, stream, len, progress } = self;
        let bar = progress_bar(len)?;
        report.set_progress(bar.clone());
        let mut reader =
            Reader::new(WithProgress { stream, bar: bar.clone(), is_hidden: progress });
        let mut empty = true;
        while let Some(step) = reader
            .next_step()
            .map_err(|error| anyhow!("{name}:{}: {}", error.line, error.reason()))?
        {
            empty = false;
            let line = step.line();
            if play(step, report).is_break() {
                break;
            }
            report.set_extended_mode(reader.extended_mode(), line);
        }
        bar.finish_and_clear();
        report.set_extended_mode(reader.extended_mode(), u64::MAX);
        report.answers(reader.answers());
        reader.omissions().for_each(|omission| report.omit(omission));
        if empty && reader.omissions().next().is_none() {
            report.warn("there is no command in this trace");
        }
        if empty || reader.omissions().any(|omission| omission == Omission::Writes) {
            report.note_empty();
        }
        Ok(())
    }
}

/// Standard input, for one reader only: a second would find it empty.
pub fn take_stdin() -> Result<io::Stdin> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    ensure!(
        !IS_TAKEN.swap(true, Relaxed),
        "standard input can be read only once; name a file, not `-`"
    );
    Ok(io::stdin())
}

fn too_large(limit: u64) -> String {
    format!("the file is past the limit of {limit} bytes")
}

/// Fails once more than `limit` bytes have been read.
struct Limited {
    stream: Box<dyn Read>,
    read: u64,
    limit: u64,
}

impl Read for Limited {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(into)?;
        self.read += count as u64;
        if self.read > self.limit {
            Err(io::Error::other(too_large(self.limit)))
        } else {
            Ok(count)
        }
    }
}

fn progress_bar(len: Option<u64>) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template(match len {
        Some(_) => "{wide_bar} {bytes} of {total_bytes}, {eta} left",
        None => "{spinner} {bytes}",
    })?;
    let bar = ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden());
    Ok(bar.with_style(style).with_finish(ProgressFinish::AndClear))
}

/// A reader that updates a progress bar. The bar appears only on a terminal.
struct WithProgress {
    stream: Box<dyn Read>,
    bar: ProgressBar,
    /// Whether the bar is waiting for [`PROGRESS_DELAY`] to pass.
    is_hidden: bool,
}

impl Read for WithProgress {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.is_hidden && self.bar.elapsed() > PROGRESS_DELAY {
            self.is_hidden = false;
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.stream.read(into).inspect(|count| self.bar.inc(*count as u64))
    }
}
