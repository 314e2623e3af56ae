//! The two ways to access a Bochs display's registers: I/O ports, and QEMU's memory-mapped block.

use crate::bus::{Bus, Port, vbe_ports};
use crate::driver::ports;
use core::ptr::NonNull;
use volatile::VolatilePtr;

/// The two ports that Input Status 1 can be at. Reading it resets the attribute flip-flop.
const INPUT_STATUS: [Port; 2] = [ports::MONO_STATUS, ports::COLOR_STATUS];
/// The bit of the attribute index without which QEMU shows a blank screen, even in a VBE mode.
const PALETTE_ADDRESS_SOURCE: u8 = 0x20;
/// The bit of Miscellaneous Output that puts Input Status 1 at 3DAh.
const COLOR_PORTS: u8 = 0x01;

/// Where QEMU's `docs/specs/standard-vga` puts ports 3C0h to 3DFh, and the VBE registers.
const MAPPED_PORTS: usize = 0x400;
const MAPPED_VBE: usize = 0x500;

/// A way to access a display's registers: [`Ports`] or [`Mapped`].
pub trait Access: Sealed {}

pub trait Sealed {
    /// Whether every display that is accessed this way reports its largest size.
    const REPORTS_LIMITS: bool;

    fn read(&mut self, index: u16) -> u16;
    fn write(&mut self, index: u16, value: u16);

    /// Unblanks the screen. A VGA is blank from power-on until its BIOS runs, and may have no BIOS.
    fn unblank(&mut self);
}

/// The registers behind ports 1CEh and 1CFh of a bus.
#[derive(Debug)]
pub struct Ports<B>(pub(super) B);

impl<B: Bus> Access for Ports<B> {}

impl<B: Bus> Sealed for Ports<B> {
    const REPORTS_LIMITS: bool = true;

    fn read(&mut self, index: u16) -> u16 {
        vbe_ports::read(&mut self.0, index)
    }

    fn write(&mut self, index: u16, value: u16) {
        vbe_ports::write(&mut self.0, index, value);
    }

    fn unblank(&mut self) {
        INPUT_STATUS.into_iter().for_each(|port| _ = self.0.in8(port));
        self.0.out8(ports::ATTRIBUTE, PALETTE_ADDRESS_SOURCE);
    }
}

/// The registers in a block of memory, as QEMU's PCI displays have them.
#[derive(Debug)]
pub struct Mapped(NonNull<u8>);

// SAFETY: the block is device memory that is the same for every processor, and `new` requires it to
// stay mapped wherever the value is used.
unsafe impl Send for Mapped {}

impl Mapped {
    /// The size of the block.
    pub const BYTES: usize = 0x1000;

    /// # Safety
    /// As for `Display::mapped`.
    pub(super) unsafe fn new(start: *mut u8) -> Option<Self> {
        NonNull::new(start).filter(|start| start.cast::<u16>().is_aligned()).map(Self)
    }

    fn register(&mut self, index: u16) -> VolatilePtr<'_, u16> {
        // SAFETY: the block is mapped and aligned, and 256 registers from this offset lie inside
        // it.
        unsafe { VolatilePtr::new(self.0.add(MAPPED_VBE).cast().add((index as u8).into())) }
    }

    fn port(&mut self, port: Port) -> VolatilePtr<'_, u8> {
        // SAFETY: the block is mapped, and 32 ports from this offset lie inside it.
        unsafe { VolatilePtr::new(self.0.add(MAPPED_PORTS + usize::from(port.0 % 32))) }
    }
}

impl Access for Mapped {}

impl Sealed for Mapped {
    const REPORTS_LIMITS: bool = false;

    fn read(&mut self, index: u16) -> u16 {
        self.register(index).read()
    }

    fn write(&mut self, index: u16, value: u16) {
        self.register(index).write(value);
    }

    fn unblank(&mut self) {
        self.port(ports::MISC_OUTPUT).write(COLOR_PORTS);
        _ = self.port(ports::COLOR_STATUS).read();
        self.port(ports::ATTRIBUTE).write(PALETTE_ADDRESS_SOURCE);
    }
}
