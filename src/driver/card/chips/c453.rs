//! The 82C453.

mod drawing;
mod trial;

pub(crate) use drawing::WriteAssist;

use super::{
    Emulating, Hooks,
    extended::{
        self, Extensions,
        emulation::{self, Ways},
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
    units::{Hertz, Kib},
};

pub(in crate::driver::card) static HOOKS: Hooks = Hooks {
    attach: extended::attach,
    find_out: wiring::find_out,
    extensions: Some(&EXTENSIONS),
    check: |_, _| Ok(()),
    unlock: extended::unlock,
    feature_outputs,
    extend,
    colors: super::vga::colors,
    try_out: trial::try_interlace,
    text_modes: &extended::TEXT_MODES,
};

const EXTENSIONS: Extensions = Extensions {
    settings: extended::SETTINGS
        | set_of(&[0x05, 0x0C, 0x10, 0x11, 0x20, 0x29, 0x41, 0x44, 0x45])
        | span(0x23, 0x26),
    learn: learn_memory,
    last: &[],
    clock_pins: Some(ClockPins {
        inputs: EASED.bits(),
        outputs: EASED.with_external_clock_select(true).with_divide_clock0(true).bits(),
        direction: c453::SequencerControl::from_bits(0).with_external_clock_select(true).bits(),
        has_io_clock: true,
    }),
};

const EASED: c453::SequencerControl =
    c453::SequencerControl::from_bits(0).with_half_sequencer_clock(true);

pub(in crate::driver::card) use extended::{ACCESS, SAVING};

pub(in crate::driver::card) const EMULATING: Emulating = Emulating {
    enter: |driver, older| {
        emulation::enter(driver, older, Ways { show_ega_switches, has_hercules_bit: true })
    },
    ..Emulating::NONE
};

fn learn_memory(driver: &mut Driver<'_>) {
    driver.state.memory = match driver.cached::<c453::Configuration>().memory() {
        c453::Memory::Kib1024 => Kib(1024),
        c453::Memory::Kib512 => Kib(512),
        c453::Memory::Kib256 | c453::Memory::Reserved => Kib(256),
    };
}

fn show_ega_switches(driver: &mut Driver<'_>) {
    driver.write(c453::EgaSwitches::default().with_enabled(true).with_switches(Bits::low(9)));
}

/// The sheet's table of the 82C403 may give the levels of the pins, or of Feature Control, whose bit
/// 0 GPOUT inverts. A wrong guess gives 80x25 a line rate of 83 kHz, so the first
/// mode set times the clocks.
fn feature_outputs(driver: &mut Driver<'_>, clock: Choice) -> u8 {
    let board = &driver.state.board;
    if !matches!(board.clocks, Clocks::Multiplexer(_))
        || !clock::has_third_select(driver.chip(), board)
    {
        return extended::feature_outputs(driver, clock);
    }
    wiring::learn_low_half(driver);
    clock.feature ^ u8::from(driver.state.learned.low_clocks == Some(false))
}

fn extend(driver: &mut Driver<'_>, mode: &Mode, clock: Choice) {
    let multiplexer = matches!(driver.state.board.clocks, Clocks::Multiplexer(_));
    let memory_limit = driver.chip().full_speed_limit(driver.state.board.memory_speed);
    // The pin is the third clock select only so, and one of its bits is undefined at power-on.
    let pins = driver.cached::<c453::DefinePins>();
    driver.write(pins.with_general_output(c453::GeneralOutput::FeatureControl));
    let divided = clock.divisor > 1;
    let on_clock0 = multiplexer || clock.select == 0;
    driver.write(
        c453::SequencerControl::default()
            .with_external_clock_select(multiplexer)
            .with_divisor(if clock.divisor == 3 {
                c453::Divisor::Three
            } else {
                c453::Divisor::Two
            })
            .with_divide_clock0(divided && on_clock0)
            .with_divide_clock1(divided && !on_clock0)
            .with_half_sequencer_clock(clock.clock > memory_limit),
    );
    let cpu = driver.cached::<c453::CpuInterface>().with_test(false).with_color_expansion(false);
    // Short cycles are allowed up to a sequencer clock of 25 MHz, which 44.9 MHz halved is within.
    let short = mode.interlaced && memory_limit < clock.clock && clock.clock <= Hertz(50_000_000);
    driver.write(cpu.with_short_memory_cycles(short).with_pan_by_bits_2_1(mode.eight_bit_path));
    // Quick reads and writes are a BIOS's choice for one mode, and are unsafe at slow clocks.
    driver
        .write(driver.cached::<c453::Interface1>().with_quick_read(false).with_quick_write(false));

    let banked = mode.layout == Layout::Banked;
    let paged = banked || mode.layout == Layout::Planar && mode.screen_bytes() > 0x1_0000;
    // "Interface Register II (XR20)": for every mode that no VGA has the clock or the memory for.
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
    // They would hide the DAC's comparator. With a TTL monitor they are the BIOS's, and stay.
    if !driver.state.board.is_ttl() {
        driver.write(c453::EgaSwitches::default());
    }
    driver.write(
        c453::VideoInterface::default()
            .with_eight_bit_path(mode.eight_bit_path)
            .with_interlace(mode.interlaced)
            .with_invert_pixel_clock(clock.clock >= Hertz(65_000_000)),
    );
    // Odd fields start their vertical sync half a line from the horizontal one.
    let total = mode.raster().total_characters;
    let sync = mode.registers.get::<cr::HorizontalSyncStart>().unwrap_or_default().character();
    let half_line = u16::from(sync).checked_sub(total / 2).unwrap_or(u16::from(sync) + total / 2);
    driver.write(c453::HalfLineCompare::from_bits(if mode.interlaced {
        half_line as u8
    } else {
        0
    }));
    driver.write(xr::AuxiliaryOffset::default());
    if mode.interlaced {
        // `try_interlace` lets sync out once the field rate is sure.
        driver.state.registers.modify(|r: cr::ModeControl| r.with_sync_enabled(false));
    }
}
