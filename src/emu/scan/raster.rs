//! Decodes the registers into a [`Raster`]: the timing, the character size and the memory layout of
//! the current picture. CGA, MDA and Hercules emulation and flat panels override some of these
//! here.

use super::{
    clock::dot_clock,
    fetch::{Content, Fetch, Shift},
    legacy::LegacyMode,
    timing::{Axis, Interval, Timing},
};
use crate::{
    emu::{
        blocks::{crtc::HorizontalRegs, registers::Registers},
        chips::{flat_panel::FlatPanel, model::Emulates, overrides::ScanOverrides},
        state::CardState,
        variant::quirk::Quirk,
    },
    units::Hertz,
};

/// The counter bits that are compared with the end of horizontal sync.
const H_SYNC_BITS: u16 = 0x1F;
/// The counter bits that are compared with the end of vertical sync.
const V_SYNC_BITS: u16 = 0x0F;

/// The differences between the VGA's and the EGA's timing registers.
struct TimingRules {
    /// The real horizontal total minus the value of CR00. Datasheet: "Horizontal Total Register
    /// (CR00)".
    extra_characters: u16,
    /// The counter bits that are compared with the end of horizontal blanking, and of vertical.
    h_blank_bits: u16,
    v_blank_bits: u16,
}

const VGA: TimingRules =
    TimingRules { extra_characters: 5, h_blank_bits: 0x3F, v_blank_bits: 0xFF };
const EGA: TimingRules =
    TimingRules { extra_characters: 2, h_blank_bits: 0x1F, v_blank_bits: 0x1F };

/// The decoded display settings: the only source of geometry for the renderer and the beam.
#[derive(Clone, Copy, Debug)]
pub struct Raster {
    pub timing: Timing,
    pub content: Content,
    /// The dots that one fetch gives, before `half_clock` doubles them.
    pub dots: u16,
    pub half_clock: bool,
    /// The start address: the address counter at the top of the frame.
    pub start: u32,
    pub byte_pan: u32,
    /// What each row adds to the address counter.
    pub pitch: u32,
    pub preset_row_scan: u8,
    pub last_row_scan: u8,
    pub double_scan: bool,
    /// The first line of a split screen's lower part.
    pub split: u16,
    /// Whether that line is scanned twice.
    pub split_repeats: bool,
    pub fetch: Fetch,
    /// Whether codes C0h to DFh repeat their eighth dot as the ninth.
    pub line_graphics: bool,
    /// The dots at the left that are still covered by the previous line's blanking.
    pub left_blanked: u16,
    /// The lines at the top that are still covered by the previous frame's blanking.
    pub top_blanked: u16,
}

impl Raster {
    /// The settings of the signal that reaches the display, whether CRT or flat panel.
    pub fn new(state: &CardState) -> Self {
        let mut raster = Self::of_mode(state);
        if let Some(panel) = state.flat_panel() {
            raster.fit_to_panel(state, panel);
        }
        if state.regs.setup.powered_down {
            raster.timing.dot_clock = Hertz(0);
        }
        raster
    }

    /// The settings of the mode alone, without a flat panel's overrides.
    pub fn of_mode(state: &CardState) -> Self {
        let regs = &state.regs;
        let Registers { crtc, sequencer, extensions, .. } = regs;
        let (legacy, overrides) = (LegacyMode::of(state), state.logic().scan_overrides(regs));
        let content = content(state, legacy, &overrides);
        let dots = legacy.and_then(LegacyMode::dots);
        let dots = dots.unwrap_or(if sequencer.eight_dots() { 8 } else { 9 });
        let dots = if content == Content::BytePerDot { 8 } else { dots };
        let wide = overrides.wide_cga_characters
            && matches!(legacy, Some(LegacyMode::Cga320 | LegacyMode::Cga640));
        let half_clock = legacy.and_then(LegacyMode::half_clock).unwrap_or(sequencer.half_clock());
        let character_width = dots << u8::from(half_clock || wide);
        let line_scale = 1 << (u8::from(crtc.lines_by_2()) + u8::from(overrides.lines_by_2));
        let interlaced = overrides.interlace_half_line.is_some();
        let alternate = state.model.emulates == Emulates::ByAlternateSet
            && legacy.is_some_and(LegacyMode::wants_alternate_set);
        // `half_step` is half a unit more of row offset. Datasheet: "Auxiliary Offset Register
        // (XR0D)".
        let (h_regs, offset, half_step) = if alternate {
            let h_regs = extensions.alternate_horizontal();
            (h_regs, extensions.alternate_offset(), extensions.alternate_half_step())
        } else {
            (crtc.horizontal(), crtc.offset(), extensions.half_step() || overrides.half_step)
        };
        let in_bytes = crtc.byte_mode() && !crtc.doubleword();
        let half_step = half_step && !(in_bytes && state.has(Quirk::HalfStepNotInByteMode));
        let rules = if state.is_ega() { &EGA } else { &VGA };
        let mut raster = Self {
            timing: Timing {
                dot_clock: dot_clock(state, regs.misc.clock_select()),
                horizontal: horizontal(regs, h_regs, rules).times(character_width),
                vertical: vertical(state, rules).times(line_scale),
                interlaced,
                half_line: u16::from(overrides.interlace_half_line.unwrap_or(0)) * character_width,
            },
            content,
            dots: if content == Content::BytePerDot { 4 } else { dots },
            half_clock: half_clock && !wide,
            start: u32::from(overrides.start_top) << 16 | u32::from(crtc.start_address()),
            byte_pan: crtc.byte_pan().into(),
            pitch: 2 * u32::from(offset) + u32::from(half_step),
            preset_row_scan: crtc.preset_row_scan(),
            last_row_scan: crtc.last_row_scan(),
            double_scan: crtc.double_scan() || overrides.double_scan,
            split: ((crtc.line_compare() + 1) * line_scale) << u8::from(interlaced),
            // Abrash's Black Book, chapter 30: "The Problem with the EGA Split Screen".
            split_repeats: state.is_ega() && !state.has(Quirk::SplitStartsAtOnce),
            fetch: Fetch::new(state, &overrides),
            line_graphics: overrides.line_graphics.unwrap_or(regs.attributes.line_graphics()),
            left_blanked: 0,
            top_blanked: 0,
        };
        if let Some(legacy) = legacy {
            raster.apply_legacy_mode(state, legacy);
        }
        if interlaced && state.has(Quirk::InterlaceCountsFrames) {
            raster.timing.vertical = raster.timing.vertical.halved();
            raster.split /= 2;
        }
        if content == Content::BytePerDot && state.has(Quirk::EightBitPathHalved) {
            raster.half_clock |= regs.attributes.eight_bit_color();
        }
        // Display enable skew delays the picture. The datasheets do not say whether blanking
        // includes the character that matches its end register, so that character stays visible.
        let delay = (u16::from(h_regs.blank_end.display_skew()) + 1) * character_width;
        raster.left_blanked = raster.timing.horizontal.blank_overrun().saturating_sub(delay);
        raster.top_blanked = raster.timing.vertical.blank_overrun();
        raster
    }

    /// The scan lines in one row of characters.
    pub fn row_height(&self) -> u16 {
        (u16::from(self.last_row_scan) + 1) << u8::from(self.double_scan)
    }

    /// The width of one fetch, in dots of the selected clock.
    pub fn fetch_width(&self) -> u16 {
        self.dots.max(1) << u8::from(self.half_clock)
    }

    fn apply_legacy_mode(&mut self, state: &CardState, legacy: LegacyMode) {
        legacy.override_addressing(&mut self.fetch, &state.regs);
        self.last_row_scan = legacy.last_bank().unwrap_or(self.last_row_scan);
        if state.model.emulates != Emulates::ByAlternateSet {
            return;
        }
        // CR13 is shared with 80-column text, whose rows are twice as long.
        if legacy == LegacyMode::Cga640 && legacy.shifts_whole_words(&self.fetch) {
            self.pitch /= 2;
        }
        // The registers are set for 350 lines, but Hercules graphics have 348. Datasheet: "Hercules
        // Mode".
        if legacy == LegacyMode::HerculesGraphics {
            let lines = &mut self.timing.vertical.active;
            *lines = lines.saturating_sub(2).max(1);
        }
        // XR1D bit 7 turns the split screen off. Datasheet: "Alternate Horizontal Blank End
        // (XR1D)".
        let hercules = matches!(legacy, LegacyMode::HerculesText | LegacyMode::HerculesGraphics);
        if hercules && state.regs.extensions.hercules_unsplit() {
            self.split = u16::MAX;
        }
    }

    /// Replaces the timing with the panel's. That is the same in every mode, so it counts
    /// characters of the undivided clock.
    fn fit_to_panel(&mut self, state: &CardState, panel: FlatPanel<'_>) {
        // XR53 bit 0 also forces the character width that suits the panel. 82C457 datasheet:
        // "Override Register (XR53)".
        let overridden = state.logic().scan_overrides(&state.regs).line_graphics.is_some();
        let forced = overridden && self.content.is_text();
        self.dots = match panel.named_width() {
            Some(640) if forced || panel.compensated() => 8,
            Some(720) if forced => 9,
            _ => self.dots,
        };
        let h_regs = panel.horizontal();
        let total = u16::from(h_regs.total) + VGA.extra_characters;
        let shown = panel.columns() + panel.right_border();
        let horizontal = Axis {
            active: panel.columns(),
            blank: Interval {
                start: shown,
                len: total.saturating_sub(shown + panel.left_border()),
            },
            sync: sync_pulse(h_regs, total),
            total,
            sync_negative: panel.hsync_negative(),
        };
        let (total, active) = (panel.total_lines(), panel.driven_lines());
        let vertical = Axis {
            active,
            blank: Interval { start: active, len: total.saturating_sub(active) },
            sync: Interval::until(
                panel.v_sync_start(),
                panel.v_sync_end().into(),
                V_SYNC_BITS,
                total,
            ),
            total,
            sync_negative: panel.vsync_negative(),
        };
        (self.left_blanked, self.top_blanked) = (0, 0);
        self.timing = Timing {
            dot_clock: dot_clock(state, panel.clock_select()),
            horizontal: horizontal.times(self.dots),
            vertical,
            ..Timing::default()
        };
    }
}

/// Decides how fetched bytes become pixels. Datasheet: "Attribute Controller Mode Control Register
/// (AR10)", bits 0 and 6.
fn content(state: &CardState, legacy: Option<LegacyMode>, overrides: &ScanOverrides) -> Content {
    let (attributes, shift) = (&state.regs.attributes, Shift::of(&state.regs.graphics));
    let joins_text = attributes.eight_bit_color() && !state.has(Quirk::TextKeeps16Colors);
    let packed_4bpp = overrides.packed_4bpp || state.has(Quirk::NibblesStayApart);
    match legacy {
        Some(legacy) => legacy.content(),
        None if !attributes.graphics() && joins_text => Content::EightBitText,
        None if !attributes.graphics() => Content::Text,
        None if overrides.byte_per_dot => Content::BytePerDot,
        None if attributes.eight_bit_color() => Content::EightBit(shift),
        None if shift == Shift::Packed && !packed_4bpp => Content::HalfShifted,
        None => Content::FourBit(shift),
    }
}

fn sync_pulse(h_regs: HorizontalRegs, total: u16) -> Interval {
    Interval::until(h_regs.sync_start.into(), h_regs.sync_end.count().into(), H_SYNC_BITS, total)
}

/// The horizontal timing, in characters.
fn horizontal(regs: &Registers, h_regs: HorizontalRegs, rules: &TimingRules) -> Axis {
    let total = u16::from(h_regs.total) + rules.extra_characters;
    let blank_end = h_regs.blank_end.count() | u8::from(h_regs.sync_end.blank_end_5()) << 5;
    let blank =
        Interval::until(h_regs.blank_start.into(), blank_end.into(), rules.h_blank_bits, total);
    Axis {
        active: u16::from(h_regs.display_end) + 1,
        blank: blank.after_match(),
        sync: sync_pulse(h_regs, total).delayed(h_regs.sync_end.delay().into(), total),
        total,
        sync_negative: regs.misc.hsync_negative(),
    }
}

fn vertical(state: &CardState, rules: &TimingRules) -> Axis {
    let (regs, crtc) = (&state.regs, &state.regs.crtc);
    let total = crtc.v_total() + if state.has(Quirk::VerticalTotalPlusOne) { 1 } else { 2 };
    let until = |start, end: u8, bits| Interval::until(start, end.into(), bits, total);
    Axis {
        active: crtc.v_display_end() + 1,
        blank: until(crtc.v_blank_start(), crtc.v_blank_end(), rules.v_blank_bits).after_match(),
        sync: until(crtc.v_sync_start(), crtc.v_sync_end(), V_SYNC_BITS),
        total,
        sync_negative: regs.misc.vsync_negative(),
    }
}
