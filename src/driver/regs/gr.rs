//! The registers of the VGA's graphics controller (GR), which is the data path between the
//! processor, the latches and the planes.

use super::{
    Bits, Planes,
    declare::{field_enums, registers},
};

field_enums! {
    /// How written data is combined with the latches.
    Function {
        /// The data replaces them.
        Replace,
        /// Data AND latches.
        And,
        /// Data OR latches.
        Or,
        /// Data XOR latches.
        Xor,
    }

    /// What a written byte means.
    WriteMode {
        /// Mode 0: data for each plane, rotated, unless set/reset is enabled for that plane.
        Data,
        /// Mode 1: nothing; the latches are written.
        Latches,
        /// Mode 2: a colour, whose low four bits each fill one plane's byte.
        Color,
        /// Mode 3: a mask, rotated and ANDed with the bit mask, for the set/reset colour.
        Mask,
    }

    /// What a read returns.
    ReadMode {
        /// Mode 0: the byte of one plane.
        Plane,
        /// Mode 1: a set bit for each pixel that has the compare colour.
        Compare,
    }

    /// Where video memory appears.
    MemoryMap {
        /// 128 KB at A0000h.
        A0000To128K,
        /// 64 KB at A0000h.
        A0000To64K,
        /// 32 KB at B0000h.
        B0000To32K,
        /// 32 KB at B8000h.
        B8000To32K,
    }
}

registers! {
    /// The colour that write mode 3, and write mode 0 with set/reset enabled, draw in.
    SetReset "GR00" at Graphics(0x00), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// One bit of the colour for each plane.
        0..=3 color: Planes,
    }

    /// Which planes take the set/reset colour in write mode 0.
    EnableSetReset "GR01" at Graphics(0x01), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The planes that ignore the processor's data.
        0..=3 planes: Planes,
    }

    /// The colour that read mode 1 looks for.
    ColorCompare "GR02" at Graphics(0x02), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// One bit of the colour for each plane.
        0..=3 color: Planes,
    }

    /// The rotator and the ALU.
    DataRotate "GR03" at Graphics(0x03), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// How many bits written data is rotated to the right.
        0..=2 count: Bits<3>,
        /// How the data is combined with the latches.
        3..=4 function: Function,
    }

    /// Which plane read mode 0 returns.
    ReadMapSelect "GR04" at Graphics(0x04), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The plane's number.
        0..=1 plane: Bits<2>,
    }

    /// The write mode, the read mode and the format of the shift registers.
    GraphicsMode "GR05" at Graphics(0x05), rw [AnyVga] {
        /// What a written byte means.
        0..=1 write_mode: WriteMode,
        /// What a read returns.
        3 read_mode: ReadMode,
        /// The low address bit chooses the plane that is read.
        4 odd_even: bool,
        /// Pixels are pairs of bits, as on a CGA.
        5 shift_interleave: bool,
        /// Pixels are whole bytes. Overrides `shift_interleave`.
        6 shift_256: bool,
    }

    /// Text or graphics, and where memory is mapped.
    Miscellaneous "GR06" at Graphics(0x06), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The character generator is bypassed.
        0 graphics: bool,
        /// The low address bit is replaced by a higher one, which chains odd planes to even.
        1 chain_odd_even: bool,
        /// Where video memory appears.
        2..=3 memory_map: MemoryMap,
    }

    /// Which planes read mode 1 compares.
    ColorDontCare "GR07" at Graphics(0x07), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The planes that take part. A clear bit is a plane that does not matter.
        0..=3 planes: Planes,
    }

    /// Which bits of a byte a write changes.
    BitMask "GR08" at Graphics(0x08), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// A clear bit is written from the latches.
        0..=7 mask: u8,
    }
}
