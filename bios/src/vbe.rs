//! The VESA BIOS Extensions, version 1.2, with the palette and power functions of later ones.

use crate::{
    card, data,
    layout::{
        Emulation, Family, VBE_INFO_LEN, VBE_MODE_LEN, directory, feature, kind, record, registers,
    },
    machine::{Far, Machine, Pc, Registers},
    mode::{self, Mode},
    mode_set::{self, KEEP_MEMORY},
    palette::{self, Rgb},
    ports::*,
    state,
};

const SUPPORTED: u8 = 0x4F;
/// The length of the caller's buffer for either kind of information.
const INFO_LEN: u16 = 256;
/// In a mode's number, keeps the contents of video memory.
const DO_NOT_CLEAR: u16 = 0x8000;
/// In BL of functions 07h and 09h.
const AT_RETRACE: u8 = 0x80;

/// An emulated card has no VBE, and IBM's EGA has no mode for it.
pub fn is_available(pc: impl Pc) -> bool {
    if pc.family() == Family::C435 { !data::has_6845(pc) } else { crate::info::acts_as_vga(pc) }
}

/// Each function gives 4Fh in AL, and 0 in AH if it worked.
#[inline(never)]
pub fn call(pc: impl Pc, mode: Mode, registers: &mut Registers) {
    let buffer = Far::new(registers.es, registers.di.get());
    let done = match registers.ax.low {
        0x00 => {
            const TOTAL_MEMORY: u16 = 18;
            pc.copy_padded(buffer, pc.directory(directory::VBE_INFO), VBE_INFO_LEN, INFO_LEN);
            pc.write(buffer.plus(TOTAL_MEMORY), card::memory(pc));
            true
        }
        0x01 => mode_information(pc, registers.cx.get(), buffer),
        0x02 => set_mode(pc, registers.bx.get()),
        0x03 => {
            let info = mode.get(pc, record::VBE);
            registers.bx.set(if info != 0 { pc.rom_word(info) } else { pc.bda(data::MODE).into() });
            true
        }
        0x04 if pc.is_vga() => {
            // Bit 3 asks for the extension registers, which are saved with `state::HARDWARE`.
            let parts = registers.cx.low | registers.cx.low >> 3 & state::HARDWARE;
            let buffer = Far::new(registers.es, registers.bx.get());
            state::call(pc, registers.dx.low, parts, buffer, &mut registers.bx)
        }
        0x05 => window(pc, mode, registers),
        0x06 => can_pan(pc, mode) && line_length(pc, mode, registers),
        0x07 if pc.is_vga() => can_pan(pc, mode) && display_start(pc, mode, registers),
        0x08 if pc.is_vga() => {
            const DAC_BITS: u8 = 6;
            registers.bx.high = DAC_BITS;
            registers.bx.low <= 1
        }
        0x09 if pc.is_vga() => palette_data(pc, registers),
        0x10 if pc.has_feature(feature::ANALOG_MONITOR) => power(pc, mode, registers),
        _ => return,
    };
    (registers.ax.low, registers.ax.high) = (SUPPORTED, (!done).into());
}

/// The first record with this VBE number.
fn find(pc: impl Pc, number: u16) -> Option<Mode> {
    let mut mode = Mode::first(pc)?;
    loop {
        let info = mode.get(pc, record::VBE);
        if info != 0
            && (pc.rom_word(info) == number || number == mode.get(pc, record::NUMBER).into())
        {
            return Some(mode);
        }
        mode = mode.next(pc)?;
    }
}

/// Function 01h. A mode is marked as supported only if the installed memory and the current profile
/// allow it.
fn mode_information(pc: impl Pc, number: u16, buffer: Far) -> bool {
    const IS_SUPPORTED: u8 = 0x01;
    /// The offset of NumberOfImagePages, which holds the number of pages less one.
    const IMAGE_PAGES: u16 = 0x1D;
    let Some(mode) = find(pc, number & !DO_NOT_CLEAR) else { return false };
    pc.copy_padded(buffer, mode.get(pc, record::VBE) + 2, VBE_MODE_LEN, INFO_LEN);
    let mut pages = mode.get(pc, record::PAGES);
    if mode.is_banked(pc) {
        pages = card::memory(pc).checked_div(mode.get(pc, record::MEMORY)).unwrap_or(0);
    }
    if pages != 0 && mode::find(pc, mode.get(pc, record::NUMBER), Emulation::Off).is_some() {
        pc.write(buffer, pc.byte(buffer) | IS_SUPPORTED);
        pc.write(buffer.plus(IMAGE_PAGES), pages - 1);
    }
    true
}

/// Function 02h, which also takes the standard modes' numbers.
fn set_mode(pc: impl Pc, request: u16) -> bool {
    let number = match request & !DO_NOT_CLEAR {
        number @ ..0x80 => Some(number as u8),
        number => find(pc, number).map(|mode| mode.get(pc, record::NUMBER)),
    };
    let keep = if request & DO_NOT_CLEAR != 0 { KEEP_MEMORY } else { 0 };
    number.is_some_and(|number| mode_set::set(pc, number | keep))
}

/// The far function that function 01h points to. It does what function 05h does.
pub fn window_function(pc: impl Machine, registers: &mut Registers) {
    let done = mode::current(pc).is_some_and(|mode| window(pc, mode, registers));
    (registers.ax.low, registers.ax.high) = (SUPPORTED, (!done).into());
}

/// Function 05h. There is one window, which moves in steps of 64 KB.
fn window(pc: impl Pc, mode: Mode, registers: &mut Registers) -> bool {
    const SET_WINDOW_A: u16 = 0x0000;
    const GET_WINDOW_A: u16 = 0x0100;
    let (shift, register) = (mode.bank_shift(pc), pc.directory(directory::BANK_REGISTER));
    // Log2 of the bank register's steps in 64 KB.
    let steps = 16_u8.wrapping_sub(shift) % 8;
    match (registers.bx.get(), registers.dx.get()) {
        (GET_WINDOW_A, _) if shift == 0 => registers.dx.set(0),
        (GET_WINDOW_A, _) => registers.dx.set((card::read_extension(pc, register) >> steps).into()),
        (SET_WINDOW_A, bank) if shift == 0 => return bank == 0,
        (SET_WINDOW_A, bank) if bank <= 0xFF >> steps => {
            card::write_extension(pc, register, (bank as u8) << steps);
        }
        _ => return false,
    }
    true
}

/// Whether functions 06h and 07h work: in VBE's modes, and in all graphics modes but the CGA's.
fn can_pan(pc: impl Pc, mode: Mode) -> bool {
    mode.get(pc, record::VBE) != 0 || !mode.is(pc, kind::TEXT | kind::INTERLEAVED)
}

/// The pixels that one address of the CRT controller covers.
fn pixels_per_address(pc: impl Pc, mode: Mode) -> u32 {
    if mode.get(pc, record::CELL_BYTES) == 8 { 4 } else { 8 }
}

/// The scan lines that show the same row of addresses.
fn row_height(pc: impl Pc, mode: Mode) -> u32 {
    if mode.is(pc, kind::TEXT) { pc.bda(data::CELL_HEIGHT).into() } else { 1 }
}

/// How many addresses the CRT controller can show.
fn addresses(pc: impl Pc, mode: Mode) -> u32 {
    if mode.is_banked(pc) {
        u32::from(card::memory(pc)) << 14
    } else if mode.is(pc, kind::PLANAR) {
        0x1_0000
    } else {
        0x4000
    }
}

/// The addresses from one row to the next. CR13 counts pairs of them.
fn pitch(pc: impl Pc) -> u32 {
    2 * u32::from(card::read_crtc(pc, cr::OFFSET))
}

/// Function 06h.
#[inline(never)]
fn line_length(pc: impl Pc, mode: Mode, registers: &mut Registers) -> bool {
    let across = pixels_per_address(pc, mode);
    let pitch = match registers.bx.low {
        0 => 2 * u32::from(registers.cx.get()).div_ceil(2 * across),
        1 => pitch(pc),
        _ => return false,
    };
    let Some(rows) = addresses(pc, mode).checked_div(pitch) else { return false };
    let (lines, columns) = (rows * row_height(pc, mode), pitch * across / 8);
    if registers.bx.low == 0 {
        let is_narrow = columns < mode.get(pc, record::COLUMNS).into();
        if pitch / 2 > 0xFF || is_narrow || lines < mode.get(pc, record::LINES).into() {
            return false;
        }
        card::write_crtc(pc, cr::OFFSET, (pitch / 2) as u8);
        // Text that the BIOS prints follows the new length.
        pc.set_bda(data::COLUMNS, columns as u16);
    }
    registers.bx.set(columns as u16 * u16::from(mode.get(pc, record::CELL_BYTES)));
    registers.cx.set(columns as u16 * 8);
    registers.dx.set(lines as u16);
    true
}

/// Function 07h.
#[inline(never)]
fn display_start(pc: impl Pc, mode: Mode, registers: &mut Registers) -> bool {
    let (across, height, pitch) = (pixels_per_address(pc, mode), row_height(pc, mode), pitch(pc));
    let (banked, top_register) = (mode.is_banked(pc), pc.directory(directory::START_REGISTER));
    // In 256 colours, the panning register counts half pixels.
    let halves = u8::from(across == 4);
    if height == 0 || pitch == 0 {
        return false;
    }
    if registers.bx.low == 1 {
        let high = if banked { card::read_extension(pc, top_register) & 3 } else { 0 };
        let start = u32::from(high) << 16 | u32::from(card::read_crtc_pair(pc, cr::START_ADDRESS));
        let dots = (card::read_attribute(pc, ar::PANNING) & 7) >> halves;
        let line = card::read_crtc(pc, cr::PRESET_ROW) & cr::LINE;
        registers.bx.high = 0;
        registers.cx.set((start % pitch * across + u32::from(dots)) as u16);
        registers.dx.set((start / pitch * height + u32::from(line)) as u16);
        return true;
    }
    let (x, y) = (u32::from(registers.cx.get()), u32::from(registers.dx.get()));
    let start = y / height * pitch + x / across;
    if registers.bx.low & !AT_RETRACE != 0 || start >= addresses(pc, mode) {
        return false;
    }
    let flags = pc.disable_interrupts();
    card::write_crtc_pair(pc, cr::START_ADDRESS, start as u16);
    if banked {
        card::write_extension(pc, top_register, (start >> 16) as u8);
    }
    pc.restore_interrupts(flags);
    // The card takes the address at the retrace, and the panning at once.
    wait_if_asked(pc, registers.bx.low);
    card::write_crtc(pc, cr::PRESET_ROW, (y % height) as u8 & cr::LINE);
    card::write_attribute(pc, ar::PANNING, ((x % across) as u8) << halves);
    true
}

/// Waits for the start of vertical retrace, if `function` has [`AT_RETRACE`].
fn wait_if_asked(pc: impl Pc, function: u8) {
    /// More reads than a frame takes on the fastest bus.
    const TIMEOUT: u32 = 200_000;
    let mut was_in_retrace = true;
    for _ in 0..if function & AT_RETRACE != 0 { TIMEOUT } else { 0 } {
        let in_retrace = card::status(pc) & status::RETRACE != 0;
        if in_retrace && !was_in_retrace {
            return;
        }
        was_in_retrace = in_retrace;
    }
}

/// Function 09h. An entry is blue, green, red and a spare byte.
#[inline(never)]
fn palette_data(pc: impl Pc, registers: &Registers) -> bool {
    let (function, first, count) = (registers.bx.low, registers.dx.get(), registers.cx.get());
    if !matches!(function, 0 | 1 | AT_RETRACE) || first.saturating_add(count) > 256 {
        return false;
    }
    wait_if_asked(pc, function);
    let mut at = Far::new(registers.es, registers.di.get());
    for entry in first..first + count {
        if function == 1 {
            let Rgb(red, green, blue) = palette::read_dac(pc, entry as u8);
            pc.set_word(at, u16::from_le_bytes([blue, green]));
            pc.set_word(at.plus(2), red.into());
        } else {
            let Rgb(blue, green, red) = palette::rgb_at(pc, at);
            palette::set_color(pc, entry as u8, Rgb(red, green, blue));
        }
        at = at.plus(4);
    }
    true
}

/// Function 10h, monitor power. A sync pulse is stopped by starting it past the end of the scan.
#[inline(never)]
fn power(pc: impl Pc, mode: Mode, registers: &mut Registers) -> bool {
    const VERSION_1_0: u8 = 0x10;
    const STANDBY: u8 = 0x01;
    const SUSPEND: u8 = 0x02;
    const OFF: u8 = 0x04;
    const NEVER: u8 = u8::MAX;
    let (hsync, vsync) =
        (card::read_crtc(pc, cr::HSYNC_START), card::read_crtc(pc, cr::VSYNC_START));
    let own = |index| mode.register(pc, registers::CRTC, index);
    match (registers.bx.low, registers.bx.high) {
        (0, _) => (registers.bx.low, registers.bx.high) = (VERSION_1_0, STANDBY | SUSPEND | OFF),
        (2, _) => {
            let stopped = u8::from(hsync == NEVER) * STANDBY + u8::from(vsync == NEVER) * SUSPEND;
            registers.bx.high = if stopped == STANDBY | SUSPEND { OFF } else { stopped };
        }
        (1, wanted @ (0 | STANDBY | SUSPEND | OFF)) => {
            // Waking restores the mode's sync positions from the ROM. If a program has changed
            // them, they would be lost, so the monitor stays on.
            let is_own = |found, index| found == NEVER || found == own(index);
            if !is_own(hsync, cr::HSYNC_START) || !is_own(vsync, cr::VSYNC_START) {
                return wanted == 0;
            }
            let stop = |states: u8| crate::machine::all_if(wanted & states != 0);
            let flags = pc.disable_interrupts();
            let protection = card::read_crtc(pc, cr::VSYNC_END);
            let others = card::read_crtc(pc, cr::OVERFLOW) & !cr::VSYNC_OVERFLOW;
            let overflow = (own(cr::OVERFLOW) | stop(SUSPEND | OFF)) & cr::VSYNC_OVERFLOW;
            card::write_crtc(pc, cr::VSYNC_END, protection & !cr::PROTECT);
            card::write_crtc(pc, cr::HSYNC_START, own(cr::HSYNC_START) | stop(STANDBY | OFF));
            card::write_crtc(pc, cr::VSYNC_START, own(cr::VSYNC_START) | stop(SUSPEND | OFF));
            card::write_crtc(pc, cr::OVERFLOW, others | overflow);
            card::write_crtc(pc, cr::VSYNC_END, protection);
            card::set_screen(pc, wanted == 0);
            pc.restore_interrupts(flags);
        }
        _ => return false,
    }
    true
}
