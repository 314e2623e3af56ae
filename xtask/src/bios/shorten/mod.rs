//! Makes a core about a quarter shorter, so that the ROM fits its EPROM.
//!
//! LLVM has no 16-bit code generator. For real mode it emits its 32-bit code with a prefix on most
//! instructions. A core is only code, with no pointers to code, so it can be rewritten after the link:
//!
//! - A 32-bit call becomes `push cs` and a near call, and its return a far one. The stack is the same.
//! - [`narrow`] drops the prefixes where the upper half of a register is never used.
//! - [`share`] keeps one copy of each run of instructions that repeats.

mod narrow;
mod share;

use super::CODE_START;
use crate::code;
use anyhow::{Context, Result, bail, ensure};
use iced_x86::{Code, FlowControl, Instruction};
use std::collections::{BTreeMap, BTreeSet};

const PUSH_CS: u8 = 0x0E;
const NEAR_RETURN: u8 = 0xC3;
const FAR_RETURN: u8 = 0xCB;

/// Names an instruction. For those of the compiler it is the address that they were linked at.
type Label = u64;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Operation {
    /// The bytes of an instruction that does not depend on its address. Empty if it is deleted.
    Plain(Vec<u8>),
    /// A conditional jump, with the low four bits of its opcode.
    Branch(u8, Label),
    Jump(Label),
    /// A call of one of the compiler's functions.
    Call(Label),
    Return,
    /// A call of a shared run of instructions.
    NearCall(Label),
}

/// An instruction, as a line of an assembly listing.
#[derive(Clone, Debug)]
struct Line {
    label: Label,
    operation: Operation,
}

impl Operation {
    fn target(&self) -> Option<Label> {
        match *self {
            Self::Branch(_, to) | Self::Jump(to) | Self::Call(to) | Self::NearCall(to) => Some(to),
            Self::Plain(_) | Self::Return => None,
        }
    }

    fn decode(&self) -> Option<Instruction> {
        let Self::Plain(bytes) = self else { return None };
        code::decode(bytes, 16, 0).first().copied()
    }

    /// The bytes, if the target is `distance` from their end. Only a `long` jump reaches any target.
    fn encode(&self, distance: i64, long: bool) -> Vec<u8> {
        let [low, high] = (distance as u16).to_le_bytes();
        match (self, long) {
            (Self::Plain(bytes), _) => bytes.clone(),
            (Self::Branch(condition, _), false) => vec![0x70 | condition, low],
            (Self::Branch(condition, _), true) => vec![0x0F, 0x80 | condition, low, high],
            (Self::Jump(_), false) => vec![0xEB, low],
            (Self::Jump(_), true) => vec![0xE9, low, high],
            (Self::Call(_), _) => vec![PUSH_CS, 0xE8, low, high],
            (Self::NearCall(_), _) => vec![0xE8, low, high],
            (Self::Return, _) => vec![FAR_RETURN],
        }
    }
}

/// Shortens the compiler's code, which follows the entry points of `entries.s`. Those do not move.
pub fn shorten(core: &[u8], entries_end: usize) -> Result<Vec<u8>> {
    let mut lines = parse(core, entries_end)?;
    // Each entry point pushes the address of its Rust function. Those functions are the roots.
    let pushes = code::decode(&core[CODE_START..entries_end], 16, CODE_START as u64);
    let pushes: Vec<_> = pushes.into_iter().filter(|it| it.code() == Code::Push_imm16).collect();
    let roots: BTreeSet<Label> = pushes.iter().map(|push| push.immediate16().into()).collect();
    let known: BTreeSet<Label> = lines.iter().map(|line| line.label).collect();
    ensure!(
        targets(&lines, &roots).is_subset(&known),
        "a jump goes into the middle of an instruction"
    );

    narrow::narrow(&mut lines, &roots);
    let mut lines = share::share(lines, &roots);
    chain_jumps(&mut lines, entries_end);
    let (code, addresses) = assemble(&lines, entries_end);
    let mut bytes = [&core[..entries_end], &code].concat();
    for push in pushes {
        let address =
            u16::try_from(addresses[&push.immediate16().into()]).context("it is too long")?;
        bytes[push.ip() as usize + 1..][..2].copy_from_slice(&address.to_le_bytes());
    }
    Ok(bytes)
}

fn parse(core: &[u8], start: usize) -> Result<Vec<Line>> {
    let line = |instruction: Instruction| {
        let (label, target) = (instruction.ip(), instruction.near_branch_target());
        let bytes = &core[label as usize..][..instruction.len()];
        let operation = match (instruction.flow_control(), instruction.code()) {
            // The linker pads with `int3`.
            (_, Code::Int3) => Operation::Plain(Vec::new()),
            (FlowControl::Next | FlowControl::Interrupt, _) => Operation::Plain(bytes.into()),
            (_, Code::Call_rel32_32) => Operation::Call(target),
            (_, Code::Retnd) => Operation::Return,
            _ if instruction.is_jmp_short_or_near() => Operation::Jump(target),
            _ if instruction.is_jcc_short_or_near() => {
                let opcode =
                    bytes.iter().find(|byte| matches!(byte, 0x70..=0x8F)).context("no opcode")?;
                Operation::Branch(opcode & 0x0F, target)
            }
            (_, code) => bail!("cannot move {code:?} at {label:#x}"),
        };
        Ok(Line { label, operation })
    };
    code::decode(&core[start..], 16, start as u64).into_iter().map(line).collect()
}

/// The labels that something jumps to or calls.
fn targets(lines: &[Line], roots: &BTreeSet<Label>) -> BTreeSet<Label> {
    lines.iter().filter_map(|line| line.operation.target()).chain(roots.iter().copied()).collect()
}

/// Makes a long jump short, by aiming it at a nearby jump that has the same target.
fn chain_jumps(lines: &mut [Line], start: usize) {
    /// A short jump reaches this far, wherever it is counted from.
    const REACH: usize = 124;
    let addresses = assemble(lines, start).1;
    let is_near = |from: Label, to: Label| addresses[&from].abs_diff(addresses[&to]) <= REACH;
    let mut relays = BTreeSet::new();
    for index in 0..lines.len() {
        let Line { label, operation } = lines[index].clone();
        let (Operation::Jump(to) | Operation::Branch(_, to)) = operation else { continue };
        let can_relay = |it: &&Line| {
            (it.operation == operation || it.operation == Operation::Jump(to))
                && it.label != label
                && is_near(label, it.label)
        };
        if is_near(label, to) || relays.contains(&label) {
            continue;
        }
        let nearby = &lines[index.saturating_sub(REACH)..lines.len().min(index + REACH)];
        if let Some(relay) = nearby.iter().rfind(can_relay).map(|it| it.label)
            && let Operation::Jump(target) | Operation::Branch(_, target) =
                &mut lines[index].operation
        {
            *target = relay;
            relays.insert(relay);
        }
    }
}

/// The code, and the address of each label. Jumps start short, and grow until all reach.
fn assemble(lines: &[Line], start: usize) -> (Vec<u8>, BTreeMap<Label, usize>) {
    let mut long = vec![false; lines.len()];
    loop {
        let (mut addresses, mut ends, mut end) = (BTreeMap::new(), Vec::new(), start);
        for (line, long) in lines.iter().zip(&long) {
            addresses.insert(line.label, end);
            end += line.operation.encode(0, *long).len();
            ends.push(end);
        }
        let (mut code, mut all_reach) = (Vec::new(), true);
        for ((line, long), end) in lines.iter().zip(&mut long).zip(ends) {
            let distance =
                line.operation.target().map_or(0, |to| addresses[&to] as i64 - end as i64);
            if !*long && i8::try_from(distance).is_err() {
                (*long, all_reach) = (true, false);
            }
            code.extend(line.operation.encode(distance, *long));
        }
        if all_reach {
            return (code, addresses);
        }
    }
}

/// An instruction's prefixes, and the rest of its bytes.
fn split_prefixes(bytes: &[u8]) -> (&[u8], &[u8]) {
    let is_prefix =
        |byte: &&u8| matches!(byte, 0x26 | 0x2E | 0x36 | 0x3E | 0x64..=0x67 | 0xF2 | 0xF3);
    bytes.split_at(bytes.iter().take_while(is_prefix).count())
}

/// The position of the ModR/M byte, in an instruction that has one.
fn mod_rm_position(bytes: &[u8]) -> usize {
    let (prefixes, rest) = split_prefixes(bytes);
    prefixes.len() + if rest[0] == 0x0F { 2 } else { 1 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Shortens one function, which an entry calls.
    fn shortened(function: &[&[u8]]) -> Vec<u8> {
        let start = CODE_START + 3;
        let core = [&[0; CODE_START][..], &[0x68, start as u8, 0], &function.concat()].concat();
        shorten(&core, start).unwrap()[start..].to_vec()
    }

    const MOV_EDX_ECX: &[u8] = &[0x66, 0x89, 0xCA];
    const OUT_DX_AL: &[u8] = &[0xEE];
    const RETURN: &[u8] = &[0x66, 0xC3];

    #[test]
    fn a_move_is_narrowed_only_if_its_upper_half_is_unused() {
        assert_eq!(shortened(&[MOV_EDX_ECX, OUT_DX_AL, RETURN]), [0x89, 0xCA, 0xEE, FAR_RETURN]);
        let shr_edx_16: &[u8] = &[0x66, 0xC1, 0xEA, 0x10];
        let kept = [MOV_EDX_ECX, shr_edx_16, OUT_DX_AL, &[FAR_RETURN]].concat();
        assert_eq!(shortened(&[MOV_EDX_ECX, shr_edx_16, OUT_DX_AL, RETURN]), kept);
    }

    #[test]
    fn a_sum_stays_wide_if_its_carry_is_used() {
        let (add_edx_ecx, setc_al): (&[u8], &[u8]) = (&[0x66, 0x01, 0xCA], &[0x0F, 0x92, 0xC0]);
        assert!(shortened(&[add_edx_ecx, setc_al, OUT_DX_AL, RETURN]).starts_with(add_edx_ecx));
        assert!(shortened(&[add_edx_ecx, OUT_DX_AL, RETURN]).starts_with(&add_edx_ecx[1..]));
    }

    #[test]
    fn a_shared_run_reaches_past_its_return_address() {
        let load: &[u8] = &[0x67, 0x8B, 0x54, 0x24, 0x04]; // mov dx, [esp + 4]
        let code = shortened(&[&[load, OUT_DX_AL].concat().repeat(3), &[0x90; 40], RETURN]);
        assert!(code.ends_with(&[0x67, 0x8B, 0x54, 0x24, 0x06, 0xEE, NEAR_RETURN]), "{code:02X?}");
    }
}
