//! `chips-vga modes`: lists the video modes that a card and its display support, as a table or JSON.

use super::demo::NO_MODE;
use crate::{board::BoardOptions, output, report};
use anyhow::Result;
use chips_vga::{
    card::Card,
    mode::Mode,
    units::{Hertz, Millihertz, Size},
};
use serde_json::{Value, json};

const HELP: &str = "\
Only the modes that the memory and the display allow are listed. FRAME is the size of the picture in
dots and scan lines, without its border.

Examples:
  chips-vga modes --chip 82c453 --vram 512
  chips-vga modes --chip ega --monitor color --json";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Options {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    board: BoardOptions,
}

/// The frame size and timing that the display receives in a mode.
struct Timing {
    frame: Size,
    dot_clock: Hertz,
    hsync: Hertz,
    vsync: Millihertz,
}

pub fn run(options: &Options) -> Result<()> {
    let emulator = options.board.card()?;
    let (chip, board) = (emulator.chip(), *emulator.board());
    let mut card = Card::with_board(emulator, chip, board)?;
    let mut modes = Vec::new();
    for mode in card.modes().collect::<Vec<_>>() {
        let timing = if let Some(panel) = card.board().panel {
            // A flat panel has its own size and timing, whatever the mode.
            card.set_mode(mode)?;
            let sent = card.bus().timing();
            Timing {
                frame: panel.size(),
                dot_clock: sent.dot_clock,
                hsync: sent.hsync(),
                vsync: sent.vsync(),
            }
        } else {
            Timing {
                frame: mode.frame_size(),
                dot_clock: mode.dot_clock(),
                hsync: mode.hsync(),
                vsync: mode.vsync(),
            }
        };
        modes.push((mode, timing));
    }
    if modes.is_empty() {
        report::say(format_args!("warning: {NO_MODE}"));
    }
    output::print(if options.json {
        format!("{:#}\n", modes.iter().map(describe).collect::<Value>())
    } else {
        table(&modes)
    })
}

fn table(modes: &[(&Mode, Timing)]) -> String {
    let heading = ["NAME", "BIOS", "LAYOUT", "FRAME", "DOT CLOCK", "HSYNC", "VSYNC"];
    let rows = modes.iter().map(|(mode, timing)| {
        [
            mode.to_string(),
            mode.bios.map_or(String::new(), |number| format!("{number:02X}h")),
            layout(mode),
            timing.frame.to_string(),
            timing.dot_clock.to_string(),
            timing.hsync.to_string(),
            format!("{}{}", timing.vsync, if mode.interlaced { " interlaced" } else { "" }),
        ]
    });
    let line = |[name, bios, layout, frame, clock, hsync, vsync]: [String; 7]| {
        format!("{name:<25}{bios:<6}{layout:<11}{frame:<10}{clock:<12}{hsync:<12}{vsync}\n")
    };
    [heading.map(String::from)].into_iter().chain(rows).map(line).collect()
}

fn layout(mode: &Mode) -> String {
    format!("{:?}", mode.layout).to_lowercase()
}

fn describe((mode, timing): &(&Mode, Timing)) -> Value {
    json!({
        "name": mode.to_string(),
        "width": mode.size().width,
        "height": mode.size().height,
        "colors": mode.colors(),
        "text": mode.is_text(),
        "dot_clock_hz": timing.dot_clock.0,
        "hsync_hz": timing.hsync.0,
        "vsync_hz": f64::from(timing.vsync.0) / 1000.0,
        "interlaced": mode.interlaced,
        "frame_width": timing.frame.width,
        "frame_height": timing.frame.height,
        "layout": layout(mode),
        "bios": mode.bios,
    })
}
