//! Datasheet facts for the 82C435 EGA and its 82A436 bus interface. `facts.rs` explains the fields.

use super::facts::{ClockLimits, Facts, Paging};
use crate::{
    board::{Clocks, Dac, MemorySpeed},
    units::{Hertz, Kib},
};

pub(super) const FACTS: Facts = Facts {
    name: "82c435",
    title: "82C435",
    stored_number: 5,
    is_ega: true,
    has_extension_registers: false,
    version_code: None,
    card_switches: 0,
    memory_sizes: &[Kib(256)],
    paging: Paging::None,
    drives_panel: false,
    interlaces: false,
    has_eight_bit_path: false,
    has_double_scan: true,
    chains_planes: false,
    repeats_split_line: false,
    has_output_pins: false,
    feature_outputs: 0b11,
    has_third_clock_select: false,
    max_clock_divisor: 1,
    // "Compatibility with DRAMs", which omits 80 ns memory. An access may take 3.5 clocks less
    // 6 ns. At 38 MHz that is 86 ns, which such memory meets.
    clock_limits: Some(ClockLimits { ns80: 380, ns100: 300, ns120: 270, ns150: 200 }),
    // The same table, and "CPU Bandwidth" under SR01.
    full_speed_limits: Some(ClockLimits { ns80: 200, ns100: 200, ns120: 200, ns150: 165 }),
    standard_grade_limit: Some(Hertz(25_000_000)),
    panel_clock_limit: Hertz(0),
    fast_memory: MemorySpeed::Ns80,
    typical_clocks: Clocks::EGA,
    typical_dac: Dac::None,
    all_clocks: Clocks::Crystals([
        Some(Clocks::EGA_14_MHZ),
        Some(Clocks::EGA_16_MHZ),
        Some(Hertz(38_000_000)),
        Some(Hertz(25_000_000)),
    ]),
};
