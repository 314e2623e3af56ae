//! The three VGA chips: clocks, the video path, blanking and status.

use crate::chips::{
    case::same,
    rig::{BLACK, BLUE, Rig, WHITE, runs},
};
use chips_vga::{
    Chip::{C451, C453, C457},
    board::Clocks,
    units::{Hertz, Kib},
};
use std::time::Duration;

fn clock(rig: &mut Rig, select: u8) -> u32 {
    rig.misc(0x63 | select << 2);
    rig.card.timing().dot_clock.0
}

/// A multiplexer whose input `n` runs at 24 + `n` MHz.
fn multiplexer(rig: &mut Rig) {
    let inputs = std::array::from_fn(|n| Some(Hertz(24_000_000 + 1_000_000 * n as u32)));
    rig.refit(Kib(256), |board| board.clocks = Clocks::Multiplexer(inputs));
}

/// For how many of a frame's polls of the status register, half a microsecond apart, `bit` is set.
fn polls_with(rig: &mut Rig, bit: u8) -> usize {
    rig.card.finish_frame();
    (0..33_366).filter(|_| rig.status() & bit != 0).count()
}

/// Whether `polls` is within a tenth of this share of a frame.
fn is_share(polls: usize, part: usize, whole: usize) -> bool {
    let expected = 33_366 * part / whole;
    polls.abs_diff(expected) <= expected / 10
}

cases! {
    clock_select_outputs_on_the_457: [C457], [0x05 & 0x04], |rig| {
        // Once CLK1 is an output, a crystal on it is out of reach.
        rig.xr(0x05, 0x04);
        same(clock(rig, 1), 25_175_000)?;
        multiplexer(rig);
        rig.xr(0x05, 0x04);
        same([0, 1, 2, 3].map(|select| clock(rig, select) / 1_000_000), [24, 25, 26, 27])
    };

    // GPOUT, the third select line, is the inverse of Feature Control bit 0.
    clock_select_outputs_on_the_453: [C453], [0x05 & 0x01], |rig| {
        multiplexer(rig);
        rig.xr(0x05, 0x01);
        for (feature, clocks) in [(1, [24, 25, 26, 27]), (0, [28, 29, 30, 31])] {
            rig.out(0x3DA, feature);
            same([0, 1, 2, 3].map(|select| clock(rig, select) / 1_000_000), clocks)?;
        }
        Ok(())
    };

    clock_dividers: [C453], [0x05 & 0x70], |rig| {
        let crystals = [60, 48, 36, 30].map(|megahertz| Some(Hertz(megahertz * 1_000_000)));
        rig.refit(Kib(256), |board| board.clocks = Clocks::Crystals(crystals));
        for (value, clocks) in [(0x20, [30, 48, 36]), (0x30, [20, 48, 36]), (0x50, [60, 16, 36])] {
            rig.xr(0x05, value);
            same([0, 1, 2].map(|select| clock(rig, select) / 1_000_000), clocks)?;
        }
        multiplexer(rig);
        rig.out(0x3DA, 1);
        for (value, clocks) in [(0x41, [24_000_000, 25_000_000]), (0x21, [12_000_000, 12_500_000])] {
            rig.xr(0x05, value);
            same([0, 1].map(|select| clock(rig, select)), clocks)?;
        }
        Ok(())
    };

    virtual_ega_switches: [C453], [0x41 & 0x8F], |rig| {
        rig.xr(0x41, 0x8C);
        let mut sense = |select: u8| {
            rig.misc(0x63 | select << 2);
            rig.inb(0x3C2) >> 4 & 1
        };
        same([0, 1, 2, 3].map(&mut sense), [1, 1, 0, 0])
    };

    eight_bit_video_path: [C453], [0x28 & 0x10], |rig| {
        rig.packed();
        rig.poke(0xA0000, &[15, 1]);
        same(runs(&rig.row(0))[..2].to_vec(), vec![(WHITE, 2), (BLUE, 2)])?;
        rig.xr(0x28, 0x10);
        same(runs(&rig.row(0))[..2].to_vec(), vec![(WHITE, 1), (BLUE, 1)])
    };

    panning_in_the_eight_bit_path: [C453], [0x02 & 0x40], |rig| {
        rig.packed();
        rig.poke(0xA0003, &[15]);
        rig.xr(0x28, 0x10);
        rig.ar(0x13, 0x02);
        for (value, left) in [(0x00, 1), (0x40, 2)] {
            rig.xr(0x02, value);
            same(runs(&rig.row(0))[0], (BLACK, left))?;
        }
        Ok(())
    };

    interlace: [C453], [0x28 & 0x20], |rig| {
        rig.numbered_graphics(350);
        rig.xr(0x28, 0x20);
        same((rig.card.timing().interlaced, rig.size()), (true, (640, 700)))?;
        same(rig.numbers()[..600].to_vec(), (0..600).map(Some).collect())
    };

    half_line_compare: [C453], [0x29 & 0xFF], |rig| {
        rig.planar(350);
        rig.xrs(&[(0x28, 0x20), (0x29, 0x32)]);
        // Vertical sync starts with its line in one field, and 50 characters into it in the next.
        rig.card.finish_frame();
        let starts = [0; 2].map(|_| {
            rig.card.advance(Duration::from_millis(12));
            (0..8000).find(|_| rig.status() & 8 != 0).map(|_| rig.card.beam().dot / 16)
        });
        same((starts, rig.card.timing().half_line), ([Some(0), Some(25)], 400))
    };

    default_video: [C451, C457], [0x28 & 0x0C, 0x2B & 0xFF], |rig| {
        rig.planar(480);
        rig.dac(0x96, [63, 0, 63]);
        rig.xr(0x2B, 0x96);
        rig.sr(1, 0x21);
        for (value, color) in [(0x00, BLACK), (0x04, [255, 0, 255]), (0x0C, BLACK)] {
            rig.xr(0x28, value);
            same(rig.pixel(0, 0), Some(color))?;
        }
        Ok(())
    };

    status_bit_0_shows_blanking_or_horizontal_sync: [C451, C453, C457], [0x14 & 0x10], |rig| {
        rig.planar(480);
        same(is_share(polls_with(rig, 0x01), 800 * 525 - 640 * 480, 800 * 525), true)?;
        rig.xr(0x14, 0x10);
        same(is_share(polls_with(rig, 0x01), 96, 800), true)
    };

    status_bit_3_shows_vertical_sync_or_video: [C451, C453, C457], [0x14 & 0x20], |rig| {
        rig.planar(480);
        rig.ar(15, 0x3F);
        rig.poke(0xA0000, &[0xFF; 80 * 240]);
        same(is_share(polls_with(rig, 0x08), 2, 525), true)?;
        rig.xr(0x14, 0x20);
        same(is_share(polls_with(rig, 0x08), 640 * 240, 800 * 525), true)
    };

    status_bit_7_shows_vertical_sync: [C451, C453, C457], [0x14 & 0x40], |rig| {
        rig.planar(480);
        same(polls_with(rig, 0x80), 0)?;
        rig.xr(0x14, 0x40);
        same(is_share(polls_with(rig, 0x80), 2, 525), true)
    };

    floating_video_outputs: [C451, C453, C457], [0x7F & 0x01], |rig| {
        rig.planar(480);
        rig.poke(0xA0000, &[0xFF]);
        rig.xr(0x7F, 0x01);
        rig.dac(15, [0, 0, 63]);
        same(rig.pixel(0, 0), Some(BLACK))?;
        rig.xr(0x7F, 0x00);
        same(rig.pixel(0, 0), Some(WHITE))
    };

    floating_memory_outputs: [C451, C453, C457], [0x7F & 0x02], |rig| {
        rig.planar(480);
        rig.xr(0x7F, 0x02);
        rig.poke(0xA0000, &[0x5A]);
        rig.xr(0x7F, 0x00);
        same(rig.peek(0xA0000), 0x00)
    };
}
