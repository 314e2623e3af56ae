//! The address decoder: decides whether the chip responds to a port, and maps aliases and 3Bxh
//! ports to their standard 3Cxh or 3Dxh address.

use crate::{
    board::Slot,
    bus::Port,
    emu::{
        blocks::{legacy::Emulation, port::*},
        state::CardState,
    },
};

/// The original PC's cards decode only the low ten address bits.
const TEN_BITS: u16 = 0x3FF;
/// The address bit that gives 83C6h to 83C9h, which are meant for a Brooktree DAC's extra
/// registers.
const DAC_ALIAS_BIT: u16 = 0x8000;

/// The setup port that an access reaches, if any. These ports work even while the chip is asleep.
/// Datasheet: "Setup and Enable/Disable Modes".
pub fn setup_port(state: &CardState, port: Port) -> Option<Port> {
    let mode = state.model.setup_mode?;
    match (port, state.board.slot) {
        _ if state.regs.setup.powered_down => None,
        (ADAPTER_ENABLE, Slot::Isa) | (SYSTEM_SETUP | SUBSYSTEM_ENABLE, Slot::MicroChannel) => {
            Some(port)
        }
        // Port 3C3h disconnects the whole chip from the bus. 82C451 datasheet: "Enable Mode".
        (_, Slot::MicroChannel) if !state.regs.setup.subsystem_enabled => None,
        _ if !state.in_setup() => None,
        _ => {
            let decoded = if mode.three_bit_decode { 0b111 } else { u16::MAX };
            let ports = [GLOBAL_ENABLE, EXTENSION_ENABLE, GLOBAL_ID];
            ports.into_iter().find(|known| (known.0 ^ port.0) & decoded == 0)
        }
    }
}

/// The standard address of the display port that an access reaches, if any.
pub fn display_port(state: &CardState, port: Port) -> Option<Port> {
    if !state.answers() {
        return None;
    }
    let port = without_alias(state, port);
    if state.is_ega() { ega_port(state, port) } else { vga_port(state, port) }
}

/// Strips the high address bits where the chip ignores them. Datasheet: "CPU Interface Register
/// (XR02)".
pub fn without_alias(state: &CardState, port: Port) -> Port {
    let low = Port(port.0 & TEN_BITS);
    let aliased = match low {
        _ if low == port => false,
        _ if is_dac(low) => {
            port.0 == low.0 | DAC_ALIAS_BIT && state.logic().dac_at_83c6(&state.regs)
        }
        MONO_CRTC_INDEX | MONO_CRTC_DATA | MONO_MODE_CONTROL | MONO_STATUS_1 | HERCULES_CONFIG
        | ATTRIBUTE | ATTRIBUTE_DATA | MISC_OUTPUT | SEQUENCER_INDEX | SEQUENCER_DATA
        | GRAPHICS_INDEX | GRAPHICS_DATA | CRTC_INDEX | CRTC_DATA | MODE_CONTROL | STATUS_1 => {
            state.regs.extensions.ten_bit_ports()
        }
        _ => false,
    };
    if aliased { low } else { port }
}

/// The port's 3Dxh address, if it is in the group (3Bxh or 3Dxh) at which the chip now responds.
fn active_port(state: &CardState, port: Port) -> Option<Port> {
    in_active_group(port, state.logic().color_ports(&state.regs))
}

/// Decodes a VGA's ports, following the datasheet's table under "Extension Enable Register".
fn vga_port(state: &CardState, port: Port) -> Option<Port> {
    if is_3cx(port) {
        let used =
            port <= FEATURE_READ || matches!(port, MISC_READ | GRAPHICS_INDEX | GRAPHICS_DATA);
        return (used && port != SUBSYSTEM_ENABLE).then_some(port);
    }
    let active = active_port(state, port);
    if let Some(CRTC_INDEX | CRTC_DATA | STATUS_1) = active {
        return active;
    }
    let enable = state.regs.setup.extensions;
    if enable.unlocked() {
        let extensions =
            if enable.at_mono_ports() { MONO_EXTENSION_INDEX } else { EXTENSION_INDEX };
        return match (port, active) {
            _ if port == of_pair(extensions, port) => Some(of_pair(EXTENSION_INDEX, port)),
            (_, Some(MODE_CONTROL)) => active,
            (COLOR_SELECT | HERCULES_CONFIG, _) => Some(port),
            _ => None,
        };
    }
    match (port, state.emulation()?) {
        (MODE_CONTROL | COLOR_SELECT, Emulation::Cga) => Some(port),
        (MONO_MODE_CONTROL, Emulation::Mda | Emulation::Hercules) => Some(MODE_CONTROL),
        (HERCULES_CONFIG, Emulation::Hercules) => Some(port),
        _ => as_6845(active?),
    }
}

fn ega_port(state: &CardState, port: Port) -> Option<Port> {
    let active = active_port(state, port);
    match (port, active) {
        (ATTRIBUTE | ATTRIBUTE_DATA, _) => Some(ATTRIBUTE),
        (MISC_OUTPUT | SEQUENCER_INDEX | SEQUENCER_DATA, _) => Some(port),
        (POSITION_A | POSITION_B | GRAPHICS_INDEX | GRAPHICS_DATA, _) => Some(port),
        (_, Some(STATUS_1)) => active,
        (CLEAR_PEN | SET_PEN, _) if state.emulation() != Some(Emulation::Hercules) => Some(port),
        _ => active.and_then(as_6845).or_else(|| state.logic().decode(&state.regs, port)),
    }
}
