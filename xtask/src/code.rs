//! The machine code of a kernel.

use crate::{cross::Arch, kernel::Kernel};
use anyhow::Result;
use iced_x86::{Decoder, DecoderOptions, Instruction};
use object::{Object, ObjectSection, ObjectSymbol, SectionKind, SymbolKind};
use std::collections::BTreeMap;

/// Decodes `bytes`, which lie at `address`, as code of 16, 32 or 64 bits.
pub fn decode(bytes: &[u8], bits: u32, address: u64) -> Vec<Instruction> {
    Decoder::with_ip(bits, bytes, address, DecoderOptions::NONE).into_iter().collect()
}

/// Every instruction in the executable sections.
pub fn instructions(kernel: &Kernel) -> Result<Vec<Instruction>> {
    let bits = if kernel.arch == Arch::I386 { 32 } else { 64 };
    let mut all = Vec::new();
    for section in kernel.parse()?.sections().filter(|part| part.kind() == SectionKind::Text) {
        all.extend(decode(section.data()?, bits, section.address()));
    }
    Ok(all)
}

/// The name of each function, by its address.
pub fn functions(kernel: &Kernel) -> Result<BTreeMap<u64, String>> {
    let file = kernel.parse()?;
    let symbols = file.symbols().filter(|symbol| symbol.kind() == SymbolKind::Text);
    symbols
        .map(|symbol| {
            Ok((symbol.address(), format!("{:#}", rustc_demangle::demangle(symbol.name()?))))
        })
        .collect()
}
