//! Reading traces and small files, from a path or from standard input.

use crate::report::Report;
use anyhow::{Context, Result, anyhow, ensure};
use chips_vga::trace::{Reader, Step};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::{
    fs::File,
    io::{self, IsTerminal, Read},
    ops::ControlFlow,
    path::Path,
    time::Duration,
};

/// A replay that ends sooner than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// A file that is open for reading.
pub struct Input {
    /// What messages call it.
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
            return Ok(Self { name, stream: Box::new(io::stdin()), len: None, progress });
        }
        let name = path.display().to_string();
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?, file)));
        let (metadata, file) = opened.with_context(|| format!("{name}: cannot open"))?;
        ensure!(!metadata.is_dir(), "{name}: this is a directory, not a file");
        let len = metadata.is_file().then_some(metadata.len());
        Ok(Self { name, stream: Box::new(file), len, progress: true })
    }

    /// For a command whose own output shows how far it is.
    pub fn without_progress(self) -> Self {
        Self { progress: false, ..self }
    }

    /// The whole of a file that may hold at most `limit` bytes.
    pub fn read_all(&mut self, limit: u64) -> Result<Vec<u8>> {
        let (name, mut bytes) = (&self.name, Vec::new());
        let read = self.stream.by_ref().take(limit + 1).read_to_end(&mut bytes);
        read.with_context(|| format!("{name}: cannot read"))?;
        ensure!(bytes.len() as u64 <= limit, "{name}: the file is past the limit of {limit} bytes");
        Ok(bytes)
    }

    /// Gives each command of the trace to `play`.
    pub fn each_step(
        self,
        report: &mut Report,
        mut play: impl FnMut(Step<'_>, &mut Report) -> ControlFlow<()>,
    ) -> Result<()> {
        let Self { name, stream, len, progress } = self;
        let bar = progress_bar(len)?;
        report.set_progress(bar.clone());
        let mut reader = Reader::new(Watched { stream, bar: bar.clone(), waiting: progress });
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
        if empty && reader.omission().is_none() {
            report.warn("there is no command in this trace");
        }
        Ok(())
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

/// Moves a progress bar as it is read. The bar shows only on a terminal.
struct Watched {
    stream: Box<dyn Read>,
    bar: ProgressBar,
    /// The bar is still to be shown.
    waiting: bool,
}

impl Read for Watched {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        if self.waiting && self.bar.elapsed() > PATIENCE {
            self.waiting = false;
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.stream.read(into).inspect(|count| self.bar.inc(*count as u64))
    }
}
