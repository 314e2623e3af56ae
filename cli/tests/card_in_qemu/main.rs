//! Runs `chips-vga qemu` as a user would. `cargo xtask test in-qemu` installs what the ignored
//! tests need, and runs them.
#![cfg(target_os = "linux")]

mod endings;
mod findings;
mod refusals;

use std::{
    fs,
    path::PathBuf,
    process::{Command, Stdio},
};

/// A PC without KVM, whose guest can end it.
const PC: &str = "qemu-system-i386 -accel tcg -nic none -device isa-debug-exit,iobase=0xf4";
const GUESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/card_in_qemu/guests");

/// An empty directory in which one test runs its commands.
struct Desk(PathBuf);

struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Desk {
    fn new(name: &str) -> Self {
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("card-in-qemu").join(name);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    /// Compiles one of the guests to `kernel`.
    fn compile(&self, guest: &str, flags: &str) {
        let plain = "-m32 -ffreestanding -fno-pic -fno-stack-protector -nostdlib -static -no-pie";
        let mut gcc = Command::new("gcc");
        gcc.args(plain.split(' ')).args(flags.split(' ')).current_dir(GUESTS);
        gcc.args(["-Wl,--build-id=none", "-T", "kernel.ld", guest, "-o"])
            .arg(self.0.join("kernel"));
        assert!(gcc.status().unwrap().success());
    }

    /// `_` stands for a space inside an argument.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_chips-vga"));
        command.args(arguments.split_whitespace().map(|word| word.replace('_', " ")));
        command.current_dir(&self.0).env_remove("DISPLAY").stdin(Stdio::null());
        command
    }

    fn run(&self, arguments: &str) -> Outcome {
        let output = self.command(arguments).output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        Outcome { status: output.status.code().unwrap(), stdout, stderr }
    }

    /// Boots `kernel`, with a time limit that only a hang reaches.
    fn boot(&self, options: &str, arguments: &str) -> Outcome {
        self.run(&format!("qemu --seconds 300 {options} -- {PC} -kernel kernel {arguments}"))
    }
}

impl Outcome {
    #[track_caller]
    fn ended(&self, status: i32, message: &str) -> &Self {
        assert!(
            self.status == status && self.stderr.contains(message),
            "{}: {}",
            self.status,
            self.stderr
        );
        self
    }
}
