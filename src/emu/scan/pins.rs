//! Computes the levels of the chip's output pins, such as sync, interrupt and blanking, for
//! [`Emulator::pins`](crate::emu::Emulator::pins).

use super::{beam::Timebase, raster::Raster};
use crate::{
    board::Slot,
    emu::{chips::overrides::Level, state::CardState, variant::quirk::Quirk},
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
    /// Whether a trap asks for an NMI. A board that uses TRAP/ as a plain output, such as to switch
    /// a panel, does not wire it to the NMI, so a low level alone is no request.
    pub nmi: bool,
    /// ERMEN/, the early memory indicator of the 82C451 and 82C457, which XR08 and XR09 can make a
    /// plain output.
    pub ermen: Level,
    /// GPOUT, the general-purpose output of the 82C453.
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
    /// Whether a 16-bit memory access takes a single bus cycle.
    pub memory_is_16_bit: bool,
}

pub fn pins(state: &CardState, timebase: &Timebase) -> Pins {
    let (regs, logic, raster) = (&state.regs, state.logic(), Raster::new(state));
    let counter = timebase.counter_now(state, &raster);
    let beam = counter.beam(&raster.timing);
    let (horizontal, vertical) = (raster.timing.horizontal, raster.timing.vertical);
    let chip_pins = logic.pins(regs);
    // Datasheet: "Diagnostic Register (XR7F)".
    let driven = !regs.extensions.video_floats();
    let syncs = regs.crtc.sync_enable();
    let vsync = beam.vertical_sync || regs.feature.vsync_with_display() && beam.displaying;

    // The BLANK/ pin. Datasheet: "Video Interface Register (XR28)".
    let blanked = horizontal.blank.contains(beam.dot, horizontal.total)
        || vertical.blank.contains(beam.line, vertical.total)
        || regs.sequencer.screen_off() && logic.blanking(regs).asserts_blank;
    let swapped = state.has(Quirk::BlankPinSwapped) && state.flat_panel().is_none();
    let asserted = if chip_pins.display_enable != swapped { beam.displaying } else { blanked };
    let positive = regs.extensions.blank_pin_positive() || state.is_ega();
    Pins {
        irq: irq(state, counter.interrupt).only_if(!chip_pins.irq_floats),
        trap: chip_pins.trap,
        nmi: chip_pins.trap == Level::Low && !chip_pins.trap_is_plain_output,
        ermen: chip_pins.ermen,
        gpout: chip_pins.gpout.only_if(state.board.slot == Slot::Isa),
        feature: chip_pins.feature,
        hsync: Level::of((syncs && beam.horizontal_sync) != horizontal.sync_negative)
            .only_if(driven),
        vsync: Level::of((syncs && vsync) != vertical.sync_negative).only_if(driven),
        blank: Level::of(asserted == positive).only_if(driven),
        rom_decode: chip_pins.rom_decode,
        memory_is_16_bit: logic.memory_is_16_bit(regs),
    }
}

/// The level of the IRQ pin. Datasheet: "Emulation Mode Register (XR14)", bit 7.
fn irq(state: &CardState, pending: bool) -> Level {
    let level = if state.regs.extensions.irq_always_driven() {
        Level::of(pending)
    } else if state.board.slot == Slot::MicroChannel {
        Level::Low.only_if(pending)
    } else {
        Level::High.only_if(pending && !state.has_setup_mode())
    };
    level.only_if(!state.regs.crtc.interrupt_off())
}
