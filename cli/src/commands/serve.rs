//! `chips-vga serve`: answers qtest commands on standard input and output, so that a test in any
//! language can drive an emulated card.

use crate::{
    board::StartOptions,
    input::take_stdin,
    output::{self, Outputs, Target},
    report,
};
use anyhow::{Context, Result};
use chips_vga::{
    testing::{FileKind, printable},
    trace,
};
use std::{io, path::Path};

const HELP: &str = "\
Each command gets one line: OK, OK and a value, or FAIL and the cause. Comments and blank lines get
none. Beside the commands of a trace, `screendump FILE.png` saves the frame.

Limits: 4 MiB for a line, 1 MiB for an access, an hour for a clock step.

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
    let served = trace::serve(take_stdin()?, io::stdout().lock(), &mut card, |card, path| {
        if output::is_stdout(path) {
            return Err(io::Error::other("standard output carries the answers"));
        }
        let mut png = Vec::new();
        card.frame().write_png(&mut png)?;
        report::check_monitor(card);
        save(options, path, png)
            .map_err(|error| io::Error::other(printable(&error.root_cause().to_string())))
    });
    output::unless_closed(served).context("cannot serve")
}

fn save(options: &Options, path: &Path, png: Vec<u8>) -> Result<()> {
    let inputs = [options.start.restore.as_deref(), options.start.board.panel_file()];
    let target = Target { path, kind: FileKind::Png };
    output::check_targets(&inputs, &[Some(target)], Some(Path::new("-")))?;
    let mut outputs = Outputs::default();
    outputs.add(target, png);
    outputs.commit()
}
