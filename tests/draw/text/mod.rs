//! Fonts, text screens and consoles, on the emulated cards.

mod console;
mod font_files;
mod framebuffer;
mod full_color;
mod global;
mod legibility;
mod linux;
mod lossless;
mod machine;
mod mode_change;
mod model;
mod panic;
mod pointer;
mod random_text;
mod rig;
mod screen;
mod terminal;
mod tui;
mod virtual_screens;
