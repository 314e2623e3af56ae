//! Puts text and graphics on a PC's screen from a `no_std` kernel, with no BIOS and no heap. It
//! drives and emulates VGA, EGA and the Chips & Technologies 82C451, 82C453, 82C457 and 82C435, and
//! also draws on any linear framebuffer. No real card has been tried: it is checked against QEMU,
//! DOSBox, traces of real BIOSes and the datasheets.
//!
//! A [`Bus`](bus::Bus) carries port and memory accesses to a real or an emulated card. A
//! [`Card`](card::Card) is the driver, and a surface such as a text screen draws through it:
//!
//! ```
//! use chips_vga::{Chip, card::Card, mode, testing, text::{Console, TextScreen}};
//! use core::fmt::Write;
//!
//! let bus = testing::emulator(Chip::Vga); // in a kernel: `bus::Hardware::new(..)`
//! let mut card = Card::detect(bus)?;
//! let mut console = Console::new(TextScreen::new(&mut card, &mode::TEXT_80X25)?);
//! write!(console, "Grüße ┌─┐")?;
//! assert_eq!(testing::screen_text(card.bus()).unwrap(), "Grüße ┌─┐");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | See |
//! | --- | --- |
//! | Get from nothing to a booted kernel | [The manual](manual::kernel) |
//! | Print | [`text`] |
//! | Draw | [`graphics`] |
//! | Draw in full colour, on UEFI's or Limine's framebuffer | [`framebuffer`] |
//! | Set a framebuffer's resolution in QEMU | [`bochs`] |
//! | Choose or build a mode | [`mode`], and [`board`] for the monitor |
//! | Change palette and fonts, pan, save and restore | [`card`] |
//! | Reach one register | [`regs`] |
//! | Drive a flat panel | [`panel`] |
//!
//! # Features
//! None is on by default.
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `global` | `print!`, `println!` and the panic screen, in `global` |
//! | `log` | A `log` backend on the global console |
//! | `embedded-graphics` | `DrawTarget` for the canvas and the framebuffer |
//! | `fonts` | A font with Latin Extended, Greek and Cyrillic, and smooth fonts, in `font` |
//! | `ratatui` | A ratatui backend, in `text`. It needs a heap |
//! | `test-card` | A test card for every mode, in `test_card` |
//! | `defmt` | `defmt::Format` for public types, and `access_log` |
//! | `emu` | The emulated card in `emu`, and the software-rendered one in `soft` |
//! | `bios` | `emu`, its snapshots, and a video BIOS for any card, in `bios`. It needs a heap |
//! | `std` | For the host: `bios`, and `testing`, `strict`, `trace`, `decode` and `diagnosis` |
//! | `qemu` | For the host: `std`, and the card inside an unmodified QEMU, in `qemu` |
//! | `window` | For the host: `std`, and a live window, in `window` |
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
#![warn(missing_debug_implementations, unnameable_types)]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]
#![warn(clippy::unreachable, clippy::todo, clippy::unimplemented, clippy::string_slice)]

#[cfg(feature = "bios")]
extern crate alloc;
#[cfg(any(test, feature = "std"))]
extern crate std;

// The five wings, which docs/architecture.md describes.
mod base;
mod draw;
mod driver;
#[cfg(feature = "emu")]
pub mod emu;
#[cfg(feature = "std")]
mod host;

#[cfg(any(doc, all(doctest, feature = "std")))]
pub mod manual;

// Users name a module without its wing, and so does the crate itself.
pub use base::chip::{Chip, UnknownChip};
pub use base::{board, bus, color, frame, framebuffer, units};
use base::{chip, geometry};

#[cfg(feature = "defmt")]
pub use driver::access_log;
#[cfg(any(feature = "std", feature = "defmt"))]
use driver::router;
pub use driver::{bochs, card, font, mode, panel, regs};

#[cfg(feature = "global")]
pub use draw::global;
#[cfg(feature = "test-card")]
pub use draw::test_card;
pub use draw::{graphics, text};

// As a child of `emu`, which is public itself, it would have two public names.
#[cfg(feature = "emu")]
#[path = "emu/soft/mod.rs"]
pub mod soft;

// The one part of `host` that needs no `std`.
#[cfg(feature = "bios")]
#[path = "host/bios/mod.rs"]
pub mod bios;

#[cfg(any(feature = "qemu", feature = "window"))]
pub use host::keyboard;
#[cfg(feature = "qemu")]
pub use host::qemu;
#[cfg(feature = "window")]
pub use host::window;
#[cfg(feature = "std")]
pub use host::{decode, diagnosis, strict, testing, trace};
