//! The ROM's entry points, and the [`Machine`] that is a PC in real or virtual-8086 mode.
//!
//! While Rust runs, DS and ES equal SS, the upper half of ESP is 0 and the direction flag is clear,
//! so that a Rust pointer is an offset in the caller's stack. FS is 0, for the vectors and the data
//! area. GS is loaded for each access to other memory. The ROM is never written.

use crate::FAMILY;
use bios::{
    Far, Flags, Machine, Registers, Value,
    layout::{Family, Field, directory},
};
use core::arch::{asm, global_asm};

global_asm!(
    include_str!("entries.s"),
    directory_end = const directory::END,
    has_vbe = const !matches!(FAMILY, Family::Ega) as u8,
    is_c435 = const matches!(FAMILY, Family::C435) as u8,
    power_on = sym power_on,
    video = sym video,
    print_screen = sym print_screen,
    window = sym window,
    nmi = sym nmi,
    options(att_syntax),
);

extern "fastcall" fn power_on(_: &mut Registers) {
    bios::power_on(RealMode);
}

extern "fastcall" fn video(registers: &mut Registers) {
    bios::video(RealMode, registers);
}

extern "fastcall" fn print_screen(_: &mut Registers) {
    bios::print_screen(RealMode);
}

extern "fastcall" fn window(registers: &mut Registers) {
    bios::window_function(RealMode, registers);
}

/// Leaves in EAX the handler to chain to, or 0.
extern "fastcall" fn nmi(registers: &mut Registers) {
    let next = bios::nmi(RealMode).unwrap_or(Far { offset: 0, segment: 0 });
    registers.ax.set(next.offset);
    registers.ax.upper = next.segment.to_le_bytes();
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        /// Defined nowhere, so that a core with a path to a panic does not link.
        safe fn the_bios_must_not_panic() -> !;
    }
    the_bios_must_not_panic()
}

/// Runs `mov REGISTER, ADDRESS` with a register of the size of `T`.
macro_rules! load {
    ($address:literal, $($operands:tt)*) => {
        match size_of::<T>() {
            1 => {
                let value: u8;
                asm!(concat!("mov {0}, ", $address), lateout(reg_byte) value, $($operands)*);
                T::truncate(value.into())
            }
            2 => {
                let value: u16;
                asm!(concat!("mov {0:x}, ", $address), lateout(reg) value, $($operands)*);
                T::truncate(value.into())
            }
            _ => {
                let value: u32;
                asm!(concat!("mov {0:e}, ", $address), lateout(reg) value, $($operands)*);
                T::truncate(value)
            }
        }
    };
}

/// Runs `mov ADDRESS, REGISTER` with a register of the size of `T`.
macro_rules! store {
    ($value:expr, $address:literal, $($operands:tt)*) => {{
        let value: u32 = $value.into();
        match size_of::<T>() {
            1 => asm!(concat!("mov ", $address, ", {0}"), in(reg_byte) value as u8, $($operands)*),
            2 => asm!(concat!("mov ", $address, ", {0:x}"), in(reg) value as u16, $($operands)*),
            _ => asm!(concat!("mov ", $address, ", {0:e}"), in(reg) value, $($operands)*),
        }
    }};
}

#[derive(Clone, Copy)]
struct RealMode;

impl RealMode {
    #[inline(always)]
    fn load_gs(self, segment: u16) {
        // SAFETY: any value is a valid segment in this mode, and Rust's own code never uses GS.
        unsafe { asm!("mov gs, {0:x}", in(reg) segment, options(nomem, nostack, preserves_flags)) }
    }
}

impl Machine for RealMode {
    #[inline(always)]
    fn family(self) -> Family {
        FAMILY
    }

    #[inline(always)]
    fn input(self, port: u16) -> u8 {
        let value;
        // SAFETY: the ports of the card and the speaker cannot change the stack.
        unsafe { asm!("in al, dx", in("dx") port, out("al") value, options(nomem, nostack)) };
        value
    }

    #[inline(always)]
    fn output(self, port: u16, value: u8) {
        // SAFETY: as in `input`.
        unsafe { asm!("out dx, al", in("dx") port, in("al") value, options(nomem, nostack)) }
    }

    #[inline(always)]
    fn output_indexed(self, port: u16, index: u8, value: u8) {
        // SAFETY: as in `input`.
        unsafe {
            asm!("out dx, ax", in("dx") port, in("al") index, in("ah") value, options(nomem, nostack))
        }
    }

    #[inline(always)]
    fn directory<T: Value, const AT: u16>(self, _: Field<T, AT>) -> T {
        // SAFETY: it reads the ROM, which never changes.
        unsafe { load!("cs:[{at}]", at = const AT, options(pure, nomem, nostack, preserves_flags)) }
    }

    #[inline(always)]
    fn rom<T: Value, const AT: u16>(self, base: u16, _: Field<T, AT>) -> T {
        // SAFETY: as in `directory`.
        unsafe {
            load!("cs:[bx + {at}]", at = const AT, in("bx") base, options(nomem, nostack, preserves_flags))
        }
    }

    #[inline(always)]
    fn bda<T: Value, const AT: u16>(self, _: Field<T, AT>) -> T {
        // SAFETY: it reads a vector or the data area, where Rust keeps nothing.
        unsafe { load!("fs:[{at}]", at = const AT, options(nomem, nostack, preserves_flags)) }
    }

    #[inline(always)]
    fn set_bda<T: Value, const AT: u16>(self, _: Field<T, AT>, value: T) {
        // SAFETY: it writes a vector or the data area, where Rust keeps nothing.
        unsafe {
            store!(value, "fs:[{at}]", at = const AT, options(nomem, nostack, preserves_flags))
        }
    }

    #[inline(always)]
    fn read<T: Value>(self, at: Far) -> T {
        self.load_gs(at.segment);
        // SAFETY: a read changes no memory.
        unsafe { load!("gs:[di]", in("di") at.offset, options(nomem, nostack, preserves_flags)) }
    }

    #[inline(always)]
    fn write<T: Value>(self, at: Far, value: T) {
        self.load_gs(at.segment);
        // SAFETY: it writes video memory or the caller's buffer, and no buffer lies below the
        // caller's stack pointer, where Rust's memory is.
        unsafe {
            store!(value, "gs:[di]", in("di") at.offset, options(nomem, nostack, preserves_flags))
        }
    }

    #[inline(always)]
    fn fill(self, at: Far, len: u16, pattern: u16) {
        // SAFETY: it writes only video memory, and restores ES.
        unsafe {
            asm!(
                "push es", "mov es, {segment:x}",
                "push ax", "push ax", "pop eax",
                "push cx", "shr cx, 2", "rep stosd", "pop cx",
                "test cl, 2", "jz 2f", "stosw",
                "2:", "test cl, 1", "jz 3f", "stosb",
                "3:", "pop es",
                segment = in(reg) at.segment,
                inout("di") at.offset => _, inout("cx") len => _, inout("ax") pattern => _,
            )
        }
    }

    #[inline(always)]
    fn copy(self, to: Far, from: u16, len: u16, bytewise: bool) {
        // SAFETY: it writes only video memory, and restores DS, ES and SI, which LLVM reserves.
        unsafe {
            asm!(
                "push ds", "push es", "push si",
                "mov ds, dx", "mov es, dx", "mov si, bx",
                "test al, al", "jnz 2f",
                "push cx", "shr cx, 2", "rep movsd", "pop cx", "and cx, 3",
                "2:", "rep movsb",
                "pop si", "pop es", "pop ds",
                in("dx") to.segment, in("bx") from, in("al") u8::from(bytewise),
                inout("di") to.offset => _, inout("cx") len => _,
            )
        }
    }

    #[inline(always)]
    fn disable_interrupts(self) -> Flags {
        let flags;
        // SAFETY: a virtual-8086 monitor emulates these instructions if it traps them.
        unsafe { asm!("pushf", "pop {0:x}", "cli", out(reg) flags, options(nomem)) };
        Flags(flags)
    }

    #[inline(always)]
    fn restore_interrupts(self, before: Flags) {
        // SAFETY: these flags were saved while Rust ran, so their direction flag is clear.
        unsafe { asm!("push {0:x}", "popf", in(reg) before.0, options(nomem)) }
    }

    #[inline(always)]
    fn send_to_printer(self, byte: u8) -> u8 {
        let status: u16;
        // SAFETY: INT 17h changes only AH.
        unsafe { asm!("int 0x17", inout("ax") u16::from(byte) => status, in("dx") 0_u16) };
        (status >> 8) as u8
    }
}
