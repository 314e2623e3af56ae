//! Holds a panel against the datasheet's rules that span several registers.

use super::{DOTS, Panel, ten_bits};
use crate::{
    regs::{
        Bits,
        flat_panel::{self, ClockDivide, DataFormat, PanelWidth, PulseWidthModulation},
        general::ClockSelect,
        xr,
    },
    units::Size,
};

/// Something in a panel's settings that the datasheet does not allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Warning {
    /// XR52 does not name the size that the timing has.
    #[error("XR18 and XR68 time a panel of {0}, but XR52 names another size")]
    Size(Size),
    /// A line has too little blanking.
    #[error("a line must be at least {0} pixels longer than the picture (XR1B)")]
    HorizontalBlanking(u16),
    /// Horizontal sync is too short, or not within blanking.
    #[error("horizontal sync must last at least {0} pixels and lie within blanking (XR19, XR1A)")]
    HorizontalSync(u16),
    /// A frame has too little blanking.
    #[error("a frame must be at least 2 lines longer than the picture (XR64)")]
    VerticalBlanking,
    /// Vertical sync is too short, or not within blanking.
    #[error("vertical sync must last at least a line and lie within blanking (XR66, XR67)")]
    VerticalSync,
    /// Pulse width modulation is asked for with a data path that cannot carry it.
    #[error(
        "pulse width modulation needs 3-bit data and a clock divide of 1, or of 2 with 4 levels (XR50, XR51)"
    )]
    PulseWidthModulation,
    /// The extended 4-bit format is asked for with another clock divide than 4.
    #[error("extended 4-bit packed data needs a clock divide of 4 (XR50, XR51)")]
    ExtendedPacking,
    /// The fourth clock is chosen, but the chip has three clock inputs.
    #[error("the fourth clock (XR54) needs the external clock select of XR05")]
    FourthClock,
    /// The picture of so many lines is placed to end below the panel. The rest is cut off.
    #[error("the place for pictures of {0} lines ends below the panel, and is cut off there")]
    EndsBelowPanel(u16),
}

impl Panel {
    /// Each rule of the datasheet that the settings break.
    ///
    /// They are no errors, as the datasheet's own file for the Sharp LM64C02P breaks one.
    pub fn warnings(&self) -> impl Iterator<Item = Warning> + use<> {
        let (size, horizontal, vertical) = (self.size(), self.horizontal(), self.vertical());
        let (format, kind): (flat_panel::PanelFormat, flat_panel::DisplayType) =
            (self.or_zero(), self.or_zero());
        let (blanking, sync) =
            if kind.dual_panel() { (13 * DOTS, 3 * DOTS) } else { (9 * DOTS, 2 * DOTS) };

        let hsync_start =
            u16::from(self.or_zero::<xr::AltHorizontalSyncStart>().character()) * DOTS;
        let line = (u16::from(self.or_zero::<xr::AltHorizontalTotal>().characters()) + 5) * DOTS;
        let overflow: flat_panel::AltOverflow = self.or_zero();
        let vsync_start = self.or_zero::<flat_panel::AltVerticalSyncStart>().line();
        let vsync_start =
            ten_bits(vsync_start, overflow.sync_start_bit8(), overflow.sync_start_bit9());
        let frame = self.or_zero::<flat_panel::AltVerticalTotal>().lines();
        let frame = ten_bits(frame, overflow.total_bit8(), overflow.total_bit9()) + 2;

        let carries_levels = match (format.pulse_width_modulation(), format.clock_divide()) {
            (PulseWidthModulation::Off, _) => true,
            (_, ClockDivide::One) | (PulseWidthModulation::Levels4, ClockDivide::Two) => {
                kind.data_format() == DataFormat::ThreeBit
            }
            _ => false,
        };
        let tops: flat_panel::DisplayOverflow = self.or_zero();
        let below = |low: u8, top: Bits<2>| {
            kind.compensate() && u16::from_le_bytes([low, top.get()]) > size.height
        };
        [
            (self.named_size() != Some(size), Warning::Size(size)),
            (line < size.width + blanking, Warning::HorizontalBlanking(blanking)),
            (
                horizontal.sync() < sync || hsync_start < size.width || horizontal.total > line,
                Warning::HorizontalSync(sync),
            ),
            (frame < size.height + 2, Warning::VerticalBlanking),
            (
                vertical.sync() == 0 || vsync_start < size.height || vertical.total > frame,
                Warning::VerticalSync,
            ),
            (!carries_levels, Warning::PulseWidthModulation),
            (
                kind.data_format() == DataFormat::ExtendedFourBitPacked
                    && format.clock_divide() != ClockDivide::Four,
                Warning::ExtendedPacking,
            ),
            (
                self.or_zero::<flat_panel::AltMiscOutput>().clock() == ClockSelect::Clock3
                    && !self.or_zero::<flat_panel::SequencerControl>().external_clock_select(),
                Warning::FourthClock,
            ),
            (
                below(self.or_zero::<flat_panel::DisplayEnd350>().line(), tops.end_350()),
                Warning::EndsBelowPanel(350),
            ),
            (
                below(self.or_zero::<flat_panel::DisplayEnd400>().line(), tops.end_400()),
                Warning::EndsBelowPanel(400),
            ),
        ]
        .into_iter()
        .filter_map(|(broken, warning)| broken.then_some(warning))
    }

    /// The size that XR52 names, unless it holds a reserved code.
    pub(super) fn named_size(&self) -> Option<Size> {
        let size: flat_panel::PanelSize = self.get()?;
        let width = match size.width() {
            PanelWidth::Dots640 => 640,
            PanelWidth::Dots720 => 720,
            _ => return None,
        };
        let height = match (size.lines_200(), size.lines_350(), size.lines_400(), size.lines_480())
        {
            (true, false, false, false) => 200,
            (false, true, false, false) => 350,
            (false, false, true, false) => 400,
            (false, false, false, true) => 480,
            _ => return None,
        };
        Some(Size::new(width, height))
    }
}
