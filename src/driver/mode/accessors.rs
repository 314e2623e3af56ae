//! A `const` getter and setter for each standard register that the mode code uses. `const` code
//! cannot call the generic [`Registers::get`] and [`Registers::modify`].

use super::Registers;
use crate::regs::{Location, Register, ar, cr, general::MiscOutput, gr, sr};

/// The index of the register `R`.
#[expect(clippy::panic, reason = "runs only at compile time")]
const fn index<R: Register>() -> usize {
    match R::LOCATION {
        Location::Sequencer(index)
        | Location::Crtc(index)
        | Location::Graphics(index)
        | Location::Attribute(index) => index as usize,
        _ => panic!("the register has no index"),
    }
}

/// Each entry is `getter / setter: Type`. Either name can be left out.
macro_rules! accessors {
    ($($bank:ident { $($($get:ident)? / $($set:ident)?: $Type:ty,)+ })+) => {
        impl Registers {$($(
            $(
                #[inline]
                pub(crate) const fn $get(&self) -> $Type {
                    <$Type>::from_bits(self.$bank[const { index::<$Type>() }])
                }
            )?
            $(
                #[inline]
                pub(crate) const fn $set(&mut self, register: $Type) {
                    self.$bank[const { index::<$Type>() }] = register.bits();
                }
            )?
        )+)+}
    };
}

accessors! {
    sequencer {
        reset /: sr::Reset,
        clocking_mode / set_clocking_mode: sr::ClockingMode,
    }
    crtc {
        horizontal_total / set_horizontal_total: cr::HorizontalTotal,
        horizontal_display_end / set_horizontal_display_end: cr::HorizontalDisplayEnd,
        horizontal_blank_start / set_horizontal_blank_start: cr::HorizontalBlankStart,
        / set_horizontal_blank_end: cr::HorizontalBlankEnd,
        horizontal_sync_start / set_horizontal_sync_start: cr::HorizontalSyncStart,
        / set_horizontal_sync_end: cr::HorizontalSyncEnd,
        vertical_total / set_vertical_total: cr::VerticalTotal,
        overflow / set_overflow: cr::Overflow,
        maximum_scan_line / set_maximum_scan_line: cr::MaximumScanLine,
        / set_cursor_start: cr::CursorStart,
        / set_cursor_end: cr::CursorEnd,
        vertical_sync_start / set_vertical_sync_start: cr::VerticalSyncStart,
        / set_vertical_sync_end: cr::VerticalSyncEnd,
        vertical_display_end / set_vertical_display_end: cr::VerticalDisplayEnd,
        offset / set_offset: cr::Offset,
        underline_location / set_underline_location: cr::UnderlineLocation,
        vertical_blank_start / set_vertical_blank_start: cr::VerticalBlankStart,
        / set_vertical_blank_end: cr::VerticalBlankEnd,
        crtc_mode / set_crtc_mode: cr::ModeControl,
    }
    graphics {
        graphics_mode / set_graphics_mode: gr::GraphicsMode,
        graphics_misc /: gr::Miscellaneous,
    }
    attribute {
        attribute_mode / set_attribute_mode: ar::ModeControl,
        / set_pel_panning: ar::PelPanning,
    }
}

impl Registers {
    #[inline]
    pub(crate) const fn misc_output(&self) -> MiscOutput {
        MiscOutput::from_bits(self.misc)
    }

    #[inline]
    pub(crate) const fn set_misc_output(&mut self, register: MiscOutput) {
        self.misc = register.bits();
    }

    /// Moves the underline of text to this line of its cell.
    pub(crate) const fn set_underline(&mut self, line: u8) {
        let line = crate::regs::Bits::low(line);
        self.set_underline_location(self.underline_location().with_line(line));
    }
}
