//! The outputs that are not the picture.

use super::{beam::Sweep, raster::Raster};
use crate::{
    board::Slot,
    emu::{chips::requests::Level, circuit::Circuit, variant::quirk::Quirk},
};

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

pub fn pins(circuit: &Circuit, sweep: &Sweep) -> Pins {
    let (regs, logic, raster) = (&circuit.regs, circuit.logic(), Raster::new(circuit));
    let counter = sweep.counter_now(circuit, &raster);
    let beam = counter.beam(&raster.timing);
    let (across, down) = (raster.timing.horizontal, raster.timing.vertical);
    let own = logic.pins(regs);
    // "Diagnostic Register (XR7F)".
    let driven = !regs.extensions.video_floats();
    let syncs = regs.crtc.sync_enable();
    let vsync = beam.vertical_sync || regs.feature.vsync_with_display() && beam.displaying;

    // "Video Interface Register (XR28)".
    let blanked = across.blank.contains(beam.dot, across.total)
        || down.blank.contains(beam.line, down.total)
        || regs.sequencer.screen_off() && logic.blanking(regs).asserts_blank;
    let swapped = circuit.has(Quirk::BlankPinSwapped) && circuit.flat_panel().is_none();
    let asserted = if own.display_enable != swapped { beam.displaying } else { blanked };
    let positive = regs.extensions.blank_pin_positive() || circuit.is_ega();
    Pins {
        irq: irq(circuit, counter.interrupt).only_if(!own.irq_floats),
        trap: own.trap,
        ermen: own.ermen,
        gpout: own.gpout.only_if(circuit.board.slot == Slot::Isa),
        feature: own.feature,
        hsync: Level::of((syncs && beam.horizontal_sync) != across.sync_negative).only_if(driven),
        vsync: Level::of((syncs && vsync) != down.sync_negative).only_if(driven),
        blank: Level::of(asserted == positive).only_if(driven),
        rom_decode: own.rom_decode,
        wide_memory: logic.wide_memory(regs),
    }
}

/// "Emulation Mode Register (XR14)", bit 7.
fn irq(circuit: &Circuit, pending: bool) -> Level {
    let level = if circuit.regs.extensions.irq_always_driven() {
        Level::of(pending)
    } else if circuit.board.slot == Slot::MicroChannel {
        Level::Low.only_if(pending)
    } else {
        Level::High.only_if(pending && !circuit.has_setup_mode())
    };
    level.only_if(!circuit.regs.crtc.interrupt_off())
}
