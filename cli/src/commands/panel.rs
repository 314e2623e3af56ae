//! `chips-vga panel`: lists the 82C457's built-in flat panels, or checks and explains one panel.

use crate::{board::load_panel, output};
use anyhow::Result;
use chips_vga::panel::{self, BUILT_IN, Panel};
use serde_json::{Map, Value, json};
use std::path::PathBuf;

const HELP: &str = "\
Examples:
  chips-vga panel                                    List the built-in panels
  chips-vga panel lq10d01 --display-file > my.panel  Start a display file from one
  chips-vga panel my.panel                           Check and explain it";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Options {
    /// A display file of up to 1 MiB, - for standard input, or a built-in panel [default: list those]
    #[arg(value_name = "FILE|NAME", value_hint = clap::ValueHint::FilePath)]
    panel: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print the panel as a display file
    #[arg(long, requires = "panel", conflicts_with = "json")]
    display_file: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let text = match options.panel.as_deref().map(load_panel).transpose()? {
        Some(panel) if options.json => format!("{:#}", describe(&panel)),
        Some(panel) if options.display_file => panel::display_file(&panel).to_string(),
        Some(panel) => panel::explain(&panel).to_string(),
        None if options.json => {
            let named = BUILT_IN.iter().map(|entry| {
                let mut object = describe(&entry.panel);
                object["name"] = entry.name.into();
                object["maker"] = entry.maker.into();
                object
            });
            format!("{:#}", named.collect::<Value>())
        }
        None => BUILT_IN
            .iter()
            .map(|entry| format!("{:<14}{:<9}{}\n", entry.name, entry.maker, entry.panel))
            .collect(),
    };
    output::print(format!("{}\n", text.trim_end()))
}

fn describe(panel: &Panel) -> Value {
    let registers = panel.registers().map(|(at, value)| (format!("XR{at:02X}"), value.into()));
    json!({
        "width": panel.size().width,
        "height": panel.size().height,
        "colors": panel.colors(),
        "dithered_colors": panel.dithered_colors(),
        "registers": registers.collect::<Map<_, _>>(),
        "warnings": panel::warnings(panel).map(|warning| warning.to_string()).collect::<Value>(),
    })
}
