//! Finds a mode's record in the ROM.

use crate::{
    data::{self, option, switches},
    layout::{Emulation, Family, Field, directory, kind, record, setup, switch_setting},
    machine::{Pc, Value},
};
use core::num::NonZero;

// IBM's mode numbers.
pub const COLOR_TEXT_40: u8 = 1;
pub const COLOR_TEXT: u8 = 3;
pub const CGA_320: u8 = 4;
pub const CGA_640: u8 = 6;
pub const MONO_TEXT: u8 = 7;

/// A video mode, as the ROM offset of its [`record`].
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

    /// Its value for a standard register. `group` is one of
    /// [`registers`](crate::layout::registers).
    pub fn register(self, pc: impl Pc, group: u16, index: u8) -> u8 {
        pc.rom_byte(self.get(pc, record::REGISTERS) + group + u16::from(index))
    }

    /// The ROM offset of its [`setup`] for the current profile.
    pub fn setup(self, pc: impl Pc) -> u16 {
        self.get(pc, record::SETUPS) + setup::LEN * u16::from(data::profile(pc))
    }

    /// The ROM offset of its values for Feature Control and the extension registers.
    #[inline(always)]
    pub fn chip_values(self, pc: impl Pc) -> u16 {
        pc.rom(self.setup(pc), setup::CHIP_VALUES)
    }

    /// Whether the display and the clocks of the current profile support it.
    #[inline(always)]
    fn is_supported(self, pc: impl Pc) -> bool {
        self.chip_values(pc) != 0
    }

    /// Whether its picture is larger than the 64 KB window, and so needs bank switching.
    #[inline(always)]
    pub fn is_banked(self, pc: impl Pc) -> bool {
        self.bank_shift(pc) != 0
    }

    /// Log2 of the bank granularity in bytes, or 0 if the mode is not banked.
    #[inline(always)]
    pub fn bank_shift(self, pc: impl Pc) -> u8 {
        if pc.family() == Family::C453 { self.get(pc, record::BANK_SHIFT) } else { 0 }
    }

    /// The segment at which video memory appears.
    pub fn segment(self, pc: impl Pc) -> u16 {
        if self.is(pc, kind::MONO_MEMORY) {
            0xB000
        } else if self.is(pc, kind::TEXT | kind::INTERLEAVED) {
            0xB800
        } else {
            0xA000
        }
    }

    /// The size in bytes of the window on video memory at that segment.
    pub fn window_len(self, pc: impl Pc) -> u32 {
        if self.is(pc, kind::TEXT | kind::INTERLEAVED) { 0x8000 } else { 0x1_0000 }
    }

    pub fn first(pc: impl Pc) -> Option<Self> {
        NonZero::new(pc.directory(directory::MODES)).map(Self)
    }

    pub fn next(self, pc: impl Pc) -> Option<Self> {
        let next = self.0.get() + pc.family().record_len();
        NonZero::new(next).filter(|_| next < pc.directory(directory::MODES_END)).map(Self)
    }
}

/// Finds a mode that the current profile supports. If several have this number, it is the one with
/// this many scan `lines`, or else the first.
#[inline(never)]
pub fn find_with_lines(pc: impl Pc, number: u8, emulation: Emulation, lines: u16) -> Option<Mode> {
    // Modes 0, 2 and 5 differ from their neighbours only in the colour burst of composite video.
    let number = match number {
        0 | 2 => number + 1,
        5 => 4,
        _ => number,
    };
    let (mut next, mut found) = (Mode::first(pc), None);
    while let Some(mode) = next {
        if mode.get(pc, record::NUMBER) == number
            && mode.get(pc, record::EMULATIONS) & emulation.bit() != 0
            && mode.is_supported(pc)
            // A VGA's memory size must be read from a register, so it is checked at mode set.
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
    let setting = pc.bda(data::SWITCHES) & switches::SETTING;
    let lines = if !pc.is_vga() {
        if matches!(setting, switch_setting::ENHANCED_350 | switch_setting::ENHANCED_350_SECONDARY)
        {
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

/// The current mode, by its number in the data area. A program that sets the registers itself may
/// leave any number there, so an unknown number counts as 80x25 text.
pub fn current(pc: impl Pc) -> Option<Mode> {
    let rows = u16::from(pc.bda(data::LAST_ROW)) + 1;
    let lines = match rows * u16::from(pc.bda(data::CELL_HEIGHT)) {
        ..=200 => 200,
        201..=350 => 350,
        _ => 400,
    };
    let emulation = data::emulation(pc);
    find_with_lines(pc, pc.bda(data::MODE), emulation, lines).or_else(|| {
        find_with_lines(
            pc,
            if data::is_mono(pc) { MONO_TEXT } else { COLOR_TEXT },
            emulation,
            lines,
        )
    })
}
