//! An emulated card for any mode, and what it shows.

use crate::common::with_exact_split;
use chips_vga::{
    Chip,
    board::{Board, Monitor},
    bus::Counting,
    card::Card,
    color::Color,
    emu::{Bank, Emulator, Register},
    frame::Frame,
    graphics::Canvas,
    mode::{Layout, Mode, Palette},
    strict::Strict,
    units::Kib,
};

pub type TestCard = Card<Counting<Strict<Vec<u8>>>>;
pub type TestCanvas = Canvas<TestCard>;

/// A card with `memory`, and a monitor that can show `mode`.
pub fn card_with(chip: Chip, mode: &Mode, memory: Kib) -> TestCard {
    let mut board = Board::fully_fitted(chip);
    if chip.is_ega() && mode.palette == Palette::Mono {
        board.monitor = Monitor::MONO;
    }
    let emulator = with_exact_split(chip, board, memory);
    Card::with_board(Counting::counting(Strict::new(emulator)), chip, board).unwrap()
}

pub fn card(chip: Chip, mode: &Mode) -> TestCard {
    card_with(chip, mode, chip.max_memory())
}

pub fn canvas(chip: Chip, mode: &Mode) -> TestCanvas {
    Canvas::new(card(chip, mode), mode).unwrap_or_else(|error| panic!("{chip} {mode}: {error}"))
}

pub fn emulator(card: &TestCard) -> &Emulator<Vec<u8>> {
    card.bus().bus().emulator()
}

pub fn frame(card: &TestCard) -> Frame {
    emulator(card).frame()
}

/// Checks each dot of the frame against the colour that `expected` gives its pixel of the screen.
pub fn assert_shows(canvas: &TestCanvas, case: &str, expected: impl Fn(i64, i64) -> u8) {
    assert_frame(canvas, &frame(canvas.card()), case, expected);
}

pub fn assert_frame(
    canvas: &TestCanvas,
    frame: &Frame,
    case: &str,
    expected: impl Fn(i64, i64) -> u8,
) {
    let emulator = emulator(canvas.card());
    // Chained planes give bits 0 and 2 of a pixel's value.
    let is_chained = canvas.mode().layout == Layout::Chained;
    let value = |color: u16| if is_chained { color & 1 | (color & 2) << 1 } else { color } as u8;
    let rgb: Vec<_> =
        (0..canvas.colors()).map(|color| emulator.color(Color(value(color)))).collect();
    assert_ne!(rgb[0], rgb[1], "{case}: the palette would hide every fault");
    let (dots, pixels) = (frame.size(), canvas.mode().size());
    assert_eq!(dots, canvas.mode().frame_size(), "{case}");
    let (across, down) =
        (i64::from(dots.width / pixels.width), i64::from(dots.height / pixels.height));
    for (row, line) in frame.pixels().chunks(dots.width.into()).zip(0..) {
        for (dot, column) in row.iter().zip(0..) {
            let (x, y) = (column / across, line / down);
            let color = expected(x, y);
            assert_eq!(dot.rgb(), rgb[usize::from(color)], "{case}: ({x}, {y}) should be {color}");
        }
    }
}

/// Checks that strict mode found nothing, and that the canvas leaves the card as its mode has it.
pub fn assert_no_fault(canvas: TestCanvas, case: &str) {
    let mode = *canvas.mode();
    assert_as_set(&mut canvas.release(), &mode, case);
}

/// As [`assert_no_fault`]. The data path and the window should be as just after a mode set.
pub fn assert_as_set(drawn_on: &mut TestCard, mode: &Mode, case: &str) {
    let findings = drawn_on.bus_mut().bus_mut().finish();
    assert!(findings.is_empty(), "{case}: {}", findings[0]);
    let mut fresh = card(drawn_on.chip(), mode);
    fresh.set_mode(mode).unwrap();
    let indexes =
        |bank, indexes: &'static [u8]| indexes.iter().map(move |&at| Register::Indexed(bank, at));
    let registers = indexes(Bank::Sr, &[2, 4])
        .chain(indexes(Bank::Gr, &[0, 1, 2, 3, 4, 5, 6, 7, 8]))
        .chain(indexes(Bank::Xr, &[0x02, 0x0B, 0x10, 0x23]));
    for register in registers {
        let [found, expected] = [&*drawn_on, &fresh].map(|card| emulator(card).peek(register));
        assert_eq!(found, expected, "{case}: {register:?}");
    }
}

pub fn emulator_mut(card: &mut TestCard) -> &mut Emulator<Vec<u8>> {
    card.bus_mut().bus_mut().emulator_mut()
}
