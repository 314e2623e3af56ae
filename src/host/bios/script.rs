//! Scripts: lists of port writes, in the form in which the ROM plays them.

use super::layout::script::BYTE_WRITE;
use crate::{
    bus::Port,
    driver::ports::{COLOR_EXTENSION, SEQUENCER, SUBSYSTEM_ENABLE},
    regs::{Location, Register},
};
use alloc::{vec, vec::Vec};

/// A write to a port. An indexed one also writes the next port.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Write {
    Byte(Port, u8),
    Indexed(Port, u8, u8),
}

impl Write {
    /// The write that sets a register of the sequencer, a CRT controller or the extensions. Only
    /// the CRT controller's use `crtc`.
    pub fn of<R: Register>(register: R, crtc: Port) -> Self {
        match R::LOCATION {
            Location::Sequencer(index) => Self::Indexed(SEQUENCER, index, register.bits()),
            Location::Crtc(index) => Self::Indexed(crtc, index, register.bits()),
            _ => Self::Indexed(COLOR_EXTENSION, index_of::<R>(), register.bits()),
        }
    }
}

/// The index of one of a chip's own registers.
pub fn index_of<R: Register>() -> u8 {
    match R::LOCATION {
        Location::Extension(index) | Location::Crtc(index) => index,
        _ => 0,
    }
}

/// Encodes writes as a script. Those to the setup ports are left to the ROM's code.
pub fn encode(writes: &[Write]) -> Vec<u8> {
    let encoded = writes.iter().flat_map(|write| match *write {
        Write::Byte(Port(port @ 0x3B0..=0x3DF), value) if port != SUBSYSTEM_ENABLE.0 => {
            vec![port as u8, value]
        }
        Write::Indexed(port, index, value) => vec![port.0 as u8 ^ BYTE_WRITE, index, value],
        Write::Byte(..) => vec![],
    });
    encoded.chain([0]).collect()
}
