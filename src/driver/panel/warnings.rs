//! Checks a [`Panel`] against those rules of the 82C457's datasheet that involve several registers,
//! such as the minimum blanking time.

use super::{CHARACTER_DOTS, Panel, get_or_zero, programmed_timing};
use crate::{
    regs::{
        Bits,
        flat_panel::{self, ClockDivide, DataFormat, PanelWidth, PulseWidthModulation},
        general::ClockSelect,
    },
    units::Size,
};

/// Something in a panel's settings that the datasheet does not allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Warning {
    /// The size in XR52 differs from the size that the timing registers give.
    #[error("XR18 and XR68 give a panel size of {0}, but XR52 gives another size")]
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
    /// Pulse width modulation is selected with a data format that cannot carry it.
    #[error(
        "pulse width modulation needs 3-bit data and a clock divide of 1, or of 2 with 4 levels (XR50, XR51)"
    )]
    PulseWidthModulation,
    /// The extended 4-bit format is selected with a clock divide other than 4.
    #[error("extended 4-bit packed data needs a clock divide of 4 (XR50, XR51)")]
    ExtendedPacking,
    /// The fourth clock is chosen, but the chip has three clock inputs.
    #[error("the fourth clock (XR54) needs the external clock select of XR05")]
    FourthClock,
    /// Pictures with this many lines are positioned to end below the panel, so they are cut off.
    #[error("pictures of {0} lines are positioned to end below the panel, and are cut off there")]
    EndsBelowPanel(u16),
}

/// Each rule of the datasheet that the panel's settings break.
///
/// These are not errors, because the datasheet's own file for the Sharp LM64C02P breaks one.
pub fn warnings(panel: &Panel) -> impl Iterator<Item = Warning> + use<> {
    let size = panel.size();
    let (line, frame) = programmed_timing(panel);
    let format: flat_panel::PanelFormat = get_or_zero(panel);
    let kind: flat_panel::DisplayType = get_or_zero(panel);
    let min_blanking = if kind.dual_panel() { 13 * CHARACTER_DOTS } else { 9 * CHARACTER_DOTS };
    let min_hsync = if kind.dual_panel() { 3 * CHARACTER_DOTS } else { 2 * CHARACTER_DOTS };

    let carries_levels = match (format.pulse_width_modulation(), format.clock_divide()) {
        (PulseWidthModulation::Off, _) => true,
        (_, ClockDivide::One) | (PulseWidthModulation::Levels4, ClockDivide::Two) => {
            kind.data_format() == DataFormat::ThreeBit
        }
        _ => false,
    };
    let bad_packing = kind.data_format() == DataFormat::ExtendedFourBitPacked
        && format.clock_divide() != ClockDivide::Four;
    let lacks_clock = panel.clock_select() == ClockSelect::Clock3 as u8
        && !get_or_zero::<flat_panel::SequencerControl>(panel).external_clock_select();

    let high_bits: flat_panel::DisplayOverflow = get_or_zero(panel);
    let end_350: flat_panel::DisplayEnd350 = get_or_zero(panel);
    let end_400: flat_panel::DisplayEnd400 = get_or_zero(panel);
    let is_below = |low: u8, high: Bits<2>| {
        kind.compensate() && u16::from_le_bytes([low, high.get()]) > size.height
    };
    [
        (size_in_xr52(panel) != Some(size), Warning::Size(size)),
        (line.total < size.width + min_blanking, Warning::HorizontalBlanking(min_blanking)),
        (line.sync() < min_hsync || !line.is_ordered(), Warning::HorizontalSync(min_hsync)),
        (frame.total < size.height + 2, Warning::VerticalBlanking),
        (!frame.is_ordered(), Warning::VerticalSync),
        (!carries_levels, Warning::PulseWidthModulation),
        (bad_packing, Warning::ExtendedPacking),
        (lacks_clock, Warning::FourthClock),
        (is_below(end_350.line(), high_bits.end_350()), Warning::EndsBelowPanel(350)),
        (is_below(end_400.line(), high_bits.end_400()), Warning::EndsBelowPanel(400)),
    ]
    .into_iter()
    .filter_map(|(broken, warning)| broken.then_some(warning))
}

/// The size that XR52 gives, or `None` if it holds a reserved code.
fn size_in_xr52(panel: &Panel) -> Option<Size> {
    let size: flat_panel::PanelSize = get_or_zero(panel);
    let width = match size.width() {
        PanelWidth::Dots640 => 640,
        PanelWidth::Dots720 => 720,
        _ => return None,
    };
    let height = match (size.lines_200(), size.lines_350(), size.lines_400(), size.lines_480()) {
        (true, false, false, false) => 200,
        (false, true, false, false) => 350,
        (false, false, true, false) => 400,
        (false, false, false, true) => 480,
        _ => return None,
    };
    Some(Size::new(width, height))
}
