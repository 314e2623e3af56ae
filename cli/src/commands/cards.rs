//! `chips-vga cards`: lists the card configurations that the datasheets allow, or runs a test
//! command on each of them.

use crate::{
    board::chips,
    child, output,
    report::{self, Verdict},
};
use anyhow::{Context, Result};
use chips_vga::{
    Chip,
    emu::Quirk,
    testing::{self, TestCard},
};
use serde_json::json;
use std::{ffi::OsString, process::Command};

const HELP: &str = "\
Each card is listed as the options that make it: every wiring and bus, with every display, memory
size, revision, look-alike and quirk, and with random values in all that is undefined at power-on.

A COMMAND runs once for each card, with those options in place of the argument {}, or else at its
end. They are in the variable CHIPS_VGA_CARD too. Each card on which it fails is named, and the
status is then 1. The last 64 KiB of its output are shown for the first three.

Examples:
  chips-vga cards --chip 82c453
  chips-vga cards --quirks
  chips-vga cards --chip 82c451 -- chips-vga replay boot.trace --strict";

/// The argument that a card's options replace.
const PLACEHOLDER: &str = "{}";
const VARIABLE: &str = "CHIPS_VGA_CARD";
/// A command's own output is shown for this many failures.
const MAX_SHOWN_FAILURES: usize = 3;

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Options {
    /// Only the cards with this chip; may be repeated [default: all]
    #[arg(long, ignore_case = true, value_parser = chips())]
    chip: Vec<Chip>,
    /// The first seed; each card gets the next one
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// List the quirks instead, and the chips that can have each
    #[arg(long, conflicts_with_all = ["command", "seed"])]
    quirks: bool,
    /// List as JSON
    #[arg(long, conflicts_with = "command")]
    json: bool,
    /// A test to run on each card
    #[arg(last = true)]
    command: Vec<OsString>,
}

pub fn run(options: &Options) -> Result<Verdict> {
    let chosen = |chip: &Chip| options.chip.is_empty() || options.chip.contains(chip);
    let chips: Vec<_> = Chip::ALL.iter().copied().filter(chosen).collect();
    let cards: Vec<_> = chips.iter().flat_map(|chip| testing::cards(*chip, options.seed)).collect();
    match options.command.split_first() {
        Some((program, arguments)) => return test(&cards, program, arguments),
        None if options.quirks => output::print(quirks(&chips, options.json))?,
        None => output::print(list(&cards, options.json))?,
    }
    Ok(Verdict::Fine)
}

fn words(card: &TestCard) -> Vec<String> {
    card.to_string().split(' ').map(String::from).collect()
}

fn list(cards: &[TestCard], json: bool) -> String {
    if !json {
        return cards.iter().map(|card| format!("{card}\n")).collect();
    }
    let object = |card: &TestCard| json!({ "chip": card.chip.name(), "seed": card.variant.seed, "options": words(card) });
    format!("{:#}\n", cards.iter().map(object).collect::<serde_json::Value>())
}

fn quirks(chips: &[Chip], json: bool) -> String {
    let chips_with = |quirk: &Quirk| -> Vec<_> {
        chips.iter().filter(|chip| Quirk::of(**chip).contains(quirk)).map(|it| it.name()).collect()
    };
    let listed =
        Quirk::ALL.iter().map(|quirk| (quirk, chips_with(quirk))).filter(|it| !it.1.is_empty());
    if json {
        let objects = listed.map(|(quirk, chips)| {
            json!({ "name": quirk.name(), "chips": chips, "description": quirk.description() })
        });
        return format!("{:#}\n", objects.collect::<serde_json::Value>());
    }
    listed
        .map(|(quirk, chips)| {
            format!("{quirk} ({})\n  {}.\n", chips.join(", "), quirk.description())
        })
        .collect()
}

fn test(cards: &[TestCard], program: &OsString, arguments: &[OsString]) -> Result<Verdict> {
    let place = arguments.iter().position(|word| word == PLACEHOLDER);
    let (before, after) =
        place.map_or((arguments, &[][..]), |at| (&arguments[..at], &arguments[at + 1..]));
    let mut failed = 0;
    for card in cards {
        let mut command = Command::new(program);
        command.args(before).args(words(card)).args(after).env(VARIABLE, card.to_string());
        let (status, printed) =
            child::run(command).with_context(|| format!("cannot start {}", program.display()))?;
        if status.success() {
            continue;
        }
        failed += 1;
        report::say(format_args!("failed ({status}): {card}"));
        if failed <= MAX_SHOWN_FAILURES {
            String::from_utf8_lossy(&printed)
                .lines()
                .for_each(|line| report::say(format_args!("  {line}")));
        }
    }
    output::print(format!("{} of {} cards passed\n", cards.len() - failed, cards.len()))?;
    Ok(if failed == 0 { Verdict::Fine } else { Verdict::Faulty })
}
