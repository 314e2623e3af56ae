//! The 82C457: the panel's timing, the CRT beside it, and power-down.

use crate::chips::{
    case::same,
    rig::{BLACK, Rig, WHITE},
};
use chips_vga::{
    Chip::C457,
    board::Monitor,
    emu::{Blank, DataFormat, Interval, Technology, View},
    units::Kib,
};
use std::time::Duration;

fn panel(rig: &mut Rig) {
    rig.planar(400);
    rig.tft();
}

cases! {
    horizontal_timing: [C457], [0x19 & 0xFF, 0x1A & 0x1F, 0x1B & 0xFF], |rig| {
        panel(rig);
        // It is the same in every mode.
        for clocking in [0x01, 0x00, 0x09] {
            rig.sr(1, clocking);
            let line = rig.card.timing().horizontal;
            same((line.active, line.sync, line.total), (640, Interval { start: 688, len: 56 }, 800))?;
        }
        Ok(())
    };

    vertical_timing: [C457], [0x64 & 0xFF, 0x65 & 0xA5, 0x66 & 0xFF, 0x67 & 0x0F], |rig| {
        panel(rig);
        let frame = rig.card.timing().vertical;
        same((frame.active, frame.sync, frame.total), (480, Interval { start: 482, len: 3 }, 518))
    };

    retrace_status_follows_the_panel: [C457], [], |rig| {
        panel(rig);
        rig.card.finish_frame();
        let polls = (0..40_000).take_while(|_| rig.status() & 8 == 0).count();
        // 482 lines of 800 dots at 28.322 MHz, at two polls a microsecond.
        same(polls.abs_diff(27_230) < 4, true)
    };

    clock_and_polarities: [C457], [0x54 & 0xCC], |rig| {
        panel(rig);
        rig.misc(0xE7);
        for (value, clock, hsync, vsync) in
            [(0x00, 25_175_000, false, false), (0x44, 28_322_000, true, false), (0x88, 40_000_000, false, true)]
        {
            rig.xr(0x54, value);
            let timing = rig.card.timing();
            let negative = (timing.horizontal.sync_negative, timing.vertical.sync_negative);
            same((timing.dot_clock.0, negative), (clock, (hsync, vsync)))?;
        }
        Ok(())
    };

    data_interface: [C457], [0x50 & 0xB0, 0x51 & 0x30, 0x54 & 0x01, 0x6D & 0x07], |rig| {
        panel(rig);
        same(rig.card.panel().map(|panel| panel.technology), Some(Technology::Plasma))?;
        let signals = |rig: &Rig| {
            rig.card.panel().map(|panel| {
                let clock = (panel.shift_clock.0, panel.shift_clock_masked);
                (clock, panel.format, panel.palette_delay, panel.data_delayed)
            })
        };
        same(signals(rig), Some(((28_322_000, false), DataFormat::ThreeBit, 4, false)))?;
        rig.xrs(&[(0x50, 0x12), (0x51, 0x50)]);
        same(signals(rig), Some(((14_161_000, false), DataFormat::Packed, 4, false)))?;
        rig.xrs(&[(0x50, 0xA2), (0x51, 0x70), (0x54, 0xC5), (0x6D, 0x05)]);
        same(signals(rig), Some(((7_080_500, true), DataFormat::ExtendedPacked, 6, true)))
    };

    // 35,403 lines and 68.344 frames a second; a period of ACDCLK is two changes of phase.
    bias_clock: [C457], [0x5E & 0xFF], |rig| {
        panel(rig);
        for (control, millihertz, inverts) in
            [(0x0B, 1_361_653, false), (0x80, 34_172, false), (0x81, 17_086, false), (0x82, 34_172, true)]
        {
            rig.xr(0x5E, control);
            let bias = rig.card.panel().map(|panel| (panel.bias_clock.0, panel.bias_inverts));
            same(bias, Some((millihertz, inverts)))?;
        }
        Ok(())
    };

    crt_and_panel_at_once: [C457], [], |rig| {
        rig.refit(Kib(256), |board| board.monitor = Monitor::VGA);
        rig.numbered_graphics(400);
        rig.dac(15, [63, 21, 42]);
        rig.tft();
        let dot = |rig: &Rig, view| rig.corner(view, 16, 42)[41][15];
        // The panel's own 35 kHz is beyond this monitor.
        same(dot(rig, View::Crt), BLACK)?;
        rig.xrs(&[(0x19, 0x54), (0x1A, 0x1F), (0x54, 0xC0), (0x6D, 0x79)]);
        rig.xrs(&[(0x1C, 0x60), (0x1D, 0x50), (0x50, 0x00)]);
        same(rig.card.timing().hsync().0, 31_469)?;
        same((dot(rig, View::Crt), dot(rig, View::Frame)), ([255, 85, 170], [255, 0, 255]))
    };

    retire_mode_hides_the_chip_and_keeps_its_state: [C457], [], |rig| {
        panel(rig);
        rig.poke(0xA0000, &[0xFF]);
        rig.card.set_power_down(true);
        let beam = rig.card.beam();
        rig.poke(0xA0000, &[0x00]);
        rig.xr(0x5A, 0x00);
        rig.dac(15, [0, 0, 0]);
        rig.out(0x46E8, 0x18);
        same([rig.inb(0x3CC), rig.inb(0x104), rig.peek(0xA0000)], [0xFF; 3])?;
        rig.card.advance(Duration::from_secs(3600));
        same((rig.card.beam(), rig.card.blank()), (beam, Some(Blank::PowerDown)))?;
        same((rig.row(0), rig.row(40)), (vec![BLACK; 640], vec![BLACK; 640]))?;
        rig.card.set_power_down(false);
        same((rig.inb(0x3CC), rig.pixel(0, 40)), (0x63, Some(WHITE)))
    };

    the_chip_is_enabled_only_after_the_pin_is_low: [C457], [], |rig| {
        panel(rig);
        rig.out(0x46E8, 0x00);
        rig.card.set_power_down(true);
        rig.out(0x46E8, 0x08);
        rig.card.set_power_down(false);
        same(rig.inb(0x3CC), 0xFF)?;
        rig.out(0x46E8, 0x08);
        same(rig.inb(0x3CC), 0x63)
    };

    memory_is_kept_only_while_it_is_refreshed: [C457], [0x5F & 0xFF], |rig| {
        panel(rig);
        for refresh in [1, 2, 4, 8, 16, 32, 64, 128, 0] {
            rig.poke(0xA0000, &[0x5A]);
            rig.xr(0x5F, refresh);
            rig.card.set_power_down(true);
            rig.card.advance(Duration::from_secs(1));
            rig.card.set_power_down(false);
            same(rig.peek(0xA0000) == 0x5A, refresh != 0)?;
        }
        Ok(())
    };
}
