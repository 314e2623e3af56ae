//! The 82C453, a Super VGA with up to 1 MB of memory, interlace and drawing aids. This file sets
//! its extension registers for a mode. The code shared with similar chips is in `extended`.

mod drawing;
mod self_test;

pub(crate) use drawing::WriteAssist;

use super::{
    EmulationHooks, Hooks,
    extended::{
        self, Extensions,
        emulation::{self, Features},
        set_of, span,
        wiring::{self, ClockPins},
    },
};
use crate::{
    board::Clocks,
    card::Driver,
    mode::{
        Layout, Mode,
        clock::{self, Choice},
    },
    regs::{
        Bits, cr,
        xr::{self, c453},
    },
    units::Hertz,
};

pub(in crate::driver::card) const HOOKS: Hooks = Hooks {
    extensions: Some(&EXTENSIONS),
    feature_outputs,
    set_extensions,
    finish_mode: self_test::finish_interlace,
    ..extended::HOOKS
};

const EXTENSIONS: Extensions = Extensions {
    settings: extended::SETTINGS
        | set_of(&[0x05, 0x0C, 0x10, 0x11, 0x20, 0x29, 0x41, 0x44, 0x45])
        | span(0x23, 0x26),
    learn: learn_memory,
    written_last: &[],
    clock_pins: Some(ClockPins {
        inputs: HALF_SPEED.bits(),
        outputs: HALF_SPEED.with_external_clock_select(true).with_divide_clock0(true).bits(),
        direction: c453::SequencerControl::from_bits(0).with_external_clock_select(true).bits(),
        has_io_clock: true,
    }),
};

/// XR05 with the sequencer clock halved, so that no dot clock is too fast for memory.
const HALF_SPEED: c453::SequencerControl =
    c453::SequencerControl::from_bits(0).with_half_sequencer_clock(true);

pub(in crate::driver::card) use extended::{ACCESS, SAVING};

pub(in crate::driver::card) const EMULATING: EmulationHooks = EmulationHooks {
    enter: |driver, older| {
        emulation::enter(driver, older, Features { show_ega_switches, has_hercules_bit: true })
    },
    ..EmulationHooks::NONE
};

fn learn_memory(driver: &mut Driver<'_>) {
    driver.state.memory = driver.cached::<c453::Configuration>().memory_size();
}

fn show_ega_switches(driver: &mut Driver<'_>) {
    /// The setting of an EGA's DIP switches for an enhanced monitor at 350 lines.
    const ENHANCED_MONITOR: Bits<4> = Bits::low(9);
    driver.write(c453::EgaSwitches::default().with_enabled(true).with_switches(ENHANCED_MONITOR));
}

/// The third clock select pin, GPOUT, carries the inverse of Feature Control bit 0. The datasheet's
/// table for the 82C403 clock chip may list either the pin's level or the bit's. A wrong guess
/// would give 80x25 a line rate of 83 kHz, so the first mode set measures the clocks.
fn feature_outputs(driver: &mut Driver<'_>, clock: Choice) -> u8 {
    let board = &driver.state.board;
    if !matches!(board.clocks, Clocks::Multiplexer(_))
        || !clock::has_third_select(driver.chip(), board)
    {
        return extended::feature_outputs(driver, clock);
    }
    wiring::learn_low_half(driver);
    let is_inverted = driver.state.learned.low_half_level == Some(false);
    if is_inverted { clock.feature ^ 1 } else { clock.feature }
}

fn set_extensions(driver: &mut Driver<'_>, mode: &Mode, clock: Choice) {
    let multiplexer = matches!(driver.state.board.clocks, Clocks::Multiplexer(_));
    let memory_limit = driver.chip().full_speed_limit(driver.state.board.memory_speed);
    // GPOUT is the third clock select only with this setting, which is undefined at power-on.
    let pins = driver.cached::<c453::DefinePins>();
    driver.write(pins.with_general_output(c453::GeneralOutput::FeatureControl));
    let divided = clock.divisor > 1;
    let divisor = if clock.divisor == 3 { c453::Divisor::Three } else { c453::Divisor::Two };
    let on_clock0 = multiplexer || clock.select == 0;
    driver.write(
        c453::SequencerControl::default()
            .with_external_clock_select(multiplexer)
            .with_divisor(divisor)
            .with_divide_clock0(divided && on_clock0)
            .with_divide_clock1(divided && !on_clock0)
            .with_half_sequencer_clock(clock.clock > memory_limit),
    );
    let cpu = driver.cached::<c453::CpuInterface>().with_test(false).with_color_expansion(false);
    // Short memory cycles need a sequencer clock of at most 25 MHz. Half of 44.9 MHz qualifies.
    let short = mode.interlaced && memory_limit < clock.clock && clock.clock <= Hertz(50_000_000);
    driver.write(cpu.with_short_memory_cycles(short).with_pan_by_bits_2_1(mode.eight_bit_path));
    // A BIOS may enable quick reads and writes for one mode. They are unsafe at slow clocks.
    driver
        .write(driver.cached::<c453::Interface1>().with_quick_read(false).with_quick_write(false));

    let banked = mode.layout == Layout::Banked;
    let paged = banked || mode.layout == Layout::Planar && mode.screen_bytes() > 0x1_0000;
    // "Interface Register II (XR20)": needed by modes beyond a plain VGA's clock or memory.
    let extended = paged || clock.clock > Hertz(30_000_000);
    driver.write(c453::CpuPaging::default().with_paging(paged).with_packed(banked));
    driver.write(c453::LowMap::default());
    driver.write(c453::HighMap::default());
    driver.write(c453::StartAddressTop::default());
    driver.write(
        c453::Interface2::default()
            .with_display_all_memory(paged)
            .with_extended_sequencer(extended),
    );
    driver.write(c453::WriteBitMaskControl::default());
    // XR41's EGA switches would hide the DAC's comparator. A TTL board keeps the BIOS's setting.
    if !driver.state.board.is_ttl() {
        driver.write(c453::EgaSwitches::default());
    }
    driver.write(
        c453::VideoInterface::default()
            .with_eight_bit_path(mode.eight_bit_path)
            .with_interlace(mode.interlaced)
            .with_invert_pixel_clock(clock.clock >= Hertz(65_000_000)),
    );
    // In odd fields, vertical sync starts half a line away from horizontal sync.
    let total = mode.raster().total_characters;
    let sync = mode.registers.get::<cr::HorizontalSyncStart>().unwrap_or_default().character();
    let half_line = u16::from(sync).checked_sub(total / 2).unwrap_or(u16::from(sync) + total / 2);
    let half_line = if mode.interlaced { half_line as u8 } else { 0 };
    driver.write(c453::HalfLineCompare::from_bits(half_line));
    driver.write(xr::AuxiliaryOffset::default());
    if mode.interlaced {
        // `finish_interlace` turns sync on once the field rate is known to be right.
        driver.state.registers.modify(|r: cr::ModeControl| r.with_sync_enabled(false));
    }
}
