//! The text screens. Printing on a console cannot fail.

use super::{
    pc::Pc,
    rig::Traced,
    self_test::Results,
    tour::{Entry, TRIAL, Verdict},
};
use chips_vga::{
    card::{Card, Error},
    mode::Mode,
    text::{Console, Position, TextScreen},
    units::Micros,
};
use core::fmt::{self, Write};
use runtime::Key;

/// How long the first screen waits, on a PC that may have no keyboard.
pub const WELCOME_TIME: Micros = Micros(30_000_000);
pub const MENU_ROWS: usize = 11;
const MENU_TOP: u16 = 12;
const MENU_COLUMN: u16 = 20;

type Screen<'c, 'a> = Console<'static, TextScreen<&'c mut Card<Traced<'a>>>>;

fn page<'c, 'a>(
    card: &'c mut Card<Traced<'a>>,
    text: fmt::Arguments<'_>,
) -> Result<Screen<'c, 'a>, Error> {
    let mode = card.text_mode();
    Ok(titled(TextScreen::new(card, mode)?, text))
}

fn titled<'c, 'a>(
    screen: TextScreen<&'c mut Card<Traced<'a>>>,
    text: fmt::Arguments<'_>,
) -> Screen<'c, 'a> {
    let mut console = Console::new(screen);
    console.show_cursor(false);
    let _ = write!(console, "\x1b[2J\x1b[H\x1b[7m chips-vga test disk \x1b[m\n{text}");
    console
}

pub fn welcome(card: &mut Card<Traced<'_>>) -> Result<(), Error> {
    let (chip, memory, seconds) = (card.chip(), card.memory_size(), WELCOME_TIME.0 / 1_000_000);
    let text = format_args!(
        "\nFound: {chip}, {memory}\n\n\
         The report goes to COM1 at 115200 baud, 8N1. Start your capture now.\n\
         The screen will go dark and show patterns, for a few minutes on a slow PC.\n\n\
         Any key starts the tests. They start by themselves in {seconds} seconds."
    );
    page(card, text).map(drop)
}

pub fn warning(card: &mut Card<Traced<'_>>, mode: &Mode) -> Result<(), Error> {
    let (hsync, vsync, clock) = (mode.hsync(), mode.vsync(), mode.dot_clock());
    let text = format_args!(
        "\n{mode} needs a monitor that takes {hsync} and {vsync},\n\
         and a {clock} clock on the card. Another clock gives other rates.\n\n\
         \x1b[1mRates outside its range can ruin a fixed-frequency monitor.\x1b[m\n\n\
         T tries it for {} seconds, or until Esc. Any other key goes back.",
        TRIAL.0 / 1_000_000
    );
    page(card, text).map(drop)
}

pub fn look_next(card: &mut Card<Traced<'_>>) -> Result<(), Error> {
    let text = format_args!(
        "\nEnter shows the next picture, for {} seconds.\n\n\
         Then press Y if anything on it is lit or blinks, and N if it is all dark.\n\
         Neither answer is wrong.",
        TRIAL.0 / 1_000_000
    );
    page(card, text).map(drop)
}

pub fn farewell(card: &mut Card<Traced<'_>>) -> Result<(), Error> {
    let text = format_args!(
        "\nThe report is complete. Please send it in, whether or not the card passed:\n\
         attach the capture to a new issue of the chips-vga project, and name the card.\n\
         With no serial cable, a photograph of the results helps too.\n\n\
         R runs the tests again. You can switch off."
    );
    page(card, text).map(drop)
}

/// Shows the results and the modes, until Enter, E or Q.
pub fn menu(
    card: &mut Card<Traced<'_>>,
    pc: &mut dyn Pc,
    results: &Results,
    entries: &[Entry],
    chosen: &mut usize,
) -> Result<Option<Key>, Error> {
    let mut screen = page(card, format_args!(""))?;
    results.lines(&mut |line| _ = writeln!(screen, "{line}"));
    for fault in results.faults.first.iter().flatten() {
        let _ = writeln!(screen, "\x1b[1m  {fault}\x1b[m");
    }
    if results.answers.needs_eye() {
        let _ = write!(screen, "E shows a few pictures that only your eye can judge.");
    }
    screen.set_cursor(Position::new(0, MENU_TOP + MENU_ROWS as u16));
    let _ = write!(
        screen,
        "\x1b[7m Arrows choose a mode, Enter shows it, Q ends. A mode with ! asks first. \n \
         In a mode: Y if it looks right, N if not. Text returns after {} seconds. \x1b[m",
        TRIAL.0 / 1_000_000
    );
    let last = entries.len().saturating_sub(1);
    (0..entries.len()).for_each(|place| item(&mut screen, entries, place, place == *chosen));
    loop {
        let next = match pc.wait_for_ever() {
            Some(Key::Up) => chosen.saturating_sub(1),
            Some(Key::Down) => *chosen + 1,
            Some(Key::Left) => chosen.saturating_sub(MENU_ROWS),
            Some(Key::Right) => *chosen + MENU_ROWS,
            key @ (None | Some(Key::Enter | Key::Char('e' | 'q'))) => return Ok(key),
            Some(_) => continue,
        };
        item(&mut screen, entries, *chosen, false);
        *chosen = next.min(last);
        item(&mut screen, entries, *chosen, true);
    }
}

fn item(screen: &mut Screen<'_, '_>, entries: &[Entry], place: usize, chosen: bool) {
    let Some(entry @ Entry { risky, verdict, .. }) = entries.get(place) else { return };
    let mark = match verdict {
        Verdict::Untried => ' ',
        Verdict::Right => '√',
        Verdict::Wrong => 'x',
        Verdict::Unconfirmed => '?',
    };
    let (column, row) = ((place / MENU_ROWS) as u16, (place % MENU_ROWS) as u16);
    screen.set_cursor(Position::new(column * MENU_COLUMN, MENU_TOP + row));
    let (style, warning) = (if chosen { "\x1b[7m" } else { "" }, if *risky { "!" } else { "" });
    let _ = write!(screen, "{mark} {style}{entry}\x1b[m{warning}");
}
