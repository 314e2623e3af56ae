//! Looks for instructions that a 386 without a coprocessor lacks. No emulator here refuses them.

use super::Cases;
use crate::{
    code,
    cross::Arch,
    kernel::{self, Kernel},
};
use anyhow::{Context, Result, bail, ensure};
use iced_x86::{CpuidFeature, Instruction};
use object::{Object, ObjectSection, ObjectSymbol};

pub fn check() -> Result<()> {
    let mut cases = Cases::default();
    for kernel in Kernel::build_all(kernel::EVERY_EXAMPLE, Arch::I386)? {
        cases.check(&kernel.name, || runs_on_a_386(&kernel));
    }
    cases.finish()
}

pub fn runs_on_a_386(kernel: &Kernel) -> Result<()> {
    refuse_later(kernel, &real_mode_code(kernel)?)?;
    has_only_386_code(kernel)
}

/// The same for a kernel without our boot sector.
pub fn has_only_386_code(kernel: &Kernel) -> Result<()> {
    refuse_later(kernel, &code::instructions(kernel)?)
}

fn refuse_later(kernel: &Kernel, instructions: &[Instruction]) -> Result<()> {
    ensure!(!instructions.is_empty(), "it has no code");
    let Some(found) = instructions.iter().find(|found| !on_a_386(found)) else { return Ok(()) };
    let functions = code::functions(kernel)?;
    let function = functions.range(..=found.ip()).next_back().map_or("start-up", |(_, name)| name);
    bail!("{:?} at {:#x}, in {function}", found.mnemonic(), found.ip())
}

/// The boot sector and what follows it, without their data.
fn real_mode_code(kernel: &Kernel) -> Result<Vec<Instruction>> {
    let file = kernel.parse()?;
    let section = file.section_by_name(".boot16").context("it has no boot sector")?;
    let address = |name| file.symbol_by_name(name).map(|symbol| symbol.address()).context(name);
    let mut instructions = Vec::new();
    for (start, end) in [
        (address("boot_sector_code")?, address("boot_sector_data")?),
        (address("setup")?, section.address() + section.size()),
    ] {
        let bytes = section.data_range(start, end - start)?.context("the boot sector is cut")?;
        instructions.extend(code::decode(bytes, 16, start));
    }
    Ok(instructions)
}

pub fn on_a_386(instruction: &Instruction) -> bool {
    use CpuidFeature::{INTEL186, INTEL286, INTEL386, INTEL8086, PAUSE};
    // `pause` is `rep nop`, which every processor runs.
    let old = |needs| matches!(needs, &(INTEL8086 | INTEL186 | INTEL286 | INTEL386 | PAUSE));
    !instruction.is_invalid() && instruction.cpuid_features().iter().all(old)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allowed(bytes: &[u8]) -> bool {
        code::decode(bytes, 32, 0).iter().all(on_a_386)
    }

    #[test]
    fn later_instructions_are_refused() {
        for (name, bytes) in [
            ("bswap", &[0x0F, 0xC8][..]),
            ("cmpxchg", &[0xF0, 0x0F, 0xB1, 0x0A]),
            ("xadd", &[0x0F, 0xC1, 0x02]),
            ("cmove", &[0x0F, 0x44, 0xC1]),
            ("cpuid", &[0x0F, 0xA2]),
            ("long nop", &[0x0F, 0x1F, 0x00]),
            ("tzcnt", &[0xF3, 0x0F, 0xBC, 0xC1]),
            ("fld1", &[0xD9, 0xE8]),
            ("movaps", &[0x0F, 0x28, 0xC1]),
        ] {
            assert!(!allowed(bytes), "{name}");
        }
    }

    #[test]
    fn the_386s_own_instructions_pass() {
        // movzx, bsr, shld, xchg, out
        assert!(allowed(b"\x0F\xB6\xC1\x0F\xBD\xC1\x0F\xA4\xC8\x01\x86\x02\xEE"));
    }
}
