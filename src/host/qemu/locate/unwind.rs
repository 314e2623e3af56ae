//! Unwinds the guest's stack. A finding needs its callers, because the faulting instruction is
//! usually inside a helper such as `outb`.

use super::{
    Symbols,
    origins::Callers,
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
/// The first three bytes of `endbr32` and `endbr64`, which may precede the prologue.
const END_BRANCH: [u8; 3] = [0xF3, 0x0F, 0x1E];

/// The call frame information of a program.
pub struct Unwinder {
    /// The size of an address.
    width: u8,
    bases: BaseAddresses,
    eh_frame: EhFrame<Bytes>,
    debug_frame: DebugFrame<Bytes>,
}

/// Where a function saved its caller's registers, as offsets from the caller's stack pointer.
struct FrameLayout {
    /// The caller's stack pointer, as a register plus an offset.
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

    fn layout_from_cfi(
        &self,
        section: &impl UnwindSection<Bytes>,
        address: u64,
    ) -> Option<FrameLayout> {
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
        Some(FrameLayout {
            base: (register, offset),
            return_address: saved(return_address)?,
            frame_pointer: saved(frame_pointer),
        })
    }

    /// Many linker scripts discard the call frame information (CFI). A standard prologue then shows
    /// that the function uses a frame pointer.
    fn layout_from_prologue(&self, function: &Function) -> Option<FrameLayout> {
        let start = function.prologue.strip_prefix(&END_BRANCH).and_then(|rest| rest.get(1..));
        let (start, width) = (start.unwrap_or(&function.prologue), i64::from(self.width));
        FRAME_PROLOGUES.iter().any(|code| start.starts_with(code)).then(|| FrameLayout {
            base: (self.registers()[1], 2 * width),
            return_address: -width,
            frame_pointer: Some(-2 * width),
        })
    }
}

impl Symbols {
    /// The return addresses on `stack`. Unwinding stops at the first frame with an unknown layout.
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
            let layout = (unwinder.layout_from_cfi(&unwinder.eh_frame, address))
                .or_else(|| unwinder.layout_from_cfi(&unwinder.debug_frame, address))
                .or_else(|| unwinder.layout_from_prologue(self.function(address)?))?;
            let (register, offset) = layout.base;
            let (_, base) =
                unwinder.registers().into_iter().zip(pointers).find(|&(is, _)| is == register)?;
            let caller_stack = base.checked_add_signed(offset)?;
            let saved = |offset| read(caller_stack.checked_add_signed(offset)?);
            let return_address = saved(layout.return_address)?;
            pointers = [caller_stack, layout.frame_pointer.map_or(Some(pointers[1]), saved)?];
            address = return_address.checked_sub(1).filter(|&call| self.covers(call))?;
            Some(return_address)
        };
        let mut callers = Callers::default();
        for (caller, found) in callers.iter_mut().zip(core::iter::from_fn(&mut step)) {
            *caller = found;
        }
        callers
    }
}
