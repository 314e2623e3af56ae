//! Replaces 32-bit instructions by 16-bit or 8-bit ones, where the rest of the result is never used.
//!
//! It relies on two facts of a core: every pointer is below 64 KB, and a function takes its
//! arguments and gives its results in EAX, ECX, EDX and on the stack, and keeps the other registers.

use super::{Label, Line, Operation, mod_rm_position, split_prefixes, targets};
use iced_x86::{
    Code, FlowControl, Instruction, InstructionInfoFactory, Mnemonic, OpAccess, OpKind, Register,
    RflagsBits,
};
use std::collections::{BTreeMap, BTreeSet};

const OPERAND_SIZE: u8 = 0x66;
const ADDRESS_SIZE: u8 = 0x67;
const PUSH_IMM8: u8 = 0x6A;
/// These two opcodes take a register's number in their low three bits.
const POP: u8 = 0x58;
const MOV_IMM: u8 = 0xB8;

/// A set of parts of the processor's state: three bits for each register, and then the flags.
type Parts = u64;

/// A register's parts: bits 7 to 0, 15 to 8 and 31 to 16. So each register is an octal digit.
const LOW: Parts = 0b001;
const HIGH: Parts = 0b010;
const UPPER: Parts = 0b100;
const ALL_UPPER: Parts = 0o44444444;
const REGISTERS: Parts = 0o77777777;
/// EAX, ECX and EDX.
const SCRATCH: Parts = 0o777;
const FLAGS_SHIFT: u32 = 24;

fn flags(bits: u32) -> Parts {
    Parts::from(bits) << FLAGS_SHIFT
}

/// These parts of the 32-bit register that holds `register`.
fn of(register: Register, parts: Parts) -> Parts {
    if register.is_gpr() { parts << (3 * register.full_register32().number()) } else { 0 }
}

fn parts(register: Register) -> Parts {
    let parts = match register {
        Register::AH | Register::CH | Register::DH | Register::BH => HIGH,
        _ if register.is_gpr8() => LOW,
        _ if register.is_gpr16() => LOW | HIGH,
        _ => LOW | HIGH | UPPER,
    };
    of(register, parts)
}

/// What an instruction reads and writes.
#[derive(Clone, Copy, Default)]
struct Effect {
    reads: Parts,
    writes: Parts,
    /// If it has a narrow form: what must be unused afterwards, and what that form reads.
    narrow: Option<(Parts, Parts)>,
}

impl Effect {
    fn of(instruction: &Instruction) -> Self {
        let mut effect = Self {
            reads: flags(instruction.rflags_read()),
            writes: flags(instruction.rflags_modified()),
            narrow: None,
        };
        let mut factory = InstructionInfoFactory::new();
        for used in factory.info(instruction).used_registers() {
            match used.access() {
                OpAccess::Write => effect.writes |= parts(used.register()),
                _ => effect.reads |= parts(used.register()),
            }
        }
        if instruction.flow_control() == FlowControl::Interrupt {
            effect.reads |= SCRATCH;
        }
        let is_lea = instruction.mnemonic() == Mnemonic::Lea;
        let (base, index) = (instruction.memory_base(), instruction.memory_index());
        let mut address = parts(base) | parts(index);
        if has_short_address(instruction) && !is_lea {
            let is_operand = |at| {
                instruction.op_kind(at) == OpKind::Register && instruction.op_register(at) == base
            };
            if !(0..instruction.op_count()).any(is_operand) {
                effect.reads &= !of(base, UPPER);
            }
            address &= !ALL_UPPER;
        }
        if has_narrow_form(instruction) {
            let result = instruction.op0_register();
            // Nothing changes the upper half of ESP, which is 0.
            let upper = if result == Register::ESP { 0 } else { of(result, UPPER) };
            let reads = effect.reads & !ALL_UPPER | if is_lea { 0 } else { address };
            effect.narrow = Some((upper | flags(instruction.rflags_modified()), reads));
        }
        effect
    }

    /// Whether the narrow form will do, given the parts that are live after the instruction.
    fn narrows(&self, used_after: Parts) -> bool {
        self.narrow.is_some_and(|(unused, _)| used_after & unused == 0)
    }

    fn used_before(&self, used_after: Parts) -> Parts {
        let reads = self.narrow.filter(|_| self.narrows(used_after)).map_or(self.reads, |it| it.1);
        used_after & !self.writes | reads
    }
}

/// Whether the low half of its result depends only on the low halves of its operands.
fn has_narrow_form(instruction: &Instruction) -> bool {
    use Mnemonic::*;
    let is_simple = match instruction.mnemonic() {
        Mov => instruction.op1_kind() != OpKind::Register || instruction.op1_register().is_gpr(),
        Imul => instruction.op_count() > 1,
        Add | Sub | And | Or | Xor | Inc | Dec | Neg | Not | Shl | Lea | Movzx | Movsx => true,
        _ => false,
    };
    let is_extended_word = instruction.code() == Code::Movsx_r32_rm16;
    is_simple && !is_extended_word && instruction.op0_register().is_gpr32()
}

/// Whether its memory operand has a form without the address size prefix.
fn has_short_address(instruction: &Instruction) -> bool {
    use Register::{EBP, EBX, EDI, ESI};
    matches!(instruction.memory_base(), EBX | EBP | ESI | EDI)
        && instruction.memory_index() == Register::None
}

fn without_prefix(bytes: &[u8], prefix: u8) -> Vec<u8> {
    let (prefixes, rest) = split_prefixes(bytes);
    prefixes.iter().filter(|byte| **byte != prefix).chain(rest).copied().collect()
}

fn with_short_address(bytes: &[u8], base: Register) -> Vec<u8> {
    const DISPLACEMENT_32: u8 = 0b10;
    let mut bytes = without_prefix(bytes, ADDRESS_SIZE);
    let at = mod_rm_position(&bytes);
    // The R/M field in 16-bit addressing: [SI], [DI], [BP] or [BX].
    bytes[at] = bytes[at] & !7
        | match base {
            Register::ESI => 4,
            Register::EDI => 5,
            Register::EBP => 6,
            _ => 7,
        };
    if bytes[at] >> 6 == DISPLACEMENT_32 {
        bytes.drain(at + 3..at + 5);
    }
    bytes
}

fn with_16_bits(bytes: &[u8], instruction: &Instruction) -> Vec<u8> {
    let mut bytes = without_prefix(bytes, OPERAND_SIZE);
    if (0..instruction.op_count()).any(|at| instruction.op_kind(at) == OpKind::Immediate32) {
        bytes.truncate(bytes.len() - 2);
    }
    bytes
}

/// The shortest form of an instruction that [narrows](Effect::narrows).
fn narrowed(bytes: &[u8], instruction: &Instruction, used_after: Parts) -> Vec<u8> {
    const MOV_BYTE: u8 = 0x8A;
    const MOV_WORD: u8 = 0x8B;
    const MOV_IMM8: u8 = 0xB0;
    const XCHG_AX: u8 = 0x90;
    let mut bytes = with_16_bits(bytes, instruction);
    let (result, source) = (instruction.op0_register(), instruction.op1_register());
    let only_low = result.number() < 4 && used_after & of(result, HIGH) == 0;
    let moves_word = matches!(
        instruction.code(),
        Code::Movzx_r32_rm16 | Code::Mov_rm32_r32 | Code::Mov_r32_rm32
    );
    let opcode = split_prefixes(&bytes).0.len();
    match instruction.code() {
        Code::Movzx_r32_rm16 => drop(bytes.splice(opcode..opcode + 2, [MOV_WORD])),
        Code::Movzx_r32_rm8 if only_low => drop(bytes.splice(opcode..opcode + 2, [MOV_BYTE])),
        _ => {}
    }
    let is_unused = used_after & of(result, LOW | HIGH) == 0 && result != Register::ESP;
    if is_unused || moves_word && source.is_gpr() && source.number() == result.number() {
        bytes.clear();
    } else if instruction.code() == Code::Mov_r32_imm32 && only_low {
        bytes = vec![MOV_IMM8 | result.number() as u8, bytes[1]];
    } else if moves_word && source.is_gpr() && used_after & of(source, LOW | HIGH) == 0 {
        // An exchange with AX takes one byte.
        if let (0, other) | (other, 0) = (source.number(), result.number()) {
            bytes = vec![XCHG_AX | other as u8];
        }
    }
    bytes
}

/// The lines that can follow each line in its own function, by index.
fn successors(lines: &[Line], index_of: &BTreeMap<Label, usize>) -> Vec<Vec<usize>> {
    let of_line = |(index, line): (usize, &Line)| match line.operation {
        Operation::Return => vec![],
        Operation::Jump(to) => vec![index_of[&to]],
        Operation::Branch(_, to) => vec![index + 1, index_of[&to]],
        _ => Vec::from_iter(Some(index + 1).filter(|next| *next < lines.len())),
    };
    lines.iter().enumerate().map(of_line).collect()
}

pub fn narrow(lines: &mut [Line], roots: &BTreeSet<Label>) {
    let index_of: BTreeMap<_, _> =
        lines.iter().enumerate().map(|(index, line)| (line.label, index)).collect();
    let next = successors(lines, &index_of);
    join_constant_loads(lines, &targets(lines, roots));
    narrow_comparisons(lines, &next, &usage(lines, &next, &index_of), roots);
    let used_after = usage(lines, &next, &index_of);
    for (line, used_after) in lines.iter_mut().zip(used_after) {
        let (Some(instruction), Operation::Plain(bytes)) =
            (line.operation.decode(), &mut line.operation)
        else {
            continue;
        };
        let narrows = Effect::of(&instruction).narrows(used_after);
        if has_short_address(&instruction) && (narrows || instruction.mnemonic() != Mnemonic::Lea) {
            *bytes = with_short_address(bytes, instruction.memory_base());
        }
        if narrows {
            *bytes = narrowed(bytes, &instruction, used_after);
        } else if let [OPERAND_SIZE, opcode @ 0xB8..=0xBF, value @ ..0x80, 0, 0, 0] = bytes[..] {
            // A `mov` of a small constant that stays 32 bits wide is shorter as a push and a pop.
            *bytes = vec![OPERAND_SIZE, PUSH_IMM8, value, OPERAND_SIZE, POP | opcode & 7];
        }
    }
}

/// LLVM loads a small constant with a push and a pop. As a move, it can be narrowed.
fn join_constant_loads(lines: &mut [Line], targets: &BTreeSet<Label>) {
    for index in 1..lines.len() {
        if let [Operation::Plain(push), Operation::Plain(pop)] =
            [&lines[index - 1].operation, &lines[index].operation]
            && let (&[OPERAND_SIZE, PUSH_IMM8, value], &[OPERAND_SIZE, opcode @ 0x58..=0x5F]) =
                (&push[..], &pop[..])
            && !targets.contains(&lines[index].label)
        {
            let value = i32::from(value as i8).to_le_bytes();
            lines[index - 1].operation =
                Operation::Plain([&[OPERAND_SIZE, MOV_IMM | opcode & 7][..], &value].concat());
            lines[index].operation = Operation::Plain(Vec::new());
        }
    }
}

/// Liveness analysis: for each line, the parts that are used after it.
fn usage(lines: &[Line], next: &[Vec<usize>], index_of: &BTreeMap<Label, usize>) -> Vec<Parts> {
    let effects: Vec<_> = lines
        .iter()
        .map(|line| line.operation.decode().map_or(Effect::default(), |it| Effect::of(&it)))
        .collect();
    let mut returns = BTreeMap::new();
    for line in lines {
        if let Operation::Call(to) = line.operation {
            returns.entry(to).or_insert_with(|| returns_from(index_of[&to], lines, next));
        }
    }
    let (mut before, mut after) = (vec![0; lines.len()], vec![0; lines.len()]);
    loop {
        let old = (before.clone(), after.clone());
        for (index, line) in lines.iter().enumerate().rev() {
            after[index] |= next[index].iter().fold(0, |all, next| all | before[*next]);
            let used = after[index];
            before[index] = match line.operation {
                Operation::Return => used | REGISTERS & !SCRATCH,
                Operation::Branch(condition, _) => used | flags_of_condition(condition),
                Operation::Call(to) => {
                    returns[&to].iter().for_each(|exit: &usize| after[*exit] |= used & SCRATCH);
                    used & REGISTERS & !SCRATCH | before[index_of[&to]] & SCRATCH
                }
                _ => effects[index].used_before(used),
            };
        }
        if (&before, &after) == (&old.0, &old.1) {
            return after;
        }
    }
}

fn flags_of_condition(condition: u8) -> Parts {
    flags(crate::code::decode(&[0x70 | condition, 0], 16, 0)[0].rflags_read())
}

/// The returns that a function can reach, also through jumps into other functions.
fn returns_from(start: usize, lines: &[Line], next: &[Vec<usize>]) -> Vec<usize> {
    let (mut seen, mut waiting) = (BTreeSet::new(), vec![start]);
    while let Some(index) = waiting.pop() {
        if seen.insert(index) {
            waiting.extend(&next[index]);
        }
    }
    seen.into_iter().filter(|index| lines[*index].operation == Operation::Return).collect()
}

/// Narrows the unsigned comparisons of values whose upper halves are known to be 0.
fn narrow_comparisons(
    lines: &mut [Line],
    next: &[Vec<usize>],
    used_after: &[Parts],
    roots: &BTreeSet<Label>,
) {
    let called = lines.iter().filter(|it| matches!(it.operation, Operation::Call(_)));
    let functions: BTreeSet<_> =
        called.filter_map(|it| it.operation.target()).chain(roots.iter().copied()).collect();
    let instructions: Vec<_> = lines.iter().map(|line| line.operation.decode()).collect();
    let changes: Vec<_> = instructions.iter().map(|it| it.as_ref().map_or(0, changed)).collect();
    // For each line, the upper halves that are known to be 0 before it.
    let mut zero: Vec<_> =
        lines.iter().map(|it| if functions.contains(&it.label) { 0 } else { ALL_UPPER }).collect();
    loop {
        let old = zero.clone();
        for (index, line) in lines.iter().enumerate() {
            let mut known = zero[index] & !changes[index];
            if let Some(instruction) =
                instructions[index].filter(|it| clears_upper_half(it, zero[index]))
            {
                known |= of(instruction.op0_register(), UPPER);
            } else if matches!(line.operation, Operation::Call(_)) {
                known &= !SCRATCH;
            }
            next[index].iter().for_each(|next| zero[*next] &= known);
        }
        if zero == old {
            break;
        }
    }
    let signed = flags(!(RflagsBits::ZF | RflagsBits::CF));
    for (index, line) in lines.iter_mut().enumerate() {
        if let (Some(instruction), Operation::Plain(bytes)) =
            (&instructions[index], &mut line.operation)
            && matches!(instruction.mnemonic(), Mnemonic::Cmp | Mnemonic::Test)
            && (0..2).all(|operand| is_below_64k(instruction, operand, zero[index]))
            && used_after[index] & signed == 0
        {
            *bytes = with_16_bits(bytes, instruction);
        }
    }
}

/// The parts that an instruction may change.
fn changed(instruction: &Instruction) -> Parts {
    let mut factory = InstructionInfoFactory::new();
    let used = factory.info(instruction).used_registers().iter();
    let written = used.filter(|it| !matches!(it.access(), OpAccess::Read | OpAccess::CondRead));
    written.fold(0, |all, it| all | parts(it.register()))
}

/// Whether an operand is of 32 bits, with an upper half of 0.
fn is_below_64k(instruction: &Instruction, operand: u32, zero: Parts) -> bool {
    match instruction.op_kind(operand) {
        OpKind::Register => {
            let register = instruction.op_register(operand);
            register.is_gpr32() && zero & of(register, UPPER) != 0
        }
        OpKind::Immediate32 | OpKind::Immediate8to32 => {
            instruction.immediate(operand) as u32 <= 0xFFFF
        }
        _ => false,
    }
}

fn clears_upper_half(instruction: &Instruction, zero: Parts) -> bool {
    let is_small = |operand| is_below_64k(instruction, operand, zero);
    instruction.op0_register().is_gpr32()
        && match instruction.mnemonic() {
            Mnemonic::Movzx => true,
            Mnemonic::Mov => is_small(1),
            Mnemonic::And => is_small(0) || is_small(1),
            Mnemonic::Shr => is_small(0),
            Mnemonic::Xor if instruction.op0_register() == instruction.op1_register() => true,
            Mnemonic::Or | Mnemonic::Xor => is_small(0) && is_small(1),
            _ => false,
        }
}
