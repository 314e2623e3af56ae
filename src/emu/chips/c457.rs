//! The 82C457, a VGA for flat panels: its extension registers and their effects on a CRT. The panel
//! registers are decoded in `flat_panel.rs`.

use super::{
    c451, family,
    flat_panel::{self as panel, FlatPanel},
    logic::Logic,
    model::{Extension, Model, RegisterMasks, SetupMode},
    overrides::{Blanking, BlinkRate, ChipPins, ClockPins, Level, Paging, ScanOverrides},
};
use crate::{
    Chip,
    board::Board,
    emu::{
        blocks::{
            extensions::{DIAGNOSTIC, SWITCHES},
            fields::indexed,
            legacy::Emulation,
            registers::Registers,
        },
        variant::{quirk::Quirk, wiring::Wiring},
    },
    units::Kib,
};

pub const MODEL: Model = Model {
    chip: Chip::C457,
    wirings: &[
        Wiring::PanelOscillator,
        Wiring::ThreeOscillators,
        Wiring::TwoOscillators,
        Wiring::Multiplexer,
        Wiring::Ttl,
    ],
    other_revisions: &[1],
    quirks: &[
        Quirk::CursorEndsLater,
        Quirk::BlinkInverts,
        Quirk::DisplayEnableHigh,
        Quirk::VsyncStatusOnZero,
        Quirk::HalfStepNotInByteMode,
        Quirk::SetupNeedsEnable,
        Quirk::TrapsOnWritesOnly,
        Quirk::SelectsFloatHigh,
        Quirk::QuadModeWraps,
        Quirk::BlankPinSwapped,
        Quirk::BlankLinesAsWritten,
        Quirk::PeriodPlusOne,
        Quirk::NoMonitorSwitches,
    ],
    masks: RegisterMasks { feature: FEATURE_CONTROL_BITS, ..family::MASKS },
    extensions: &[c451::SHARED_EXTENSIONS, EXTENSIONS, family::EXTENSIONS],
    setup_mode: Some(SetupMode {
        extension_enable_mask: EXTENSION_ENABLE_BITS,
        has_global_id: true,
        // As IBM's VGA does.
        three_bit_decode: true,
        card_id_on_micro_channel: false,
    }),
    power_down_pin: true,
    logic: &C457,
    ..family::MODEL
};

/// The number after a register's name is the mask of its writable bits. Datasheet: "Extension
/// Register Summary".
const EXTENSIONS: &[Extension] = &[
    family::version(VERSION),
    Extension::xr(c451::CPU_INTERFACE, 0x39),
    Extension::xr(c451::MEMORY_MODE, 0x0C),
    Extension::xr(SEQUENCER_CONTROL, 0x04),
    Extension::xr(c451::OUTPUT_SELECT_B, 0x07),
    Extension::xr(panel::FORMAT, 0xBF).never_reset(),
    Extension::xr(panel::DISPLAY_TYPE, 0xFE).reset_value(0x04).undefined_at_reset(0x30),
    Extension::xr(panel::SIZE, 0x7B).never_reset(),
    Extension::xr(OVERRIDE, 0x03).never_reset(),
    Extension::xr(panel::ALTERNATE_MISC, 0xCD).reset_value(0x08).undefined_at_reset(0xC0),
    Extension::xr(panel::TEXT_350_TALL, 0x1F).reset_value(0x10).undefined_at_reset(0x0F),
    Extension::xr(panel::TEXT_350_SHORT, 0x1F).reset_value(0x10).undefined_at_reset(0x0F),
    Extension::xr(panel::TEXT_400, 0x1F).reset_value(0x10).undefined_at_reset(0x0F),
    Extension::xr(panel::GRAPHICS_350, 0x7F).undefined_at_reset(0x6F),
    Extension::xr(panel::GRAPHICS_400, 0x7F).undefined_at_reset(0x6F),
    Extension::xr(panel::START_400, 0xFF).never_reset(),
    Extension::xr(panel::END_400, 0xFF).never_reset(),
    Extension::xr(panel::BIAS_CLOCK, 0xFF).reset_value(0x80).never_reset(),
    Extension::xr(POWER_DOWN_REFRESH, 0xFF).never_reset(),
    Extension::xr(BLINK_RATE, 0xFF).reset_value(0x83),
    Extension::xr(panel::V_TOTAL, 0xFF).never_reset(),
    Extension::xr(panel::OVERFLOW, 0xE7).never_reset(),
    Extension::xr(panel::V_SYNC_START, 0xFF).never_reset(),
    Extension::xr(panel::V_SYNC_END, 0x0F).never_reset(),
    Extension::xr(panel::V_DISPLAY_END, 0xFF).never_reset(),
    Extension::xr(panel::START_350, 0xFF).never_reset(),
    Extension::xr(panel::END_350, 0xFF).never_reset(),
    Extension::xr(panel::OVERFLOW_2, 0xFF).never_reset(),
    Extension::xr(panel::FRC_AND_PALETTE, 0xFF).reset_value(0x43),
    Extension::xr(panel::POLYNOMIAL, 0xFF).reset_value(0xBD),
    Extension::xr(DIAGNOSTIC, 0x3F),
];

/// XR00: chip 6, revision 0.
const VERSION: u8 = 0x60;
/// Feature Control has only the vertical sync select.
const FEATURE_CONTROL_BITS: u8 = 0x08;
/// Port 103h has the unlock bit (7) and the port select (6), but no card ID.
const EXTENSION_ENABLE_BITS: u8 = 0xC0;

/// Getters for the 82C457's extension registers that also apply on a CRT.
#[derive(Clone, Copy)]
struct Xr<'a>(&'a Registers);

indexed! { Xr<'_>:
    SEQUENCER_CONTROL = 0x05 { external_clock_select @ 2 }
    OVERRIDE = 0x53 { overrides_line_graphics @ 0, line_graphics @ 1 }
    POWER_DOWN_REFRESH = 0x5F { refresh_interval @ 7:0 }
    BLINK_RATE = 0x60 { blink_rate @ 5:0, duty_cycle @ 7:6 }
}

impl Xr<'_> {
    fn byte(&self, index: u8) -> u8 {
        self.0.extensions.byte(index)
    }
}

struct C457;

impl Logic for C457 {
    fn read_straps(&self, regs: &mut Registers, board: &Board, _: Kib) {
        regs.extensions.set_byte(SWITCHES, board.switches & c451::SWITCH_BITS);
    }

    /// CGA, MDA or Hercules emulation overrides Miscellaneous Output. Datasheet: note 1 to "CRT
    /// Controller Registers".
    fn color_ports(&self, regs: &Registers) -> bool {
        self.emulation(regs).map_or(regs.misc.color_ports(), |card| card == Emulation::Cga)
    }

    fn memory_is_16_bit(&self, regs: &Registers) -> bool {
        c451::Xr(regs).memory_is_16_bit()
    }

    fn paging(&self, regs: &Registers) -> Paging {
        c451::Xr(regs).paging()
    }

    /// Datasheet: "Power Down Mode Refresh Register (XR5F)".
    fn refreshes_powered_down(&self, regs: &Registers) -> bool {
        Xr(regs).refresh_interval() != 0
    }

    /// Datasheet: "Clock Inputs".
    fn clock_pins(&self, regs: &Registers) -> ClockPins {
        ClockPins {
            external_clock_select: Xr(regs).external_clock_select(),
            multiplexer_on_inputs: false,
            ..ClockPins::default()
        }
    }

    /// Datasheet: "Override Register (XR53)".
    fn scan_overrides(&self, regs: &Registers) -> ScanOverrides {
        let xr = Xr(regs);
        ScanOverrides {
            quad: c451::Xr(regs).quad_mode(),
            line_graphics: xr.overrides_line_graphics().then(|| xr.line_graphics()),
            packed_4bpp: true,
            ..ScanOverrides::default()
        }
    }

    fn blanking(&self, regs: &Registers) -> Blanking {
        c451::Xr(regs).blanking()
    }

    /// The reserved duty cycle, 0, acts as 50%. Datasheet: "Blink Rate Control (XR60)".
    fn blink_rate(&self, regs: &Registers) -> BlinkRate {
        let xr = Xr(regs);
        let steps_shown = if xr.duty_cycle() == 0 { 2 } else { xr.duty_cycle() };
        BlinkRate { frames_per_step: xr.blink_rate() + 1, steps_shown, ..BlinkRate::default() }
    }

    fn flat_panel<'a>(&self, regs: &'a Registers) -> Option<FlatPanel<'a>> {
        FlatPanel::if_selected(&regs.extensions)
    }

    /// XR28 bit 1 has the opposite sense from the other chips', and a panel ignores it. Datasheet:
    /// "Video Interface Register (XR28)".
    fn pins(&self, regs: &Registers) -> ChipPins {
        ChipPins {
            feature: [Level::Floating; 2],
            display_enable: self.flat_panel(regs).is_some() || !regs.extensions.blank_pin_select(),
            ..c451::Xr(regs).pins()
        }
    }
}
