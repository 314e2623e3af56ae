//! `chips-vga modes`.

use super::demo::driver;
use crate::{board::BoardOptions, output};
use anyhow::Result;
use chips_vga::mode::Mode;
use serde_json::{Value, json};

const HELP: &str = "\
Only the modes that the memory and the display allow are listed.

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

pub fn run(options: &Options) -> Result<()> {
    let card = options.board.card()?;
    let card = driver(card.chip(), *card.board(), card)?;
    if options.json {
        return output::print(format!("{:#}\n", card.modes().map(describe).collect::<Value>()));
    }
    let heading = ["NAME", "BIOS", "LAYOUT", "FRAME", "DOT CLOCK", "HSYNC", "VSYNC"];
    let rows = card.modes().map(|mode| {
        [
            mode.to_string(),
            mode.bios.map_or(String::new(), |number| format!("{number:02X}h")),
            layout(mode),
            mode.frame_size().to_string(),
            mode.dot_clock().to_string(),
            mode.hsync().to_string(),
            format!("{}{}", mode.vsync(), if mode.interlaced { " interlaced" } else { "" }),
        ]
    });
    let lines = [heading.map(String::from)].into_iter().chain(rows).map(
        |[name, bios, layout, frame, clock, hsync, vsync]| {
            format!("{name:<25}{bios:<6}{layout:<11}{frame:<10}{clock:<12}{hsync:<12}{vsync}\n")
        },
    );
    output::print(lines.collect::<String>())
}

fn layout(mode: &Mode) -> String {
    format!("{:?}", mode.layout).to_lowercase()
}

fn describe(mode: &Mode) -> Value {
    json!({
        "name": mode.to_string(),
        "width": mode.size().width,
        "height": mode.size().height,
        "colors": mode.colors(),
        "text": mode.is_text(),
        "dot_clock_hz": mode.dot_clock().0,
        "hsync_hz": mode.hsync().0,
        "vsync_hz": f64::from(mode.vsync().0) / 1000.0,
        "interlaced": mode.interlaced,
        "frame_width": mode.frame_size().width,
        "frame_height": mode.frame_size().height,
        "layout": layout(mode),
        "bios": mode.bios,
    })
}
