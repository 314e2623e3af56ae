//! Runs `chips-vga qemu` as a user would. `cargo xtask test host` installs what the ignored
//! tests need, and runs them.
#![cfg(target_os = "linux")]

mod endings;
mod findings;
mod pictures;
mod refusals;

use crate::desk::{Desk, Outcome};
use std::process::Command;

/// A PC without KVM, whose guest can end it.
const PC: &str = "qemu-system-i386 -accel tcg -nic none -device isa-debug-exit,iobase=0xf4";
const GUESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/card_in_qemu/guests");

impl Desk {
    /// Compiles one of the guests to `kernel`.
    fn compile(&self, guest: &str, flags: &str) {
        let plain = "-m32 -ffreestanding -fno-pic -fno-stack-protector -nostdlib -static -no-pie";
        let mut gcc = Command::new("gcc");
        gcc.args(plain.split(' ')).args(flags.split(' ')).current_dir(GUESTS);
        gcc.args(["-Wl,--build-id=none", "-T", "kernel.ld", guest, "-o"])
            .arg(self.0.join("kernel"));
        assert!(gcc.status().unwrap().success());
    }

    /// Boots `kernel`, with a time limit that only a hang reaches.
    fn boot(&self, options: &str, arguments: &str) -> Outcome {
        self.run(&format!("qemu --seconds 300 {options} -- {PC} -kernel kernel {arguments}"))
    }
}
