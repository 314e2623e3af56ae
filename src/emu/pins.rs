//! The outputs that are not the picture.

use super::{fields::*, registers::xr, state::State};
use crate::{Chip, board::Slot};

/// What a pin is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Level {
    /// Driven low.
    Low,
    /// Driven high.
    High,
    /// Not driven, or not on this chip.
    Floating,
}

impl Level {
    fn of(high: bool) -> Self {
        if high { Self::High } else { Self::Low }
    }

    fn only_if(self, driven: bool) -> Self {
        if driven { self } else { Self::Floating }
    }
}

/// The chip's outputs between two bus cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Pins {
    /// The vertical interrupt: active high on ISA, active low on Micro Channel.
    pub irq: Level,
    /// TRAP/, which asks for an NMI when low. XR08 and XR09 can make it a plain output.
    pub trap: Level,
    /// ERMEN/ of the 82C451 and 82C457, which XR08 and XR09 can make a plain output.
    pub ermen: Level,
    /// GPOUT of the 82C453.
    pub gpout: Level,
    /// FCOUT0 and FCOUT1, from Feature Control.
    pub feature: [Level; 2],
    /// Horizontal sync.
    pub hsync: Level,
    /// Vertical sync.
    pub vsync: Level,
    /// BLANK/, which XR28 can invert or turn into display enable.
    pub blank: Level,
    /// Whether the 82C451 or 82C457 selects the BIOS ROM for reads of C0000h to C7FFFh.
    pub rom_decode: bool,
    /// Whether memory takes 16 bits in one cycle.
    pub wide_memory: bool,
}

impl State {
    pub fn wide_memory(&self) -> bool {
        match self.chip {
            Chip::Vga | Chip::C453 => true,
            Chip::C451 | Chip::C457 => self.regs.is(xr(0x02).bit(0)),
            Chip::Ega | Chip::C435 => false,
        }
    }

    pub fn pins(&self) -> Pins {
        let regs = &self.regs;
        let timing = self.raster().timing;
        let counter = self.counter_now(&timing);
        let beam = counter.beam(&timing);
        let (across, down) = (timing.horizontal, timing.vertical);
        let video = !regs.is(FLOAT_VIDEO);
        let syncs = regs.is(SYNC_ENABLE);
        let vsync = beam.vertical_sync || regs.is(FEATURE.bit(3)) && beam.displaying;

        let blanked = across.blank.contains(beam.dot, across.total)
            || down.blank.contains(beam.line, down.total)
            || regs.is(SCREEN_OFF) && (regs.is(xr(0x28).bit(3)) || !regs.is(xr(0x28).bit(2)));
        // The 82C457's datasheet gives XR28 bit 1 the opposite sense. A panel ignores it.
        let display_enable =
            self.drives_panel() || regs.is(xr(0x28).bit(1)) != (self.chip == Chip::C457);
        let asserted = if display_enable { beam.displaying } else { blanked };

        let general = matches!(self.chip, Chip::C451 | Chip::C457);
        let output = |pin, normal| match (regs.is(xr(0x08).bit(pin)), regs.is(xr(0x09).bit(pin))) {
            (false, false) => Level::of(normal),
            (false, true) => Level::Floating,
            (true, high) => Level::of(high),
        };
        let trapped = regs.get(TRAP_STATUS) & regs.get(TRAP_ENABLE) != 0 || self.c435_trap();
        let feature = |bit| {
            let level = Level::of(regs.is(FEATURE.bit(bit)) != (self.chip == Chip::C451));
            level.only_if(!matches!(self.chip, Chip::C453 | Chip::C457))
        };
        Pins {
            irq: self.irq(counter.interrupt).only_if(video || self.chip == Chip::C453),
            trap: output(1, !trapped).only_if(general || self.chip == Chip::C435),
            ermen: output(0, true).only_if(general),
            gpout: Level::of(self.gpout()).only_if(video && self.chip == Chip::C453),
            feature: [feature(0), feature(1)],
            hsync: Level::of((syncs && beam.horizontal_sync) != across.sync_negative)
                .only_if(video),
            vsync: Level::of((syncs && vsync) != down.sync_negative).only_if(video),
            blank: Level::of(asserted == (regs.is(xr(0x28).bit(0)) || self.chip.is_ega()))
                .only_if(video),
            rom_decode: general && !regs.is(xr(0x03).bit(0)),
            wide_memory: self.wide_memory(),
        }
    }

    fn irq(&self, pending: bool) -> Level {
        let level = if self.regs.is(xr(0x14).bit(7)) {
            Level::of(pending)
        } else if self.board.slot == Slot::MicroChannel {
            Level::Low.only_if(pending)
        } else {
            Level::High.only_if(pending && !self.chip.has_extension_registers())
        };
        level.only_if(!self.regs.is(INTERRUPT_OFF))
    }
}
