//! Parses the `--on TEXT KEYS` option, which types keys when a text appears on the guest's screen.

use anyhow::{Context, Result, ensure};
use chips_vga::keyboard::Key;

/// What to type when the screen shows a text.
pub struct Reply {
    pub text: String,
    /// The keystrokes in order. The keys of one chord are pressed together.
    pub chords: Vec<Vec<Key>>,
}

impl Reply {
    /// Parses the option's values, which alternate between a text and its keys.
    pub fn parse_all(words: &[String]) -> Result<Vec<Self>> {
        let parse = |[text, keys]: &[String; 2]| {
            ensure!(!text.is_empty(), "--on: the text is empty");
            Ok(Self { text: text.clone(), chords: chords(keys).context("--on")? })
        };
        words.as_chunks().0.iter().map(parse).collect()
    }
}

/// Parses keystrokes: each character types itself, and `<ctrl+c>` names the keys of one chord.
fn chords(mut keys: &str) -> Result<Vec<Vec<Key>>> {
    let mut chords = Vec::new();
    while let Some(first) = keys.chars().next() {
        if let Some(rest) = keys.strip_prefix('<') {
            let names;
            (names, keys) = rest.split_once('>').context("a < has no >; <shift+,> types one")?;
            let key = |name| {
                Key::named(name).with_context(|| {
                    format!("no key is called '{name}': try enter, esc, tab, up, f1, ctrl or alt")
                })
            };
            chords.push(names.split('+').map(key).collect::<Result<_>>()?);
        } else {
            let unknown = || format!("a US keyboard has no key for {first:?}");
            let (key, shifted) = Key::for_char(first).with_context(unknown)?;
            chords.push(if shifted { vec![Key::SHIFT, key] } else { vec![key] });
            keys = &keys[first.len_utf8()..];
        }
    }
    Ok(chords)
}
