//! Lists the displays between which a ROM chooses, at power-on or when a program asks.

use super::Recording;
use crate::{
    Chip,
    bios::{
        Builder,
        layout::{NO_DISPLAY, output},
    },
    board::{Board, Clocks, Monitor},
    card::{self, Card},
    emu::Emulator,
    mode,
    panel::{self, Simultaneous},
};
use alloc::{vec, vec::Vec};

impl Recording {
    pub(super) fn list_displays(&mut self, builder: &Builder) {
        let Builder { chip, board, .. } = *builder;
        self.displays = vec![board];
        if let Some(panel) = board.panel.filter(|_| chip.drives_panel()) {
            self.list_outputs(board, panel);
        } else if builder.unknown_monitor && chip.is_ega() {
            let monitors = [Monitor::ENHANCED, Monitor::COLOR, Monitor::MONO];
            self.displays = monitors.map(|monitor| Board { monitor, ..board }).into();
            let display = |switches| {
                monitors.iter().position(|it| *it == card::monitor_for_switches(switches))
            };
            self.by_switches =
                (0..16).map(|it| display(it).map_or(NO_DISPLAY, |at| at as u8)).collect();
        } else if builder.unknown_monitor && chip.has_extension_registers() {
            // Without switches, the pin reads the same four times.
            self.by_switches =
                (0..16).map(|it| if it == 0 || it == 15 { 0 } else { NO_DISPLAY }).collect();
        }
        if builder.unknown_wiring && Card::<Emulator<Vec<u8>>>::has_clock_pins(chip) {
            let mut clocks = [None; 8];
            [clocks[0], clocks[1]] = [Some(Clocks::VGA_25_MHZ), Some(Clocks::VGA_28_MHZ)];
            self.displays.push(Board { clocks: Clocks::Multiplexer(clocks), ..board });
        }
    }

    /// The panel as it was described, with each compensation, and then the CRT.
    fn list_outputs(&mut self, board: Board, panel: panel::Panel) {
        const PANEL: u8 = 1;
        const BOTH: u8 = 2;
        let mut outputs = vec![(if panel.drives_crt() { BOTH } else { PANEL }, panel)];
        // Both at once need the datasheet's delay logic, so only a board described so has them.
        let built_in = panel::BUILT_IN.iter().map(|it| it.panel).filter(|it| !it.drives_crt());
        outputs.extend(
            built_in
                .filter(|it| it.with_crt(Simultaneous::Dots640) == panel)
                .map(|it| (PANEL, it))
                .take(1),
        );
        self.displays.clear();
        for (output, panel) in outputs {
            for (compensation, panel) in
                (0..).zip([panel, panel.centered(), panel.stretched().spaced()])
            {
                self.displays.push(Board { panel: Some(panel), ..board });
                self.outputs.push(output << output::SHIFT | compensation);
            }
        }
        let crt = Board { panel: None, ..board };
        if mode::TEXT_80X25.check(Chip::FOR_PANELS, Chip::FOR_PANELS.max_memory(), &crt).is_ok() {
            self.displays.push(crt);
            self.outputs.push(0);
        }
    }
}
