//! Implements [`Bus`] for the emulator: forwards each access to the port or memory logic, and
//! advances emulated time by what the access would take on a 16-bit ISA bus.

use super::{
    card::Emulator,
    memory::data::Fill,
    ports::access::Ports,
    scan::{raster::Raster, timing::Axis},
};
use crate::{
    bus::{Address, Bus, Moment, Port},
    units::Micros,
};

/// The duration of one ISA bus cycle.
const BUS_CYCLE_NS: u64 = 500;

impl<M: AsRef<[u8]> + AsMut<[u8]>> Emulator<M> {
    /// Advances time by one bus cycle for each aligned 16-bit word that an access touches.
    fn advance_for_access(&mut self, start: u32, len: u32) {
        let words = (u64::from(start % 2) + u64::from(len)).div_ceil(2);
        self.timebase.pass(if len == 0 { 0 } else { words * BUS_CYCLE_NS });
    }

    /// Advances time for a memory access. A card with 8-bit memory needs a cycle for each byte.
    fn advance_for_memory(&mut self, at: Address, len: u32) {
        if self.state.logic().memory_is_16_bit(&self.state.regs) {
            self.advance_for_access(at.0, len);
        } else {
            self.timebase.pass(u64::from(len) * BUS_CYCLE_NS);
        }
    }

    fn read_port(&mut self, port: Port) -> u8 {
        let mut ports = Ports { state: &mut self.state, timebase: &mut self.timebase };
        ports.read(port, self.memory.as_ref().as_chunks().0)
    }

    fn write_port(&mut self, port: Port, value: u8) {
        Ports { state: &mut self.state, timebase: &mut self.timebase }.write(port, value);
        self.path.invalidate();
    }

    fn read<const N: usize>(&mut self, at: Address) -> [u8; N] {
        let mut bytes = [0; N];
        self.read_bytes(at, &mut bytes);
        bytes
    }
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Bus for Emulator<M> {
    fn in8(&mut self, port: Port) -> u8 {
        self.advance_for_access(port.0.into(), 1);
        self.read_port(port)
    }

    fn in16(&mut self, port: Port) -> u16 {
        self.advance_for_access(port.0.into(), 2);
        u16::from_le_bytes([self.read_port(port), self.read_port(port.next())])
    }

    fn out8(&mut self, port: Port, value: u8) {
        self.advance_for_access(port.0.into(), 1);
        self.write_port(port, value);
    }

    fn out16(&mut self, port: Port, value: u16) {
        self.advance_for_access(port.0.into(), 2);
        let [low, high] = value.to_le_bytes();
        self.write_port(port, low);
        self.write_port(port.next(), high);
    }

    fn read8(&mut self, at: Address) -> u8 {
        u8::from_le_bytes(self.read(at))
    }

    fn read16(&mut self, at: Address) -> u16 {
        u16::from_le_bytes(self.read(at))
    }

    fn read32(&mut self, at: Address) -> u32 {
        u32::from_le_bytes(self.read(at))
    }

    fn read_bytes(&mut self, at: Address, bytes: &mut [u8]) {
        self.advance_for_memory(at, bytes.len().try_into().unwrap_or(u32::MAX));
        self.path.read(&mut self.state, at.0, bytes, self.memory.as_ref().as_chunks().0);
    }

    fn write8(&mut self, at: Address, value: u8) {
        self.write_bytes(at, &[value]);
    }

    fn write16(&mut self, at: Address, value: u16) {
        self.write_bytes(at, &value.to_le_bytes());
    }

    fn write32(&mut self, at: Address, value: u32) {
        self.write_bytes(at, &value.to_le_bytes());
    }

    fn write_bytes(&mut self, at: Address, bytes: &[u8]) {
        let len = bytes.len().try_into().unwrap_or(u32::MAX);
        self.advance_for_memory(at, len);
        self.path.write(&mut self.state, at.0, bytes, self.memory.as_mut().as_chunks_mut().0);
    }

    fn fill(&mut self, at: Address, len: u32, value: u8) {
        self.advance_for_memory(at, len);
        let memory = self.memory.as_mut().as_chunks_mut().0;
        self.path.write(&mut self.state, at.0, Fill { len, value }, memory);
    }

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }

    fn delay(&mut self, time: Micros) {
        self.timebase.pass(u64::from(time.0) * 1000);
    }

    /// Advances time by exactly the status reads that a polling loop would have wasted.
    fn skip_to(&mut self, moment: Moment) {
        let raster = Raster::new(&self.state);
        let timing = &raster.timing;
        let counter = self.timebase.counter_now(&self.state, &raster);
        let beam = counter.beam(timing);
        let Axis { active, sync, total, .. } = timing.vertical;
        let line = match moment {
            Moment::Retrace if !beam.vertical_sync && sync.start < total => sync.start,
            Moment::EndOfRetrace if beam.vertical_sync => sync.start + sync.len,
            Moment::Picture if !beam.displaying && beam.line + 1 >= active => 0,
            _ => return,
        };
        // The odd field of an interlaced frame has an extra line, so this never overshoots.
        let lines = (line + total).saturating_sub(beam.line).checked_rem(total).unwrap_or(0);
        let time = counter.time_for_lines(lines, timing).unwrap_or(0);
        self.timebase.pass(time.saturating_sub(1) / BUS_CYCLE_NS * BUS_CYCLE_NS);
    }
}
