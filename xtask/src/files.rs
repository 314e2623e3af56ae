//! The contents of a directory or an archive, gathered before any of it is written.

use crate::shell::{self, Run, command, root};
use anyhow::{Context, Result, ensure};
use std::{
    collections::BTreeMap,
    fs,
    path::{self, Path, PathBuf},
};
use walkdir::{DirEntry, WalkDir};

/// What Cargo and Make leave in a kernel's directory.
const BUILT: [&str; 4] = ["target", "Cargo.lock", "build", "kernel.elf"];

/// Files, by their paths inside the directory.
#[derive(Clone, Default)]
pub struct Files(BTreeMap<PathBuf, Vec<u8>>);

/// The absolute path of a directory that is empty or does not exist.
pub fn free_place(directory: &Path) -> Result<PathBuf> {
    let place = fs::canonicalize(directory).or_else(|_| path::absolute(directory))?;
    let is_free = !place.exists() || fs::read_dir(&place).is_ok_and(|it| it.count() == 0);
    ensure!(is_free, "{} exists, and is not an empty directory", directory.display());
    Ok(place)
}

impl Files {
    /// Adds a file, or replaces the one that has this path.
    pub fn add(&mut self, path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) {
        self.0.insert(path.into(), bytes.into());
    }

    /// Adds a file of the checkout.
    pub fn copy(&mut self, path: impl Into<PathBuf>, source: impl AsRef<Path>) -> Result<()> {
        shell::read(&root().join(source)).map(|bytes| self.add(path, bytes))
    }

    /// Adds each file below a directory of the checkout, without what a build has left there.
    pub fn copy_all(&mut self, source: &str) -> Result<()> {
        let source = root().join(source);
        let is_source = |entry: &DirEntry| BUILT.iter().all(|name| entry.file_name() != *name);
        for entry in WalkDir::new(&source).into_iter().filter_entry(is_source) {
            let path = entry?.into_path();
            if path.is_file() {
                self.copy(path.strip_prefix(&source)?, &path)?;
            }
        }
        Ok(())
    }

    /// These files and the others.
    pub fn and(mut self, others: Self) -> Self {
        self.0.extend(others.0);
        self
    }

    /// The same files, moved into a subdirectory.
    pub fn below(self, directory: &str) -> Self {
        Self(self.0.into_iter().map(|(path, it)| (Path::new(directory).join(path), it)).collect())
    }

    /// Writes a `.tar.gz` that holds a directory of this name, whole or not at all.
    pub fn write_archive(&self, output: &Path, name: &str) -> Result<()> {
        let staging = tempfile::tempdir()?;
        self.write_directory(&staging.path().join(name))?;
        let mut tar = command("tar --sort=name --owner=0 --group=0 --numeric-owner -czf archive");
        tar.arg(name).current_dir(&staging).read()?;
        shell::write(output, &shell::read(&staging.path().join("archive"))?)
    }

    /// Writes a directory whole or not at all, by filling a temporary one and then renaming.
    pub fn write_directory(&self, directory: &Path) -> Result<()> {
        let place = free_place(directory)?;
        let attempt = || -> Result<()> {
            let top = place.ancestors().take_while(|it| !it.exists()).last().unwrap_or(&place);
            let beside =
                if top.exists() { top } else { top.parent().context("it has no parent")? };
            let staging = tempfile::tempdir_in(beside)?;
            let staged_top = staging.path().join("new");
            let staged = staged_top.join(place.strip_prefix(top)?);
            for (path, bytes) in &self.0 {
                let path = staged.join(path);
                fs::create_dir_all(path.parent().unwrap_or(&staged))?;
                fs::write(path, bytes)?;
            }
            if !top.exists() {
                return Ok(fs::rename(staged_top, top)?);
            }
            // The empty directory itself must stay, since a shell may be in it.
            let move_in =
                |entry: fs::DirEntry| fs::rename(entry.path(), top.join(entry.file_name()));
            Ok(fs::read_dir(staged_top)?.try_for_each(|entry| move_in(entry?))?)
        };
        attempt().with_context(|| format!("cannot make {}", directory.display()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(paths: &[&str]) -> Files {
        Files(paths.iter().map(|path| (path.into(), b"new".into())).collect())
    }

    #[test]
    fn a_directory_is_written_whole_or_not_at_all() {
        let parent = tempfile::tempdir().unwrap();
        let place = parent.path().join("a b/c");
        assert!(files(&["file", "file/below"]).write_directory(&place).is_err());
        assert_eq!(fs::read_dir(&parent).unwrap().count(), 0);

        files(&["lib/file"]).write_directory(&place).unwrap();
        let error = files(&["other"]).write_directory(&place).unwrap_err().to_string();
        assert!(error.ends_with("exists, and is not an empty directory"), "{error}");
        assert_eq!(fs::read(place.join("lib/file")).unwrap(), b"new");
        assert!(!place.join("other").exists());
    }

    #[test]
    fn an_empty_directory_is_filled() {
        let place = tempfile::tempdir().unwrap();
        files(&["file"]).write_directory(place.path()).unwrap();
        let names = fs::read_dir(&place).unwrap().map(|entry| entry.unwrap().file_name());
        assert_eq!(Vec::from_iter(names), ["file"]);
    }
}
