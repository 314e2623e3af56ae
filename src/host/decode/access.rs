//! One line for one access. The card has already seen it.

use crate::{
    bus::Address,
    emu::Bank,
    regs::{
        Location, Register, dac,
        gr::{self, Function, ReadMode},
    },
    strict::{
        inspector::{Inspector, Memory},
        route::{Event, Reached, Target, Unheard, mnemonic},
    },
};
use std::{format, string::String, vec::Vec};

pub(super) fn port<'a>(
    card: Inspector<'_, impl Memory>,
    events: impl Iterator<Item = &'a Event>,
    value: u16,
) -> String {
    let mut bytes: Vec<_> = events.zip(value.to_le_bytes()).collect();
    // An index that comes with its data needs no words of its own.
    if let [(Event { target: Target::Index(bank), written: Some(_), .. }, _), _] = bytes.as_slice()
        && *bank != Bank::Ar
    {
        bytes.remove(0);
    }
    let parts: Vec<_> = bytes.into_iter().map(|(event, value)| byte(card, event, value)).collect();
    parts.join("; ")
}

fn byte(card: Inspector<'_, impl Memory>, event: &Event, value: u8) -> String {
    let arrow = if event.written.is_some() { "<-" } else { "->" };
    let port = event.port.0;
    if let Some(why) = event.unheard {
        let why = match why {
            Unheard::Asleep => "the chip is asleep, disabled or in setup mode",
            Unheard::OutsideSetup => "the chip is not in setup mode",
            Unheard::OtherCrtcPorts => "MSR bit 0 chooses the other of 3Bx and 3Dx",
            Unheard::OtherExtensionPorts => {
                "the extension registers are at the other of 3B6h and 3D6h"
            }
            Unheard::Locked => "the extension registers are locked",
        };
        return format!("{port:X}h {arrow} {value:02X}  no answer: {why}");
    }
    match event.target {
        Target::Nothing => {
            format!("{port:X}h {arrow} {value:02X}  nothing of the {} is there", card.chip())
        }
        Target::Index(Bank::Ar) => {
            let video = if value & 0x20 != 0 { "video on" } else { "video off, palette open" };
            format!("AR index {arrow} {value:02X}  AR{:02X}, {video}", value & 0x1F)
        }
        Target::Index(bank) => {
            format!("{} index {arrow} {value:02X}", format!("{bank:?}").to_uppercase())
        }
        Target::Register(Reached { location, info: None, .. }) => {
            format!(
                "{} {arrow} {value:02X}  the {} has no such register",
                mnemonic(location),
                card.chip()
            )
        }
        Target::Register(register @ Reached { info: Some(info), .. }) => {
            let remark = remark(card, event, register);
            format!("{} {arrow} {value:02X}  {}{remark}", info.mnemonic, info.describe(value))
        }
    }
}

fn remark(card: Inspector<'_, impl Memory>, event: &Event, register: Reached) -> String {
    match (register.location, event.written, event.change()) {
        (dac::Data::LOCATION, ..) => {
            let state = card.dac_state();
            let (gun, entry) = match state.channel {
                1 => ("red", state.index),
                2 => ("green", state.index),
                _ => ("blue", state.index.wrapping_sub(1)),
            };
            format!(", {gun} of entry {entry}")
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
    let (mode, offset) = (card.register::<gr::GraphicsMode>(), place.offset);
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
    let (rotate, mask) = (card.register::<gr::DataRotate>(), card.register::<gr::BitMask>().mask());
    let set_reset = card.register::<gr::EnableSetReset>().bits() != 0
        && mode.write_mode() == gr::WriteMode::Data
        || mode.write_mode() == gr::WriteMode::Mask;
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
