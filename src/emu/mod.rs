//! An emulated card: a [`Bus`](crate::bus::Bus) with a renderer behind it.
//!
//! Needs the feature `emu`. In the manual: [Datasheets](crate::manual::datasheets).
//!
//! The emulator builds the picture from registers and memory, as a CRT controller does, and knows
//! nothing about modes. It was written from the datasheets independently of the driver, so each
//! checks the other. Time is emulated: half a microsecond for each bus cycle, plus delays and
//! [`advance`](Emulator::advance). The same accesses always give the same result.
//!
//! For a still picture, call `frame` or `view`, or [`render`](Emulator::render) where there is no
//! heap. To get scan lines as the beam draws them, use [`Watched`] or [`Scanout`].
//!
//! Real cards differ. [`BoardChoices`] picks a board's display and its [`Wiring`], and a [`Variant`]
//! gives the chip a revision, random values at power-on, or the [`Quirk`]s that the datasheets allow.
//!
//! ```
//! use chips_vga::{Chip, bus::{Bus, Port}, emu::{Bank, Emulator, Register}};
//!
//! let mut card = Emulator::new(Chip::Vga, vec![0; 256 * 1024])?;
//! card.out16(Port(0x3C4), 0x0F02);
//! assert_eq!(card.peek(Register::Indexed(Bank::Sr, 2)), Some(0x0F));
//! # Ok::<(), chips_vga::emu::Error>(())
//! ```

// Each group of modules imports only from the groups above it.
mod blocks;
mod digest;
mod variant;

mod chips;

mod state;

mod memory;
mod power_on;

mod scan;

mod catalog;
mod ports;

mod board_choices;
mod card;

mod bus;
#[cfg(feature = "std")]
mod film;
mod inspect;
mod scanout;
mod snapshot;

mod hosting;
mod watched;

pub use blocks::{legacy::Emulation, registers::Bank};
pub use board_choices::{BoardChoices, Conflict};
pub use card::Emulator;
pub use catalog::Error;
pub use chips::{
    flat_panel::{DataFormat, Technology},
    overrides::Level,
};
#[cfg(feature = "std")]
pub use film::Film;
#[cfg(feature = "qemu")]
pub(crate) use hosting::LatchUse;
pub use inspect::{Cell, DacState, FlipFlop, Mapping, Register};
pub use memory::plain::PlainWindow;
pub(crate) use scan::changes::Blinking;
pub use scan::{
    beam::Beam,
    blank::Blank,
    panel::{View, output::PanelOutput},
    pins::Pins,
    timing::{Axis, Interval, Timing},
};
pub use scanout::Scanout;
pub use snapshot::{Snapshot, SnapshotError};
pub use variant::{
    choices::Variant,
    look_alike::LookAlike,
    quirk::{Quirk, Quirks},
    wiring::Wiring,
};
pub use watched::Watched;
