//! A desktop in true colour, on a framebuffer that Bochs VBE sets up. Drag the windows with the
//! mouse, or move the top one with the arrow keys. Other keys go to the terminal.
#![cfg_attr(target_os = "none", no_std, no_main)]

extern crate alloc;

mod scene;

use chips_vga::text::{Console, TextScreen};
use chips_vga::units::Size;
use core::fmt::Write;
use runtime::{Key, Motion};
use scene::{Desktop, Input};

const SCREEN: Size = Size::new(1024, 768);

runtime::main!(run);

fn run() -> runtime::Result {
    let screen = runtime::framebuffer(SCREEN).or_else(explain)?;
    let mut desktop = Desktop::new(screen)?;
    runtime::present(desktop.screen());
    if runtime::unattended() {
        runtime::checkpoint("start");
        scene::tour().for_each(|input| desktop.handle(input));
        runtime::present(desktop.screen());
        return Ok(());
    }
    loop {
        if let Some(input) = next_input() {
            desktop.handle(input);
            runtime::present(desktop.screen());
        }
    }
}

/// Says on the text screen why there is no framebuffer, and fails.
fn explain<T>(error: runtime::Error) -> runtime::Result<T> {
    let mut card = runtime::card()?;
    let mode = card.text_mode();
    let mut console = Console::new(TextScreen::new(&mut card, mode)?);
    writeln!(console, "The desktop needs a framebuffer of {SCREEN}, but\n{}.", error.message())?;
    runtime::show();
    Err(error)
}

fn next_input() -> Option<Input> {
    if let Some(Motion { right, down, is_pressed }) = runtime::mouse() {
        return Some(Input::Mouse { right, down, is_pressed });
    }
    Some(match runtime::key()? {
        Key::Char(character) => Input::Type(character),
        Key::Enter => Input::Type('\r'),
        Key::Backspace => Input::Type('\x08'),
        Key::Tab => Input::Type('\t'),
        Key::Left => Input::Arrow { right: -1, down: 0 },
        Key::Right => Input::Arrow { right: 1, down: 0 },
        Key::Up => Input::Arrow { right: 0, down: -1 },
        Key::Down => Input::Arrow { right: 0, down: 1 },
        _ => return None,
    })
}
