//! `chips-vga print`.

use crate::{
    board::BoardOptions,
    input::Input,
    output::{self, Outputs},
    picture::PictureOptions,
};
use anyhow::{Result, anyhow};
use chips_vga::{
    bus::{Bus, Recording},
    card::Card,
    graphics::Canvas,
    text::{Cell, Console, Encoding, Surface, Terminal, TextScreen},
    trace::Writer,
};
use std::path::PathBuf;

const HELP: &str = "\
Examples:
  ls --color=always | chips-vga print -
  TERM=linux script -qc 'stty rows 25 cols 80; vim' vim.log; chips-vga print vim.log --raw -o vim.png
  chips-vga print art.ans --encoding cp437 --mode 80x50 -o art.png";

const MOST_BYTES: u64 = 1 << 30;

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub struct Options {
    /// What a program wrote for TERM=linux; - is standard input
    file: PathBuf,
    /// A line feed only moves down, as on a raw tty
    #[arg(long)]
    raw: bool,
    /// How the bytes from 80h on are read
    #[arg(long, ignore_case = true, default_value = "utf-8")]
    encoding: Bytes,
    /// Act on the sequences for the alternate screen, which Linux 6.1 drops
    #[arg(long)]
    alternate_screen: bool,
    /// A name that `chips-vga modes` lists, or a BIOS number such as 3h or 0x12 [default: 80x25]
    #[arg(long)]
    mode: Option<String>,
    /// Save the driver's accesses as a trace; - is standard output
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    #[command(flatten)]
    board: BoardOptions,
    #[command(flatten)]
    picture: PictureOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Bytes {
    #[value(name = "utf-8", alias = "utf8")]
    Utf8,
    /// Code page 437, as in DOS
    #[value(alias = "437", alias = "ibm437")]
    Cp437,
}

pub fn run(options: &Options) -> Result<()> {
    let mut card = options.board.card()?;
    let (chip, board) = (card.chip(), *card.board());
    let inputs = [Some(&*options.file), options.board.file()];
    output::check(&inputs, &[options.trace.as_deref(), options.picture.file()?])?;
    let bytes = Input::open(&options.file)?.read_all(MOST_BYTES)?;

    let mut outputs = Outputs::default();
    if let Some(path) = &options.trace {
        let mut bus = Recording::new(&mut card, Writer::new(Vec::new()));
        print(options, Card::with_board(&mut bus as &mut dyn Bus, chip, board)?, &bytes)?;
        outputs.add(path, &bus.release().1.finish()?)?;
    } else {
        print(options, Card::with_board(&mut card as &mut dyn Bus, chip, board)?, &bytes)?;
    }
    options.picture.add_to(&mut outputs, &card, options.picture.camera(None))?;
    outputs.commit()
}

fn print(options: &Options, card: Card<&mut dyn Bus>, bytes: &[u8]) -> Result<()> {
    let mode = match &options.mode {
        Some(name) => card.find_mode(name).map_err(|error| {
            anyhow!("--mode {name}: {error}; `chips-vga modes` lists those that a card can show")
        })?,
        None => card.text_mode(),
    };
    match mode.is_text() {
        true => print_on(options, TextScreen::new(card, mode)?, bytes),
        false => print_on(options, Canvas::new(card, mode)?, bytes),
    }
}

fn print_on(options: &Options, surface: impl Surface, bytes: &[u8]) -> Result<()> {
    let (mut cells, mut normal_screen);
    let mut console = Console::new(surface);
    let (columns, rows) = (usize::from(console.size().width), usize::from(console.size().height));
    if console.cell(Default::default()).is_none() {
        cells = vec![Cell::BLANK; columns * (rows + 1)];
        console.set_scrollback(&mut cells)?;
    }
    let mut terminal = Terminal::with_encoding(match options.encoding {
        Bytes::Utf8 => Encoding::Utf8,
        Bytes::Cp437 => Encoding::Cp437,
    });
    terminal.set_auto_return(!options.raw);
    if options.alternate_screen {
        normal_screen = vec![Cell::BLANK; columns * rows];
        terminal.set_alternate_screen(&mut console, &mut normal_screen)?;
    }
    // The program that asked has ended, so there is nobody to answer.
    terminal.write(&mut console, bytes, |_| {});
    Ok(())
}
