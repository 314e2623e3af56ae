//! `chips-vga replay`.

use crate::{
    board::StartOptions,
    input::Input,
    output::{self, Outputs},
    picture::PictureOptions,
    report::Verdict,
};
use anyhow::Result;
use chips_vga::strict::Strict;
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
  chips-vga replay boot.trace --chip 82c451 --cold --strict
  qemu-system-i386 -vga cirrus -trace 'memory_region_ops_*' -D vga.log -kernel my.elf
  chips-vga replay vga.log";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Options {
    /// A trace or a QEMU log; - is standard input
    trace: PathBuf,
    /// Report what a real card would not forgive
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    start: StartOptions,
    #[command(flatten)]
    picture: PictureOptions,
}

pub fn run(options: &Options) -> Result<Verdict> {
    let (mut card, input) = (options.start.card()?, Input::open(&options.trace)?);
    output::check(&[Some(&options.trace), options.start.board.file()], &[options.picture.file()?])?;

    let mut faults;
    if options.strict {
        let mut strict = Strict::new(card);
        faults = input.play(&mut strict, |strict, step, faults| {
            strict.take_findings().iter().for_each(|found| faults.add(Some(step.line()), found));
            Ok(ControlFlow::Continue(()))
        })?;
        strict.finish().iter().for_each(|finding| faults.add(None, finding));
        card = strict.into_inner();
    } else {
        faults = input.play(&mut card, |_, _, _| Ok(ControlFlow::Continue(())))?;
    }
    let verdict = faults.verdict();

    let mut outputs = Outputs::default();
    options.picture.add_to(&mut outputs, &mut card)?;
    outputs.commit()?;
    Ok(verdict)
}
