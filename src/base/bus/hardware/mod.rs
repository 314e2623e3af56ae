//! The real bus of a PC.

#[cfg_attr(target_arch = "x86", path = "cpu_32.rs")]
#[cfg_attr(target_arch = "x86_64", path = "cpu_64.rs")]
mod cpu;
mod pacer;
mod string;

use super::{Address, Bus, Interrupts, Pacing, Port};
use crate::units::Micros;
use core::ptr::NonNull;
use pacer::Pacer;
use volatile::VolatilePtr;

/// The POST code port. A write does no harm, and takes about a microsecond on any PC.
const DELAY_PORT: Port = Port(0x80);

/// The ports and the video memory of the PC that the program runs on.
///
/// The first wait for retrace reads port 514h, to learn whether the PC is QEMU. QEMU's own cards
/// have no beam, so there frames are timed by channel 1 of the interval timer, which QEMU leaves
/// unused. No timer of a real PC is touched.
#[derive(Debug)]
pub struct Hardware {
    window: *mut u8,
    pacer: Pacer,
}

// SAFETY: the window is device memory that every processor sees alike, and `new` demands that
// it stay mapped wherever the value is used.
unsafe impl Send for Hardware {}

impl Hardware {
    /// The size of the video window, A0000h to BFFFFh.
    pub const WINDOW_BYTES: usize = 0x2_0000;

    /// The bus whose physical address A0000h appears at `window`.
    ///
    /// With paging off or an identity map, that is `0xA0000 as *mut u8`. A higher-half kernel adds
    /// the offset at which it maps physical memory. No memory access falls outside the window.
    ///
    /// # Safety
    ///
    /// - `window` must map the [`WINDOW_BYTES`](Self::WINDOW_BYTES) from physical A0000h,
    ///   writable and not cached, for as long and wherever the value is used.
    /// - The program must be allowed to use I/O ports and to hold off interrupts (ring 0).
    /// - The value can reach any port. The caller answers for what is done with it: the driver
    ///   uses only the card's ports, port 80h, those named above, and those that its methods name.
    /// - The value can turn interrupts on. The caller answers that
    ///   [`restore_interrupts`](Bus::restore_interrupts) is given only what the matching
    ///   [`hold_interrupts`](Bus::hold_interrupts) returned, as it is by the driver.
    pub const unsafe fn new(window: *mut u8) -> Self {
        Self { window, pacer: Pacer::Unknown }
    }

    /// A pointer to the `T` at `at`, if that is aligned and lies inside the window.
    #[inline(always)]
    fn cell<T>(&mut self, at: Address) -> Option<VolatilePtr<'_, T>> {
        let offset = at.0.wrapping_sub(Address::GRAPHICS.0) as usize;
        let cell = self.window.wrapping_add(offset).cast::<T>();
        if offset > Self::WINDOW_BYTES - size_of::<T>() || !cell.is_aligned() {
            return None;
        }
        // SAFETY: the cell is aligned and inside the window, which `new` demands to be mapped, so
        // it is not null.
        Some(unsafe { VolatilePtr::new(NonNull::new_unchecked(cell)) })
    }

    /// A pointer to `len` bytes from `at`, if they are any and all lie inside the window.
    #[inline(always)]
    fn run(&self, at: Address, len: usize) -> Option<*mut u8> {
        let offset = at.0.wrapping_sub(Address::GRAPHICS.0) as usize;
        let room = Self::WINDOW_BYTES.checked_sub(offset)?;
        (len.wrapping_sub(1) < room).then(|| self.window.wrapping_add(offset))
    }

    /// As [`Self::clip`], with no call in the usual case.
    #[inline(always)]
    fn inside(&self, at: Address, len: usize) -> (*mut u8, usize, usize) {
        self.run(at, len).map_or_else(|| self.clip(at, len), |start| (start, 0, len))
    }

    /// The part of any run that lies inside the window: a pointer to it, how many bytes of the run
    /// come before it, and how many it has.
    #[cold]
    #[inline(never)]
    fn clip(&self, at: Address, len: usize) -> (*mut u8, usize, usize) {
        let (mut offset, mut skipped) = (at.0.wrapping_sub(Address::GRAPHICS.0) as usize, 0);
        if offset >= Self::WINDOW_BYTES {
            (offset, skipped) = (0, len.min((offset as u32).wrapping_neg() as usize));
        }
        (
            self.window.wrapping_add(offset),
            skipped,
            (len - skipped).min(Self::WINDOW_BYTES - offset),
        )
    }
}

/// Defines a wide read and write. Where one access is impossible they go in two halves, as
/// the bus itself would.
macro_rules! wide {
    ($read:ident, $write:ident: $Value:ty => $read_half:ident, $write_half:ident: $Half:ty) => {
        #[inline]
        fn $read(&mut self, at: Address) -> $Value {
            if let Some(cell) = self.cell(at) {
                return cell.read();
            }
            let low = <$Value>::from(self.$read_half(at));
            low | <$Value>::from(self.$read_half(at.offset(<$Half>::BITS / 8))) << <$Half>::BITS
        }

        #[inline]
        fn $write(&mut self, at: Address, value: $Value) {
            if let Some(cell) = self.cell(at) {
                return cell.write(value);
            }
            self.$write_half(at, value as $Half);
            self.$write_half(at.offset(<$Half>::BITS / 8), (value >> <$Half>::BITS) as $Half);
        }
    };
}

impl Bus for Hardware {
    fn in8(&mut self, port: Port) -> u8 {
        // SAFETY: `new` demands the right to use ports.
        unsafe { cpu::in8(port) }
    }

    fn out8(&mut self, port: Port, value: u8) {
        // SAFETY: `new` demands the right to use ports.
        unsafe { cpu::out8(port, value) }
    }

    fn in16(&mut self, port: Port) -> u16 {
        // SAFETY: `new` demands the right to use ports.
        unsafe { cpu::in16(port) }
    }

    fn out16(&mut self, port: Port, value: u16) {
        // SAFETY: `new` demands the right to use ports.
        unsafe { cpu::out16(port, value) }
    }

    #[inline]
    fn read8(&mut self, at: Address) -> u8 {
        self.cell(at).map_or(0xFF, VolatilePtr::read)
    }

    #[inline]
    fn write8(&mut self, at: Address, value: u8) {
        if let Some(cell) = self.cell(at) {
            cell.write(value);
        }
    }

    wide!(read16, write16: u16 => read8, write8: u8);
    wide!(read32, write32: u32 => read16, write16: u16);

    #[inline]
    fn read_bytes(&mut self, at: Address, bytes: &mut [u8]) {
        let (from, skipped, len @ 1..) = (match self.run(at, bytes.len()) {
            Some(from) => (from, 0, bytes.len()),
            None => {
                bytes.fill(0xFF);
                self.clip(at, bytes.len())
            }
        }) else {
            return;
        };
        // SAFETY: the part is not empty, and lies inside both the window and `bytes`.
        unsafe { string::read(from, bytes.as_mut_ptr().add(skipped), len) }
    }

    #[inline]
    fn write_bytes(&mut self, at: Address, bytes: &[u8]) {
        if let (to, skipped, len @ 1..) = self.inside(at, bytes.len()) {
            // SAFETY: the part is not empty, and lies inside both the window and `bytes`.
            unsafe { string::write(bytes.as_ptr().add(skipped), to, len) }
        }
    }

    #[inline]
    fn fill(&mut self, at: Address, len: u32, value: u8) {
        if let (to, _, len @ 1..) = self.inside(at, len as usize) {
            // SAFETY: the part is not empty, and lies inside the window.
            unsafe { string::fill(to, len, value) }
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
        // SAFETY: `new` demands the right to hold off interrupts.
        unsafe { cpu::hold_interrupts() }
    }

    fn restore_interrupts(&mut self, before: Interrupts) {
        if before == Interrupts::Enabled {
            // SAFETY: `new` demands the right, and they were on before the hold.
            unsafe { cpu::enable_interrupts() }
        }
    }
}
