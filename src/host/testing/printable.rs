//! Escapes untrusted text, so that printing it cannot send commands to a terminal.

use std::string::String;

/// Escapes control characters other than tab, and Unicode's text direction overrides. Use it on
/// file names as well as on file contents.
pub fn printable(text: &str) -> String {
    let needs_escape = |character: char| {
        let sets_direction = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        sets_direction || character.is_control() && character != '\t'
    };
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if needs_escape(character) {
            safe.extend(character.escape_default())
        } else {
            safe.push(character)
        }
    }
    safe
}
