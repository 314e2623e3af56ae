//! The 82C453 Ultra VGA.

use super::facts::{ClockLimits, Facts, Paging};
use crate::{
    board::{Clocks, Dac},
    units::Kib,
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
    drives_ttl: true,
    interlaces: true,
    has_eight_bit_path: true,
    has_double_scan: true,
    has_output_pins: false,
    has_third_clock_select: true,
    max_clock_divisor: 3,
    clock_limits: Some(ClockLimits { ns100: 75, ns120: 75, ns150: 75 }),
    typical_clocks: Clocks::C403,
    typical_dac: Dac::Brooktree,
    all_clocks: Clocks::C403,
};
