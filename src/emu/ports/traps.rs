//! I/O traps. The chip can record accesses to groups of ports and request an NMI, so that software
//! can emulate an older card. See the datasheet's "Trap Enable Register (XR16)" and "Trap Status
//! Register (XR17)".

use super::decode::without_alias;
use crate::{
    bus::Port,
    emu::{
        blocks::{crtc, extensions::TRAP_STATUS, port, registers::Bank},
        state::CardState,
    },
};

// Each trap's bit in XR16 and XR17.
const MONO_CRTC: u8 = 0x01;
const MONO_CONTROL: u8 = 0x02;
const PORTS_3CX: u8 = 0x04;
const COLOR_CRTC: u8 = 0x08;
const COLOR_CONTROL: u8 = 0x10;
const CRTC_TIMING: u8 = 0x20;

/// Sets the status bit of each enabled trap that covers the access. `port` is the address on the
/// bus, and `decoded` is the standard port that it reaches, if any.
pub fn record_access(state: &mut CardState, port: Port, decoded: Option<Port>) {
    let enabled = state.regs.extensions.traps_enabled();
    if enabled == 0 || !state.answers() {
        return;
    }
    let by_port = match without_alias(state, port) {
        port::MONO_CRTC_INDEX | port::MONO_CRTC_DATA => MONO_CRTC,
        port::MONO_MODE_CONTROL | port::HERCULES_CONFIG => MONO_CONTROL,
        port::CRTC_INDEX | port::CRTC_DATA => COLOR_CRTC,
        port::MODE_CONTROL | port::COLOR_SELECT => COLOR_CONTROL,
        port if port::is_3cx(port) => PORTS_3CX,
        _ => 0,
    };
    let by_register = match state.regs.crtc.index {
        _ if decoded != Some(port::CRTC_DATA) => 0,
        ..=crtc::CURSOR_END | crtc::V_SYNC_START..=crtc::LINE_COMPARE => CRTC_TIMING,
        _ => 0,
    };
    state.regs.merge(Bank::Xr, TRAP_STATUS, u8::MAX, (by_port | by_register) & enabled);
}
