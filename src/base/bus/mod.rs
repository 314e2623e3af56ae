//! The [`Bus`] trait, through which the driver makes every port and video memory access.
//!
//! [`Bus`] has three backends: [`Hardware`], the emulated card (`emu`) and the software-rendered
//! card (`soft`). [`Counting`] and [`Recording`] wrap any of them.

mod access;
mod adapters;
mod forward;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod hardware;
pub(crate) mod pci;
pub(crate) mod vbe_ports;

#[doc(inline)]
pub use crate::forward_bus;
pub use access::{Access, Cycles, Width};
pub use adapters::{Counting, Observer, Recording};
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub use hardware::Hardware;
pub use pci::{Pci, PciFunction};

use crate::units::Micros;
use core::fmt;

/// An I/O port.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Port(pub u16);

impl Port {
    /// The port after this one: the data port of an index port.
    pub const fn next(self) -> Self {
        Self(self.0.wrapping_add(1))
    }
}

/// A physical address. A card responds between A0000h and BFFFFh.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Address(pub u32);

impl Address {
    /// A0000h, where the video window starts and graphics modes are mapped.
    pub const GRAPHICS: Self = Self(0xA_0000);
    /// B0000h, where monochrome text and Hercules graphics are mapped.
    pub const MONO: Self = Self(0xB_0000);
    /// B8000h, where colour text and CGA graphics are mapped.
    pub const COLOR: Self = Self(0xB_8000);

    /// The address `bytes` further on.
    pub const fn offset(self, bytes: u32) -> Self {
        Self(self.0.wrapping_add(bytes))
    }
}

impl fmt::Debug for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Port({:#x})", self.0)
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Address({:#x})", self.0)
    }
}

/// Whether interrupts were enabled before [`Bus::hold_interrupts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use = "pass this to `Bus::restore_interrupts`"]
pub enum Interrupts {
    /// Interrupts were enabled.
    Enabled,
    /// Interrupts were already disabled.
    Disabled,
}

/// A state of the display that a driver polls the status register for. See [`Bus::skip_to`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Moment {
    /// Vertical sync is active.
    Retrace,
    /// Vertical sync is not active.
    EndOfRetrace,
    /// The beam is inside the picture.
    Picture,
}

/// How the wait for the next frame is done. See [`Bus::pace_frame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[must_use = "the caller may still have to wait for retrace"]
pub enum Pacing {
    /// The caller must now wait for the card's vertical retrace.
    ByRetrace,
    /// The bus has already waited, using a timer.
    ByTimer,
}

/// Port and video-memory access to a card.
///
/// The width and order of accesses matter, because a read loads the card's latches and a write
/// passes through its ALU. That is why video memory is never exposed as a slice. Wide values are
/// little-endian. Where no device responds, a read returns all ones and a write is ignored.
///
/// Only the four byte accesses, [`delay`](Bus::delay) and [`wrapped_bus`](Bus::wrapped_bus) are
/// required. By default, wider accesses are split into bytes in address order. To write an adapter
/// around another bus, use [`forward_bus!`], which keeps the width of each access.
pub trait Bus {
    /// Reads a byte from a port.
    #[cfg_attr(feature = "std", track_caller)]
    fn in8(&mut self, port: Port) -> u8;

    /// Writes a byte to a port.
    #[cfg_attr(feature = "std", track_caller)]
    fn out8(&mut self, port: Port, value: u8);

    /// Reads a byte of video memory.
    #[cfg_attr(feature = "std", track_caller)]
    fn read8(&mut self, at: Address) -> u8;

    /// Writes a byte of video memory.
    #[cfg_attr(feature = "std", track_caller)]
    fn write8(&mut self, at: Address, value: u8);

    /// Waits for at least `time`.
    fn delay(&mut self, time: Micros);

    /// The bus inside an adapter, or `None` for a backend. The defaults of
    /// [`hold_interrupts`](Bus::hold_interrupts), [`restore_interrupts`](Bus::restore_interrupts),
    /// [`flush`](Bus::flush) and [`pace_frame`](Bus::pace_frame) pass the call on to it.
    /// [`forward_bus!`] writes those four methods too, so the `None` that it returns here is unused.
    ///
    /// This method has no default, so that an adapter cannot drop those calls by accident:
    ///
    /// ```compile_fail,E0046
    /// # use chips_vga::{bus::{Address, Bus, Port}, units::Micros};
    /// struct Adapter<B>(B);
    ///
    /// impl<B: Bus> Bus for Adapter<B> {
    ///     fn in8(&mut self, port: Port) -> u8 { self.0.in8(port) }
    ///     fn out8(&mut self, port: Port, value: u8) { self.0.out8(port, value) }
    ///     fn read8(&mut self, at: Address) -> u8 { self.0.read8(at) }
    ///     fn write8(&mut self, at: Address, value: u8) { self.0.write8(at, value) }
    ///     fn delay(&mut self, time: Micros) { self.0.delay(time) }
    ///     // Missing: fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> { Some(&mut self.0) }
    /// }
    /// ```
    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus>;

    /// Reads a port and the next in one access.
    #[cfg_attr(feature = "std", track_caller)]
    fn in16(&mut self, port: Port) -> u16 {
        u16::from_le_bytes([self.in8(port), self.in8(port.next())])
    }

    /// Writes a port and the next in one access: an index in the low byte, its data in the high.
    #[cfg_attr(feature = "std", track_caller)]
    fn out16(&mut self, port: Port, value: u16) {
        let [low, high] = value.to_le_bytes();
        self.out8(port, low);
        self.out8(port.next(), high);
    }

    /// Reads two bytes of video memory in one access. The latches keep only the second.
    #[cfg_attr(feature = "std", track_caller)]
    fn read16(&mut self, at: Address) -> u16 {
        u16::from_le_bytes([self.read8(at), self.read8(at.offset(1))])
    }

    /// Writes two bytes of video memory in one access.
    #[cfg_attr(feature = "std", track_caller)]
    fn write16(&mut self, at: Address, value: u16) {
        let [low, high] = value.to_le_bytes();
        self.write8(at, low);
        self.write8(at.offset(1), high);
    }

    /// Reads four bytes of video memory in one access.
    #[cfg_attr(feature = "std", track_caller)]
    fn read32(&mut self, at: Address) -> u32 {
        u32::from(self.read16(at)) | u32::from(self.read16(at.offset(2))) << 16
    }

    /// Writes four bytes of video memory in one access.
    #[cfg_attr(feature = "std", track_caller)]
    fn write32(&mut self, at: Address, value: u32) {
        self.write16(at, value as u16);
        self.write16(at.offset(2), (value >> 16) as u16);
    }

    /// Fills `bytes` from video memory in address order, with one access for each aligned word.
    #[cfg_attr(feature = "std", track_caller)]
    fn read_bytes(&mut self, mut at: Address, mut bytes: &mut [u8]) {
        loop {
            match (core::mem::take(&mut bytes), at.0.is_multiple_of(2)) {
                ([low, high, rest @ ..], true) => {
                    [*low, *high] = self.read16(at).to_le_bytes();
                    at = at.offset(2);
                    bytes = rest;
                }
                ([byte, rest @ ..], _) => {
                    *byte = self.read8(at);
                    at = at.offset(1);
                    bytes = rest;
                }
                ([], _) => return,
            }
        }
    }

    /// Writes `bytes` to video memory in address order, with one access for each aligned word.
    #[cfg_attr(feature = "std", track_caller)]
    fn write_bytes(&mut self, mut at: Address, mut bytes: &[u8]) {
        loop {
            match bytes {
                [low, high, rest @ ..] if at.0.is_multiple_of(2) => {
                    self.write16(at, u16::from_le_bytes([*low, *high]));
                    at = at.offset(2);
                    bytes = rest;
                }
                [byte, rest @ ..] => {
                    self.write8(at, *byte);
                    at = at.offset(1);
                    bytes = rest;
                }
                [] => return,
            }
        }
    }

    /// Writes `value` to `len` bytes in address order, with one access for each aligned word.
    #[cfg_attr(feature = "std", track_caller)]
    fn fill(&mut self, mut at: Address, mut len: u32, value: u8) {
        while len > 0 {
            let step = if len > 1 && at.0.is_multiple_of(2) { 2 } else { 1 };
            match step {
                2 => self.write16(at, u16::from_le_bytes([value; 2])),
                _ => self.write8(at, value),
            }
            at = at.offset(step);
            len -= step;
        }
    }

    /// Disables interrupts, for sequences that must not be interrupted, such as a change of
    /// clock. A backend without interrupts keeps the default.
    fn hold_interrupts(&mut self) -> Interrupts {
        self.wrapped_bus().map_or(Interrupts::Disabled, |bus| bus.hold_interrupts())
    }

    /// Restores the interrupt state that [`hold_interrupts`](Bus::hold_interrupts) returned.
    fn restore_interrupts(&mut self, before: Interrupts) {
        if let Some(bus) = self.wrapped_bus() {
            bus.restore_interrupts(before);
        }
    }

    /// Brings the display up to date. Only a software-rendered card needs it. The global console
    /// and the panic screen call it; other drawing code does not.
    fn flush(&mut self) {
        if let Some(bus) = self.wrapped_bus() {
            bus.flush();
        }
    }

    /// Called before each wait for vertical retrace, with the port of Input Status 1 and the frame
    /// period. If the card is a hypervisor's and its status register does not show when a frame is
    /// displayed, the bus waits here until the next frame is due. `Hardware` does this for QEMU's
    /// cards. A backend whose card has a real retrace signal keeps the default.
    fn pace_frame(&mut self, status: Port, period: Micros) -> Pacing {
        self.wrapped_bus().map_or(Pacing::ByRetrace, |bus| bus.pace_frame(status, period))
    }

    /// A hint that the caller will only poll the status register until `moment`. An emulated card
    /// advances its clock at once, so that polling ends within a read or two. The default does
    /// nothing, which also suits an adapter that must see every read.
    fn skip_to(&mut self, moment: Moment) {
        let _ = moment;
    }
}

impl<B: Bus + ?Sized> Bus for &mut B {
    forward_bus!(|this| &mut **this);
}

#[cfg(feature = "std")]
impl<B: Bus + ?Sized> Bus for std::boxed::Box<B> {
    forward_bus!(|this| &mut **this);
}
