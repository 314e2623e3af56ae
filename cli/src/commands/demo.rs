//! `chips-vga demo`: runs this project's driver on an emulated card, to draw a test card or to
//! record a mode set.

use crate::{
    board::{BoardOptions, find_mode},
    output::{self, Outputs, Target, TraceFile},
    picture::PictureOptions,
    report::{Report, ReportOptions, Verdict},
};
use anyhow::{Context, Result};
use chips_vga::{
    Chip,
    board::Board,
    bus::{Bus, Recording},
    card::Card,
    strict::Strict,
    test_card,
    testing::FileKind,
    trace::Writer,
};
use std::{io::Write, path::PathBuf};

const HELP: &str = "\
Examples:
  chips-vga demo
  chips-vga demo --chip 82c453 --mode 1024x768x256 -o card.png
  chips-vga demo --panel lm64c03p --view average -o lcd.png
  chips-vga demo blank --mode 12h --trace mode-set.trace";

pub const NO_MODE: &str = "this card can show no mode on this display: choose another --monitor";

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Options {
    /// What to draw
    #[arg(ignore_case = true, default_value = "test-card")]
    scene: Scene,
    /// A name that `chips-vga modes` lists, or a BIOS number such as 12h or 0x12
    /// [default: 640x480x16, or the nearest that the card can show]
    #[arg(long)]
    mode: Option<String>,
    /// Save the driver's accesses as a trace; - is standard output
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Report accesses that would fail or do harm on a real card
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    board: BoardOptions,
    #[command(flatten)]
    picture: PictureOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Scene {
    /// A test card, which works in every mode
    #[value(alias = "testcard")]
    TestCard,
    /// Nothing but the mode set
    Blank,
}

pub fn run(options: &Options) -> Result<Verdict> {
    let mut card = options.board.card()?;
    let (chip, board) = (card.chip(), *card.board());
    let targets = [Target::of(&options.trace, FileKind::Trace), options.picture.file()?];
    output::check_targets(&[options.board.panel_file()], &targets, None)?;

    let mut report = Report::new("demo", &ReportOptions::default());
    let trace;
    if options.strict {
        let mut strict = Strict::new(card);
        trace = draw(options, chip, board, &mut strict)?;
        report.findings(strict.finish());
        card = strict.release();
    } else {
        trace = draw(options, chip, board, &mut card)?;
    }

    report.check_monitor(&card);
    let mut outputs = Outputs::default();
    let verdict = report.conclude(&mut outputs)?;
    if let Some(path) = &options.trace {
        let mut file = TraceFile::create(path)?;
        outputs.add_trace(path, file.write_all(&trace).and_then(|()| file.flush()).map(|()| file));
    }
    options.picture.add_to(&mut outputs, &card, None)?;
    outputs.commit()?;
    Ok(verdict)
}

/// Draws the scene, and returns its trace.
fn draw(options: &Options, chip: Chip, board: Board, bus: &mut dyn Bus) -> Result<Vec<u8>> {
    let mut bus = Recording::new(bus, Writer::new(Vec::new()));
    let mut card = Card::with_board(&mut bus, chip, board)?;
    let mode = match &options.mode {
        Some(name) => find_mode(&card, name)?,
        None => ["640x480x16", "640x350x16", "640x200x16", "80x25"]
            .iter()
            .find_map(|name| card.find_mode(name).ok())
            .or(card.modes().next())
            .context(NO_MODE)?,
    };
    match options.scene {
        Scene::TestCard => test_card::draw(&mut card, mode)?,
        Scene::Blank => card.set_mode(mode)?,
    }
    Ok(bus.release().1.finish()?)
}
