//! Draws the card's planes, fonts and palette as pictures, for `--view`.

use crate::board::EmulatedCard;
use chips_vga::{
    color::{Color, Rgb8},
    emu::{Bank, Register},
    frame::{Frame, MAX_PNG_SIDE, Pixel},
    regs::{cr, gr},
    units::Size,
};

const BLACK: Rgb8 = Rgb8::new(0, 0, 0);
const WHITE: Rgb8 = Rgb8::new(255, 255, 255);
/// The colour of the gaps between planes, glyphs and colour swatches.
const GUTTER: Rgb8 = Rgb8::new(40, 48, 72);

/// Builds a picture from a function of (x, y). `None` gives the gutter colour.
fn paint(width: usize, height: usize, color: impl Fn(usize, usize) -> Option<Rgb8>) -> Frame {
    let [width, height] = [width, height].map(|side| side.min(MAX_PNG_SIDE.into()));
    let mut frame = Frame::new(Size::new(width as u16, height as u16));
    for (at, pixel) in frame.pixels_mut().iter_mut().enumerate() {
        *pixel = Pixel::new(color(at % width, at / width).unwrap_or(GUTTER));
    }
    frame
}

fn peek(card: &EmulatedCard, bank: Bank, index: u8) -> u8 {
    card.peek(Register::Indexed(bank, index)).unwrap_or(0)
}

/// White if bit `x` of `byte` is set, counting from the most significant.
fn dot(byte: u8, x: usize) -> Rgb8 {
    if byte << x & 0x80 == 0 { BLACK } else { WHITE }
}

/// Whole planes side by side, with the screen's row length. Each set bit is a white dot. In a
/// 256-colour mode, each byte is a dot of its colour.
pub fn planes(card: &EmulatedCard, planes: &[usize]) -> Frame {
    const GAP: usize = 8;
    /// Only a chip with an 8-bit video path implements this bit of XR28.
    const EIGHT_BIT_PATH: u8 = 0x10;
    let vga = !card.chip().is_ega();
    let eight_bit_path = peek(card, Bank::Xr, 0x28) & EIGHT_BIT_PATH != 0;
    let packed =
        vga && gr::GraphicsMode::from_bits(peek(card, Bank::Gr, 5)).shift_256() || eight_bit_path;
    let dwords =
        vga && cr::UnderlineLocation::from_bits(peek(card, Bank::Cr, 0x14)).doubleword_mode();
    let bytes = cr::ModeControl::from_bits(peek(card, Bank::Cr, 0x17)).byte_mode();
    let step = if dwords {
        4
    } else if bytes {
        1
    } else {
        2
    };
    // CR13, the Offset register, is half the number of addresses in a row.
    let addresses = match peek(card, Bank::Cr, 0x13) {
        0 => 80,
        offset => 2 * usize::from(offset),
    };
    let (stride, memory) = (addresses * step, card.memory());
    let width = if packed { addresses } else { 8 * stride };
    paint(planes.len() * (width + GAP) - GAP, (memory.len() / 4).div_ceil(stride), |x, y| {
        let (plane, x) = (planes[x / (width + GAP)], x % (width + GAP));
        let offset = y * stride + if packed { x * step } else { x / 8 };
        let byte = *memory.get(4 * offset + plane).filter(|_| x < width)?;
        Some(if packed { card.color(Color(byte)) } else { dot(byte, x % 8) })
    })
}

/// Font 0, and each other font that is not empty, in rows of 32 glyphs.
pub fn fonts(card: &EmulatedCard) -> Frame {
    const FONT_LEN: usize = 256 * 32;
    let plane: Vec<u8> = card.plane(2).collect();
    // In memory, fonts 4 to 7 are interleaved with fonts 0 to 3.
    let all = [0, 2, 4, 6, 1, 3, 5, 7].iter().filter_map(|slot| plane.chunks(FONT_LEN).nth(*slot));
    let used = |(number, font): &(usize, &[u8])| *number == 0 || font.iter().any(|row| *row != 0);
    let fonts: Vec<_> = all.enumerate().filter(used).map(|(_, font)| font).collect();
    let glyphs = fonts.iter().flat_map(|font| font.chunks(32));
    let last_row = glyphs.filter_map(|glyph| glyph.iter().rposition(|row| *row != 0)).max();
    let height = last_row.map_or(16, |row| (row + 1).max(8));
    let sheet_height = 8 * (height + 1) + 8;
    paint(32 * 9 + 1, fonts.len() * sheet_height - 7, |x, y| {
        let (font, x, y) =
            (fonts[y / sheet_height], x.checked_sub(1)?, (y % sheet_height).checked_sub(1)?);
        let (glyph, row) = (y / (height + 1) * 32 + x / 9, y % (height + 1));
        let byte = font.get(glyph * 32 + row).filter(|_| x % 9 < 8 && row < height)?;
        Some(dot(*byte, x % 9))
    })
}

/// The colours of pixel values 0 to 15 and, below them, the DAC's entries in rows of 16.
pub fn palette(card: &EmulatedCard) -> Frame {
    const PITCH: usize = 24;
    let rows = if card.chip().is_ega() { 1 } else { 18 };
    paint(16 * PITCH + 2, rows * PITCH + 2, |x, y| match (x / PITCH, y / PITCH) {
        _ if x % PITCH < 2 || y % PITCH < 2 => None,
        (column, 0) => Some(card.color(Color(column as u8))),
        (column, row) => Some(card.dac_entry((row.checked_sub(2)? * 16 + column) as u8).to_rgb8()),
    })
}
