//! Text: a screen of cells, and a console that prints on one or in a graphics mode.
//!
//! | To | Use |
//! | --- | --- |
//! | Print, with colours, scrolling and ANSI sequences | [`Console`] |
//! | Put characters at chosen places | [`TextScreen`] |
//! | Show a mouse pointer | [`Pointer`] |
//! | Go on from what the boot loader printed | [`TextScreen::resume`] |
//! | Use `println!` and `log`, or show a panic | `global` (feature `global`) |
//! | Build a user interface | `RatatuiBackend` (feature `ratatui`) |

mod canvas;
mod cell;
mod console;
pub(crate) mod memory;
mod pointer;
#[cfg(feature = "ratatui")]
mod ratatui;
mod screen;
#[allow(unnameable_types, private_interfaces, reason = "the trait behind `Surface` is sealed")]
pub(crate) mod surface;

pub use cell::{Attribute, Cell, CursorShape, Position};
pub use console::Console;
pub use pointer::Pointer;
#[cfg(feature = "ratatui")]
pub use ratatui::RatatuiBackend;
pub use screen::TextScreen;
pub use surface::Surface;

use crate::card::Error;
