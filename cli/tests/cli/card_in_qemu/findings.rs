//! `--strict`, on kernels in C.

use super::{Desk, GUESTS, PC};
use std::fs;

/// The line of `planted.c` that has this comment, as a finding gives it.
fn planted(comment: &str) -> String {
    let source = fs::read_to_string(format!("{GUESTS}/planted.c")).unwrap();
    format!("planted.c:{})", source.lines().position(|line| line.contains(comment)).unwrap() + 1)
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn a_planted_mistake_is_found_at_its_line() {
    let desk = Desk::new("planted");
    // Inlined, described in .eh_frame, and described in .debug_frame.
    for flags in ["-g -O2", "-g -O0", "-g -O0 -fno-asynchronous-unwind-tables -fomit-frame-pointer"]
    {
        desk.compile("planted.c", flags);
        let outcome = desk.boot("--strict --success 33 -o frame.png", "");
        outcome.ended(1, "dac-range");
        // The screen is judged at the end, long after the write that is to blame.
        let (range, blank) = outcome.stderr.split_once("blank-screen").unwrap();
        for (text, function, comment) in [
            (range, "set_white", "six bits"),
            (range, "kernel", "its caller"),
            (blank, "kernel", "stays off"),
        ] {
            let names = |line: &str| {
                line.contains(&format!("by {function} (")) && line.ends_with(&planted(comment))
            };
            assert!(text.lines().any(names), "{flags}: {}", outcome.stderr);
        }
    }
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn with_no_debug_information_the_functions_are_named() {
    let desk = Desk::new("functions");
    desk.compile("planted.c", "-O0 -fno-asynchronous-unwind-tables");
    let outcome = desk.boot("--strict --symbols kernel -o frame.png", "");
    outcome.ended(1, "compile it with -g").ended(1, " in outb\n").ended(1, "called by set_white\n");
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn an_empty_kernel_is_clean_whatever_the_bios_does() {
    let desk = Desk::new("empty");
    desk.compile("empty.c", "-g");
    desk.boot("--strict --success 33 -o frame.png", "").ended(0, "");
    // A ROM that writes 255 to the DAC: mov dx, 3C9h; mov al, FFh; out dx, al; retf.
    let mut rom = vec![0x55, 0xAA, 1, 0xBA, 0xC9, 0x03, 0xB0, 0xFF, 0xEE, 0xCB];
    rom.resize(512, 0);
    rom[511] = rom.iter().fold(0, |sum: u8, &byte| sum.wrapping_sub(byte));
    desk.write("rom", rom);
    desk.boot("--strict --success 33 --rom rom -o frame.png", "").ended(0, "BIOS");
    // The same mistake of the kernel's is still its own.
    desk.compile("planted.c", "-g");
    let outcome = desk.boot("--strict --rom rom --json", "");
    let report: serde_json::Value = serde_json::from_slice(&outcome.ended(1, "").stdout).unwrap();
    let (own, bios) = (&report["findings"][0], &report["bios_findings"][0]);
    assert_eq!([&own["kind"], &bios["kind"]], ["dac-range"; 2]);
    assert_eq!(own["place"]["calls"][1]["function"], "set_white");
    assert_eq!(bios["place"]["instruction"], "0xc0008");
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn a_higher_half_kernel_gets_its_symbols_whatever_another_monitor_has_printed() {
    let desk = Desk::new("higher-half");
    desk.compile("planted.c", "-g -O0 -DHIGHER_HALF -Wl,--defsym=BASE=0xC0000000");
    let options = "--strict --seconds 300 -o frame.png";
    let arguments = format!("qemu {options} -- {PC} -kernel kernel -S -monitor stdio");
    let said = desk.feed(&arguments, "p/d 1\ncont\n").stderr;
    for part in ["at 0xc010", " in outb (", &planted("six bits"), &planted("its caller")] {
        assert!(said.contains(part), "{said}");
    }
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn strict_mode_passes_no_run_in_which_it_checked_nothing() {
    let desk = Desk::new("unchecked");
    desk.compile("empty.c", "-O");
    desk.boot("--strict --success 33 --rom none", "").ended(1, "checked nothing: the guest never");
    // With nothing to boot, the BIOS resets the machine at once, and that ends QEMU.
    desk.run(&format!("qemu --strict --seconds 300 -- {PC} -boot reboot-timeout=0 -no-reboot"))
        .ended(1, "checked nothing: only the BIOS");
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn a_mode_that_no_monitor_shows_is_reported_without_strict_mode() {
    let desk = Desk::new("unshowable");
    desk.compile("slow.c", "-O");
    desk.boot("--success 33 -o frame.png", "").ended(0, "like this: the refresh rate, 35.04 Hz");
}
