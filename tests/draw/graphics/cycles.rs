//! The benchmark's workloads: each meets its target, and its trace draws the right picture.

use crate::graphics::workloads::WORKLOADS;
use chips_vga::{
    Chip, bus::Counting, color::Color, emu::Emulator, font::CP437_8X8, strict::Strict, testing,
    trace,
};

/// Plays a trace on a new card. Returns the card, and the cycles after the line `# measure`.
fn replay(chip: Chip, trace: &[u8]) -> (Emulator<Vec<u8>>, u64) {
    let (before, after) = str::from_utf8(trace).unwrap().split_once("# measure\n").unwrap();
    let mut bus = Counting::counting(Strict::new(testing::emulator(chip)));
    assert_eq!(trace::play(before.as_bytes(), &mut bus).unwrap().mismatch_count, 0);
    bus.take_cycles();
    assert_eq!(trace::play(after.as_bytes(), &mut bus).unwrap().mismatch_count, 0);
    let (mut strict, cycles) = bus.release();
    strict.assert_clean();
    (strict.release(), cycles.total())
}

/// The colour that a graphics workload should leave at a pixel.
fn expected(name: &str, x: u32, y: u32) -> u32 {
    let pattern = |x, y| 7 * x + 13 * y + x * y;
    let within = |left, top, width, height| {
        (left..left + width).contains(&x) && (top..top + height).contains(&y)
    };
    match name.split_once('-').map_or(name, |(work, _)| work) {
        "clear" => 1,
        "rect" if within(13, 7, 100, 100) => 14,
        "hline" if within(3, 9, 634, 1) => 14,
        "line" if y == (x * 479 + 319) / 639 => 14,
        "glyphs" if within(0, 16, 640, 8) => {
            let dots = CP437_8X8.glyph(u16::from(b'A') + (x / 8 % 26) as u16)[y as usize - 16];
            if dots << (x % 8) & 0x80 != 0 { 15 } else { 1 }
        }
        "image" if name != "image-planar" => pattern(x, y) % 256,
        "image" if within(160, 120, 320, 240) => pattern(x - 160, y - 120) % 16,
        _ => 0,
    }
}

#[test]
fn each_workload_meets_its_target() {
    for workload in WORKLOADS {
        let (name, run) = (workload.name, workload.run(workload.chip).unwrap());
        let (card, cycles) = replay(workload.chip, &run.trace);
        assert_eq!(cycles, run.cycles, "{name}");
        assert!(
            cycles <= workload.target,
            "{name} takes {cycles} cycles, on a floor of {}",
            workload.floor
        );

        if workload.mode.is_text() {
            let text = testing::screen_text(&card).unwrap();
            match name {
                "print" => assert_eq!(
                    text.replace('\n', ""),
                    ('A'..='Z').cycle().take(2000).collect::<String>()
                ),
                "scroll" => {
                    assert!(text.lines().take(24).eq((976..1000).map(|n| format!("{n:040}"))))
                }
                _ => assert_eq!(text.trim(), ""),
            }
            continue;
        }
        let frame = card.frame();
        let scale = u32::from(frame.size().width / workload.mode.size().width);
        for (row, y) in frame.pixels().chunks(frame.size().width.into()).zip(0..) {
            for (dot, x) in row.iter().zip(0..) {
                let color = Color(expected(name, x / scale, y / scale) as u8);
                assert_eq!(dot.rgb(), card.color(color), "{name} at dot ({x}, {y})");
            }
        }
    }
}

/// An EGA pays for having no write mode 3 only where a mask changes from byte to byte.
#[test]
fn an_ega_is_not_far_behind() {
    for workload in WORKLOADS.iter().filter(|workload| workload.on_ega()) {
        let (_, cycles) = replay(Chip::Ega, &workload.run(Chip::Ega).unwrap().trace);
        let most = if workload.name == "line-planar" { 1_200 } else { workload.target };
        assert!(cycles <= most, "{} takes {cycles} cycles", workload.name);
    }
}
