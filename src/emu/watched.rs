//! [`Watched`] pairs an emulator with a [`Scanout`], and updates the picture after every access.

use super::{card::Emulator, scanout::Scanout};
use crate::{
    bus::{Address, Bus, Port},
    frame::Sink,
    units::Micros,
};
use core::time::Duration;

/// An emulated card with a monitor attached: a [`Bus`] that sends each scan line to a [`Sink`] as
/// the beam draws it.
///
/// A change in mid-frame shows from that line on, and the start address waits for vertical sync,
/// so a test can see tearing and copper bars.
#[derive(Clone, Debug)]
pub struct Watched<M, S> {
    card: Emulator<M>,
    scanout: Scanout,
    sink: S,
}

impl<M: AsRef<[u8]> + AsMut<[u8]>, S: Sink> Watched<M, S> {
    /// Drawing starts at the top of the next frame.
    pub fn new(card: Emulator<M>, sink: S) -> Self {
        let mut watched = Self { card, scanout: Scanout::new(), sink };
        watched.step_and_draw(|_| ());
        watched
    }

    /// The card.
    pub fn emulator(&self) -> &Emulator<M> {
        &self.card
    }

    /// The sink.
    pub fn sink(&self) -> &S {
        &self.sink
    }

    /// Gives the card and the sink back.
    pub fn release(self) -> (Emulator<M>, S) {
        (self.card, self.sink)
    }

    /// Advances emulated time.
    pub fn advance(&mut self, time: Duration) {
        self.step_and_draw(|card| card.advance(time));
    }

    /// Advances time to the start of the next frame.
    pub fn finish_frame(&mut self) {
        self.step_and_draw(Emulator::finish_frame);
    }

    fn step_and_draw<T>(&mut self, step: impl FnOnce(&mut Emulator<M>) -> T) -> T {
        let result = step(&mut self.card);
        self.scanout.follow(&self.card, &mut self.sink);
        result
    }
}

// Bulk transfers use the trait's defaults, which move a word at a time, so they can tear too.
impl<M: AsRef<[u8]> + AsMut<[u8]>, S: Sink> Bus for Watched<M, S> {
    fn in8(&mut self, port: Port) -> u8 {
        self.step_and_draw(|card| card.in8(port))
    }

    fn in16(&mut self, port: Port) -> u16 {
        self.step_and_draw(|card| card.in16(port))
    }

    fn out8(&mut self, port: Port, value: u8) {
        self.step_and_draw(|card| card.out8(port, value));
    }

    fn out16(&mut self, port: Port, value: u16) {
        self.step_and_draw(|card| card.out16(port, value));
    }

    fn read8(&mut self, at: Address) -> u8 {
        self.step_and_draw(|card| card.read8(at))
    }

    fn read16(&mut self, at: Address) -> u16 {
        self.step_and_draw(|card| card.read16(at))
    }

    fn write8(&mut self, at: Address, value: u8) {
        self.step_and_draw(|card| card.write8(at, value));
    }

    fn write16(&mut self, at: Address, value: u16) {
        self.step_and_draw(|card| card.write16(at, value));
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }

    fn delay(&mut self, time: Micros) {
        self.step_and_draw(|card| card.delay(time));
    }
}
