//! Finds a mode's record in the ROM.

use crate::{
    data::{self, option, switches},
    layout::{Core, Emulation, Field, directory, kind, record, setup},
    machine::{Pc, Value},
};
use core::num::NonZero;

pub const COLOR_TEXT: u8 = 3;
pub const MONO_TEXT: u8 = 7;

/// The offset of a mode's [`record`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Mode(NonZero<u16>);

impl Mode {
    #[inline(always)]
    pub fn get<T: Value, const AT: u16>(self, pc: impl Pc, field: Field<T, AT>) -> T {
        pc.rom(self.0.get(), field)
    }

    /// Whether it has any of these bits of [`kind`].
    #[inline(always)]
    pub fn is(self, pc: impl Pc, kinds: u8) -> bool {
        self.get(pc, record::KIND) & kinds != 0
    }

    /// The value of a standard register, by its offset in [`registers`](crate::layout::registers).
    pub fn register(self, pc: impl Pc, bank: u16, index: u8) -> u8 {
        pc.rom_byte(self.get(pc, record::REGISTERS) + bank + u16::from(index))
    }

    /// Its [`setup`] on the present display.
    pub fn setup(self, pc: impl Pc) -> u16 {
        self.get(pc, record::SETUPS) + setup::LEN * u16::from(data::display(pc))
    }

    /// The logarithm of the window's step, or 0 if the window does not slide.
    #[inline(always)]
    pub fn window_shift(self, pc: impl Pc) -> u8 {
        if pc.core() == Core::C453 { self.get(pc, record::WINDOW_SHIFT) } else { 0 }
    }

    /// The segment of its memory.
    pub fn segment(self, pc: impl Pc) -> u16 {
        if self.is(pc, kind::MONO_MEMORY) {
            0xB000
        } else if self.is(pc, kind::TEXT | kind::INTERLEAVED) {
            0xB800
        } else {
            0xA000
        }
    }

    /// The bytes that are mapped from its segment on.
    pub fn window_len(self, pc: impl Pc) -> u32 {
        if self.is(pc, kind::TEXT | kind::INTERLEAVED) { 0x8000 } else { 0x1_0000 }
    }

    pub fn first(pc: impl Pc) -> Option<Self> {
        NonZero::new(pc.directory(directory::MODES)).map(Self)
    }

    pub fn next(self, pc: impl Pc) -> Option<Self> {
        let next = self.0.get() + pc.core().record_len();
        NonZero::new(next).filter(|_| next < pc.directory(directory::MODES_END)).map(Self)
    }
}

/// The record for a mode that the present display can show. Of several, it is the one with this many
/// `lines`, or else the first.
#[inline(never)]
pub fn find_with_lines(pc: impl Pc, number: u8, emulation: Emulation, lines: u16) -> Option<Mode> {
    // Modes 0, 2 and 5 differ from their neighbours only on a television.
    let number = match number {
        0 | 2 => number + 1,
        5 => 4,
        _ => number,
    };
    let (mut next, mut found) = (Mode::first(pc), None);
    while let Some(mode) = next {
        if mode.get(pc, record::NUMBER) == number
            && mode.get(pc, record::EMULATIONS) & emulation.bit() != 0
            && pc.rom(mode.setup(pc), setup::VALUES) != 0
            // A VGA's size is in the chip, so only a mode set asks for it.
            && (pc.is_vga() || mode.get(pc, record::MEMORY) <= data::memory(pc))
        {
            if mode.get(pc, record::LINES) == lines {
                return Some(mode);
            }
            found = found.or(Some(mode));
        }
        next = mode.next(pc);
    }
    found
}

/// The record that a mode set would choose.
pub fn find(pc: impl Pc, number: u8, emulation: Emulation) -> Option<Mode> {
    let setting = pc.get(data::SWITCHES) & switches::SETTING;
    let lines = if !pc.is_vga() {
        if matches!(setting, switches::ENHANCED_350 | switches::ENHANCED_350_SECOND) {
            350
        } else {
            200
        }
    } else if data::has_option(pc, option::LINES_400) {
        400
    } else if data::has_option(pc, option::LINES_200) && number != MONO_TEXT {
        200
    } else {
        350
    };
    find_with_lines(pc, number, emulation, lines)
}

/// The record for the mode in the data area. A program that sets the registers itself may leave
/// any number there, and then it is taken for text.
pub fn current(pc: impl Pc) -> Option<Mode> {
    let rows = u16::from(pc.get(data::LAST_ROW)) + 1;
    let lines = match rows * u16::from(pc.get(data::CELL_HEIGHT)) {
        ..=200 => 200,
        201..=350 => 350,
        _ => 400,
    };
    let emulation = data::emulation(pc);
    find_with_lines(pc, pc.get(data::MODE), emulation, lines).or_else(|| {
        find_with_lines(
            pc,
            if data::is_mono(pc) { MONO_TEXT } else { COLOR_TEXT },
            emulation,
            lines,
        )
    })
}
