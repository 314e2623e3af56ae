//! Where a snapshot keeps each register.

use crate::emu::{
    blocks::{
        attributes::Index,
        dac::{Dac, DacPorts},
        extensions::{self, Extensions},
        graphics::Graphics,
        legacy::{ColorSelect, HerculesConfig, ModeControl},
        registers::{Bank, Registers},
        sequencer::Sequencer,
        setup::Setup,
    },
    chips::model::{Emulates, Model},
};

/// The registers' part of a snapshot. Places that nothing uses hold 0.
pub type Stored = [u8; 320];

// Where each bank starts.
const XR: usize = 0;
const CR: usize = 128;
/// CRF7 to CRFF end the CRT controller's 64 places.
const EXTENDED_CR: usize = CR + 55;
const AR: usize = 192;
const GR: usize = 224;
const SR: usize = 240;
/// The registers outside the banks.
const SINGLES: usize = 248;
const MC6845: usize = SINGLES + 32;
const POWER_DOWN: usize = SINGLES + 48;

/// Calls `visit` with each stored run of bytes and its place. It may change them.
fn visit(regs: &mut Registers, dac: &mut DacPorts, visit: &mut dyn FnMut(usize, &mut [u8])) {
    let Registers {
        misc,
        feature,
        sequencer,
        crtc,
        graphics,
        attributes,
        setup,
        extensions,
        legacy,
        light_pen: pen,
    } = regs;
    extensions.set_byte(extensions::COLOR_SELECT, legacy.colors.0);
    visit(XR, &mut extensions.data);
    legacy.colors.0 = extensions.byte(extensions::COLOR_SELECT);
    extensions.set_byte(extensions::COLOR_SELECT, 0);
    visit(CR, &mut crtc.data);
    visit(EXTENDED_CR, &mut crtc.extended);
    visit(AR, &mut attributes.data);
    visit(GR, &mut graphics.data);
    visit(SR, &mut sequencer.data);
    visit(MC6845, &mut legacy.mc6845);

    let flags = [attributes.data_next, dac.reading, setup.awake, setup.subsystem_enabled];
    let [mut data_next, mut reading, mut awake, mut enabled] = flags.map(u8::from);
    let (mut pen_high, mut pen_low) = (pen.high(), pen.low());
    let mut pen_flags = u8::from(pen.latched) | u8::from(pen.pressed) << 1;
    let ([red, green, blue], [position_a, position_b]) = (&mut dac.held, &mut graphics.positions);
    let singles = [
        &mut misc.0,
        &mut feature.0,
        &mut sequencer.index,
        &mut crtc.index,
        &mut graphics.index,
        &mut attributes.index.0,
        &mut extensions.index,
        &mut data_next,
        &mut dac.pel_mask,
        &mut dac.address,
        &mut reading,
        &mut dac.channel,
        red,
        green,
        blue,
        &mut setup.adapter.0,
        &mut awake,
        &mut setup.extensions.0,
        &mut enabled,
        &mut setup.system.0,
        &mut legacy.mode.0,
        &mut legacy.hercules.0,
        position_a,
        position_b,
        &mut pen_high,
        &mut pen_low,
        &mut pen_flags,
    ];
    for (place, byte) in (SINGLES..).zip(singles) {
        visit(place, core::slice::from_mut(byte));
    }
    [attributes.data_next, dac.reading, setup.awake, setup.subsystem_enabled] =
        [data_next, reading, awake, enabled].map(|flag| flag != 0);
    pen.address = u16::from_le_bytes([pen_low, pen_high]);
    (pen.latched, pen.pressed) = (pen_flags & 1 != 0, pen_flags & 2 != 0);

    let mut powered_down = [setup.powered_down.into()];
    visit(POWER_DOWN, &mut powered_down);
    setup.powered_down = powered_down != [0];
}

/// It works on a copy of the registers, which need not stay on the stack.
#[inline(never)]
pub fn store(regs: &Registers, mut dac: DacPorts) -> Stored {
    store_from(&mut regs.clone(), &mut dac)
}

fn store_from(regs: &mut Registers, dac: &mut DacPorts) -> Stored {
    let mut stored = [0; size_of::<Stored>()];
    visit(regs, dac, &mut |place, bytes| {
        stored.iter_mut().skip(place).zip(bytes).for_each(|(to, from)| *to = *from);
    });
    stored
}

pub fn load(stored: &Stored, regs: &mut Registers, dac: &mut DacPorts) {
    visit(regs, dac, &mut |place, bytes| {
        bytes.iter_mut().zip(stored.iter().skip(place)).for_each(|(to, from)| *to = *from);
    });
}

/// Whether a chip can hold every bit that is set.
#[inline(never)]
pub fn is_possible(stored: &Stored, model: &Model) -> bool {
    let (mut regs, mut dac) = (Registers::default(), DacPorts::ZERO);
    set_every_bit(&mut regs, &mut dac, model);
    stored.iter().zip(&store_from(&mut regs, &mut dac)).all(|(held, can)| held & !can == 0)
}

fn set_every_bit(regs: &mut Registers, dac: &mut DacPorts, model: &Model) {
    for bank in [Bank::Sr, Bank::Cr, Bank::Gr, Bank::Ar, Bank::Xr] {
        for index in 0..=u8::MAX {
            regs.merge(bank, index, u8::MAX, model.writable(bank, index).unwrap_or(0));
        }
    }
    for extension in model.all_extensions() {
        regs.merge(extension.bank, extension.index, u8::MAX, extension.set_by_chip);
    }
    let widths = &model.widths;
    (regs.misc.0, regs.feature.0, regs.legacy.mc6845) =
        (widths.misc, widths.feature, widths.mc6845);
    (regs.crtc.index, regs.graphics.index) = (widths.crtc_index, widths.graphics_index);
    (regs.sequencer.index, regs.attributes.index.0) = (Sequencer::INDEX_BITS, Index::BITS);
    regs.attributes.data_next = true;
    (regs.light_pen.latched, regs.light_pen.pressed) = (true, true);
    regs.setup.powered_down = model.power_down_pin;
    if model.is_ega() {
        (regs.graphics.positions, regs.light_pen.address) =
            ([Graphics::POSITION_BITS; 2], u16::MAX);
    } else {
        let held = [Dac::LEVEL_BITS; 3];
        *dac = DacPorts { pel_mask: u8::MAX, address: u8::MAX, reading: true, channel: 3, held };
    }
    if model.emulates != Emulates::Nothing {
        let legacy = &mut regs.legacy;
        (legacy.mode.0, legacy.colors.0) = (ModeControl::BITS, ColorSelect::BITS);
        legacy.hercules.0 = HerculesConfig::BITS;
    }
    if let Some(mode) = model.setup_mode {
        let setup = &mut regs.setup;
        (setup.adapter.0, setup.extensions.0) = (Setup::ADAPTER_BITS, mode.extension_enable);
        (setup.awake, setup.subsystem_enabled, setup.system.0) = (true, true, u8::MAX);
        regs.extensions.index = Extensions::INDEX_BITS;
    }
}
