//! The ports that put a chip on the bus: "Global Control (Setup) Registers".

use crate::{
    bus::Port,
    emu::{
        blocks::{fields::bit, port, setup::Setup},
        circuit::Circuit,
    },
};

/// "Global ID Register".
const GLOBAL_ID: u8 = 0xA5;

pub fn read(circuit: &Circuit, port: Port) -> Option<u8> {
    let setup = &circuit.regs.setup;
    match port {
        port::SYSTEM_SETUP => Some(setup.system.0),
        port::GLOBAL_ENABLE => Some(setup.awake.into()),
        port::EXTENSION_ENABLE => Some(setup.extensions.0),
        port::GLOBAL_ID => circuit.model.setup_mode?.has_global_id.then_some(GLOBAL_ID),
        port::SUBSYSTEM_ENABLE if circuit.logic().shows_subsystem_enable(&circuit.regs) => {
            Some(setup.subsystem_enabled.into())
        }
        _ => None,
    }
}

pub fn write(circuit: &mut Circuit, port: Port, value: u8) {
    let (setup, Some(mode)) = (&mut circuit.regs.setup, circuit.model.setup_mode) else { return };
    match port {
        port::SYSTEM_SETUP => setup.system.0 = value,
        port::GLOBAL_ENABLE => setup.awake = bit(value, 0),
        port::EXTENSION_ENABLE => setup.extensions.0 = value & mode.extension_enable,
        port::SUBSYSTEM_ENABLE => setup.subsystem_enabled = bit(value, 0),
        port::ADAPTER_ENABLE => setup.adapter.0 = value & Setup::ADAPTER_BITS,
        _ => {}
    }
}
