//! VBE, against the offsets and meanings of VESA's standard.

use super::{
    pc,
    pc::{BUFFER, Call, Pc},
};
use bios::{Far, Machine};
use chips_vga::{Chip, color::Rgb8, emu::Emulator, testing, units::Size};

const WORKED: u16 = 0x004F;
const FAILED: u16 = 0x014F;
const BLUE: Option<Rgb8> = Some(Rgb8::new(0, 0, 170));

#[test]
fn each_listed_mode_draws_where_its_information_says() {
    let pc = pc(Chip::C453);
    pc.poke(BUFFER, &[0xEE; 512]);
    assert_eq!(pc.video(0x4F00, 0, 0, 0).ax, WORKED);
    assert_eq!((pc.peek(BUFFER, 6), pc.word(BUFFER + 18)), (b"VESA\x02\x01".into(), 16));
    assert_eq!(pc.peek(BUFFER + 255, 2), [0, 0xEE]);
    let list = (pc.follow(BUFFER + 14)..).step_by(2).map(|at| pc.word(at));
    let numbers: Vec<_> = list.take_while(|number| *number != 0xFFFF).collect();
    assert_eq!(numbers, [0x100, 0x101, 0x102, 0x103, 0x104, 0x105, 0x109, 0x10B]);
    let sizes = [
        (640, 400),
        (640, 480),
        (800, 600),
        (800, 600),
        (1024, 768),
        (1024, 768),
        (132, 25),
        (132, 50),
    ];

    for (number, (width, height)) in numbers.into_iter().zip(sizes) {
        assert_eq!(
            [pc.video(0x4F01, 0, number, 0).ax, pc.video(0x4F02, number, 0, 0).ax],
            [WORKED; 2]
        );
        assert_eq!(pc.video(0x4F03, 0, 0, 0).bx, number);
        let [attributes, stride, x, y] = [0, 16, 18, 20].map(|at| pc.word(BUFFER + at));
        assert_eq!((attributes & 0x2F, x, y), (0x0F, width, height));
        if attributes & 0x10 == 0 {
            assert_eq!(pc.emulator().text_size(), Some(Size::new(width, height)));
            continue;
        }
        let last = u32::from(stride) * u32::from(height) - 1;
        let window = Call::new(0, 0, 0, (last >> 16) as u16);
        assert_eq!(pc.run(window, |pc, registers| bios::window_function(pc, registers)).ax, WORKED);
        // Printing leaves the window where it is.
        pc.type_text("Hi");
        assert_eq!(pc.video(0x4F05, 0x0100, 0, 0).dx, window.dx);
        pc.write(Far { segment: pc.word(BUFFER + 8), offset: last as u16 }, 0x0F_u8);
        assert_eq!(
            pc.frame().pixel(width - 1, height - 1),
            Some(Rgb8::new(255, 255, 255)),
            "{number:X}"
        );
    }
    pc.assert_clean();
}

#[test]
fn each_chip_with_800x600_has_it_as_mode_102h() {
    for chip in [Chip::C451, Chip::C457, Chip::C435] {
        let pc = pc(chip);
        assert_eq!(
            [pc.video(0x4F01, 0, 0x102, 0).ax, pc.video(0x4F02, 0x102, 0, 0).ax],
            [WORKED; 2]
        );
        assert_eq!((pc.word(BUFFER) & 1, pc.frame().size()), (1, Size::new(800, 600)), "{chip}");
    }
}

#[test]
fn a_mode_beyond_the_memory_is_refused() {
    let board = *testing::emulator(Chip::C453).board();
    let pc = Pc::start(Emulator::with_board(Chip::C453, board, vec![0; 512 << 10]).unwrap());
    pc.video(0x4F01, 0, 0x105, 0);
    assert_eq!((pc.word(BUFFER) & 1, pc.video(0x4F02, 0x105, 0, 0).ax), (0, FAILED));
    assert_eq!(pc.video(0x4F02, 0x4101, 0, 0).ax, FAILED, "there is no linear framebuffer");
    assert!(pc.text().starts_with("chips-vga"));
    pc.video(0x4F01, 0, 0x100, 0);
    assert_eq!(pc.peek(BUFFER + 0x1D, 1), [1], "two pages fit");
}

#[test]
fn the_line_length_and_the_start_move_the_picture() {
    for (number, bytes, lines) in [(0x101, 1024, 1024), (0x102, 128, 512)] {
        let pc = pc(Chip::C453);
        pc.video(0x4F02, number, 0, 0);
        assert_eq!(pc.video(0x4F06, 0, 320, 0).ax, FAILED);
        if number == 0x102 {
            // 600 such lines do not fit a plane.
            assert_eq!(pc.video(0x4F06, 0, 1020, 0).ax, FAILED);
        } else {
            assert_eq!(pc.video(0x4F06, 0, 1020, 0), Call::new(WORKED, bytes, 1024, lines));
        }
        let (x, y) = if number == 0x101 { (203, 500) } else { (3, 40) };
        pc.video(0x0C01, 0, x + 10, y + 20);
        assert_eq!(pc.video(0x4F07, 0x80, x, y).ax, WORKED);
        assert_eq!(pc.frame().pixel(10, 20), BLUE);
        assert_eq!(pc.video(0x4F07, 1, 0, 0), Call::new(WORKED, 1, x, y));
        pc.assert_clean();
    }
}

#[test]
fn text_scrolls_across_the_banks() {
    let pc = pc(Chip::C453);
    pc.set_mode(0x7E);
    pc.video(0x0C01, 0, 9, 767);
    pc.video(0x0601, 0, 0, 0x2F03);
    pc.video(0x0628, 0, 0, 0x2F03);
    assert_eq!(pc.frame().pixel(9, 767 - 41 * 16), BLUE);
}

#[test]
fn palette_entries_are_blue_first() {
    let pc = pc(Chip::Vga);
    pc.poke(BUFFER, &[1, 2, 3, 0]);
    assert_eq!(pc.video(0x4F09, 0, 1, 200).ax, WORKED);
    assert_eq!(pc.emulator().dac_entry(200).channels(), [3, 2, 1]);
    pc.video(0x4F09, 1, 2, 199);
    assert_eq!(pc.peek(BUFFER + 4, 4), [1, 2, 3, 0]);
    assert_eq!(pc.video(0x4F09, 0, 2, 255).ax, FAILED);
}

#[test]
fn each_power_state_stops_its_sync_pulses() {
    let pc = pc(Chip::Vga);
    let frame = pc.frame();
    assert_eq!(pc.video(0x4F10, 0, 0, 0).bx, 0x0710);
    for (state, pulses) in [(1, [false, true]), (2, [true, false]), (4, [false; 2]), (0, [true; 2])]
    {
        assert_eq!(pc.video(0x4F10, state << 8 | 1, 0, 0).ax, WORKED);
        let timing = pc.emulator().timing();
        assert_eq!(
            [timing.horizontal, timing.vertical].map(|axis| axis.sync.start < axis.total),
            pulses
        );
        assert_eq!(pc.video(0x4F10, 2, 0, 0).bx >> 8, state);
    }
    assert_eq!(pc.frame().difference(&frame), None);
    pc.assert_clean();
}
