//! The card's I/O ports, for the driver and for `src/host`. The emulator has its own list.
//!
//! A bank of registers is named by its index port. Its data port is the next one.

#![cfg_attr(not(feature = "qemu"), allow(dead_code, reason = "the host's tools use the rest"))]

use crate::bus::Port;

pub const ATTRIBUTE: Port = Port(0x3C0);
pub const SEQUENCER: Port = Port(0x3C4);
pub const GRAPHICS: Port = Port(0x3CE);
pub const MONO_CRTC: Port = Port(0x3B4);
pub const COLOR_CRTC: Port = Port(0x3D4);
pub const MONO_EXTENSION: Port = Port(0x3B6);
pub const COLOR_EXTENSION: Port = Port(0x3D6);

pub const MISC_OUTPUT: Port = Port(0x3C2);
/// Input Status 0, which is read at the port where Miscellaneous Output is written.
pub const STATUS_0: Port = MISC_OUTPUT;
/// Input Status 1, a read of which resets the attribute controller's flip-flop.
pub const MONO_STATUS: Port = Port(0x3BA);
pub const COLOR_STATUS: Port = Port(0x3DA);
pub const READ_FEATURE_CONTROL: Port = Port(0x3CA);
pub const READ_MISC_OUTPUT: Port = Port(0x3CC);
/// An EGA's two graphics position registers, which take the ports of the two above.
pub const GRAPHICS_POSITIONS: [Port; 2] = [READ_MISC_OUTPUT, READ_FEATURE_CONTROL];

pub const PEL_MASK: Port = Port(0x3C6);
pub const DAC_WRITE_INDEX: Port = Port(0x3C8);
pub const DAC_DATA: Port = Port(0x3C9);

pub const CGA_MODE: Port = Port(0x3D8);
pub const CGA_COLOR: Port = Port(0x3D9);
pub const HERCULES_MODE: Port = Port(0x3B8);
pub const HERCULES_CONFIGURATION: Port = Port(0x3BF);

/// Enables an ISA card, and puts it in setup mode.
pub const SETUP_CONTROL: Port = Port(0x46E8);
/// Enables a Micro Channel card.
pub const SUBSYSTEM_ENABLE: Port = Port(0x3C3);
/// A Micro Channel system board holds its VGA in setup mode while bit 5 of this port is clear.
pub const BOARD_SETUP: Port = Port(0x94);

// These three answer only in setup mode.
pub const GLOBAL_ENABLE: Port = Port(0x102);
pub const EXTENSION_ENABLE: Port = Port(0x103);
pub const GLOBAL_ID: Port = Port(0x104);
