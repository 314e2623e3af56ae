//! What the services need of a PC: its ports, its memory and the caller's registers.

use crate::layout::{self, Family, Field};

/// A far pointer: a real-mode segment and offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Far {
    /// The offset, which wraps around within the segment.
    pub offset: u16,
    /// The segment.
    pub segment: u16,
}

impl Far {
    pub(crate) const fn new(segment: u16, offset: u16) -> Self {
        Self { offset, segment }
    }

    pub(crate) const fn rom(offset: u16) -> Self {
        Self::new(layout::SEGMENT, offset)
    }

    /// From a pointer as it is stored in memory.
    pub(crate) const fn unpack(pointer: u32) -> Self {
        Self::new((pointer >> 16) as u16, pointer as u16)
    }

    pub(crate) const fn pack(self) -> u32 {
        (self.segment as u32) << 16 | self.offset as u32
    }

    pub(crate) const fn plus(self, bytes: u16) -> Self {
        Self::new(self.segment, self.offset.wrapping_add(bytes))
    }

    /// The physical address.
    pub const fn linear(self) -> u32 {
        self.segment as u32 * 16 + self.offset as u32
    }
}

/// One of the caller's general registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Register {
    /// The low byte, such as AL.
    pub low: u8,
    /// The high byte, such as AH.
    pub high: u8,
    /// Bits 31 to 16.
    pub upper: [u8; 2],
}

impl Register {
    /// The low 16 bits, such as AX.
    #[inline(always)]
    pub const fn get(&self) -> u16 {
        u16::from_le_bytes([self.low, self.high])
    }

    /// Sets the low 16 bits.
    #[inline(always)]
    pub const fn set(&mut self, value: u16) {
        [self.low, self.high] = value.to_le_bytes();
    }
}

/// The caller's registers, as the entry code pushes them. Changes reach the caller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, packed)] // The caller's stack pointer may be odd.
#[allow(missing_docs, reason = "the processor's own names")]
pub struct Registers {
    pub di: Register,
    pub si: Register,
    pub bp: Register,
    /// `popad` ignores it.
    pub sp: Register,
    pub bx: Register,
    pub dx: Register,
    pub cx: Register,
    pub ax: Register,
    pub es: u16,
}

/// The processor's flags, as they were before interrupts were disabled.
#[derive(Clone, Copy, Debug)]
#[must_use = "pass this to `restore_interrupts`"]
pub struct Flags(pub u16);

/// An integer that is read or written with one access: `u8`, `u16` or `u32`.
pub trait Value: Copy + Into<u32> {
    /// Keeps the low bits.
    fn truncate(value: u32) -> Self;
}

macro_rules! values {
    ($($Type:ty),+) => {$(
        impl Value for $Type {
            #[inline(always)]
            fn truncate(value: u32) -> Self {
                value as Self
            }
        }
    )+};
}
values!(u8, u16, u32);

/// A PC with the card and its ROM.
///
/// A 386 faults on an access that straddles the end of a segment, so callers must not make one.
pub trait Machine: Copy {
    /// The family of the card's chip. In a ROM this is a constant, and the other families' code is
    /// dropped.
    fn family(self) -> Family;

    /// Reads a port.
    fn input(self, port: u16) -> u8;
    /// Writes a port.
    fn output(self, port: u16, value: u8);
    /// Writes an index port and the data port after it, in one cycle.
    fn output_indexed(self, port: u16, index: u8, value: u8);

    /// Reads a field of the [`directory`](layout::directory), the ROM's table of contents.
    fn directory<T: Value, const AT: u16>(self, field: Field<T, AT>) -> T;
    /// Reads a field of the table at `base` in the ROM.
    fn rom<T: Value, const AT: u16>(self, base: u16, field: Field<T, AT>) -> T;
    /// Reads a field of the BIOS data area (BDA), or an interrupt vector.
    fn bda<T: Value, const AT: u16>(self, field: Field<T, AT>) -> T;
    /// Writes a field of the BIOS data area, or an interrupt vector.
    fn set_bda<T: Value, const AT: u16>(self, field: Field<T, AT>, value: T);

    /// Reads any address, such as video memory or the caller's buffer, with one access.
    fn read<T: Value>(self, at: Far) -> T;
    /// Writes any address with one access.
    fn write<T: Value>(self, at: Far, value: T);
    /// Fills `len` bytes of video memory with the two bytes of `pattern` in turn.
    fn fill(self, at: Far, len: u16, pattern: u16);
    /// Copies `len` bytes of video memory from the offset `from` in the same segment. The latches
    /// hold only one byte of each plane, so a copy through them must be `bytewise`.
    fn copy(self, to: Far, from: u16, len: u16, bytewise: bool);

    /// Disables interrupts.
    fn disable_interrupts(self) -> Flags;
    /// Enables them again, if they were enabled.
    fn restore_interrupts(self, before: Flags);
    /// Sends a byte to the first printer through INT 17h, and returns the printer's status.
    fn send_to_printer(self, byte: u8) -> u8;
}

/// Any [`Machine`], with the helper methods that the services use.
pub(crate) trait Pc: Machine {
    #[inline(always)]
    fn is_vga(self) -> bool {
        self.family().is_vga()
    }

    /// Whether the board has a [`feature`](layout::feature). Where the family decides the answer,
    /// it is a constant, so that the compiler drops the unused code.
    #[inline(always)]
    fn has_feature(self, feature: u8) -> bool {
        match (self.family(), feature) {
            // The features are all a VGA's.
            (Family::Ega | Family::C435, _) => false,
            (Family::C453, layout::feature::EXTENSION_REGISTERS) => true,
            _ => self.directory(layout::directory::FEATURES) & feature != 0,
        }
    }

    #[inline(always)]
    fn rom_byte(self, at: u16) -> u8 {
        self.rom(at, Field::<u8, 0>(core::marker::PhantomData))
    }

    #[inline(always)]
    fn rom_word(self, at: u16) -> u16 {
        self.rom(at, Field::<u16, 0>(core::marker::PhantomData))
    }

    /// [`Machine::read`] of a byte.
    #[inline(always)]
    fn byte(self, at: Far) -> u8 {
        self.read(at)
    }

    /// Reads a word a byte at a time, since it may straddle the end of the caller's segment.
    fn word(self, at: Far) -> u16 {
        u16::from_le_bytes([self.read(at), self.read(at.plus(1))])
    }

    /// Writes a word a byte at a time, for the same reason.
    fn set_word(self, at: Far, value: u16) {
        self.write(at, value as u8);
        self.write(at.plus(1), (value >> 8) as u8);
    }

    /// Reads a far pointer.
    fn pointer(self, at: Far) -> Far {
        Far::new(self.word(at.plus(2)), self.word(at))
    }

    fn copy_bytes(self, to: Far, from: Far, len: u16) {
        for at in 0..len {
            self.write(to.plus(at), self.byte(from.plus(at)));
        }
    }

    /// Writes `len` bytes of the ROM to the caller's buffer, and then zeros up to `total`.
    fn copy_padded(self, to: Far, from: u16, len: u16, total: u16) {
        for at in 0..total {
            self.write(to.plus(at), if at < len { self.rom_byte(from + at) } else { 0 });
        }
    }

    /// Sets the bits of `mask` in a byte of the data area to those of `bits`.
    #[inline(always)]
    fn set_bda_bits<const AT: u16>(self, field: Field<u8, AT>, mask: u8, bits: u8) {
        self.set_bda(field, self.bda(field) & !mask | bits & mask);
    }
}

impl<M: Machine> Pc for M {}

/// All ones if `set`, and otherwise 0.
#[inline(always)]
pub(crate) const fn all_if(set: bool) -> u8 {
    if set { u8::MAX } else { 0 }
}
