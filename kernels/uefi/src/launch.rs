//! `cargo run`. What follows `--` goes to QEMU, whose command is in .cargo/config.toml.

use std::{
    env,
    path::{Path, PathBuf},
    process::{Command, ExitCode},
};

const TARGET: &str = "x86_64-unknown-uefi";

pub fn in_qemu() -> ExitCode {
    let Ok(folders) = Command::new("qemu-system-x86_64").args(["-L", "help"]).output() else {
        eprintln!("error: qemu-system-x86_64 is not on the PATH. Install QEMU, and try again");
        return ExitCode::FAILURE;
    };
    let Some(firmware) = firmware(&String::from_utf8_lossy(&folders.stdout)) else {
        eprintln!("error: there is no UEFI firmware. Install OVMF, or name its file in $OVMF");
        return ExitCode::FAILURE;
    };
    let firmware = firmware.display().to_string().replace(',', ",,");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR")).args(["run", "--target", TARGET]);
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    cargo.args(["--", "-drive", &format!("if=pflash,format=raw,readonly=on,file={firmware}")]);
    cargo.args(env::args_os().skip(1));
    if lacks_display() {
        eprintln!("There is no display. At (qemu), type `screendump screen.png -f png` or `quit`.");
        cargo.args(["-display", "none", "-monitor", "stdio"]);
    }
    let ended = cargo.status().expect("Cargo has just run");
    ended.code().map_or(ExitCode::FAILURE, |code| ExitCode::from(code as u8))
}

/// Looks in QEMU's own folders, given a line each, and then where Linux systems keep it.
fn firmware(folders: &str) -> Option<PathBuf> {
    let with_qemu = folders.lines().map(|folder| Path::new(folder).join("edk2-x86_64-code.fd"));
    let packaged = ["ovmf/OVMF.fd", "edk2/ovmf/OVMF_CODE.fd", "edk2/x64/OVMF.4m.fd"];
    let mut places = with_qemu.chain(packaged.map(|file| Path::new("/usr/share").join(file)));
    env::var_os("OVMF").map(PathBuf::from).or_else(|| places.find(|place| place.exists()))
}

fn lacks_display() -> bool {
    cfg!(target_os = "linux")
        && ["DISPLAY", "WAYLAND_DISPLAY"].iter().all(|name| env::var_os(name).is_none())
        && env::args_os().all(|word| word != "-display" && word != "-nographic")
}
