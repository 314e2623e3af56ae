//! An emulated card that is worked by port number, with no help from the driver.

use crate::chips::datasheet;
use crate::common::{board_with, emulator_on};
use chips_vga::{
    Chip,
    board::Board,
    bus::{Address, Bus, Port},
    emu::{Emulator, View, Watched},
    frame::{Pixel, Sink},
    units::{Kib, Size},
};

pub type Rgb = [u8; 3];
pub const BLACK: Rgb = [0, 0, 0];
pub const BLUE: Rgb = [0, 0, 255];
pub const WHITE: Rgb = [255, 255, 255];
/// What a pixel is before it is drawn.
pub const STALE: Rgb = [1, 2, 3];

/// Bits of one extension register that are inverted on their way: on writes, or on reads if
/// they report something.
#[derive(Clone, Copy)]
pub struct Fault {
    pub index: u8,
    pub mask: u8,
}

pub struct Rig {
    pub card: Emulator<Vec<u8>>,
    pub chip: Chip,
    /// 3D4h or 3B4h.
    pub crtc: u16,
    fault: Option<Fault>,
}

impl Rig {
    port_methods!();

    /// A card at the colour addresses, with its extension registers open.
    pub fn new(chip: Chip, fault: Option<Fault>) -> Self {
        Self::on_board(chip, Board::fully_fitted(chip), chip.max_memory(), fault)
    }

    /// Starts again with another board.
    pub fn refit(&mut self, memory: Kib, change: impl FnOnce(&mut Board)) {
        *self = Self::on_board(self.chip, board_with(self.chip, change), memory, self.fault);
    }

    /// Starts again.
    pub fn restart(&mut self) {
        *self = Self::new(self.chip, self.fault);
    }

    fn on_board(chip: Chip, board: Board, memory: Kib, fault: Option<Fault>) -> Self {
        let card = emulator_on(chip, board, memory);
        let mut rig = Self { card, chip, crtc: 0x3D4, fault };
        if chip.has_extension_registers() {
            for (port, value) in [(0x46E8, 0x18), (0x94, 0xDF), (0x103, 0x80)] {
                rig.out(port, value);
            }
            rig.out(0x46E8, 0x08);
            rig.out(0x94, 0xFF);
        }
        rig.misc(0x63);
        rig
    }

    pub fn poke(&mut self, at: u32, bytes: &[u8]) {
        self.card.write_bytes(Address(at), bytes);
    }

    pub fn peek(&mut self, at: u32) -> u8 {
        self.card.read8(Address(at))
    }

    pub fn sr(&mut self, index: u8, value: u8) {
        self.set(0x3C4, index, &[value]);
    }

    pub fn gr(&mut self, index: u8, value: u8) {
        self.set(0x3CE, index, &[value]);
    }

    pub fn cr(&mut self, index: u8, value: u8) {
        self.set(self.crtc, index, &[value]);
    }

    pub fn ar(&mut self, index: u8, value: u8) {
        self.status();
        for byte in [index, value, 0x20] {
            self.out(0x3C0, byte);
        }
        self.status();
    }

    /// Writes an XR, or on the 82C435 one of CRF7 to CRFF.
    pub fn xr(&mut self, index: u8, value: u8) {
        let value = value ^ self.fault(index) & !datasheet::reporting(index);
        self.set(self.extension_port(), index, &[value]);
    }

    pub fn xrs(&mut self, values: &[(u8, u8)]) {
        values.iter().for_each(|&(index, value)| self.xr(index, value));
    }

    pub fn read_xr(&mut self, index: u8) -> u8 {
        let fault = self.fault(index) & datasheet::reporting(index);
        self.get(self.extension_port(), index) ^ fault
    }

    fn extension_port(&self) -> u16 {
        if self.chip == Chip::C435 { self.crtc } else { 0x3D6 }
    }

    fn fault(&self, index: u8) -> u8 {
        self.fault.filter(|fault| fault.index == index).map_or(0, |fault| fault.mask)
    }

    /// The top left corner of a view. Only that much is drawn.
    pub fn corner(&self, view: View, width: usize, height: usize) -> Vec<Vec<Rgb>> {
        let mut crop = Crop::new(width, 0..height);
        self.card.render(view, &mut crop);
        crop.colors()
    }

    /// Advances to the next frame, and returns its top left corner as the beam would draw it.
    pub fn next_corner(&mut self, width: usize, height: usize) -> Vec<Vec<Rgb>> {
        let mut copy = Watched::new(self.card.clone(), Crop::new(width, 0..height));
        self.card.finish_frame();
        // The first call reaches the top of that frame, and the second draws it.
        copy.finish_frame();
        copy.finish_frame();
        copy.sink().colors()
    }

    pub fn row(&self, y: usize) -> Vec<Rgb> {
        let mut crop = Crop::new(usize::MAX, y..y + 1);
        self.card.render(View::Frame, &mut crop);
        crop.colors().concat()
    }

    pub fn pixel(&self, x: usize, y: usize) -> Option<Rgb> {
        self.row(y).get(x).copied()
    }

    pub fn size(&self) -> (u16, u16) {
        let mut crop = Crop::new(0, 0..0);
        self.card.render(View::Frame, &mut crop);
        (crop.size.width, crop.size.height)
    }
}

/// A row as runs of one colour.
pub fn runs(row: &[Rgb]) -> Vec<(Rgb, usize)> {
    row.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect()
}

struct Crop {
    width: usize,
    lines: std::ops::Range<usize>,
    size: Size,
    rows: Vec<Vec<Pixel>>,
}

impl Crop {
    fn new(width: usize, lines: std::ops::Range<usize>) -> Self {
        Self { width, lines, size: Size::default(), rows: Vec::new() }
    }

    fn colors(&self) -> Vec<Vec<Rgb>> {
        let channels = |pixel: &Pixel| [pixel.rgb().red, pixel.rgb().green, pixel.rgb().blue];
        self.rows.iter().map(|row| row.iter().map(channels).collect()).collect()
    }
}

impl Sink for Crop {
    fn begin(&mut self, size: Size) {
        self.size = size;
    }

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        if !self.lines.contains(&y.into()) {
            return &mut [];
        }
        let stale = Pixel::new(chips_vga::color::Rgb8::new(STALE[0], STALE[1], STALE[2]));
        self.rows.push(vec![stale; self.width.min(self.size.width.into())]);
        self.rows.last_mut().unwrap()
    }
}
