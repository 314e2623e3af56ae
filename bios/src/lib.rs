//! The services of the video BIOS, for any [`Machine`]: a PC in real mode, or a test's model of one.
//!
//! The code knows the standard VGA and EGA. What differs between chips and boards comes from tables
//! that `chips_vga::bios` records from the driver. `docs/bios.md` describes the calls.
//!
//! In real mode, Rust can address only the caller's stack. So there are no statics, constant tables
//! or panics here, and the link fails if one appears. All state is in the BIOS data area or the chip.
#![no_std]

#[path = "../../src/host/bios/layout.rs"]
pub mod layout;

mod c435;
mod card;
mod chips;
mod clocks;
mod cursor;
mod data;
mod dispatch;
mod font;
mod info;
mod machine;
mod mode;
mod mode_set;
mod overrides;
mod palette;
mod pixels;
mod ports;
mod power_on;
mod screen;
mod state;
mod text;
mod vbe;

pub use c435::nmi;
pub use dispatch::video;
pub use machine::{Far, Flags, Machine, Register, Registers, Value};
pub use power_on::power_on;
pub use text::print_screen;
pub use vbe::window_function;
