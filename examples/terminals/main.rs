//! Four virtual terminals: the kernel's log on Alt+F1, and a shell on each of Alt+F2 to Alt+F4.
//! The command `picture` lends the card to a drawing, and the log loses nothing meanwhile.
#![cfg_attr(target_os = "none", no_std, no_main)]

extern crate alloc;

use alloc::{format, string::String, vec, vec::Vec};
use chips_vga::graphics::{Canvas, Point};
use chips_vga::text::{Attribute, Cell, Console, Terminal, TextScreen, VirtualScreen};
use chips_vga::{card::Card, color::Color, global, println, units::Size};
use runtime::{Editor, Key, VideoBus};

runtime::main!(run);

type Screen = TextScreen<Card<VideoBus>>;
type Virtual = Console<'static, VirtualScreen<Screen>>;

/// The number of the terminal that is the global console.
const LOG: u8 = 1;
const PROMPT: &str = "\x1b[1;32m$\x1b[m ";
const HELP: &str = "Commands: colors, echo TEXT, clear, picture, exit. Up recalls the last.\n";

struct Shell {
    console: Virtual,
    terminal: Terminal<'static>,
    editor: Editor,
}

impl Shell {
    fn print(&mut self, text: &str) {
        self.terminal.write(&mut self.console, text.as_bytes(), |_| {});
    }
}

struct Desk {
    /// Terminals 2 to 4.
    shells: Vec<Shell>,
    front: u8,
}

fn console(number: u8) -> runtime::Result<Virtual> {
    let mut console = Virtual::in_memory(vec![Cell::BLANK; 80 * 100].leak(), Size::new(80, 25))?;
    let keys = "Alt+F1 log   Alt+F2 to F4 shells   PgUp, PgDn look back";
    console.set_status(
        format_args!(" tty{number}   {keys}"),
        Attribute::new(Color::BLACK, Color::CYAN),
    );
    Ok(console)
}

impl Desk {
    fn shell(&mut self) -> Option<&mut Shell> {
        self.shells.get_mut(usize::from(self.front).checked_sub(2)?)
    }

    fn with_front<T>(&mut self, work: impl FnOnce(&mut Virtual) -> T) -> runtime::Result<T> {
        match self.shell() {
            Some(shell) => Ok(work(&mut shell.console)),
            None => Ok(global::with_console(work)?),
        }
    }

    fn hide(&mut self) -> runtime::Result<Screen> {
        Ok(self.with_front(Virtual::hide)?.ok_or("no terminal is shown")?)
    }

    fn show(&mut self, number: u8, screen: Screen) -> runtime::Result {
        self.front = number;
        self.with_front(|console| console.show(screen).map_err(|refusal| refusal.cause))??;
        Ok(())
    }

    /// Acts on a key, and tells whether to go on.
    fn press(&mut self, key: Key) -> runtime::Result<bool> {
        match (key, self.shell()) {
            (Key::AltFunction(number @ 1..=4), _) => {
                let screen = self.hide()?;
                self.show(number, screen)?;
            }
            (Key::PageUp, _) => _ = self.with_front(|console| console.scroll_back(12))?,
            (Key::PageDown, _) => _ = self.with_front(|console| console.scroll_forward(12))?,
            (_, Some(shell)) => {
                if let Some(line) = shell.editor.press(key, &mut shell.console) {
                    println!("tty{}: {line}", self.front);
                    return self.obey(line.trim());
                }
            }
            (_, None) => {}
        }
        Ok(true)
    }

    fn obey(&mut self, line: &str) -> runtime::Result<bool> {
        let answer = match line.split_once(' ').unwrap_or((line, "")) {
            ("exit", _) => return Ok(false),
            ("", _) => String::new(),
            ("clear", _) => "\x1b[H\x1b[J".into(),
            ("echo", text) => format!("{text}\n"),
            ("colors", _) => {
                let sample = |hue| format!("\x1b[3{hue}m██\x1b[1m██\x1b[m");
                let rule = "q".repeat(32);
                let samples = String::from_iter((0..8).map(sample));
                format!("\x0el{rule}k\nx\x0f{samples}\x0ex\nm{rule}j\x0f\n")
            }
            ("picture", _) => {
                let card = picture(self.hide()?.release())?;
                let mode = card.text_mode();
                self.show(self.front, TextScreen::new(card, mode)?)?;
                "The log on Alt+F1 tells what was drawn.\n".into()
            }
            _ => HELP.into(),
        };
        self.shell().into_iter().for_each(|shell| shell.print(&(answer.clone() + PROMPT)));
        Ok(true)
    }
}

/// Draws until a key is pressed. No terminal has the card meanwhile.
fn picture(card: Card<VideoBus>) -> runtime::Result<Card<VideoBus>> {
    let mode = card.find_mode("640x350x16").or_else(|_| card.find_mode("640x200x16"))?;
    let mut canvas = Canvas::new(card, mode)?;
    let (right, bottom) = (639, i32::from(mode.size().height) - 1);
    for ray in 0..60 {
        let (x, y, color) = (right * ray / 59, bottom * ray / 59, Color(9 + ray as u8 / 10));
        canvas.line(Point::new(0, y), Point::new(x, bottom), color);
        canvas.line(Point::new(x, 0), Point::new(right, y), color);
        println!("\x1b[36mpicture\x1b[m: pair {ray} of lines in {mode}");
    }
    canvas.text(Point::new(268, bottom / 2), mode.font, "Press any key", Color::WHITE, None);
    runtime::checkpoint("picture");
    Ok(canvas.release())
}

/// What is typed when nobody is there, in two parts.
fn script() -> [Vec<Key>; 2] {
    let typed = |text: &'static str| {
        text.chars().map(|key| if key == '\n' { Key::Enter } else { Key::Char(key) })
    };
    let mut first = Vec::from_iter(typed("colors\ncho hllo!x"));
    first.extend([Key::Backspace, Key::Home, Key::Char('e')].into_iter().chain([Key::Right; 5]));
    first.extend(typed("e\n").chain([Key::AltFunction(3)]).chain(typed("picture\n")));
    first.extend([Key::AltFunction(2), Key::Up, Key::Left, Key::Delete]);
    [first, vec![Key::AltFunction(LOG), Key::PageUp, Key::PageUp, Key::PageUp, Key::PageUp]]
}

fn run() -> runtime::Result {
    let card = runtime::card()?;
    global::install(console(LOG)?)?;
    println!("\x1b[1mThis is the log\x1b[m, on the {} with {}.", card.chip(), card.memory_size());

    let mut desk = Desk { shells: Vec::new(), front: LOG };
    for number in 2..=4 {
        let mut shell = Shell {
            console: console(number)?,
            terminal: Terminal::new(),
            editor: Editor::default(),
        };
        shell.terminal.set_auto_return(true);
        shell.print(&format!("{HELP}{PROMPT}"));
        desk.shells.push(shell);
    }
    let mode = card.text_mode();
    desk.show(2, TextScreen::new(card, mode)?)?;

    if runtime::unattended() {
        let [first, second] = script();
        first.into_iter().try_for_each(|key| desk.press(key).map(drop))?;
        runtime::checkpoint("shell");
        return second.into_iter().try_for_each(|key| desk.press(key).map(drop));
    }
    loop {
        runtime::show();
        if let Some(key) = core::iter::repeat_with(runtime::key).flatten().next()
            && !desk.press(key)?
        {
            return Ok(());
        }
    }
}
