//! Writing results: to standard output, or to files that are replaced whole.

use crate::interrupt;
use anyhow::{Context, Result, ensure};
use chips_vga::testing::{FileKind, OutputFile};
use same_file::Handle;
use std::{
    fs,
    io::{self, BufWriter, Write},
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

/// Where a result goes, and what it is.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub path: &'a Path,
    pub kind: FileKind,
}

impl<'a> Target<'a> {
    pub fn of(path: &'a Option<PathBuf>, kind: FileKind) -> Option<Self> {
        path.as_deref().map(|path| Self { path, kind })
    }

    fn create(self) -> io::Result<OutputFile> {
        OutputFile::create(self.path, self.kind)
    }
}

/// A file, or the place where one would be made, under whatever name it is given.
#[derive(PartialEq)]
enum Identity {
    File(Handle),
    Place(PathBuf),
    /// Standard output, where that is no file.
    Stdout,
}

impl Identity {
    /// `None` for a device or a pipe, which loses nothing.
    fn of(path: &Path) -> Option<Self> {
        match fs::metadata(path) {
            Ok(found) if !found.is_file() => None,
            _ => Handle::from_path(path)
                .map(Self::File)
                .or_else(|_| place(path).map(Self::Place))
                .ok(),
        }
    }

    /// The file that a shell has put behind standard input or output.
    fn of_stream(stream: io::Result<Handle>) -> Option<Self> {
        let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
        stream.ok().filter(is_file).map(Self::File)
    }
}

/// The path with no link and no `..` in it, whether or not anything is there.
fn place(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(link) = fs::read_link(&path) else { break };
        path.pop();
        path.push(link);
    }
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => Ok(fs::canonicalize(folder)?.join(name)),
        _ => fs::canonicalize(path),
    }
}

/// Refuses, before any work is done, files that cannot be written, or that would replace an input,
/// each other or a file of another kind. `stdout` is standard output, if that is written as well.
pub fn check_targets(
    inputs: &[Option<&Path>],
    targets: &[Option<Target<'_>>],
    stdout: Option<&Path>,
) -> Result<()> {
    let paths = targets.iter().map(|target| target.map(|target| target.path));
    check(inputs, &paths.chain([stdout]).collect::<Vec<_>>())?;
    for target in targets.iter().flatten().filter(|target| !is_stdout(target.path)) {
        // To open a pipe and close it again would end its reader's input.
        match is_stream(target.path) {
            true => target.kind.check_replaceable(target.path),
            false => interrupt::held(|| target.create().map(drop)),
        }
        .with_context(|| cannot_write(target.path))?;
    }
    Ok(())
}

/// Refuses outputs that are an input or each other. Standard input is always taken for an input.
pub fn check(inputs: &[Option<&Path>], outputs: &[Option<&Path>]) -> Result<()> {
    let files = inputs.iter().flatten().filter(|path| !is_stdout(path));
    let mut taken: Vec<_> = files.filter_map(|path| Identity::of(path)).collect();
    taken.extend(Identity::of_stream(Handle::stdin()));
    for path in outputs.iter().flatten() {
        let identity = match is_stdout(path) {
            true => Identity::of_stream(Handle::stdout()).or(Some(Identity::Stdout)),
            false => Identity::of(path),
        };
        let name = if is_stdout(path) { "standard output".into() } else { path.to_string_lossy() };
        ensure!(
            identity.as_ref().is_none_or(|identity| !taken.contains(identity)),
            "{name}: named twice, as an input or an output; give each output its own file"
        );
        taken.extend(identity);
    }
    Ok(())
}

/// Whether what is written to `path` cannot be taken back, and may have to wait for a reader.
fn is_stream(path: &Path) -> bool {
    is_stdout(path) || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// A trace that is written as it is made, since it can be far larger than memory.
pub enum TraceFile {
    Stdout(BufWriter<io::Stdout>),
    File(OutputFile),
}

impl TraceFile {
    pub fn create(path: &Path) -> Result<Self> {
        if is_stdout(path) {
            return Ok(Self::Stdout(BufWriter::with_capacity(64 << 10, io::stdout())));
        }
        OutputFile::create(path, FileKind::Trace)
            .map(Self::File)
            .with_context(|| cannot_write(path))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::Stdout(stdout) => stdout,
            Self::File(file) => file,
        }
    }

    /// It has been flushed, so this never waits for a reader.
    fn commit(self) -> io::Result<()> {
        match self {
            Self::Stdout(_) => Ok(()),
            Self::File(file) => file.commit(),
        }
    }
}

impl Write for TraceFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

/// The results of a command. Either all files are replaced, or none. But a trace, which is the one
/// that can fill a disk, does not take the others with it if it fails.
#[derive(Default)]
pub struct Outputs<'a> {
    files: Vec<(Target<'a>, Vec<u8>)>,
    trace: Option<(&'a Path, io::Result<TraceFile>)>,
    stdout: Vec<u8>,
}

impl<'a> Outputs<'a> {
    pub fn add(&mut self, target: Target<'a>, bytes: Vec<u8>) {
        if is_stdout(target.path) {
            self.print(bytes);
        } else {
            self.files.push((target, bytes));
        }
    }

    /// Adds to what goes to standard output.
    pub fn print(&mut self, bytes: impl AsRef<[u8]>) {
        self.stdout.extend(bytes.as_ref());
    }

    /// Adds a trace that has been written and flushed, or the reason why that failed.
    pub fn add_trace(&mut self, path: &'a Path, written: io::Result<TraceFile>) {
        self.trace = Some((path, written));
    }

    /// Whether something is already bound for standard output.
    pub fn uses_stdout(&self) -> bool {
        !self.stdout.is_empty() || self.trace.as_ref().is_some_and(|(path, _)| is_stdout(path))
    }

    pub fn commit(self) -> Result<()> {
        // All waiting is done before signals are held, so Ctrl-C can end it.
        let (streams, files): (Vec<_>, Vec<_>) =
            self.files.into_iter().partition(|(target, _)| is_stream(target.path));
        for (target, bytes) in streams {
            let written = write(target, &bytes).and_then(OutputFile::commit);
            unless_closed(written).with_context(|| cannot_write(target.path))?;
        }
        print(self.stdout)?;
        interrupt::held(|| {
            replace_all(&files)?;
            let Some((path, written)) = self.trace else { return Ok(()) };
            unless_closed(written.and_then(TraceFile::commit)).with_context(|| cannot_write(path))
        })
    }
}

fn write(target: Target<'_>, bytes: &[u8]) -> io::Result<OutputFile> {
    let mut file = target.create()?;
    file.write_all(bytes).and_then(|()| file.flush()).map(|()| file)
}

fn replace_all(files: &[(Target<'_>, Vec<u8>)]) -> Result<()> {
    let written = files
        .iter()
        .map(|(target, bytes)| write(*target, bytes).with_context(|| cannot_write(target.path)));
    let written = written.collect::<Result<Vec<_>>>()?;
    let mut replaced: Vec<OldFile> = Vec::new();
    for (number, (file, (Target { path, .. }, _))) in written.into_iter().zip(files).enumerate() {
        let old = (number + 1 < files.len()).then(|| OldFile::keep(path, number)).flatten();
        if let Err(error) = file.commit() {
            replaced.into_iter().for_each(OldFile::put_back);
            return Err(error).with_context(|| cannot_write(path));
        }
        replaced.extend(old);
    }
    Ok(())
}

/// What was at a path, kept under a second name until the other files are in place too.
struct OldFile {
    path: PathBuf,
    /// `None` if nothing was there.
    link: Option<PathBuf>,
}

impl OldFile {
    /// `None` where the file system has no hard links.
    fn keep(path: &Path, number: usize) -> Option<Self> {
        let path = place(path).ok()?;
        let link = path.with_file_name(format!(".chips-vga-{}-{number}.old", std::process::id()));
        match fs::hard_link(&path, &link) {
            Ok(()) => Some(Self { path, link: Some(link) }),
            Err(_) => (!path.exists()).then_some(Self { path, link: None }),
        }
    }

    fn put_back(self) {
        // The error that is reported is the one that made this necessary.
        let _ = match &self.link {
            Some(link) => fs::rename(link, &self.path),
            None => fs::remove_file(&self.path),
        };
    }
}

impl Drop for OldFile {
    fn drop(&mut self) {
        // It is gone already if it was put back.
        let _ = self.link.as_ref().map(fs::remove_file);
    }
}
