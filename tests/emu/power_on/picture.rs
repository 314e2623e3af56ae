//! Fills a mode's memory with noise as a program would, and checks every pixel of the frame.

use crate::power_on::{
    machine::{GRAPHICS, Machine, SEQUENCER},
    tables::{Layout, Table},
};
use chips_vga::bus::{Address, Bus};

/// A byte that looks random, for a place in one of several streams.
fn noise(stream: u16, place: u32) -> u8 {
    let mixed = (place ^ u32::from(stream) << 20).wrapping_mul(0x9E37_79B1);
    ((mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B) >> 24) as u8
}

const CELLS: u16 = 4;
const FONT: u16 = 5;

impl Machine {
    /// Loads a font through plane 2, and then sets the mode, as the EGA's BIOS does.
    pub fn set_mode(&mut self, table: &Table) {
        if let Layout::Text { .. } = table.layout {
            self.set_registers(&Table { sequencer: "01 04 00 07", graphics: "00 04 00", ..*table });
            self.write_noise(0xA_0000, FONT, 0x2000);
        }
        self.set_registers(table);
    }

    fn write_noise(&mut self, at: u32, stream: u16, len: u32) {
        let bytes = Vec::from_iter((0..len).map(|place| noise(stream, place)));
        self.card.write_bytes(Address(at), &bytes);
    }

    /// Draws in the mode that is set, and compares the frame.
    pub fn check_picture(&mut self, table: &Table) {
        let ((width, height), base) = (table.size, table.base());
        // Each mode with more than 350 lines and a CGA's layout shows every line twice.
        let doubled = height == 400
            && matches!(table.layout, Layout::Text { lines: 8, .. } | Layout::Banks { .. });
        let rows = height >> u8::from(doubled);
        match table.layout {
            Layout::Text { columns, lines } => {
                self.write_noise(base, CELLS, 2 * u32::from(columns * (rows / lines)));
                self.set(self.crtc, 0x0A, &[0x1F, 0x00]);
            }
            Layout::Banks { count, .. } => self.write_noise(base, 0, 0x2000 * u32::from(count)),
            Layout::Planar { width } => (0..4).for_each(|plane| {
                self.set(SEQUENCER, 2, &[1 << plane]);
                self.write_noise(base, plane, u32::from(width / 8) * u32::from(rows));
            }),
            Layout::Chained => [0, 2].into_iter().for_each(|plane| {
                self.set(SEQUENCER, 2, &[3 << plane]);
                self.write_noise(base, plane, 80 * 350);
                self.set(GRAPHICS, 4, &[plane as u8]);
                for place in [0, 1, 0x3FFF, 0x4000, 0x4001, 80 * 350 - 1] {
                    assert_eq!(self.card.read8(Address(base + place)), noise(plane, place));
                }
            }),
        }
        let frame = self.card.frame();
        assert_eq!((frame.size().width, frame.size().height), table.size, "{}", table.crtc);
        let shows = table.palette.shows;
        for (y, x) in (0..height).flat_map(|y| (0..width).map(move |x| (y, x))) {
            let value = pixel(table, x.into(), (y >> u8::from(doubled)).into());
            let shown = frame.pixel(x, y).unwrap();
            let shown = u32::from_be_bytes([0, shown.red, shown.green, shown.blue]);
            let wanted = shows[usize::from(value) % shows.len()];
            assert!(shown == wanted, "{x},{y} is {shown:06X}, not {wanted:06X}: {}", table.crtc);
        }
    }
}

/// The pixel value at a dot of the frame, in a row of the mode.
fn pixel(table: &Table, x: u32, y: u32) -> u8 {
    let dots = u32::from(table.size.0);
    let planar = |width: u32| {
        let x = x * width / dots;
        let bit = |plane: u16| (noise(plane, (y * width + x) / 8) >> (7 - x % 8) & 1) << plane;
        (0..4).map(bit).sum::<u8>()
    };
    match table.layout {
        Layout::Planar { width } => planar(width.into()),
        Layout::Chained => planar(640) & 0b0101,
        Layout::Banks { bits, count } => {
            // A pixel takes as many dots as it has bits.
            let (bits, count) = (u32::from(bits), u32::from(count));
            let byte = noise(0, y % count * 0x2000 + y / count * (dots / 8) + x / 8);
            byte << (x % 8 / bits * bits) >> (8 - bits)
        }
        Layout::Text { columns, lines } => {
            let (columns, lines) = (u32::from(columns), u32::from(lines));
            let (cell_width, line) = (dots / columns, y % lines);
            let cell = y / lines * columns + x / cell_width;
            let [code, attribute] = [0, 1].map(|half| noise(CELLS, 2 * cell + half));
            let glyph = noise(FONT, u32::from(code) * 32 + line);
            let underlined = table.is_mono() && attribute & 0x77 == 0x01 && line == 13;
            let glyph = if underlined { 0xFF } else { glyph };
            let lit = match x % cell_width / (cell_width / 8) {
                8 => glyph & 1 != 0 && (0xC0..0xE0).contains(&code),
                dot => glyph << dot & 0x80 != 0,
            };
            if lit { attribute & 15 } else { attribute >> 4 & 7 }
        }
    }
}
