//! The video BIOS's committed cores: they are what `bios/` builds, and a 386 can run them.

use super::{Cases, i386::on_a_386, not_run};
use crate::{
    bios::{self, CODE_START, CORES},
    code, shell,
};
use anyhow::{Context, Result, ensure};
use iced_x86::{CpuidFeature, Mnemonic};

pub fn check() -> Result<()> {
    let mut cases = Cases::default();
    let committed = CORES.map(|name| shell::read(&bios::path(&format!("{name}.bin"))));
    let committed = committed.into_iter().collect::<Result<Vec<_>>>()?;
    for (name, core) in CORES.into_iter().zip(&committed) {
        cases.check(&format!("the instructions of the {name} core"), || suits_old_processors(core));
    }
    let (maker, compiler) =
        (String::from_utf8(shell::read(&bios::compiler_path())?)?, bios::compiler()?);
    if maker != compiler {
        let (maker, compiler) = (maker.trim(), compiler.trim());
        not_run(format!(
            "needs {maker}, and this is {compiler}: the rebuild of the video BIOS's cores"
        ));
        return cases.finish();
    }
    for ((name, core), built) in CORES.into_iter().zip(committed).zip(bios::build()?) {
        cases.check(&format!("the {name} core is rebuilt"), || {
            ensure!(built == core, "it differs from the committed one: run `cargo xtask bios`");
            Ok(())
        });
    }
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
