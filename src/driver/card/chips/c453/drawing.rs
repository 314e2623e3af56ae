//! The 82C453's sliding window, its wider picture and its aids to drawing.
//!
//! Call what writes only for a chip with [`Paging::Sliding`](crate::chip::Paging). The questions
//! suit any chip.

use crate::{
    card::Driver,
    chip::Paging,
    color::Color,
    regs::{Bits, xr::c453},
};

/// How the chip spares the read that would keep the pixels which a write does not cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WriteAssist {
    /// It does not.
    Off,
    /// The written byte is also the memory's write bit mask.
    MaskFromData,
    /// Each write first loads the latches from its address.
    ReadModifyWrite,
}

impl Driver<'_> {
    /// Whether the picture is interlaced, and the vertical registers count one of its fields.
    pub(in crate::driver::card) fn counts_fields(&self) -> bool {
        self.chip().interlaces()
            && self.state.learned.counts_frames != Some(true)
            && self.cached::<c453::VideoInterface>().interlace()
    }

    pub(in crate::driver::card) fn uses_eight_bit_path(&self) -> bool {
        self.chip().has_eight_bit_path() && self.cached::<c453::VideoInterface>().eight_bit_path()
    }

    /// Whether the display's addresses go on past 256 KB.
    pub(crate) fn shows_all_memory(&self) -> bool {
        self.cached::<c453::Interface2>().display_all_memory()
    }

    /// Whether the mode has a window that slides.
    pub(crate) fn window_slides(&self) -> bool {
        self.chip().paging() == Paging::Sliding && self.cached::<c453::CpuPaging>().paging()
    }

    /// Where the window starts, in steps of 1 KB of each plane.
    pub(crate) fn window_step(&self) -> u8 {
        self.cached::<c453::LowMap>().base()
    }

    pub(crate) fn slide_window(&mut self, step: u8) {
        self.write_if_changed(c453::LowMap::from_bits(step));
    }

    /// Turns paging on for planes, and shows them from this offset.
    pub(in crate::driver::card) fn slide_plane_window(&mut self, offset: u32) {
        self.write_if_changed(c453::CpuPaging::default().with_paging(true));
        self.slide_window((offset >> 10) as u8);
    }

    /// Makes the window count pixels, as chain 4 needs, or else addresses of the planes.
    pub(crate) fn set_window_packed(&mut self, packed: bool) {
        self.update(|r: c453::CpuPaging| r.with_packed(packed));
    }

    /// Sets bits 17 and 16 of the start address.
    pub(in crate::driver::card) fn set_start_top(&mut self, top: Bits<2>) {
        self.write_if_changed(c453::StartAddressTop::default().with_address(top));
    }

    /// Whether [`WriteAssist::MaskFromData`] has been seen to work.
    pub(crate) fn has_write_bit_mask(&self) -> bool {
        self.state.learned.write_bit_mask == Some(true)
    }

    /// Whether [`WriteAssist::ReadModifyWrite`] has been seen to work.
    pub(crate) fn has_read_modify_write(&self) -> bool {
        self.state.learned.read_modify_write
    }

    /// Whether [`set_color_expansion`](Self::set_color_expansion) has been seen to work.
    pub(crate) fn has_color_expansion(&self) -> bool {
        self.state.learned.color_expansion == Some(true)
    }

    pub(crate) fn set_write_assist(&mut self, assist: WriteAssist) {
        let off = c453::WriteBitMaskControl::default();
        self.write_if_changed(match assist {
            WriteAssist::Off => off,
            WriteAssist::MaskFromData => off.with_enabled(true).with_source(c453::MaskSource::Data),
            WriteAssist::ReadModifyWrite => off.with_read_modify_write(true),
        });
    }

    /// With a colour, each write gives four packed pixels: that for a 1, and the latches for a 0.
    pub(crate) fn set_color_expansion(&mut self, ink: Option<Color>) {
        if let Some(ink) = ink {
            self.write_if_changed(c453::Foreground::from_bits(ink.0));
        }
        self.update(|r: c453::CpuInterface| r.with_color_expansion(ink.is_some()));
    }
}
