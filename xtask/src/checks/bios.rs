//! The video BIOS's committed cores: they are what `bios/` builds, and a 386 can run them.

use super::{Cases, i386::on_a_386};
use crate::{
    bios::{self, CODE_START, CORES},
    code, shell,
};
use anyhow::{Context, Result, ensure};
use iced_x86::{CpuidFeature, Mnemonic};

pub fn check() -> Result<()> {
    let mut cases = Cases::default();
    for name in CORES {
        cases.check(&format!("the instructions of the {name} core"), || {
            suits_old_processors(&shell::read(&bios::path(&format!("{name}.bin")))?)
        });
    }
    cases.check("the cores were built from this source", || {
        let is_current =
            shell::read(&bios::stamp_path())?.starts_with(bios::checksum()?.as_bytes());
        ensure!(is_current, "the source or a core has changed since: run `cargo xtask bios`");
        Ok(())
    });
    cases.finish()
}

/// A 386 has every instruction, and an 8086 has those with which power-on turns it away.
fn suits_old_processors(core: &[u8]) -> Result<()> {
    let instructions = code::decode(&core[CODE_START..], 16, CODE_START as u64);
    if let Some(found) = instructions.iter().find(|it| !on_a_386(it)) {
        anyhow::bail!("{:?} at {:#x}", found.mnemonic(), found.ip());
    }
    let refusal = instructions.iter().position(|it| it.mnemonic() == Mnemonic::Retf);
    let test = &instructions[..refusal.context("power-on never returns")?];
    let is_old = test.iter().all(|it| it.cpuid_features() == [CpuidFeature::INTEL8086]);
    ensure!(is_old, "power-on needs more than an 8086 to test the processor");
    Ok(())
}
