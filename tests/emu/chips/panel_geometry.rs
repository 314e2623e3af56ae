//! The 82C457: the panel's size, and where the picture goes on it.

use crate::chips::{
    case::{Outcome, same},
    rig::{BLACK, BLUE, Rig, WHITE, runs},
};
use chips_vga::Chip::C457;

/// The panel must show `lines` from row `top` on, and border in the rest of its 480 rows.
#[track_caller]
fn shows(rig: &Rig, top: usize, lines: impl IntoIterator<Item = Option<u16>>) -> Outcome {
    let rows = std::iter::repeat_n(None, top).chain(lines).chain(std::iter::repeat(None));
    same(rig.numbers(), rows.take(480).collect())
}

/// Lines 0 to `count`, with each that `twice` picks shown twice.
fn stretched(count: u16, twice: impl Fn(u16) -> bool) -> impl Iterator<Item = Option<u16>> {
    (0..count).flat_map(move |line| vec![Some(line); 1 + usize::from(twice(line))])
}

/// Rows of characters, each followed by `gap` lines of border.
fn spaced(rows: u16, height: u16, gap: usize) -> impl Iterator<Item = Option<u16>> {
    (0..rows)
        .flat_map(move |row| (row * height..(row + 1) * height).map(Some).chain(vec![None; gap]))
}

/// Puts the window for 350 and for 400 lines over the whole panel: it starts at the total + 1.
fn whole_panel(rig: &mut Rig) {
    rig.xrs(&[(0x5A, 0x05), (0x5B, 0xDF), (0x69, 0x05), (0x6A, 0xDF), (0x6B, 0x5A)]);
}

cases! {
    display_type_chooses_the_panel: [C457], [0x51 & 0x0C], |rig| {
        rig.planar(400);
        rig.tft();
        for (display, height) in [(0x40, 480), (0x44, 400), (0x48, 480)] {
            rig.xr(0x51, display);
            same(rig.size(), (640, height))?;
        }
        Ok(())
    };

    size_select: [C457], [0x52 & 0x7B], |rig| {
        rig.planar(480);
        rig.tft();
        for (code, size) in [(0x09, (640, 200)), (0x11, (640, 350)), (0x22, (720, 400))] {
            rig.xr(0x52, code);
            same(rig.size(), size)?;
        }
        Ok(())
    };

    display_ends_size_a_panel_that_has_no_code: [C457], [0x18 & 0xFF, 0x68 & 0xFF, 0x65 & 0x42],
    |rig| {
        rig.planar(480);
        rig.tft();
        rig.xrs(&[(0x52, 0x00), (0x18, 0x3F), (0x68, 0x2B)]);
        same(rig.size(), (512, 300))
    };

    centring_400_lines: [C457], [0x5A & 0xFF, 0x5B & 0xFF, 0x6B & 0xCC, 0x51 & 0x40], |rig| {
        rig.numbered_graphics(400);
        rig.tft();
        shows(rig, 40, (0..400).map(Some))
    };

    centring_350_lines: [C457], [0x69 & 0xFF, 0x6A & 0xFF, 0x6B & 0x33], |rig| {
        rig.numbered_graphics(350);
        rig.tft();
        shows(rig, 65, (0..350).map(Some))
    };

    a_wrong_end_gives_missing_or_extra_lines: [C457], [], |rig| {
        rig.numbered_graphics(400);
        rig.tft();
        rig.xr(0x5B, 0xAD);
        shows(rig, 40, (0..390).map(Some))?;
        rig.xr(0x5B, 0xC1);
        shows(rig, 40, (0..410).map(Some))
    };

    a_start_of_total_plus_one_is_the_first_row: [C457], [], |rig| {
        rig.numbered_graphics(400);
        rig.tft();
        // The end as start + 400, and as that sum wrapped at the 518 lines of the frame.
        for (end, overflow) in [(0x95, 0xC8), (0x8F, 0x48)] {
            rig.xrs(&[(0x5A, 0x05), (0x5B, end), (0x6B, overflow)]);
            shows(rig, 0, (0..400).map(Some))?;
        }
        Ok(())
    };

    a_picture_is_not_moved_without_compatibility_mode: [C457], [], |rig| {
        rig.numbered_graphics(350);
        rig.tft();
        rig.xrs(&[(0x51, 0x08), (0x58, 0x13)]);
        shows(rig, 0, (0..350).map(Some))
    };

    a_picture_of_480_lines_is_not_compensated: [C457], [], |rig| {
        rig.numbered_graphics(480);
        rig.tft();
        rig.xrs(&[(0x58, 0x13), (0x59, 0x15)]);
        shows(rig, 0, (0..480).map(Some))?;
        rig.xrs(&[(0x52, 0x21), (0x68, 0x8F)]);
        same(rig.numbers(), (0..400).map(Some).collect())
    };

    stretching_400_lines: [C457], [0x59 & 0x5F], |rig| {
        rig.numbered_graphics(400);
        rig.tft();
        whole_panel(rig);
        rig.xr(0x59, 0x15);
        shows(rig, 0, stretched(400, |line| line % 5 == 4))?;
        rig.xr(0x59, 0x54);
        shows(rig, 0, stretched(400, |line| matches!(line % 9, 3 | 8)))
    };

    stretching_350_lines: [C457], [0x58 & 0x5F], |rig| {
        rig.numbered_graphics(350);
        rig.tft();
        whole_panel(rig);
        rig.xr(0x58, 0x52);
        shows(rig, 0, stretched(350, |line| matches!(line % 5, 1 | 4)))
    };

    deleting_takes_only_second_lines: [C457], [0x59 & 0x20], |rig| {
        rig.numbered_graphics(400);
        rig.tft();
        rig.xrs(&[(0x59, 0x27), (0x5B, 0x85)]);
        shows(rig, 40, (0..350).map(Some))?;
        rig.cr(0x09, 0xC0);
        shows(rig, 40, (0..400).filter(|line| line % 8 != 7).map(|line| Some(line / 2)))?;
        // After two lines comes the first of a pair, which is kept.
        rig.xrs(&[(0x59, 0x22), (0x5B, 0x53)]);
        shows(rig, 40, (0..400).filter(|line| line % 4 != 3).map(|line| Some(line / 2)))
    };

    deleting_in_350_lines: [C457], [0x58 & 0x20], |rig| {
        rig.numbered_graphics(350);
        rig.cr(0x09, 0xC0);
        rig.tft();
        rig.xrs(&[(0x58, 0x21), (0x6A, 0xEF), (0x6B, 0x40)]);
        shows(rig, 65, (0..175).map(Some))
    };

    blank_lines_in_400_line_text: [C457], [0x57 & 0x1F], |rig| {
        rig.numbered_text(400, 16);
        rig.tft();
        rig.xrs(&[(0x57, 0x02), (0x59, 0x15), (0x5A, 0x01), (0x5B, 0xDC)]);
        shows(rig, 2, spaced(25, 16, 3))
    };

    blank_lines_in_tall_350_line_text: [C457], [0x55 & 0x1F], |rig| {
        rig.numbered_text(350, 14);
        rig.tft();
        rig.xrs(&[(0x55, 0x04), (0x69, 0x01), (0x6A, 0xDC)]);
        shows(rig, 2, spaced(25, 14, 5))
    };

    blank_lines_in_short_350_line_text: [C457], [0x56 & 0x1F], |rig| {
        rig.numbered_text(350, 8);
        rig.tft();
        rig.xrs(&[(0x56, 0x02), (0x69, 0x01), (0x6A, 0xDA)]);
        shows(rig, 2, spaced(43, 8, 3))
    };

    blank_lines_follow_the_rows_as_they_scroll: [C457], [], |rig| {
        rig.numbered_text(400, 16);
        rig.cr(0x08, 5);
        rig.tft();
        rig.xr(0x57, 0x00);
        shows(rig, 40, spaced(30, 16, 1).skip(5).take(400))
    };

    text_is_stretched_when_no_blank_lines_are_inserted: [C457], [], |rig| {
        rig.numbered_text(400, 16);
        rig.tft();
        whole_panel(rig);
        rig.xr(0x59, 0x15);
        shows(rig, 0, stretched(400, |line| line % 5 == 4))
    };

    graphics_get_no_blank_lines: [C457], [], |rig| {
        rig.numbered_graphics(400);
        rig.tft();
        rig.xr(0x57, 0x02);
        shows(rig, 40, (0..400).map(Some))
    };

    blanking_sets_the_side_borders: [C457], [0x1C & 0xFF, 0x1D & 0xFF], |rig| {
        rig.planar(480);
        rig.poke(0xA0000, &[0xFF; 80]);
        rig.tft();
        rig.xrs(&[(0x52, 0x42), (0x1C, 0x5A), (0x1D, 0x52)]);
        same(runs(&rig.row(0)), vec![(BLUE, 40), (WHITE, 640), (BLUE, 24), (BLACK, 16)])
    };

    forty_columns_fill_the_panel: [C457], [], |rig| {
        rig.planar(480);
        rig.sr(1, 0x09);
        rig.set(0x3D4, 0, &[0x2D, 0x27, 0x28, 0x90]);
        rig.poke(0xA0000 + 39, &[0x01, 0xFF]);
        rig.tft();
        same(runs(&rig.row(0)), vec![(BLACK, 638), (WHITE, 2)])
    };

    the_ninth_dot_is_dropped_on_640_pixels: [C457], [], |rig| {
        rig.text(400, 16, &[(b'I', vec![0x81; 16])]);
        rig.poke(0xB8000 + 2 * 79, b"I\x0F");
        rig.tft();
        same(runs(&rig.row(40)), vec![(BLACK, 632), (WHITE, 1), (BLACK, 6), (WHITE, 1)])?;
        rig.xr(0x52, 0x42);
        let nine = vec![(BLACK, 711), (WHITE, 1), (BLACK, 6), (WHITE, 1), (BLACK, 1)];
        same(runs(&rig.row(40)), nine)
    };

    line_graphics_override: [C457], [0x53 & 0x03], |rig| {
        rig.text(400, 16, &[(0xC4, vec![0xFF; 16])]);
        rig.poke(0xB8000, &[0xC4, 0x0F]);
        for (ar10, xr53, dots) in [(4, 0, 9), (4, 1, 8), (0, 3, 9), (0, 2, 8)] {
            rig.ar(0x10, ar10);
            rig.xr(0x53, xr53);
            same(runs(&rig.row(0))[0], (WHITE, dots))?;
        }
        Ok(())
    };

    the_override_forces_the_panels_cell_width: [C457], [], |rig| {
        rig.text(400, 16, &[(b'I', vec![0x80; 16])]);
        rig.poke(0xB8002, b"I\x0F");
        rig.tft();
        rig.xr(0x51, 0x08);
        same(runs(&rig.row(0))[0], (BLACK, 9))?;
        rig.xr(0x53, 0x01);
        same(runs(&rig.row(0))[0], (BLACK, 8))?;
        rig.sr(1, 0x01);
        rig.xr(0x52, 0x42);
        same(runs(&rig.row(0))[0], (BLACK, 9))
    };
}
