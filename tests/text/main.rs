//! Fonts, text screens and consoles, on the emulated cards.

mod console;
mod font_files;
mod global;
mod model;
mod pointer;
mod random_text;
mod rig;
mod screen;
mod tui;
