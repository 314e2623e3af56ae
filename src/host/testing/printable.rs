//! Makes text from outside safe to show on a terminal.

use std::string::String;

/// Escapes whatever could steer a terminal. File names are as little to be trusted as contents.
pub fn printable(text: &str) -> String {
    let steers = |character: char| {
        let sets_direction = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        sets_direction || character.is_control() && character != '\t'
    };
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if steers(character) {
            safe.extend(character.escape_default())
        } else {
            safe.push(character)
        }
    }
    safe
}
