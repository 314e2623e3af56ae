//! Reads and writes of the indexed registers (SR, CR, GR, AR and XR), including write protection
//! and the side effects of a write.

use crate::emu::{
    blocks::{
        attributes,
        crtc::{self, *},
        extensions::{self, AttributeMapping, Group},
        fields::bit,
        registers::Bank,
        sequencer,
    },
    scan::beam::Timebase,
    state::CardState,
    variant::quirk::Quirk,
};

/// The index of the register that a bank's data port currently reaches.
pub fn selected(state: &CardState, bank: Bank) -> u8 {
    state.logic().selected(&state.regs, bank)
}

/// The value that a read of an indexed register returns, or `None` if the chip lacks it.
pub fn value(state: &CardState, bank: Bank, index: u8) -> Option<u8> {
    let regs = &state.regs;
    let flip_flop = regs.attributes.flip_flop_status();
    let stored = state.model.writable(bank, index).map(|_| regs.byte(bank, index));
    match (bank, index) {
        (Bank::Cr, LATCH | ATTRIBUTE_TOGGLE) if state.has(Quirk::NoLatchReadBack) => None,
        (Bank::Cr, LATCH) if !state.is_ega() => Some(regs.graphics.latch(regs.graphics.read_map())),
        // 82C451 datasheet: "Attribute Controller Toggle Register (CR24)".
        (Bank::Cr, ATTRIBUTE_TOGGLE) if !state.is_ega() => {
            Some(flip_flop | regs.attributes.index.0)
        }
        (Bank::Xr, extensions::CPU_INTERFACE) => Some(stored? | flip_flop),
        // Bits 3 and 2 show the Hercules configuration register.
        (Bank::Xr, extensions::EMULATION_MODE) => Some(stored? | regs.legacy.hercules.0 << 2),
        _ => stored.or_else(|| state.logic().mirrored(regs, bank, index)),
    }
}

pub fn read(state: &CardState, bank: Bank) -> u8 {
    value(state, bank, selected(state, bank)).unwrap_or(0)
}

// Bits whose write-protect group differs from the rest of their register.
const LINE_COMPARE_8: u8 = 0x10;
const ROW_HEIGHT: u8 = 0x1F;
const INTERRUPT_CONTROL: u8 = 0x30;
const PROTECT: u8 = 0x80;
const LINES_BY_2: u8 = 0x04;

/// The currently write-protected bits of an indexed register. Datasheet: "Write Protect Register
/// (XR15)".
pub fn protected(state: &CardState, bank: Bank, index: u8) -> u8 {
    use Group::{Addressing, Cell, Controllers, Totals, Vertical};
    let regs = &state.regs;
    // The mask for a register that is wholly in one group.
    let all = |group| {
        let by_cr11 = matches!(group, Totals) && regs.crtc.protect();
        if by_cr11 || regs.extensions.protects(group) { u8::MAX } else { 0 }
    };
    // The mask for a register with `bits` in `group`, and its other bits in `rest`.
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
        (Bank::Cr, V_SYNC_END) if state.has(Quirk::ProtectBitWritable) => {
            split(INTERRUPT_CONTROL, Addressing, Vertical) & !PROTECT
        }
        (Bank::Cr, V_SYNC_END) => split(INTERRUPT_CONTROL, Addressing, Vertical),
        (Bank::Cr, crtc::MODE_CONTROL) => split(LINES_BY_2, Vertical, Addressing),
        _ => 0,
    }
}

/// Writes the selected register. If that can change the timing, the beam is first brought up to
/// date under the old timing.
pub fn write(state: &mut CardState, timebase: &mut Timebase, bank: Bank, value: u8) {
    let index = selected(state, bank);
    let moves_beam = match bank {
        Bank::Sr => {
            matches!(index, sequencer::CLOCKING_MODE | sequencer::COUNTER_RESET)
                || timebase.counter.held
        }
        Bank::Cr | Bank::Xr => true,
        Bank::Gr | Bank::Ar => false,
    };
    let blink_held = bank == Bank::Ar && state.logic().blink_rate(&state.regs).held;
    if moves_beam || blink_held {
        timebase.catch_up(state);
    }
    if blink_held {
        state.regs.attributes.blink_origin =
            timebase.counter.frame as u8 % attributes::BLINK_PERIOD;
    }
    let counter = &mut timebase.counter;
    match (bank, index) {
        // A write to SR07 holds the character counter at 0, until another sequencer register is
        // written. Datasheet: "Sequencer Horizontal Character Counter Reset Register (SR07)".
        (Bank::Sr, _) if !state.is_ega() => counter.held = index == sequencer::COUNTER_RESET,
        (Bank::Cr, _) if END_DISPLAY.contains(&index) => counter.cut_short |= bit(value, 0),
        // Writing 1 to a trap's status bit clears it.
        (Bank::Xr, extensions::TRAP_STATUS) => state.regs.merge(bank, index, 0, value),
        _ => {}
    }
    if let Some(bits) = state.model.writable(bank, index) {
        let bits = bits & !protected(state, bank, index);
        state.regs.merge(bank, index, value, bits);
    }
    let regs = &mut state.regs;
    if !regs.crtc.interrupt_armed() {
        counter.interrupt = false;
    }
    if regs.extensions.attribute_mapping() == AttributeMapping::Paired {
        regs.attributes.data_next = false;
    }
}
