//! What is right gets no finding and no note.

use crate::common::emulator_with_panel;
use crate::diagnosis::{CLOSE_FONT, OPEN_FONT, glyphs, load_dac, play, print, write_table};
use chips_vga::{
    Chip,
    bus::{Address, Bus},
    card::Card,
    color::Color,
    diagnosis::Screen,
    graphics::{Blend, Canvas, Point, Rect},
    mode, panel,
    strict::Strict,
    test_card, testing,
    units::Size,
};

#[track_caller]
fn assert_right(strict: &mut Strict) {
    strict.assert_clean();
    let diagnosis = strict.diagnosis();
    assert!(diagnosis.notes.is_empty() && !diagnosis.like.is_empty(), "{diagnosis}");
}

fn assert_names_mode_and_rates(summary: &str, mode: &mode::Mode, is_on_panel: bool) {
    let name = match mode.is_text() {
        true => format!("Mode: {} text", mode.size()),
        false => format!("Mode: {}x{} graphics", mode.size(), mode.colors()),
    };
    let number = mode.bios.map_or(String::new(), |number| format!(" {number:02X}h"));
    let [hsync, vsync] = match is_on_panel {
        // 28.322 MHz, over the panel's 800 dots and 518 lines.
        true => ["35.403 kHz".into(), "68.35 Hz".into()],
        false => [mode.hsync().to_string(), mode.vsync().to_string()],
    };
    for part in [name, number, hsync, vsync] {
        assert!(summary.contains(&part), "{mode}: no `{part}` in\n{summary}");
    }
}

#[test]
fn our_driver_in_every_mode_of_every_chip() {
    let laptops = [panel::SHARP_LQ10D01, panel::SHARP_LQ10D01.stretched()].map(emulator_with_panel);
    for emulator in Chip::ALL.iter().copied().map(testing::emulator).chain(laptops) {
        let (chip, board) = (emulator.chip(), *emulator.board());
        let mut card = Card::with_board(Strict::new(emulator), chip, board).unwrap();
        for mode in card.modes().collect::<Vec<_>>() {
            // The test card is slow to draw, and the standard modes show all that it does.
            match chip {
                Chip::Vga => test_card::draw(&mut card, mode).unwrap(),
                _ => card.set_mode(mode).unwrap(),
            }
            card.bus_mut().assert_clean();
            let diagnosis = card.bus().diagnosis();
            let is_right = diagnosis.like.contains(&mode) && diagnosis.notes.is_empty();
            assert!(is_right, "{mode} on the {chip}:\n{diagnosis}");
            assert_names_mode_and_rates(&diagnosis.to_string(), mode, board.panel.is_some());
        }
    }
}

#[test]
fn a_font_may_be_loaded_before_text_is_set_and_a_saved_one_put_back() {
    let (text, font) = (&mode::TEXT_80X25, glyphs(&mode::TEXT_80X25, 32));
    for (picture, font_from_graphics) in [(mode::G640X480X16, true), (mode::G320X200X256, false)] {
        let mut card = Strict::new(testing::after_bios(Chip::Vga));
        write_table(&mut card, &picture.registers, "", false);
        card.fill(Address::GRAPHICS, 0x8000, 0x5A);
        if font_from_graphics {
            play(&mut card, OPEN_FONT);
            card.write_bytes(Address::GRAPHICS, &font);
        } else {
            // Chain-4 reaches every fourth byte of each plane, and those are all that it overwrote.
            let saved: Vec<u8> = font.chunks(4).flat_map(|rows| [0, 0, rows[0], 0]).collect();
            card.write_bytes(Address::GRAPHICS, &saved);
        }
        write_table(&mut card, &text.registers, "", false);
        print(&mut card, &format!("{:2000}", "Back in text"), 0x07);
        assert_right(&mut card);
    }
}

#[test]
fn a_font_load_may_pass_through_graphics_and_a_test_may_end_in_one() {
    let mut card = Strict::new(testing::after_bios(Chip::Vga));
    play(&mut card, &format!("{OPEN_FONT}; outw 3ce 0506; writeb a0820 18"));
    card.clone().assert_clean();
    play(&mut card, CLOSE_FONT);
    print(&mut card, "A", 0x07);
    assert_right(&mut card);
}

#[test]
fn sixteen_colours_of_the_programs_own_in_the_first_entries() {
    let (mut card, mut planar) = (Strict::new(testing::after_bios(Chip::Vga)), mode::G640X480X16);
    planar.registers.attribute[..16]
        .copy_from_slice(&std::array::from_fn::<u8, 16, _>(|n| n as u8));
    write_table(&mut card, &planar.registers, "", false);
    load_dac(&mut card, &mode::G320X200X256);
    play(&mut card, "memset a0000 9600 00; outw 3c4 0902; memset a0000 100 ff; outw 3c4 0f02");
    card.assert_clean();
    let diagnosis = card.diagnosis();
    assert_eq!((diagnosis.notes, diagnosis.screen), (vec![], Screen::Picture));
}

#[test]
fn our_drawing_reads_and_writes_the_right_planes() {
    let mut random = fastrand::Rng::with_seed(7);
    for (chip, mode) in [
        (Chip::Vga, &mode::G640X480X16),
        (Chip::Vga, &mode::G320X240X256),
        (Chip::Vga, &mode::G640X480X2),
        (Chip::C453, &mode::G640X480X16),
        (Chip::Ega, &mode::ega::G320X200X16),
    ] {
        let card = Card::detect(Strict::new(testing::after_bios(chip))).unwrap();
        let mut screen = Canvas::new(card, mode).unwrap();
        for round in 0..300 {
            let mut point = || Point::new(random.i32(0..24), random.i32(0..4));
            let (from, to) = (point(), point());
            let (area, color) =
                (Rect::at(from, Size::new(random.u16(1..12), 2)), Color(random.u8(..16)));
            screen.set_blend(if round % 7 == 0 { Blend::Xor } else { Blend::default() });
            match random.u8(..5) {
                0 => screen.set_pixel(from, color),
                1 => screen.line(from, to, color),
                2 => screen.fill(area, color),
                3 => screen.copy(area, to),
                _ => screen.pixel(from).into_iter().for_each(|color| screen.set_pixel(to, color)),
            }
        }
        assert_eq!(screen.card().bus().diagnosis().notes, [], "{mode} on the {chip}");
    }
}
