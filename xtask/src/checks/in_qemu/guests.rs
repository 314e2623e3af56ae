//! Guests from Debian's packages draw on our card what they draw on QEMU's own. Both cards run our
//! video BIOS, so that they have the same font.

use super::card_in_qemu;
use crate::{
    checks::{Cases, frames::compare, host_program},
    image::grub_iso,
    machine::{PATIENCE, Qemu},
    picture::Picture,
    shell::{self, Run},
    tools::{self, ISO, QEMU_32, Tool},
};
use anyhow::{Result, ensure};
use std::{
    fs,
    path::Path,
    thread,
    time::{Duration, Instant},
};

const MEMTEST: Tool = Tool { package: "memtest86+", names: &["/boot/memtest86+ia32.bin"] };
pub const TOOLS: &[Tool] = &[QEMU_32, MEMTEST, ISO[0], ISO[1], ISO[2], ISO[3]];

const MENU: &str = "set timeout=-1\nset menu_color_normal=white/blue\n\
    menuentry First { true }\nmenuentry Second { true }";

/// A guest, and the way to a still screen of it.
struct Guest {
    arguments: &'static str,
    /// A text, and the key that is pressed when it shows, as both QEMU and we name it.
    prompt: (&'static str, &'static str),
    last_text: &'static str,
}

pub fn check() -> Result<()> {
    tools::need(TOOLS)?;
    let (directory, mut cases) = (tempfile::tempdir()?, Cases::default());
    let directory = directory.path();
    host_program("chips-vga")?.args(["rom", "-o", "rom"]).current_dir(directory).read()?;
    cases.check("GRUB's menu", || {
        shell::write(&directory.join("cd"), &grub_iso(&[], MENU)?)?;
        let guest = Guest {
            arguments: "-cdrom cd",
            prompt: ("command-line", "down"),
            last_text: "*Second",
        };
        guest.draws_the_same(directory, "grub")
    });
    cases.check("memtest86+", || {
        fs::copy(MEMTEST.path()?, directory.join("memtest"))?;
        // A 486 has no clock rate to be measured and shown.
        let arguments = "-cpu 486 -m 32 -kernel memtest -append nobench";
        let guest = Guest { arguments, prompt: ("<F1> to", "f1"), last_text: "Settings" };
        guest.draws_the_same(directory, "memtest")
    });
    cases.finish()
}

impl Guest {
    fn draws_the_same(&self, directory: &Path, name: &str) -> Result<()> {
        let (prompt, key) = self.prompt;
        let options =
            ["--on", prompt, &format!("<{key}>"), "--until", self.last_text, "-o", "frame.png"];
        card_in_qemu(&options, self.arguments, directory)?.read()?;

        let mut own = QEMU_32.command()?;
        let card = "-vga none -device VGA,romfile= -fw_cfg name=vgaroms/ours.bin,file=rom";
        for arguments in ["-accel tcg -nic none", card, self.arguments] {
            own.args(arguments.split(' '));
        }
        let (mut own, start) = (Qemu::start(own.current_dir(directory))?, Instant::now());
        for text in [prompt, self.last_text] {
            while !own.text()?.contains(text) {
                ensure!(start.elapsed() < PATIENCE, "QEMU's own card never showed {text:?}");
                thread::sleep(Duration::from_millis(20));
            }
            if text == prompt {
                own.press(key)?;
            }
        }
        compare(&mut own, &Picture::load(&directory.join("frame.png"))?, name)
    }
}
