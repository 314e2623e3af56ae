//! IBM's functions, where no other BIOS at hand is a witness. The values are from IBM's BIOS
//! Interface Technical Reference.

use super::{
    made_up_font, pc,
    pc::{BUFFER, BUFFER_SEGMENT, Call, ROM},
};
use chips_vga::{
    Chip,
    bios::Builder,
    emu::{Bank, Register},
    units::Size,
};
use std::time::Duration;

#[test]
fn power_on_fills_the_vectors_and_the_tables() {
    for &chip in Chip::ALL {
        let pc = pc(chip);
        let in_rom = |at| (ROM..ROM + pc.rom.used()).contains(&pc.follow(at));
        assert!([0x10, 0x1F, 0x43].into_iter().all(|vector| in_rom(vector * 4)), "{chip}");
        assert_eq!(pc.follow(0x42 * 4), 0xF_FF53);
        assert_eq!(pc.follow(0x1F * 4), pc.follow(0x43 * 4) + 128 * 8);
        // Mode 10h's entry: the columns, the rows less one, the cell, the page, SR01 to SR04, MSR.
        let entry = pc.peek(pc.follow(pc.follow(0x4A8)) + 0x12 * 64, 10);
        assert_eq!(
            entry,
            [80, 24, 14, 0, 0x80, 1, 15, 0, 6, if chip.is_ega() { 0xA7 } else { 0xA3 }]
        );
        assert_eq!(pc.rom.bytes().iter().fold(0_u8, |sum, byte| sum.wrapping_add(*byte)), 0);
        assert_eq!(usize::from(pc.rom.bytes()[2]) * 512, pc.rom.bytes().len());
    }
    assert_eq!(Builder::safest(Chip::Ega).build().unwrap().bytes().len(), 16 << 10);
}

#[test]
fn an_ega_has_only_its_own_functions() {
    let pc = pc(Chip::Ega);
    for call in
        [0x1A00, 0x1B00, 0x1C00, 0x1015, 0x4F00, 0x5F00, 0x0013].map(|ax| Call::new(ax, 0, 7, 0))
    {
        assert_eq!(pc.call(call), call);
    }
    assert_eq!(pc.video(0x1200, 0x10, 0, 0), Call::new(0x1200, 3, 9, 0));
    assert_eq!(pc.video(0x1130, 0x0600, 0, 0).es, 0xC000);
    pc.video(0x1112, 0, 0, 0);
    assert_eq!(pc.emulator().text_size(), Some(Size::new(80, 43)));
    pc.assert_clean();
}

#[test]
fn an_egas_light_pen_gives_its_cell() {
    let pc = pc(Chip::Ega);
    assert_eq!(pc.video(0x0400, 0, 0, 0).ax >> 8, 0);
    let mut card = pc.card.borrow_mut();
    let emulator = card.emulator_mut();
    while emulator.beam().line != 5 * 14 + 3 {
        emulator.advance(Duration::from_micros(5));
    }
    emulator.press_light_pen(true);
    emulator.strobe_light_pen();
    drop(card);
    let answer = pc.video(0x0400, 0, 0, 0);
    assert_eq!((answer.ax >> 8, answer.dx >> 8, answer.cx >> 8), (1, 5, 70));
    assert_eq!(pc.video(0x0400, 0, 0, 0).ax >> 8, 0);
}

#[test]
fn cga_cursor_shapes_are_scaled_to_the_cell() {
    for (chip, shape, lines) in [
        (Chip::Vga, 0x0607, [13, 14]),
        (Chip::Vga, 0x0007, [0, 15]),
        (Chip::Vga, 0x0407, [8, 15]),
        (Chip::Vga, 0x0002, [0, 2]),
        (Chip::Vga, 0x0E0F, [14, 15]),
        (Chip::Vga, 0x2000, [0x20, 0]),
        (Chip::Ega, 0x0607, [11, 13]),
        (Chip::Ega, 0x2000, [30, 0]),
    ] {
        let pc = pc(chip);
        pc.video(0x0100, 0, shape, 0);
        let found =
            [10, 11].map(|index| pc.emulator().peek(Register::Indexed(Bank::Cr, index)).unwrap());
        assert_eq!((found, pc.video(0x0300, 0, 0, 0).cx), (lines, shape), "{chip}");
    }
}

#[test]
fn a_mode_set_follows_the_save_pointers() {
    let pc = pc(Chip::Vga);
    let far = |offset: u16| [offset, BUFFER_SEGMENT].map(u16::to_le_bytes).concat();
    pc.poke(BUFFER + 0x1000, &made_up_font(10));
    pc.poke(BUFFER, &[&[0; 4][..], &far(0x100), &far(0x200), &far(0x300), &far(0x400)].concat());
    pc.poke(BUFFER + 0x200, &[&[10, 0, 0, 1, 0, 0][..], &far(0x1000), &[0xFF, 3, 0xFF]].concat());
    pc.poke(BUFFER + 0x300, &[&[48, 10, 0][..], &far(0x1000), &[0x12, 0xFF]].concat());
    pc.poke(BUFFER + 0x40A, &far(0x500));
    pc.poke(
        BUFFER + 0x500,
        &[&[0, 0, 0, 0, 1, 0, 2, 0][..], &far(0x600), &[1, 0, 9, 0], &far(0x601), &[3, 0xFF]]
            .concat(),
    );
    pc.poke(BUFFER + 0x600, &[9, 1, 2, 3]);
    pc.poke(0x4A8, &far(0));

    pc.set_mode(3);
    assert_eq!(pc.emulator().text_size(), Some(Size::new(80, 40)));
    assert_eq!(pc.peek(BUFFER + 0x100, 8), [0, 1, 9, 3, 4, 5, 0x14, 7]);
    assert_eq!(pc.emulator().dac_entry(9).channels(), [1, 2, 3]);
    pc.set_mode(1);
    assert_eq!(pc.emulator().text_size(), Some(Size::new(40, 25)));
    pc.set_mode(0x12);
    assert_eq!((pc.peek(0x484, 2), pc.follow(0x43 * 4)), (vec![47, 10], BUFFER + 0x1000));
    pc.call(Call { di: 0x2000, ..Call::new(0x1B00, 0, 0, 0) });
    assert_eq!(pc.peek(BUFFER + 0x2032, 1), [0x1E]);
}

/// These are as IBM's BIOS and Chips & Technologies' both have them.
#[test]
fn the_oddities_of_ibms_bios_are_kept() {
    let pc = pc(Chip::Vga);
    let white = Some(chips_vga::color::Rgb8::new(255, 255, 255));
    for number in [0x06, 0x11] {
        pc.set_mode(number);
        pc.video(0x09DB, 0, 1, 0);
        assert_eq!(pc.frame().pixel(0, 0), white, "colour 0 is white in mode {number:X}h");
    }
    pc.set_mode(0x12);
    pc.video(0x0200, 0, 0, 79);
    pc.video(0x09DB, 15, 2, 0);
    assert_eq!([0, 1, 16, 17].map(|y| pc.frame().pixel(0, y) == white), [false, true, true, false]);
    pc.video(0x1200, 0x33, 0, 0);
    pc.set_mode(3);
    assert_eq!(
        [1, 2, 0x14, 0x3E].map(|entry| pc.emulator().dac_entry(entry).channels()[0]),
        [5, 17, 20, 56]
    );
    pc.video(0x1010, 1, 0x1F27, 0x3F00);
    assert_eq!(pc.emulator().dac_entry(1).channels(), [41; 3]);
}

#[test]
fn a_display_combination_is_kept() {
    let pc = pc(Chip::Vga);
    pc.video(0x1A01, 0x0801, 0, 0);
    assert_eq!(pc.video(0x1A00, 0, 0, 0).bx, 0x0108, "the colour card is the active one");
}

#[test]
fn print_screen_sends_every_row() {
    let pc = pc(Chip::Vga);
    pc.video(0x1200, 0x20, 0, 0);
    assert_eq!(pc.word(5 * 4 + 2), 0xC000);
    pc.video(0x1112, 0, 0, 0);
    pc.video(0x0200, 0, 0, 49 << 8);
    pc.type_text("last");
    bios::print_screen(&pc);
    let printed = String::from_utf8(pc.printed.take()).unwrap();
    assert_eq!(printed.len(), 2 + 50 * 82);
    assert!(printed.trim_end().ends_with("\r\nlast"));
}

#[test]
fn a_state_comes_back_whole_or_not_at_all() {
    let pc = pc(Chip::C453);
    pc.set_mode(0x7E);
    pc.type_text("Saved");
    pc.video(0x1010, 1, 0x1122, 0x3300);
    let (frame, data) = (pc.frame(), pc.peek(0x449, 30));
    assert_eq!(pc.video(0x1C00, 0, 7, 0).bx, 15);
    assert_eq!(pc.video(0x1C01, 0, 7, 0).ax as u8, 0x1C);
    pc.set_mode(0x92);
    let (other, saved) = (pc.frame(), pc.peek(BUFFER, 15 * 64));
    for at in (0..saved.len()).step_by(13) {
        pc.poke(BUFFER + at, &[saved[at] ^ 0x04]);
        assert_eq!(pc.video(0x5F92, 0, 7, 0).ax, 0x005F, "byte {at}");
        pc.poke(BUFFER, &saved);
    }
    assert_eq!(pc.frame().difference(&other), None);
    assert_eq!(pc.video(0x5F92, 0, 7, 0).ax, 0x015F);
    assert_eq!((pc.frame().difference(&frame), pc.peek(0x449, 30)), (None, data));
    pc.assert_clean();
}

#[test]
fn a_handler_can_draw_in_the_middle_of_a_call() {
    let draw = |interrupting: bool| {
        let pc = pc(Chip::C453);
        pc.set_mode(0x72);
        let pixel = Call::new(0x0C0C, 0, 1000, 700);
        pc.call(pixel);
        pc.interrupting.set(interrupting.then_some(pixel));
        pc.type_text("\nOne\r\nTwo");
        pc.video(0x0601, 0x0200, 0, 0x0208);
        pc.frame()
    };
    assert_eq!(draw(true).difference(&draw(false)), None);
}
