//! How `chips-vga qemu` ends a run, and which QEMU commands it accepts.

use super::{Desk, PC};
use crate::desk::{eventually, is_gone, signal};
use std::{fs, process::Child};

#[test]
#[ignore = "needs QEMU and gcc"]
fn any_pc_will_do() {
    let desk = Desk::new("machines");
    desk.compile("empty.c", "-O");
    for (chip, arguments, note) in [
        ("vga", "-M q35 -m 3G -vga std -display gtk", "takes the place of -vga std"),
        ("82c451", "-M isapc -m 4M", "not isapc"),
        ("82c453", "-m size=4M,slots=1,maxmem=1G", ""),
        (
            "82c457",
            "-object memory-backend-memfd,id=m,size=64M -M memory-backend=m -m 64 -smp 2",
            "",
        ),
    ] {
        let options = format!("--chip {chip} --trace run.trace");
        let mut outcome = desk.boot(&options, arguments);
        if outcome.stderr.contains("on q35 only with KVM") {
            assert!(!outcome.stderr.contains("QEMU 7."), "{}", outcome.stderr);
            outcome.ended(2, "choose -M pc");
            outcome = desk.boot(&options, &arguments.replace("q35", "pc"));
        }
        outcome.ended(33, note).ended(33, "no display for a window");
        assert!(outcome.stdout.starts_with(b"SeaBIOS"), "{}", outcome.stdout.escape_ascii());
        // A module that QEMU cannot load is no fault of the command.
        let complains = |line: &str| line.contains("qemu-system") && !line.contains("open module");
        assert!(!outcome.stderr.lines().any(complains), "{}", outcome.stderr);
        assert_eq!(
            desk.run(&format!("replay run.trace --chip {chip}")).ended(0, "").stdout,
            outcome.stdout
        );
    }
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn a_guest_that_resets_boots_again() {
    let desk = Desk::new("reset");
    desk.compile("crash.c", "-O");
    desk.boot("--until Third", "").ended(0, "the guest reset the machine");
    let stopped = desk.boot("--until Third", "-no-reboot");
    desk.boot("--success 33", "-no-reboot").ended(1, "status 0, not 33");
    stopped.ended(1, "the guest reset the machine").ended(1, "never showed \"Third\"");
}

#[test]
#[ignore = "needs QEMU"]
fn a_timeout_and_a_bad_command_are_reported() {
    let desk = Desk::new("time");
    desk.run(&format!("qemu --seconds 0.2 -- {PC}")).ended(0, "");
    desk.run(&format!("qemu --seconds 0.2 -- {PC} -S")).ended(1, "the guest was not running");
    desk.run(&format!("qemu --seconds 0.2 --on A:\\ x -- {PC}")).ended(1, "never showed \"A:\\\"");
    // The BIOS names itself long before it gives up.
    desk.run(&format!("qemu --seconds 300 --on bootable x --until SeaBIOS -- {PC}")).ended(0, "");
    desk.run(&format!("qemu --seconds 0.2 --success 33 -- {PC} -S")).ended(1, "time ran out");
    desk.run(&format!("qemu --seconds 0.2 --until Never -- {PC}")).ended(1, "never showed");
    desk.run(&format!("qemu -o a.png --trace a.trace -- {PC} -kernel missing"))
        .ended(2, "error: QEMU ended");
    assert_eq!(desk.file_count(), 0);
}

/// Starts a run that does not end by itself, and returns QEMU's process ID once the guest is
/// running. `start` is the arguments before QEMU's own command.
fn endless(desk: &Desk, start: &str) -> (Child, String) {
    let arguments = "-chardev file,id=log,path=log -device isa-debugcon,iobase=0x402,chardev=log";
    let mut command = desk.command(&format!("qemu {start} {PC} -pidfile pid {arguments}"));
    let child = command.env("TMPDIR", &desk.0).spawn().unwrap();
    let read = |name| fs::read_to_string(desk.0.join(name)).unwrap_or_default();
    assert!(eventually(|| read("log").contains("Booting from")));
    (child, read("pid").trim().into())
}

#[test]
#[ignore = "needs QEMU"]
fn nothing_is_open_to_others_or_left_behind() {
    let desk = Desk::new("interrupt");
    let (mut child, qemu) = endless(&desk, "--seconds 300 -o a.png --");
    // Each socket of both programs is one end of a pair, with no name.
    let unix = fs::read_to_string("/proc/net/unix").unwrap();
    let mut sockets = 0;
    for process in [qemu.clone(), child.id().to_string()] {
        for descriptor in fs::read_dir(format!("/proc/{process}/fd")).unwrap() {
            let target = fs::read_link(descriptor.unwrap().path()).unwrap_or_default();
            let Some(inode) = target.to_str().unwrap().strip_prefix("socket:[") else { continue };
            let is_nameless = |line: &str| line.split(' ').next_back() == inode.strip_suffix(']');
            assert!(unix.lines().any(is_nameless), "{}", target.display());
            sockets += 1;
        }
    }
    assert!(sockets >= 6);
    // SIGTERM is handled like Ctrl-C. SIGINT itself may be ignored when tests run in the background.
    signal("TERM", child.id());
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert!(is_gone(&qemu));
    let mut left: Vec<_> =
        fs::read_dir(&desk.0).unwrap().map(|file| file.unwrap().file_name()).collect();
    left.sort();
    assert_eq!(left, ["a.png", "log"]);
}

#[test]
#[ignore = "needs QEMU"]
fn a_killed_qemu_is_an_error_and_replaces_no_output() {
    for name in ["KILL", "TERM"] {
        let desk = Desk::new("qemu-dies");
        let files = ["a.png", "a.trace", "a.snapshot"].map(|name| desk.0.join(name));
        files.iter().for_each(|file| fs::write(file, "").unwrap());
        let start = "--seconds 300 -o a.png --trace a.trace --snapshot a.snapshot --";
        let (child, qemu) = endless(&desk, start);
        signal(name, qemu);
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8(output.stderr).unwrap().contains("QEMU was killed"));
        assert!(files.iter().all(|file| fs::read(file).unwrap().is_empty()));
    }
}

#[test]
#[ignore = "needs QEMU"]
fn qemu_dies_with_us_behind_any_wrapper() {
    for wrapper in ["", "timeout 600", "sh script"] {
        let desk = Desk::new("we-die");
        desk.write("script", "\"$@\"; exit $?");
        let (mut child, qemu) = endless(&desk, &format!("-o a.png --trace t -- {wrapper}"));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(eventually(|| is_gone(&qemu)));
    }
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn a_trace_that_cannot_be_written_costs_nothing_else() {
    let desk = Desk::new("trace-fails");
    desk.compile("empty.c", "-O");
    desk.boot("--trace /dev/full --view text -o screen", "").ended(2, "No space left");
    assert!(desk.read("screen").starts_with("SeaBIOS"));
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn no_output_replaces_a_log_that_qemu_writes_meanwhile() {
    let desk = Desk::new("serial-log");
    desk.compile("serial.c", "-O");
    for options in ["-o", "--trace", "--snapshot", "--view text -o"] {
        desk.boot(&format!("{options} k.log"), "-serial file:k.log").ended(2, "k.log: ");
        assert_eq!(desk.read("k.log"), "A\n");
        fs::remove_file(desk.0.join("k.log")).unwrap();
    }
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn what_qemu_says_is_escaped_and_needs_no_reader() {
    let desk = Desk::new("stderr");
    desk.compile("empty.c", "-O");
    // QEMU warns, with the name, that it has guessed the format of this disk.
    let name = "\x1b]0;title\x07.img";
    desk.write(name, [0; 512]);
    let outcome = desk.boot("--success 33", &format!("-hda {name}"));
    assert!(!outcome.ended(0, "]0;title").stderr.contains(['\x1b', '\x07']));

    let mut command =
        desk.command(&format!("qemu --success 33 -- {PC} -kernel kernel -hda {name}"));
    let closed = std::io::pipe().unwrap().1;
    assert_eq!(command.stderr(closed).output().unwrap().status.code(), Some(0));
}
