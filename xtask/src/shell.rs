//! Other programs, and where files go.

use anyhow::{Context, Result, ensure};
use atomic_write_file::AtomicWriteFile;
use serde_json::Value;
use std::{
    collections::BTreeMap,
    env, fs,
    io::Write,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};

/// The top of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// Cargo's target directory.
pub fn target_dir() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()))
}

/// A directory of ours inside the target directory. It keeps what earlier runs left there.
pub fn work_dir(name: &str) -> Result<PathBuf> {
    let path = target_dir().join("xtask").join(name);
    fs::create_dir_all(&path).with_context(|| format!("cannot create {}", path.display()))?;
    Ok(path)
}

/// The same, emptied.
pub fn fresh_dir(name: &str) -> Result<PathBuf> {
    fs::remove_dir_all(work_dir(name)?)?;
    work_dir(name)
}

/// Reads a file, with its name in the error.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Fails unless `path` is a regular file, or a new name in a directory that exists.
pub fn check_output(path: &Path) -> Result<()> {
    let name = path.display();
    ensure!(
        fs::metadata(path).ok().is_none_or(|found| found.is_file()),
        "{name} is not a regular file: devices and directories are never written"
    );
    ensure!(directory_of(path).is_dir(), "cannot write {name}: its directory does not exist");
    Ok(())
}

/// Writes a regular file whole, or leaves it as it was.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    check_output(path)?;
    let path = &fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let attempt = || -> Result<()> {
        let mut file = AtomicWriteFile::open(path)?;
        file.write_all(bytes)?;
        Ok(file.commit()?)
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Cargo at the top of the checkout, with these space-separated arguments.
pub fn cargo(arguments: &str) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(root()).args(arguments.split_whitespace());
    // `cargo run` describes xtask in these. Build scripts that watch them would run again.
    for (name, _) in env::vars_os() {
        let text = name.to_string_lossy();
        if text.starts_with("CARGO_PKG_") || text.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
    cargo
}

/// A program and its arguments, separated by spaces.
pub fn command(line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or_default());
    command.args(words);
    command
}

/// Makes Cargo print what [`executables`] reads.
pub const JSON: &str = "--message-format=json-render-diagnostics";

/// The executables that Cargo's messages name.
pub fn executables(messages: &str) -> BTreeMap<String, PathBuf> {
    let executable = |line: &str| {
        let message: Value = serde_json::from_str(line).ok()?;
        Some((message["target"]["name"].as_str()?.into(), message["executable"].as_str()?.into()))
    };
    messages.lines().filter_map(executable).collect()
}

/// A program that runs until this is dropped.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if it has ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Ways to run a command, with errors that name it.
pub trait Run {
    /// Starts it.
    fn start(&mut self) -> Result<Process>;
    /// Runs it to its end, with its output showing.
    fn run(&mut self) -> Result<()>;
    /// Runs it to its end and returns what it printed. Its errors show only if it fails.
    fn read(&mut self) -> Result<String>;
    /// Whether it can be started and succeeds. Its output is dropped.
    fn succeeds(&mut self) -> bool;
    /// Runs a Cargo build, and returns its executables by name.
    fn executables(&mut self) -> Result<BTreeMap<String, PathBuf>>;
    /// The command line, for a message.
    fn line(&self) -> String;
}

impl Run for Command {
    fn start(&mut self) -> Result<Process> {
        self.spawn().map(Process).with_context(|| format!("cannot start `{}`", self.line()))
    }

    fn run(&mut self) -> Result<()> {
        let status = self.start()?.0.wait()?;
        ensure!(status.success(), "`{}` failed ({status})", self.line());
        Ok(())
    }

    fn read(&mut self) -> Result<String> {
        let output = self.output().with_context(|| format!("cannot start `{}`", self.line()))?;
        let (status, errors) = (output.status, String::from_utf8_lossy(&output.stderr));
        ensure!(status.success(), "`{}` failed ({status})\n{}", self.line(), errors.trim_end());
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }

    fn succeeds(&mut self) -> bool {
        self.read().is_ok()
    }

    fn executables(&mut self) -> Result<BTreeMap<String, PathBuf>> {
        Ok(executables(&self.arg(JSON).stderr(Stdio::inherit()).read()?))
    }

    fn line(&self) -> String {
        let program = Path::new(self.get_program()).file_name().unwrap_or_default();
        let words = [program].into_iter().chain(self.get_args());
        words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
    }
}
