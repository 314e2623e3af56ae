//! Parses the output of the monitor's `info registers`. That output is the same in every QEMU
//! version, unlike register names in expressions such as `$sp`.

use super::hmp::parse_hex;

/// The monitor's command.
pub const ALL_REGISTERS: &str = "info registers";

/// Whether the processor is in real mode, or has loaded an IDT that reaches the NMI's vector.
pub fn has_interrupt_table(dump: &str) -> bool {
    const PROTECTED_MODE: u64 = 1;
    /// The offset of the last byte of the NMI's gate, the third of 8 bytes each.
    const NMI_GATE_END: u64 = 3 * 8 - 1;
    let numbers_after =
        |name| dump.split_once(name).map_or("", |(_, rest)| rest).split_whitespace().map(parse_hex);
    let mut table = numbers_after("IDT=").flatten();
    match (numbers_after("CR0=").flatten().next(), table.next(), table.next()) {
        (Some(cr0), _, _) if cr0 & PROTECTED_MODE == 0 => true,
        // In protected mode, but still with the real-mode vector table that the BIOS or a reset left.
        (_, Some(0), Some(0x3FF | 0xFFFF)) => false,
        (_, _, limit) => limit.is_none_or(|limit| limit >= NMI_GATE_END),
    }
}

/// The state of one processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Registers {
    /// The linear address of the current instruction.
    pub instruction: u64,
    pub stack_pointer: u64,
    pub frame_pointer: u64,
    /// Whether it runs 64-bit code.
    pub is_64: bool,
    pub is_halted: bool,
}

impl Registers {
    pub fn parse(dump: &str) -> Option<Self> {
        let value =
            |name| dump.split_whitespace().find_map(|word| parse_hex(word.strip_prefix(name)?));
        let is_64 = value("RIP=").is_some();
        let instruction = value("RIP=").or_else(|| {
            // The line for CS holds the selector, and then the segment's base.
            let base = parse_hex(dump.split_once("\nCS =")?.1.split_whitespace().nth(1)?)?;
            Some(u64::from(base.wrapping_add(value("EIP=")?) as u32))
        })?;
        Some(Self {
            instruction,
            stack_pointer: value(if is_64 { "RSP=" } else { "ESP=" })?,
            frame_pointer: value(if is_64 { "RBP=" } else { "EBP=" })?,
            is_64,
            is_halted: value("HLT=")? != 0,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_linear_and_as_wide_as_the_code() {
        let parse = |dump| {
            let state = Registers::parse(dump).unwrap();
            (state.instruction, state.stack_pointer, state.frame_pointer, state.is_halted)
        };
        let real = "ESI=00000000 EBP=00000010 ESP=00006f00\r\nEIP=00000008 A20=1 HLT=1\r\n\
                    CS =c000 000c0000 0000ffff 00009b00\r\n";
        assert_eq!(parse(real), (0xC_0008, 0x6F00, 0x10, true));
        let long = "RBP=ffffffff80200010 RSP=ffffffff80200000\r\nRIP=ffffffffc0100034 HLT=0\r\n";
        let high = 0xFFFF_FFFF_0000_0000;
        assert_eq!(
            parse(long),
            (high | 0xC010_0034, high | 0x8020_0000, high | 0x8020_0010, false)
        );
        assert_eq!(Registers::parse("unknown command"), None);
    }
}
