//! How each kind of register is reached: index and data pairs, 3Bx or 3Dx, the attribute
//! flip-flop. Nothing here touches the copy of the registers.

use super::{Driver, indexes::AttributeIndex};
use crate::{
    bus::Port,
    regs::{
        Location,
        general::{CrtcPorts, InputStatus1, MiscOutput},
        xr::{AttributeMapping, shared::CpuInterface},
    },
};

pub(super) const ATTRIBUTE: Port = Port(0x3C0);
pub(super) const MISC_OUTPUT: Port = Port(0x3C2);
pub(super) const SEQUENCER: Port = Port(0x3C4);
pub(super) const GRAPHICS: Port = Port(0x3CE);
pub(super) const MONO_CRTC: Port = Port(0x3B4);
pub(super) const COLOR_CRTC: Port = Port(0x3D4);
const READ_FEATURE_CONTROL: Port = Port(0x3CA);
const READ_MISC_OUTPUT: Port = Port(0x3CC);

impl Driver<'_> {
    pub(super) fn crtc_port(&self) -> Port {
        match self.cached::<MiscOutput>().crtc_ports() {
            CrtcPorts::Mono => MONO_CRTC,
            CrtcPorts::Color => COLOR_CRTC,
        }
    }

    pub(super) fn status_port(&self) -> Port {
        Port(self.crtc_port().0 + 6)
    }

    /// Reads Input Status 1, which also turns the attribute flip-flop to its index.
    pub(super) fn status(&mut self) -> InputStatus1 {
        InputStatus1::from_bits(self.bus.in8(self.status_port()))
    }

    /// The port and the index of a register that is reached by such a pair.
    fn indexed(&self, location: Location) -> Option<(Port, u8)> {
        match location {
            Location::Sequencer(index) => Some((SEQUENCER, index)),
            Location::Graphics(index) => Some((GRAPHICS, index)),
            Location::Crtc(index) | Location::Mc6845(index) => Some((self.crtc_port(), index)),
            Location::Extension(index) => Some((self.state.extension_port, index)),
            _ => None,
        }
    }

    /// Writes a register and not its copy. For one that answers in setup mode, the caller enters that.
    #[inline(never)]
    pub(super) fn write_uncached(&mut self, location: Location, value: u8) {
        if let Some((port, index)) = self.indexed(location) {
            return self.bus.out16(port, u16::from_le_bytes([index, value]));
        }
        let port = match location {
            Location::Attribute(index) => {
                // IBM's EGA cannot tell a task switch where its flip-flop stands.
                let interrupts = self.bus.hold_interrupts();
                self.select_attribute(index);
                self.bus.out8(self.attribute_data_port(), value);
                self.finish_attribute(index);
                return self.bus.restore_interrupts(interrupts);
            }
            Location::Setup(port) | Location::Direct(port) => port,
            Location::FeatureControl => self.status_port(),
            _ => MISC_OUTPUT,
        };
        self.bus.out8(port, value);
    }

    /// Reads a register from the card. For one that answers in setup mode, the caller enters that.
    #[inline(never)]
    pub(super) fn read_uncached(&mut self, location: Location) -> u8 {
        if let Some((port, index)) = self.indexed(location) {
            self.bus.out8(port, index);
            return self.bus.in8(port.next());
        }
        let port = match location {
            Location::Attribute(index) => {
                self.select_attribute(index);
                let value = match self.chip().is_ega() {
                    // An EGA that answers at all does so here, with the flip-flop in bit 7.
                    true => self.bus.in8(ATTRIBUTE) & 0x7F,
                    false => self.bus.in8(ATTRIBUTE.next()),
                };
                self.status();
                self.finish_attribute(index);
                return value;
            }
            Location::Setup(port) | Location::Direct(port) => port,
            Location::FeatureControl => READ_FEATURE_CONTROL,
            Location::MiscOutput => READ_MISC_OUTPUT,
            _ => self.status_port(),
        };
        self.bus.in8(port)
    }

    /// Where attribute data goes. XR02 has the same field on all three chips that have XR02.
    pub(super) fn attribute_data_port(&self) -> Port {
        match self.cached::<CpuInterface>().attribute_mapping() {
            AttributeMapping::Word => ATTRIBUTE.next(),
            _ => ATTRIBUTE,
        }
    }

    fn select_attribute(&mut self, index: u8) {
        self.status();
        let shown = index >= 0x10 && !self.state.blanked;
        self.bus.out8(ATTRIBUTE, AttributeIndex::byte(index, shown));
    }

    /// Gives the palette registers back to the display, if it had to do without them.
    fn finish_attribute(&mut self, index: u8) {
        if index < 0x10 && !self.state.blanked {
            self.bus.out8(ATTRIBUTE, AttributeIndex::byte(0, true));
            self.status();
        }
    }

    /// Takes the palette registers from the display, which blanks it, or gives them back.
    pub(super) fn blank(&mut self, blanked: bool) {
        self.state.blanked = blanked;
        self.status();
        self.bus.out8(ATTRIBUTE, AttributeIndex::byte(0, !blanked));
        self.status();
    }

    /// Writes `index` to an index port, and returns what the port then reads.
    pub(super) fn echo(&mut self, port: Port, index: u8) -> u8 {
        self.bus.out8(port, index);
        self.bus.in8(port)
    }
}
