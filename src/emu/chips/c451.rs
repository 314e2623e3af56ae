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
    other_revisions: &[EARLY_SILICON],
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
        extension_enable_mask: EXTENSION_ENABLE_BITS,
        has_global_id: true,
        three_bit_decode: false,
        card_id_on_micro_channel: true,
    }),
    // Datasheet: "Auto Emulation Traps".
    traps_reads: false,
    logic: &C451,
    ..family::MODEL
};

/// The number after a register's name is the mask of its writable bits.
const EXTENSIONS: &[Extension] = &[
    family::version(REVISION_C),
    Extension::xr(CPU_INTERFACE, 0x7D),
    Extension::xr(MEMORY_MODE, 0x04),
    Extension::xr(OUTPUT_SELECT_B, 0x03),
    Extension::xr(DIAGNOSTIC, 0x7F),
];

/// The extension registers that are identical on the 82C457.
pub const SHARED_EXTENSIONS: &[Extension] = &[
    Extension::xr(CPU_PAGING, 0x03).no_picture_effect(0xFF),
    Extension::xr(ROM_DECODE, 0x01),
    Extension::xr(OUTPUT_SELECT_A, 0x03),
    Extension::xr(VIDEO_INTERFACE, 0x0F).reset_value(0x02),
    Extension::xr(DEFAULT_VIDEO, 0xFF),
];

/// XR00 of production silicon. Datasheet: "Chips Version Register (XR00)".
const REVISION_C: u8 = 0x04;
/// For this version in XR00, both Chips & Technologies BIOSes disable 16-bit memory access in
/// planar graphics modes.
const EARLY_SILICON: u8 = 0x02;

/// Port 103h has the unlock bit (7), the port select (6) and a card ID (4 to 0).
const EXTENSION_ENABLE_BITS: u8 = 0xDF;
/// The DIP switches that XR01 shows.
pub const SWITCH_BITS: u8 = 0x7F;

/// Getters for the 82C451's extension registers.
#[derive(Clone, Copy)]
pub struct Xr<'a>(pub &'a Registers);

indexed! { Xr<'_>:
    CPU_INTERFACE = 0x02 { memory_is_16_bit @ 0, dac_at_83c6 @ 6 }
    ROM_DECODE = 0x03 { rom_off @ 0 }
    /// Quad mode lets chain 4 reach all 256 KiB, as four pages that XR0B selects.
    MEMORY_MODE = 0x04 { quad_mode @ 2 }
    // Bits B and A together set the function of the ERMEN/ pin, and of the TRAP/ pin.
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

    /// Datasheet: "Memory Mode Register (XR04)" and "CPU Paging Register (XR0B)".
    pub fn paging(self) -> Paging {
        if self.quad_mode() { Paging::Quad { page: self.page() } } else { Paging::None }
    }

    /// Datasheet: "Video Interface Register (XR28)" and "Default Video Register (XR2B)".
    pub fn blanking(self) -> Blanking {
        Blanking {
            default_video: self.default_video(),
            sends_default_video: self.shut_off_video(),
            asserts_blank: self.shut_off_blank(),
            ..Blanking::default()
        }
    }

    /// Datasheet: "General Purpose Output Select Registers" and "ROM Decode Register (XR03)".
    pub fn pins(self) -> ChipPins {
        let output = |b, a, normal| match (b, a) {
            (false, false) => Level::of(normal),
            (false, true) => Level::Floating,
            (true, high) => Level::of(high),
        };
        ChipPins {
            trap: output(self.trap_b(), self.trap_a(), !self.0.extensions.is_trapped()),
            trap_is_plain_output: self.trap_b(),
            // ERMEN/ (early memory indicator) is low only during a CPU memory cycle.
            ermen: output(self.ermen_b(), self.ermen_a(), true),
            rom_decode: !self.rom_off(),
            ..standard_pins(self.0)
        }
    }
}

struct C451;

impl Logic for C451 {
    /// Reset turns the ROM off on Micro Channel. Datasheet: "ROM Decode Register (XR03)".
    fn read_straps(&self, regs: &mut Registers, board: &Board, _: Kib) {
        regs.extensions.set_byte(SWITCHES, board.switches & SWITCH_BITS);
        regs.extensions.set_byte(ROM_DECODE, (board.slot != Slot::Isa).into());
    }

    fn dac_at_83c6(&self, regs: &Registers) -> bool {
        Xr(regs).dac_at_83c6()
    }

    fn memory_is_16_bit(&self, regs: &Registers) -> bool {
        Xr(regs).memory_is_16_bit()
    }

    fn paging(&self, regs: &Registers) -> Paging {
        Xr(regs).paging()
    }

    /// No datasheet describes the bug of [`EARLY_SILICON`] that the BIOSes work around. It is
    /// modelled as the loss of a 16-bit write's high byte.
    fn write_features(&self, regs: &Registers) -> WriteFeatures {
        let Registers { sequencer, graphics, attributes, extensions, .. } = regs;
        let planar = attributes.graphics() && sequencer.sequential() && !sequencer.chain_4();
        let early = extensions.byte(VERSION) <= EARLY_SILICON;
        WriteFeatures {
            loses_odd_bytes: early
                && planar
                && !graphics.small_window()
                && Xr(regs).memory_is_16_bit(),
            ..WriteFeatures::default()
        }
    }

    fn scan_overrides(&self, regs: &Registers) -> ScanOverrides {
        ScanOverrides { quad: Xr(regs).quad_mode(), packed_4bpp: true, ..ScanOverrides::default() }
    }

    fn blanking(&self, regs: &Registers) -> Blanking {
        Xr(regs).blanking()
    }

    /// The two Feature Control outputs are active low. Datasheet: "Feature Control Bits".
    fn pins(&self, regs: &Registers) -> ChipPins {
        let feature = [!regs.feature.output_0(), !regs.feature.output_1()].map(Level::of);
        ChipPins { feature, ..Xr(regs).pins() }
    }
}
