//! The three VGA chips: the outputs that are not the picture.

use crate::chips::case::same;
use chips_vga::{
    Chip::{C451, C453, C457},
    emu::Level::{Floating, High, Low},
};
use std::time::Duration;

cases! {
    sixteen_bit_memory: [C451, C457], [0x02 & 0x01], |rig| {
        rig.planar(480);
        for (value, cycles) in [(0x00, 100), (0x01, 50)] {
            rig.xr(0x02, value);
            let before = rig.card.elapsed();
            rig.poke(0xA0000, &[0; 100]);
            same(rig.card.elapsed() - before, cycles * Duration::from_nanos(500))?;
        }
        Ok(())
    };

    rom_decode: [C451, C457], [0x03 & 0x01], |rig| {
        same(rig.card.pins().rom_decode, true)?;
        rig.xr(0x03, 0x01);
        same(rig.card.pins().rom_decode, false)
    };

    general_purpose_outputs: [C451, C457], [0x08 & 0x03, 0x09 & 0x03], |rig| {
        for (b, a, ermen, trap) in
            [(0, 3, Floating, Floating), (3, 1, High, Low), (3, 2, Low, High), (1, 2, Low, Floating)]
        {
            rig.xrs(&[(0x08, b), (0x09, a)]);
            same((rig.card.pins().ermen, rig.card.pins().trap), (ermen, trap))?;
        }
        Ok(())
    };

    a_trap_pulls_its_pin_low_until_it_is_cleared: [C451, C457], [], |rig| {
        rig.xr(0x16, 0x04);
        rig.out(0x3C4, 0);
        same(rig.card.pins().trap, Low)?;
        rig.xr(0x17, 0x04);
        same(rig.card.pins().trap == Low, false)
    };

    gpout: [C453], [0x25 & 0x03], |rig| {
        rig.xr(0x25, 0x00);
        for (feature, level) in [(0, High), (1, Low)] {
            rig.out(0x3DA, feature);
            same(rig.card.pins().gpout, level)?;
        }
        Ok(())
    };

    interrupt_output: [C451, C453, C457], [0x14 & 0x80], |rig| {
        rig.planar(480);
        for (mode, idle, pending) in [(0x00, Floating, Floating), (0x80, Low, High)] {
            rig.xr(0x14, mode);
            rig.cr(0x11, 0x0C);
            rig.cr(0x11, 0x1C);
            same((rig.inb(0x3C2) & 0x80, rig.card.pins().irq), (0x00, idle))?;
            rig.card.advance(Duration::from_millis(20));
            same((rig.inb(0x3C2) & 0x80, rig.card.pins().irq), (0x80, pending))?;
        }
        Ok(())
    };

    blank_or_display_enable: [C451, C453, C457], [0x28 & 0x03], |rig| {
        rig.planar(480);
        // Bit 1 has the opposite sense on the 82C457.
        let enable = if rig.chip == C457 { 0 } else { 2 };
        // The beam is in the picture: display enable is active, and blanking is not.
        for (value, level) in [(enable, Low), (enable | 1, High), (enable ^ 2, High), (enable ^ 3, Low)] {
            rig.xr(0x28, value);
            rig.card.finish_frame();
            same(rig.card.pins().blank, level)?;
        }
        Ok(())
    };

    a_panel_always_gets_display_enable: [C457], [], |rig| {
        rig.planar(480);
        rig.tft();
        for value in [0x01, 0x03] {
            rig.xr(0x28, value);
            rig.card.finish_frame();
            same(rig.card.pins().blank, High)?;
        }
        Ok(())
    };
}
