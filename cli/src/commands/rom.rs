//! `chips-vga rom`: writes the video BIOS for a card, and lists its modes.

use crate::{
    board::BoardOptions,
    output::{self, Outputs, Target},
    report,
};
use anyhow::Result;
use chips_vga::{
    bios::{BiosMode, Rom},
    testing::FileKind,
};
use std::{fmt::Write, path::PathBuf};

/// What the usual EGA board decodes.
const EGA_SOCKET_LEN: usize = 16 << 10;

const HELP: &str = "\
A ROM may drive a real monitor, so the defaults above do not apply. An omitted option gets its
safest value:
  --monitor       A plain VGA monitor. An EGA follows its switches
  --wiring        The two standard clocks, from oscillators or from a multiplexer
  --memory-speed  150

A wrong description can damage the monitor or the card. No real card has run this BIOS.

Examples:
  chips-vga rom --chip ega -o ega.bin
  chips-vga rom --chip 82c453 --wiring 82c403 --memory-speed 100 --monitor multisync -o card.bin";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Options {
    /// Where to write the ROM, or - for standard output
    #[arg(short, long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    output: PathBuf,
    /// The chip is of the fast grade, which an 82C435 needs above 25 MHz. No other ROM changes: the
    /// 82C453's has no mode above the 65 MHz of the standard grade
    #[arg(long)]
    fast_grade: bool,
    #[command(flatten)]
    board: BoardOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let target = Target { path: &options.output, kind: FileKind::Rom };
    output::check_targets(&[options.board.panel_file()], &[Some(target)], None)?;
    let card = options.board.card()?;
    let rom = options.board.bios(&card, options.fast_grade)?.build()?;
    if card.chip().is_ega() && rom.bytes().len() > EGA_SOCKET_LEN {
        report::say(format_args!(
            "warning: this ROM needs a board that decodes 32 KiB, and an 82A436 alone decodes 16"
        ));
    }
    let mut outputs = Outputs::default();
    outputs.add(target, rom.bytes().into());
    if outputs.uses_stdout() {
        report::say(format_args!("{}", listing(&rom)?.trim_end()));
    } else {
        outputs.print(listing(&rom)?);
    }
    outputs.commit()
}

/// The start of a mode's line. Modes 0, 2 and 5 are the same as their neighbours.
fn names(BiosMode { number, vbe, mode, .. }: &BiosMode) -> String {
    let numbers = match number {
        1 | 3 => format!("{:02X}h {number:02X}h", number - 1),
        4 => "04h 05h".into(),
        _ => format!("{number:02X}h"),
    };
    let vbe = vbe.map_or(String::new(), |number| format!("{number:X}h"));
    format!("{numbers:<9}{vbe:<6}{:<18}", mode.to_string())
}

fn listing(rom: &Rom) -> Result<String> {
    let mut text =
        format!("{:<9}{:<6}{:<18}{:<10}{}\n", "Number", "VBE", "Mode", "Dots", "On a CRT");
    for it in rom.modes() {
        let (dots, mode) = (it.mode.frame_size().to_string(), &it.mode);
        writeln!(text, "{}{dots:<10}{}, {}", names(it), mode.hsync(), mode.vsync())?;
    }
    if !rom.left_out().is_empty() {
        text.push_str("\nLeft out:\n");
    }
    for (mode, reason) in rom.left_out() {
        writeln!(text, "{}{reason}", names(mode))?;
    }
    writeln!(text, "\n{} bytes, in a ROM of {} KiB", rom.used(), rom.bytes().len() >> 10)?;
    Ok(text)
}
