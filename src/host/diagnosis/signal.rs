//! Describes the card's mode, timing and memory window in words, for the top of the summary.

use crate::{
    emu::Axis,
    mode::Mode,
    regs::{Location, Register, ar, cr, ega, gr, optional, sr},
    strict::{Inspector, Memory, ten_bits},
    units::Size,
};
use std::{collections::BTreeSet, format, string::String, vec::Vec};

pub(super) fn mode(card: Inspector<'_, impl Memory>) -> String {
    let mut text = match card.text_size() {
        Some(size) => {
            let dots = if card.register::<sr::ClockingMode>().eight_dots() { 8 } else { 9 };
            let lines = card.row_height();
            format!("{size} text, in cells of {dots}x{lines}")
        }
        None => graphics(card),
    };
    if let Some(emulation) = card.emulation() {
        text += &format!(", in {} emulation", format!("{emulation:?}").to_uppercase());
    }
    text
}

/// The summary's lines on the timing, if there is one, and on the memory window.
pub(super) fn lines(card: Inspector<'_, impl Memory>) -> Vec<String> {
    let mut lines = if card.has_mode() { timing(card) } else { Vec::new() };
    let window = card.window();
    if window.is_empty() {
        lines.push("Memory: not mapped".into());
    } else {
        lines.push(format!("Memory: mapped at {:X}h to {:X}h", window.start.0, window.end.0 - 1));
    }
    lines
}

/// If the video interface register does not suit the mode: its location, the value that it should
/// have, and the effect of the difference.
pub(super) fn extension_for(
    card: Inspector<'_, impl Memory>,
    mode: &Mode,
) -> Option<(Location, u8, &'static str)> {
    let now: optional::VideoInterface = card.if_present()?;
    let wanted = now.with_eight_bit_path(mode.eight_bit_path).with_interlace(mode.interlaced);
    let effect = if now.eight_bit_path() == mode.eight_bit_path {
        "the interlace bit differs, so the picture has twice or half its lines"
    } else {
        "the 8-bit video path bit differs, so pixels have the wrong width"
    };
    (wanted != now).then_some((optional::VideoInterface::LOCATION, wanted.bits(), effect))
}

/// The number of colours of a graphics mode, and how its pixels lie in memory.
fn depth(card: Inspector<'_, impl Memory>) -> (u16, &'static str) {
    let shift: gr::GraphicsMode = card.register();
    let planes = card.register::<ar::ColorPlaneEnable>().planes().get().count_ones();
    // Mode 11h differs from mode 12h in its palette alone.
    let palette = (0..16).map(|index| card.value_at(Location::Attribute(index)));
    let two_colors =
        palette.collect::<BTreeSet<_>>().len() == 2 || card.register::<ar::ModeControl>().mono();
    match (shift.shift_256(), card.register::<sr::MemoryMode>().chain4()) {
        _ if card.eight_bit_path() => (256, "on the 8-bit video path"),
        (true, true) => (256, "packed (chain-4)"),
        (true, false) => (256, "unchained"),
        _ if shift.shift_interleave() => (4, "packed as on a CGA"),
        _ if two_colors => (2, "planar"),
        _ => (1 << planes, "planar"),
    }
}

fn graphics(card: Inspector<'_, impl Memory>) -> String {
    let (colors, layout) = depth(card);
    let Size { mut width, height } = picture(card);
    if card.register::<sr::ClockingMode>().half_dot_clock() {
        width /= 2;
    }
    if card.register::<ar::ModeControl>().eight_bit_pixels() && !card.eight_bit_path() {
        width /= 2;
    }
    // With CGA or Hercules interleaving, the row scan counter selects a bank of memory. Each scan
    // line of a character row is then a different row of pixels.
    let addressing: cr::ModeControl = card.register();
    let banks = match (addressing.keep_bit13(), addressing.keep_bit14()) {
        (true, true) => 1,
        (false, false) => 4,
        _ => 2,
    };
    let doubled = card.register::<cr::MaximumScanLine>().double_scan()
        || card.if_present().is_some_and(optional::Line400::double_rows)
            && card.register::<ega::CrtcModeControl>().extensions();
    let scans = if doubled { 2 } else { 1 };
    let lines_per_pixel = scans * (u16::from(card.row_height()) / banks).max(1);
    let size = Size::new(width, height / lines_per_pixel);
    let banked = if banks > 1 { format!(", in {banks} interleaved banks") } else { String::new() };
    format!("{size}x{colors} graphics, {layout}{banked}")
}

/// The dots and lines that the mode makes, before a flat panel centres or stretches them.
fn picture(card: Inspector<'_, impl Memory>) -> Size {
    if card.flat_panel().is_none() {
        return card.timing().size();
    }
    let overflow: cr::Overflow = card.register();
    let characters = u16::from(card.register::<cr::HorizontalDisplayEnd>().character()) + 1;
    let low = card.register::<cr::VerticalDisplayEnd>().line();
    let last_line = ten_bits(low, overflow.display_end_bit8(), overflow.display_end_bit9());
    Size::new(characters * card.character_dots(), last_line + 1)
}

fn timing(card: Inspector<'_, impl Memory>) -> Vec<String> {
    let timing = card.timing();
    let axis = |axis: Axis, unit: &str| {
        let Axis { active, sync, total, .. } = axis;
        let end = sync.start.saturating_add(sync.len);
        let sign = if axis.sync_negative { "negative" } else { "positive" };
        format!("{active} of {total} {unit} shown, {sign} sync from {} to {end}", sync.start)
    };
    let interlaced = if timing.interlaced { ", interlaced" } else { "" };
    let mut lines = std::vec![
        format!("Frame: {}{interlaced}, dot clock {}", timing.size(), timing.dot_clock),
        format!("Horizontal: {}, {}", timing.hsync(), axis(timing.horizontal, "dots")),
        format!("Vertical: {}, {}", timing.vsync(), axis(timing.vertical, "lines")),
    ];
    lines.extend(card.flat_panel().map(|panel| format!("Panel: {panel}")));
    lines
}
