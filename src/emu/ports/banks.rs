//! The indexed registers: what they read as, what protects them, and what a write sets off.

use crate::emu::{
    blocks::{
        attributes,
        crtc::{self, *},
        extensions::{self, AttributeMapping, Group},
        fields::bit,
        registers::Bank,
        sequencer,
    },
    circuit::Circuit,
    scan::beam::Sweep,
    variant::quirk::Quirk,
};

/// The register that a bank's data port reaches.
#[inline]
pub fn selected(circuit: &Circuit, bank: Bank) -> u8 {
    circuit.logic().selected(&circuit.regs, bank)
}

/// What an indexed register reads as, if the chip has it.
pub fn value(circuit: &Circuit, bank: Bank, index: u8) -> Option<u8> {
    let regs = &circuit.regs;
    let flip_flop = regs.attributes.flip_flop_status();
    let stored = circuit.model.writable(bank, index).map(|_| regs.byte(bank, index));
    match (bank, index) {
        (Bank::Cr, LATCH | ATTRIBUTE_TOGGLE) if circuit.has(Quirk::NoLatchReadBack) => None,
        (Bank::Cr, LATCH) if !circuit.is_ega() => {
            Some(regs.graphics.latch(regs.graphics.read_map()))
        }
        // 82C451, "Attribute Controller Toggle Register (CR24)".
        (Bank::Cr, ATTRIBUTE_TOGGLE) if !circuit.is_ega() => {
            Some(flip_flop | regs.attributes.index.0)
        }
        (Bank::Xr, extensions::CPU_INTERFACE) => Some(stored? | flip_flop),
        (Bank::Xr, extensions::EMULATION_MODE) => Some(stored? | regs.legacy.hercules.0 << 2),
        _ => stored.or_else(|| circuit.logic().mirrored(regs, bank, index)),
    }
}

pub fn read(circuit: &Circuit, bank: Bank) -> u8 {
    value(circuit, bank, selected(circuit, bank)).unwrap_or(0)
}

// The bits that belong to another group than the rest of their register.
const LINE_COMPARE_8: u8 = 0x10;
const ROW_HEIGHT: u8 = 0x1F;
const INTERRUPT_CONTROL: u8 = 0x30;
const PROTECT: u8 = 0x80;
const LINES_BY_2: u8 = 0x04;

/// The bits of an indexed register that a write cannot change at present: "Write Protect Register
/// (XR15)".
pub fn protected(circuit: &Circuit, bank: Bank, index: u8) -> u8 {
    use Group::{Addressing, Cell, Controllers, Totals, Vertical};
    let regs = &circuit.regs;
    let all = |group| {
        let by_cr11 = matches!(group, Totals) && regs.crtc.protect();
        if by_cr11 || regs.extensions.protects(group) { u8::MAX } else { 0 }
    };
    let split = |bits: u8, group, rest| bits & all(group) | !bits & all(rest);
    match (bank, index) {
        (Bank::Ar, ..attributes::MODE_CONTROL) if regs.attributes.index.video_enable() => u8::MAX,
        (Bank::Sr, ..=sequencer::MEMORY_MODE) | (Bank::Gr | Bank::Ar, _) => all(Controllers),
        (Bank::Cr, ..=V_TOTAL) => all(Totals),
        (Bank::Cr, OVERFLOW) => split(LINE_COMPARE_8, Addressing, Totals),
        (Bank::Cr, MAX_SCAN_LINE) => split(ROW_HEIGHT, Cell, Vertical),
        (Bank::Cr, CURSOR_START | CURSOR_END) => all(Cell),
        (Bank::Cr, PRESET_ROW_SCAN | OFFSET | UNDERLINE | LINE_COMPARE) => all(Addressing),
        (Bank::Cr, V_SYNC_START | V_DISPLAY_END | V_BLANK_START | V_BLANK_END) => all(Vertical),
        (Bank::Cr, V_SYNC_END) if circuit.has(Quirk::ProtectBitWritable) => {
            split(INTERRUPT_CONTROL, Addressing, Vertical) & !PROTECT
        }
        (Bank::Cr, V_SYNC_END) => split(INTERRUPT_CONTROL, Addressing, Vertical),
        (Bank::Cr, crtc::MODE_CONTROL) => split(LINES_BY_2, Vertical, Addressing),
        _ => 0,
    }
}

pub fn write(circuit: &mut Circuit, sweep: &mut Sweep, bank: Bank, value: u8) {
    let index = selected(circuit, bank);
    let moves_beam = match bank {
        Bank::Sr => {
            matches!(index, sequencer::CLOCKING_MODE | sequencer::COUNTER_RESET)
                || sweep.counter.held
        }
        Bank::Cr | Bank::Xr => true,
        Bank::Gr | Bank::Ar => false,
    };
    let blink_held = bank == Bank::Ar && circuit.logic().blink_rate(&circuit.regs).held;
    if moves_beam || blink_held {
        sweep.catch_up(circuit);
    }
    if blink_held {
        circuit.regs.attributes.blink_origin = sweep.counter.frame as u8 % attributes::BLINK_PERIOD;
    }
    let counter = &mut sweep.counter;
    match (bank, index) {
        // "Sequencer Horizontal Character Counter Reset Register (SR07)".
        (Bank::Sr, _) if !circuit.is_ega() => counter.held = index == sequencer::COUNTER_RESET,
        (Bank::Cr, _) if END_DISPLAY.contains(&index) => counter.cut_short |= bit(value, 0),
        // Writing 1 clears.
        (Bank::Xr, extensions::TRAP_STATUS) => circuit.regs.merge(bank, index, 0, value),
        _ => {}
    }
    if let Some(bits) = circuit.model.writable(bank, index) {
        let bits = bits & !protected(circuit, bank, index);
        circuit.regs.merge(bank, index, value, bits);
    }
    let regs = &mut circuit.regs;
    counter.interrupt &= regs.crtc.interrupt_armed();
    regs.attributes.data_next &= regs.extensions.attribute_mapping() != AttributeMapping::Paired;
}
