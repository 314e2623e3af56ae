//! The port decoder. Each port that a chip answers is folded to its usual colour address.

use crate::{
    board::Slot,
    bus::Port,
    emu::{
        blocks::{legacy::Emulation, port::*},
        circuit::Circuit,
    },
};

/// The address bits that a card for the first PC looks at.
const TEN_BITS: u16 = 0x3FF;
/// Where a Brooktree DAC has its further registers, above the usual ones.
const HIGH_PALETTE: u16 = 0x8000;

/// The setup port that an access reaches at present, asleep or awake: "Setup and Enable/Disable
/// Modes".
#[inline]
pub fn setup_port(circuit: &Circuit, port: Port) -> Option<Port> {
    let mode = circuit.model.setup_mode.filter(|_| !circuit.regs.setup.powered_down)?;
    match (port, circuit.board.slot) {
        (ADAPTER_ENABLE, Slot::Isa) | (SYSTEM_SETUP | SUBSYSTEM_ENABLE, Slot::MicroChannel) => {
            Some(port)
        }
        // 82C451, "Enable Mode": port 3C3h holds the whole chip off the bus.
        (_, Slot::MicroChannel) if !circuit.regs.setup.subsystem_enabled => None,
        _ if !circuit.in_setup() => None,
        _ => {
            let decoded = if mode.three_bit_decode { 0b111 } else { u16::MAX };
            let ports = [GLOBAL_ENABLE, EXTENSION_ENABLE, GLOBAL_ID];
            ports.into_iter().find(|known| (known.0 ^ port.0) & decoded == 0)
        }
    }
}

/// The usual name of the display port that an access reaches, if any.
pub fn display_port(circuit: &Circuit, port: Port) -> Option<Port> {
    if !circuit.answers() {
        return None;
    }
    let port = without_alias(circuit, port);
    if circuit.is_ega() { ega_port(circuit, port) } else { vga_port(circuit, port) }
}

/// "CPU Interface Register (XR02)".
#[inline]
pub fn without_alias(circuit: &Circuit, port: Port) -> Port {
    let low = Port(port.0 & TEN_BITS);
    let aliased = match low {
        _ if low == port => false,
        _ if is_dac(low) => {
            port.0 == low.0 | HIGH_PALETTE && circuit.logic().high_palette(&circuit.regs)
        }
        MONO_CRTC_INDEX | MONO_CRTC_DATA | MONO_MODE_CONTROL | MONO_STATUS_1 | HERCULES_CONFIG
        | ATTRIBUTE | ATTRIBUTE_DATA | MISC_OUTPUT | SEQUENCER_INDEX | SEQUENCER_DATA
        | GRAPHICS_INDEX | GRAPHICS_DATA | CRTC_INDEX | CRTC_DATA | MODE_CONTROL | STATUS_1 => {
            circuit.regs.extensions.ten_bit_ports()
        }
        _ => false,
    };
    if aliased { low } else { port }
}

fn live_port(circuit: &Circuit, port: Port) -> Option<Port> {
    in_live_group(port, circuit.logic().color_ports(&circuit.regs))
}

/// The table under "Extension Enable Register".
fn vga_port(circuit: &Circuit, port: Port) -> Option<Port> {
    if is_3cx(port) {
        let used =
            port <= FEATURE_READ || matches!(port, MISC_READ | GRAPHICS_INDEX | GRAPHICS_DATA);
        return (used && port != SUBSYSTEM_ENABLE).then_some(port);
    }
    let live = live_port(circuit, port);
    if let Some(CRTC_INDEX | CRTC_DATA | STATUS_1) = live {
        return live;
    }
    let enable = circuit.regs.setup.extensions;
    if enable.open() {
        let extensions =
            if enable.at_mono_ports() { MONO_EXTENSION_INDEX } else { EXTENSION_INDEX };
        return match (port, live) {
            _ if port == of_pair(extensions, port) => Some(of_pair(EXTENSION_INDEX, port)),
            (_, Some(MODE_CONTROL)) => live,
            (COLOR_SELECT | HERCULES_CONFIG, _) => Some(port),
            _ => None,
        };
    }
    match (port, circuit.emulation()?) {
        (MODE_CONTROL | COLOR_SELECT, Emulation::Cga) => Some(port),
        (MONO_MODE_CONTROL, Emulation::Mda | Emulation::Hercules) => Some(MODE_CONTROL),
        (HERCULES_CONFIG, Emulation::Hercules) => Some(port),
        _ => as_6845(live?),
    }
}

fn ega_port(circuit: &Circuit, port: Port) -> Option<Port> {
    let live = live_port(circuit, port);
    match (port, live) {
        (ATTRIBUTE | ATTRIBUTE_DATA, _) => Some(ATTRIBUTE),
        (MISC_OUTPUT | SEQUENCER_INDEX | SEQUENCER_DATA, _) => Some(port),
        (POSITION_A | POSITION_B | GRAPHICS_INDEX | GRAPHICS_DATA, _) => Some(port),
        (_, Some(STATUS_1)) => live,
        (CLEAR_PEN | SET_PEN, _) if circuit.emulation() != Some(Emulation::Hercules) => Some(port),
        _ => live.and_then(as_6845).or_else(|| circuit.logic().decode(&circuit.regs, port)),
    }
}
