//! Pixels and glyphs in the graphics modes.
//!
//! A character cell is 8 pixels wide, so `cell_bytes` is also the bits per pixel in each plane:
//! 1, 2 or 8. Shift counts are masked, as in `shift % 8`, only so that the compiler can see that
//! they cannot overflow.

use crate::{
    data,
    layout::kind,
    machine::{Far, Pc, all_if},
    ports::*,
    screen::{CHAINED_COLOR_BITS, Pen, Screen},
};

/// This bit of a colour asks for XOR with the screen, except in the modes with 256 colours.
const XOR: u8 = 0x80;
const LEFTMOST: u8 = 0x80;
/// The tallest glyph that can be read back.
const MAX_HEIGHT: usize = 32;

fn pen(screen: &Screen, mask: u8) -> Pen {
    let xor = screen.color & XOR != 0 && screen.cell_bytes != 8;
    Pen { color: screen.color, function: all_if(xor) & gr::XOR, mask }
}

/// The mask of the rightmost pixel of a byte.
fn pixel_mask(depth: u8) -> u8 {
    ((1_u16 << (depth % 16)) - 1) as u8
}

/// The byte that holds a pixel, and how far the pixel is from that byte's right end, in bits.
#[inline(always)]
fn pixel_address(pc: impl Pc, screen: &Screen, x: u16, y: u16) -> Option<(Far, u8)> {
    let depth = screen.cell_bytes;
    let bit = (x % 8) as u8 * depth;
    Some((screen.at(screen.cell(pc, y, x / 8)?).plus((bit / 8).into()), 8 - depth - bit % 8))
}

/// Function 0Ch.
pub fn write(pc: impl Pc, screen: &Screen, x: u16, y: u16) {
    let Some((at, shift)) = pixel_address(pc, screen, x, y) else { return };
    let mask = pixel_mask(screen.cell_bytes) << (shift % 8);
    let pen = pen(screen, mask);
    let flags = screen.begin_write(pc, pen);
    let old = if mask == u8::MAX { 0 } else { pc.byte(at) };
    let new = screen.color << (shift % 8) & mask;
    let kept = if pen.function != 0 { old } else { old & !mask };
    // In a planar mode, set/reset supplies the colour and the bit mask picks the pixel. The read
    // above has loaded the latches.
    pc.write(at, if screen.is(kind::PLANAR) { u8::MAX } else { kept ^ new });
    screen.end_write(pc, pen, flags);
}

/// The byte of each plane at an address, with plane 0's in the low byte.
fn read_planes(pc: impl Pc, at: Far) -> u32 {
    let (flags, mut planes) = (pc.disable_interrupts(), 0);
    // Plane 0 comes last, and so stays selected.
    for plane in (0..4).rev() {
        pc.output_indexed(GRAPHICS, gr::READ_PLANE, plane);
        planes = planes << 8 | u32::from(pc.byte(at));
    }
    pc.restore_interrupts(flags);
    planes
}

/// Function 0Dh.
pub fn read(pc: impl Pc, screen: &Screen, x: u16, y: u16) -> u8 {
    let Some((at, shift)) = pixel_address(pc, screen, x, y) else { return 0 };
    if !screen.is(kind::PLANAR) {
        return pc.byte(at) >> (shift % 8) & pixel_mask(screen.cell_bytes);
    }
    let bits = read_planes(pc, at) >> (shift % 8) & 0x0101_0101;
    // The product gathers the four bits in its top byte.
    let color = (bits.wrapping_mul(0x0102_0408) >> 24) as u8;
    if !pc.is_vga() && screen.is(kind::CHAINED) { color & CHAINED_COLOR_BITS } else { color }
}

/// The address of a glyph's bitmap. In the CGA's modes, codes from 128 on come from INT 1Fh's font.
fn glyph(pc: impl Pc, screen: &Screen, mut code: u8) -> Far {
    let mut font = pc.bda(data::FONT);
    if code >= 128 && screen.is(kind::INTERLEAVED) {
        (font, code) = (pc.bda(data::UPPER_FONT), code - 128);
    }
    Far::unpack(font).plus(u16::from(code) * u16::from(pc.bda(data::CELL_HEIGHT)))
}

/// The offset in the window of one scan line of the cell at the screen's position.
#[inline(always)]
fn cell_line(pc: impl Pc, screen: &Screen, line: u8) -> Option<u16> {
    let top = u16::from(screen.position.row()) * u16::from(pc.bda(data::CELL_HEIGHT));
    screen.cell(pc, top + u16::from(line), screen.position.column().into())
}

/// Draws a character on black, at the screen's position.
#[inline(never)]
pub fn write_glyph(pc: impl Pc, screen: &Screen, code: u8) {
    let (rows, pen) = (glyph(pc, screen, code), pen(screen, u8::MAX));
    let (depth, planar) = (screen.cell_bytes, screen.is(kind::PLANAR));
    let color = screen.color & pixel_mask(depth);
    let flags = screen.begin_write(pc, pen);
    for line in 0..pc.bda(data::CELL_HEIGHT) {
        let Some(mut at) = cell_line(pc, screen, line).map(|at| screen.at(at)) else { break };
        let mut dots = pc.byte(rows.plus(line.into()));
        if depth == 1 {
            // Mode 6 ignores the colour. In a planar mode the read only loads the latches.
            let old = if pen.function != 0 { pc.byte(at) & !all_if(planar) } else { 0 };
            pc.write(at, old ^ dots);
            continue;
        }
        // Each dot becomes a pixel of `depth` bits, and each 16 bits are written together.
        let (mut word, mut bits) = (0_u16, 0);
        for _ in 0..8 {
            word = word << (depth % 16) | u16::from(color & all_if(dots & LEFTMOST != 0));
            (dots, bits) = (dots << 1, bits + depth);
            if bits % 16 == 0 {
                let old = if pen.function != 0 { pc.read(at) } else { 0_u16 };
                pc.write(at, old ^ word.swap_bytes());
                at = at.plus(2);
            }
        }
    }
    screen.end_write(pc, pen, flags);
}

/// A bit for each pixel of a cell's line, set if the pixel is not black.
fn read_dots(pc: impl Pc, screen: &Screen, mut at: Far) -> u8 {
    if screen.is(kind::PLANAR) {
        let planes = read_planes(pc, at);
        let pairs = planes | planes >> 16;
        return (pairs | pairs >> 8) as u8;
    }
    let depth = screen.cell_bytes;
    let (mut dots, mut byte, mut bits) = (0, 0_u16, 0);
    for _ in 0..8 {
        if bits % 8 == 0 {
            (byte, at) = (pc.byte(at).into(), at.plus(1));
        }
        // Shift the next pixel into the high byte. It is lit if that is not zero.
        (byte, bits) = ((byte & 0xFF) << (depth % 16), bits + depth);
        dots = dots << 1 | u8::from(byte > 0xFF);
    }
    dots
}

/// The first character whose glyph is at the screen's position, or 0.
#[inline(never)]
pub fn read_glyph(pc: impl Pc, screen: &Screen) -> u8 {
    let mut buffer = [0; MAX_HEIGHT];
    let Some(shown) = buffer.get_mut(..pc.bda(data::CELL_HEIGHT).into()) else { return 0 };
    for (line, dots) in shown.iter_mut().enumerate() {
        *dots =
            cell_line(pc, screen, line as u8).map_or(0, |at| read_dots(pc, screen, screen.at(at)));
    }
    let matches = |code: &u16| {
        let rows = glyph(pc, screen, *code as u8);
        shown.iter().enumerate().all(|(line, dots)| pc.byte(rows.plus(line as u16)) == *dots)
    };
    (0..256).find(matches).unwrap_or(0) as u8
}
