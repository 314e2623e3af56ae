//! Chips & Technologies' own functions, 5Fxxh.

use crate::{
    card::{self, Extensions},
    data, info,
    layout::{Emulation, Family, NO_PROFILE, directory, output},
    machine::{Far, Pc, Registers},
    mode::{self, COLOR_TEXT, MONO_TEXT},
    mode_set, state,
};

/// XR00.
const VERSION: u8 = 0x00;
/// What the 82C435, which has no XR00, reports for it.
const NO_VERSION: u8 = 0xFF;

/// Each function gives 5Fh in AL, and 1 in AH if it worked.
#[inline(never)]
pub fn call(pc: impl Pc, registers: &mut Registers) {
    let (function, value) = (registers.ax.low, registers.bx.low);
    let has_panel = pc.family() == Family::Vga && pc.directory(directory::OUTPUTS) != 0;
    let done = match function {
        0x00 => {
            information(pc, registers);
            true
        }
        0x01 => emulate(pc, value),
        0x02 => set_automatic(pc, value),
        0x50 | 0x51 | 0x5C if has_panel => panel_call(pc, registers),
        0x90..=0x92 if pc.is_vga() => {
            let buffer = Far::new(registers.es, registers.bx.get());
            info::acts_as_vga(pc)
                && state::call(pc, function - 0x90, registers.cx.low, buffer, &mut registers.bx)
        }
        _ => return,
    };
    (registers.ax.low, registers.ax.high) = (0x5F, done.into());
}

fn information(pc: impl Pc, registers: &mut Registers) {
    registers.cx.set(pc.directory(directory::CHIPS_FEATURES));
    registers.bx.set(NO_VERSION.into());
    if pc.is_vga() {
        card::open_extensions(pc);
        registers.bx.low = card::read_extension(pc, VERSION);
        // 0, 1 and 2 for 256 KB, 512 KB and 1 MB.
        registers.bx.high = card::memory(pc) / 8;
        if data::has_6845(pc) {
            card::wake(pc, Extensions::Locked);
        }
    }
}

/// Function 5F01h. The last `card` number, 5 on an EGA and 6 on a VGA, is the chip's native mode.
fn emulate(pc: impl Pc, card: u8) -> bool {
    let (emulation, number) = match card {
        2 => (Emulation::CgaOrMda, COLOR_TEXT),
        3 => (Emulation::CgaOrMda, MONO_TEXT),
        4 => (Emulation::Hercules, MONO_TEXT),
        5 if pc.is_vga() => (Emulation::Ega, COLOR_TEXT),
        _ if card == 5 + u8::from(pc.is_vga()) => (Emulation::Off, COLOR_TEXT),
        _ => return false,
    };
    if emulation != Emulation::Off && mode::find(pc, number, emulation).is_none() {
        return false;
    }
    data::set_emulation(pc, emulation);
    data::set_equipment(pc, number == MONO_TEXT);
    mode_set::set(pc, number)
}

/// Function 5F02h: automatic emulation, which only the 82C435 has.
fn set_automatic(pc: impl Pc, value: u8) -> bool {
    const ON: u8 = 0;
    const OFF: u8 = 1;
    if pc.is_vga() || value > OFF {
        return value == OFF;
    }
    if value == OFF && data::emulation(pc) != Emulation::Ega {
        return true;
    }
    data::set_emulation(pc, if value == ON { Emulation::Ega } else { Emulation::Off });
    mode_set::repeat(pc)
}

/// Functions 5F50h, 5F51h and 5F5Ch: get the output and its compensation, and set each.
fn panel_call(pc: impl Pc, registers: &mut Registers) -> bool {
    let (outputs, before) = (pc.directory(directory::OUTPUTS), data::profile(pc));
    let (code, value) = (pc.rom_byte(outputs + u16::from(before)), registers.bx.low);
    let wanted = match registers.ax.low {
        0x50 => {
            (registers.bx.low, registers.bx.high) =
                (code >> output::SHIFT, code & output::COMPENSATION);
            return true;
        }
        // The highest display is `output::BOTH`, and the highest compensation `output::STRETCHED`.
        _ if value > 2 => return false,
        0x51 if value == output::CRT => output::CRT_CODE,
        0x51 => value << output::SHIFT | code & output::COMPENSATION,
        _ => code & !output::COMPENSATION | value,
    };
    let mut profile = 0;
    loop {
        match pc.rom_byte(outputs + u16::from(profile)) {
            NO_PROFILE => return false,
            code if code == wanted => break,
            _ => profile += 1,
        }
    }
    data::set_profile(pc, profile);
    let done =
        mode::find(pc, pc.bda(data::MODE), data::emulation(pc)).is_some() && mode_set::repeat(pc);
    if !done {
        data::set_profile(pc, before);
    }
    done
}
