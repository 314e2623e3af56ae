//! The 82C435 EGA, with its 82A436 bus interface.

use super::facts::{ClockLimits, Facts, Paging};
use crate::{
    board::{Clocks, Dac},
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
    drives_ttl: true,
    interlaces: false,
    has_eight_bit_path: false,
    has_double_scan: true,
    has_output_pins: false,
    has_third_clock_select: false,
    max_clock_divisor: 1,
    clock_limits: Some(ClockLimits { ns100: 38, ns120: 27, ns150: 20 }),
    typical_clocks: Clocks::EGA,
    typical_dac: Dac::None,
    all_clocks: Clocks::Crystals([
        Some(Clocks::EGA_14_MHZ),
        Some(Clocks::EGA_16_MHZ),
        Some(Hertz(38_000_000)),
        Some(Hertz(25_000_000)),
    ]),
};
