//! The 82C453's features for the graphics code: its sliding memory window, its wider start address
//! and its drawing aids.
//!
//! The queries work on any chip. Call the methods that write only on a chip with
//! [`Paging::Sliding`].

use crate::{
    card::{CardState, Driver},
    chip::Paging,
    color::Color,
    regs::{Bits, xr::c453},
};

/// A drawing aid that avoids the read normally needed to preserve a byte's other pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WriteAssist {
    /// No aid.
    Off,
    /// The written byte is also the memory's write bit mask.
    MaskFromData,
    /// Each write first loads the latches from its address.
    ReadModifyWrite,
}

impl CardState {
    /// Whether the picture is interlaced, and the vertical registers count one of its fields.
    pub(in crate::driver::card) fn counts_fields(&self) -> bool {
        self.chip().interlaces()
            && self.learned.counts_frames != Some(true)
            && self.cached::<c453::VideoInterface>().interlace()
    }

    pub(in crate::driver::card) fn uses_eight_bit_path(&self) -> bool {
        self.chip().has_eight_bit_path() && self.cached::<c453::VideoInterface>().eight_bit_path()
    }

    /// Whether the display can address memory beyond 256 KB.
    pub(crate) fn shows_all_memory(&self) -> bool {
        self.cached::<c453::Interface2>().display_all_memory()
    }

    /// Whether the current mode uses the sliding window.
    pub(crate) fn window_slides(&self) -> bool {
        self.chip().paging() == Paging::Sliding && self.cached::<c453::CpuPaging>().paging()
    }

    /// Where the window starts, in steps of 1 KB of each plane.
    pub(crate) fn window_step(&self) -> u8 {
        self.cached::<c453::LowMap>().base()
    }

    /// Whether [`WriteAssist::MaskFromData`] passed its self-test.
    pub(crate) fn has_write_bit_mask(&self) -> bool {
        self.learned.write_bit_mask == Some(true)
    }

    /// Whether [`WriteAssist::ReadModifyWrite`] passed its self-test.
    pub(crate) fn has_read_modify_write(&self) -> bool {
        self.learned.read_modify_write
    }

    /// Whether [`Driver::set_color_expansion`] passed its self-test.
    pub(crate) fn has_color_expansion(&self) -> bool {
        self.learned.color_expansion == Some(true)
    }
}

impl Driver<'_> {
    pub(crate) fn slide_window(&mut self, step: u8) {
        self.write_if_changed(c453::LowMap::from_bits(step));
    }

    /// Enables planar paging, and moves the window to this offset in each plane.
    pub(in crate::driver::card) fn slide_plane_window(&mut self, offset: u32) {
        self.write_if_changed(c453::CpuPaging::default().with_paging(true));
        self.slide_window((offset / 1024) as u8);
    }

    /// Selects whether the window's position counts pixels (for chain 4) or plane addresses.
    pub(crate) fn set_window_packed(&mut self, packed: bool) {
        self.update(|r: c453::CpuPaging| r.with_packed(packed));
    }

    /// Sets bits 17 and 16 of the start address.
    pub(in crate::driver::card) fn set_start_top(&mut self, top: Bits<2>) {
        self.write_if_changed(c453::StartAddressTop::default().with_address(top));
    }

    pub(crate) fn set_write_assist(&mut self, assist: WriteAssist) {
        let off = c453::WriteBitMaskControl::default();
        self.write_if_changed(match assist {
            WriteAssist::Off => off,
            WriteAssist::MaskFromData => off.with_enabled(true).with_source(c453::MaskSource::Data),
            WriteAssist::ReadModifyWrite => off.with_read_modify_write(true),
        });
    }

    /// Turns colour expansion on or off. While on, each write produces four packed pixels:
    /// `foreground` for a 1 bit, and the latch contents for a 0 bit.
    pub(crate) fn set_color_expansion(&mut self, foreground: Option<Color>) {
        if let Some(foreground) = foreground {
            self.write_if_changed(c453::Foreground::from_bits(foreground.0));
        }
        self.update(|r: c453::CpuInterface| r.with_color_expansion(foreground.is_some()));
    }
}
