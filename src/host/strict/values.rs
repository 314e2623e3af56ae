//! Checks the value of a write that reaches a register: protection, reserved bits, and values that
//! the datasheet forbids.

use super::{Finding, Inspector, Kind, Memory, TargetRegister, mnemonic};
use crate::{
    Chip,
    bus::Port,
    regs::{Info, Location, Register, Rights, cr, dac, ega, gr, optional, setup, sr, xr},
};
use std::format;

pub(super) fn fault(
    card: Inspector<'_, impl Memory>,
    register: TargetRegister,
    value: u8,
) -> Option<Finding> {
    let (chip, location) = (card.chip(), register.location);
    // While the chip acts as an older card, the program is written for that card, so this chip's
    // rules do not apply.
    let is_emulated = !matches!(location, Location::Extension(_) | Location::Setup(_))
        && (card.emulation().is_some() || card.emulates_ega());
    if is_emulated {
        return None;
    }
    let Some(info) = register.info else { return Some(no_such_register(chip, location)) };
    if info.rights(chip) == Some(Rights::ReadOnly) {
        let cause = "the write is lost: the register is read-only";
        return Some(Finding::new(Kind::ReadOnly, location, cause, "check the index"));
    }
    unrouted(card, location)
        .or_else(|| protected(card, register, info, value))
        .or_else(|| reserved(chip, info, value))
        .or_else(|| illegal(chip, register, info, value))
}

pub(super) fn no_such_register(chip: Chip, location: Location) -> Finding {
    let cause = format!("the write is lost: the {chip} has no such register");
    Finding::new(Kind::NoSuchRegister, location, cause, "check the index, and which chip this is")
}

/// With its extensions on, the 82C435 drops writes to the 6845's indexes unless CRFF routes them
/// to the 6845's registers or to the CRT controller's.
fn unrouted(card: Inspector<'_, impl Memory>, location: Location) -> Option<Finding> {
    let mode: optional::EmulationMode = card.if_present()?;
    let is_shared_index = matches!(location, Location::Crtc(0..=8 | 0x0A | 0x0B));
    let is_routed = mode.crtc_registers() || mode.mc6845_registers();
    if !is_shared_index || is_routed || !card.register::<ega::CrtcModeControl>().extensions() {
        return None;
    }
    let name = mnemonic(location);
    let cause =
        format!("the write to {name} is lost: CR17 bit 4 is set, and CRFF sends it nowhere");
    let cure = "set CRFF bit 6 before CR17 bit 4";
    Some(Finding::of::<optional::EmulationMode>(Kind::Locked, "crtc_registers", cause, cure))
}

fn protected(
    card: Inspector<'_, impl Memory>,
    register: TargetRegister,
    info: &Info,
    value: u8,
) -> Option<Finding> {
    let groups: xr::WriteProtect = card.register();
    let lost = match register.location {
        Location::Direct(Port(0x3C6..=0x3C9)) if groups.dac() => u8::MAX,
        _ => (register.value? ^ value) & register.protected,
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
    Some(Finding::new(kind, register.location, cause, cure).with_field(field.name))
}

fn reserved(chip: Chip, info: &Info, value: u8) -> Option<Finding> {
    let allowed = match info.location {
        // IBM's own mode tables set these bits.
        sr::MemoryMode::LOCATION => 0x01,
        cr::VerticalBlankEnd::LOCATION => u8::MAX,
        // `PortCheck` checks the DAC's range, and a write to the trap status is a command, not a value.
        dac::Data::LOCATION | xr::TrapStatus::LOCATION => u8::MAX,
        _ => 0,
    };
    let bits = value & info.reserved() & !allowed;
    (bits != 0).then(|| {
        let cause =
            format!("{value:02X}h sets the bits {bits:02X}h, which are reserved on the {chip}");
        Finding::new(Kind::ReservedBits, info.location, cause, "write 0 to reserved bits")
    })
}

fn illegal(chip: Chip, register: TargetRegister, info: &Info, value: u8) -> Option<Finding> {
    let fault = |field, cause: &str, cure| {
        Some(Finding::new(Kind::Illegal, register.location, cause, cure).with_field(field))
    };
    for field in info.fields {
        // Panel registers power up with undefined values, so writing the same value back is allowed.
        if field.is_reserved(value) && register.value != Some(value) {
            return fault(
                field.name,
                "the datasheet reserves this code",
                "use one that it defines",
            );
        }
        if field.name == "test" && field.value(value) != 0 {
            return fault(field.name, "this starts a factory test mode", "keep the field 0");
        }
    }
    const CARD_FIELD_TOP_BIT: u8 = 1 << 4;
    let no_async_reset = |bits| sr::Reset::from_bits(bits).no_async_reset();
    let write_mode = ega::GraphicsMode::from_bits(value).write_mode();
    let extensions = ega::CrtcModeControl::from_bits(value).extensions();
    let card_number = setup::ExtensionEnable::from_bits(value).card().get();
    match register.location {
        sr::Reset::LOCATION
            if register.value.is_some_and(no_async_reset) && !no_async_reset(value) =>
        {
            let cause = "an asynchronous reset corrupts video memory";
            fault("no_async_reset", cause, "stop the sequencer with SR00 = 01h")
        }
        gr::GraphicsMode::LOCATION if chip.is_ega() && write_mode == gr::WriteMode::Mask => {
            let cure = "use write mode 0 with set/reset, and the bit mask";
            fault("write_mode", "write mode 3 is illegal on an EGA", cure)
        }
        cr::ModeControl::LOCATION if chip == Chip::Ega && extensions => {
            let cause = "on IBM's EGA this bit makes the outputs float";
            fault("extensions", cause, "keep CR17 bit 4 clear")
        }
        setup::ExtensionEnable::LOCATION if chip.card_switches() == 0 && card_number > 0 => {
            let cause = format!("the {chip} cannot be one of several cards");
            fault("card", &cause, "keep bits 4 to 0 of port 103h clear")
        }
        setup::ExtensionEnable::LOCATION
            if chip.card_switches() == 3 && card_number & CARD_FIELD_TOP_BIT != 0 =>
        {
            let cause = format!("the {chip} compares three switches at most");
            fault("card", &cause, "keep bit 4 of port 103h clear")
        }
        _ => None,
    }
}
