//! Draws on clipped areas, in as few bus cycles as the layout and the chip allow.
//!
//! A [`Painter`] lives for one call on a canvas. It does not restore the standard data-path
//! registers: the card caches them, so the next call writes only those that differ. It always
//! restores the registers that only the 82C453 has.

mod blocks;
mod copy;
mod device;
mod glyphs;
mod groups;
mod image;
mod merge;
mod solid;

pub(super) use device::Device;
pub(super) use groups::{Grid, PixelGroup};
pub(super) use image::{BLOCK, BLOCK_PLANE_BYTES};

use super::{
    Blend,
    surface::{Format, Paging, Surface, WINDOW},
};
use crate::{
    bus::Address,
    card::{Driver, WriteAssist},
    geometry::Clip,
    regs::{
        Bits, Planes, Register,
        gr::{self, Function, ReadMode, WriteMode},
        sr, xr,
    },
    units::Size,
};

const ALL_PLANES: u8 = 0x0F;

pub(super) struct Painter<'a> {
    device: &'a mut dyn Device,
    surface: Surface,
    blend: Blend,
    /// What glyphs, sprites and single pixels are clipped to. It lies within the surface.
    clip: Clip,
    /// The offset in video memory at which the window starts.
    window: u32,
    /// The data byte that fills and pixel groups write.
    color_byte: u8,
    /// How many reads this call has needed only to load the latches.
    loads: u32,
    /// The 82C453's write assist is on, which makes those reads unnecessary.
    assisted: bool,
    /// The chip has no write mode 3.
    is_ega: bool,
}

impl<'a> Painter<'a> {
    pub fn new(device: &'a mut dyn Device, surface: Surface, blend: Blend) -> Self {
        let driver = device.driver();
        let is_ega = driver.chip().is_ega();
        let window = match surface.paging {
            Paging::None => 0,
            Paging::Quad => u32::from(driver.cached::<xr::CpuPaging>().page().get()) * WINDOW,
            Paging::Sliding => u32::from(driver.window_step()) << surface.step(),
        };
        let clip = surface.size.into();
        Self {
            device,
            surface,
            blend,
            clip,
            window,
            color_byte: 0,
            loads: 0,
            assisted: false,
            is_ega,
        }
    }

    #[inline]
    pub fn clipped(mut self, clip: Clip) -> Self {
        self.clip = clip.within(self.surface.size);
        self
    }

    /// The pixels that may be drawn on.
    pub fn clip(&self) -> Clip {
        self.clip
    }

    /// The size of the drawing area.
    pub fn size(&self) -> Size {
        self.surface.size
    }

    /// Resets the data path and the window to the mode's defaults.
    pub fn reset_data_path(&mut self) {
        if self.surface.format.has_planes() {
            self.pass_through();
            self.set_map_mask(ALL_PLANES);
            self.read_plane(0);
            self.device.driver().write_if_changed(gr::SetReset::from_bits(0));
        }
        if self.window != 0 {
            self.move_window(0);
        }
    }

    /// The bus address of the byte at `offset` in video memory. Moves the window if necessary.
    fn address(&mut self, offset: u32) -> Address {
        if offset.wrapping_sub(self.window) >= WINDOW {
            self.move_window(offset & !(WINDOW - 1));
        }
        self.surface.base.offset(offset - self.window)
    }

    fn move_window(&mut self, to: u32) {
        self.window = to;
        match self.surface.paging {
            Paging::None => {}
            Paging::Quad => {
                self.device.driver().write_if_changed(xr::CpuPaging::from_bits((to / WINDOW) as u8))
            }
            Paging::Sliding => self.device.driver().slide_window((to >> self.surface.step()) as u8),
        }
    }

    #[inline]
    fn set(&mut self, register: impl Register) {
        set(&mut self.device.driver(), register);
    }

    fn set_map_mask(&mut self, planes: u8) {
        self.set(sr::MapMask::from_bits(self.surface.planes_of(planes)));
    }

    fn read_plane(&mut self, plane: u8) {
        // With chained planes, colour bit 1 is in planes 2 and 3.
        let plane = if self.surface.chained { plane * 2 } else { plane };
        self.set(gr::ReadMapSelect::from_bits(plane));
    }

    fn read_mode(&mut self) {
        self.device.driver().update(|r: gr::GraphicsMode| r.with_read_mode(ReadMode::Plane));
    }

    fn data_path(&mut self, mode: WriteMode, function: Function) {
        let driver = &mut self.device.driver();
        let now = driver.cached::<gr::GraphicsMode>();
        set(driver, now.with_write_mode(mode).with_read_mode(ReadMode::Plane));
        set(driver, gr::DataRotate::from_bits(0).with_function(function));
        set(driver, gr::BitMask::from_bits(0xFF));
    }

    /// Selects write mode 0. The planes in `fixed` take the set/reset colour instead of the data.
    fn data_mode(&mut self, function: Function, fixed: u8) {
        self.data_path(WriteMode::Data, function);
        let planes = Planes::low(self.surface.planes_of(fixed));
        self.set(gr::EnableSetReset::from_bits(0).with_planes(planes));
    }

    fn set_reset(&mut self, color: u8) {
        self.set(gr::SetReset::from_bits(0).with_color(Bits::low(color)));
    }

    /// Sets the data path so that reads and writes pass through unchanged.
    fn pass_through(&mut self) {
        self.end_assist();
        if self.surface.format.has_planes() {
            self.data_mode(Function::Replace, 0);
        }
    }

    /// Whether each of the next `count()` masked writes needs a read first, to load the latches.
    ///
    /// The 82C453's write assist avoids the reads, but costs two cycles to turn on and off. So it
    /// is turned on only once a call needs more than two reads.
    #[inline]
    fn must_load_latches(&mut self, count: impl FnOnce() -> u32) -> bool {
        if self.assisted {
            return false;
        }
        let mut driver = self.device.driver();
        let assist = match self.blend {
            Blend::Replace if driver.has_write_bit_mask() => WriteAssist::MaskFromData,
            Blend::Xor if driver.has_read_modify_write() => WriteAssist::ReadModifyWrite,
            _ => return true,
        };
        self.loads = self.loads.saturating_add(count());
        if self.loads > 2 {
            driver.set_write_assist(assist);
            self.assisted = true;
        }
        !self.assisted
    }

    fn end_assist(&mut self) {
        if core::mem::take(&mut self.assisted) {
            self.device.driver().set_write_assist(WriteAssist::Off);
        }
    }

    /// Whether [`Self::unchained`] may be used. Only the 82C453's datasheet documents how packed
    /// pixels are spread over the planes.
    fn can_unchain(&self) -> bool {
        self.surface.format == Format::Packed && self.surface.paging == Paging::Sliding
    }

    /// Runs `work` with chain-4 off, so that an address holds four pixels, as in Mode X.
    fn unchained(&mut self, work: impl FnOnce(&mut Self)) {
        let packed = self.surface;
        self.chain(false);
        self.surface = Surface { format: Format::Unchained, pitch: packed.pitch / 4, ..packed };
        self.window /= 4;
        work(self);
        self.pass_through();
        self.set_map_mask(ALL_PLANES);
        self.read_plane(0);
        self.chain(true);
        self.surface = packed;
        self.window *= 4;
    }

    fn chain(&mut self, on: bool) {
        self.device.driver().update(|r: sr::MemoryMode| r.with_chain4(on));
        self.device.driver().set_window_packed(on);
    }
}

/// As [`Driver::write_if_changed`], but with the comparison inlined, which usually saves a call.
#[inline]
fn set<R: Register>(driver: &mut Driver<'_>, register: R) {
    if driver.cached::<R>().bits() != register.bits() {
        driver.write(register);
    }
}

impl Drop for Painter<'_> {
    fn drop(&mut self) {
        self.end_assist();
    }
}
