//! `chips-vga decode`.

use crate::{board::StartOptions, input::Input, output, report::Verdict};
use anyhow::{Context, Result};
use chips_vga::decode::Decoder;
use std::{
    io::{self, BufWriter, IsTerminal, Write},
    ops::ControlFlow,
    path::PathBuf,
};

const HELP: &str = "\
Examples:
  chips-vga decode boot.trace | less
  chips-vga decode vga.log --summary    Why is the screen black?";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Options {
    /// A trace or a QEMU log; - is standard input
    trace: PathBuf,
    /// Print only the mode and timing that result
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    start: StartOptions,
}

pub fn run(options: &Options) -> Result<Verdict> {
    let (mut card, input) = (options.start.card()?, Input::open(&options.trace)?);
    if options.summary {
        let faults = input.each_step(|step, faults| {
            faults.check(step.play(&mut card));
            ControlFlow::Continue(())
        })?;
        let verdict = faults.verdict();
        output::print(format!("{}\n", Decoder::new(card).summary().to_string().trim_end()))?;
        return Ok(verdict);
    }

    let mut decoder = Decoder::new(card);
    // A terminal gets each line at once, in order with what goes to standard error.
    let buffer = if io::stdout().is_terminal() { 0 } else { 1 << 16 };
    let (mut stdout, mut written) = (BufWriter::with_capacity(buffer, io::stdout().lock()), Ok(()));
    let faults = input.without_progress().each_step(|step, faults| {
        faults.check(step.play(&mut decoder));
        let (number, lines) = (step.line(), decoder.take_lines());
        written = lines.iter().try_for_each(|line| writeln!(stdout, "{number:>6}  {line}"));
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    let written = written
        .and_then(|()| writeln!(stdout, "\n{}", decoder.summary().to_string().trim_end()))
        .and_then(|()| stdout.flush());
    output::unless_closed(written).context("cannot write to standard output")?;
    Ok(faults.verdict())
}
