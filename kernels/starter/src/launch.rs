//! `cargo run`. What follows `--` goes to QEMU, whose command is in .cargo/config.toml.

use std::{
    env,
    process::{Command, ExitCode},
};

const TARGET: &str = "x86_64-unknown-none";

pub fn in_qemu() -> ExitCode {
    if Command::new("qemu-system-x86_64").arg("--version").output().is_err() {
        eprintln!("error: qemu-system-x86_64 is not on the PATH. Install QEMU, and try again");
        return ExitCode::FAILURE;
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR")).args(["run", "--target", TARGET]);
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    cargo.arg("--").args(env::args_os().skip(1));
    if lacks_display() {
        eprintln!("There is no display. At (qemu), type `screendump screen.png -f png` or `quit`.");
        cargo.args(["-display", "none", "-monitor", "stdio"]);
    }
    let ended = cargo.status().expect("Cargo has just run");
    ended.code().map_or(ExitCode::FAILURE, |code| ExitCode::from(code as u8))
}

fn lacks_display() -> bool {
    cfg!(target_os = "linux")
        && ["DISPLAY", "WAYLAND_DISPLAY"].iter().all(|name| env::var_os(name).is_none())
        && env::args_os().all(|word| word != "-display" && word != "-nographic")
}
