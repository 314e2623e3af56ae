//! `chips-vga decode`: describes each access of a trace, and then says why the picture may be
//! wrong.

use crate::{
    board::StartOptions,
    input::Input,
    output::{self, Outputs},
    report::{Report, ReportOptions, Verdict},
};
use anyhow::{Context, Result};
use chips_vga::{decode::Decoder, strict::Strict};
use std::{
    io::{self, BufWriter, IsTerminal, Write},
    ops::ControlFlow,
    path::{Path, PathBuf},
};

const HELP: &str = "\
Examples:
  chips-vga decode boot.trace | less
  chips-vga decode vga.log --summary    Why is the picture wrong?
  chips-vga decode kernel.trace --after-bios --json";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Options {
    /// A trace or a QEMU log, gzipped or not; - is standard input
    trace: PathBuf,
    /// Print only the mode that results, and what is wrong with the picture
    #[arg(long)]
    summary: bool,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    start: StartOptions,
}

pub fn run(options: &Options) -> Result<Verdict> {
    let card = options.start.card()?;
    let input = Input::open(&options.trace)?;
    output::check(&[Some(&options.trace)], &[Some(Path::new("-"))])?;
    let mut report = Report::new(&input.name, &options.report).lenient();
    let mut outputs = Outputs::default();
    if options.summary || options.report.json {
        let mut strict = Strict::new(card).with_bios_detection();
        input.each_step(&mut report, |step, report| {
            strict.set_line(step.line());
            report.check(step.play(&mut strict));
            ControlFlow::Continue(())
        })?;
        // The summary needs this too: if the log ends within the BIOS, `finish` marks where.
        let findings = strict.finish();
        if options.report.json {
            report.findings(findings);
            report.diagnose(strict.diagnosis());
        } else {
            outputs.print(report.amend(strict.diagnosis()).to_string());
        }
    } else {
        explain(Decoder::new(card), input, &mut report)?;
    }
    let verdict = report.conclude(&mut outputs)?;
    outputs.commit().map(|()| verdict)
}

/// Prints a line for each access as the trace is read, and then the summary.
fn explain(mut decoder: Decoder, input: Input, report: &mut Report) -> Result<()> {
    // A terminal gets each line at once, in order with what goes to standard error.
    let buffer = if io::stdout().is_terminal() { 0 } else { 1 << 16 };
    let mut stdout = BufWriter::with_capacity(buffer, io::stdout().lock());
    let mut written = Ok(());
    input.without_progress().each_step(report, |step, report| {
        let number = step.line();
        decoder.set_line(number);
        report.check(step.play(&mut decoder));
        let lines = decoder.take_lines();
        written = lines.iter().try_for_each(|line| writeln!(stdout, "{number:>6}  {line}"));
        if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    let written = written
        .and_then(|()| write!(stdout, "\n{}", report.amend(decoder.diagnosis())))
        .and_then(|()| stdout.flush());
    output::unless_closed(written).context("cannot write to standard output")
}
