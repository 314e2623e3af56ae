//! `cargo xtask run` with `--chip` and with `--defmt`.

use super::{Cases, frames::Frames, i386, say};
use crate::{cross::Arch, defmt::Log, machine::Machine, run::Variant, shell::work_dir};
use anyhow::{Result, bail, ensure};
use std::fs::{self, File};

pub fn soft() -> Result<()> {
    let mut cases = Cases::default();
    for (arch, chip, panel, mode) in [
        (Arch::X86_64, "82c453", None, "1024x768x256"),
        (Arch::X86_64, "82c457", Some("lm64c03p"), "640x480x16"),
        (Arch::I386, "82c435", None, "640x350x16"),
    ] {
        let panel_flag = panel.map(|name| format!(" --panel {name}")).unwrap_or_default();
        let flags = format!("--chip {chip}{panel_flag}");
        let case = format!("{flags}, {arch}");
        cases.check(&case, || {
            let frames = Frames::of("test-card", &flags)?.including(&[mode])?;
            let (chip, panel) = (Some(chip.into()), panel.map(String::from));
            let variant = Variant { chip, panel, defmt: false };
            let kernel = variant.build("test-card", arch, true)?;
            if arch == Arch::I386 {
                i386::runs_on_a_386(&kernel)?;
            }
            frames
                .on_framebuffer(1024, 768)
                .shown_by(&mut variant.pc(&kernel, None).start()?, &case)
        });
    }
    cases.finish()
}

pub fn defmt() -> Result<()> {
    let variant = Variant { defmt: true, ..Variant::default() };
    let kernel = variant.build("hello", Arch::I386, true)?;
    i386::runs_on_a_386(&kernel)?;
    let path = work_dir("compared")?.join("defmt.log");
    let log = Log::start(&kernel, File::create(&path)?.into())?;
    variant.pc(&kernel, Some(&log)).start()?.attend(&mut |_, _| Ok(()))?;
    log.finish()?;
    let text = fs::read_to_string(&path)?;
    ensure!(!text.contains("damaged"), "{} holds a damaged message", path.display());
    // Every BIOS sets these in mode 3.
    for (register, value) in [("HorizontalTotal", "5f"), ("MiscOutput", "67")] {
        let writes = |line: &&str| line.contains(register) && line.to_lowercase().contains(value);
        let Some(line) = text.lines().find(writes) else {
            bail!("{} shows no {register} with {value}h", path.display());
        };
        say(format_args!("ok: {}", line.trim()));
    }
    Ok(())
}
