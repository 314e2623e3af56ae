//! The 82C453 Ultra VGA: its extension registers and their effects, such as paging of up to 1 MiB,
//! colour expansion and interlace.

use super::{
    family,
    logic::{Logic, standard_pins},
    model::{Extension, Model, RegisterMasks, SetupMode},
    overrides::{ChipPins, ClockPins, Level, MaskSource, Paging, ScanOverrides, WriteFeatures},
};
use crate::{
    Chip,
    board::{Board, Slot},
    bus::Port,
    emu::{
        blocks::{
            extensions::{DIAGNOSTIC, SWITCHES},
            fields::indexed,
            port,
            registers::Registers,
        },
        variant::{quirk::Quirk, wiring::Wiring},
    },
    units::Kib,
};

pub const MODEL: Model = Model {
    chip: Chip::C453,
    wirings: &[
        Wiring::C403,
        Wiring::Multiplexer,
        Wiring::ThreeOscillators,
        Wiring::TwoOscillators,
        Wiring::Ttl,
    ],
    other_revisions: &[1],
    quirks: &[
        Quirk::CursorEndsLater,
        Quirk::BlinkInverts,
        Quirk::DisplayEnableHigh,
        Quirk::VsyncStatusOnZero,
        Quirk::HalfStepNotInByteMode,
        Quirk::SetupOnHigh,
        Quirk::SetupNeedsEnable,
        Quirk::TrapsOnWritesOnly,
        Quirk::SelectsFloatHigh,
        Quirk::ClockTableByFeatureControl,
        Quirk::ExpansionLowBitFirst,
        Quirk::ExpansionLowNibbleFirst,
        Quirk::ExpansionByOffset,
        Quirk::WriteMaskProtects,
        Quirk::ReadModifyWriteBytesOnly,
        Quirk::EightBitPathHalved,
        Quirk::InterlaceCountsFrames,
        Quirk::HighMapFromBase,
        Quirk::ProtectBitWritable,
        Quirk::NoMonitorSwitches,
    ],
    masks: RegisterMasks { feature: FEATURE_CONTROL_BITS, ..family::MASKS },
    extensions: &[EXTENSIONS, family::EXTENSIONS],
    setup_mode: Some(SetupMode {
        extension_enable_mask: EXTENSION_ENABLE_BITS,
        has_global_id: true,
        three_bit_decode: false,
        // The card ID works on ISA only. Datasheet: "Multiple 82C453s".
        card_id_on_micro_channel: false,
    }),
    logic: &C453,
    ..family::MODEL
};

/// The number after a register's name is the mask of its writable bits.
const EXTENSIONS: &[Extension] = &[
    Extension::xr(LOW_MAP, 0xFF).no_picture_effect(0xFF).never_reset(),
    Extension::xr(HIGH_MAP, 0xFF).no_picture_effect(0xFF).never_reset(),
    family::version(VERSION),
    Extension::xr(CPU_INTERFACE, 0x7F).no_picture_effect(0x02),
    Extension::xr(INTERFACE_1, 0xCD),
    Extension::xr(SEQUENCER_CONTROL, 0xF1),
    Extension::xr(CPU_PAGING, 0x07).no_picture_effect(0xFF),
    Extension::xr(START_TOP, 0x03),
    Extension::xr(INTERFACE_2, 0x0A),
    Extension::xr(WRITE_MASK_CONTROL, 0x0F).no_picture_effect(0xFF).undefined_at_reset(0x06),
    Extension::xr(WRITE_MASK_PATTERN, 0xFF).no_picture_effect(0xFF).never_reset(),
    Extension::xr(DEFINE_PINS, 0x07).undefined_at_reset(0x02),
    Extension::xr(CONFIGURATION, 0x07),
    Extension::xr(VIDEO_INTERFACE, 0x3B).reset_value(0x02),
    Extension::xr(HALF_LINE, 0xFF).never_reset(),
    Extension::xr(EGA_SWITCHES, 0x8F),
    Extension::xr(VIDEO_FLAGS, 0xFF).never_reset(),
    Extension::xr(FOREGROUND, 0xFF).no_picture_effect(0xFF).never_reset(),
    Extension::xr(DIAGNOSTIC, 0x03),
];

/// XR00: chip 3, revision 0.
const VERSION: u8 = 0x30;
/// Feature Control has the vertical sync select (bit 3) and the output to the GPOUT pin (bit 0).
const FEATURE_CONTROL_BITS: u8 = 0x09;
/// Port 103h has the unlock bit (7), the port select (6) and a card ID (3 to 0).
const EXTENSION_ENABLE_BITS: u8 = 0xCF;
/// The DIP switches that XR01 shows.
const SWITCH_BITS: u8 = 0x07;

/// Getters for the 82C453's extension registers.
#[derive(Clone, Copy)]
struct Xr<'a>(&'a Registers);

indexed! { Xr<'_>:
    CPU_INTERFACE = 0x02 { color_expansion @ 1, pan_ignores_bit_0 @ 6 }
    INTERFACE_1 = 0x03 { subsystem_enable_readable @ 0, hercules_config_readable @ 7 }
    SEQUENCER_CONTROL = 0x05 {
        external_clock_select @ 0,
        divide_by_3 @ 4,
        divide_clk0 @ 5,
        divide_clk1 @ 6,
    }
    CPU_PAGING = 0x0B { extended_mapping @ 0, dual_map @ 1, divide_by_4 @ 2 }
    START_TOP = 0x0C { start_top @ 1:0 }
    // A "map" is a bank window: these give the start of the low and the high window in memory.
    LOW_MAP = 0x10 { low_map @ 7:0 }
    HIGH_MAP = 0x11 { high_map @ 7:0 }
    INTERFACE_2 = 0x20 { displays_all_memory @ 1 }
    WRITE_MASK_CONTROL = 0x23 { write_mask @ 0, write_mask_source @ 2:1, read_modify_write @ 3 }
    WRITE_MASK_PATTERN = 0x24 { write_mask_pattern @ 7:0 }
    DEFINE_PINS = 0x25 { gpout_function @ 1:0, dac_at_83c6 @ 2 }
    CONFIGURATION = 0x26 {}
    VIDEO_INTERFACE = 0x28 { eight_bit_path @ 4, interlace @ 5 }
    HALF_LINE = 0x29 { half_line @ 7:0 }
    EGA_SWITCHES = 0x41 { ega_switches @ 3:0, senses_switches @ 7 }
    VIDEO_FLAGS = 0x44 {}
    FOREGROUND = 0x45 { foreground @ 7:0 }
}

impl Xr<'_> {
    fn byte(&self, index: u8) -> u8 {
        self.0.extensions.byte(index)
    }

    /// The level of the general-purpose output pin GPOUT, which is also the third clock select
    /// output, CLKSEL2. In its other functions the pin idles low. Datasheet: "Define Pins Register
    /// (XR25)".
    fn gpout(self) -> bool {
        self.gpout_function() == 0 && !self.0.feature.output_0()
    }
}

struct C453;

impl Logic for C453 {
    /// Datasheet: "Configuration Register (XR26)".
    fn read_straps(&self, regs: &mut Registers, board: &Board, memory: Kib) {
        let memory = match memory {
            Kib(512) => 0b01,
            Kib(1024) => 0b10,
            _ => 0b11,
        };
        regs.extensions.set_byte(CONFIGURATION, memory << 1 | u8::from(board.slot == Slot::Isa));
        regs.extensions.set_byte(SWITCHES, board.switches & SWITCH_BITS);
    }

    fn dac_at_83c6(&self, regs: &Registers) -> bool {
        Xr(regs).dac_at_83c6()
    }

    /// Datasheet: "Interface Register I (XR03)".
    fn subsystem_enable_readable(&self, regs: &Registers) -> bool {
        Xr(regs).subsystem_enable_readable()
    }

    /// Datasheet: "Interface Register I (XR03)".
    fn read_port(&self, regs: &mut Registers, port: Port) -> Option<u8> {
        let shown = port == port::HERCULES_CONFIG && Xr(regs).hercules_config_readable();
        shown.then_some(regs.legacy.hercules.0)
    }

    /// Datasheet: "EGA Switch Register (XR41)".
    fn switches_from_register(&self, regs: &Registers) -> Option<u8> {
        Xr(regs).senses_switches().then(|| Xr(regs).ega_switches())
    }

    fn memory_is_16_bit(&self, _: &Registers) -> bool {
        true
    }

    /// Datasheet: "CPU Paging Register (XR0B)", and the two map registers, XR10 and XR11.
    fn paging(&self, regs: &Registers) -> Paging {
        let xr = Xr(regs);
        if !xr.extended_mapping() {
            return Paging::None;
        }
        Paging::Maps {
            low: u32::from(xr.low_map()) * Paging::MAP_STEP,
            high: xr.dual_map().then(|| u32::from(xr.high_map()) * Paging::MAP_STEP),
            divided: xr.divide_by_4(),
        }
    }

    /// Datasheet: "Hardware Read-Modify-Write Cycles", "Hardware Bit Masking" and "Hardware Packed
    /// Pixel Color Expansion".
    fn write_features(&self, regs: &Registers) -> WriteFeatures {
        let xr = Xr(regs);
        let packed = regs.sequencer.chain_4() || regs.graphics.shift_packed();
        WriteFeatures {
            read_modify_write: xr.read_modify_write(),
            write_mask: match xr.write_mask_source() {
                _ if !xr.write_mask() => None,
                0b00 => Some(MaskSource::Pattern(xr.write_mask_pattern())),
                0b01 => Some(MaskSource::BitMask),
                0b10 => Some(MaskSource::Data),
                _ => None,
            },
            expand_to: (xr.color_expansion() && packed).then(|| xr.foreground()),
            loses_odd_bytes: false,
        }
    }

    /// Datasheet: "Sequencer Control Register (XR05)" and "Video Clock Support".
    fn clock_pins(&self, regs: &Registers) -> ClockPins {
        let xr = Xr(regs);
        let ratio = if xr.divide_by_3() { 3 } else { 2 };
        let divisor = |divided| if divided { ratio } else { 1 };
        ClockPins {
            external_clock_select: xr.external_clock_select(),
            third_select: Some(xr.gpout()),
            multiplexer_on_inputs: true,
            io_clock: true,
            divisors: [divisor(xr.divide_clk0()), divisor(xr.divide_clk1())],
        }
    }

    fn scan_overrides(&self, regs: &Registers) -> ScanOverrides {
        let xr = Xr(regs);
        ScanOverrides {
            interlace_half_line: xr.interlace().then(|| xr.half_line()),
            byte_per_dot: xr.eight_bit_path(),
            pan_ignores_bit_0: xr.pan_ignores_bit_0(),
            start_top: xr.start_top(),
            displays_all_memory: xr.displays_all_memory(),
            packed_4bpp: true,
            ..ScanOverrides::default()
        }
    }

    /// The datasheet's "Diagnostic Register (XR7F)" lists GPOUT among the pins that float, and not
    /// IRQ.
    fn pins(&self, regs: &Registers) -> ChipPins {
        ChipPins {
            gpout: Level::of(Xr(regs).gpout()).only_if(!regs.extensions.video_floats()),
            feature: [Level::Floating; 2],
            irq_floats: false,
            ..standard_pins(regs)
        }
    }
}
