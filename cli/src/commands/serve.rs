//! `chips-vga serve`.

use crate::{board::StartOptions, output};
use anyhow::{Context, Result};
use chips_vga::trace;
use std::io;

const HELP: &str = "\
Each command gets one line: OK, OK and a value, or FAIL and the cause. Comments and blank lines get
none. Beside the commands of a trace, `screendump FILE.png` saves the frame.

Example:
  printf 'outb 0x3c2 0x63\\ninb 0x3cc\\n' | chips-vga serve --chip 82c451";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Options {
    #[command(flatten)]
    start: StartOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let mut card = options.start.card()?;
    let served = trace::serve(io::stdin(), io::stdout().lock(), &mut card, |card, path| {
        if output::is_stdout(path) {
            return Err(io::Error::other("standard output carries the answers"));
        }
        card.frame().save_png(path)
    });
    output::unless_closed(served).context("cannot serve")
}
