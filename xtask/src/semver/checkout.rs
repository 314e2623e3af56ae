//! A version of the project on disk, and how to build what its API is read from.

use super::library::Library;
use crate::{
    checks::{host_program, oldest_cargo, oldest_check},
    shell::{JSON, Run, cargo, command, fresh_dir, root, target_dir, work_dir},
};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::{collections::BTreeMap, ffi::OsString, path::PathBuf};

const LIBRARY: &str = "chips-vga";

pub struct Checkout {
    source: PathBuf,
    target: PathBuf,
}

fn each(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

impl Checkout {
    /// The working tree. Other steps have built, or will use, all that is built for it.
    pub fn present() -> Self {
        Self { source: root().into(), target: target_dir() }
    }

    pub fn of_revision(revision: &str) -> Result<Self> {
        let mut git = command("git rev-parse --verify --end-of-options");
        git.arg(format!("{revision}^{{commit}}")).current_dir(root());
        let commit =
            git.read().ok().with_context(|| format!("git knows no revision '{revision}'"))?;
        let source = fresh_dir("semver/source")?;
        let archive = source.with_extension("tar");
        command("git archive --output")
            .arg(&archive)
            .arg(commit.trim())
            .current_dir(root())
            .run()?;
        // With the commit's own dates, Cargo would take another revision's build for this one's.
        command("tar -xmf").arg(&archive).current_dir(&source).run()?;
        Ok(Self { source, target: work_dir("semver/target")? })
    }

    fn package(&self) -> Result<Value> {
        let mut metadata = cargo("metadata --no-deps --format-version 1");
        let all: Value = serde_json::from_str(&metadata.current_dir(&self.source).read()?)?;
        each(&all["packages"]).find(|it| it["name"] == LIBRARY).cloned().context("no library")
    }

    pub fn version(&self) -> Result<String> {
        Ok(text(&self.package()?["version"]).into())
    }

    pub fn program(&self) -> Result<PathBuf> {
        if self.source == root() {
            return Ok(host_program("chips-vga")?.get_program().into());
        }
        let mut build = cargo("build --quiet --package chips-vga-cli --target-dir");
        let mut built = build.arg(&self.target).current_dir(&self.source).executables()?;
        built.remove("chips-vga").context("Cargo built no chips-vga")
    }

    pub fn library(&self) -> Result<Library> {
        ensure!(
            cfg!(target_arch = "x86_64"),
            "the API is listed for x86_64, so it takes such a host"
        );
        let package = self.package()?;
        let mut arguments: Vec<OsString> = vec![
            self.source.join("src/lib.rs").into(),
            format!("--edition={}", text(&package["edition"])).into(),
            format!("-Ldependency={}", self.target.join("msrv/debug/deps").display()).into(),
        ];
        arguments.extend(self.dependencies()?.iter().map(|it| format!("--extern={it}").into()));
        let table = package["features"].as_object().into_iter().flatten();
        let features = table.map(|(name, more)| {
            (name.clone(), each(more).map(|feature| text(feature).to_owned()).collect())
        });
        let rustdoc = oldest_cargo()?.with_file_name("rustdoc");
        Ok(Library { rustdoc, arguments, features: features.collect() })
    }

    /// Checks the library with the oldest Rust, and gives `name=file` for each dependency.
    fn dependencies(&self) -> Result<Vec<String>> {
        let mut tree =
            cargo("tree --all-features --edges normal --depth 1 --prefix none --package");
        let direct = tree.arg(LIBRARY).current_dir(&self.source).read()?;
        // A line such as `png v0.18.0` goes with an id that ends in `png@0.18.0`.
        let direct = direct.lines().skip(1).map(|line| line.replacen(" v", "@", 1));
        let direct: Vec<_> =
            direct.filter_map(|it| Some(format!("#{}", it.split(' ').next()?))).collect();
        let mut files = BTreeMap::new();
        for line in oldest_check(&self.source, &self.target)?.arg(JSON).read()?.lines() {
            let message: Value = serde_json::from_str(line)?;
            let (target, file) = (&message["target"], text(&message["filenames"][0]));
            // What a build script or a macro uses is compiled in full, and the rest only checked.
            if direct.iter().any(|id| text(&message["package_id"]).ends_with(id))
                && (file.ends_with(".rmeta") || target["kind"][0] == "proc-macro")
            {
                files.insert(text(&target["name"]).to_owned(), file.to_owned());
            }
        }
        Ok(files.iter().map(|(name, file)| format!("{name}={file}")).collect())
    }
}
