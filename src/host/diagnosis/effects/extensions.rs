//! Describes the extension register fields that change a mode's picture. The mode tables do not
//! hold these, so their standard values are here too.

use super::{Effect, add};
use crate::{
    mode::Mode,
    regs::{Info, cr, ega},
    strict::{Inspector, Memory},
};
use std::vec::Vec;

/// How much memory the processor can reach without paging.
const WINDOW_BYTES: u32 = 0x1_0000;
/// The effect of the bits that add a half to CR13, the row offset.
const HALF_STEP: &str =
    "rows are one address further apart, so a picture drawn for the mode is sheared";

/// A field's value in the mode, and the effect of any other value. `None` if it does not matter.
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
        ("CRF9", "double_rows") if mode.registers.get::<cr::MaximumScanLine>()?.double_scan() => {
            (1, "lines are not shown twice")
        }
        ("CRF9", "double_rows") => (0, "each line is shown twice"),
        ("CRF9", "double_vertical") => (0, "every vertical count is doubled"),
        _ => return None,
    })
}

/// The effects of the fields that differ, and the value that the register should have.
pub(in crate::host::diagnosis) fn of(
    card: Inspector<'_, impl Memory>,
    mode: &Mode,
    info: &Info,
    value: u8,
) -> (Vec<Effect>, u8) {
    let mut effects = Vec::new();
    let mut standard = value;
    if card.chip().is_ega() && !card.register::<ega::CrtcModeControl>().extensions() {
        return (effects, standard);
    }
    for field in info.fields {
        let Some((usual, description)) = usual(mode, info.mnemonic, field.name) else { continue };
        if field.value(value) != usual {
            standard = standard & !field.mask() | usual << field.mask().trailing_zeros();
            add(
                &mut effects,
                Effect { bits: field.mask(), adjustable: true, description: description.into() },
            );
        }
    }
    (effects, standard)
}
