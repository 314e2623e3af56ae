//! Graphics that went to the wrong planes.

use super::{Case, Note, Topic};
use crate::{
    color::Color,
    mode::Mode,
    regs::{gr, sr},
    strict::{history::TEXT_PLANES, inspector::Memory},
};
use std::format;

/// The harm stays in memory, whatever the program has written to SR02 since.
pub(super) fn stale_map_mask(case: &Case<'_, impl Memory>, mode: &Mode) -> Option<Note> {
    let stamp = case.history.map_mask.first_write?;
    let missed = mode.registers.get::<sr::MapMask>()?.planes().get() & !TEXT_PLANES;
    let color = |value| case.card.color(Color(value));
    let is_seen =
        mode.colors() == 256 || (0..16).any(|value| color(value) != color(value & !missed));
    (missed != 0 && is_seen).then(|| {
        let cause = "SR02 was still 03h, as in text, when this was drawn, so planes 2 and 3 kept \
                     what they held: colours are wrong, and an old font shows as specks";
        let note = Note::new(Topic::Drawing, "SR02", cause, "write SR02 = 0Fh in the mode set");
        Note { line: stamp.line, ..note }
    })
}

pub(super) fn read_from_another(case: &Case<'_, impl Memory>) -> Option<Note> {
    let write = case.history.read_back.crossed_write()?;
    let cause = format!(
        "GR04 makes a read of {:X}h give plane {} alone, and the value is changed and written back \
         with SR02 = {:02X}h, so the dots beside the new one take that plane's bits in the others",
        write.at.0, write.read_plane, write.map_mask
    );
    let cure = "choose the dot with GR08 and its colour with set/reset or write mode 2; or read and \
                write one plane at a time, with GR04 and SR02 on the same";
    let note = case.note::<gr::ReadMapSelect>(Topic::Drawing, cause, cure);
    Some(Note { line: write.stamp.line, ..note })
}
