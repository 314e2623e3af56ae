//! Output files that are replaced atomically, so that a failure or Ctrl-C never leaves half a file.

use super::{FileKind, stream::Stream};
use atomic_write_file::AtomicWriteFile;
use core::sync::atomic::AtomicBool;
use std::{
    fs,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

/// The usual limit of 255 bytes, minus the 8 that the temporary file's name adds.
const MAX_NAME_LEN: usize = 247;

/// An output file that replaces the file at its path only on [`commit`](Self::commit). Dropping it
/// leaves the path unchanged. It never replaces a file of another [kind](FileKind).
///
/// A symbolic link is followed, not replaced. A device or a pipe, such as `/dev/null` or
/// `/dev/stdout`, is written in place, and fails if nobody reads it for 10 seconds. Writes are
/// buffered.
#[derive(Debug)]
pub struct OutputFile(BufWriter<Destination>);

#[derive(Debug)]
enum Destination {
    Replacement {
        file: AtomicWriteFile,
        path: PathBuf,
        kind: FileKind,
    },
    InPlace(Stream),
    /// A write has failed. The temporary file has been deleted, to free the space on a full disk.
    Failed,
}

impl OutputFile {
    /// Opens an output file of this kind for `path`.
    ///
    /// # Errors
    /// If the path names a directory, a read-only file or one of another kind, or its directory
    /// cannot be written.
    pub fn create(path: impl AsRef<Path>, kind: FileKind) -> io::Result<Self> {
        Self::interruptible(path.as_ref(), kind, Arc::default())
    }

    /// Like [`create`](Self::create), but with a shorter timeout for a pipe once `interrupted` is set.
    pub(crate) fn interruptible(
        path: &Path,
        kind: FileKind,
        interrupted: Arc<AtomicBool>,
    ) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        let Some(path) = follow_links(path)? else { return Self::in_place(path, interrupted) };
        kind.check_replaceable(&path)?;
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Self::in_place(&path, interrupted);
        }
        if existing.is_some_and(|metadata| metadata.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        check_name(&path)?;
        let file = AtomicWriteFile::open(&path)?;
        Ok(Self(BufWriter::new(Destination::Replacement { file, path, kind })))
    }

    fn in_place(path: &Path, interrupted: Arc<AtomicBool>) -> io::Result<Self> {
        Ok(Self(BufWriter::new(Destination::InPlace(Stream::open(path, interrupted)?))))
    }

    /// Moves the finished file to its path.
    ///
    /// # Errors
    /// If a write or the renaming fails, or a file of another kind has appeared at the path. The
    /// old file is then still there.
    pub fn commit(self) -> io::Result<()> {
        match self.0.into_inner()? {
            Destination::Replacement { file, path, kind } => {
                kind.check_replaceable(path)?;
                file.commit()
            }
            Destination::InPlace(_) => Ok(()),
            Destination::Failed => Err(failed_before()),
        }
    }
}

/// Rejects early a name that would otherwise fail only at the final rename.
fn check_name(path: &Path) -> io::Result<()> {
    match path.as_os_str().to_string_lossy().rsplit(std::path::is_separator).next() {
        None | Some("" | "." | "..") => {
            Err(io::Error::new(io::ErrorKind::IsADirectory, "this names a directory"))
        }
        Some(name) if name.len() > MAX_NAME_LEN => {
            Err(io::Error::new(io::ErrorKind::InvalidFilename, "the name is too long"))
        }
        Some(_) => Ok(()),
    }
}

/// Follows symbolic links to the final path, which need not exist. Returns `None` for a path such
/// as `/dev/fd/1`, which must be written in place even if the shell has redirected it to a file.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    const MAX_LINKS: usize = 40;
    let lists_descriptors = |folder: &Path| {
        folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
    };
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        if path.parent().is_some_and(lists_descriptors) {
            return Ok(None);
        }
        let Ok(link) = fs::read_link(&path) else { return Ok(Some(path)) };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn failed_before() -> io::Error {
    io::Error::other("an earlier write failed")
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = match self {
            Self::Replacement { file, .. } => file.write_all(bytes),
            Self::InPlace(stream) => stream.write_all(bytes),
            Self::Failed => Err(failed_before()),
        };
        written.map(|()| bytes.len()).inspect_err(|_| *self = Self::Failed)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
