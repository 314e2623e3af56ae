//! The mode that the registers describe, and why the screen is black.

use crate::{
    color::{Color, Rgb8},
    emu::Axis,
    frame::Pixel,
    mode,
    regs::{Location, ar, cr, ega, gr, optional, sr},
    strict::{
        self,
        inspector::{Inspector, Memory},
    },
    units::Size,
};
use std::{collections::BTreeSet, format, string::String, vec::Vec};

pub(super) fn summary(card: Inspector<'_, impl Memory>) -> String {
    let mut lines = std::vec![format!("Chip: {} with {}", card.chip(), card.memory_size())];
    if card.has_mode() {
        lines.push(format!("Mode: {}", describe_mode(card)));
        lines.extend(timing(card));
    } else {
        lines.push("Mode: none, the CRT controller has no timing".into());
    }
    let window = card.window();
    lines.push(match window.is_empty() {
        true => "Memory: not mapped".into(),
        false => format!("Memory: mapped at {:X}h to {:X}h", window.start.0, window.end.0 - 1),
    });
    let reasons = reasons(card);
    if reasons.is_empty() {
        lines.push("Screen: shows a picture".into());
    } else {
        lines.push("Why is the screen black?".into());
        lines.extend(reasons.iter().map(|reason| format!("  - {reason}")));
    }
    lines.join("\n") + "\n"
}

fn describe_mode(card: Inspector<'_, impl Memory>) -> String {
    let cell: cr::MaximumScanLine = card.register();
    let (size, mut text) = match card.text_size() {
        Some(size) => {
            let dots = if card.register::<sr::ClockingMode>().eight_dots() { 8 } else { 9 };
            (size, format!("{size} text, in cells of {dots}x{}", cell.last_line().get() + 1))
        }
        None => graphics(card),
    };
    let (picture, is_text) = (picture(card), card.text_size().is_some());
    let colors = if is_text { None } else { Some(depth(card).0) };
    let numbers: Vec<String> = mode::all(card.chip())
        .filter(|known| known.size() == size && known.is_text() == is_text)
        .filter(|known| colors.is_none_or(|colors| colors == known.colors()))
        .filter(|known| known.frame_size() == picture && known.base() == card.window().start)
        .filter(|known| {
            known.registers.get().map(sr::MemoryMode::chain4)
                == Some(card.register::<sr::MemoryMode>().chain4())
        })
        .filter_map(|known| Some(format!("{:02X}h", known.bios?)))
        .collect();
    if !numbers.is_empty() {
        text += &format!(", like BIOS mode {}", numbers.join(" or "));
    }
    if let Some(emulation) = card.emulation() {
        text += &format!(", in {} emulation", format!("{emulation:?}").to_uppercase());
    }
    text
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
        (true, true) => (256, "packed (chain-4)"),
        (true, false) => (256, "unchained"),
        _ if shift.shift_interleave() => (4, "packed as on a CGA"),
        _ if two_colors => (2, "planar"),
        _ => (1 << planes, "planar"),
    }
}

fn graphics(card: Inspector<'_, impl Memory>) -> (Size, String) {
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
    (size, format!("{size}x{colors} graphics, {layout}{banked}"))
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

/// Every reason why a monitor would show nothing, or none if it shows a picture.
fn reasons(card: Inspector<'_, impl Memory>) -> Vec<String> {
    let mut reasons = Vec::new();
    if !card.answers() && !card.in_setup() && !card.has_mode() {
        reasons
            .push("The chip is asleep. Cure: write 46E8h = 16h, 102h = 01h, 46E8h = 0Eh.".into());
    }
    let mut faults = strict::dark::faults(card);
    if card.has_mode() {
        faults.extend(strict::timing::faults(card));
    } else {
        reasons.push("CR00 to CR18 hold no timing. Cure: set a mode.".into());
    }
    reasons.extend(
        faults
            .iter()
            .map(|fault| format!("{}: {}. Cure: {}.", fault.register(), fault.cause, fault.cure)),
    );
    if reasons.is_empty() {
        reasons.extend(empty_picture(card).map(String::from));
    }
    reasons
}

/// Why a working mode shows nothing, apart from a cursor.
fn empty_picture(card: Inspector<'_, impl Memory>) -> Option<&'static str> {
    let frame = card.frame();
    let lit = frame.pixels().iter().filter(|pixel| **pixel != Pixel::BLACK).count();
    let cursor = card.cursor().map_or(0, |_| 18 * 32);
    let empty = |plane| card.plane(plane).all(|byte| byte == 0);
    let black = |color: u8| card.color(Color(color)) == Rgb8::new(0, 0, 0);
    let Some(size) = card.text_size() else {
        return (lit == 0).then(|| match () {
            _ if (0..4).all(empty) && card.register::<sr::MapMask>().planes().get() == 0 => {
                "Video memory is empty, and the map mask lets no write reach it. Cure: write SR02 = 0Fh."
            }
            _ if (0..4).all(empty) && card.register::<gr::BitMask>().mask() == 0 => {
                "Video memory is empty, and the bit mask lets no bit reach it. Cure: write GR08 = FFh."
            }
            _ if (0..4).all(empty) => "Video memory is empty. Cure: draw within the mapped window.",
            _ => "What is drawn lies off the screen, or its colours are black. Cure: check the start \
                  address (CR0C, CR0D), the plane enable (AR12), the palette and the DAC.",
        });
    };
    let cells =
        || (0..size.height).flat_map(|row| (0..size.width).map(move |column| (column, row)));
    let written = || {
        cells()
            .filter_map(|(column, row)| card.cell(column, row))
            .filter(|cell| !matches!(cell.code, 0 | b' '))
    };
    if lit > cursor {
        None
    } else if written().next().is_none() {
        Some(
            "No cell on the screen holds a character. Cure: write within the mapped window, from the start address (CR0C, CR0D) on.",
        )
    } else if empty(2) {
        Some("The font in plane 2 is empty. Cure: load a font; graphics modes overwrite it.")
    } else if written().all(|cell| black(cell.attribute & 0x0F)) {
        Some(
            "Every character's colour is black. Cure: check the attribute bytes, the palette and the DAC.",
        )
    } else {
        (lit == 0).then_some(
            "The glyphs in use are empty. Cure: load the font into the slot that SR03 chooses.",
        )
    }
}
