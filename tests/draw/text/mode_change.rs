//! Text follows a mode set, a restore or an emulation that is made through `card_mut`.

use crate::text::font_files::psf2;
use crate::text::lossless::all_text;
use crate::text::rig::{self, OnCard, Shown, canvas_console, card, vga_console};
use chips_vga::card::{Contents, Emulation, Error};
use chips_vga::font::{CP437_8X8, Font};
use chips_vga::text::{Attribute, Cell, Console, Position, TextScreen};
use chips_vga::{Chip, color::Color, color::Rgb8, mode, testing, units::Size};
use std::fmt::Write;

fn print_log(console: &mut Console<'_, impl Shown>, lines: u8) {
    (0..lines).for_each(|line| writeln!(console, "\x1b[97;101mGrüße\x1b[m {line}").unwrap());
}

#[test]
fn a_console_goes_on_in_each_text_mode_as_a_new_one_would() {
    for &chip in Chip::ALL {
        let mut console = rig::console(card(chip));
        console.set_status("status", Attribute::NORMAL);
        let modes = Vec::from_iter(card(chip).modes().filter(|mode| mode.is_text()));
        for &mode in modes.iter().chain(modes.last()) {
            print_log(&mut console, 70);
            console.surface_mut().card_mut().set_mode(mode).unwrap();
            assert_eq!((console.size(), console.surface().size()), (mode.size(), mode.size()));
            let mut new = Console::new(TextScreen::new(card(chip), mode).unwrap());
            print_log(&mut console, 3);
            print_log(&mut new, 3);
            assert!(console.frame() == new.frame(), "{chip}, {mode}");
        }
    }
}

#[test]
fn a_console_on_a_canvas_brings_its_text_along() {
    let start = |mode| {
        let mut console = canvas_console(mode);
        console.set_scrollback(vec![Cell::BLANK; 80 * 100].leak()).unwrap();
        print_log(&mut console, 45);
        console
    };
    let mut console = start(&mode::G640X480X16);
    for mode in [&mode::G640X480X16, &mode::G320X200X256, &mode::G320X240X256] {
        console.surface_mut().card_mut().set_mode(mode).unwrap();
        let mut new = start(mode);
        assert_eq!(console.size(), new.size());
        assert_eq!(all_text(&mut console), all_text(&mut new));
        assert!(console.frame() == new.frame(), "{mode}");
    }
}

#[test]
fn what_is_printed_during_a_graphics_mode_corrupts_nothing_and_shows_afterwards() {
    let (file, mut cells) = (psf2(8, 16, 256, "Grüße 0123456789"), [Cell::BLANK; 80 * 60]);
    let font = Font::from_psf(&file).unwrap();
    let (mut console, mut twin) = (vga_console(), vga_console());
    console.set_font(&font).and(twin.set_font(&font)).unwrap();
    console.set_scrollback(&mut cells).unwrap();

    console.surface_mut().card_mut().set_mode(&mode::G640X480X16).unwrap();
    let before = console.emulator().memory().to_vec();
    print_log(&mut console, 40);
    console.surface_mut().put_str(Position::new(0, 0), "stray", Attribute::NORMAL);
    assert_eq!(console.set_font(&CP437_8X8), Err(Error::WrongMode("text")));
    assert_eq!(console.surface().size(), Size::new(0, 0));
    assert!(console.emulator().memory() == before);

    console.surface_mut().card_mut().set_mode(&mode::TEXT_80X25).unwrap();
    print_log(&mut console, 1);
    print_log(&mut twin, 40);
    print_log(&mut twin, 1);
    assert!(console.frame() == twin.frame());
}

#[test]
fn a_buffer_too_small_for_the_new_mode_keeps_its_text_on_part_of_the_screen() {
    let (mut cells, mut console) = ([Cell::BLANK; 80 * 40], vga_console());
    console.set_scrollback(&mut cells).unwrap();
    print_log(&mut console, 35);
    let before = all_text(&mut console);
    console.surface_mut().card_mut().set_mode(&mode::TEXT_80X50).unwrap();
    assert_eq!((console.size(), all_text(&mut console)), (Size::new(80, 25), before));
    print_log(&mut console, 99);
    assert_eq!(console.rows()[23..].concat(), "Grüße 98");
}

#[test]
fn a_restore_brings_back_the_text_and_its_cursor() {
    let mut console = vga_console();
    let mut saved = vec![0; 300_000];
    print_log(&mut console, 30);
    write!(console, "saved").unwrap();
    let saved = console.surface_mut().card_mut().save(Contents::All, &mut saved).unwrap();
    console.set_font(&CP437_8X8).unwrap();
    print_log(&mut console, 70);
    console.surface_mut().card_mut().restore(saved).unwrap();
    writeln!(console, "!").unwrap();
    assert_eq!(console.rows()[22..], ["Grüße 29", "saved!", ""]);

    // A state that the console knew, with another mode in between, changes nothing.
    console.set_status("status", Attribute::NORMAL);
    let (before, mut saved) = (console.frame(), vec![0; 300_000]);
    let saved = console.surface_mut().card_mut().save(Contents::All, &mut saved).unwrap();
    console.surface_mut().card_mut().set_mode(&mode::G320X200X256).unwrap();
    console.surface_mut().card_mut().restore(saved).unwrap();
    write!(console, "").unwrap();
    assert!(console.frame() == before);
}

#[test]
fn text_shows_under_each_emulation_and_after_it() {
    let mut count = 0;
    for &chip in Chip::ALL {
        for emulation in [Emulation::Ega, Emulation::Cga, Emulation::Mda, Emulation::Hercules] {
            let mut console = rig::console(card(chip));
            print_log(&mut console, 30);
            if console.surface_mut().card_mut().emulate(emulation).is_err() {
                continue;
            }
            for leaves in [false, true] {
                if leaves {
                    console.surface_mut().card_mut().leave_emulation().unwrap();
                }
                print_log(&mut console, 60);
                let card = console.emulator();
                let expected = Vec::from_iter((36..60).map(|line| format!("Grüße {line}")));
                assert_eq!(
                    testing::screen_text(card).unwrap(),
                    expected.join("\n"),
                    "{chip}, {emulation:?}"
                );
                assert_eq!(card.cursor(), Some((0, 24)), "{chip}, {emulation:?}");
            }
            count += 1;
        }
    }
    assert!(count >= 12, "{count}");
}

#[test]
fn a_new_palette_disturbs_nothing() {
    let mut console = vga_console();
    console.set_status("status", Attribute::NORMAL);
    print_log(&mut console, 30);
    console.surface_mut().card_mut().set_color(Color::BLUE, Rgb8::new(1, 2, 3)).unwrap();
    print_log(&mut console, 1);
    assert_eq!(console.rows()[21..], ["Grüße 29", "Grüße 0", "", "status"]);
}
