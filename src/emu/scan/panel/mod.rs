//! The flat panel interface. Sections are those of the 82C457's datasheet.

pub mod draw;
mod lines;
pub mod output;
mod shade;
pub mod view;
