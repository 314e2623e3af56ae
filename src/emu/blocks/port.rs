//! The I/O port addresses. A port that moves between 3Bxh (monochrome) and 3Dxh (colour) is named
//! by its colour address.

use crate::bus::Port;

/// The system board's setup port, on Micro Channel.
pub const SYSTEM_SETUP: Port = Port(0x94);
pub const GLOBAL_ENABLE: Port = Port(0x102);
pub const EXTENSION_ENABLE: Port = Port(0x103);
pub const GLOBAL_ID: Port = Port(0x104);
pub const SUBSYSTEM_ENABLE: Port = Port(0x3C3);
pub const ADAPTER_ENABLE: Port = Port(0x46E8);

pub const MONO_CRTC_INDEX: Port = Port(0x3B4);
pub const MONO_CRTC_DATA: Port = Port(0x3B5);
pub const MONO_EXTENSION_INDEX: Port = Port(0x3B6);
pub const MONO_MODE_CONTROL: Port = Port(0x3B8);
pub const HERCULES_SET_PEN: Port = Port(0x3B9);
pub const MONO_STATUS_1: Port = Port(0x3BA);
pub const HERCULES_CLEAR_PEN: Port = Port(0x3BB);
pub const HERCULES_CONFIG: Port = Port(0x3BF);

pub const ATTRIBUTE: Port = Port(0x3C0);
pub const ATTRIBUTE_DATA: Port = Port(0x3C1);
/// When written.
pub const MISC_OUTPUT: Port = Port(0x3C2);
/// When read.
pub const STATUS_0: Port = MISC_OUTPUT;
pub const SEQUENCER_INDEX: Port = Port(0x3C4);
pub const SEQUENCER_DATA: Port = Port(0x3C5);
pub const PEL_MASK: Port = Port(0x3C6);
/// When written.
pub const DAC_READ_INDEX: Port = Port(0x3C7);
/// When read.
pub const DAC_STATE: Port = DAC_READ_INDEX;
pub const DAC_WRITE_INDEX: Port = Port(0x3C8);
pub const DAC_DATA: Port = Port(0x3C9);
/// On a VGA.
pub const FEATURE_READ: Port = Port(0x3CA);
/// On an EGA.
pub const POSITION_B: Port = FEATURE_READ;
/// On a VGA.
pub const MISC_READ: Port = Port(0x3CC);
/// On an EGA.
pub const POSITION_A: Port = MISC_READ;
pub const GRAPHICS_INDEX: Port = Port(0x3CE);
pub const GRAPHICS_DATA: Port = Port(0x3CF);

pub const CRTC_INDEX: Port = Port(0x3D4);
pub const CRTC_DATA: Port = Port(0x3D5);
pub const EXTENSION_INDEX: Port = Port(0x3D6);
pub const EXTENSION_DATA: Port = Port(0x3D7);
pub const MODE_CONTROL: Port = Port(0x3D8);
pub const COLOR_SELECT: Port = Port(0x3D9);
/// When read.
pub const STATUS_1: Port = Port(0x3DA);
/// When written.
pub const FEATURE_CONTROL: Port = STATUS_1;
pub const CLEAR_PEN: Port = Port(0x3DB);
pub const SET_PEN: Port = Port(0x3DC);

const MONO_GROUP: u16 = 0x3B0;
const FIXED_GROUP: u16 = 0x3C0;
const COLOR_GROUP: u16 = 0x3D0;
const WITHIN_GROUP: u16 = 0xF;

/// Whether the port is one of 3C0h to 3CFh, which the CGA and the MDA lack.
pub fn is_3cx(port: Port) -> bool {
    port.0 & !WITHIN_GROUP == FIXED_GROUP
}

pub fn is_dac(port: Port) -> bool {
    (PEL_MASK..=DAC_DATA).contains(&port)
}

/// Returns the port's 3Dxh address if the port is in the active group, which is 3Dxh if `color` and
/// otherwise 3Bxh.
pub fn in_active_group(port: Port, color: bool) -> Option<Port> {
    let group = if color { COLOR_GROUP } else { MONO_GROUP };
    (port.0 & !WITHIN_GROUP == group).then_some(Port(COLOR_GROUP | port.0 & WITHIN_GROUP))
}

/// Maps 3D0h to 3D7h to the CRT controller's index and data ports. The 6845, the CGA's CRT
/// controller, ignores address bits 2 and 1.
pub fn as_6845(active: Port) -> Option<Port> {
    (active <= EXTENSION_DATA).then(|| of_pair(CRTC_INDEX, active))
}

/// Returns `index` if `like` is even, and the data port after it if `like` is odd.
pub fn of_pair(index: Port, like: Port) -> Port {
    Port(index.0 | like.0 & 1)
}
