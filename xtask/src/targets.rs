//! The standard library for the targets that Rust ships.

use crate::{
    cross,
    shell::{self, JSON, Run, command, fresh_dir, root},
    tools,
};
use anyhow::{Context, Result};
use serde_json::Value;
use std::{
    fmt, fs,
    path::Path,
    process::Command,
    sync::{Mutex, PoisonError},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    BareMetal,
    Uefi,
    Windows,
    MacOnArm,
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::BareMetal => "x86_64-unknown-none",
            Self::Uefi => "x86_64-unknown-uefi",
            Self::Windows => "x86_64-pc-windows-msvc",
            Self::MacOnArm => "aarch64-apple-darwin",
        })
    }
}

impl Target {
    /// Has rustup add it, unless it is there.
    pub fn install(self) -> Result<()> {
        let rustc = format!("rustc --print target-libdir --target {self}");
        let is_there =
            || Ok(Path::new(command(&rustc).current_dir(root()).read()?.trim()).exists());
        tools::rustup(is_there, &format!("target add {self}"), &format!("the target {self}"))
    }

    /// The variables with which any Cargo builds for this target.
    pub fn environment(self) -> Result<Vec<(String, String)>> {
        let name = self.to_string().to_uppercase().replace('-', "_");
        let variable = format!("CARGO_TARGET_{name}_RUSTFLAGS");
        Ok(Vec::from_iter(self.sysroot_flag()?.map(|flag| (variable, flag))))
    }

    /// Where rustup cannot add the target, its library is built from source, and rustc needs this
    /// flag to find it.
    pub fn sysroot_flag(self) -> Result<Option<String>> {
        if self.install().is_ok() {
            return Ok(None);
        }
        // Once in a run, since another step may be using it.
        static BUILT: Mutex<Vec<Target>> = Mutex::new(Vec::new());
        let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
        let directory = format!("sysroot-{self}");
        if !built.contains(&self) {
            self.build_library(&fresh_dir(&directory)?)?;
            built.push(self);
        }
        Ok(Some(format!("--sysroot={}", shell::work_dir(&directory)?.display())))
    }

    fn build_library(self, sysroot: &Path) -> Result<()> {
        let manifest =
            "[package]\nname = 'empty'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n[workspace]\n";
        shell::write(&sysroot.join("Cargo.toml"), manifest.as_bytes())?;
        shell::write(&sysroot.join("lib.rs"), b"#![no_std]\n")?;
        let mut cargo: Command = match self {
            Self::BareMetal | Self::Uefi => {
                cross::cargo_for("build --release", self.to_string().into())?
            }
            // Nothing is linked for these.
            Self::Windows | Self::MacOnArm => cross::unstable(&format!(
                "check -Zbuild-std=std,test,panic_unwind --target {self}"
            ))?,
        };
        cargo.args(["--quiet", JSON, "--target-dir"]).arg(shell::work_dir("library")?);
        let messages = cargo.current_dir(sysroot).read()?;

        let library = sysroot.join(format!("lib/rustlib/{self}/lib"));
        fs::create_dir_all(&library)?;
        for message in messages.lines().map(serde_json::from_str::<Value>) {
            let message = message?;
            let files = message["filenames"].as_array().into_iter().flatten();
            for file in files.filter_map(Value::as_str).map(Path::new) {
                if file.parent().is_some_and(|folder| folder.ends_with("deps")) {
                    fs::copy(file, library.join(file.file_name().context("no file")?))?;
                }
            }
        }
        Ok(())
    }
}
