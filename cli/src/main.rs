//! The `chips-vga` command line. This file parses the arguments, runs the subcommand from
//! `commands`, and turns its result into an exit status.

mod board;
mod child;
mod commands;
mod input;
mod interrupt;
mod output;
mod picture;
mod report;
mod sauce;

use chips_vga::testing::printable;
use clap::{CommandFactory, Parser, Subcommand};
use commands::{cards, decode, demo, modes, panel, print, qemu, replay, rom, serve};
use report::Verdict;
use std::{env, process::ExitCode};

const EXAMPLES: &str = "\
Examples:
  chips-vga demo --mode 13h -o card.png    Draw the test card and save it
  chips-vga modes --chip 82c453            List a chip's modes
  chips-vga replay boot.trace --strict     Find what would fail on a real card
  chips-vga decode boot.trace              Learn why the picture is wrong

Exit status:
  0  Fine
  1  A read differed from its trace, or --strict found something or had nothing to check
  2  Bad input, a mode refused, or an output that cannot be written

An existing file is overwritten only if it is empty or has the output's format.

Limits:
  A trace or a log    Any length; 4 MiB for a line, 1 MiB for a block access, an hour for a clock step
  A file for print    1 GiB
  A display file      1 MiB
  A snapshot          2 MiB
  A video ROM         128 KiB
  A named pipe        10 seconds for its reader to take more of an output";

/// An emulated VGA or EGA card for testing drivers, with the Chips & Technologies 82C451, 82C453,
/// 82C457 and 82C435
#[derive(Parser)]
#[command(name = "chips-vga", version, after_help = EXAMPLES, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the driver on an emulated card
    Demo(demo::Options),
    /// List the modes that a card can show
    Modes(modes::Options),
    /// Play a trace, or a QEMU log, on an emulated card
    Replay(replay::Options),
    /// Answer qtest commands on standard input and output, as QEMU does
    Serve(serve::Options),
    /// Start a QEMU with an emulated card as its display
    Qemu(qemu::Options),
    /// Write a video BIOS for a card, and list its modes
    Rom(rom::Options),
    /// Explain each access of a trace, the mode that results, and what is wrong with the picture
    Decode(decode::Options),
    /// List every card that the datasheets allow, or run a test on each
    Cards(cards::Options),
    /// Check and explain a flat panel's register settings: a display file, or a built-in panel
    Panel(panel::Options),
    /// Show what a program wrote for a terminal, as Linux's console would
    Print(print::Options),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(chips-vga completions bash)")]
    Completions {
        /// The shell
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

fn run(command: Command) -> anyhow::Result<ExitCode> {
    let verdict = match command {
        Command::Qemu(options) => return qemu::run(&options),
        Command::Demo(options) => demo::run(&options),
        Command::Replay(options) => replay::run(&options),
        Command::Decode(options) => decode::run(&options),
        Command::Cards(options) => cards::run(&options),
        Command::Modes(options) => modes::run(&options).map(|()| Verdict::Fine),
        Command::Rom(options) => rom::run(&options).map(|()| Verdict::Fine),
        Command::Serve(options) => serve::run(&options).map(|()| Verdict::Fine),
        Command::Panel(options) => panel::run(&options).map(|()| Verdict::Fine),
        Command::Print(options) => print::run(&options).map(|()| Verdict::Fine),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "chips-vga", &mut script);
            output::print(script).map(|()| Verdict::Fine)
        }
    };
    Ok(if verdict? == Verdict::Fine { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn main() -> ExitCode {
    let arguments = Arguments::try_parse().unwrap_or_else(|error| {
        // clap would print a bad argument unescaped, and it may come from an untrusted file name.
        let safe = env::args_os().map(|word| printable(&word.to_string_lossy()));
        Arguments::try_parse_from(safe).err().unwrap_or(error).exit()
    });
    match run(arguments.command) {
        Ok(status) => status,
        Err(error) => {
            report::say(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}
