//! Drawing on clipped areas, in as few bus cycles as the layout and the chip allow.
//!
//! A [`Painter`] lives for one call on a canvas. It leaves the standard data-path registers as
//! they fall, since the card's shadow makes the next call's set-up free. What only the 82C453
//! has, it always puts back.

mod blocks;
mod copy;
mod device;
mod glyphs;
mod image;
mod marks;
mod merge;
mod solid;

pub(super) use device::Device;
pub(super) use image::{BLOCK, BLOCK_LANE};
pub(super) use marks::{Grid, Mark};

use super::{
    Blend,
    surface::{Format, Paging, Surface, WINDOW},
};
use crate::{
    bus::Address,
    card::{Driver, WriteAssist},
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
    /// The offset in video memory at which the window starts.
    window: u32,
    /// What fills and marks are drawn in, as the byte that goes on the bus.
    ink: u8,
    /// How many reads have served only to load the latches.
    loads: u32,
    /// The 82C453 is doing the work of those reads.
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
        Self { device, surface, blend, window, ink: 0, loads: 0, assisted: false, is_ega }
    }

    /// The size of what it draws on.
    pub fn size(&self) -> Size {
        self.surface.size
    }

    /// Puts the data path back as a mode set leaves it.
    pub fn reset_data_path(&mut self) {
        if self.surface.format.has_planes() {
            self.plain();
            self.planes(ALL_PLANES);
            self.read_plane(0);
            self.device.driver().write_if_changed(gr::SetReset::from_bits(0));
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

    #[inline(always)]
    fn set(&mut self, register: impl Register) {
        set(&mut self.device.driver(), register);
    }

    fn planes(&mut self, planes: u8) {
        self.set(sr::MapMask::from_bits(self.surface.planes_of(planes)));
    }

    fn read_plane(&mut self, plane: u8) {
        self.set(gr::ReadMapSelect::from_bits(plane << u8::from(self.surface.chained)));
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

    /// Write mode 0, in which the planes of `fixed` take the set/reset colour.
    fn data_mode(&mut self, function: Function, fixed: u8) {
        self.data_path(WriteMode::Data, function);
        self.set(
            gr::EnableSetReset::from_bits(0)
                .with_planes(Planes::low(self.surface.planes_of(fixed))),
        );
    }

    fn set_reset(&mut self, color: u8) {
        self.set(gr::SetReset::from_bits(0).with_color(Bits::low(color)));
    }

    /// Makes reads and writes pass unchanged.
    fn plain(&mut self) {
        self.end_assist();
        if self.surface.format.has_planes() {
            self.data_mode(Function::Replace, 0);
        }
    }

    /// Whether each of the coming writes needs a read, to keep what it does not cover. `count` says
    /// how many they are.
    ///
    /// An 82C453 can do without, but turning that on and off costs two cycles, so it waits until a
    /// call has shown that it has more than a pixel or two to draw.
    #[inline(always)]
    fn must_load(&mut self, count: impl FnOnce() -> u32) -> bool {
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
        self.device.driver().update(|r: sr::MemoryMode| r.with_chain4(on));
        self.device.driver().set_window_packed(on);
    }
}

/// As [`Driver::write_if_changed`], with no call where there is nothing to do.
#[inline(always)]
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
