//! The manual's QEMU command, on a real QEMU: its log must replay to the picture that QEMU shows.

#[path = "../../../tests/common/screendump.rs"]
mod screendump;

use crate::{Desk, desk::eventually};
use std::{
    fs,
    io::Write,
    process::{Command, Stdio},
};

/// A boot sector that sets a mode through the BIOS, draws a pattern and writes to the debug port.
fn boot_sector(mode: u8) -> Vec<u8> {
    let mut sector = [
        &[0xB8, mode, 0x00][..], // mov ax, mode
        &[0xCD, 0x10],           // int 10h
        &[0x68, 0x00, 0xA0],     // push A000h
        &[0x07],                 // pop es
        &[0x31, 0xFF],           // xor di, di
        &[0xB9, 0x00, 0x10],     // mov cx, 1000h
        &[0x89, 0xC8],           // again: mov ax, cx
        &[0xAB],                 // stosw
        &[0xE2, 0xFB],           // loop again
        &[0xE6, 0xE9],           // out E9h, al
        &[0xFA, 0xF4],           // cli; hlt
    ]
    .concat();
    sector.resize(510, 0);
    sector.extend([0x55, 0xAA]);
    sector
}

#[test]
#[ignore = "needs QEMU"]
fn qemus_log_replays_to_qemus_picture() {
    for (device, mode) in [("cirrus", 0x13), ("std", 0x12)] {
        let desk = Desk::new(&format!("qemu-{device}"));
        desk.write("disk", boot_sector(mode));
        let arguments = format!(
            "-vga {device} -trace memory_region_ops_* -d int,cpu_reset -D vga.log -drive file=disk,format=raw \
             -display none -nic none -debugcon file:done -monitor stdio"
        );
        let mut qemu = Command::new("qemu-system-i386");
        qemu.args(arguments.split(' ')).current_dir(&desk.0);
        let mut qemu = qemu.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        let done =
            eventually(|| fs::metadata(desk.0.join("done")).is_ok_and(|file| file.len() > 0));
        qemu.stdin.as_ref().unwrap().write_all(b"screendump shown.ppm\nquit\n").unwrap();
        assert!(qemu.wait().unwrap().success() && done);

        let replayed = desk.picture("replay vga.log");
        let shown = screendump::load(&desk.0.join("shown.ppm"));
        let shown = screendump::enlarged(&shown, replayed.size());
        assert_eq!(replayed.difference(&shown), None, "{device}");

        // The boot sector has no faults. The BIOS has some, including in its int 10h.
        desk.run("replay vga.log --strict -o picture.png").ended(0, "of the BIOS set apart");
        let report = desk.json("decode vga.log --json");
        assert_eq!(report["summary"]["like"][0]["bios"], mode);
        let (end, log) =
            (report["summary"]["bios_end_line"].as_u64().unwrap(), desk.read("vga.log"));
        let accesses = log.lines().skip(end as usize);
        assert_eq!(accesses.filter(|line| line.contains(" addr 0x3c2 ")).count(), 1);
        assert!(log.lines().skip(end as usize).all(|line| !line.contains(" addr 0xb8")));
        fs::remove_file(desk.0.join("vga.log")).unwrap();
    }
}
