//! Detects which kind of monitor is attached to an 82C451, 82C453 or 82C457.

use crate::{
    board::{Clocks, Monitor},
    card::{Driver, chips::ega, signal},
    driver::ports::DAC_DATA,
    regs::{Register, dac, general::InputStatus0, sr, xr::c453},
    units::Hertz,
};

/// Enough status reads to outlast the longest vertical blanking on the fastest bus.
const MAX_SENSE_READS: u32 = 30_000;
/// The DAC's highest level for red, green or blue.
const FULL_LEVEL: u8 = 0x3F;

/// The TTL monitor selected by EGA-style DIP switches on the SENSE pin, if the board has them.
///
/// Other boards connect the DAC's comparator to SENSE. With the screen off, the comparator reads
/// the same for every clock select, so all zeros or all ones means no switches.
pub(super) fn from_switches(driver: &mut Driver<'_>) -> Option<&'static Monitor> {
    let dark = driver.cached::<sr::ClockingMode>().with_screen_off(true);
    driver.with_register(dark, |driver| {
        let switches = ega::read_switches(driver);
        let are_switches = !matches!(switches, 0 | 0x0F) && switches == ega::read_switches(driver);
        are_switches.then(|| ega::monitor(switches))
    })
}

/// Whether SENSE follows the colour on screen, which shows that the board has the comparator for an
/// analogue monitor. The 82C451's BIOS treats any other board as a TTL board.
///
/// The card must be scanning. The screen turns white until SENSE changes, for at most one line.
pub(super) fn has_comparator(driver: &mut Driver<'_>) -> bool {
    let sense = |driver: &mut Driver<'_>| {
        InputStatus0::from_bits(driver.read_uncached(InputStatus0::LOCATION)).sense()
    };
    let set_first_color = |driver: &mut Driver<'_>, levels: [u8; 3]| {
        driver.write(dac::WriteIndex::from_bits(0));
        levels.into_iter().for_each(|level| driver.bus.out8(DAC_DATA, level));
    };
    let mask = dac::PelMask::from_bits(driver.read_uncached(dac::PelMask::LOCATION));
    driver.write(dac::ReadIndex::from_bits(0));
    let first_color = [(); 3].map(|()| driver.bus.in8(DAC_DATA) & FULL_LEVEL);

    // With a pixel mask of 0, every pixel shows DAC entry 0.
    driver.write(dac::PelMask::from_bits(0));
    set_first_color(driver, [0; 3]);
    let lit = driver.cached::<sr::ClockingMode>().with_screen_off(false);
    let follows = driver.with_register(lit, |driver| {
        let at_black = sense(driver);
        set_first_color(driver, [FULL_LEVEL; 3]);
        (0..MAX_SENSE_READS).any(|_| sense(driver) != at_black)
    });
    set_first_color(driver, first_color);
    driver.write(mask);
    follows
}

/// Infers the clocks of a board whose TTL monitor is running. They cannot be measured, because a
/// TTL monitor must not lose sync.
///
/// `running` is the dot clock in use, if that is known. A board with EGA-style DIP switches also
/// has the EGA's two clocks, according to "Video Subsystem Chip Count" in the 82C451's datasheet.
pub(super) fn clocks_of_running_board(
    driver: &mut Driver<'_>,
    running: Option<Hertz>,
    has_switches: bool,
) -> Clocks {
    let select = driver.registers().misc_output().clock() as u8;
    let control = driver.cached::<c453::SequencerControl>();
    let divisor = u32::from(signal::divisor(control, select));
    let outputs = driver.state.feature_control & driver.chip().feature_outputs();

    let mut table = [None; 4];
    if has_switches && divisor == 1 {
        table = [Some(Clocks::EGA_14_MHZ), Some(Clocks::EGA_16_MHZ), None, None];
    }
    if let (Some(entry), Some(clock)) = (table.get_mut(usize::from(select)), running) {
        *entry = Some(Hertz(clock.0 * divisor));
    }
    let [first, second, third, fourth] = table;
    if driver.state.clock_pins().is_some_and(|pins| control.bits() & pins.direction != 0) {
        driver.state.learned.low_half_level = Some(outputs != 0);
        Clocks::Multiplexer([first, second, third, fourth, None, None, None, None])
    } else if third.is_some() && outputs != 0 {
        let mut by_outputs = [None; 4];
        if let Some(entry) = by_outputs.get_mut(usize::from(outputs)) {
            *entry = third;
        }
        Clocks::Ttl(by_outputs)
    } else {
        Clocks::Crystals(table)
    }
}
