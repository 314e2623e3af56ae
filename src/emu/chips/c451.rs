//! The 82C451 VGA: its extension registers and their effects. The 82C457 reuses most of them.

use super::{
    family,
    logic::{Logic, standard_pins},
    model::{Extension, Model, SetupMode},
    overrides::{Blanking, ChipPins, Level, Paging, ScanOverrides, WriteFeatures},
};
use crate::{
    Chip,
    board::{Board, Slot},
    emu::{
        blocks::{
            extensions::{DIAGNOSTIC, SWITCHES, VERSION},
            fields::indexed,
            registers::Registers,
        },
        variant::{quirk::Quirk, wiring::Wiring},
    },
    units::Kib,
};

pub const MODEL: Model = Model {
    chip: Chip::C451,
    wirings: &[
        Wiring::ThreeOscillators,
        Wiring::TwoOscillators,
        Wiring::FeatureControl,
        Wiring::Ttl,
    ],
    revisions: &[EARLY_SILICON],
    quirks: &[
        Quirk::CursorEndsLater,
        Quirk::BlinkInverts,
        Quirk::DisplayEnableHigh,
        Quirk::VsyncStatusOnZero,
        Quirk::HalfStepNotInByteMode,
        Quirk::SetupOnHigh,
        Quirk::QuadModeWraps,
        Quirk::ProtectBitWritable,
        Quirk::NoMonitorSwitches,
    ],
    extensions: &[EXTENSIONS, SHARED_EXTENSIONS, family::EXTENSIONS],
    setup_mode: Some(SetupMode {
        extension_enable: 0xDF,
        has_global_id: true,
        three_bit_decode: false,
        card_id_on_micro_channel: true,
    }),

    // "Auto Emulation Traps".
    traps_reads: false,
    logic: &C451,
    ..family::MODEL
};

const EXTENSIONS: &[Extension] = &[
    // "Chips Version Register (XR00)": production silicon, revision C.
    family::version(0x04),
    Extension::xr(CPU_INTERFACE, 0x7D),
    Extension::xr(MEMORY_MODE, 0x04),
    Extension::xr(OUTPUT_SELECT_B, 0x03),
    Extension::xr(DIAGNOSTIC, 0x7F),
];

/// The extension registers that are identical on the 82C457.
pub const SHARED_EXTENSIONS: &[Extension] = &[
    Extension::xr(CPU_PAGING, 0x03).cpu_only(0xFF),
    Extension::xr(ROM_DECODE, 0x01),
    Extension::xr(OUTPUT_SELECT_A, 0x03),
    Extension::xr(VIDEO_INTERFACE, 0x0F).reset(0x02),
    Extension::xr(DEFAULT_VIDEO, 0xFF),
];

/// For this version in XR00, both Chips & Technologies BIOSes disable 16-bit memory access in
/// planar graphics modes.
const EARLY_SILICON: u8 = 0x02;

/// The switches that XR01 shows.
pub const SWITCH_BITS: u8 = 0x7F;

/// Getters for the 82C451's extension registers.
#[derive(Clone, Copy)]
pub struct Xr<'a>(pub &'a Registers);

indexed! { Xr<'_>:
    CPU_INTERFACE = 0x02 { wide_memory @ 0, high_palette @ 6 }
    ROM_DECODE = 0x03 { rom_off @ 0 }
    MEMORY_MODE = 0x04 { quad_mode @ 2 }
    OUTPUT_SELECT_B = 0x08 { ermen_b @ 0, trap_b @ 1 }
    OUTPUT_SELECT_A = 0x09 { ermen_a @ 0, trap_a @ 1 }
    CPU_PAGING = 0x0B { page @ 1:0 }
    VIDEO_INTERFACE = 0x28 { shut_off_video @ 2, shut_off_blank @ 3 }
    DEFAULT_VIDEO = 0x2B { default_video @ 7:0 }
}

impl Xr<'_> {
    fn byte(&self, index: u8) -> u8 {
        self.0.extensions.byte(index)
    }

    /// "Memory Mode Register (XR04)" and "CPU Paging Register (XR0B)".
    pub fn paging(self) -> Paging {
        if self.quad_mode() { Paging::Quad { page: self.page() } } else { Paging::None }
    }

    /// "Video Interface Register (XR28)" and "Default Video Register (XR2B)".
    pub fn blanking(self) -> Blanking {
        Blanking {
            default_video: self.default_video(),
            sends_default_video: self.shut_off_video(),
            asserts_blank: self.shut_off_blank(),
            ..Blanking::default()
        }
    }

    /// "General Purpose Output Select Registers" and "ROM Decode Register (XR03)".
    pub fn pins(self) -> ChipPins {
        let output = |b, a, normal| match (b, a) {
            (false, false) => Level::of(normal),
            (false, true) => Level::Floating,
            (true, high) => Level::of(high),
        };
        ChipPins {
            trap: output(self.trap_b(), self.trap_a(), !self.0.extensions.is_trapped()),
            trap_is_plain_output: self.trap_b(),
            // ERMEN/ rests high between cycles.
            ermen: output(self.ermen_b(), self.ermen_a(), true),
            rom_decode: !self.rom_off(),
            ..standard_pins(self.0)
        }
    }
}

struct C451;

impl Logic for C451 {
    /// "ROM Decode Register (XR03)": reset turns the ROM off on Micro Channel.
    fn read_straps(&self, regs: &mut Registers, board: &Board, _: Kib) {
        regs.extensions.set_byte(SWITCHES, board.switches & SWITCH_BITS);
        regs.extensions.set_byte(ROM_DECODE, (board.slot != Slot::Isa).into());
    }

    fn high_palette(&self, regs: &Registers) -> bool {
        Xr(regs).high_palette()
    }

    fn wide_memory(&self, regs: &Registers) -> bool {
        Xr(regs).wide_memory()
    }

    fn paging(&self, regs: &Registers) -> Paging {
        Xr(regs).paging()
    }

    /// No datasheet describes the bug that the BIOSes work around, so a lost byte represents it.
    fn write_features(&self, regs: &Registers) -> WriteFeatures {
        let Registers { sequencer, graphics, attributes, extensions, .. } = regs;
        let planar = attributes.graphics() && sequencer.sequential() && !sequencer.chain_4();
        let early = extensions.byte(VERSION) <= EARLY_SILICON;
        WriteFeatures {
            loses_odd_bytes: early && planar && !graphics.small_window() && Xr(regs).wide_memory(),
            ..WriteFeatures::default()
        }
    }

    fn scanning(&self, regs: &Registers) -> ScanOverrides {
        ScanOverrides {
            quad: Xr(regs).quad_mode(),
            nibbles_stay_apart: true,
            ..ScanOverrides::default()
        }
    }

    fn blanking(&self, regs: &Registers) -> Blanking {
        Xr(regs).blanking()
    }

    /// "Feature Control Bits": the two outputs are active low.
    fn pins(&self, regs: &Registers) -> ChipPins {
        let feature = [!regs.feature.output_0(), !regs.feature.output_1()].map(Level::of);
        ChipPins { feature, ..Xr(regs).pins() }
    }
}
