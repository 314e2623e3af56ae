//! Characters in every mode: functions 06h to 0Ah, 0Eh and 13h, and Print Screen.

use crate::{
    cursor::{self, Position},
    data,
    layout::kind,
    machine::{Far, Pc, Registers},
    mode, pixels,
    ports::SYSTEM_CONTROL,
    screen::Screen,
};

const BELL: u8 = 0x07;
const BACKSPACE: u8 = 0x08;
const LINE_FEED: u8 = b'\n';
const RETURN: u8 = b'\r';

/// In a text mode, the offset in the window of the cell at the screen's position.
fn text_cell(pc: impl Pc, screen: &Screen) -> Option<u16> {
    screen.cell(pc, screen.position.row().into(), screen.position.column().into())
}

/// The character at the screen's position, and in text its attribute in the high byte.
pub fn read(pc: impl Pc, screen: &Screen) -> u16 {
    if screen.is(kind::TEXT) {
        text_cell(pc, screen).map_or(0, |at| pc.read(screen.at(at)))
    } else {
        pixels::read_glyph(pc, screen).into()
    }
}

/// Writes a character at the screen's position.
#[inline(always)]
fn write(pc: impl Pc, screen: &Screen, code: u8) {
    if screen.is(kind::TEXT) {
        write_cell(pc, screen, code);
    } else {
        pixels::write_glyph(pc, screen, code);
    }
}

fn write_cell(pc: impl Pc, screen: &Screen, code: u8) {
    match text_cell(pc, screen) {
        Some(at) if screen.keeps_attribute => pc.write(screen.at(at), code),
        Some(at) => pc.write(screen.at(at), u16::from_le_bytes([code, screen.color])),
        None => {}
    }
}

/// Writes a character and moves right. Returns whether that wrapped to the start of the row.
#[inline(always)]
fn put(pc: impl Pc, screen: &mut Screen, code: u8) -> bool {
    write(pc, screen, code);
    let next = u16::from(screen.position.column()) + 1;
    let wraps = next >= pc.bda(data::COLUMNS).min(256);
    screen.position = Position::new(screen.position.row(), if wraps { 0 } else { next as u8 });
    wraps
}

/// Functions 09h and 0Ah. The cursor stays where it is. As in IBM's BIOS, a run that passes
/// the end of a row goes on at the next address. In graphics that is one scan line down, not one
/// row.
pub fn repeat(pc: impl Pc, screen: &mut Screen, code: u8, count: u16) {
    for step in 0..count {
        screen.cells_ahead = step;
        write(pc, screen, code);
    }
}

fn is_control(code: u8) -> bool {
    matches!(code, BELL | BACKSPACE | LINE_FEED | RETURN)
}

/// Prints a character as a teletype does, and moves the screen's position but not the cursor.
#[inline(never)]
pub fn teletype(pc: impl Pc, screen: &mut Screen, code: u8) {
    let (row, column) = (screen.position.row(), screen.position.column());
    if code == BELL {
        beep(pc);
    } else if code == BACKSPACE {
        screen.position = Position::new(row, column.saturating_sub(1));
    } else if code == RETURN {
        screen.position = Position::new(row, 0);
    } else if code == LINE_FEED || put(pc, screen, code) {
        if row < pc.bda(data::LAST_ROW) {
            screen.position = Position::new(row + 1, screen.position.column());
            return;
        }
        // The new row takes the attribute under the cursor.
        let color = screen.color;
        let cell = if screen.is(kind::TEXT) { text_cell(pc, screen) } else { None };
        screen.color = cell.map_or(0, |at| pc.byte(screen.at(at + 1)));
        screen.scroll(pc, Position(0), Position(u16::MAX), 1, false);
        screen.color = color;
    }
}

/// Function 13h.
pub fn write_string(pc: impl Pc, screen: &mut Screen, registers: &Registers) {
    const MOVES_CURSOR: u8 = 0x01;
    const HAS_ATTRIBUTES: u8 = 0x02;
    let (options, count) = (registers.ax.low, registers.cx.get());
    if options > MOVES_CURSOR | HAS_ATTRIBUTES || count == 0 {
        return;
    }
    let mut at = Far::new(registers.es, registers.bp.get());
    screen.position = Position(registers.dx.get());
    for _ in 0..count {
        let code = pc.byte(at);
        at = at.plus(1);
        if options & HAS_ATTRIBUTES != 0 && !is_control(code) {
            (screen.color, at) = (pc.byte(at), at.plus(1));
        }
        teletype(pc, screen, code);
    }
    if options & MOVES_CURSOR != 0 {
        cursor::set_position(pc, screen.page, screen.position);
    }
}

/// Sounds the speaker for about a tenth of a second.
fn beep(pc: impl Pc) {
    const TIMER_CONTROL: u16 = 0x43;
    const TIMER_2: u16 = 0x42;
    const SQUARE_WAVE_ON_TIMER_2: u8 = 0xB6;
    /// 896 Hz.
    const PERIOD: u16 = 1331;
    const SPEAKER_ON: u8 = 0x03;
    pc.output(TIMER_CONTROL, SQUARE_WAVE_ON_TIMER_2);
    pc.output(TIMER_2, PERIOD as u8);
    pc.output(TIMER_2, (PERIOD >> 8) as u8);
    let before = pc.input(SYSTEM_CONTROL);
    pc.output(SYSTEM_CONTROL, before | SPEAKER_ON);
    // A read of this port takes a microsecond or two, however fast the processor is.
    for _ in 0..u16::MAX {
        pc.input(SYSTEM_CONTROL);
    }
    pc.output(SYSTEM_CONTROL, before);
}

/// The handler of INT 05h that function 12h installs. Unlike the system BIOS's, it can print more
/// than 25 rows.
pub fn print_screen(pc: impl crate::Machine) {
    const BUSY: u8 = 1;
    /// A timeout, an I/O error or no paper.
    const PRINTER_FAULTS: u8 = 0x29;
    let Some(mode) = mode::current(pc).filter(|_| pc.bda(data::PRINT_STATUS) != BUSY) else {
        return;
    };
    pc.set_bda(data::PRINT_STATUS, BUSY);
    let mut screen = Screen::open(pc, mode, pc.bda(data::PAGE), 0);
    let print = |byte| pc.send_to_printer(byte) & PRINTER_FAULTS == 0;
    let (mut row, mut column) = (0, 0);
    let status = loop {
        if column == 0 && !(print(RETURN) && print(LINE_FEED)) {
            break u8::MAX;
        } else if row > u16::from(pc.bda(data::LAST_ROW)) {
            break 0;
        }
        screen.position = Position::new(row as u8, column as u8);
        let code = read(pc, &screen) as u8;
        if !print(if code == 0 { b' ' } else { code }) {
            break u8::MAX;
        }
        column += 1;
        if column >= pc.bda(data::COLUMNS) {
            (row, column) = (row + 1, 0);
        }
    };
    screen.close(pc);
    pc.set_bda(data::PRINT_STATUS, status);
}
