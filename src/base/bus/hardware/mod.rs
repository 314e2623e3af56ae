//! The `Bus` backend for a real PC or a virtual machine: port instructions, and volatile accesses
//! to the video window at A0000h.

#[cfg_attr(target_arch = "x86", path = "cpu_32.rs")]
#[cfg_attr(target_arch = "x86_64", path = "cpu_64.rs")]
mod cpu;
mod pacer;
/// The x86 string instructions, such as `rep movsw`.
mod string;

use super::{Address, Bus, Interrupts, Pacing, Pci, PciFunction, Port, pci};
use crate::units::Micros;
use core::ptr::NonNull;
use pacer::Pacer;
use volatile::VolatilePtr;

/// The POST code port. A write does no harm, and takes about a microsecond on any PC.
const DELAY_PORT: Port = Port(0x80);

/// The ports and the video memory of the PC that the program runs on.
///
/// The first wait for vertical retrace reads port 514h to detect QEMU. QEMU's own display cards
/// have no usable retrace signal, so on them frames are timed by channel 1 of the interval timer,
/// which QEMU leaves unused. The timers of a real PC are never touched.
#[derive(Debug)]
pub struct Hardware {
    window: *mut u8,
    pacer: Pacer,
}

// SAFETY: the window is device memory that is the same for every processor, and `new` requires it
// to stay mapped wherever the value is used.
unsafe impl Send for Hardware {}

impl Hardware {
    /// The size of the video window, A0000h to BFFFFh.
    pub const WINDOW_BYTES: usize = 0x2_0000;

    /// Creates the bus, given the virtual address at which physical A0000h is mapped.
    ///
    /// With paging off or an identity map, that is `0xA0000 as *mut u8`. A higher-half kernel adds
    /// the offset at which it maps physical memory. No memory access falls outside the window.
    ///
    /// # Safety
    ///
    /// - `window` must map the [`WINDOW_BYTES`](Self::WINDOW_BYTES) from physical A0000h,
    ///   writable and not cached, for as long and wherever the value is used.
    /// - The program must be allowed to use I/O ports and to disable interrupts (ring 0).
    /// - The value can access any port, and the caller is responsible for how it is used. The
    ///   driver uses only the card's ports, port 80h, the ports described at [`Hardware`], and
    ///   ports that the documentation of a method mentions.
    /// - The value can enable interrupts. Pass [`restore_interrupts`](Bus::restore_interrupts) only
    ///   what the matching [`hold_interrupts`](Bus::hold_interrupts) returned, as the driver does.
    pub const unsafe fn new(window: *mut u8) -> Self {
        Self { window, pacer: Pacer::Unknown }
    }

    /// A pointer to the `T` at `at`, if it is aligned and lies inside the window.
    #[inline]
    fn pointer_at<T>(&mut self, at: Address) -> Option<VolatilePtr<'_, T>> {
        let offset = window_offset(at);
        let cell = self.window.wrapping_add(offset).cast::<T>();
        if offset > Self::WINDOW_BYTES - size_of::<T>() || !cell.is_aligned() {
            return None;
        }
        // SAFETY: the cell is aligned and inside the window. `new` requires the window to be
        // mapped, so the pointer is not null.
        Some(unsafe { VolatilePtr::new(NonNull::new_unchecked(cell)) })
    }

    /// A pointer to the `len` bytes from `at`, if there are any and all lie inside the window.
    #[inline]
    fn range_at(&self, at: Address, len: usize) -> Option<*mut u8> {
        let offset = window_offset(at);
        // The limit depends only on `len`, so a loop over rows of one length computes it once.
        let limit = if len == 0 { 0 } else { (Self::WINDOW_BYTES + 1).saturating_sub(len) };
        (offset < limit).then(|| self.window.wrapping_add(offset))
    }

    // These three handle the rare range that is not wholly inside the window, a byte at a time.

    #[cold]
    #[inline(never)]
    fn read_each(&mut self, at: Address, bytes: &mut [u8]) {
        for (index, byte) in bytes.iter_mut().enumerate() {
            *byte = self.read8(at.offset(index as u32));
        }
    }

    #[cold]
    #[inline(never)]
    fn write_each(&mut self, at: Address, bytes: &[u8]) {
        for (index, &byte) in bytes.iter().enumerate() {
            self.write8(at.offset(index as u32), byte);
        }
    }

    #[cold]
    #[inline(never)]
    fn fill_each(&mut self, at: Address, len: u32, value: u8) {
        // Addresses wrap at 4 GB, so a range that starts outside can only enter at A0000h.
        let starts_inside = window_offset(at) < Self::WINDOW_BYTES;
        let first = if starts_inside { 0 } else { Address::GRAPHICS.0.wrapping_sub(at.0) };
        for index in first..len.min(first.saturating_add(Self::WINDOW_BYTES as u32)) {
            self.write8(at.offset(index), value);
        }
    }
}

/// The offset of `at` from A0000h. Lower addresses wrap to offsets far beyond the window.
#[inline]
fn window_offset(at: Address) -> usize {
    at.0.wrapping_sub(Address::GRAPHICS.0) as usize
}

/// Defines a wide read and write. An access that is unaligned or crosses the edge of the window is
/// split into two halves, as the bus itself would split it.
macro_rules! wide {
    ($read:ident, $write:ident: $Value:ty => $read_half:ident, $write_half:ident: $Half:ty) => {
        #[inline]
        fn $read(&mut self, at: Address) -> $Value {
            if let Some(cell) = self.pointer_at(at) {
                return cell.read();
            }
            let low = <$Value>::from(self.$read_half(at));
            low | <$Value>::from(self.$read_half(at.offset(<$Half>::BITS / 8))) << <$Half>::BITS
        }

        #[inline]
        fn $write(&mut self, at: Address, value: $Value) {
            if let Some(cell) = self.pointer_at(at) {
                return cell.write(value);
            }
            self.$write_half(at, value as $Half);
            self.$write_half(at.offset(<$Half>::BITS / 8), (value >> <$Half>::BITS) as $Half);
        }
    };
}

impl Bus for Hardware {
    fn in8(&mut self, port: Port) -> u8 {
        // SAFETY: `new` requires permission to use ports.
        unsafe { cpu::in8(port) }
    }

    fn out8(&mut self, port: Port, value: u8) {
        // SAFETY: `new` requires permission to use ports.
        unsafe { cpu::out8(port, value) }
    }

    fn in16(&mut self, port: Port) -> u16 {
        // SAFETY: `new` requires permission to use ports.
        unsafe { cpu::in16(port) }
    }

    fn out16(&mut self, port: Port, value: u16) {
        // SAFETY: `new` requires permission to use ports.
        unsafe { cpu::out16(port, value) }
    }

    #[inline]
    fn read8(&mut self, at: Address) -> u8 {
        self.pointer_at(at).map_or(0xFF, VolatilePtr::read)
    }

    #[inline]
    fn write8(&mut self, at: Address, value: u8) {
        if let Some(cell) = self.pointer_at(at) {
            cell.write(value);
        }
    }

    wide!(read16, write16: u16 => read8, write8: u8);
    wide!(read32, write32: u32 => read16, write16: u16);

    #[inline]
    fn read_bytes(&mut self, at: Address, bytes: &mut [u8]) {
        match self.range_at(at, bytes.len()) {
            // SAFETY: the range is not empty, lies inside the window, and is as long as `bytes`.
            Some(from) => unsafe { string::read(from, bytes.as_mut_ptr(), bytes.len()) },
            None => self.read_each(at, bytes),
        }
    }

    #[inline]
    fn write_bytes(&mut self, at: Address, bytes: &[u8]) {
        match self.range_at(at, bytes.len()) {
            // SAFETY: as in `read_bytes`.
            Some(to) => unsafe { string::write(bytes.as_ptr(), to, bytes.len()) },
            None => self.write_each(at, bytes),
        }
    }

    #[inline]
    fn fill(&mut self, at: Address, len: u32, value: u8) {
        match self.range_at(at, len as usize) {
            // SAFETY: the range is not empty, and lies inside the window.
            Some(to) => unsafe { string::fill(to, len as usize, value) },
            None => self.fill_each(at, len, value),
        }
    }

    fn delay(&mut self, time: Micros) {
        for _ in 0..time.0 {
            self.out8(DELAY_PORT, 0);
        }
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }

    fn pace_frame(&mut self, status: Port, period: Micros) -> Pacing {
        let mut pacer = self.pacer;
        let pacing = pacer.pace(self, status, period);
        self.pacer = pacer;
        pacing
    }

    fn hold_interrupts(&mut self) -> Interrupts {
        // SAFETY: `new` requires permission to disable interrupts.
        unsafe { cpu::hold_interrupts() }
    }

    fn restore_interrupts(&mut self, before: Interrupts) {
        if before == Interrupts::Enabled {
            // SAFETY: `new` requires permission, and interrupts were enabled before the hold.
            unsafe { cpu::enable_interrupts() }
        }
    }
}

/// Uses ports CF8h and CFCh. Nothing else may use them meanwhile, on any processor.
impl Pci for Hardware {
    fn read_config(&mut self, function: PciFunction, offset: u8) -> u32 {
        let address = pci::config_address(function, offset);
        let before = self.hold_interrupts();
        // SAFETY: `new` requires permission to use ports.
        let value = unsafe {
            cpu::out32(pci::CONFIG_ADDRESS, address);
            cpu::in32(pci::CONFIG_DATA)
        };
        self.restore_interrupts(before);
        value
    }
}
