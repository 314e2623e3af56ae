//! The model of IBM's EGA. The 82C435's model starts from this one.

use super::{
    logic::Logic,
    model::{Chain4, Emulates, MemoryDesign, Model, RegisterMasks, Standard},
};
use crate::{
    Chip,
    emu::variant::{quirk::Quirk, wiring::Wiring},
};

pub const MASKS: RegisterMasks = RegisterMasks {
    misc: 0xFF,
    feature: 0x03,
    graphics_index: 0x0F,
    crtc_index: 0x1F,
    sequencer: [0x03, 0x1F, 0x0F, 0x0F, 0x07],
    graphics: [0x0F, 0x0F, 0x0F, 0x1F, 0x07, 0x3F, 0x0F, 0x0F, 0xFF],
    attributes: &[0x0F, 0x3F, 0x3F, 0x0F],
    crtc: [
        0xFF, 0xFF, 0xFF, 0x7F, 0xFF, 0xFF, 0xFF, 0x1F, 0x1F, 0x1F, 0x1F, 0x7F, 0xFF, 0xFF, 0xFF,
        0xFF, 0xFF, 0x7F, 0xFF, 0xFF, 0x1F, 0xFF, 0x1F, 0xFF, 0xFF,
    ],
    mc6845: [0; 12],
};

pub const MODEL: Model = Model {
    chip: Chip::Ega,
    standard: Standard::Ega,
    wirings: &[Wiring::Ega],
    other_revisions: &[],
    quirks: &[Quirk::VerticalTotalPlusOne, Quirk::SplitStartsAtOnce, Quirk::BlinkInverts],
    masks: MASKS,
    extensions: &[],
    setup_mode: None,
    // Unused: an EGA's SR04 has no bit for chain 4.
    chain_4: Chain4::Sparse,
    memory: MemoryDesign::Banked,
    emulates: Emulates::Nothing,
    simulates_light_pen: false,
    status_1_ones: 0,
    senses_multisync: false,
    traps_reads: false,
    power_down_pin: false,
    logic: &Ega,
};

struct Ega;

impl Logic for Ega {}
