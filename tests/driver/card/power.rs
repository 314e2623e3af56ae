//! Power states, and the general-purpose outputs.

use crate::card::support::{VGAS, assert_same, card, card_on, laptop, paint, showing};
use chips_vga::{
    Chip,
    card::{Error, MonitorPower, Output, OutputPin, PowerStep},
    emu::Level,
    mode,
    regs::{C457, xr::c457},
};
use std::time::Duration;

#[test]
fn each_power_state_lacks_its_sync_pulses() {
    for chip in VGAS {
        let mut card = showing(chip, "640x480x16");
        let before = card.bus().frame();
        for (power, pulses) in [
            (MonitorPower::Standby, [false, true]),
            (MonitorPower::Off, [false, false]),
            (MonitorPower::Suspend, [true, false]),
            (MonitorPower::On, [true, true]),
        ] {
            card.set_monitor_power(power).unwrap();
            let timing = card.bus().timing();
            assert_eq!(
                [timing.horizontal, timing.vertical].map(|axis| axis.sync.start < axis.total),
                pulses
            );
            assert_eq!(card.bus().blank().is_none(), power == MonitorPower::On);
        }
        assert_same(&card.bus().frame(), &before, chip);
    }
}

#[test]
fn a_ttl_monitor_never_loses_its_sync() {
    let error = showing(Chip::Ega, "80x25").set_monitor_power(MonitorPower::Off);
    assert!(matches!(error, Err(Error::Unsupported(_))));
}

#[test]
fn retire_mode_keeps_memory_and_takes_its_steps_in_order() {
    let mut card = card_on(Chip::C457, laptop());
    card.set_mode(&mode::G640X480X16).unwrap();
    paint(card.bus_mut(), &mode::G640X480X16);
    // With an interval of 0, memory would not be refreshed.
    card.regs::<C457>().unwrap().write(c457::PowerDownRefresh::from_bits(0));
    let before = card.bus().frame();

    let mut steps = Vec::new();
    let mut retired = card
        .retire(|bus, step| {
            steps.push((step, bus.answers()));
            if let PowerStep::RaisePowerDown | PowerStep::LowerPowerDown = step {
                bus.set_power_down(step == PowerStep::RaisePowerDown);
            }
        })
        .unwrap();
    retired.bus_mut().advance(Duration::from_secs(60));
    retired.wake();

    use PowerStep::*;
    assert_eq!(
        steps,
        [(PanelOff, true), (RaisePowerDown, false), (LowerPowerDown, false), (PanelOn, true)]
    );
    assert_same(&card.bus().frame(), &before, "after waking");
}

#[test]
fn each_output_is_set_without_disturbing_the_other() {
    for chip in [Chip::C451, Chip::C457] {
        let mut card = showing(chip, "80x25");
        card.set_output(OutputPin::Trap, Output::Low).unwrap();
        for (output, level) in [
            (Output::Low, Level::Low),
            (Output::Floating, Level::Floating),
            (Output::High, Level::High),
        ] {
            card.set_output(OutputPin::Ermen, output).unwrap();
            assert_eq!((card.bus().pins().ermen, card.bus().pins().trap), (level, Level::Low));
        }
    }
    assert!(card(Chip::C453).set_output(OutputPin::Trap, Output::Low).is_err());
}
