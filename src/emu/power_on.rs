//! Sets the registers, the DAC and memory to their power-on values: the datasheet's reset values
//! where it gives them, and elsewhere zeros or seeded random values.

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
    state::CardState,
    variant::quirk::Quirk,
};
use crate::{frame::Pixel, units::Kib};

/// The bits of XR00 that hold the silicon revision.
pub const REVISION_BITS: u8 = 0x0F;

/// The bits of the standard indexed registers that a reset clears, as (CRT controller index, mask).
/// The rest are undefined. Datasheet: "Vertical Sync End Register (CR11)" and "CRT Mode Control
/// Register (CR17)".
const CLEARED: [(u8, u8); 2] = [(crtc::V_SYNC_END, 0xB0), (crtc::MODE_CONTROL, 0x90)];

pub fn power_on(state: &mut CardState, memory: &mut [u8]) {
    state.regs = Registers::default();
    state.dac.ports = DacPorts::ZERO;
    state.dac.entries.fill(Pixel::BLACK);
    reset(state, Kib((memory.len() / 1024) as u16));
    match state.variant.seed.map(Rng) {
        None => memory.fill(0),
        Some(mut rng) => {
            scramble_registers(state, &mut rng);
            if !state.is_ega() {
                scramble_dac(&mut state.dac, &mut rng);
            }
            rng.fill(memory);
        }
    }
}

/// Sets the registers whose reset value is not 0.
fn reset(state: &mut CardState, memory: Kib) {
    let CardState { model, regs, board, variant, .. } = state;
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

/// Randomises the registers that have no reset value. "The state of most of the Standard VGA
/// Registers is undefined at reset", says the datasheet's note under "Extension Registers".
/// Miscellaneous Output, the sequencer's index, the setup ports and the older cards' mode registers
/// stay cleared.
fn scramble_registers(state: &mut CardState, rng: &mut Rng) {
    let CardState { model, regs, .. } = state;
    let banks = [Bank::Sr, Bank::Cr, Bank::Gr, Bank::Ar];
    for (bank, index) in banks.into_iter().flat_map(|bank| (0..0x20).map(move |at| (bank, at))) {
        regs.merge(bank, index, rng.byte(), model.writable(bank, index).unwrap_or(0));
    }
    for (index, bits) in CLEARED {
        regs.merge(Bank::Cr, index, 0, bits);
    }
    for extension in model.all_extensions() {
        regs.merge(extension.bank, extension.index, rng.byte(), extension.undefined);
    }
    let masks = &model.masks;
    regs.feature.0 = rng.byte() & masks.feature & Feature::OUTPUT_BITS;
    regs.crtc.index = rng.byte() & masks.crtc_index;
    regs.graphics.index = rng.byte() & masks.graphics_index;
    regs.attributes.index.0 = rng.byte() & attributes::Index::BITS;
    regs.attributes.data_next = rng.flag();
    rng.fill(&mut regs.graphics.latches);
    regs.legacy.mc6845 = masks.mc6845.map(|bits| rng.byte() & bits);
    if model.setup_mode.is_some() {
        regs.extensions.index = rng.byte() % regs.extensions.data.len() as u8;
    }
    if model.is_ega() {
        regs.graphics.positions = [(); 2].map(|()| rng.byte() & Graphics::POSITION_BITS);
        regs.light_pen.address = u16::from_le_bytes([rng.byte(), rng.byte()]);
        regs.light_pen.latched = rng.flag();
    }
}

/// A DAC has no reset pin, so all of its state is random.
fn scramble_dac(dac: &mut Dac, rng: &mut Rng) {
    let levels = |rng: &mut Rng| [(); 3].map(|()| rng.byte() & Dac::LEVEL_BITS);
    dac.ports = DacPorts {
        pel_mask: rng.byte(),
        address: rng.byte(),
        reading: rng.flag(),
        channel: rng.byte() % 3,
        held: levels(rng),
    };
    (0..=u8::MAX).for_each(|index| dac.set_entry(index, levels(rng)));
}

/// The SplitMix64 random generator. It is written out here because a seed must give the same card
/// in every version, which no random number crate promises.
struct Rng(u64);

impl Rng {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn byte(&mut self) -> u8 {
        self.next() as u8
    }

    fn flag(&mut self) -> bool {
        self.next() & 1 != 0
    }

    fn fill(&mut self, bytes: &mut [u8]) {
        let (words, rest) = bytes.as_chunks_mut();
        words.iter_mut().for_each(|word| *word = self.next().to_le_bytes());
        rest.fill_with(|| self.byte());
    }
}
