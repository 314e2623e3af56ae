//! `chips-vga replay`: plays a trace or a QEMU log on an emulated card, optionally in strict mode,
//! and shows the resulting screen.

use crate::{
    board::StartOptions,
    input::Input,
    output::{self, Outputs, Target},
    picture::{ExpectOptions, PictureOptions},
    report::{Report, ReportOptions, Verdict},
};
use anyhow::{Result, bail};
use chips_vga::{strict::Strict, testing::FileKind, trace::Step};
use std::{ops::ControlFlow, path::PathBuf};

const HELP: &str = "\
A trace is QEMU's qtest text, one command a line:
  outb 0x3c2 0x63               Also outw, outl
  inb 0x3cc = 0x63              Also inw, inl; \"= V\" is the value that the read must return
  writeb 0xa0000 0xff           Also writew, writel, readb, readw, readl
  write 0xb8000 4 0x48076907    The size, then the bytes in address order
  memset 0xa0000 0x9600 0x00
  clock_step 16000000           Nanoseconds

Limits: 4 MiB for a line, 1 MiB for an access, an hour for a clock step.

Examples:
  chips-vga replay boot.trace -o frame.png
  chips-vga replay boot.trace --expect frame.png
  chips-vga replay boot.trace --chip 82c451 --cold --strict
  chips-vga replay kernel.trace --after-bios --strict --json
  chips-vga replay scroll.trace --from-line 900 --frames 70 -o scroll.png
  qemu-system-i386 -vga cirrus -trace 'memory_region_ops_*' -D vga.log -kernel my.elf
  chips-vga replay vga.log";

#[derive(clap::Args)]
#[command(after_help = HELP)]
#[command(group = clap::ArgGroup::new("watcher").args(["strict", "frames"]).multiple(true))]
pub struct Options {
    /// A trace or a QEMU log, gzipped or not; - is standard input. With --restore it may be left out
    #[arg(required_unless_present = "restore")]
    trace: Option<PathBuf>,
    /// Report accesses that would fail or do harm on a real card
    #[arg(long, requires = "trace")]
    strict: bool,
    /// Start --strict here; start --frames here, not after the last line
    #[arg(long, value_name = "LINE", requires = "watcher")]
    from_line: Option<u64>,
    /// Save the card's whole state at the end, for --restore
    #[arg(long, value_name = "FILE")]
    snapshot: Option<PathBuf>,
    #[command(flatten)]
    expect: ExpectOptions,
    #[command(flatten)]
    report: ReportOptions,
    #[command(flatten)]
    start: StartOptions,
    #[command(flatten)]
    picture: PictureOptions,
}

pub fn run(options: &Options) -> Result<Verdict> {
    let (mut card, input) =
        (options.start.card()?, options.trace.as_deref().map(Input::open).transpose()?);
    let (snapshot, picture) =
        (Target::of(&options.snapshot, FileKind::Snapshot), options.picture.file()?);
    let (trace, panel) = (options.trace.as_deref(), options.start.board.panel_file());
    output::check_targets(&[trace, panel], &[snapshot, picture], options.report.file())?;
    let expected = options.expect.load(&card, picture.map(|target| target.path))?;
    let mut recorder = options.picture.recorder(options.from_line);

    let mut report = Report::new(input.as_ref().map_or("replay", |it| &it.name), &options.report);
    if !options.strict {
        report = report.lenient();
    }
    let uses_strict = options.strict || options.report.json;
    let first_line = options.from_line.filter(|_| options.strict);

    // Strict mode reports each fault only once, so it must not see the lines before `--from-line`.
    let mut strict = None;
    let play = |step: Step<'_>, report: &mut Report| {
        let line = step.line();
        let card = if uses_strict && line >= first_line.unwrap_or(0) {
            let strict =
                strict.get_or_insert_with(|| Strict::new(card.clone()).with_bios_detection());
            strict.set_line(line);
            report.check(step.play(strict));
            report.findings(strict.take_findings());
            strict.emulator()
        } else {
            report.check(step.play(&mut card));
            &card
        };
        if let Some(recorder) = &mut recorder {
            recorder.follow(card, line);
        }
        ControlFlow::Continue(())
    };
    input.map(|input| input.each_step(&mut report, play)).transpose()?;
    if uses_strict {
        if let (None, Some(line)) = (&strict, first_line) {
            bail!("--from-line {line}: no command is left for --strict to check");
        }
        let mut strict = strict.unwrap_or_else(|| Strict::new(card));
        report.finish(&mut strict);
        card = strict.release();
    }

    if options.strict {
        report.require_input("--strict");
    } else if expected.is_some() {
        report.require_input("--expect");
    }
    report.check_monitor(&card);
    let mut outputs = Outputs::default();
    let verdict = report.conclude(&mut outputs)?;
    if let Some(target) = snapshot {
        outputs.add(target, card.snapshot());
    }
    options.picture.add_to(&mut outputs, &card, recorder)?;
    outputs.commit()?;
    let is_as_expected = expected.is_none_or(|expected| expected.judge(&card.frame()));
    Ok(if is_as_expected { verdict } else { Verdict::Faulty })
}
