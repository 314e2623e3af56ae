//! The video BIOSes that are installed set each mode and print in it, on QEMU's card. QEMU's log of
//! that must give the same pictures on ours.

use crate::common::{boot_sector, scratch, screendump};
use crate::corpus::{
    VGAS,
    registers::{assert_same_mode, bios_modes},
};
use chips_vga::{
    Chip,
    frame::Frame,
    strict::{Kind, Strict},
    testing, trace,
};
use std::{
    fs,
    io::Write,
    process::{Command, Stdio},
    thread,
    time::Duration,
};

/// How the guest's writes to the debug port show in the log.
const MARK: &str = "name 'isa-debugcon'";

/// What QEMU logged and showed in one mode.
struct Recording {
    mode: u8,
    mode_set: String,
    printing: String,
    shown: Frame,
}

/// Sets a mode, and calls [`PRINT`].
fn code_for(mode: u8) -> Vec<u8> {
    [
        &[0xB8, mode, 0x00][..], // mov ax, mode
        &[0xCD, 0x10],           // int 10h
        &[0xBE, 0x02, 0x7C],     // mov si, 7C02h
        &[0xFF, 0xD6],           // call si
    ]
    .concat()
}

/// Prints each ASCII character in colours of its own, then waits for a key. QEMU draws no underline,
/// so bit 1 of each attribute is set.
const PRINT: [&[u8]; 15] = [
    &[0xE6, 0xE9],                               // out E9h, al
    &[0xB4, 0x01, 0xB9, 0x00, 0x20, 0xCD, 0x10], // hide the cursor
    &[0xBB, 0x20, 0x00],                         // mov bx, ' '
    &[0x53],                                     // again: push bx
    &[0x88, 0xD8, 0x80, 0xCB, 0x02],             // mov al, bl; or bl, 2
    &[0xB4, 0x09, 0xB9, 0x01, 0x00],             // mov ah, 9; mov cx, 1
    &[0x50, 0xCD, 0x10, 0x58],                   // write it with its attribute
    &[0xB4, 0x0E, 0xCD, 0x10],                   // and move on
    &[0x5B, 0x43],                               // pop bx; inc bx
    &[0x80, 0xFB, 0x7F],                         // cmp bl, 7Fh
    &[0x72, 0xE6],                               // jb again
    &[0xE6, 0xE9],                               // out E9h, al
    &[0x30, 0xE4],                               // xor ah, ah
    &[0xCD, 0x16],                               // int 16h
    &[0xC3],                                     // ret
];

fn record(name: &str, device: &str, modes: &[u8]) -> Vec<Recording> {
    let directory = scratch(name);
    let print = PRINT.concat();
    let calls = Vec::from_iter(modes.iter().flat_map(|&mode| code_for(mode)));
    let (skip, halt) = ([0xEB, print.len() as u8], [0xFA, 0xF4]);
    let words = boot_sector::qemu_booting(name, &[&skip, &print, &calls, &halt]);
    let mut qemu = Command::new(&words[0]);
    qemu.args(&words[1..]).args(["-vga", "none", "-device", device]).current_dir(&directory);
    qemu.args("-trace memory_region_ops_* -D log -debugcon file:marks".split(' '));
    qemu.args(["-display", "none", "-monitor", "stdio"]);
    let mut qemu = qemu.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();

    let mut monitor = qemu.stdin.take().unwrap();
    let reached = (1..).zip(modes).all(|(count, mode)| {
        let has_printed = (0..12_000).any(|_| {
            thread::sleep(Duration::from_millis(5));
            fs::metadata(directory.join("marks")).is_ok_and(|file| file.len() == 2 * count)
        });
        has_printed && writeln!(monitor, "screendump {mode}.ppm\nsendkey spc 1").is_ok()
    });
    let _ = writeln!(monitor, "quit");
    assert!(qemu.wait().unwrap().success() && reached, "the guest did not come to its end");

    let log = fs::read_to_string(directory.join("log")).unwrap();
    let mut parts = log.split_inclusive(MARK).map(str::to_owned);
    let recordings = Vec::from_iter(modes.iter().map(|&mode| Recording {
        mode,
        mode_set: parts.next().unwrap(),
        printing: parts.next().unwrap(),
        shown: screendump::load(&directory.join(format!("{mode}.ppm"))),
    }));
    fs::remove_dir_all(directory).unwrap();
    recordings
}

fn assert_same_pictures(recordings: &[Recording], chip: Chip) {
    let mut card = testing::emulator(chip);
    for Recording { mode, mode_set, printing, shown } in recordings {
        for log in [mode_set, printing] {
            let _ = trace::play(log.as_bytes(), &mut card).unwrap();
        }
        // In 40 columns QEMU's cells have 16 dots, and a VGA's 18.
        if *mode > 1 {
            let frame = card.frame();
            let difference = frame.difference(&screendump::enlarged(shown, frame.size()));
            assert_eq!(difference.map(|it| it.to_string()), None, "mode {mode:X}h on the {chip}");
        }
    }
}

/// For mode 7 both BIOSes write the CRTC at 3B4h before they move it there, and so never set it.
fn color_modes() -> impl Iterator<Item = u8> {
    bios_modes().filter(|&mode| mode != 7)
}

/// QEMU's plain VGA logs no access to memory in mode 13h.
fn all_but_13h() -> Vec<u8> {
    color_modes().filter(|&mode| mode != 0x13).collect()
}

#[test]
#[ignore = "needs QEMU"]
fn seavgabios_draws_on_each_vga_what_it_draws_on_qemus() {
    let recordings = record("sea", "isa-vga", &all_but_13h());
    VGAS.into_iter().for_each(|chip| assert_same_pictures(&recordings, chip));
    assert_same_pictures(&record("sea-cirrus", "cirrus-vga", &[0x13]), Chip::Vga);
}

#[test]
#[ignore = "needs QEMU and Debian's vgabios"]
fn the_lgpl_vgabios_draws_what_it_draws_on_qemus() {
    let recordings = record("lgpl", "VGA,romfile=/usr/share/vgabios/vgabios.bin", &all_but_13h());
    assert_same_pictures(&recordings, Chip::Vga);
}

#[test]
#[ignore = "needs QEMU"]
fn the_driver_sets_each_mode_as_seavgabios_does() {
    let mut card = Strict::new(testing::emulator(Chip::Vga));
    for recording in record("sea-modes", "isa-vga", &Vec::from_iter(color_modes())) {
        let _ = trace::play(recording.mode_set.as_bytes(), &mut card).unwrap();
        assert_same_mode(card.emulator(), recording.mode);
        let _ = trace::play(recording.printing.as_bytes(), &mut card).unwrap();
    }
    // SeaVGABIOS goes from one mode's clock to the next with no sequencer reset.
    let mut findings = card.finish();
    findings.retain(|finding| finding.kind != Kind::ClockChange);
    assert!(findings.is_empty(), "{findings:#?}");
}
