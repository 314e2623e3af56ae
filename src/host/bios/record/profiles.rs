//! Lists a ROM's profiles: the configurations of the board between which it chooses, at power-on or
//! when a program asks.

use super::Recording;
use crate::{
    Chip,
    bios::{
        Builder,
        layout::{NO_PROFILE, output},
    },
    board::{Board, Clocks, Monitor},
    card::{self, Card},
    emu::Emulator,
    mode,
    panel::{self, Simultaneous},
};
use alloc::{vec, vec::Vec};

/// The settings of four switches.
const SWITCH_SETTINGS: core::ops::RangeInclusive<u8> = 0b0000..=0b1111;

impl Recording {
    pub(super) fn list_profiles(&mut self, builder: &Builder) {
        let Builder { chip, board, .. } = *builder;
        self.profiles = vec![board];
        if let Some(panel) = board.panel.filter(|_| chip.drives_panel()) {
            self.list_outputs(board, panel);
        } else if builder.unknown_monitor && chip.is_ega() {
            let monitors = [Monitor::ENHANCED, Monitor::COLOR, Monitor::MONO];
            self.profiles = monitors.map(|monitor| Board { monitor, ..board }).into();
            let profile = |switches| {
                monitors.iter().position(|it| *it == card::monitor_for_switches(switches))
            };
            self.by_switches =
                SWITCH_SETTINGS.map(|it| profile(it).map_or(NO_PROFILE, |at| at as u8)).collect();
        } else if builder.unknown_monitor && chip.has_extension_registers() {
            // The four switches are read in turn through one sense pin, so a board without them
            // reads as all zeros or all ones. Any other setting means a board for TTL monitors.
            const VGA_MONITOR_PROFILE: u8 = 0;
            let profile = |switches| match switches {
                0b0000 | 0b1111 => VGA_MONITOR_PROFILE,
                _ => NO_PROFILE,
            };
            self.by_switches = SWITCH_SETTINGS.map(profile).collect();
        }
        if builder.unknown_wiring && Card::<Emulator<Vec<u8>>>::has_clock_pins(chip) {
            // `MULTIPLEXER_PROFILE`: the same monitor, with the two standard clocks coming through
            // a multiplexer and not from oscillators.
            let mut clocks = [None; 8];
            [clocks[0], clocks[1]] = [Some(Clocks::VGA_25_MHZ), Some(Clocks::VGA_28_MHZ)];
            self.profiles.push(Board { clocks: Clocks::Multiplexer(clocks), ..board });
        }
    }

    /// Lists a profile for each panel output and vertical compensation, and then one for the CRT.
    fn list_outputs(&mut self, board: Board, panel: panel::Panel) {
        // Driving both needs external delay logic (82C457 datasheet, "Simultaneous Display"), so it
        // is offered only if the board's panel has the settings of `Panel::with_crt`.
        let mut outputs =
            vec![(if panel.drives_crt() { output::BOTH } else { output::PANEL }, panel)];
        // Such a board can also drive the panel alone, if it is a built-in one.
        let built_in = panel::BUILT_IN.iter().map(|it| it.panel).filter(|it| !it.drives_crt());
        outputs.extend(
            built_in
                .filter(|it| it.with_crt(Simultaneous::Dots640) == panel)
                .map(|it| (output::PANEL, it))
                .take(1),
        );
        self.profiles.clear();
        for (display, panel) in outputs {
            for (compensation, panel) in [
                (output::AS_DESCRIBED, panel),
                (output::CENTERED, panel.centered()),
                (output::STRETCHED, panel.stretched().spaced()),
            ] {
                self.profiles.push(Board { panel: Some(panel), ..board });
                self.outputs.push(display << output::SHIFT | compensation);
            }
        }
        let crt = Board { panel: None, ..board };
        if mode::TEXT_80X25.check(Chip::FOR_PANELS, Chip::FOR_PANELS.max_memory(), &crt).is_ok() {
            self.profiles.push(crt);
            self.outputs.push(output::CRT_CODE);
        }
    }
}
