//! Facts for IBM's EGA. `facts.rs` explains the fields.

use super::facts::{Facts, Paging};
use crate::{
    board::{Clocks, Dac, MemorySpeed},
    units::{Hertz, Kib},
};

pub(super) const FACTS: Facts = Facts {
    name: "ega",
    title: "EGA",
    stored_number: 1,
    is_ega: true,
    has_extension_registers: false,
    version_code: None,
    card_switches: 0,
    memory_sizes: &[Kib(64), Kib(128), Kib(256)],
    paging: Paging::None,
    drives_panel: false,
    interlaces: false,
    has_eight_bit_path: false,
    has_double_scan: false,
    chains_planes: true,
    repeats_split_line: true,
    has_output_pins: false,
    feature_outputs: 0b11,
    has_third_clock_select: false,
    max_clock_divisor: 1,
    clock_limits: None,
    full_speed_limits: None,
    standard_grade_limit: None,
    panel_clock_limit: Hertz(0),
    fast_memory: MemorySpeed::Ns100,
    typical_clocks: Clocks::EGA,
    typical_dac: Dac::None,
    all_clocks: Clocks::EGA,
};
