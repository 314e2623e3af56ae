//! The mode and the signal that the registers describe, in words.

use crate::{
    emu::Axis,
    mode::Mode,
    regs::{Location, Register, ar, cr, ega, gr, optional, sr},
    strict::inspector::{Inspector, Memory},
    units::Size,
};
use std::{collections::BTreeSet, format, string::String, vec::Vec};

pub(super) fn mode(card: Inspector<'_, impl Memory>) -> String {
    let mut text = match card.text_size() {
        Some(size) => {
            let dots = if card.register::<sr::ClockingMode>().eight_dots() { 8 } else { 9 };
            let lines = card.register::<cr::MaximumScanLine>().last_line().get() + 1;
            format!("{size} text, in cells of {dots}x{lines}")
        }
        None => graphics(card),
    };
    if let Some(emulation) = card.emulation() {
        text += &format!(", in {} emulation", format!("{emulation:?}").to_uppercase());
    }
    text
}

/// The timing, if there is one, and the memory window.
pub(super) fn lines(card: Inspector<'_, impl Memory>) -> Vec<String> {
    let mut lines = if card.has_mode() { timing(card) } else { Vec::new() };
    let window = card.window();
    lines.push(match window.is_empty() {
        true => "Memory: not mapped".into(),
        false => format!("Memory: mapped at {:X}h to {:X}h", window.start.0, window.end.0 - 1),
    });
    lines
}

/// The extension register that is not as the mode needs it: its value in the mode, and its effect.
pub(super) fn extension_for(
    card: Inspector<'_, impl Memory>,
    mode: &Mode,
) -> Option<(Location, u8, &'static str)> {
    let now: optional::VideoInterface = card.if_present()?;
    let wanted = now.with_eight_bit_path(mode.eight_bit_path).with_interlace(mode.interlaced);
    let effect = match now.eight_bit_path() == mode.eight_bit_path {
        true => "interlace is the other way, so the picture has twice or half its lines",
        false => "the 8-bit video path is the other way, so pixels have the wrong width",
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
        _ if card.if_present().is_some_and(optional::VideoInterface::eight_bit_path) => {
            (256, "on the 8-bit video path")
        }
        (true, true) => (256, "packed (chain-4)"),
        (true, false) => (256, "unchained"),
        _ if shift.shift_interleave() => (4, "packed as on a CGA"),
        _ if two_colors => (2, "planar"),
        _ => (1 << planes, "planar"),
    }
}

fn graphics(card: Inspector<'_, impl Memory>) -> String {
    let (colors, layout) = depth(card);
    let (cell, addressing) =
        (card.register::<cr::MaximumScanLine>(), card.register::<cr::ModeControl>());
    let wide_pixels = card.register::<ar::ModeControl>().eight_bit_pixels()
        && !card.if_present().is_some_and(optional::VideoInterface::eight_bit_path);
    let halvings =
        u8::from(card.register::<sr::ClockingMode>().half_dot_clock()) + u8::from(wide_pixels);
    // The lines of a row differ where the row scan counter chooses a bank.
    let banks = (2 - u16::from(addressing.keep_bit13())) * (2 - u16::from(addressing.keep_bit14()));
    let doubled = cell.double_scan()
        || card.if_present().is_some_and(optional::Line400::double_rows)
            && card.register::<ega::CrtcModeControl>().extensions();
    let repeats = ((u16::from(cell.last_line().get()) + 1) / banks).max(1) << u8::from(doubled);
    let raster = picture(card);
    let size = Size::new(raster.width >> halvings, raster.height / repeats);
    let banked = if banks > 1 { format!(", in {banks} interleaved banks") } else { String::new() };
    format!("{size}x{colors} graphics, {layout}{banked}")
}

/// The dots and lines that the mode makes, before a flat panel centres or stretches them.
fn picture(card: Inspector<'_, impl Memory>) -> Size {
    if card.flat_panel().is_none() {
        return card.timing().size();
    }
    let (clocking, overflow) =
        (card.register::<sr::ClockingMode>(), card.register::<cr::Overflow>());
    let dots = (9 - u16::from(clocking.eight_dots())) << u8::from(clocking.half_dot_clock());
    let characters = u16::from(card.register::<cr::HorizontalDisplayEnd>().character()) + 1;
    let high = u8::from(overflow.display_end_bit8()) | u8::from(overflow.display_end_bit9()) << 1;
    let last_line = u16::from_be_bytes([high, card.register::<cr::VerticalDisplayEnd>().line()]);
    Size::new(characters * dots, last_line + 1)
}

fn timing(card: Inspector<'_, impl Memory>) -> Vec<String> {
    let timing = card.timing();
    let axis = |axis: Axis, unit: &str| {
        let Axis { active, sync, total, .. } = axis;
        let (end, sign) = (
            sync.start.saturating_add(sync.len),
            if axis.sync_negative { "negative" } else { "positive" },
        );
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
