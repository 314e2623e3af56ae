//! Drawing on clipped areas, in as few bus cycles as the layout and the chip allow.
//!
//! A [`Painter`] lives for one call on a canvas. It leaves the standard data-path registers as
//! they fall, since the card's shadow makes the next call's set-up free. What only the 82C453
//! has, it always puts back.

mod block;
mod copy;
mod glyphs;
mod solid;

pub(super) use block::BLOCK;

use super::{
    Blend,
    surface::{Format, Paging, Surface, WINDOW},
};
use crate::{
    bus::Address,
    card::{Driver, WriteAssist},
    regs::{
        Bits, Planes,
        gr::{self, Function, ReadMode, WriteMode},
        sr, xr,
    },
};

const ALL_PLANES: u8 = 0x0F;

pub(super) struct Painter<'a> {
    driver: Driver<'a>,
    surface: Surface,
    blend: Blend,
    /// The offset in video memory at which the window starts.
    window: u32,
    /// What [`Self::draw_masked`] draws in, as the byte that goes on the bus.
    ink: u8,
    /// How many reads have served only to load the latches.
    loads: u32,
    /// The 82C453 is doing the work of those reads.
    assisted: bool,
}

impl<'a> Painter<'a> {
    pub fn new(driver: Driver<'a>, surface: Surface, blend: Blend) -> Self {
        let window = match surface.paging {
            Paging::None => 0,
            Paging::Quad => u32::from(driver.cached::<xr::CpuPaging>().page().get()) * WINDOW,
            Paging::Sliding => u32::from(driver.window_step()) << surface.step(),
        };
        Self { driver, surface, blend, window, ink: 0, loads: 0, assisted: false }
    }

    /// Puts the data path back as a mode set leaves it.
    pub fn reset_data_path(&mut self) {
        if self.surface.format.has_planes() {
            self.plain();
            self.planes(ALL_PLANES);
            self.read_plane(0);
            self.driver.write_if_changed(gr::SetReset::from_bits(0));
        }
        if self.window != 0 {
            self.move_window(0);
        }
    }

    /// The address of the byte at `offset`. The window moves if it has to.
    fn at(&mut self, offset: u32) -> Address {
        if offset.wrapping_sub(self.window) >= WINDOW {
            self.move_window(offset & !(WINDOW - 1));
        }
        self.surface.base.offset(offset - self.window)
    }

    /// As [`Self::at`], and how many of `len` bytes follow it in the window.
    fn stretch(&mut self, offset: u32, len: u32) -> (Address, u32) {
        let at = self.at(offset);
        (at, len.min(self.window + WINDOW - offset))
    }

    fn move_window(&mut self, to: u32) {
        self.window = to;
        match self.surface.paging {
            Paging::None => {}
            Paging::Quad => {
                self.driver.write_if_changed(xr::CpuPaging::from_bits((to / WINDOW) as u8))
            }
            Paging::Sliding => self.driver.slide_window((to >> self.surface.step()) as u8),
        }
    }

    fn read(&mut self, offset: u32) -> u8 {
        let at = self.at(offset);
        self.driver.bus.read8(at)
    }

    fn write(&mut self, offset: u32, value: u8) {
        let at = self.at(offset);
        self.driver.bus.write8(at, value);
    }

    fn write_bytes(&mut self, mut offset: u32, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let (at, len) = self.stretch(offset, bytes.len() as u32);
            let Some((now, later)) = bytes.split_at_checked(len as usize) else { return };
            self.driver.bus.write_bytes(at, now);
            (offset, bytes) = (offset + len, later);
        }
    }

    fn repeat(&mut self, mut offset: u32, mut left: u32, value: u8) {
        while left > 0 {
            let (at, len) = self.stretch(offset, left);
            self.driver.bus.fill(at, len, value);
            (offset, left) = (offset + len, left - len);
        }
    }

    fn planes(&mut self, planes: u8) {
        self.driver.write_if_changed(sr::MapMask::from_bits(planes));
    }

    fn read_plane(&mut self, plane: u8) {
        self.driver.write_if_changed(gr::ReadMapSelect::from_bits(plane));
    }

    fn read_mode(&mut self) {
        self.driver.update(|r: gr::GraphicsMode| r.with_read_mode(ReadMode::Plane));
    }

    fn write_mode(&mut self, mode: WriteMode) {
        let now = self.driver.cached::<gr::GraphicsMode>();
        self.driver.write_if_changed(now.with_write_mode(mode).with_read_mode(ReadMode::Plane));
    }

    fn data_path(&mut self, mode: WriteMode, function: Function) {
        self.write_mode(mode);
        self.driver.write_if_changed(gr::DataRotate::from_bits(0).with_function(function));
        self.driver.write_if_changed(gr::BitMask::from_bits(0xFF));
    }

    /// Write mode 0, in which the planes of `fixed` take the set/reset colour.
    fn data_mode(&mut self, function: Function, fixed: u8) {
        self.data_path(WriteMode::Data, function);
        self.driver
            .write_if_changed(gr::EnableSetReset::from_bits(0).with_planes(Planes::low(fixed)));
    }

    fn set_reset(&mut self, color: u8) {
        self.driver.write_if_changed(gr::SetReset::from_bits(0).with_color(Bits::low(color)));
    }

    /// Makes reads and writes pass unchanged.
    fn plain(&mut self) {
        self.end_assist();
        if self.surface.format.has_planes() {
            self.data_mode(Function::Replace, 0);
        }
    }

    /// Makes the coming write to `offset` keep what it does not cover.
    ///
    /// That takes a read. An 82C453 can do without, but turning that on and off costs two cycles,
    /// so it waits until a call has shown that it has more than a pixel or two to draw.
    fn preserve(&mut self, offset: u32) {
        if self.assisted {
            return;
        }
        self.loads = self.loads.saturating_add(1);
        let (assist, usable) = match self.blend {
            Blend::Replace => (WriteAssist::MaskFromData, self.driver.has_write_bit_mask()),
            Blend::Xor => (WriteAssist::ReadModifyWrite, self.driver.has_read_modify_write()),
        };
        if self.loads <= 2 || !usable {
            self.read(offset);
            return;
        }
        self.driver.set_write_assist(assist);
        self.assisted = true;
    }

    fn end_assist(&mut self) {
        if core::mem::take(&mut self.assisted) {
            self.driver.set_write_assist(WriteAssist::Off);
        }
    }

    /// Whether [`Self::unchained`] is open to this surface. Only the 82C453 says how it spreads
    /// packed pixels over the planes.
    fn can_unchain(&self) -> bool {
        self.surface.format == Format::Packed && self.surface.paging == Paging::Sliding
    }

    /// Runs `work` with packed memory seen as in Mode X, four pixels to an address.
    fn unchained(&mut self, work: impl FnOnce(&mut Self)) {
        let packed = self.surface;
        self.chain(false);
        self.surface = Surface { format: Format::Unchained, pitch: packed.pitch / 4, ..packed };
        self.window /= 4;
        work(self);
        self.plain();
        self.planes(ALL_PLANES);
        self.read_plane(0);
        self.chain(true);
        self.surface = packed;
        self.window *= 4;
    }

    fn chain(&mut self, on: bool) {
        self.driver.update(|r: sr::MemoryMode| r.with_chain4(on));
        self.driver.set_window_packed(on);
    }
}

impl Drop for Painter<'_> {
    fn drop(&mut self) {
        self.end_assist();
    }
}
