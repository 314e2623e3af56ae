//! Uses the two published packages as a stranger would, outside the checkout.

use super::{Cases, builds::metadata, frames::host_program};
use crate::{
    picture::{Picture, Precision},
    shell::{Run, cargo, command, fresh_dir, root, target_dir},
    tools::QEMU_32,
};
use anyhow::{Result, ensure};
use std::{fs, path::Path, process::Command};

const PACKAGES: [&str; 2] = ["chips-vga", "chips-vga-cli"];
const VERSION: &str = env!("CARGO_PKG_VERSION");
const MODE: &str = "640x480x16";

pub fn check() -> Result<()> {
    let outside = tempfile::tempdir()?;
    let outside = outside.path();
    let expected = demo(host_program("chips-vga")?, outside)?;
    let same = |picture: Picture| picture.shows(&expected, Precision::DAC);
    let url = snapshot()?;

    let mut cases = Cases::default();
    for package in PACKAGES {
        cases.check(&format!("metadata of {package}"), || has_metadata(package));
    }
    cases.check("the library by git URL", || same(depend(&url, outside)?));
    cases.check("cargo install by git URL", || {
        same(install(&["--git", &url, "chips-vga-cli"], outside)?)
    });
    cases.check("cargo install from the packages", || {
        let [library, cli] = unpack(outside)?;
        // The library's package stands in for its release.
        let patch = format!("patch.crates-io.chips-vga.path='{library}'");
        same(install(&["--path", &cli, "--config", &patch], outside)?)
    });
    cases.finish()
}

fn has_metadata(package: &str) -> Result<()> {
    let found = metadata(package)?;
    for key in ["description", "license", "readme", "rust_version", "keywords", "categories"] {
        let empty = found[key].is_null() || found[key].as_array().is_some_and(Vec::is_empty);
        ensure!(!empty, "it has no {key}");
    }
    let files = cargo("package --list --allow-dirty --package").arg(package).read()?;
    for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
        ensure!(files.lines().any(|line| line == file), "it would be published without {file}");
    }
    Ok(())
}

/// Commits the working tree to a new repository, and returns its URL.
fn snapshot() -> Result<String> {
    let directory = fresh_dir("snapshot")?;
    let git = |arguments: &str| {
        let mut git = command("git -c user.name=xtask -c user.email= -c commit.gpgsign=false");
        git.arg("--git-dir").arg(&directory).arg("--work-tree").arg(root());
        git.args(arguments.split(' ')).current_dir(root()).read()
    };
    ["init", "add --all", "commit --no-verify --message snapshot"]
        .map(git)
        .into_iter()
        .try_for_each(|done| done.map(drop))?;
    Ok(format!("file://{}", directory.display().to_string().replace(' ', "%20")))
}

/// Cargo in `directory`. It finds most dependencies built, since the tests do not optimise them either.
fn cargo_outside(arguments: &str, directory: &Path) -> Command {
    let mut cargo = cargo(arguments);
    cargo.current_dir(directory).env("CARGO_TARGET_DIR", target_dir().join("packages"));
    cargo.env("CARGO_BUILD_BUILD_DIR", target_dir());
    cargo.envs([("CARGO_PROFILE_DEV_OPT_LEVEL", "0"), ("CARGO_PROFILE_DEV_DEBUG", "false")]);
    cargo
}

/// The picture that a new program draws with the library.
fn depend(url: &str, outside: &Path) -> Result<Picture> {
    cargo_outside("new --quiet --vcs none user", outside).run()?;
    let user = outside.join("user");
    fs::write(user.join("src/main.rs"), include_str!("../../probes/user.rs"))?;
    cargo_outside("add --quiet chips-vga --features std,test-card --git", &user).arg(url).run()?;
    cargo_outside("run --quiet", &user).arg(MODE).run()?;
    Picture::load(&user.join("frame.png"))
}

/// The picture that the command line draws, once it is installed from `source` and has run
/// `print` and `qemu`.
fn install(source: &[&str], outside: &Path) -> Result<Picture> {
    let prefix = tempfile::tempdir_in(outside)?;
    cargo_outside("install --quiet --debug --locked --root", outside)
        .arg(prefix.path())
        // From git, the workspace's own profile would apply.
        .args(["--config", "profile.dev.package.chips-vga.opt-level=0"])
        .args(source)
        .read()?;
    let program = || Command::new(prefix.path().join("bin/chips-vga"));

    fs::write(prefix.path().join("text"), "\x1b[2CPrinted")?;
    let mut print = program();
    let screen = print.args(["print", "text", "--view", "text"]).current_dir(&prefix).read()?;
    ensure!(screen.trim_end() == "  Printed", "print shows {screen:?}");
    let mut qemu = program();
    qemu.args(["qemu", "--until", "No bootable device", "--seconds", "120", "--no-window", "--"]);
    let screen = qemu.arg(QEMU_32.path()?).args(["-accel", "tcg", "-nic", "none"]).read()?;
    ensure!(screen.contains("SeaBIOS"), "qemu shows {screen:?}");
    demo(program(), prefix.path())
}

/// Makes the packages, and returns the directories that they unpack into.
fn unpack(outside: &Path) -> Result<[String; 2]> {
    let mut package = cargo("package --quiet --allow-dirty --no-verify");
    package.args(PACKAGES.map(|name| format!("--package={name}"))).run()?;
    for name in PACKAGES {
        let archive = target_dir().join(format!("package/{name}-{VERSION}.crate"));
        command("tar -xzmf").arg(archive).current_dir(outside).run()?;
    }
    Ok(PACKAGES.map(|name| outside.join(format!("{name}-{VERSION}")).display().to_string()))
}

fn demo(mut program: Command, directory: &Path) -> Result<Picture> {
    program.args(["demo", "--mode", MODE, "-o", "demo.png"]).current_dir(directory).read()?;
    let picture = Picture::load(&directory.join("demo.png"))?;
    ensure!(!picture.is_blank(), "the demo is blank");
    Ok(picture)
}
