//! Accesses to video memory and to the DAC.

use super::*;

#[test]
fn accesses_outside_the_window_or_the_memory() {
    let card = &planar(Vga);
    twins(card, OutsideWindow, "GR06.memory_map", "writeb b8000 41", "writeb affff 41");
    twins(card, OutsideWindow, "GR06.memory_map", "memset afff0 11 00", "memset afff0 10 00");
    twins(card, OutsideWindow, "GR06.memory_map", "readw affff", "readw afffe");
    twins(card, OutsideWindow, "MSR.memory_enabled", "outb 3c2 e1; readb a0000", "outb 3c2 e1");

    let half = &set_mode(Emulator::new(C453, vec![0; 512 << 10]).unwrap(), "640x480x256");
    twins(
        half,
        PastMemory,
        "XR10.base",
        "outw 3d6 7110; writeb affff 01",
        "outw 3d6 7010; writeb affff 01",
    );
    let small = &set_mode(Emulator::new(Ega, vec![0; 64 << 10]).unwrap(), "640x200x16");
    twins(small, PastMemory, "GR06.memory_map", "writeb a4000 01", "writeb a3fff 01");
    twins(
        small,
        PastMemory,
        "GR06.memory_map",
        "readb a4000; writeb a4000 01",
        "writeb a4000 01; readb a4000",
    );
}

#[test]
fn masked_writes_with_stale_latches() {
    let card = &planar(Vga);
    let (mask, place) = ("outw 3ce 8008", "GR08.mask");
    let stale = |faulty: &str, correct: &str| {
        let [faulty, correct] =
            [faulty, correct].map(|rest| format!("write a0000 2 0ff0; {mask}; {rest}"));
        twins(card, StaleLatches, place, &faulty, &correct);
    };
    stale("writeb a0000 ff", "readb a0000; writeb a0000 ff");
    stale("readb a0000; writeb a0001 ff", "readb a0001; writeb a0001 ff");
    stale(
        "readw a0000; writew a0000 ffff",
        "readb a0000; writeb a0000 ff; readb a0001; writeb a0001 ff",
    );
    // The second pixel would be right by luck, as long as the screen is empty.
    stale(
        "readb a0050; writeb a0050 ff; writeb a0051 ff",
        "readb a0050; writeb a0050 ff; readb a0051; writeb a0051 ff",
    );
    // The second write undoes the first.
    stale(
        "readb a0000; writeb a0000 ff; outw 3ce 4008; writeb a0000 ff",
        "readb a0000; writeb a0000 ff; writeb a0000 00",
    );

    let parked = "writeb a1000 ff; readb a1000; outw 3ce 0305; writeb a0000 18; writeb a0050 3c";
    twins(card, StaleLatches, "GR05.write_mode", "outw 3ce 0305; writeb a0000 18", parked);
    let pattern =
        "writeb afff0 aa; writeb a0000 01; readb afff0; outw 3ce 1803; memset a0000 50 ff";
    twins(card, StaleLatches, "GR03.function", "outw 3ce 1803; writeb a0000 18", pattern);
    let copy = "writeb a0000 aa; writeb a0001 55; outw 3ce 0105; readb a0000; memset a0001 50 00";
    twins(card, StaleLatches, "GR05.write_mode", "outw 3ce 0105; writeb a0000 00", copy);
    // The 82C453 can mask, or read, by itself.
    for control in ["03", "08"] {
        let write = format!("{mask}; writeb a0000 ff");
        twins(
            &planar(C453),
            StaleLatches,
            place,
            &write,
            &format!("outw 3d6 {control}23; {write}"),
        );
    }
}

#[test]
fn dac_levels_and_entries() {
    let card = &planar(Vga);
    let entry = |levels: &[&str]| format!("outb 3c8 01; outb 3c9 {}", levels.join("; outb 3c9 "));
    let whole = &entry(&["3f", "00", "3f"]);
    twins(card, DacRange, "DAC data.level", &entry(&["3f", "40", "00"]), whole);
    twins(card, DacHalfWritten, "DAC data.level", &entry(&["3f", "00"]), whole);
    let dropped = format!("{}; {whole}", entry(&["3f"]));
    twins(
        card,
        DacHalfWritten,
        "DAC data.level",
        &dropped,
        &format!("outb 3c7 01; inb 3c9; {whole}"),
    );
}
