//! Chips & Technologies' own calls: the emulations, and the 82C457's displays.

use super::{
    pc,
    pc::{Pc, SYSTEM_HANDLER},
};
use crate::common::{
    emulator_with_panel,
    mc6845::{CGA_GRAPHICS, HERCULES_GRAPHICS},
};
use bios::{Far, Machine};
use chips_vga::{
    Chip,
    color::Rgb8,
    emu::Emulation,
    panel::{self},
    units::Size,
};

const WORKED: u16 = 0x015F;
const FAILED: u16 = 0x005F;
const CHIPS: [Chip; 4] = [Chip::C451, Chip::C453, Chip::C457, Chip::C435];

fn program_6845(pc: &Pc, port: u16, registers: [u8; 12], control: u8) {
    pc.output(port + 4, control & !0x08);
    (0..).zip(registers).for_each(|(index, value)| pc.output_indexed(port, index, value));
    pc.output(port + 4, control);
}

#[test]
fn the_chip_is_named_and_left_open() {
    for (chip, version, memory) in [(Chip::C451, 0, 0), (Chip::C453, 3, 2), (Chip::C457, 6, 0)] {
        let pc = pc(chip);
        (&pc).output(0x3D6, 0);
        let found = (&pc).input(0x3D7);
        let answer = pc.video(0x5F00, 0, 0, 0);
        assert_eq!(
            (answer.ax as u8, answer.bx.to_le_bytes(), found >> 4),
            (0x5F, [found, memory], version)
        );
        assert_eq!(answer.cx, 0x0114);
    }
    assert_eq!(pc(Chip::Vga).video(0x5F00, 0, 0, 0).ax, 0x5F00);
}

#[test]
fn a_cga_program_draws_as_the_bios_does() {
    for chip in CHIPS {
        let pc = pc(chip);
        pc.set_mode(4);
        pc.type_text("CGA");
        let native = pc.frame();

        assert_eq!(pc.video(0x5F01, 2, 0, 0).ax, WORKED);
        assert_eq!(pc.emulator().emulation(), Some(Emulation::Cga), "{chip}");
        pc.type_text("Text");
        assert_eq!(pc.text(), "Text");
        assert_eq!(pc.video(0x1200, 0x10, 0, 0).bx, 0x10, "a CGA has no such function");
        pc.set_mode(4);
        pc.type_text("CGA");
        assert_eq!(pc.frame().difference(&native), None, "{chip}");

        pc.set_mode(3);
        program_6845(&pc, 0x3D4, CGA_GRAPHICS, 0x0A);
        (&pc).fill(Far { segment: 0xB800, offset: 0 }, 0x4000, 0);
        (&pc).write(Far { segment: 0xB800, offset: 0x2000 }, 0x40_u8);
        let frame = pc.frame();
        assert_eq!(
            frame.pixel(0, frame.size().height / 200),
            Some(Rgb8::new(85, 255, 255)),
            "{chip}"
        );

        assert_eq!(pc.video(0x5F01, if chip.is_ega() { 5 } else { 6 }, 0, 0).ax, WORKED);
        assert_eq!(pc.emulator().emulation(), None);
        pc.card.borrow_mut().assert_harmless();
    }
}

#[test]
fn a_hercules_program_gets_its_graphics_and_an_mda_has_none() {
    for chip in CHIPS {
        for (card, lines) in [(4, 348), (3, 350)] {
            let pc = pc(chip);
            assert_eq!(pc.video(0x5F01, card, 0, 0).ax, WORKED);
            pc.video(0x0003, 0, 0, 0);
            pc.type_text("Mono");
            assert_eq!((pc.text().as_str(), pc.video(0x0F00, 0, 0, 0).ax), ("Mono", 0x5007));
            program_6845(&pc, 0x3B4, HERCULES_GRAPHICS, 0x0A);
            let size = pc.frame().size();
            assert!(size.width == 720 && size.height >= lines, "{chip}: {size}");
            assert_eq!(pc.emulator().text_size().is_none(), card == 4, "{chip}");
            pc.card.borrow_mut().assert_harmless();
        }
    }
}

#[test]
fn the_82c435_follows_programs_only_when_asked() {
    let pc = pc(Chip::C435);
    (&pc).output(0x3D8, 0x0A);
    assert_eq!(pc.emulator().emulation(), None);
    assert_eq!(pc.video(0x5F02, 0, 0, 0).ax, WORKED);
    program_6845(&pc, 0x3D4, CGA_GRAPHICS, 0x0A);
    assert_eq!(
        (pc.emulator().emulation(), pc.frame().size()),
        (Some(Emulation::Cga), Size::new(640, 200))
    );
    assert_eq!(bios::nmi(&pc), Some(SYSTEM_HANDLER), "another device's NMI goes on");
    (&pc).output_indexed(0x3CE, 8, 0xFF);
    assert_eq!(pc.emulator().emulation(), None, "an EGA's register ends it");
    pc.card.borrow_mut().assert_harmless();
}

#[test]
fn an_ega_is_emulated_only_on_a_panel() {
    assert_eq!(pc(Chip::C451).video(0x5F01, 5, 0, 0).ax, FAILED);
    let pc = Pc::start(emulator_with_panel(panel::SHARP_LQ10D01));
    assert_eq!(pc.video(0x5F01, 5, 0, 0).ax, WORKED);
    pc.set_mode(0x10);
    assert_eq!(pc.video(0x1A00, 0, 0, 0).ax, 0x1A00, "an EGA has no such function");
    assert_eq!(pc.video(0x5F51, 0, 0, 0).ax, FAILED, "its programs could harm the CRT");
    pc.card.borrow_mut().assert_harmless();
}

#[test]
fn the_82c457_switches_its_display_and_keeps_the_screen() {
    let pc = Pc::start(emulator_with_panel(panel::SHARP_LQ10D01_AND_CRT));
    pc.type_text("Here");
    let text = pc.text();
    for (output, size) in
        [(0, Size::new(720, 400)), (1, Size::new(640, 480)), (2, Size::new(640, 480))]
    {
        assert_eq!(pc.video(0x5F51, output, 0, 0).ax, WORKED);
        assert_eq!(
            (pc.video(0x5F50, 0, 0, 0).bx, pc.frame().size(), pc.text()),
            (output, size, text.clone())
        );
        assert_eq!(pc.video(0x0300, 0, 0, 0).dx, 0x0104);
    }
    pc.set_mode(0x13);
    pc.video(0x0C0F, 0, 0, 0);
    let top = || (0..480).find(|y| pc.frame().pixel(0, *y) == Some(Rgb8::new(255, 255, 255)));
    assert_eq!((pc.video(0x5F5C, 1, 0, 0).ax, top()), (WORKED, Some(40)));
    assert_eq!((pc.video(0x5F5C, 2, 0, 0).ax, top()), (WORKED, Some(0)));
    pc.assert_clean();
    assert_eq!(
        Pc::start(emulator_with_panel(panel::SHARP_LQ10D01)).video(0x5F51, 2, 0, 0).ax,
        FAILED
    );
}
