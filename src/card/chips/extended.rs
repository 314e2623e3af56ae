//! The 82C451, 82C453 and 82C457.

use super::{Hooks, vga};
use crate::{
    Chip,
    board::{Clocks, MemorySpeed, panel::Panel},
    card::{Driver, Error, State, driver::Shadow, setup},
    mode::{self, Layout, Mode, clock::Choice},
    panel::Simultaneous,
    regs::{
        Bits, Location, Register, cr, sr,
        xr::{self, AttributeMapping, c451, c453, c457},
    },
    units::{Hertz, Kib},
};

pub(super) static HOOKS: Hooks = Hooks {
    attach,
    load: |driver| attach(driver).unwrap_or(()),
    check,
    unlock,
    extend,
    colors: |driver, palette, levels| match driver.state.board.is_ttl() {
        true => driver.translate_for_monitor(palette),
        false => driver.load_standard_dac(palette, levels),
    },
    text_modes: &[mode::TEXT_80X25],
};

const fn set_of(mut indexes: &[u8]) -> u128 {
    let mut set = 0;
    while let [index, rest @ ..] = indexes {
        (set, indexes) = (set | 1 << *index, rest);
    }
    set
}

const fn span(first: u8, last: u8) -> u128 {
    (1 << last) - (1 << first) + (1 << last)
}

const ON_ALL: u128 =
    set_of(&[0x02, 0x03, 0x0B, 0x0D, 0x14, 0x15, 0x16, 0x28, 0x7E, 0x7F]) | span(0x18, 0x1E);
const ON_451: u128 = ON_ALL | set_of(&[0x04, 0x08, 0x09, 0x2B]);
const ON_453: u128 =
    ON_ALL | set_of(&[0x05, 0x0C, 0x10, 0x11, 0x20, 0x29, 0x41, 0x44, 0x45]) | span(0x23, 0x26);
const PANEL_TIMING: u128 =
    span(0x18, 0x1E) | span(0x50, 0x5B) | span(0x5E, 0x60) | span(0x64, 0x6B) | span(0x6D, 0x6E);
const ON_457: u128 = ON_451 | set_of(&[0x05]) | PANEL_TIMING;
/// What a BIOS's panel is made of: its timing, and the pins that it set up for it.
const ADOPTED: u128 = PANEL_TIMING | set_of(&[0x05, 0x08, 0x09, 0x28, 0x2B]);

fn indexes(set: u128) -> impl DoubleEndedIterator<Item = u8> {
    let bytes = set.to_le_bytes();
    (0..128_u8)
        .filter(move |i| bytes.get(usize::from(i / 8)).is_some_and(|b| b >> (i % 8) & 1 != 0))
}

/// The indexes of the chip's extension registers that can be both read and written.
pub(in crate::card) fn settings(chip: Chip) -> impl DoubleEndedIterator<Item = u8> {
    indexes(match chip {
        Chip::C451 => ON_451,
        Chip::C453 => ON_453,
        Chip::C457 => ON_457,
        _ => 0,
    })
}

/// Wakes and unlocks the chip, and addresses it if there are several.
pub(in crate::card) fn wake(driver: &mut Driver<'_>) -> Result<(), Error> {
    let (chip, board) = (driver.chip(), &driver.state.board);
    if board.several_cards && chip == Chip::C457 {
        return Err(Error::Unsupported("card number, so it must be the only one"));
    }
    let card_id = board.several_cards.then(|| setup::card_id(Some(chip), board.switches));
    let awake = setup::wake(driver.bus, board.slot, card_id).ok_or(Error::WrongChip(chip))?;
    if awake.chip() != Some(chip) {
        awake.relock(driver.bus, board.slot);
        return Err(Error::WrongChip(chip));
    }
    (driver.state.extension_port, driver.state.locked) = (awake.port, false);
    driver.state.revision = Some(awake.version.revision());
    Ok(())
}

/// Hides the extension registers, until the driver next needs them.
pub(in crate::card) fn lock(driver: &mut Driver<'_>) {
    setup::lock(driver.bus, driver.state.board.slot);
    driver.state.locked = true;
}

fn attach(driver: &mut Driver<'_>) -> Result<(), Error> {
    wake(driver)?;
    load(driver);
    Ok(())
}

/// Reads the extension registers into the copy, and the standard ones if they can be reached.
pub(in crate::card) fn load(driver: &mut Driver<'_>) {
    for index in settings(driver.chip()) {
        driver.load_at(Location::Extension(index));
    }
    // Bits that only report have no place in a copy that is written back.
    let cpu = driver.get::<c451::CpuInterface>().with_attribute_expects_data(false);
    driver.remember(c451::CpuInterface::LOCATION, cpu.bits());
    let emulation = driver.get::<xr::EmulationMode>().with_hercules_configuration(Bits::low(0));
    driver.remember(xr::EmulationMode::LOCATION, emulation.bits());

    if driver.chip() == Chip::C453 {
        driver.state.memory = match driver.get::<c453::Configuration>().memory() {
            c453::Memory::Kib1024 => Kib(1024),
            c453::Memory::Kib512 => Kib(512),
            c453::Memory::Kib256 | c453::Memory::Reserved => Kib(256),
        };
    }
    if driver.chip() == Chip::C457 && driver.state.board.panel.is_none() {
        adopt_panel(driver);
    }
    if emulation.emulation() == xr::Emulation::Vga {
        vga::load(driver);
    } else {
        // The VGA's registers are out of reach, but the emulated card's ports are known.
        driver.state.registers.misc = u8::from(emulation.emulation() == xr::Emulation::Cga);
        driver.state.shadow = Shadow::Emulating;
    }
}

fn adopt_panel(driver: &mut Driver<'_>) {
    if driver.get::<c457::DisplayType>().display() != c457::DisplayKind::Crt {
        let mut panel = Panel::EMPTY;
        for index in indexes(ADOPTED) {
            panel.set(index, driver.get_at(Location::Extension(index)).unwrap_or(0));
        }
        driver.state.board.panel = Some(panel);
    }
}

fn check(state: &State, mode: &Mode) -> Result<(), mode::Error> {
    let Some(size) = state.board.panel.as_ref().map(Panel::size) else { return Ok(()) };
    // The chip narrows 9-dot text to fit, so a character counts as 8 dots.
    let raster = mode.raster();
    match raster.characters * (raster.dots / 8 * 8) > size.width || raster.lines > size.height {
        true => Err(mode::Error::LargerThanPanel(size)),
        false => Ok(()),
    }
}

fn unlock(driver: &mut Driver<'_>) {
    // A card that has gone takes no harm from the writes that follow.
    let _ = wake(driver);
    driver.put(xr::TrapEnable::default());
    driver.put(xr::WriteProtect::default());
    driver.put(xr::EmulationMode::default());
    driver.put(c451::Diagnostic::default());
    // The other bits of XR02 suit the chip to its bus, so they are kept.
    let cpu = c451::CpuInterface::from_bits(driver.fetch(c451::CpuInterface::LOCATION));
    driver
        .put(cpu.with_attribute_expects_data(false).with_attribute_mapping(AttributeMapping::Vga));
}

fn extend(driver: &mut Driver<'_>, mode: &Mode, clock: Choice) {
    let multiplexer = matches!(driver.state.board.clocks, Clocks::Multiplexer(_));
    let quad_mode = mode.layout == Layout::Banked;
    match driver.chip() {
        Chip::C453 => extend_453(driver, mode, clock, multiplexer),
        Chip::C457 => {
            extend_457(driver, mode, multiplexer);
            driver.put(driver.get::<c457::MemoryMode>().with_quad_mode(quad_mode));
            driver.put(xr::CpuPaging::default());
        }
        _ => {
            driver.put(
                c451::VideoInterface::default().with_default_video(driver.state.board.is_ttl()),
            );
            driver.put(xr::DefaultVideo::default());
            driver.put(c451::MemoryMode::default().with_quad_mode(quad_mode));
            driver.put(xr::CpuPaging::default());
        }
    }
    driver.put(xr::AuxiliaryOffset::default());
}

fn extend_453(driver: &mut Driver<'_>, mode: &Mode, clock: Choice, multiplexer: bool) {
    let memory_limit = match driver.state.board.memory_speed {
        MemorySpeed::Ns100 => Hertz(36_000_000),
        _ => Hertz(32_000_000),
    };
    let divided = clock.divisor > 1;
    let on_clock0 = multiplexer || clock.select == 0;
    driver.put(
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
    let cpu = driver.get::<c453::CpuInterface>().with_test(false).with_color_expansion(false);
    // Short cycles are allowed up to a sequencer clock of 25 MHz, which 44.9 MHz halved is within.
    let short = mode.interlaced && memory_limit < clock.clock && clock.clock <= Hertz(50_000_000);
    driver.put(cpu.with_short_memory_cycles(short).with_pan_by_bits_2_1(mode.eight_bit_path));
    // Quick reads and writes are a BIOS's choice for one mode, and are unsafe at slow clocks.
    driver.put(driver.get::<c453::Interface1>().with_quick_read(false).with_quick_write(false));

    let banked = mode.layout == Layout::Banked;
    let paged = banked || mode.layout == Layout::Planar && mode.screen_bytes() > 0x1_0000;
    driver.put(c453::CpuPaging::default().with_paging(paged).with_packed(banked));
    driver.put(c453::LowMap::default());
    driver.put(c453::HighMap::default());
    driver.put(c453::StartAddressTop::default());
    driver.put(
        c453::Interface2::default().with_display_all_memory(paged).with_extended_sequencer(paged),
    );
    driver.put(c453::WriteBitMaskControl::default());
    // They would hide the DAC's comparator. With a TTL monitor they are the BIOS's, and stay.
    if !driver.state.board.is_ttl() {
        driver.put(c453::EgaSwitches::default());
    }
    driver.put(
        c453::VideoInterface::default()
            .with_eight_bit_path(mode.eight_bit_path)
            .with_interlace(mode.interlaced)
            .with_invert_pixel_clock(clock.clock >= Hertz(65_000_000)),
    );
    // Odd fields start their vertical sync half a line from the horizontal one.
    let total = mode.raster().total_characters;
    let sync = mode.registers.get::<cr::HorizontalSyncStart>().unwrap_or_default().character();
    let half_line = u16::from(sync).checked_sub(total / 2).unwrap_or(u16::from(sync) + total / 2);
    driver.put(c453::HalfLineCompare::from_bits(if mode.interlaced { half_line as u8 } else { 0 }));
}

fn extend_457(driver: &mut Driver<'_>, mode: &Mode, multiplexer: bool) {
    let Some(mut panel) = driver.state.board.panel else {
        driver.put(c457::DisplayType::default().with_display(c457::DisplayKind::Crt));
        driver.put(c457::LineGraphicsOverride::default());
        driver.put(
            c457::BlinkRate::default().with_frames(Bits::low(3)).with_duty(c457::BlinkDuty::Half),
        );
        driver.put(c457::SequencerControl::default().with_external_clock_select(multiplexer));
        // The sources disagree on the sense of bit 1, so it stays as the BIOS left it.
        let on_pin = driver.get::<c457::VideoInterface>().blank_on_pin();
        driver.put(c457::VideoInterface::default().with_blank_on_pin(on_pin));
        return driver.put(xr::DefaultVideo::default());
    };
    if panel.drives_crt() {
        let clocking = mode.registers.get::<sr::ClockingMode>().unwrap_or_default();
        panel = panel.with_crt(match (mode.colors(), clocking.half_dot_clock()) {
            (256, _) => Simultaneous::Colors256,
            (_, true) => Simultaneous::Dots320,
            (_, false) => Simultaneous::Dots640,
        });
    }
    // XR02 and XR14 could undo what made the standard registers reachable.
    for (index, value) in panel.registers().filter(|(index, _)| !matches!(index, 0x02 | 0x14)) {
        driver.put_at(Location::Extension(index), value);
    }
    driver.update(|r: c457::VideoInterface| r.with_force_blank(false));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::regs::{self, Rights};
    use std::collections::BTreeSet;

    #[test]
    fn the_settings_are_the_writable_extension_registers() {
        for &chip in Chip::ALL {
            let writable = regs::all(chip).filter(|r| r.rights(chip) == Some(Rights::ReadWrite));
            let mapped: BTreeSet<u8> = writable
                .filter_map(|register| match register.location {
                    // Writing the trap status clears it, so it is no setting.
                    Location::Extension(index) if index != 0x17 => Some(index),
                    _ => None,
                })
                .collect();
            assert_eq!(settings(chip).collect::<BTreeSet<_>>(), mapped, "{chip}");
        }
    }
}
