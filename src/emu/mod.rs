//! An emulated card: a [`Bus`](crate::bus::Bus) with a renderer behind it.
//!
//! Needs the feature `emu`. In the manual: [Datasheets](crate::manual::datasheets).
//!
//! It makes the picture from registers and memory as the CRT controller does, and knows nothing
//! of modes. It is written from the datasheets apart from the driver, so each checks the other.
//! Time is the card's own: half a microsecond for each bus cycle, plus delays and
//! [`advance`](Emulator::advance). The same accesses always give the same result.
//!
//! Real cards differ. A [`Wiring`] names a board's clocks, and a [`Variant`] gives the chip a
//! revision, random values at power-on, or the [`Quirk`]s that the datasheets leave room for.
//!
//! ```
//! use chips_vga::{Chip, bus::{Bus, Port}, emu::{Bank, Emulator, Register}};
//!
//! let mut card = Emulator::new(Chip::Vga, vec![0; 256 * 1024])?;
//! card.out16(Port(0x3C4), 0x0F02);
//! assert_eq!(card.peek(Register::Indexed(Bank::Sr, 2)), Some(0x0F));
//! # Ok::<(), chips_vga::emu::Error>(())
//! ```

// Each of these imports only from those before it.
mod blocks;
mod digest;
mod variant;

mod chips;

mod circuit;

mod memory;
mod power_on;

mod scan;

mod catalog;
mod ports;

mod card;

mod bus;
#[cfg(feature = "std")]
mod film;
mod inspect;
mod scanout;
mod snapshot;

mod watched;

pub use blocks::{legacy::Emulation, registers::Bank};
pub use card::Emulator;
pub use catalog::Error;
pub use chips::{
    flat_panel::{DataFormat, Technology},
    requests::Level,
};
#[cfg(feature = "std")]
pub use film::Film;
pub use inspect::{Cell, DacState, FlipFlop, Mapping, Register};
pub use scan::{
    beam::Beam,
    blank::Blank,
    changes::Blinking,
    panel::{output::PanelOutput, view::View},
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
