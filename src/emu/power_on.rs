//! What a card holds when the power comes on.

use super::{
    blocks::{
        attributes, crtc,
        dac::{Dac, DacPorts},
        extensions::VERSION,
        general::Feature,
        graphics::Graphics,
        registers::{Bank, Registers},
        setup::SystemSetup,
    },
    circuit::Circuit,
    variant::{noise::Noise, quirk::Quirk},
};
use crate::{frame::Pixel, units::Kib};

/// The bits of XR00 that count the steps of the silicon.
pub const REVISION_BITS: u8 = 0x0F;

/// The bits of the standard indexed registers that a reset clears. The rest are undefined:
/// "Vertical Sync End Register (CR11)" and "CRT Mode Control Register (CR17)".
const CLEARED: [(u8, u8); 2] = [(crtc::V_SYNC_END, 0xB0), (crtc::MODE_CONTROL, 0x90)];

pub fn power_on(circuit: &mut Circuit, memory: &mut [u8]) {
    circuit.regs = Registers::default();
    circuit.dac.ports = DacPorts::ZERO;
    circuit.dac.entries.fill(Pixel::BLACK);
    reset(circuit, Kib((memory.len() / 1024) as u16));
    match circuit.variant.seed.map(Noise) {
        None => memory.fill(0),
        Some(mut noise) => {
            scramble_registers(circuit, &mut noise);
            if !circuit.is_ega() {
                scramble_dac(&mut circuit.dac, &mut noise);
            }
            noise.fill(memory);
        }
    }
}

/// Sets the registers whose reset value is not 0.
fn reset(circuit: &mut Circuit, memory: Kib) {
    let Circuit { model, regs, board, variant, .. } = circuit;
    for extension in model.all_extensions() {
        regs.merge(extension.bank, extension.index, extension.reset, u8::MAX);
    }
    if let Some(revision) = variant.revision {
        regs.merge(Bank::Xr, VERSION, revision, REVISION_BITS);
    }
    model.logic.read_straps(regs, board, memory);
    if model.setup_mode.is_some() {
        regs.setup.system = SystemSetup::idle(variant.quirks.contains(Quirk::SetupOnHigh));
    }
}

/// "The state of most of the Standard VGA Registers is undefined at reset", says the note under
/// "Extension Registers". Miscellaneous Output, the sequencer's index, the setup ports and the
/// older cards' mode registers are cleared.
fn scramble_registers(circuit: &mut Circuit, noise: &mut Noise) {
    let Circuit { model, regs, .. } = circuit;
    let banks = [Bank::Sr, Bank::Cr, Bank::Gr, Bank::Ar];
    for (bank, index) in banks.into_iter().flat_map(|bank| (0..0x20).map(move |at| (bank, at))) {
        regs.merge(bank, index, noise.byte(), model.writable(bank, index).unwrap_or(0));
    }
    for (index, bits) in CLEARED {
        regs.merge(Bank::Cr, index, 0, bits);
    }
    for extension in model.all_extensions() {
        regs.merge(extension.bank, extension.index, noise.byte(), extension.undefined);
    }
    let widths = &model.widths;
    regs.feature.0 = noise.byte() & widths.feature & Feature::OUTPUT_BITS;
    regs.crtc.index = noise.byte() & widths.crtc_index;
    regs.graphics.index = noise.byte() & widths.graphics_index;
    regs.attributes.index.0 = noise.byte() & attributes::Index::BITS;
    regs.attributes.data_next = noise.flag();
    noise.fill(&mut regs.graphics.latches);
    regs.legacy.mc6845 = widths.mc6845.map(|bits| noise.byte() & bits);
    if model.setup_mode.is_some() {
        regs.extensions.index = noise.byte() % regs.extensions.data.len() as u8;
    }
    if model.is_ega() {
        regs.graphics.positions = [(); 2].map(|()| noise.byte() & Graphics::POSITION_BITS);
        regs.light_pen.address = u16::from_le_bytes([noise.byte(), noise.byte()]);
        regs.light_pen.latched = noise.flag();
    }
}

/// A DAC has no reset pin.
fn scramble_dac(dac: &mut Dac, noise: &mut Noise) {
    let levels = |noise: &mut Noise| [(); 3].map(|()| noise.byte() & Dac::LEVEL_BITS);
    dac.ports = DacPorts {
        pel_mask: noise.byte(),
        address: noise.byte(),
        reading: noise.flag(),
        channel: noise.byte() % 3,
        held: levels(noise),
    };
    (0..=u8::MAX).for_each(|index| dac.set_entry(index, levels(noise)));
}
