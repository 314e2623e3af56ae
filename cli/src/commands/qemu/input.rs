//! The `--on TEXT KEYS` option, which types keys and works the mouse when a text appears on the
//! guest's screen.

use anyhow::{Context, Result, ensure};
use chips_vga::{
    keyboard::{Button, Key},
    qemu::{Error, Machine},
};
use std::{thread, time::Duration};

/// The pause after a move or a change of a button, in which the guest can take the mouse's packet.
const MOUSE_TIME: Duration = Duration::from_millis(15);

/// What to do when the screen shows a text.
pub struct Reply {
    pub text: String,
    actions: Vec<Action>,
}

enum Action {
    /// Keys that are pressed together.
    Chord(Vec<Key>),
    Move {
        right: i16,
        down: i16,
    },
    Click(Button),
    Button {
        button: Button,
        pressed: bool,
    },
}

impl Reply {
    /// Parses the option's values, which alternate between a text and its keys.
    pub fn parse_all(words: &[String]) -> Result<Vec<Self>> {
        let parse = |[text, keys]: &[String; 2]| {
            ensure!(!text.is_empty(), "--on: the text is empty");
            Ok(Self { text: text.clone(), actions: actions(keys).context("--on")? })
        };
        words.as_chunks().0.iter().map(parse).collect()
    }

    pub fn send(&self, machine: &Machine) -> Result<(), Error> {
        let pause = |()| thread::sleep(MOUSE_TIME);
        self.actions.iter().try_for_each(|action| match *action {
            Action::Chord(ref keys) => machine.press(keys),
            Action::Move { right, down } => machine.move_mouse(right, down).map(pause),
            Action::Click(button) => machine.click(button),
            Action::Button { button, pressed } => machine.set_button(button, pressed).map(pause),
        })
    }
}

/// Parses keystrokes: each character types itself, and `<` and `>` enclose anything else.
fn actions(mut keys: &str) -> Result<Vec<Action>> {
    let mut actions = Vec::new();
    while let Some(first) = keys.chars().next() {
        if let Some(rest) = keys.strip_prefix('<') {
            let name;
            (name, keys) = rest.split_once('>').context("a < has no >; <shift+,> types one")?;
            actions.push(named(name)?);
        } else {
            let unknown = || format!("a US keyboard has no key for {first:?}");
            let (key, shifted) = Key::for_char(first).with_context(unknown)?;
            actions.push(Action::Chord(if shifted { vec![Key::SHIFT, key] } else { vec![key] }));
            keys = &keys[first.len_utf8()..];
        }
    }
    Ok(actions)
}

/// Parses a chord such as `ctrl+c`, or a mouse action such as `move:10,-5` or `click:right`.
fn named(name: &str) -> Result<Action> {
    let (verb, argument) = name.split_once([':', ' ']).unwrap_or((name, Button::Left.name()));
    let button = || {
        let mut all = Button::ALL.into_iter();
        all.find(|button| button.name().eq_ignore_ascii_case(argument.trim()))
            .with_context(|| format!("<{name}>: the buttons are left, middle and right"))
    };
    let key = |name| {
        Key::named(name).with_context(|| {
            format!("no key is called '{name}': try enter, esc, tab, up, f1, ctrl, alt or click")
        })
    };
    Ok(match &*verb.to_ascii_lowercase() {
        "move" => {
            let numbers = argument.split_once(',');
            let by = numbers.and_then(|(x, y)| x.trim().parse().ok().zip(y.trim().parse().ok()));
            let (right, down) = by.with_context(|| {
                format!("<{name}>: give the counts right and down, up to 32767, as in <move:10,-5>")
            })?;
            Action::Move { right, down }
        }
        "click" => Action::Click(button()?),
        "hold" => Action::Button { button: button()?, pressed: true },
        "release" => Action::Button { button: button()?, pressed: false },
        _ => Action::Chord(name.split('+').map(key).collect::<Result<_>>()?),
    })
}
