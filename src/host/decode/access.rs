//! Formats one port or memory access as a line of text. The card has already executed the access,
//! so its state is the state afterwards.

use crate::{
    bus::Address,
    emu::Bank,
    regs::{
        Location, Register, dac,
        gr::{self, Function, ReadMode},
    },
    strict::{
        INDEX_BITS, IgnoreReason, Inspector, Memory, PortEvent, Target, TargetRegister,
        VIDEO_ENABLE, mnemonic,
    },
};
use std::{format, string::String, vec::Vec};

pub(super) fn port<'a>(
    card: Inspector<'_, impl Memory>,
    events: impl Iterator<Item = &'a PortEvent>,
    value: u16,
) -> String {
    let mut bytes: Vec<_> = events.zip(value.to_le_bytes()).collect();
    // If a 16-bit write holds an index and its data, the data's description names the register.
    if let [(PortEvent { target: Target::Index(bank), written: Some(_), .. }, _), _] =
        bytes.as_slice()
        && *bank != Bank::Ar
    {
        bytes.remove(0);
    }
    let parts: Vec<_> = bytes.into_iter().map(|(event, value)| byte(card, event, value)).collect();
    parts.join("; ")
}

fn byte(card: Inspector<'_, impl Memory>, event: &PortEvent, value: u8) -> String {
    let arrow = if event.written.is_some() { "<-" } else { "->" };
    let port = event.port.0;
    if let Some(reason) = event.ignored {
        let reason = match reason {
            IgnoreReason::Asleep => "the chip is asleep, disabled or in setup mode",
            IgnoreReason::OutsideSetup => "the chip is not in setup mode",
            IgnoreReason::OtherCrtcPorts => "MSR bit 0 chooses the other of 3Bx and 3Dx",
            IgnoreReason::OtherExtensionPorts => {
                "the extension registers are at the other of 3B6h and 3D6h"
            }
            IgnoreReason::Locked => "the extension registers are locked",
        };
        return format!("{port:X}h {arrow} {value:02X}  no answer: {reason}");
    }
    match event.target {
        Target::Nothing => {
            format!("{port:X}h {arrow} {value:02X}  nothing of the {} is there", card.chip())
        }
        Target::Index(Bank::Ar) => {
            let video =
                if value & VIDEO_ENABLE != 0 { "video on" } else { "video off, palette open" };
            format!("AR index {arrow} {value:02X}  AR{:02X}, {video}", value & INDEX_BITS)
        }
        Target::Index(bank) => {
            format!("{} index {arrow} {value:02X}", format!("{bank:?}").to_uppercase())
        }
        Target::Register(TargetRegister { location, info: None, .. }) => {
            format!(
                "{} {arrow} {value:02X}  the {} has no such register",
                mnemonic(location),
                card.chip()
            )
        }
        Target::Register(register @ TargetRegister { info: Some(info), .. }) => {
            let remark = remark(card, event, register);
            format!("{} {arrow} {value:02X}  {}{remark}", info.mnemonic, info.describe(value))
        }
    }
}

/// A clause on a side effect of the access, or on the bits that protection kept.
fn remark(card: Inspector<'_, impl Memory>, event: &PortEvent, register: TargetRegister) -> String {
    match (register.location, event.written, event.change()) {
        (dac::Data::LOCATION, ..) => {
            let state = card.dac_state();
            // The DAC has already moved on to the next channel.
            let (channel, entry) = match state.channel {
                1 => ("red", state.index),
                2 => ("green", state.index),
                _ => ("blue", state.index.wrapping_sub(1)),
            };
            format!(", {channel} of entry {entry}")
        }
        (Location::InputStatus1, ..) => ", resets the attribute flip-flop".into(),
        (_, Some(written), Some((_, _, new))) if new != written => {
            format!(", but protection leaves it at {new:02X}")
        }
        _ => String::new(),
    }
}

pub(super) fn memory(
    card: Inspector<'_, impl Memory>,
    write: bool,
    at: Address,
    len: usize,
) -> String {
    let verb = if write { "write" } else { "read" };
    let what = format!("{verb} {len} byte{} at {:X}h", if len == 1 { "" } else { "s" }, at.0);
    let Some(place) = card.locate(at) else { return format!("{what}: outside the mapped window") };
    let mode: gr::GraphicsMode = card.register();
    let offset = place.offset;
    if !write {
        let source = match mode.read_mode() {
            ReadMode::Plane => format!("plane {}", place.read_plane),
            ReadMode::Compare => {
                format!("compare with colour {}", card.register::<gr::ColorCompare>().bits())
            }
        };
        return format!("{what}: offset {offset:X}h, {source}; latches {:02X?}", card.latches());
    }
    // In odd/even and chain-4 addressing, the following bytes go to other planes.
    let planes = (0..len.min(4) as u32).filter_map(|byte| card.locate(at.offset(byte)));
    let planes = planes.fold(0, |planes, place| planes | place.write_planes);
    let planes: Vec<u8> = (0..4).filter(|plane| planes >> plane & 1 != 0).collect();
    let mut line = format!(
        "{what}: offset {offset:X}h, planes {planes:?}, write mode {}",
        mode.write_mode() as u8
    );
    let rotate: gr::DataRotate = card.register();
    let mask = card.register::<gr::BitMask>().mask();
    let set_reset = match mode.write_mode() {
        gr::WriteMode::Data => card.register::<gr::EnableSetReset>().bits() != 0,
        gr::WriteMode::Mask => true,
        _ => false,
    };
    if set_reset {
        line += &format!(", set/reset colour {}", card.register::<gr::SetReset>().bits());
    }
    if rotate.count().get() != 0 {
        line += &format!(", rotated by {}", rotate.count().get());
    }
    if rotate.function() != Function::Replace {
        line += &format!(", {:?} with the latches", rotate.function());
    }
    if mask != u8::MAX {
        line += &format!(", bit mask {mask:02X}");
    }
    line
}
