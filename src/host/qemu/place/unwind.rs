//! Finds the callers on the guest's stack: the instruction at fault is mostly in an `outb`.

use super::{
    Symbols,
    ledger::Callers,
    symbols::{Bytes, Function},
};
use crate::qemu::host::hmp::Stack;
use gimli::{
    BaseAddresses, CfaRule, DebugFrame, EhFrame, Register, RegisterRule, UnwindContext,
    UnwindSection, X86, X86_64,
};

/// `push ebp; mov ebp, esp` in its two encodings, for 32 and 64 bits.
const FRAME_PROLOGUES: [&[u8]; 4] = [
    &[0x55, 0x89, 0xE5],
    &[0x55, 0x8B, 0xEC],
    &[0x55, 0x48, 0x89, 0xE5],
    &[0x55, 0x48, 0x8B, 0xEC],
];
/// `endbr32` and `endbr64`, which may come first, but for their last byte.
const END_BRANCH: [u8; 3] = [0xF3, 0x0F, 0x1E];

/// The call frame information of a program.
pub struct Unwinder {
    /// The size of an address.
    width: u8,
    bases: BaseAddresses,
    eh_frame: EhFrame<Bytes>,
    debug_frame: DebugFrame<Bytes>,
}

/// Where a function has its caller's registers, all counted from the caller's stack pointer.
struct Layout {
    /// That stack pointer is this far from a register.
    base: (Register, i64),
    return_address: i64,
    /// `None` if the frame pointer is still the caller's.
    frame_pointer: Option<i64>,
}

impl Unwinder {
    pub fn new(is_64: bool, (eh_address, eh_frame): (u64, Bytes), debug_frame: Bytes) -> Self {
        let width = if is_64 { 8 } else { 4 };
        let (mut eh_frame, mut debug_frame) =
            (EhFrame::from(eh_frame), DebugFrame::from(debug_frame));
        eh_frame.set_address_size(width);
        debug_frame.set_address_size(width);
        Self {
            width,
            bases: BaseAddresses::default().set_eh_frame(eh_address),
            eh_frame,
            debug_frame,
        }
    }

    /// The stack pointer, the frame pointer and the return address, as DWARF numbers them.
    fn registers(&self) -> [Register; 3] {
        if self.width == 8 {
            [X86_64::RSP, X86_64::RBP, X86_64::RA]
        } else {
            [X86::ESP, X86::EBP, X86::RA]
        }
    }

    fn described(&self, section: &impl UnwindSection<Bytes>, address: u64) -> Option<Layout> {
        let (mut context, [_, frame_pointer, return_address]) =
            (UnwindContext::new(), self.registers());
        let common =
            |section: &_, bases: &_, offset| UnwindSection::cie_from_offset(section, bases, offset);
        let row =
            section.unwind_info_for_address(&self.bases, &mut context, address, common).ok()?;
        let saved = |register| match row.register(register) {
            RegisterRule::Offset(offset) => Some(offset),
            _ => None,
        };
        let &CfaRule::RegisterAndOffset { register, offset } = row.cfa() else { return None };
        Some(Layout {
            base: (register, offset),
            return_address: saved(return_address)?,
            frame_pointer: saved(frame_pointer),
        })
    }

    /// Many linker scripts discard the descriptions, but a function's start shows a frame pointer.
    fn evident(&self, function: &Function) -> Option<Layout> {
        let start = function.prologue.strip_prefix(&END_BRANCH).and_then(|rest| rest.get(1..));
        let (start, width) = (start.unwrap_or(&function.prologue), i64::from(self.width));
        FRAME_PROLOGUES.iter().any(|code| start.starts_with(code)).then(|| Layout {
            base: (self.registers()[1], 2 * width),
            return_address: -width,
            frame_pointer: Some(-2 * width),
        })
    }
}

impl Symbols {
    /// It stops where it would have to guess.
    pub fn callers(&self, instruction: u64, stack: &Stack) -> Callers {
        let unwinder = &self.unwinder;
        let read = |address: u64| {
            let bytes =
                stack.bytes.get(usize::try_from(address.checked_sub(stack.pointer)?).ok()?..)?;
            let bytes = bytes.get(..unwinder.width.into())?;
            Some(bytes.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)))
        };
        let (mut address, mut pointers) = (instruction, [stack.pointer, stack.frame_pointer]);
        let mut step = || {
            let layout = (unwinder.described(&unwinder.eh_frame, address))
                .or_else(|| unwinder.described(&unwinder.debug_frame, address))
                .or_else(|| unwinder.evident(self.function(address)?))?;
            let (register, offset) = layout.base;
            let (_, base) =
                unwinder.registers().into_iter().zip(pointers).find(|&(is, _)| is == register)?;
            let top = base.checked_add_signed(offset)?;
            let saved = |offset| read(top.checked_add_signed(offset)?);
            let back = saved(layout.return_address)?;
            pointers = [top, layout.frame_pointer.map_or(Some(pointers[1]), saved)?];
            address = back.checked_sub(1).filter(|&call| self.covers(call))?;
            Some(back)
        };
        let mut callers = Callers::default();
        for (caller, found) in callers.iter_mut().zip(core::iter::from_fn(&mut step)) {
            *caller = found;
        }
        callers
    }
}
