//! Writes a command's results to standard output or to files. Files are replaced all together or
//! not at all, and never overwrite an input.

use crate::interrupt;
use anyhow::{Context, Result, ensure};
use chips_vga::testing::{FileKind, OutputFile};
use same_file::Handle;
use std::{
    fs,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

/// Ignores a broken pipe: a reader such as `head` has simply read all that it wants.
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

/// The path and file type of one output.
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

/// Identifies a file, or the path where one would be created, regardless of how it is named.
#[derive(PartialEq)]
enum Identity {
    File(Handle),
    NewPath(PathBuf),
    /// Standard output, when it is not redirected to a file.
    Stdout,
}

impl Identity {
    /// `None` for a device or a pipe, where writing destroys nothing.
    fn of(path: &Path) -> Option<Self> {
        match fs::metadata(path) {
            Ok(found) if !found.is_file() => None,
            _ => Handle::from_path(path)
                .map(Self::File)
                .or_else(|_| resolve(path).map(Self::NewPath))
                .ok(),
        }
    }

    /// The file that standard input or output is redirected to, if any.
    fn of_stream(stream: io::Result<Handle>) -> Option<Self> {
        let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
        stream.ok().filter(is_file).map(Self::File)
    }
}

/// Resolves links and `..` in `path`, which need not exist.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    const MAX_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MAX_LINKS {
        let Ok(link) = fs::read_link(&path) else { break };
        path.pop();
        path.push(link);
    }
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => Ok(fs::canonicalize(folder)?.join(name)),
        _ => fs::canonicalize(path),
    }
}

/// Checks the outputs before any work is done. Each must be writable, and must not overwrite an
/// input, another output or a file of another kind. `stdout` is `-` if the command also prints
/// there.
pub fn check_targets(
    inputs: &[Option<&Path>],
    targets: &[Option<Target<'_>>],
    stdout: Option<&Path>,
) -> Result<()> {
    let paths = targets.iter().map(|target| target.map(|target| target.path));
    check(inputs, &paths.chain([stdout]).collect::<Vec<_>>())?;
    for target in targets.iter().flatten().filter(|target| !is_stdout(target.path)) {
        // Do not test a pipe by opening it: closing it again would give its reader end-of-file.
        match is_stream(target.path) {
            true => target.kind.check_replaceable(target.path),
            false => interrupt::masked(|| target.create().map(drop)),
        }
        .with_context(|| cannot_write(target.path))?;
    }
    Ok(())
}

/// Rejects an output that is the same file as an input, standard input or another output.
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

/// Whether `path` is a pipe, a device or standard output, where writes can block and cannot be undone.
fn is_stream(path: &Path) -> bool {
    is_stdout(path) || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// A trace output. It is streamed, because it can be far larger than memory.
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

    /// Finishes the file. The caller has flushed it, so this never blocks on a reader.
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

/// The results of a command. Either all files are replaced, or none. The exception is a trace,
/// which can fill a disk: if it fails, the other files are still saved.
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

    /// Queues bytes for standard output.
    pub fn print(&mut self, bytes: impl AsRef<[u8]>) {
        self.stdout.extend(bytes.as_ref());
    }

    /// Adds a trace that has been written and flushed, or the reason why that failed.
    pub fn add_trace(&mut self, path: &'a Path, written: io::Result<TraceFile>) {
        self.trace = Some((path, written));
    }

    /// Whether any result is already going to standard output.
    pub fn uses_stdout(&self) -> bool {
        !self.stdout.is_empty() || self.trace.as_ref().is_some_and(|(path, _)| is_stdout(path))
    }

    pub fn commit(self) -> Result<()> {
        // Do the writes that can block before masking signals, so that Ctrl-C can interrupt them.
        let (streams, files): (Vec<_>, Vec<_>) =
            self.files.into_iter().partition(|(target, _)| is_stream(target.path));
        for (target, bytes) in streams {
            let written = write(target, &bytes).and_then(OutputFile::commit);
            unless_closed(written).with_context(|| cannot_write(target.path))?;
        }
        print(self.stdout)?;
        interrupt::masked(|| {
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
    let mut replaced: Vec<Backup> = Vec::new();
    for (number, (file, (Target { path, .. }, _))) in written.into_iter().zip(files).enumerate() {
        let is_last = number + 1 == files.len();
        let old = if is_last { None } else { Backup::keep(path, number) };
        if let Err(error) = file.commit() {
            replaced.into_iter().for_each(Backup::restore);
            return Err(error).with_context(|| cannot_write(path));
        }
        replaced.extend(old);
    }
    Ok(())
}

/// A hard link to a replaced file, kept so that it can be restored if a later output fails.
struct Backup {
    path: PathBuf,
    /// `None` if the file did not exist.
    link: Option<PathBuf>,
}

impl Backup {
    /// `None` where the file system has no hard links.
    fn keep(path: &Path, number: usize) -> Option<Self> {
        let path = resolve(path).ok()?;
        let link = path.with_file_name(format!(".chips-vga-{}-{number}.old", std::process::id()));
        match fs::hard_link(&path, &link) {
            Ok(()) => Some(Self { path, link: Some(link) }),
            Err(_) if path.exists() => None,
            Err(_) => Some(Self { path, link: None }),
        }
    }

    fn restore(self) {
        // Ignore a failure here, and report the original error instead.
        let _ = match &self.link {
            Some(link) => fs::rename(link, &self.path),
            None => fs::remove_file(&self.path),
        };
    }
}

impl Drop for Backup {
    fn drop(&mut self) {
        // After `restore`, the link no longer exists.
        let _ = self.link.as_ref().map(fs::remove_file);
    }
}
