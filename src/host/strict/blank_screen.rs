//! Finds the register settings that leave the screen blank, whatever is in video memory.

use super::{
    ATTRIBUTE_INDEX, Finding, INDEX_BITS, Inspector, Kind::BlankScreen, Log, Memory, SetupCures,
};
use crate::{
    color::Rgb6,
    emu::Emulation,
    regs::{Location, Register, ar, cga, cr, dac, hercules, optional, setup, sr, xr::shared},
};
use std::vec::Vec;

fn fault<R: Register>(field: &'static str, cause: &str, cure: &'static str) -> Finding {
    Finding::of::<R>(BlankScreen, field, cause, cure)
}

/// Every setting that blanks the screen now, in the order in which a mode set writes them.
pub(crate) fn faults(card: Inspector<'_, impl Memory>) -> Vec<Finding> {
    let mut faults = Vec::new();
    if card.in_setup() {
        let cause = "the chip is left in setup mode";
        faults.push(fault::<setup::SetupControl>("setup_mode", cause, SetupCures::of(card).leave));
    }
    if !card.sequencer_runs() {
        let cause = "the sequencer is held in reset";
        faults.push(fault::<sr::Reset>("no_sync_reset", cause, "write SR00 = 03h"));
    }
    if card.if_present().is_some_and(sr::ClockingMode::screen_off) {
        let cause = "SR01 bit 5 turns the screen off";
        faults.push(fault::<sr::ClockingMode>("screen_off", cause, "clear SR01 bit 5"));
    }
    if !card.register::<cr::ModeControl>().sync_enabled() {
        let cause = "there is no sync while CR17 bit 7 is clear";
        faults.push(fault::<cr::ModeControl>("sync_enabled", cause, "set CR17 bit 7"));
    }
    if !card.video_enabled() {
        let cause = "the screen is blank while bit 5 of the attribute index (palette address \
                     source) is clear";
        let cure = "read Input Status 1, then write 20h to 3C0h";
        let fault = Finding::new(BlankScreen, ATTRIBUTE_INDEX, cause, cure);
        faults.push(fault.with_field("video_enabled"));
    }
    if let Some(emulation) = card.emulation()
        && !card.register::<cga::ModeControl>().video_enabled()
        && !card.if_present().is_some_and(optional::Line400::ignore_video_enable)
    {
        let cause = "the emulated card's video is off";
        let cure = "set bit 3 of its mode control register";
        faults.push(match emulation {
            Emulation::Cga => fault::<cga::ModeControl>("video_enabled", cause, cure),
            _ => fault::<hercules::ModeControl>("video_enabled", cause, cure),
        });
    }
    if card.chip().has_extension_registers() && card.register::<shared::Diagnostic>().float_video()
    {
        let cause = "the video and sync pins float";
        faults.push(fault::<shared::Diagnostic>("float_video", cause, "write XR7F = 00h"));
    }
    if card.register::<ar::ColorPlaneEnable>().planes().get() == 0 {
        let cause = "no plane is enabled, so every pixel has colour 0";
        faults.push(fault::<ar::ColorPlaneEnable>("planes", cause, "write AR12 = 0Fh"));
    }
    let palette = |index| card.value_at(Location::Attribute(index));
    if card.emulation().is_none() && (1..16).all(|index| palette(index) == palette(0)) {
        let cause = "the attribute palette, AR00 to AR0F, turns all 16 colours into one";
        let cure = "load the palette; in 256-colour modes, with 00h to 0Fh";
        faults.push(fault::<ar::Palette0>("entry", cause, cure));
    }
    if card.uses_dac() && card.register::<dac::PelMask>().mask() == 0 {
        let cause = "the PEL mask is 0, so every pixel shows DAC entry 0";
        faults.push(fault::<dac::PelMask>("mask", cause, "write FFh to 3C6h"));
    }
    if card.uses_dac() && (0..=u8::MAX).all(|entry| card.dac_entry(entry) == Rgb6::BLACK) {
        let cause = "every entry of the DAC is black";
        faults.push(fault::<dac::Data>("level", cause, "load the palette through 3C8h and 3C9h"));
    }
    faults
}

/// On a card with no mode set, whether a fault comes from the program's writes rather than from the
/// registers' power-on values.
pub(super) fn is_caused_by_program(fault: &Finding, log: &Log) -> bool {
    let was_written = |index| log.last_write(Location::Attribute(index)).is_some();
    match fault.location {
        Some(ATTRIBUTE_INDEX) => (0..=INDEX_BITS).any(was_written),
        Some(sr::ClockingMode::LOCATION | setup::SetupControl::LOCATION) => true,
        Some(shared::Diagnostic::LOCATION) => true,
        _ => false,
    }
}
