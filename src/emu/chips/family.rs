//! The model data that the 82C451, 82C453 and 82C457 share.

use super::{
    model::{Chain4, Emulates, Extension, Model, RegisterMasks},
    vga,
};
use crate::emu::blocks::{extensions::*, legacy::ColorSelect};

/// The base that each chip of the family adds its own fields to.
pub const MODEL: Model = Model {
    masks: MASKS,
    chain_4: Chain4::Rotated,
    emulates: Emulates::ByAlternateSet,
    simulates_light_pen: true,
    traps_reads: true,
    ..vga::MODEL
};

pub const MASKS: RegisterMasks = RegisterMasks {
    crtc_index: 0x3F,
    // CR00 to CR18. Only CR08, CR0A, CR0B, CR14 and CR17 lack some bits.
    crtc: [
        0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0xFF, 0x3F, 0x7F, 0xFF, 0xFF, 0xFF,
        0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0xFF, 0xFF, 0xEF, 0xFF,
    ],
    ..vga::MASKS
};

/// The extension registers that all three chips have. The number after a register's name is the
/// mask of its writable bits. Each datasheet lists them under "Extension Register Summary".
pub const EXTENSIONS: &[Extension] = &[
    Extension::xr(SWITCHES, 0).set_by_chip(0x7F),
    Extension::xr(AUXILIARY_OFFSET, 0x03),
    Extension::xr(EMULATION_MODE, 0xF3),
    Extension::xr(WRITE_PROTECT, 0x7F),
    Extension::xr(TRAP_ENABLE, 0x3F),
    Extension::xr(TRAP_STATUS, 0).set_by_chip(0x3F),
    Extension::xr(ALTERNATE_DISPLAY_END, 0xFF).never_reset(),
    Extension::xr(ALTERNATE_SYNC_START, 0xFF).never_reset(),
    Extension::xr(ALTERNATE_SYNC_END, 0xFF).never_reset(),
    Extension::xr(ALTERNATE_TOTAL, 0xFF).never_reset(),
    Extension::xr(ALTERNATE_BLANK_START, 0xFF).never_reset(),
    Extension::xr(ALTERNATE_BLANK_END, 0xFF).undefined_at_reset(0x7F),
    Extension::xr(ALTERNATE_OFFSET, 0xFF).never_reset(),
    Extension::xr(COLOR_SELECT, ColorSelect::BITS).never_reset(),
];

/// Declares XR00, which holds the chip's number in its high nibble and the revision in its low one.
pub const fn version(value: u8) -> Extension {
    Extension::xr(VERSION, 0).set_by_chip(0xFF).reset_value(value)
}
