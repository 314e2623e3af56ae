//! The model of a plain VGA without extensions. The other VGA models start from this one.

use super::{
    logic::Logic,
    model::{Chain4, Emulates, MemoryDesign, Model, RegisterMasks, Standard},
};
use crate::{
    Chip,
    emu::{
        blocks::registers::Registers,
        variant::{quirk::Quirk, wiring::Wiring},
    },
};

pub const MASKS: RegisterMasks = RegisterMasks {
    misc: 0xEF,
    feature: 0x0B,
    graphics_index: 0x0F,
    crtc_index: 0xFF,
    sequencer: [0x03, 0x3D, 0x0F, 0x3F, 0x0E],
    graphics: [0x0F, 0x0F, 0x0F, 0x1F, 0x03, 0x7B, 0x0F, 0x0F, 0xFF],
    attributes: &[0xEF, 0xFF, 0x3F, 0x0F, 0x0F],
    crtc: [0xFF; 25],
    mc6845: [0; 12],
};

pub const MODEL: Model = Model {
    chip: Chip::Vga,
    standard: Standard::Vga,
    wirings: &[Wiring::TwoOscillators],
    other_revisions: &[],
    quirks: &[
        Quirk::NoLatchReadBack,
        Quirk::Chain4Rotated,
        Quirk::BlinkInverts,
        Quirk::TextKeeps16Colors,
        Quirk::NibblesStayApart,
    ],
    masks: MASKS,
    extensions: &[],
    setup_mode: None,
    chain_4: Chain4::Sparse,
    memory: MemoryDesign::Aliased,
    emulates: Emulates::Nothing,
    simulates_light_pen: false,
    status_1_ones: 0,
    senses_multisync: false,
    traps_reads: false,
    power_down_pin: false,
    logic: &Vga,
};

struct Vga;

impl Logic for Vga {
    fn memory_is_16_bit(&self, _: &Registers) -> bool {
        true
    }
}
