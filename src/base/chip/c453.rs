//! Datasheet facts for the 82C453 Ultra VGA. `facts.rs` explains the fields.

use super::facts::{ClockLimits, Facts, Paging};
use crate::{
    board::{Clocks, Dac, MemorySpeed},
    units::{Hertz, Kib},
};

pub(super) const FACTS: Facts = Facts {
    name: "82c453",
    title: "82C453",
    stored_number: 3,
    is_ega: false,
    has_extension_registers: true,
    version_code: Some(3),
    card_switches: 3,
    memory_sizes: &[Kib(256), Kib(512), Kib(1024)],
    paging: Paging::Sliding,
    drives_panel: false,
    interlaces: true,
    has_eight_bit_path: true,
    has_double_scan: true,
    chains_planes: false,
    repeats_split_line: false,
    has_output_pins: false,
    feature_outputs: 0b01,
    has_third_clock_select: true,
    max_clock_divisor: 3,
    // "VRAM Timing": memory must respond within 4 sequencer clocks, which is at most 8 dots.
    clock_limits: Some(ClockLimits { ns80: 750, ns100: 750, ns120: 666, ns150: 533 }),
    // "Sequencer Control Register (XR05)". The limit for 150 ns follows from the same 4 clocks.
    full_speed_limits: Some(ClockLimits { ns80: 360, ns100: 360, ns120: 320, ns150: 266 }),
    // "Clock Timing". The 82C403 clock chip also gives 75 MHz, which only `Grade::Fast` allows.
    standard_grade_limit: Some(Hertz(65_000_000)),
    panel_clock_limit: Hertz(0),
    fast_memory: MemorySpeed::Ns100,
    typical_clocks: Clocks::C403,
    typical_dac: Dac::Brooktree,
    all_clocks: Clocks::C403,
};
