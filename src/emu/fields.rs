//! Register fields, as the emulator reads the datasheets.

use super::registers::{Field, Slot, ar, cr, gr, single, sr, xr};

pub const MISC: Slot = single(0);
pub const COLOR_PORTS: Field = MISC.bit(0);
pub const RAM_ENABLE: Field = MISC.bit(1);
pub const CLOCK_SELECT: Field = MISC.bits(3, 2);
pub const NORMAL_PAGE: Field = MISC.bit(5);
pub const HSYNC_NEGATIVE: Field = MISC.bit(6);
pub const VSYNC_NEGATIVE: Field = MISC.bit(7);
pub const FEATURE: Slot = single(1);
pub const FEATURE_OUTPUTS: Field = FEATURE.bits(1, 0);

pub const SR_INDEX: Slot = single(2);
pub const CR_INDEX: Slot = single(3);
pub const GR_INDEX: Slot = single(4);
pub const AR_INDEX: Slot = single(5);
pub const AR_SELECTED: Field = AR_INDEX.bits(4, 0);
pub const VIDEO_ENABLE: Field = AR_INDEX.bit(5);
pub const XR_INDEX: Slot = single(6);
pub const AR_DATA_NEXT: Field = single(7).bit(0);

pub const PEL_MASK: Slot = single(8);
pub const DAC_ADDRESS: Slot = single(9);
pub const DAC_READING: Field = single(10).bit(0);
pub const DAC_CHANNEL: Field = single(11).bits(1, 0);
pub const DAC_HELD: [Slot; 3] = [single(12), single(13), single(14)];

pub const SEQUENCER_RUN: Field = sr(0).bits(1, 0);
pub const EIGHT_DOTS: Field = sr(1).bit(0);
pub const SHIFT_LOAD: Field = sr(1).bit(2);
pub const HALF_CLOCK: Field = sr(1).bit(3);
pub const SHIFT_FOUR: Field = sr(1).bit(4);
pub const SCREEN_OFF: Field = sr(1).bit(5);
pub const MAP_MASK: Field = sr(2).bits(3, 0);
/// The 16 KB block and the 8 KB half of it that hold the font, by attribute bit 3.
pub const FONTS: [(Field, Field); 2] =
    [(sr(3).bits(1, 0), sr(3).bit(4)), (sr(3).bits(3, 2), sr(3).bit(5))];
pub const EXTENDED_MEMORY: Field = sr(4).bit(1);
pub const SEQUENTIAL: Field = sr(4).bit(2);
pub const CHAIN_4: Field = sr(4).bit(3);

pub const H_TOTAL: Slot = cr(0x00);
pub const H_DISPLAY_END: Slot = cr(0x01);
pub const H_BLANK_START: Slot = cr(0x02);
pub const H_BLANK_END: Slot = cr(0x03);
pub const H_SYNC_START: Slot = cr(0x04);
pub const H_SYNC_END: Slot = cr(0x05);
pub const V_TOTAL: (Slot, Field, Field) = (cr(0x06), cr(7).bit(0), cr(7).bit(5));
pub const V_DISPLAY_END: (Slot, Field, Field) = (cr(0x12), cr(7).bit(1), cr(7).bit(6));
pub const V_SYNC_START: (Slot, Field, Field) = (cr(0x10), cr(7).bit(2), cr(7).bit(7));
pub const V_BLANK_START: (Slot, Field, Field) = (cr(0x15), cr(7).bit(3), cr(9).bit(5));
pub const LINE_COMPARE: (Slot, Field, Field) = (cr(0x18), cr(7).bit(4), cr(9).bit(6));
pub const PRESET_ROW_SCAN: Field = cr(0x08).bits(4, 0);
pub const BYTE_PAN: Field = cr(0x08).bits(6, 5);
pub const LAST_ROW_SCAN: Field = cr(0x09).bits(4, 0);
pub const DOUBLE_SCAN: Field = cr(0x09).bit(7);
pub const CURSOR_START: Field = cr(0x0A).bits(4, 0);
pub const CURSOR_OFF: Field = cr(0x0A).bit(5);
pub const CURSOR_END: Field = cr(0x0B).bits(4, 0);
pub const CURSOR_SKEW: Field = cr(0x0B).bits(6, 5);
pub const START_HIGH: Slot = cr(0x0C);
pub const START_LOW: Slot = cr(0x0D);
pub const CURSOR_HIGH: Slot = cr(0x0E);
pub const CURSOR_LOW: Slot = cr(0x0F);
pub const V_SYNC_END: Field = cr(0x11).bits(3, 0);
pub const INTERRUPT_ARMED: Field = cr(0x11).bit(4);
pub const INTERRUPT_OFF: Field = cr(0x11).bit(5);
pub const PROTECT: Field = cr(0x11).bit(7);
pub const OFFSET: Slot = cr(0x13);
pub const UNDERLINE: Field = cr(0x14).bits(4, 0);
pub const COUNT_BY_4: Field = cr(0x14).bit(5);
pub const DOUBLEWORD: Field = cr(0x14).bit(6);
pub const V_BLANK_END: Slot = cr(0x16);
pub const KEEP_BIT_13: Field = cr(0x17).bit(0);
pub const KEEP_BIT_14: Field = cr(0x17).bit(1);
pub const LINES_BY_2: Field = cr(0x17).bit(2);
pub const COUNT_BY_2: Field = cr(0x17).bit(3);
pub const WRAP_AT_15: Field = cr(0x17).bit(5);
pub const BYTE_MODE: Field = cr(0x17).bit(6);
pub const SYNC_ENABLE: Field = cr(0x17).bit(7);

pub const SET_RESET: Field = gr(0).bits(3, 0);
pub const ENABLE_SET_RESET: Field = gr(1).bits(3, 0);
pub const COLOR_COMPARE: Field = gr(2).bits(3, 0);
pub const ROTATE: Field = gr(3).bits(2, 0);
pub const FUNCTION: Field = gr(3).bits(4, 3);
pub const READ_MAP: Field = gr(4).bits(1, 0);
pub const READ_MAP_HIGH: Field = gr(4).bit(2);
pub const WRITE_MODE: Field = gr(5).bits(1, 0);
pub const READ_COMPARE: Field = gr(5).bit(3);
pub const READ_ODD_EVEN: Field = gr(5).bit(4);
pub const SHIFT_MODE: Field = gr(5).bits(6, 5);
pub const CHAIN_ODD_EVEN: Field = gr(6).bit(1);
pub const MEMORY_MAP: Field = gr(6).bits(3, 2);
pub const COLOR_CARE: Field = gr(7).bits(3, 0);
pub const BIT_MASK: Slot = gr(8);

pub const GRAPHICS: Field = ar(0x10).bit(0);
pub const LINE_GRAPHICS: Field = ar(0x10).bit(2);
pub const BLINK: Field = ar(0x10).bit(3);
pub const SPLIT_UNPANNED: Field = ar(0x10).bit(5);
pub const EIGHT_BIT_COLOR: Field = ar(0x10).bit(6);
pub const SELECT_BITS_5_4: Field = ar(0x10).bit(7);
pub const OVERSCAN: Slot = ar(0x11);
pub const PLANE_ENABLE: Field = ar(0x12).bits(3, 0);
pub const STATUS_MUX: Field = ar(0x12).bits(5, 4);
pub const PEL_PAN: Field = ar(0x13).bits(3, 0);
pub const COLOR_SELECT_LOW: Field = ar(0x14).bits(1, 0);
pub const COLOR_SELECT_HIGH: Field = ar(0x14).bits(3, 2);

// Setup ports of the 82C451, 82C453 and 82C457.
pub const ADAPTER_ENABLE: Slot = single(15);
pub const GLOBAL_ENABLE: Slot = single(16);
pub const EXTENSION_ENABLE: Slot = single(17);
pub const EXTENSIONS_AT_3B6: Field = EXTENSION_ENABLE.bit(6);
pub const EXTENSIONS_OPEN: Field = EXTENSION_ENABLE.bit(7);
pub const SUBSYSTEM_ENABLE: Slot = single(18);
pub const SYSTEM_SETUP: Slot = single(19);

// Extension registers that more than one file reads.
pub const AR_MAPPING: Field = xr(0x02).bits(4, 3);
pub const TEN_BIT_PORTS: Field = xr(0x02).bit(5);
pub const QUAD_MODE: Field = xr(0x04).bit(2);
pub const EMULATION: Field = xr(0x14).bits(1, 0);
pub const TRAP_ENABLE: Slot = xr(0x16);
pub const TRAP_STATUS: Slot = xr(0x17);
pub const FLOAT_VIDEO: Field = xr(0x7F).bit(0);
pub const FLOAT_MEMORY: Field = xr(0x7F).bit(1);

// CGA, MDA and Hercules.
pub const MODE_CONTROL: Slot = single(20);
pub const MODE_80_COLUMNS: Field = MODE_CONTROL.bit(0);
pub const MODE_GRAPHICS: Field = MODE_CONTROL.bit(1);
pub const MODE_MONO: Field = MODE_CONTROL.bit(2);
pub const MODE_VIDEO: Field = MODE_CONTROL.bit(3);
pub const MODE_640: Field = MODE_CONTROL.bit(4);
pub const MODE_BLINK: Field = MODE_CONTROL.bit(5);
pub const MODE_PAGE_1: Field = MODE_CONTROL.bit(7);
pub const CGA_COLORS: Slot = xr(0x7E);
pub const HERCULES: Slot = single(21);
pub const HERCULES_GRAPHICS: Field = HERCULES.bit(0);
pub const HERCULES_PAGE_1: Field = HERCULES.bit(1);

// The EGA and the 82C435.
pub const POSITION_A: Slot = single(22);
pub const POSITION_B: Slot = single(23);
pub const PEN_HIGH: Slot = single(24);
pub const PEN_LOW: Slot = single(25);
pub const PEN_LATCHED: Field = single(26).bit(0);
pub const PEN_PRESSED: Field = single(26).bit(1);
pub const INTERNAL_VIDEO_OFF: Field = MISC.bit(4);
pub const C435_EXTENDED: Field = cr(0x17).bit(4);
pub const LINE_400: Slot = cr(0xF9);
pub const C435_MODE: Slot = cr(0xFF);

/// One of the 82C435's copies of the 6845's registers.
pub const fn mc6845(index: u8) -> Slot {
    single(32 + index % 16)
}
