//! `chips-vga print`: feeds a file through this project's terminal emulator on an emulated card
//! or a framebuffer, and shows the resulting screen.

use crate::{
    board::{BoardOptions, find_mode},
    input::Input,
    output::{self, Outputs, Target, TraceFile},
    picture::PictureOptions,
    report, sauce,
};
use anyhow::{Context, Result, ensure};
use chips_vga::{
    bus::{Bus, Recording},
    card::Card,
    font::UNICODE_8X16,
    frame::MAX_PNG_SIDE,
    framebuffer::{Framebuffer, PixelFormat, Rotation},
    graphics::Canvas,
    mode::Mode,
    testing::FileKind,
    text::{Cell, Console, Encoding, FramebufferScreen, Position, RgbCell},
    text::{Surface, Terminal, TextScreen},
    trace::Writer,
    units::Size,
};
use std::path::PathBuf;

const HELP: &str = "\
The file may be gzipped, or in UTF-16 with a byte order mark. A SAUCE record at its end is left out.

Limits: 1 GiB, before and after decompression; a framebuffer of 33554432 pixels. The file and the trace are streamed.

Examples:
  ls --color=always | chips-vga print -
  TERM=linux script -qc 'stty rows 25 cols 80; vim' vim.log; chips-vga print vim.log --raw -o vim.png
  chips-vga print art.ans --encoding cp437 --mode 80x50 -o art.png
  chips-vga print log.txt --framebuffer 800x1280 --rotate 90 -o log.png";

const MAX_BYTES: u64 = 1 << 30;
/// The most pixels of a framebuffer, which is enough for 7680x4320.
const MAX_PIXELS: u32 = 1 << 25;
const READ_SIZE: u64 = 64 << 10;
/// Glyphs on a framebuffer are not enlarged.
const SCALE: u8 = 1;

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
    /// Act on the sequences for the alternate screen, which the console of Linux 6.1 ignores
    #[arg(long)]
    alternate_screen: bool,
    /// A name that `chips-vga modes` lists, or a BIOS number such as 3h or 0x12 [default: 80x25]
    #[arg(long)]
    mode: Option<String>,
    /// Save the driver's accesses as a trace; - is standard output
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Print in full colour on a 32-bit framebuffer of this size, with no card
    #[arg(long, value_name = "WxH", value_parser = framebuffer_size)]
    #[arg(conflicts_with_all = ["mode", "trace", "frames", "BoardOptions"])]
    framebuffer: Option<Size>,
    /// Turn the picture on that framebuffer clockwise
    #[arg(long, value_name = "DEGREES", requires = "framebuffer")]
    rotate: Option<Degrees>,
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

#[derive(Clone, Copy, clap::ValueEnum)]
enum Degrees {
    #[value(name = "0")]
    None,
    #[value(name = "90")]
    By90,
    #[value(name = "180")]
    By180,
    #[value(name = "270")]
    By270,
}

fn framebuffer_size(text: &str) -> Result<Size> {
    let side = |digits: &str| digits.parse().ok().filter(|side| (1..=MAX_PNG_SIDE).contains(side));
    let size = text
        .split_once(['x', 'X'])
        .and_then(|(across, down)| Some(Size::new(side(across)?, side(down)?)));
    let size = size.with_context(|| {
        format!("give a size such as 1280x800, with sides of 1 to {MAX_PNG_SIDE}")
    })?;
    let pixels = u32::from(size.width) * u32::from(size.height);
    ensure!(pixels <= MAX_PIXELS, "it is past the limit of {MAX_PIXELS} pixels");
    Ok(size)
}

impl Options {
    fn rotation(&self) -> Rotation {
        match self.rotate {
            None | Some(Degrees::None) => Rotation::None,
            Some(Degrees::By90) => Rotation::By90,
            Some(Degrees::By180) => Rotation::By180,
            Some(Degrees::By270) => Rotation::By270,
        }
    }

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
    match options.framebuffer {
        Some(size) => on_framebuffer(options, size),
        None => on_card(options),
    }
}

fn on_framebuffer(options: &Options, size: Size) -> Result<()> {
    output::check_targets(&[Some(&options.file)], &[options.picture.file()?], None)?;
    options.picture.check_view_without_card()?;
    let input = Input::open(&options.file)?.text(MAX_BYTES, options.encoding())?;
    let stride = usize::from(size.width) * 4;
    let mut bytes = vec![0; stride * usize::from(size.height)];
    let framebuffer = Framebuffer::new(&mut bytes, size, stride, PixelFormat::BGR32)?;
    let framebuffer = framebuffer.rotated(options.rotation());
    let mut words =
        vec![0; FramebufferScreen::words_needed(framebuffer.size(), &UNICODE_8X16, SCALE)];
    ensure!(!words.is_empty(), "--framebuffer {size} has no room for a glyph of 8x16");
    let mut console = Console::new(FramebufferScreen::new(framebuffer, SCALE, &mut words)?);
    console.set_font(&UNICODE_8X16)?;
    feed(options, &mut console, input)?;

    let mut text = String::new();
    console.copy_text(Position::default(), Position::new(u16::MAX, u16::MAX), &mut text)?;
    let (frame, mut outputs) = (console.surface().framebuffer().to_frame(), Outputs::default());
    options.picture.add_without_card(&mut outputs, &frame, text.trim_end())?;
    outputs.commit()
}

fn on_card(options: &Options) -> Result<()> {
    let mut card = options.board.card()?;
    let (chip, board) = (card.chip(), *card.board());
    let targets = [Target::of(&options.trace, FileKind::Trace), options.picture.file()?];
    output::check_targets(&[Some(&options.file), options.board.panel_file()], &targets, None)?;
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

fn print_on(options: &Options, surface: impl Surface, input: Input) -> Result<()> {
    let mut cells;
    let mut console = Console::new(surface);
    let (columns, rows) = (usize::from(console.size().width), usize::from(console.size().height));
    // A graphics surface cannot read its characters back, so the console needs a copy of them.
    // The smallest scrollback has one row more than the screen.
    if console.cell(Default::default()).is_none() {
        cells = vec![Cell::BLANK; columns * (rows + 1)];
        console.set_scrollback(&mut cells)?;
    }
    feed(options, &mut console, input)
}

fn feed(
    options: &Options,
    console: &mut Console<'_, impl Surface>,
    mut input: Input,
) -> Result<()> {
    let mut normal_screen;
    let mut terminal = Terminal::with_encoding(options.encoding());
    terminal.set_auto_return(!options.raw);
    if options.alternate_screen {
        let Size { width, height } = console.size();
        normal_screen = vec![RgbCell::BLANK; usize::from(width) * usize::from(height)];
        terminal.set_alternate_screen(console, &mut normal_screen)?;
    }
    // Replies to queries are dropped, because the program that sent them is not running.
    let mut write = |bytes: &[u8]| terminal.write(console, bytes, |_| {});
    let mut bytes = Vec::new();
    while input.read_more(&mut bytes, READ_SIZE)? {
        // Hold back the last bytes, which may be a SAUCE record.
        let text_len = bytes.len().saturating_sub(sauce::MAX_LEN);
        write(bytes.drain(..text_len).as_slice());
    }
    write(sauce::strip(&bytes));
    Ok(())
}
