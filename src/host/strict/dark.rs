//! The settings that leave a screen blank, whatever is in video memory.

use super::{
    Kind::BlankScreen,
    finding::{ATTRIBUTE_INDEX, Fault, Log},
    inspector::{Inspector, Memory},
    signal,
};
use crate::{
    color::Rgb6,
    emu::{Axis, Emulation},
    regs::{Location, Register, ar, cga, cr, dac, hercules, optional, setup, sr, xr::shared},
};
use std::vec::Vec;

/// Every such setting that the card has at present, in the order in which a mode set meets them.
pub(crate) fn faults(card: Inspector<'_, impl Memory>) -> Vec<Fault> {
    fn when<R: Register>(
        blank: bool,
        field: &'static str,
        cause: &str,
        cure: &'static str,
    ) -> Option<Fault> {
        blank.then(|| Fault::of::<R>(BlankScreen, field, cause, cure))
    }
    let (reset, has_dac) = (card.register::<sr::Reset>(), !card.chip().is_ega());
    let ttl = card.board().is_ttl();
    let mode_control_counts = card
        .emulation()
        .filter(|_| !card.if_present().is_some_and(optional::Line400::ignore_video_enable));
    let video_off = !card.register::<cga::ModeControl>().video_enabled();
    let (off_cause, off_cure) =
        ("the emulated card's video is off", "set bit 3 of its mode control register");
    let floats = card.chip().has_extension_registers()
        && card.register::<shared::Diagnostic>().float_video();
    let black_dac =
        has_dac && !ttl && (0..=u8::MAX).all(|entry| card.dac_entry(entry) == Rgb6::BLACK);
    let palette = |index| card.value_at(Location::Attribute(index));
    let cga_colors = card.emulation().is_some();
    [
        when::<setup::SetupControl>(card.in_setup(), "setup_mode", "the chip is left in setup mode", "write 46E8h = 0Eh"),
        when::<sr::Reset>(
            !(reset.no_async_reset() && reset.no_sync_reset()),
            "no_sync_reset",
            "the sequencer is held in reset",
            "write SR00 = 03h",
        ),
        when::<sr::ClockingMode>(
            card.if_present().is_some_and(sr::ClockingMode::screen_off),
            "screen_off",
            "SR01 bit 5 turns the screen off",
            "clear SR01 bit 5",
        ),
        when::<cr::ModeControl>(
            !card.register::<cr::ModeControl>().sync_enabled(),
            "sync_enabled",
            "there is no sync while CR17 bit 7 is clear",
            "set CR17 bit 7",
        ),
        (!card.video_enabled()).then(|| {
            Fault::new(
                BlankScreen,
                ATTRIBUTE_INDEX,
                "the screen is blank while bit 5 of the attribute index (palette address source) is clear",
                "read Input Status 1, then write 20h to 3C0h",
            )
            .in_field(Some("video_enabled"))
        }),
        when::<cga::ModeControl>(video_off && mode_control_counts == Some(Emulation::Cga), "video_enabled", off_cause, off_cure),
        when::<hercules::ModeControl>(
            video_off && matches!(mode_control_counts, Some(Emulation::Mda | Emulation::Hercules)),
            "video_enabled",
            off_cause,
            off_cure,
        ),
        when::<shared::Diagnostic>(floats, "float_video", "the video and sync pins float", "write XR7F = 00h"),
        when::<ar::ColorPlaneEnable>(
            card.register::<ar::ColorPlaneEnable>().planes().get() == 0,
            "planes",
            "no plane is enabled, so every pixel has colour 0",
            "write AR12 = 0Fh",
        ),
        when::<ar::Palette0>(
            !cga_colors && (1..16).all(|index| palette(index) == palette(0)),
            "entry",
            "the attribute palette, AR00 to AR0F, turns all 16 colours into one",
            "load the palette; in 256-colour modes, with 00h to 0Fh",
        ),
        when::<dac::PelMask>(
            has_dac && !ttl && card.register::<dac::PelMask>().mask() == 0,
            "mask",
            "the PEL mask is 0, so every pixel shows DAC entry 0",
            "write FFh to 3C6h",
        ),
        when::<dac::Data>(black_dac, "level", "every entry of the DAC is black", "load the palette through 3C8h and 3C9h"),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The rates that a monitor cannot lock to. A flat panel has no such range.
pub(crate) fn rates_out_of_range(card: Inspector<'_, impl Memory>) -> Vec<Fault> {
    let timing = card.timing();
    match card.selects_panel() || timing.dot_clock.0 == 0 {
        true => Vec::new(),
        false => signal::sync_out_of_range(card, &timing),
    }
}

/// Whether the display gets no clock, or no sync in one direction.
pub(crate) fn lacks_sync(card: Inspector<'_, impl Memory>) -> bool {
    let timing = card.timing();
    let never_comes = |axis: Axis| axis.sync.start >= axis.total;
    timing.dot_clock.0 == 0 || never_comes(timing.horizontal) || never_comes(timing.vertical)
}

/// Whether a card that has no mode owes the fault to the program, and not to its reset.
pub(super) fn is_programs_doing(fault: &Fault, log: &Log) -> bool {
    match fault.location {
        ATTRIBUTE_INDEX => (0..0x20).any(|index| log.was_written(Location::Attribute(index))),
        sr::ClockingMode::LOCATION
        | setup::SetupControl::LOCATION
        | shared::Diagnostic::LOCATION => true,
        _ => false,
    }
}
