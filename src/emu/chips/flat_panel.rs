//! Decodes the 82C457's flat panel registers (XR50 to XR6E) into sizes, borders and line counts,
//! which `scan/panel` uses.
//!
//! *Compensation* is the datasheet's word for fitting a mode to the panel's size. FRC is frame rate
//! control and PWM is pulse width modulation, which `scan/panel/shade.rs` explains.

use crate::{
    emu::blocks::{
        crtc::HorizontalRegs,
        extensions::Extensions,
        fields::{indexed, register, ten_bits},
    },
    units::Size,
};

/// The kind of flat panel that XR51 selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Technology {
    /// Liquid crystal.
    Lcd,
    /// Plasma or electroluminescent. The datasheet's display files for TFT panels use this too.
    Plasma,
}

/// How the colours of pixels are laid on the data pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum DataFormat {
    /// Whole pixels on each shift clock.
    ThreeBit,
    /// 4-bit packed data: colour values go out in fours instead of threes, so one shift clock pulse
    /// in four is dropped.
    Packed,
    /// The same, with two shift clocks that take turns.
    ExtendedPacked,
}

/// The extension registers, while they select a flat panel.
#[derive(Clone, Copy)]
pub struct FlatPanel<'a>(&'a Extensions);

indexed! { FlatPanel<'_>:
    FORMAT = 0x50 { frc_code @ 1:0, pwm_code @ 3:2, clock_divide @ 5:4, shift_clock_masked @ 7 }
    DISPLAY_TYPE = 0x51 {
        dual @ 1,
        display_code @ 3:2,
        format_code @ 5:4,
        /// Compatibility mode enable (CMEN): whether the picture is fitted to the panel.
        compensated @ 6,
        inverted @ 7,
    }
    SIZE = 0x52 { width_code @ 1:0, height_code @ 6:3 }
    ALTERNATE_MISC = 0x54 {
        data_delayed @ 0,
        clock_select @ 3:2,
        hsync_negative @ 6,
        vsync_negative @ 7,
    }
    TEXT_350_TALL = 0x55 {}
    TEXT_350_SHORT = 0x56 {}
    TEXT_400 = 0x57 {}
    GRAPHICS_350 = 0x58 {}
    GRAPHICS_400 = 0x59 {}
    START_400 = 0x5A {}
    END_400 = 0x5B {}
    BIAS_CLOCK = 0x5E {
        bias_lines @ 6:0,
        bias_every_other_frame @ 0,
        bias_inverts @ 1,
        bias_by_frames @ 7,
    }
    V_TOTAL = 0x64 {}
    OVERFLOW = 0x65 {
        v_total_8 @ 0,
        v_display_end_8 @ 1,
        v_sync_start_8 @ 2,
        v_total_9 @ 5,
        v_display_end_9 @ 6,
        v_sync_start_9 @ 7,
    }
    V_SYNC_START = 0x66 {}
    V_SYNC_END = 0x67 { v_sync_end @ 3:0 }
    V_DISPLAY_END = 0x68 {}
    START_350 = 0x69 {}
    END_350 = 0x6A {}
    OVERFLOW_2 = 0x6B {
        start_350_high @ 1:0,
        start_400_high @ 3:2,
        end_350_high @ 5:4,
        end_400_high @ 7:6,
    }
    FRC_AND_PALETTE = 0x6D {
        palette_skew @ 2:0,
        large_frc_matrix @ 3,
        frc_pattern_b @ 4,
        frc_runs_free @ 5,
        dithers_256_colors @ 6,
        dithers_always @ 7,
    }
    POLYNOMIAL = 0x6E { frc_column_step @ 3:0, frc_row_step @ 7:4 }
}

register! {
    /// XR55 to XR57. Datasheet: "Text Mode 350 A Compensation Register (XR55)".
    TextCompensation { blank_lines @ 3:0, no_blank_lines @ 4 }
}

register! {
    /// XR58 and XR59. Datasheet: "Graphics Mode 350 Compensation Register (XR58)".
    GraphicsCompensation { period @ 3:0, replicates @ 4, deletes @ 5, alternates @ 6 }
}

/// How the modes of one height are fitted to the panel.
#[derive(Clone, Copy)]
pub struct Compensation {
    /// Display enable begins after this line.
    pub start: u16,
    /// It ends after this one.
    pub end: u16,
    pub text: TextCompensation,
    pub graphics: GraphicsCompensation,
}

/// The code of XR51 that selects the CRT.
const CRT: u8 = 0b01;

impl<'a> FlatPanel<'a> {
    /// Returns `None` if XR51 selects the CRT. The reserved type, 0b11, counts as a panel.
    /// Datasheet: "Display Type Register (XR51)".
    pub fn if_selected(extensions: &'a Extensions) -> Option<Self> {
        Some(Self(extensions)).filter(|panel| panel.display_code() != CRT)
    }

    fn byte(&self, index: u8) -> u8 {
        self.0.byte(index)
    }

    pub fn technology(self) -> Technology {
        if self.display_code() == 0 { Technology::Lcd } else { Technology::Plasma }
    }

    pub fn data_format(self) -> DataFormat {
        match self.format_code() {
            0b01 => DataFormat::Packed,
            0b11 => DataFormat::ExtendedPacked,
            _ => DataFormat::ThreeBit,
        }
    }

    /// The panel's horizontal timing, from the alternate registers. Here XR1C is the end of
    /// blanking and XR1D its start: the opposite of their use in CGA or Hercules emulation.
    pub fn horizontal(self) -> HorizontalRegs {
        self.0.alternate_horizontal()
    }

    fn blank_start(self) -> u8 {
        self.horizontal().blank_end.0
    }

    fn blank_end(self) -> u8 {
        self.horizontal().blank_start
    }

    /// The width of display enable, in characters.
    pub fn columns(self) -> u16 {
        u16::from(self.horizontal().display_end) + 1
    }

    /// The characters between the end of blanking and the total, which lie left of the picture.
    pub fn left_border(self) -> u16 {
        // An end at or before the start is not reached until the next line.
        let reached = self.blank_end() > self.blank_start();
        if reached { self.horizontal().total.saturating_sub(self.blank_end()).into() } else { 0 }
    }

    /// The characters between the end of display enable and the start of blanking.
    pub fn right_border(self) -> u16 {
        self.blank_start().saturating_sub(self.horizontal().display_end).into()
    }

    /// The panel's width in pixels, or `None` for a reserved code. Datasheet: "Panel Size Register
    /// (XR52)".
    pub fn named_width(self) -> Option<u16> {
        match self.width_code() {
            0b01 => Some(640),
            0b10 => Some(720),
            _ => None,
        }
    }

    /// The panel's size from XR52, limited to the number of lines in XR68.
    pub fn size(self) -> Size {
        let driven = self.driven_lines();
        let named = match self.height_code() {
            0b0001 => 200,
            0b0010 => 350,
            0b0100 => 400,
            0b1000 => 480,
            _ => driven,
        };
        Size::new(self.named_width().unwrap_or(self.columns() * 8), named.min(driven))
    }

    /// The height of the panel's display enable, in lines.
    pub fn driven_lines(self) -> u16 {
        ten_bits(self.byte(V_DISPLAY_END), self.v_display_end_8(), self.v_display_end_9()) + 1
    }

    pub fn total_lines(self) -> u16 {
        ten_bits(self.byte(V_TOTAL), self.v_total_8(), self.v_total_9()) + 2
    }

    pub fn v_sync_start(self) -> u16 {
        ten_bits(self.byte(V_SYNC_START), self.v_sync_start_8(), self.v_sync_start_9())
    }

    /// For 350-line modes. `tall_rows` is CR09 bit 3.
    pub fn compensation_350(self, tall_rows: bool) -> Compensation {
        let text = if tall_rows { TEXT_350_TALL } else { TEXT_350_SHORT };
        Compensation {
            start: u16::from_le_bytes([self.byte(START_350), self.start_350_high()]),
            end: u16::from_le_bytes([self.byte(END_350), self.end_350_high()]),
            text: TextCompensation(self.byte(text)),
            graphics: GraphicsCompensation(self.byte(GRAPHICS_350)),
        }
    }

    /// For 200-line and 400-line modes.
    pub fn compensation_400(self) -> Compensation {
        Compensation {
            start: u16::from_le_bytes([self.byte(START_400), self.start_400_high()]),
            end: u16::from_le_bytes([self.byte(END_400), self.end_400_high()]),
            text: TextCompensation(self.byte(TEXT_400)),
            graphics: GraphicsCompensation(self.byte(GRAPHICS_400)),
        }
    }
}
