//! Draws the card's planes, fonts and palette as pictures, for `--view`.

use crate::board::EmulatedCard;
use chips_vga::{
    color::{Color, Rgb8},
    frame::{Frame, MAX_PNG_SIDE, Pixel},
    regs::{cr, gr, xr::c453},
    testing::register,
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

/// White if bit `x` of `byte` is set, counting from the most significant.
fn dot(byte: u8, x: usize) -> Rgb8 {
    if byte << x & 0x80 == 0 { BLACK } else { WHITE }
}

/// Whole planes side by side, with the screen's row length. Each set bit is a white dot. In a
/// 256-colour mode, each byte is a dot of its colour.
pub fn planes(card: &EmulatedCard, planes: &[usize]) -> Frame {
    const GAP: usize = 8;
    let vga = !card.chip().is_ega();
    // `eight_bit_path` exists only on the 82C453, and reads as 0 on the others.
    let packed = vga && register::<gr::GraphicsMode>(card).shift_256()
        || register::<c453::VideoInterface>(card).eight_bit_path();
    // The bytes of a plane from one CRTC address to the next.
    let step = match register::<cr::ModeControl>(card).byte_mode() {
        _ if vga && register::<cr::UnderlineLocation>(card).doubleword_mode() => 4,
        true => 1,
        false => 2,
    };
    let addresses = match register::<cr::Offset>(card).character_pairs() {
        // No mode has been set, so assume 80 columns.
        0 => 80,
        pairs => 2 * usize::from(pairs),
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

/// Font 0, and each other font that is not empty, as sheets of glyphs one above the other.
pub fn fonts(card: &EmulatedCard) -> Frame {
    const GLYPH_BYTES: usize = 32;
    const FONT_BYTES: usize = 256 * GLYPH_BYTES;
    const GLYPH_WIDTH: usize = 8;
    const SHEET_COLUMNS: usize = 32;
    const SHEET_ROWS: usize = 256 / SHEET_COLUMNS;
    const SHEET_GAP: usize = 8;
    /// The line between glyphs, and around a sheet.
    const LINE: usize = 1;
    let plane: Vec<u8> = card.plane(2).collect();
    // In memory, fonts 4 to 7 are interleaved with fonts 0 to 3.
    let all =
        [0, 2, 4, 6, 1, 3, 5, 7].iter().filter_map(|slot| plane.chunks(FONT_BYTES).nth(*slot));
    let used = |(number, font): &(usize, &[u8])| *number == 0 || font.iter().any(|row| *row != 0);
    let fonts: Vec<_> = all.enumerate().filter(used).map(|(_, font)| font).collect();
    let glyphs = fonts.iter().flat_map(|font| font.chunks(GLYPH_BYTES));
    let last_row = glyphs.filter_map(|glyph| glyph.iter().rposition(|row| *row != 0)).max();
    // The usual fonts are 8 to 16 rows tall.
    let glyph_height = last_row.map_or(16, |row| (row + 1).max(8));
    let (cell_width, cell_height) = (GLYPH_WIDTH + LINE, glyph_height + LINE);
    let sheet_height = SHEET_ROWS * cell_height + SHEET_GAP;
    let height = fonts.len() * sheet_height - SHEET_GAP + LINE;
    paint(SHEET_COLUMNS * cell_width + LINE, height, |x, y| {
        let font = fonts[y / sheet_height];
        let (x, y) = (x.checked_sub(LINE)?, (y % sheet_height).checked_sub(LINE)?);
        let glyph = y / cell_height * SHEET_COLUMNS + x / cell_width;
        let (column, row) = (x % cell_width, y % cell_height);
        let byte = font.get(glyph * GLYPH_BYTES + row)?;
        (column < GLYPH_WIDTH && row < glyph_height).then(|| dot(*byte, column))
    })
}

/// The colours of pixel values 0 to 15 and, below them, the DAC's entries in rows of 16.
pub fn palette(card: &EmulatedCard) -> Frame {
    /// The size of a swatch with the border on its left and top.
    const PITCH: usize = 24;
    const BORDER: usize = 2;
    const FIRST_DAC_ROW: usize = 2;
    let rows = if card.chip().is_ega() { 1 } else { FIRST_DAC_ROW + 16 };
    paint(16 * PITCH + BORDER, rows * PITCH + BORDER, |x, y| match (x / PITCH, y / PITCH) {
        _ if x % PITCH < BORDER || y % PITCH < BORDER => None,
        (column, 0) => Some(card.color(Color(column as u8))),
        (column, row) => {
            let entry = row.checked_sub(FIRST_DAC_ROW)? * 16 + column;
            Some(card.dac_entry(entry as u8).to_rgb8())
        }
    })
}
