//! The layout of the 320 register bytes in a snapshot. One function lists every register's offset,
//! and serves both saving and loading.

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

/// The register part of a snapshot. Unused bytes are 0.
pub type Stored = [u8; 320];

// Where each bank starts.
const XR: usize = 0;
const CR: usize = 128;
/// CRF7 to CRFF take the last 9 of the CRT controller's 64 bytes.
const EXTENDED_CR: usize = CR + 55;
const AR: usize = 192;
const GR: usize = 224;
const SR: usize = 240;
/// The registers outside the banks.
const SINGLES: usize = 248;
const MC6845: usize = SINGLES + 32;
const POWER_DOWN: usize = SINGLES + 48;

/// Calls `visit` with the snapshot offset and the bytes of each group of registers. Changes that
/// `visit` makes are written back.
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
    // Port 3D9h is stored in the byte of its alias, XR7E.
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
    for (offset, byte) in (SINGLES..).zip(singles) {
        visit(offset, core::slice::from_mut(byte));
    }
    [attributes.data_next, dac.reading, setup.awake, setup.subsystem_enabled] =
        [data_next, reading, awake, enabled].map(|flag| flag != 0);
    pen.address = u16::from_le_bytes([pen_low, pen_high]);
    (pen.latched, pen.pressed) = (pen_flags & 1 != 0, pen_flags & 2 != 0);

    let mut powered_down = [setup.powered_down.into()];
    visit(POWER_DOWN, &mut powered_down);
    setup.powered_down = powered_down != [0];
}

/// Serialises the registers. They are `&mut` only because [`visit`] also serves for loading.
pub fn store(regs: &mut Registers, mut dac: DacPorts) -> Stored {
    let mut stored = [0; size_of::<Stored>()];
    visit(regs, &mut dac, &mut |offset, bytes| {
        stored.iter_mut().skip(offset).zip(bytes).for_each(|(to, from)| *to = *from);
    });
    stored
}

pub fn load(stored: &Stored, regs: &mut Registers, dac: &mut DacPorts) {
    visit(regs, dac, &mut |offset, bytes| {
        bytes.iter_mut().zip(stored.iter().skip(offset)).for_each(|(to, from)| *to = *from);
    });
}

/// Whether `stored` sets only bits that the chip implements.
#[inline(never)]
pub fn is_valid(stored: &Stored, model: &Model) -> bool {
    let (mut regs, mut dac) = (Registers::default(), DacPorts::ZERO);
    set_every_bit(&mut regs, &mut dac, model);
    stored.iter().zip(&store(&mut regs, dac)).all(|(bits, possible)| bits & !possible == 0)
}

/// Sets every register bit that the chip implements.
fn set_every_bit(regs: &mut Registers, dac: &mut DacPorts, model: &Model) {
    for bank in [Bank::Sr, Bank::Cr, Bank::Gr, Bank::Ar, Bank::Xr] {
        for index in 0..=u8::MAX {
            regs.merge(bank, index, u8::MAX, model.writable(bank, index).unwrap_or(0));
        }
    }
    for extension in model.all_extensions() {
        regs.merge(extension.bank, extension.index, u8::MAX, extension.set_by_chip);
    }
    let masks = &model.masks;
    regs.misc.0 = masks.misc;
    regs.feature.0 = masks.feature;
    regs.legacy.mc6845 = masks.mc6845;
    regs.crtc.index = masks.crtc_index;
    regs.graphics.index = masks.graphics_index;
    regs.sequencer.index = Sequencer::INDEX_BITS;
    regs.attributes.index.0 = Index::BITS;
    regs.attributes.data_next = true;
    (regs.light_pen.latched, regs.light_pen.pressed) = (true, true);
    regs.setup.powered_down = model.power_down_pin;
    if model.is_ega() {
        regs.graphics.positions = [Graphics::POSITION_BITS; 2];
        regs.light_pen.address = u16::MAX;
    } else {
        let held = [Dac::LEVEL_BITS; 3];
        *dac = DacPorts { pel_mask: u8::MAX, address: u8::MAX, reading: true, channel: 3, held };
    }
    if model.emulates != Emulates::Nothing {
        regs.legacy.mode.0 = ModeControl::BITS;
        regs.legacy.colors.0 = ColorSelect::BITS;
        regs.legacy.hercules.0 = HerculesConfig::BITS;
    }
    if let Some(mode) = model.setup_mode {
        regs.setup.adapter.0 = Setup::ADAPTER_BITS;
        regs.setup.extensions.0 = mode.extension_enable_mask;
        regs.setup.system.0 = u8::MAX;
        (regs.setup.awake, regs.setup.subsystem_enabled) = (true, true);
        regs.extensions.index = Extensions::INDEX_BITS;
    }
}
