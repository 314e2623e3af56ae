//! Computes a [`Panel`]'s register values from the timings and interface in the panel's datasheet.

use super::{CHARACTER_DOTS, Panel, Warning, built_in::COMMON, get_or_zero, store, warnings};
use crate::mode::Span;
use crate::regs::{
    Bits,
    flat_panel::{
        self, ClockDivide, DataFormat, DisplayKind, FrameRateControl, PanelWidth,
        PulseWidthModulation,
    },
    general::{ClockSelect, Polarity},
    xr,
};

/// A flat panel as its manufacturer's datasheet describes it. [`build`](Self::build) turns this
/// into a [`Panel`].
///
/// ```
/// use chips_vga::{mode::Span, panel::{self, Design}};
/// use chips_vga::regs::{general::*, xr::c457::*};
///
/// let line = Span::from_porches(640, 48, 56, 56);
/// let mut design = Design::new(line, Span::from_porches(480, 2, 3, 33));
/// design.kind = DisplayKind::PlasmaOrEl;
/// design.levels = PulseWidthModulation::Levels16;
/// design.clock = ClockSelect::Clock1;
/// (design.hsync, design.vsync) = (Polarity::Negative, Polarity::Negative);
/// assert_eq!(design.build(), Ok(panel::SHARP_LQ10D01));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Design {
    /// The timing of a line. Each part is a multiple of 8 pixels.
    pub horizontal: Span,
    /// The timing of a frame.
    pub vertical: Span,
    /// The kind of panel.
    pub kind: DisplayKind,
    /// The panel is dual-scan: an upper and a lower half that are driven separately.
    pub dual: bool,
    /// The levels of each colour that the panel has.
    pub levels: PulseWidthModulation,
    /// The levels that the chip simulates over several frames, for an on/off panel.
    pub frame_rate_control: FrameRateControl,
    /// How pixels are arranged on the data lines.
    pub data_format: DataFormat,
    /// Dots for each pulse of the shift clock.
    pub clock_divide: ClockDivide,
    /// The shift clock stops outside the picture.
    pub mask_shift_clock: bool,
    /// The panel's data is inverted.
    pub invert: bool,
    /// Which of the board's clocks drives the panel.
    pub clock: ClockSelect,
    /// The polarity of horizontal sync.
    pub hsync: Polarity,
    /// The polarity of vertical sync.
    pub vsync: Polarity,
}

/// Why the 82C457 cannot drive a [`Design`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum DesignError {
    /// XR52 does not support this width.
    #[error("a panel is 640 or 720 pixels wide, not {0}")]
    Width(u16),
    /// XR52 does not support this height.
    #[error("a panel is 200, 350, 400 or 480 lines high, not {0}")]
    Height(u16),
    /// The edges of a line or of a frame are out of order.
    #[error(
        "a line and a frame must run in this order: picture, start of sync, end of sync, total"
    )]
    Order,
    /// A part of the line is not a whole number of characters.
    #[error("each part of a line must be a multiple of 8 pixels, and {0} is not")]
    NotWholeCharacters(u16),
    /// A part of the timing does not fit its register.
    #[error("{part} can be at most {max}")]
    #[non_exhaustive]
    TooLong {
        /// Which part.
        part: &'static str,
        /// Its limit, in pixels or lines.
        max: u16,
    },
    /// A field has a value that is reserved, or that means a CRT.
    #[error("`{0}` has a value that does not drive a panel")]
    Reserved(&'static str),
    /// The design breaks a rule of the datasheet.
    #[error(transparent)]
    Rule(Warning),
}

impl Design {
    /// A single 8-colour LCD with these timings: one pixel for each shift clock, the board's first
    /// clock and positive syncs.
    pub const fn new(horizontal: Span, vertical: Span) -> Self {
        Self {
            horizontal,
            vertical,
            kind: DisplayKind::Lcd,
            dual: false,
            levels: PulseWidthModulation::Off,
            frame_rate_control: FrameRateControl::Off,
            data_format: DataFormat::ThreeBit,
            clock_divide: ClockDivide::One,
            mask_shift_clock: false,
            invert: false,
            clock: ClockSelect::Clock0,
            hsync: Polarity::Positive,
            vsync: Polarity::Positive,
        }
    }

    /// Computes the register values. Smaller pictures are [centred](Panel::centered).
    pub fn build(&self) -> Result<Panel, DesignError> {
        let mut panel = COMMON;
        store(&mut panel, self.size()?);
        let edges = |span: Span| [span.active, span.sync_start, span.sync_end, span.total];
        if !edges(self.horizontal).is_sorted() || !edges(self.vertical).is_sorted() {
            return Err(DesignError::Order);
        }
        self.set_horizontal(&mut panel)?;
        self.set_vertical(&mut panel)?;
        self.set_interface(&mut panel)?;
        let panel = panel.centered();
        match warnings(&panel).next() {
            Some(warning) => Err(DesignError::Rule(warning)),
            None => Ok(panel),
        }
    }

    fn size(&self) -> Result<flat_panel::PanelSize, DesignError> {
        let size = flat_panel::PanelSize::default().with_width(match self.horizontal.active {
            640 => PanelWidth::Dots640,
            720 => PanelWidth::Dots720,
            width => return Err(DesignError::Width(width)),
        });
        match self.vertical.active {
            200 => Ok(size.with_lines_200(true)),
            350 => Ok(size.with_lines_350(true)),
            400 => Ok(size.with_lines_400(true)),
            480 => Ok(size.with_lines_480(true)),
            height => Err(DesignError::Height(height)),
        }
    }

    fn set_horizontal(&self, panel: &mut Panel) -> Result<(), DesignError> {
        let span = self.horizontal;
        let parts = [span.front_porch(), span.sync(), span.back_porch()];
        if let Some(odd) = parts.into_iter().find(|part| part % CHARACTER_DOTS != 0) {
            return Err(DesignError::NotWholeCharacters(odd));
        }
        at_most("horizontal sync", span.sync(), 31 * CHARACTER_DOTS)?;
        at_most("the start of horizontal sync", span.sync_start, 255 * CHARACTER_DOTS)?;
        at_most("a line", span.total, 260 * CHARACTER_DOTS)?;
        let [active, start, sync, total] = [span.active, span.sync_start, span.sync(), span.total]
            .map(|dots| (dots / CHARACTER_DOTS) as u8);
        let last = active.wrapping_sub(1);
        let total = total.wrapping_sub(5); // as in CR00
        let end = Bits::low(start.wrapping_add(sync));
        store(panel, xr::AltHorizontalDisplayEnd::from_bits(last));
        store(panel, xr::AltHorizontalSyncStart::from_bits(start));
        store(panel, xr::AltHorizontalSyncEnd::default().with_character(end));
        store(panel, xr::AltHorizontalTotal::from_bits(total));
        // A panel has no border, so blanking covers everything outside the picture.
        store(panel, flat_panel::PanelBlankStart::from_bits(last));
        store(panel, flat_panel::PanelBlankEnd::from_bits(total));
        Ok(())
    }

    fn set_vertical(&self, panel: &mut Panel) -> Result<(), DesignError> {
        let span = self.vertical;
        at_most("vertical sync", span.sync(), 15)?;
        at_most("a frame", span.total, 1024)?;
        let last = span.active.wrapping_sub(1);
        let start = span.sync_start;
        let total = span.total.wrapping_sub(2); // as in CR06
        let end = Bits::low(start.wrapping_add(span.sync()) as u8);
        store(panel, flat_panel::AltVerticalDisplayEnd::from_bits(last as u8));
        store(panel, flat_panel::AltVerticalSyncStart::from_bits(start as u8));
        store(panel, flat_panel::AltVerticalSyncEnd::default().with_line(end));
        store(panel, flat_panel::AltVerticalTotal::from_bits(total as u8));
        store(
            panel,
            flat_panel::AltOverflow::default()
                .with_total_bit8(total & 0x100 != 0)
                .with_total_bit9(total & 0x200 != 0)
                .with_display_end_bit8(last & 0x100 != 0)
                .with_sync_start_bit8(start & 0x100 != 0)
                .with_sync_start_bit9(start & 0x200 != 0),
        );
        Ok(())
    }

    fn set_interface(&self, panel: &mut Panel) -> Result<(), DesignError> {
        if matches!(self.kind, DisplayKind::Crt | DisplayKind::Reserved) {
            return Err(DesignError::Reserved("kind"));
        }
        if self.data_format == DataFormat::Reserved {
            return Err(DesignError::Reserved("data_format"));
        }
        if self.clock_divide == ClockDivide::Reserved {
            return Err(DesignError::Reserved("clock_divide"));
        }
        // Only four packed pixels at a time need all sixteen data lines.
        let wide =
            self.data_format == DataFormat::FourBitPacked && self.clock_divide == ClockDivide::Four;
        let pins: flat_panel::OutputSelectB = get_or_zero(panel);
        store(panel, pins.with_panel_bit14(wide));
        store(
            panel,
            flat_panel::PanelFormat::default()
                .with_frame_rate_control(self.frame_rate_control)
                .with_pulse_width_modulation(self.levels)
                .with_clock_divide(self.clock_divide)
                .with_mask_shift_clock(self.mask_shift_clock),
        );
        store(
            panel,
            flat_panel::DisplayType::default()
                .with_display(self.kind)
                .with_dual_panel(self.dual)
                .with_data_format(self.data_format)
                .with_invert(self.invert),
        );
        let outputs = flat_panel::AltMiscOutput::default().with_clock(self.clock);
        store(panel, outputs.with_hsync(self.hsync).with_vsync(self.vsync));
        if self.clock == ClockSelect::Clock3 {
            store(panel, flat_panel::SequencerControl::default().with_external_clock_select(true));
        }
        Ok(())
    }
}

fn at_most(part: &'static str, length: u16, max: u16) -> Result<(), DesignError> {
    if length <= max { Ok(()) } else { Err(DesignError::TooLong { part, max }) }
}
