//! Finds registers that contradict each other, such as text in one controller and graphics in
//! another. Font loads and mode sets pass through such states, so only the final state is checked.
//!
//! A contradiction is a fault if no program has a use for it and this program has drawn with it.
//! All others are notes.

use super::{
    FONT_PLANE, Finding, History, Inspector, Kind, Memory,
    Severity::{self, Fault, Note},
    TEXT_PLANES,
};
use crate::regs::{Register, ar, cr, gr, sr};
use std::{format, vec::Vec};

pub(crate) fn find(card: Inspector<'_, impl Memory>, history: &History) -> Vec<Finding> {
    if !card.has_mode() || card.emulation().is_some() {
        return Vec::new();
    }
    let is_font_load = card.map_mask() == FONT_PLANE && !card.register::<sr::MemoryMode>().chain4();
    let has_drawn = history.drawn && !is_font_load && card.blank().is_none();
    let if_drawn = if has_drawn { Fault } else { Note };
    let found = [
        text_or_graphics(card).map(|finding| finding.with_severity(if_drawn)),
        display_addressing(card, if_drawn),
        odd_even_chaining(card),
        odd_even_reads(card),
        pixel_format(card),
        nine_dot_graphics(card),
        text_map_mask(card),
    ];
    found.into_iter().flatten().collect()
}

fn note<R: Register>(field: &'static str, cause: &str, cure: &'static str) -> Finding {
    Finding::of::<R>(Kind::Contradiction, field, cause, cure).with_severity(Note)
}

fn text_or_graphics(card: Inspector<'_, impl Memory>) -> Option<Finding> {
    let fetches_graphics = card.register::<gr::Miscellaneous>().graphics();
    let (fetched, shown) = match (fetches_graphics, card.shows_graphics()) {
        (true, false) => ("graphics", "text"),
        (false, true) => ("text", "graphics"),
        _ => return None,
    };
    let cause = format!(
        "GR06 bit 0 puts the graphics controller in {fetched}, while AR10 bit 0 puts the \
         attribute controller in {shown}; QEMU follows GR06 alone"
    );
    let cure = "set bit 0 of both GR06 and AR10 for graphics, and clear both for text";
    // Blame the register that disagrees with the memory addressing.
    let has_text_addressing = !card.register::<sr::MemoryMode>().sequential()
        && !card.register::<gr::GraphicsMode>().shift_interleave();
    if has_text_addressing == fetches_graphics {
        Some(note::<gr::Miscellaneous>("graphics", &cause, cure))
    } else {
        Some(note::<ar::ModeControl>("graphics", &cause, cure))
    }
}

/// Checks that the processor's bytes land where the CRT controller fetches them.
fn display_addressing(card: Inspector<'_, impl Memory>, if_drawn: Severity) -> Option<Finding> {
    let memory: sr::MemoryMode = card.register();
    let doubleword = card.register::<cr::UnderlineLocation>().doubleword_mode();
    let offset = |byte| card.locate(card.window().start.offset(byte)).map(|place| place.offset);
    // A chip with paging can close the gaps that chain-4 leaves in each plane.
    let packed = offset(4).zip(offset(0)).is_some_and(|(next, first)| next == first + 1);
    match (memory.chain4(), doubleword) {
        (true, false) if !packed => {
            let cause = "SR04 has chain-4 while CR14 bit 6 is clear: the processor fills every \
                         fourth offset of each plane, and the display does not skip the rest; QEMU \
                         ignores CR14";
            let cure =
                "set CR14 bit 6 along with SR04 bit 3; for Mode X, clear both and set CR17 bit 6";
            Some(
                note::<cr::UnderlineLocation>("doubleword_mode", cause, cure)
                    .with_severity(if_drawn),
            )
        }
        (true, _) => None,
        (false, true) => Some(note::<cr::UnderlineLocation>(
            "doubleword_mode",
            "CR14 bit 6 has doubleword addressing while SR04 has no chain-4, so the display shows \
             only every fourth offset of each plane",
            "set SR04 bit 3 for mode 13h; for other modes, clear CR14 bit 6",
        )),
        (false, false) => {
            let cause = match (memory.sequential(), card.register::<cr::ModeControl>().byte_mode())
            {
                (true, false) => {
                    "CR17 bit 6 is clear, for word addressing, while SR04 bit 2 has odd/even off, \
                     so the display skips every other byte that is written"
                }
                (false, true) => {
                    "CR17 bit 6 has byte addressing while SR04 bit 2 is clear, for odd/even, so \
                     the display shows a gap after every two bytes that are written"
                }
                _ => return None,
            };
            let cure = "clear SR04 bit 2 and CR17 bit 6 for text and modes 4 and 5; else set both";
            Some(note::<cr::ModeControl>("byte_mode", cause, cure))
        }
    }
}

fn odd_even_chaining(card: Inspector<'_, impl Memory>) -> Option<Finding> {
    let memory: sr::MemoryMode = card.register();
    let cause = match (memory.sequential(), card.register::<gr::Miscellaneous>().chain_odd_even()) {
        _ if memory.chain4() => return None,
        (true, true) => {
            "GR06 bit 1 chains odd to even addresses while SR04 bit 2 has odd/even off, so each \
             two bytes land on one offset"
        }
        (false, false) => {
            "SR04 bit 2 is clear, for odd/even, while GR06 bit 1 does not chain odd to even \
             addresses, so odd bytes land one offset too far"
        }
        _ => return None,
    };
    let cure = "set GR06 bit 1 exactly when SR04 bit 2 is clear";
    Some(note::<gr::Miscellaneous>("chain_odd_even", cause, cure))
}

fn odd_even_reads(card: Inspector<'_, impl Memory>) -> Option<Finding> {
    let memory: sr::MemoryMode = card.register();
    if memory.chain4() || memory.sequential() != card.register::<gr::GraphicsMode>().odd_even() {
        return None;
    }
    let cause = "GR05 bit 4 and SR04 bit 2 disagree about odd/even addressing, so reads do not \
                 find what writes stored; QEMU goes by GR05 for both";
    let cure = "set GR05 bit 4 exactly when SR04 bit 2 is clear";
    Some(note::<gr::GraphicsMode>("odd_even", cause, cure))
}

/// Checks that the sequencer and both controllers agree on 16 or 256 colours.
fn pixel_format(card: Inspector<'_, impl Memory>) -> Option<Finding> {
    // The 8-bit video path bypasses both the shift registers and AR10's pairing of dots into pixels.
    if !card.shows_graphics() || card.eight_bit_path() {
        return None;
    }
    let shift_256 = card.register::<gr::GraphicsMode>().shift_256();
    let cause = match (shift_256, card.register::<ar::ModeControl>().eight_bit_pixels()) {
        (true, false) => {
            "GR05 bit 6 shifts out bytes while AR10 bit 6 is clear, so every second dot is made of \
             halves of two bytes; some cards show each byte as two pixels of 16 colours"
        }
        (false, true) => {
            "AR10 bit 6 joins dots into 256-colour pixels while GR05 bit 6 is clear, so each pixel \
             is made of bits from all four planes"
        }
        (false, false) if card.register::<sr::MemoryMode>().chain4() => {
            let cause = "SR04 has chain-4, a byte for each pixel, while GR05 bit 6 is clear, so \
                         the display takes each byte for eight pixels of one plane";
            let cure = "clear SR04 bit 3 for 16 colours; set bit 6 of GR05 and AR10 for 256";
            return Some(note::<sr::MemoryMode>("chain4", cause, cure));
        }
        _ => return None,
    };
    let cure = "set bit 6 of both GR05 and AR10 for 256 colours, and clear both otherwise";
    Some(note::<ar::ModeControl>("eight_bit_pixels", cause, cure))
}

fn nine_dot_graphics(card: Inspector<'_, impl Memory>) -> Option<Finding> {
    if !card.shows_graphics() || card.register::<sr::ClockingMode>().eight_dots() {
        return None;
    }
    let cause = "SR01 bit 0 is clear, for 9-dot characters, while AR10 has graphics, so an empty \
                 column follows every eight dots; QEMU ignores it";
    Some(note::<sr::ClockingMode>("eight_dots", cause, "set SR01 bit 0 in graphics modes"))
}

/// Checks that writes reach the characters in plane 0 and the attributes in plane 1.
fn text_map_mask(card: Inspector<'_, impl Memory>) -> Option<Finding> {
    let planes = card.map_mask();
    let lost = match planes & TEXT_PLANES {
        _ if card.shows_graphics() => return None,
        TEXT_PLANES => return None,
        0b01 => "attributes",
        0b10 => "characters",
        _ => "characters and attributes",
    };
    let cause =
        format!("the map mask is {planes:02X}h while AR10 has text, so {lost} are not written");
    Some(note::<sr::MapMask>("planes", &cause, "write SR02 = 03h after loading a font"))
}
