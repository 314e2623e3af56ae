//! Fonts, text screens and consoles, on the emulated cards.

mod font_files;
