//! Datasheet facts for the 82C451 VGA. `facts.rs` explains the fields.

use super::facts::{ClockLimits, Facts, Paging};
use crate::{
    board::{Clocks, Dac, MemorySpeed},
    units::{Hertz, Kib},
};

pub(super) const FACTS: Facts = Facts {
    name: "82c451",
    title: "82C451",
    stored_number: 2,
    is_ega: false,
    has_extension_registers: true,
    version_code: Some(0),
    card_switches: 4,
    memory_sizes: &[Kib(256)],
    paging: Paging::Quad,
    drives_panel: false,
    interlaces: false,
    has_eight_bit_path: false,
    has_double_scan: true,
    chains_planes: false,
    repeats_split_line: false,
    has_output_pins: true,
    feature_outputs: 0b11,
    has_third_clock_select: false,
    max_clock_divisor: 1,
    // "Clock Timing". The datasheet gives no limits by memory speed.
    clock_limits: Some(ClockLimits { ns80: 400, ns100: 400, ns120: 400, ns150: 400 }),
    full_speed_limits: None,
    standard_grade_limit: None,
    panel_clock_limit: Hertz(0),
    fast_memory: MemorySpeed::Ns100,
    typical_clocks: Clocks::VGA_AND_40_MHZ,
    typical_dac: Dac::Brooktree,
    all_clocks: Clocks::VGA_AND_40_MHZ,
};
