//! The card under test, with plain access to its registers.
//!
//! The driver protects a user from the very things that are tested here, so the tests go past it.
//! A mode set puts the driver back in charge.

use super::report::{Detail, Report};
use chips_vga::{
    Chip,
    bus::{Bus, Port, Recording},
    card::{Card, Error},
    mode::Mode,
    regs::{
        C451, C453, C457, Location, Register,
        general::{CrtcPorts, MiscOutput},
        setup::{ExtensionEnable, ExtensionPorts},
    },
};

pub type Traced<'a> = Recording<&'a mut dyn Bus, Report<'a>>;

pub const ATTRIBUTE: Port = Port(0x3C0);
/// Bit 5 of the attribute index gives the palette registers to the display.
pub const DISPLAY_ON: u8 = 0x20;

pub struct Rig<'a> {
    pub card: Card<Traced<'a>>,
    crtc: Port,
    extension: Port,
}

impl<'a> Rig<'a> {
    pub fn new(mut card: Card<Traced<'a>>) -> Result<Self, Error> {
        let enable: ExtensionEnable = match card.chip() {
            Chip::C451 => card.regs::<C451>()?.read(),
            Chip::C453 => card.regs::<C453>()?.read(),
            Chip::C457 => card.regs::<C457>()?.read(),
            _ => ExtensionEnable::default(),
        };
        let extension = Port(if enable.ports() == ExtensionPorts::At3B6 { 0x3B6 } else { 0x3D6 });
        Ok(Self { card, crtc: Port(0x3D4), extension })
    }

    pub fn chip(&self) -> Chip {
        self.card.chip()
    }

    /// Whether the display is an analogue monitor. A panel or a TTL monitor is harmed without sync.
    pub fn may_stop_sync(&self) -> bool {
        let board = self.card.board();
        board.panel.is_none() && board.monitor.is_analog()
    }

    pub fn bus(&mut self) -> &mut Traced<'a> {
        self.card.bus_mut()
    }

    pub fn report(&mut self) -> &mut Report<'a> {
        self.bus().observer_mut()
    }

    /// Runs `work` with this much of it in the trace.
    pub fn tracing<T>(&mut self, detail: Detail, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = core::mem::replace(&mut self.report().detail, detail);
        let result = work(self);
        self.report().detail = before;
        result
    }

    pub fn set_mode(&mut self, mode: &Mode) -> Result<(), Error> {
        self.report().set_buffering(true);
        let result = self.card.set_mode(mode);
        self.report().set_buffering(false);
        result.map(|()| self.assume(mode))
    }

    /// Takes note of a mode that has been set through the card.
    pub fn assume(&mut self, mode: &Mode) {
        let mono = MiscOutput::from_bits(mode.registers.misc).crtc_ports() == CrtcPorts::Mono;
        self.crtc = Port(if mono { 0x3B4 } else { 0x3D4 });
    }

    pub fn crtc_port(&self) -> Port {
        self.crtc
    }

    pub fn status_port(&self) -> Port {
        Port(self.crtc.0 + 6)
    }

    pub fn write_register<R: Register>(&mut self, register: R) {
        self.write(R::LOCATION, register.bits());
    }

    /// Writes a register. One of the attribute controller's leaves the display off.
    pub fn write(&mut self, location: Location, value: u8) {
        let port = match location {
            Location::MiscOutput => Port(0x3C2),
            Location::FeatureControl => self.status_port(),
            _ => match self.pair(location) {
                Some((port, index)) => {
                    return self.bus().out16(port, u16::from_le_bytes([index, value]));
                }
                None => self.select(location),
            },
        };
        self.bus().out8(port, value);
    }

    /// Reads a register. One of the attribute controller's leaves the display off.
    pub fn read(&mut self, location: Location) -> u8 {
        let port = match location {
            Location::MiscOutput => Port(0x3CC),
            Location::FeatureControl => Port(0x3CA),
            Location::Attribute(_) if self.chip() != Chip::C435 => self.select(location).next(),
            _ => self.select(location),
        };
        self.bus().in8(port)
    }

    /// Writes the attribute controller's index.
    pub fn select_attribute(&mut self, index: u8) {
        let (status, detail) = (self.status_port(), self.report().detail);
        // This read only turns the flip-flop. Its value follows the beam.
        let unchecked = if detail == Detail::Values { Detail::Accesses } else { detail };
        self.tracing(unchecked, |rig| rig.bus().in8(status));
        self.bus().out8(ATTRIBUTE, index);
    }

    fn pair(&self, location: Location) -> Option<(Port, u8)> {
        match location {
            Location::Sequencer(index) => Some((Port(0x3C4), index)),
            Location::Graphics(index) => Some((Port(0x3CE), index)),
            Location::Crtc(index) | Location::Mc6845(index) => Some((self.crtc, index)),
            Location::Extension(index) => Some((self.extension, index)),
            _ => None,
        }
    }

    /// Writes the register's index, if it has one, and gives the port of its data.
    fn select(&mut self, location: Location) -> Port {
        match (location, self.pair(location)) {
            (_, Some((port, index))) => {
                self.bus().out8(port, index);
                port.next()
            }
            (Location::Attribute(index), _) => {
                self.select_attribute(index);
                ATTRIBUTE
            }
            (Location::Direct(port) | Location::Setup(port), _) => port,
            _ => self.status_port(),
        }
    }
}
