//! Draws on clipped areas, in as few bus cycles as the layout and the chip allow.
//!
//! A [`Painter`] lives for one call on a canvas. It does not restore the standard registers of the
//! data path (write mode, masks and set/reset): the driver caches them, so the next call writes
//! only those that differ. It always restores the registers that only the 82C453 has.

mod blocks;
mod copy;
mod dyn_card;
mod glyphs;
mod groups;
mod image;
mod merge;
mod solid;

pub(super) use dyn_card::DynCard;
pub(super) use groups::{GroupMap, PixelGroup};
pub(super) use image::{BUFFER_PIXELS, BUFFER_PLANE_BYTES};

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
/// The bus cycles that it takes to turn the 82C453's write assist on and off again.
const ASSIST_CYCLES: u32 = 2;

pub(super) struct Painter<'a> {
    card: &'a mut dyn DynCard,
    surface: Surface,
    blend: Blend,
    /// What glyphs, sprites and single pixels are clipped to. It lies within the surface.
    clip: Clip,
    /// The offset in video memory at which the window starts.
    window: u32,
    /// The data byte that fills and pixel groups write.
    color_byte: u8,
    /// How many reads this call has needed only to load the latches.
    latch_reads: u32,
    /// The 82C453's write assist (see [`WriteAssist`]) is on, which makes those reads unnecessary.
    assisted: bool,
    /// The chip has no write mode 3.
    is_ega: bool,
}

impl<'a> Painter<'a> {
    pub fn new(card: &'a mut dyn DynCard, surface: Surface, blend: Blend) -> Self {
        let driver = card.driver();
        let is_ega = driver.chip().is_ega();
        let window = match surface.paging {
            Paging::None => 0,
            Paging::Quad => u32::from(driver.cached::<xr::CpuPaging>().page().get()) * WINDOW,
            Paging::Sliding => u32::from(driver.window_step()) << surface.window_step_shift(),
        };
        let clip = surface.size.into();
        Self {
            card,
            surface,
            blend,
            clip,
            window,
            color_byte: 0,
            latch_reads: 0,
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
            self.select_read_plane(0);
            self.card.driver().write_if_changed(gr::SetReset::from_bits(0));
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
                self.card.driver().write_if_changed(xr::CpuPaging::from_bits((to / WINDOW) as u8))
            }
            Paging::Sliding => {
                self.card.driver().slide_window((to >> self.surface.window_step_shift()) as u8)
            }
        }
    }

    #[inline]
    fn set(&mut self, register: impl Register) {
        set(&mut self.card.driver(), register);
    }

    fn set_map_mask(&mut self, planes: u8) {
        self.set(sr::MapMask::from_bits(self.surface.planes_of(planes)));
    }

    fn select_read_plane(&mut self, plane: u8) {
        // With paired planes, colour bit 1 is in planes 2 and 3.
        let plane = if self.surface.paired_planes { plane * 2 } else { plane };
        self.set(gr::ReadMapSelect::from_bits(plane));
    }

    fn select_read_mode_0(&mut self) {
        self.card.driver().update(|r: gr::GraphicsMode| r.with_read_mode(ReadMode::Plane));
    }

    /// Sets the write mode and the ALU function, with read mode 0, no rotation and no bit mask.
    fn set_data_path(&mut self, mode: WriteMode, function: Function) {
        let driver = &mut self.card.driver();
        let now = driver.cached::<gr::GraphicsMode>();
        set(driver, now.with_write_mode(mode).with_read_mode(ReadMode::Plane));
        set(driver, gr::DataRotate::from_bits(0).with_function(function));
        set(driver, gr::BitMask::from_bits(0xFF));
    }

    /// Selects write mode 0. The `set_reset_planes` take the set/reset colour instead of the data.
    fn select_write_mode_0(&mut self, function: Function, set_reset_planes: u8) {
        self.set_data_path(WriteMode::Data, function);
        let planes = Planes::low(self.surface.planes_of(set_reset_planes));
        self.set(gr::EnableSetReset::from_bits(0).with_planes(planes));
    }

    fn load_set_reset(&mut self, color: u8) {
        self.set(gr::SetReset::from_bits(0).with_color(Bits::low(color)));
    }

    /// Sets the data path so that reads and writes pass through unchanged.
    fn pass_through(&mut self) {
        self.end_assist();
        if self.surface.format.has_planes() {
            self.select_write_mode_0(Function::Replace, 0);
        }
    }

    /// Whether each of the next `count()` masked writes needs a read first, to load the latches.
    ///
    /// The 82C453's write assist avoids the reads. It is turned on only once a call needs more
    /// reads than [`ASSIST_CYCLES`].
    #[inline]
    fn must_load_latches(&mut self, count: impl FnOnce() -> u32) -> bool {
        if self.assisted {
            return false;
        }
        let mut driver = self.card.driver();
        let assist = match self.blend {
            Blend::Replace if driver.has_write_bit_mask() => WriteAssist::MaskFromData,
            Blend::Xor if driver.has_read_modify_write() => WriteAssist::ReadModifyWrite,
            _ => return true,
        };
        self.latch_reads = self.latch_reads.saturating_add(count());
        if self.latch_reads > ASSIST_CYCLES {
            driver.set_write_assist(assist);
            self.assisted = true;
        }
        !self.assisted
    }

    fn end_assist(&mut self) {
        if core::mem::take(&mut self.assisted) {
            self.card.driver().set_write_assist(WriteAssist::Off);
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
        self.set_chain4(false);
        self.surface = Surface { format: Format::Unchained, pitch: packed.pitch / 4, ..packed };
        self.window /= 4;
        work(self);
        self.pass_through();
        self.set_map_mask(ALL_PLANES);
        self.select_read_plane(0);
        self.set_chain4(true);
        self.surface = packed;
        self.window *= 4;
    }

    fn set_chain4(&mut self, on: bool) {
        self.card.driver().update(|r: sr::MemoryMode| r.with_chain4(on));
        self.card.driver().set_window_packed(on);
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
