//! Bus adapters that record or count accesses and pass them on unchanged.

use super::{Access, Address, Bus, Cycles, Port, Width};
use crate::units::Micros;

/// Receives each access on a [`Recording`] bus. Any `FnMut(Access)` is an observer.
pub trait Observer {
    /// Called after each access, in order.
    fn observe(&mut self, access: Access<'_>);
}

impl<F: FnMut(Access<'_>)> Observer for F {
    fn observe(&mut self, access: Access<'_>) {
        self(access);
    }
}

impl Observer for Cycles {
    fn observe(&mut self, access: Access<'_>) {
        *self += access.cycles();
    }
}

/// A bus that reports each access to an [`Observer`].
#[derive(Clone, Debug)]
pub struct Recording<B, O> {
    bus: B,
    observer: O,
}

/// A bus that counts its cycles.
pub type Counting<B> = Recording<B, Cycles>;

impl<B> Counting<B> {
    /// Counts the cycles on `bus`, from zero.
    pub const fn counting(bus: B) -> Self {
        Self::new(bus, Cycles { ports: 0, memory: 0 })
    }

    /// Returns the cycles counted so far, and resets the count to zero.
    pub fn take_cycles(&mut self) -> Cycles {
        core::mem::take(&mut self.observer)
    }
}

impl<B, O> Recording<B, O> {
    /// Reports the accesses on `bus` to `observer`.
    pub const fn new(bus: B, observer: O) -> Self {
        Self { bus, observer }
    }

    /// The wrapped bus.
    pub const fn bus(&self) -> &B {
        &self.bus
    }

    /// The wrapped bus. Accesses made through it are not reported.
    pub const fn bus_mut(&mut self) -> &mut B {
        &mut self.bus
    }

    /// The observer.
    pub const fn observer_mut(&mut self) -> &mut O {
        &mut self.observer
    }

    /// Gives back the bus and the observer.
    pub fn release(self) -> (B, O) {
        (self.bus, self.observer)
    }
}

/// Defines a read method and a write method that forward the access and then report it.
macro_rules! reported {
    ($read:ident $Read:ident, $write:ident $Write:ident, $place:ident: $Place:ty, $Value:ty, $width:ident) => {
        fn $read(&mut self, $place: $Place) -> $Value {
            let value = self.bus.$read($place);
            let width = Width::$width;
            self.observer.observe(Access::$Read { $place, width, value: value.into() });
            value
        }

        fn $write(&mut self, $place: $Place, value: $Value) {
            self.bus.$write($place, value);
            let width = Width::$width;
            self.observer.observe(Access::$Write { $place, width, value: value.into() });
        }
    };
}

/// `skip_to` is not forwarded, so the observer sees every status read of a wait.
impl<B: Bus, O: Observer> Bus for Recording<B, O> {
    reported!(in8 In, out8 Out, port: Port, u8, Byte);
    reported!(in16 In, out16 Out, port: Port, u16, Word);
    reported!(read8 Read, write8 Write, at: Address, u8, Byte);
    reported!(read16 Read, write16 Write, at: Address, u16, Word);
    reported!(read32 Read, write32 Write, at: Address, u32, Dword);

    fn write_bytes(&mut self, at: Address, bytes: &[u8]) {
        self.bus.write_bytes(at, bytes);
        self.observer.observe(Access::WriteBytes { at, bytes });
    }

    fn fill(&mut self, at: Address, len: u32, value: u8) {
        self.bus.fill(at, len, value);
        self.observer.observe(Access::Fill { at, len, value });
    }

    fn delay(&mut self, time: Micros) {
        self.bus.delay(time);
        self.observer.observe(Access::Delay(time));
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        Some(&mut self.bus)
    }
}
