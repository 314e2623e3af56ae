//! `chips-vga print`: feeds a file through this project's terminal emulator on an emulated card,
//! and shows the resulting screen.

use crate::{
    board::{BoardOptions, find_mode},
    input::Input,
    output::{self, Outputs, Target, TraceFile},
    picture::PictureOptions,
    report, sauce,
};
use anyhow::Result;
use chips_vga::{
    bus::{Bus, Recording},
    card::Card,
    graphics::Canvas,
    mode::Mode,
    testing::FileKind,
    text::{Cell, Console, Encoding, Surface, Terminal, TextScreen},
    trace::Writer,
};
use std::path::PathBuf;

const HELP: &str = "\
The file may be gzipped, or in UTF-16 with a byte order mark. A SAUCE record at its end is left out.

Limit: 1 GiB, packed or unpacked. The file and the trace are streamed.

Examples:
  ls --color=always | chips-vga print -
  TERM=linux script -qc 'stty rows 25 cols 80; vim' vim.log; chips-vga print vim.log --raw -o vim.png
  chips-vga print art.ans --encoding cp437 --mode 80x50 -o art.png";

const MAX_BYTES: u64 = 1 << 30;
const READ_SIZE: u64 = 64 << 10;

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
    encoding: EncodingName,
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
enum EncodingName {
    #[value(name = "utf-8", alias = "utf8")]
    Utf8,
    /// Code page 437, as in DOS
    #[value(alias = "437", alias = "ibm437")]
    Cp437,
}

impl Options {
    fn encoding(&self) -> Encoding {
        match self.encoding {
            EncodingName::Utf8 => Encoding::Utf8,
            EncodingName::Cp437 => Encoding::Cp437,
        }
    }

    fn mode(&self, card: &Card<impl Bus>) -> Result<&'static Mode> {
        let Some(name) = &self.mode else { return Ok(card.text_mode()) };
        find_mode(card, name)
    }
}

pub fn run(options: &Options) -> Result<()> {
    let mut card = options.board.card()?;
    let (chip, board) = (card.chip(), *card.board());
    let targets = [Target::of(&options.trace, FileKind::Trace), options.picture.file()?];
    output::check_targets(&[Some(&options.file), options.board.file()], &targets, None)?;
    let input = Input::open(&options.file)?.text(MAX_BYTES, options.encoding())?;
    // Look the mode up on a copy of the card, so that a bad mode fails before any trace is written.
    let mode = options.mode(&Card::with_board(&mut card.clone() as &mut dyn Bus, chip, board)?)?;
    let print = |bus: &mut dyn Bus| {
        let card = Card::with_board(bus, chip, board)?;
        match mode.is_text() {
            true => print_on(options, TextScreen::new(card, mode)?, input),
            false => print_on(options, Canvas::new(card, mode)?, input),
        }
    };

    let mut outputs = Outputs::default();
    if let Some(path) = &options.trace {
        let mut bus = Recording::new(&mut card, Writer::new(TraceFile::create(path)?));
        print(&mut bus)?;
        outputs.add_trace(path, bus.release().1.finish());
    } else {
        print(&mut card)?;
    }
    report::check_monitor(&card);
    options.picture.add_to(&mut outputs, &card, None)?;
    outputs.commit()
}

fn print_on(options: &Options, surface: impl Surface, mut input: Input) -> Result<()> {
    let (mut cells, mut normal_screen);
    let mut console = Console::new(surface);
    let (columns, rows) = (usize::from(console.size().width), usize::from(console.size().height));
    // A graphics surface cannot read its characters back, so the console needs a copy of them.
    if console.cell(Default::default()).is_none() {
        cells = vec![Cell::BLANK; columns * (rows + 1)];
        console.set_scrollback(&mut cells)?;
    }
    let mut terminal = Terminal::with_encoding(options.encoding());
    terminal.set_auto_return(!options.raw);
    if options.alternate_screen {
        normal_screen = vec![Cell::BLANK; columns * rows];
        terminal.set_alternate_screen(&mut console, &mut normal_screen)?;
    }
    // Replies to queries are dropped, because the program that sent them is not running.
    let mut write = |bytes: &[u8]| terminal.write(&mut console, bytes, |_| {});
    let mut bytes = Vec::new();
    while input.read_more(&mut bytes, READ_SIZE)? {
        // Hold back the last bytes, which may be a SAUCE record.
        let text_len = bytes.len().saturating_sub(sauce::MAX_LEN);
        write(bytes.drain(..text_len).as_slice());
    }
    write(sauce::strip(&bytes));
    Ok(())
}
