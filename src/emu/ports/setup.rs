//! Reads and writes of the ports that enable a chip and put it in setup mode. See "Global Control
//! (Setup) Registers" in the datasheet.

use crate::{
    bus::Port,
    emu::{
        blocks::{fields::bit, port, setup::Setup},
        state::CardState,
    },
};

/// What port 104h reads on a Chips & Technologies chip. Datasheet: "Global ID Register".
const GLOBAL_ID: u8 = 0xA5;

pub fn read(state: &CardState, port: Port) -> Option<u8> {
    let setup = &state.regs.setup;
    match port {
        port::SYSTEM_SETUP => Some(setup.system.0),
        port::GLOBAL_ENABLE => Some(setup.awake.into()),
        port::EXTENSION_ENABLE => Some(setup.extensions.0),
        port::GLOBAL_ID => state.model.setup_mode?.has_global_id.then_some(GLOBAL_ID),
        port::SUBSYSTEM_ENABLE if state.logic().subsystem_enable_readable(&state.regs) => {
            Some(setup.subsystem_enabled.into())
        }
        _ => None,
    }
}

pub fn write(state: &mut CardState, port: Port, value: u8) {
    let Some(mode) = state.model.setup_mode else { return };
    let setup = &mut state.regs.setup;
    match port {
        port::SYSTEM_SETUP => setup.system.0 = value,
        port::GLOBAL_ENABLE => setup.awake = bit(value, 0),
        port::EXTENSION_ENABLE => setup.extensions.0 = value & mode.extension_enable_mask,
        port::SUBSYSTEM_ENABLE => setup.subsystem_enabled = bit(value, 0),
        port::ADAPTER_ENABLE => setup.adapter.0 = value & Setup::ADAPTER_BITS,
        _ => {}
    }
}
