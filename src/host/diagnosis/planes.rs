//! Makes notes on drawing that went to the wrong planes, from what strict mode's history recorded.

use super::{Context, Finding, Kind};
use crate::{
    color::Color,
    mode::Mode,
    regs::{gr, sr},
    strict::{Memory, TEXT_PLANES},
};
use std::format;

/// Reports drawing under the map mask of text. The damage stays in memory even if SR02 is corrected
/// later.
pub(super) fn stale_map_mask(context: &Context<'_, impl Memory>, mode: &Mode) -> Option<Finding> {
    let access = context.history.map_mask.first_write?;
    let missed = mode.registers.get::<sr::MapMask>()?.planes().get() & !TEXT_PLANES;
    let color = |value| context.card.color(Color(value));
    let is_visible =
        mode.colors() == 256 || (0..16).any(|value| color(value) != color(value & !missed));
    (missed != 0 && is_visible).then(|| {
        let cause = "SR02 was still 03h, as in text, when this was drawn, so planes 2 and 3 kept \
                     what they held: colours are wrong, and an old font shows as specks";
        let cure = "write SR02 = 0Fh in the mode set";
        Finding::note(Kind::Drawing, "SR02", cause, cure).blame(access)
    })
}

/// Reports a byte that was read from one plane, changed, and written to others.
pub(super) fn read_from_another(context: &Context<'_, impl Memory>) -> Option<Finding> {
    let write = context.history.read_back.cross_plane_write()?;
    let cause = format!(
        "GR04 makes a read of {:X}h give plane {} alone, and the value is changed and written back \
         with SR02 = {:02X}h, so the dots beside the new one take that plane's bits in the others",
        write.at.0, write.read_plane, write.map_mask
    );
    let cure = "choose the dot with GR08 and its colour with set/reset or write mode 2; or read and \
                write one plane at a time, with GR04 and SR02 on the same";
    Some(context.note::<gr::ReadMapSelect>(Kind::Drawing, cause, cure).blame(write.access))
}
