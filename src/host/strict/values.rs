//! Faults in what is written to a register that does answer.

use super::{
    Kind,
    finding::Fault,
    inspector::{Inspector, Memory},
    route::{Reached, mnemonic},
};
use crate::{
    Chip,
    bus::Port,
    regs::{Info, Location, Register, Rights, cr, dac, ega, gr, optional, setup, sr, xr},
};
use std::format;

pub(super) fn fault(
    card: Inspector<'_, impl Memory>,
    register: Reached,
    value: u8,
) -> Option<Fault> {
    let (chip, location) = (card.chip(), register.location);
    // The program takes the chip for another card, and it is the emulation's job to cope.
    let guest = !matches!(location, Location::Extension(_) | Location::Setup(_))
        && (card.emulation().is_some() || card.emulates_ega());
    if guest {
        return None;
    }
    let Some(info) = register.info else { return Some(no_such_register(chip, location)) };
    if info.rights(chip) == Some(Rights::ReadOnly) {
        let cause = "the write is lost: the register is read-only";
        return Some(Fault::new(Kind::ReadOnly, location, cause, "check the index"));
    }
    unsteered(card, location)
        .or_else(|| protected(card, register, info, value))
        .or_else(|| reserved(chip, info, value))
        .or_else(|| illegal(card, register, info, value))
}

pub(super) fn no_such_register(chip: Chip, location: Location) -> Fault {
    let cause = format!("the write is lost: the {chip} has no such register");
    Fault::new(Kind::NoSuchRegister, location, cause, "check the index, and which chip this is")
}

/// With its extensions on, an extended EGA sends the 6845's indexes only where CRFF says.
fn unsteered(card: Inspector<'_, impl Memory>, location: Location) -> Option<Fault> {
    let mode: optional::EmulationMode = card.if_present()?;
    let lost = matches!(location, Location::Crtc(0..=8 | 0x0A | 0x0B))
        && card.register::<ega::CrtcModeControl>().extensions()
        && !(mode.crtc_registers() || mode.mc6845_registers());
    lost.then(|| {
        Fault::of::<optional::EmulationMode>(
            Kind::Locked,
            "crtc_registers",
            format!(
                "the write to {} is lost: CR17 bit 4 is set, and CRFF sends it nowhere",
                mnemonic(location)
            ),
            "set CRFF bit 6 before CR17 bit 4",
        )
    })
}

fn protected(
    card: Inspector<'_, impl Memory>,
    register: Reached,
    info: &Info,
    value: u8,
) -> Option<Fault> {
    let groups: xr::WriteProtect = card.register();
    let lost = match register.location {
        Location::Direct(Port(0x3C6..=0x3C9)) if groups.dac() => u8::MAX,
        _ => (register.held? ^ value) & register.protected,
    };
    let field = info.fields.iter().find(|field| field.mask() & lost != 0)?;
    let (kind, by, cure) = match register.location {
        Location::Crtc(0..=7)
            if card.register::<cr::VerticalSyncEnd>().protect()
                && field.name != "line_compare_bit8" =>
        {
            (Kind::Protected, "CR11 bit 7 protects CR00 to CR07", "clear CR11 bit 7 first")
        }
        Location::Attribute(0..=0x0F) if !groups.controllers() => (
            Kind::PaletteLocked,
            "the palette is locked while bit 5 of the AR index is set",
            "write the index with bit 5 clear, then the data, then 20h to turn the picture on again",
        ),
        _ => (Kind::Protected, "XR15 protects the register", "clear its group's bit in XR15 first"),
    };
    let cause = format!("the write is lost: {by}");
    Some(Fault::new(kind, register.location, cause, cure).in_field(Some(field.name)))
}

fn reserved(chip: Chip, info: &Info, value: u8) -> Option<Fault> {
    let customary = match info.location {
        // IBM's tables set these, and the others are not reserved bits but a range or a command.
        sr::MemoryMode::LOCATION => 0x01,
        cr::VerticalBlankEnd::LOCATION | dac::Data::LOCATION | xr::TrapStatus::LOCATION => u8::MAX,
        _ => 0,
    };
    let bits = value & info.reserved() & !customary;
    (bits != 0).then(|| {
        let cause =
            format!("{value:02X}h sets the bits {bits:02X}h, which are reserved on the {chip}");
        Fault::new(Kind::ReservedBits, info.location, cause, "write 0 to reserved bits")
    })
}

fn illegal(
    card: Inspector<'_, impl Memory>,
    register: Reached,
    info: &Info,
    value: u8,
) -> Option<Fault> {
    let (chip, location) = (card.chip(), register.location);
    let fault = |field, cause: &str, cure| {
        Some(Fault::new(Kind::Illegal, location, cause, cure).in_field(Some(field)))
    };
    for field in info.fields {
        // A panel's registers are undefined until it is in use, so putting them back is no fault.
        if field.is_reserved(value) && register.held != Some(value) {
            return fault(
                field.name,
                "the datasheet reserves this code",
                "use one that it defines",
            );
        }
        if field.name == "test" && field.value(value) != 0 {
            return fault(field.name, "this starts a test of the chip's maker", "keep the field 0");
        }
    }
    match location {
        sr::Reset::LOCATION
            if register.held.map(sr::Reset::from_bits).is_some_and(sr::Reset::no_async_reset)
                && !sr::Reset::from_bits(value).no_async_reset() =>
        {
            fault(
                "no_async_reset",
                "an asynchronous reset corrupts video memory",
                "stop the sequencer with SR00 = 01h",
            )
        }
        gr::GraphicsMode::LOCATION
            if chip.is_ega()
                && ega::GraphicsMode::from_bits(value).write_mode() == gr::WriteMode::Mask =>
        {
            fault(
                "write_mode",
                "write mode 3 is illegal on an EGA",
                "use write mode 0 with set/reset, and the bit mask",
            )
        }
        cr::ModeControl::LOCATION
            if chip == Chip::Ega && ega::CrtcModeControl::from_bits(value).extensions() =>
        {
            fault(
                "extensions",
                "on IBM's EGA this bit makes the outputs float",
                "keep CR17 bit 4 clear",
            )
        }
        setup::ExtensionEnable::LOCATION => {
            match (chip.card_switches(), setup::ExtensionEnable::from_bits(value).card().get()) {
                (0, 1..) => fault(
                    "card",
                    &format!("the {chip} cannot be one of several cards"),
                    "keep bits 4 to 0 of port 103h clear",
                ),
                (3, 16..) => fault(
                    "card",
                    &format!("the {chip} compares three switches at most"),
                    "keep bit 4 of port 103h clear",
                ),
                _ => None,
            }
        }
        _ => None,
    }
}
