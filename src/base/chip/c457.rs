//! Datasheet facts for the 82C457 flat panel VGA. `facts.rs` explains the fields.

use super::facts::{ClockLimits, Facts, Paging};
use crate::{
    board::{Clocks, Dac, MemorySpeed},
    units::{Hertz, Kib},
};

pub(super) const FACTS: Facts = Facts {
    name: "82c457",
    title: "82C457",
    stored_number: 4,
    is_ega: false,
    has_extension_registers: true,
    version_code: Some(6),
    card_switches: 0,
    memory_sizes: &[Kib(256)],
    paging: Paging::Quad,
    drives_panel: true,
    interlaces: false,
    has_eight_bit_path: false,
    has_double_scan: true,
    chains_planes: false,
    repeats_split_line: false,
    has_output_pins: true,
    feature_outputs: 0b00,
    has_third_clock_select: false,
    max_clock_divisor: 1,
    // "Clock Timing", and 120 ns memory "for clock inputs up to 30 MHz".
    clock_limits: Some(ClockLimits { ns80: 400, ns100: 400, ns120: 300, ns150: 300 }),
    full_speed_limits: None,
    standard_grade_limit: None,
    panel_clock_limit: Hertz(32_258_000), // "Clock Timing": a period of 31 ns
    fast_memory: MemorySpeed::Ns100,
    typical_clocks: Clocks::VGA_AND_32_MHZ,
    typical_dac: Dac::C411,
    all_clocks: Clocks::VGA_AND_40_MHZ,
};
