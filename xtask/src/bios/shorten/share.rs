//! Keeps one copy of each run of instructions that repeats. A run that ends a function or ends in a
//! jump is jumped to, and any other becomes a subroutine.

use super::{Label, Line, NEAR_RETURN, Operation, mod_rm_position, targets};
use iced_x86::Register;
use std::{
    cmp::Reverse,
    collections::{BTreeMap, BTreeSet, BinaryHeap},
};

/// The length of a near call or a near jump.
const LINK_LEN: usize = 3;
const LONGEST_RUN: usize = 24;
/// A loop of up to this many instructions polls a port or copies bytes, and gets no calls.
const TIGHT_LOOP: usize = 16;
/// The bases of the labels for each kind of added code. All are above the compiler's labels.
const FIRST_SUBROUTINE: Label = 1 << 16;
const NEAR_ENTRY: Label = 1 << 17;
const PROLOGUE: Label = 1 << 18;
const SECOND_SUBROUTINE: Label = 1 << 19;

/// A run, by its length in lines and the places where it starts.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    len: usize,
    starts: Vec<usize>,
}

pub fn share(mut lines: Vec<Line>, roots: &BTreeSet<Label>) -> Vec<Line> {
    let wanted = targets(&lines, roots);
    lines.retain(|line| {
        line.operation != Operation::Plain(Vec::new()) || wanted.contains(&line.label)
    });
    let lines = make_subroutines(join_endings(lines, roots), roots, FIRST_SUBROUTINE);
    // The second round finds the runs that end in a call.
    let lines = make_subroutines(add_near_entries(lines), roots, SECOND_SUBROUTINE);
    join_endings(lines, roots)
}

fn bytes(lines: &[Line]) -> usize {
    lines.iter().map(|line| line.operation.encode(0, false).len()).sum()
}

/// Tail merging: of equal runs that end in a return or a jump, keeps one and jumps to it.
fn join_endings(mut lines: Vec<Line>, roots: &BTreeSet<Label>) -> Vec<Line> {
    let saving = |run: &[Line], count: usize| {
        let ends = matches!(
            run.last().map(|it| &it.operation),
            Some(Operation::Return | Operation::Jump(_))
        );
        if ends { (count - 1) * bytes(run).saturating_sub(LINK_LEN) } else { 0 }
    };
    let mut removed = vec![false; lines.len()];
    for Run { len, starts } in choose(&lines, roots, &vec![true; lines.len()], saving) {
        for &start in &starts[1..] {
            lines[start].operation = Operation::Jump(lines[starts[0]].label);
            removed[start + 1..start + len].fill(true);
        }
    }
    lines.into_iter().zip(removed).filter(|(_, removed)| !removed).map(|(line, _)| line).collect()
}

/// Outlining: turns repeated runs into subroutines, with labels from `first` on.
fn make_subroutines(mut lines: Vec<Line>, roots: &BTreeSet<Label>, first: Label) -> Vec<Line> {
    let is_call = |line: &Line| matches!(line.operation, Operation::NearCall(_));
    let can_move = |line: &Line| is_call(line) || in_subroutine(&line.operation).is_some();
    let mut usable: Vec<_> =
        lines.iter().map(|line| line.label < FIRST_SUBROUTINE && can_move(line)).collect();
    for (end, line) in lines
        .iter()
        .enumerate()
        .filter(|(_, it)| matches!(it.operation, Operation::Branch(..) | Operation::Jump(_)))
    {
        let is_start = |start: &usize| Some(lines[*start].label) == line.operation.target();
        if let Some(start) = (end.saturating_sub(TIGHT_LOOP)..end).find(is_start) {
            usable[start..end].fill(false);
        }
    }
    let saving = |run: &[Line], count: usize| {
        let Some((last, others)) =
            run.split_last().filter(|(_, others)| !others.iter().any(is_call))
        else {
            return 0;
        };
        let ending = if is_call(last) { LINK_LEN } else { bytes(std::slice::from_ref(last)) + 1 };
        (count * bytes(run).saturating_sub(LINK_LEN)).saturating_sub(bytes(others) + ending)
    };
    let (mut removed, mut subroutines) = (vec![false; lines.len()], Vec::new());
    for (label, Run { len, starts }) in
        (first..).step_by(2).zip(choose(&lines, roots, &usable, saving))
    {
        let run = &lines[starts[0]..][..len];
        let body = run.iter().filter_map(|line| in_subroutine(&line.operation)).flatten();
        subroutines.push(Line { label, operation: Operation::Plain(body.collect()) });
        // A call at the end becomes a jump, so that the stack is as that code expects.
        let ending = run[len - 1]
            .operation
            .target()
            .map_or(Operation::Plain(vec![NEAR_RETURN]), Operation::Jump);
        subroutines.push(Line { label: label + 1, operation: ending });
        for start in starts {
            lines[start].operation = Operation::NearCall(label);
            removed[start + 1..start + len].fill(true);
        }
    }
    let kept = lines.into_iter().zip(removed).filter(|(_, removed)| !removed).map(|(line, _)| line);
    kept.chain(subroutines).collect()
}

/// Gives a function with many callers an entry for near calls, and moves the pushes that start
/// functions into subroutines. No function takes an argument in AX, so it can hold the return address.
fn add_near_entries(lines: Vec<Line>) -> Vec<Line> {
    /// `pop ax; push cs; push ax`
    const MAKE_FAR: [u8; 3] = [0x58, super::PUSH_CS, 0x50];
    const POP_AX: [u8; 1] = [0x58];
    const JMP_AX: [u8; 2] = [0xFF, 0xE0];
    let mut callers = BTreeMap::<_, usize>::new();
    for line in &lines {
        if let Operation::Call(to) = line.operation {
            *callers.entry(to).or_default() += 1;
        }
    }
    // A near call saves one byte, so the entry pays off if it has more callers than bytes.
    let is_popular =
        |label: Label| callers.get(&label).is_some_and(|count| *count > MAKE_FAR.len());
    let push = |line: &Line| match &line.operation {
        // EBX, EBP, ESI or EDI.
        Operation::Plain(bytes) if matches!(bytes[..], [0x66, 0x53 | 0x55..=0x57]) => {
            Some(bytes.clone())
        }
        _ => None,
    };
    let jumped_to = targets(&lines, &BTreeSet::new());
    let (mut result, mut prologues, mut index) = (Vec::new(), Vec::new(), 0);
    while let Some(line) = lines.get(index) {
        let (label, mut operation, mut len) = (line.label, line.operation.clone(), 1);
        if is_popular(label) {
            result.push(Line {
                label: NEAR_ENTRY + label,
                operation: Operation::Plain(MAKE_FAR.into()),
            });
        }
        let straight = lines[index..]
            .iter()
            .take_while(|it| it.label == label || !jumped_to.contains(&it.label));
        let pushes: Vec<_> = straight.map_while(push).take(4).collect();
        if callers.contains_key(&label) && pushes.len() >= 3 {
            let code = Operation::Plain([&POP_AX[..], &pushes.concat(), &JMP_AX].concat());
            let known = prologues.iter().position(|it| *it == code).unwrap_or(prologues.len());
            prologues.extend((known == prologues.len()).then_some(code));
            (operation, len) = (Operation::NearCall(PROLOGUE + known as Label), pushes.len());
        } else if let Operation::Call(to) = operation
            && is_popular(to)
        {
            operation = Operation::NearCall(NEAR_ENTRY + to);
        }
        result.push(Line { label, operation });
        index += len;
    }
    result.extend((PROLOGUE..).zip(prologues).map(|(label, operation)| Line { label, operation }));
    result
}

/// An instruction's bytes for use in a subroutine, whose return address adds 2 to each offset from
/// ESP. `None` if the instruction cannot move there.
fn in_subroutine(operation: &Operation) -> Option<Vec<u8>> {
    const DISPLACEMENT_8: u8 = 0b01;
    let (Operation::Plain(bytes), Some(instruction)) = (operation, operation.decode()) else {
        return None;
    };
    let is_stack_pointer = |at| instruction.op_register(at).full_register32() == Register::ESP;
    // A push and a pop that load a constant are one line, and leave the stack as it was.
    let is_single = instruction.len() == bytes.len();
    if is_single && instruction.is_stack_instruction()
        || (0..instruction.op_count()).any(is_stack_pointer)
    {
        return None;
    }
    let mut bytes = bytes.clone();
    if instruction.memory_base() == Register::ESP {
        // The displacement follows the ModR/M and SIB bytes.
        let at = mod_rm_position(&bytes);
        match bytes[at] >> 6 {
            0 => {
                bytes[at] |= DISPLACEMENT_8 << 6;
                bytes.insert(at + 2, 2);
            }
            DISPLACEMENT_8 => bytes[at + 2] = (bytes[at + 2] as i8).checked_add(2)? as u8,
            _ => return None,
        }
    }
    Some(bytes)
}

/// Chooses runs of `usable` lines that do not overlap, those with the greatest `saving` first.
fn choose(
    lines: &[Line],
    roots: &BTreeSet<Label>,
    usable: &[bool],
    saving: impl Fn(&[Line], usize) -> usize,
) -> Vec<Run> {
    let value = |run: &Run| match run.starts[..] {
        [first, _, ..] => saving(&lines[first..][..run.len], run.starts.len()),
        _ => 0,
    };
    let runs = repeated_runs(lines, &targets(lines, roots), usable).into_iter();
    let mut waiting: BinaryHeap<_> = runs.map(|run| (value(&run), Reverse(run))).collect();
    let (mut taken, mut chosen) = (vec![false; lines.len()], Vec::new());
    while let Some((expected @ 1.., Reverse(mut run))) = waiting.pop() {
        let mut end = 0;
        run.starts.retain(|&start| {
            let is_free = start >= end && !taken[start..start + run.len].contains(&true);
            end = if is_free { start + run.len } else { end };
            is_free
        });
        if value(&run) < expected {
            waiting.push((value(&run), Reverse(run)));
        } else {
            run.starts.iter().for_each(|&start| taken[start..start + run.len].fill(true));
            chosen.push(run);
        }
    }
    chosen
}

/// Every run that occurs twice or more, and that is entered only at its start.
fn repeated_runs(lines: &[Line], targets: &BTreeSet<Label>, usable: &[bool]) -> Vec<Run> {
    let (mut all, mut shorter) = (Vec::new(), vec![Vec::from_iter(0..lines.len())]);
    for len in 1..=LONGEST_RUN {
        let mut longer = Vec::new();
        for starts in shorter {
            let mut by_last = BTreeMap::<_, Vec<_>>::new();
            for start in
                starts.into_iter().filter(|start| usable.get(start + len - 1) == Some(&true))
            {
                let last = &lines[start + len - 1];
                if len == 1 || !targets.contains(&last.label) {
                    by_last.entry(&last.operation).or_default().push(start);
                }
            }
            longer.extend(by_last.into_values().filter(|starts| starts.len() > 1));
        }
        all.extend(longer.iter().map(|starts| Run { len, starts: starts.clone() }));
        shorter = longer;
    }
    all
}
