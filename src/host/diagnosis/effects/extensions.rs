//! The fields of the extension registers that no mode's table holds, and that change its picture.

use super::{Effect, add};
use crate::{
    mode::Mode,
    regs::{Info, cr, ega},
    strict::inspector::{Inspector, Memory},
};
use std::vec::Vec;

/// What the processor reaches with no paging.
const WINDOW_BYTES: u32 = 0x1_0000;
const HALF_STEP: &str =
    "rows are one address further apart, so a picture drawn for the mode is sheared";

/// A field's value in the mode, and the effect of any other.
fn usual(mode: &Mode, register: &str, field: &str) -> Option<(u8, &'static str)> {
    let is_paged = mode.eight_bit_path || mode.screen_bytes() > WINDOW_BYTES;
    Some(match (register, field) {
        ("XR02", "color_expansion") => (0, "each written bit is expanded to a pixel"),
        ("XR04", "quad_mode") if mode.colors() == 256 => (0, "memory is four pages of pixels"),
        ("XR0B", "page" | "paging" | "dual" | "packed") if !is_paged => {
            (0, "the window is paged, so writes may land elsewhere in memory")
        }
        ("XR0C", "address") => (0, "the picture starts further on in memory"),
        ("XR0D", "half_step") => (0, HALF_STEP),
        ("XR23", "enabled") => (0, "the write bit mask keeps bits of each byte from changing"),
        ("CRF9", "whole_offset") => (1, HALF_STEP),
        ("CRF9", "double_rows") => match mode.registers.get::<cr::MaximumScanLine>()?.double_scan()
        {
            true => (1, "lines are not shown twice"),
            false => (0, "each line is shown twice"),
        },
        ("CRF9", "double_vertical") => (0, "every vertical count is doubled"),
        _ => return None,
    })
}

/// The fields that differ, and what the register would hold without them.
pub(in crate::host::diagnosis) fn of(
    card: Inspector<'_, impl Memory>,
    mode: &Mode,
    info: &Info,
    value: u8,
) -> (Vec<Effect>, u8) {
    let (mut effects, mut standard) = (Vec::<Effect>::new(), value);
    if card.chip().is_ega() && !card.register::<ega::CrtcModeControl>().extensions() {
        return (effects, standard);
    }
    for field in info.fields {
        let Some((usual, words)) = usual(mode, info.mnemonic, field.name) else { continue };
        if field.value(value) != usual {
            standard = standard & !field.mask() | usual << field.mask().trailing_zeros();
            add(&mut effects, Effect { bits: field.mask(), adjustable: true, words: words.into() });
        }
    }
    (effects, standard)
}
