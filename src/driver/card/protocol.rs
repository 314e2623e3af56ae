//! The port protocol for each kind of register: index and data pairs, the 3Bxh or 3Dxh port range,
//! and the attribute flip-flop.

use super::Driver;
use crate::{
    bus::Port,
    driver::ports,
    regs::{
        Location,
        general::{CrtcPorts, InputStatus1, MiscOutput},
        xr::{AttributeMapping, shared::CpuInterface},
    },
};

/// AR00 to AR0F are the palette, which can only be accessed while the screen is blanked.
const PALETTE_REGISTERS: u8 = 0x10;

bitfield::bitfield! {
    /// The value of the attribute controller's index port.
    #[derive(Clone, Copy)]
    pub(super) struct AttributeIndex(pub(super) u8);
    /// The bits that software can write: the index and `display_on`.
    pub(super) written, _: 5, 0;
    /// Set for normal display. Clear gives the processor the palette, and blanks the screen.
    pub(super) display_on, set_display_on: 5;
}

impl AttributeIndex {
    /// The byte that selects register `index`.
    pub(super) fn byte(index: u8, display_on: bool) -> u8 {
        let mut byte = Self(index);
        byte.set_display_on(display_on);
        byte.0
    }
}

impl Driver<'_> {
    pub(super) fn crtc_port(&self) -> Port {
        match self.cached::<MiscOutput>().crtc_ports() {
            CrtcPorts::Mono => ports::MONO_CRTC,
            CrtcPorts::Color => ports::COLOR_CRTC,
        }
    }

    /// Records in the cache whether the CRT controller is at its colour ports (3Dxh).
    pub(super) fn set_cached_crtc_ports(&mut self, is_color: bool) {
        let ports = if is_color { CrtcPorts::Color } else { CrtcPorts::Mono };
        self.state.registers.misc = self.cached::<MiscOutput>().with_crtc_ports(ports).bits();
    }

    /// 3BAh or 3DAh: Input Status 1 when read, and Feature Control when written.
    pub(super) fn status_port(&self) -> Port {
        Port(self.crtc_port().0 + 6)
    }

    /// Reads Input Status 1, which also resets the attribute flip-flop to expect an index.
    pub(super) fn status(&mut self) -> InputStatus1 {
        InputStatus1::from_bits(self.bus.in8(self.status_port()))
    }

    /// The index port and index of a register, if it is accessed through an index and data pair.
    fn indexed(&self, location: Location) -> Option<(Port, u8)> {
        match location {
            Location::Sequencer(index) => Some((ports::SEQUENCER, index)),
            Location::Graphics(index) => Some((ports::GRAPHICS, index)),
            Location::Crtc(index) | Location::Mc6845(index) => Some((self.crtc_port(), index)),
            Location::Extension(index) => Some((self.state.extension_port, index)),
            _ => None,
        }
    }

    /// Writes a register, bypassing the cache. For a setup register, the caller enters setup mode.
    #[inline(never)]
    pub(super) fn write_uncached(&mut self, location: Location, value: u8) {
        if let Some((port, index)) = self.indexed(location) {
            return self.bus.out16(port, u16::from_le_bytes([index, value]));
        }
        let port = match location {
            Location::Attribute(index) => {
                // On IBM's EGA a task switch cannot read the flip-flop, and so cannot restore it.
                let interrupts = self.bus.hold_interrupts();
                self.select_attribute(index);
                self.bus.out8(self.attribute_data_port(), value);
                self.finish_attribute(index);
                return self.bus.restore_interrupts(interrupts);
            }
            Location::Setup(port) | Location::Direct(port) => port,
            Location::FeatureControl => self.status_port(),
            _ => ports::MISC_OUTPUT,
        };
        self.bus.out8(port, value);
    }

    /// Reads a register, bypassing the cache. For a setup register, the caller enters setup mode.
    #[inline(never)]
    pub(super) fn read_uncached(&mut self, location: Location) -> u8 {
        if let Some((port, index)) = self.indexed(location) {
            self.bus.out8(port, index);
            return self.bus.in8(port.next());
        }
        let port = match location {
            Location::Attribute(index) => {
                self.select_attribute(index);
                let value = if self.chip().is_ega() {
                    // A readable EGA returns the data at 3C0h, with the flip-flop in bit 7.
                    self.bus.in8(ports::ATTRIBUTE) & 0x7F
                } else {
                    self.bus.in8(ports::ATTRIBUTE.next())
                };
                self.status();
                self.finish_attribute(index);
                return value;
            }
            Location::Setup(port) | Location::Direct(port) => port,
            Location::FeatureControl => ports::READ_FEATURE_CONTROL,
            Location::MiscOutput => ports::READ_MISC_OUTPUT,
            _ => self.status_port(),
        };
        self.bus.in8(port)
    }

    /// The port for attribute data. XR02 selects it, in the same bits on all chips that have XR02.
    pub(super) fn attribute_data_port(&self) -> Port {
        match self.cached::<CpuInterface>().attribute_mapping() {
            AttributeMapping::Word => ports::ATTRIBUTE.next(),
            _ => ports::ATTRIBUTE,
        }
    }

    fn select_attribute(&mut self, index: u8) {
        self.status();
        let shown = index >= PALETTE_REGISTERS && !self.state.blanked;
        self.bus.out8(ports::ATTRIBUTE, AttributeIndex::byte(index, shown));
    }

    /// Unblanks the screen, if accessing register `index` blanked it.
    fn finish_attribute(&mut self, index: u8) {
        if index < PALETTE_REGISTERS && !self.state.blanked {
            self.bus.out8(ports::ATTRIBUTE, AttributeIndex::byte(0, true));
            self.status();
        }
    }

    /// Blanks or unblanks the screen through bit 5 of the attribute index.
    pub(super) fn blank(&mut self, blanked: bool) {
        self.state.blanked = blanked;
        self.status();
        self.bus.out8(ports::ATTRIBUTE, AttributeIndex::byte(0, !blanked));
        self.status();
    }
}
