//! Files that are replaced whole or not at all.

use core::sync::atomic::{AtomicU32, Ordering};
use std::{
    fs::{self, File},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

/// A file that takes the place of the one at its path only when it is [committed](Self::commit).
/// If it is dropped first, the path is left as it was.
///
/// A symbolic link is followed, not replaced. A device or a pipe, such as `/dev/null` or
/// `/dev/stdout`, is written in place. Writes are buffered.
#[derive(Debug)]
pub struct OutputFile {
    file: BufWriter<File>,
    /// The file being written and the one that it will replace, unless they are the same.
    rename: Option<(PathBuf, PathBuf)>,
}

impl OutputFile {
    /// Starts a file for `path`.
    ///
    /// # Errors
    /// If the path names a directory or a read-only file, or its directory cannot be written.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            // A name that is too long, say, would otherwise fail only when the file is renamed.
            result => Some(result?),
        };
        let target = match follow_links(path)? {
            Some(target) if existing.as_ref().is_none_or(fs::Metadata::is_file) => target,
            _ => {
                let file = File::options().append(true).open(path)?;
                return Ok(Self { file: BufWriter::new(file), rename: None });
            }
        };
        if names_a_directory(&target) {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "this names a directory"));
        }
        let permissions = existing.map(|metadata| metadata.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let (file, temporary) = create_beside(&target)?;
        let output = Self { file: BufWriter::new(file), rename: Some((temporary, target)) };
        if let Some(permissions) = permissions {
            output.file.get_ref().set_permissions(permissions)?;
        }
        Ok(output)
    }

    /// Puts the finished file in place.
    ///
    /// # Errors
    /// If the last writes or the renaming fail. The old file is then still there.
    pub fn commit(mut self) -> io::Result<()> {
        self.file.flush()?;
        if let Some((temporary, target)) = &self.rename {
            // Even a power cut must leave the old file or the new one.
            if target.exists() {
                self.file.get_ref().sync_data()?;
            }
            fs::rename(temporary, target)?;
        }
        self.rename = None;
        Ok(())
    }
}

/// Whether the path is empty or ends in a separator, `.` or `..`, so that no file can be there.
fn names_a_directory(path: &Path) -> bool {
    let text = path.as_os_str().to_string_lossy();
    matches!(text.rsplit(std::path::is_separator).next(), Some("" | "." | ".."))
}

/// Where the links at `path` end, even if nothing is there yet. `None` for the name of an open
/// descriptor, which must be written in place even when a shell has pointed it at a file.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_path_buf();
    for _ in 0..40 {
        if path.starts_with("/proc") || path.starts_with("/dev/fd") {
            return Ok(None);
        }
        let Ok(link) = fs::read_link(&path) else { return Ok(Some(path)) };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn create_beside(target: &Path) -> io::Result<(File, PathBuf)> {
    static SERIAL: AtomicU32 = AtomicU32::new(0);
    loop {
        let (process, serial) = (std::process::id(), SERIAL.fetch_add(1, Ordering::Relaxed));
        let path = target.with_file_name(std::format!(".chips-vga-{process}-{serial}.tmp"));
        match File::create_new(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            result => return Ok((result?, path)),
        }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for OutputFile {
    fn drop(&mut self) {
        if let Some((temporary, _)) = &self.rename {
            // Nothing more can be done about a file that cannot be removed.
            let _ = fs::remove_file(temporary);
        }
    }
}
