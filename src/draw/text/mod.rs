//! Text: a screen of cells, a console that prints on any surface, and a terminal for programs.
//!
//! In the manual: [Text](crate::manual::text).
//!
//! | To | Use |
//! | --- | --- |
//! | Print, with colours, scrolling and ANSI sequences | [`Console`] |
//! | Run a shell or an editor with `TERM=linux` | [`Terminal`] |
//! | Print on a linear framebuffer, in full colour | [`FramebufferScreen`], [`RgbCell`] |
//! | Share one screen among several consoles | [`VirtualScreen`] |
//! | Put characters at chosen positions | [`TextScreen`] |
//! | Show a mouse pointer | [`Pointer`] |
//! | Continue from what the boot loader printed | [`TextScreen::resume`] |
//! | Use `println!` and `log`, or show a panic | `global` (feature `global`) |
//! | Build a user interface | `RatatuiBackend` (feature `ratatui`) |

#[allow(unnameable_types, reason = "the trait behind `AnyCell` is sealed")]
mod buffer;
mod canvas;
mod cell;
pub(crate) mod console;
mod escape;
mod framebuffer;
mod generator;
mod geometry;
pub(crate) mod memory;
mod pointer;
#[cfg(feature = "ratatui")]
mod ratatui;
mod recognize;
mod screen;
mod style;
#[allow(unnameable_types, private_interfaces, reason = "the trait behind `Surface` is sealed")]
pub(crate) mod surface;
mod terminal;

pub use buffer::AnyCell;
pub use cell::{Attribute, Cell, CursorShape, Position};
pub use console::Console;
pub use console::virtual_screen::{NotShown, VirtualScreen};
pub use framebuffer::FramebufferScreen;
pub use pointer::Pointer;
#[cfg(feature = "ratatui")]
pub use ratatui::RatatuiBackend;
pub use screen::TextScreen;
pub use style::RgbCell;
pub use surface::Surface;
pub use terminal::{Encoding, Event, InputModes, MouseReports, Terminal};

use crate::card::Error;
