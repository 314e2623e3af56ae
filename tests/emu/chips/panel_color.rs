//! The 82C457: pulse width modulation, frame rate control, dither and blinking.

use crate::chips::{
    case::same,
    rig::{BLACK, Rgb, Rig, WHITE},
};
use chips_vga::{Chip::C457, emu::View};
use std::collections::BTreeSet;

/// A panel whose picture is all colour 0, with this format (XR50) and FRC control (XR6D).
fn flat(rig: &mut Rig, format: u8, control: u8) {
    rig.planar(480);
    rig.tft();
    rig.xrs(&[(0x50, format), (0x6D, control)]);
}

/// What a view makes of each of the 64 levels of green.
fn ramp(rig: &mut Rig, view: View) -> Vec<u8> {
    let mut shown = |level| {
        rig.dac(0, [0, level, 0]);
        rig.corner(view, 1, 1)[0][0][1]
    };
    (0..64).map(&mut shown).collect()
}

fn distinct(levels: Vec<u8>) -> usize {
    BTreeSet::from_iter(levels).len()
}

/// One frame of a third of full brightness, on a panel with 16 levels by FRC.
fn frc_pattern(rig: &mut Rig, control: u8, polynomial: u8) -> Vec<Vec<Rgb>> {
    rig.dac(0, [8, 20, 28]);
    rig.xrs(&[(0x6D, control), (0x6E, polynomial)]);
    rig.corner(View::Frame, 70, 34)
}

/// For how many frames the pixel at `x` is lit and then dark, once the first change has come.
fn blink(rig: &mut Rig, x: usize) -> (usize, usize) {
    let lit: Vec<_> = (0..400).map(|_| rig.next_corner(x + 1, 1)[0][x] == WHITE).collect();
    let spells: Vec<_> = lit.chunk_by(|a, b| a == b).skip(1).collect();
    let spell = |lit| spells.iter().find(|spell| spell[0] == lit).map_or(0, |spell| spell.len());
    (spell(true), spell(false))
}

cases! {
    // The table under "Panel Pixel Order".
    the_colors_are_as_many_as_the_datasheet_counts: [C457], [0x50 & 0x0F, 0x6D & 0x80], |rig| {
        for (format, plain, dithered) in [
            (0x00, 8, 125),
            (0x04, 64, 2197),
            (0x0C, 512, 24_389),
            (0x08, 4096, 226_981),
            (0x03, 27, 729),
            (0x01, 64, 2197),
            (0x02, 4096, 226_981),
            (0x0E, 4096, 226_981),
        ] {
            for (control, colors) in [(0x00, plain), (0x80, dithered)] {
                flat(rig, format, control);
                let levels = ramp(rig, View::Average);
                same((levels[0], levels[63], levels.is_sorted()), (0, 255, true))?;
                same(distinct(levels).pow(3), colors)?;
                same(rig.card.panel().map(|panel| usize::from(panel.shades).pow(3)), Some(colors))?;
            }
        }
        Ok(())
    };

    pwm_sends_the_top_bits: [C457], [], |rig| {
        for (format, bits) in [(0x00, 1), (0x04, 2), (0x0C, 3), (0x08, 4)] {
            flat(rig, format, 0);
            let top = |levels: Vec<u8>| levels.iter().map(|level| level >> (8 - bits)).collect();
            let expected: Vec<u8> = (0..64).map(|level| level >> (6 - bits)).collect();
            same(top(ramp(rig, View::Frame)), expected)?;
        }
        Ok(())
    };

    // Every cycle of FRC, of 2, 3, 7 or 15 frames, divides 210.
    the_average_is_the_mean_of_the_frames: [C457], [], |rig| {
        for (format, levels) in [(0x01, 2), (0x02, 2), (0x03, 2), (0x0E, 8)] {
            flat(rig, format, 0xBB);
            let mut seen = BTreeSet::new();
            for color in [[5, 21, 42], [1, 30, 58], [13, 35, 51]] {
                rig.dac(0, color);
                let dots: Vec<_> = (0..210).flat_map(|_| rig.next_corner(2, 2).concat()).collect();
                let average = rig.corner(View::Average, 1, 1)[0][0];
                for (channel, average) in average.into_iter().enumerate() {
                    let sum: usize = dots.iter().map(|dot| usize::from(dot[channel])).sum();
                    same((sum / dots.len()).abs_diff(average.into()) <= 1, true)?;
                }
                seen.extend(dots.concat());
            }
            same(seen.len(), levels)?;
        }
        Ok(())
    };

    one_frame_is_as_bright_as_the_average: [C457], [], |rig| {
        for format in [0x01, 0x02, 0x03] {
            flat(rig, format, 0xBB);
            for level in 0..64 {
                rig.dac(0, [level; 3]);
                let dots = rig.corner(View::Frame, 32, 60).concat();
                let mean = dots.iter().map(|dot| usize::from(dot[0])).sum::<usize>() / dots.len();
                let average = rig.corner(View::Average, 1, 1)[0][0][0];
                same((format, level, mean.abs_diff(average.into()) <= 4), (format, level, true))?;
            }
        }
        Ok(())
    };

    dither_in_256_colors_only: [C457], [0x6D & 0x40], |rig| {
        let lit = |rig: &Rig| rig.corner(View::Frame, 2, 42)[40..].concat();
        flat(rig, 0x00, 0x40);
        rig.dac(0, [8, 16, 24]);
        same(lit(rig), vec![BLACK; 4])?;
        rig.packed();
        let count = |channel: usize| lit(rig).iter().filter(|dot| dot[channel] == 255).count();
        same([0, 1, 2].map(count), [1, 2, 3])
    };

    polarity_inverts_the_data: [C457], [0x51 & 0x80], |rig| {
        flat(rig, 0x08, 0);
        rig.dac(0, [63, 0, 20]);
        rig.xr(0x51, 0xC8);
        same(rig.pixel(0, 0), Some([0x00, 0xFF, 0xAA]))
    };

    // With an offset of 1, a matrix of 31 by 15 or of 32 by 16 is the shortest period.
    the_frc_matrix_repeats: [C457], [0x6D & 0x08], |rig| {
        flat(rig, 0x02, 0);
        for (control, width, height) in [(0x00, 31, 15), (0x08, 32, 16)] {
            let rows = frc_pattern(rig, control, 0x11);
            same(rows.iter().all(|row| row[..width] == row[width..2 * width]), true)?;
            same(&rows[..height], &rows[height..2 * height])?;
        }
        Ok(())
    };

    // A pixel shows what its neighbours will show N and M frames later.
    the_polynomial_offsets_columns_and_rows: [C457], [0x6E & 0xFF, 0x6D & 0x10], |rig| {
        flat(rig, 0x02, 0);
        for (m, n) in [(11, 13), (2, 7)] {
            frc_pattern(rig, 0x08, (m << 4 | n) as u8);
            let frames: Vec<_> = (0..30).map(|_| rig.next_corner(2, 2)).collect();
            let film = |x: usize, y: usize, from: usize| -> Vec<Rgb> {
                frames[from..from + 15].iter().map(|frame| frame[y][x]).collect()
            };
            same(film(1, 0, 0), film(0, 0, n))?;
            same(film(0, 1, 0), film(0, 0, m))?;
        }
        // Pattern A lights a dim pixel at the start of its cycle, and pattern B at the end.
        rig.restart();
        for (control, first) in [(0x00, 255), (0x10, 0)] {
            flat(rig, 0x02, control);
            rig.dac(0, [4, 4, 4]);
            same(rig.pixel(0, 0), Some([first; 3]))?;
        }
        Ok(())
    };

    the_frc_counter_can_run_free: [C457], [0x6D & 0x20], |rig| {
        flat(rig, 0x02, 0);
        // A row of 640 pixels leaves the counter 20 columns into a matrix of 31.
        for (control, shift) in [(0x00, 0), (0x20, 20)] {
            let rows = frc_pattern(rig, control, 0x01);
            same(&rows[1][..40], &rows[0][shift..shift + 40])?;
        }
        Ok(())
    };

    a_dual_panel_is_sent_two_lines_at_a_time: [C457], [0x51 & 0x02], |rig| {
        flat(rig, 0x02, 0x08);
        rig.dac(0, [8, 20, 28]);
        let single = [rig.row(0), rig.row(1), rig.row(2), rig.row(3)];
        rig.xr(0x51, 0x4A);
        same([rig.row(0), rig.row(240), rig.row(1), rig.row(241)], single)?;
        // 28.322 MHz over two lines of 800 dots.
        same(rig.card.panel().map(|panel| panel.line_rate.0), Some(17_701))?;
        rig.numbered_graphics(400);
        rig.dac(0, [0, 0, 0]);
        same(rig.numbers()[40..440].to_vec(), (0..400).map(Some).collect())
    };

    blink_rate_and_duty: [C457], [0x60 & 0xFF], |rig| {
        rig.text(400, 16, &[(b'#', vec![0xFF; 16])]);
        rig.poke(0xB8000, b" \x0F#\x8F");
        rig.set(0x3D4, 0x0A, &[0x00, 0x0F]);
        same((blink(rig, 0), blink(rig, 9)), ((4, 4), (8, 8)))?;
        for (control, cursor, text) in [(0x48, 9, (9, 27)), (0xC2, 3, (9, 3)), (0xA0, 33, (66, 66))] {
            rig.xr(0x60, control);
            same((blink(rig, 0), blink(rig, 9)), ((cursor, cursor), text))?;
        }
        Ok(())
    };

    graphics_blink_every_32_frames: [C457], [], |rig| {
        rig.planar(480);
        rig.ar(0x10, 0x09);
        rig.poke(0xA0000, &[0xFF]);
        rig.xr(0x60, 0x82);
        same(blink(rig, 0), (16, 16))
    };
}
