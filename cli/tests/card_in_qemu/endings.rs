//! The ways in which a run ends, and the commands that it wraps.

use crate::{Desk, PC};
use std::{
    fs,
    process::{Child, Command, Stdio},
    thread,
    time::Duration,
};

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
        assert!(outcome.stdout.starts_with("SeaBIOS"), "{}", outcome.stdout);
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
    desk.boot("--until Third_boot", "").ended(0, "the guest reset the machine");
    let stopped = desk.boot("--until Third_boot", "-no-reboot");
    desk.boot("--success 33", "-no-reboot").ended(1, "status 0, not 33");
    stopped.ended(1, "the guest reset the machine").ended(1, "never showed \"Third boot\"");
}

#[test]
#[ignore = "needs QEMU"]
fn time_runs_out_and_a_bad_command_is_told() {
    let desk = Desk::new("time");
    desk.run(&format!("qemu --seconds 0.2 -- {PC} -S")).ended(0, "");
    desk.run(&format!("qemu --seconds 0.2 --success 33 -- {PC} -S")).ended(1, "time ran out");
    desk.run(&format!("qemu --seconds 0.2 --until Never -- {PC}")).ended(1, "never showed");
    desk.run(&format!("qemu -o a.png --trace a.trace -- {PC} -kernel missing"))
        .ended(2, "error: QEMU ended");
    assert_eq!(fs::read_dir(&desk.0).unwrap().count(), 0);
}

/// Starts a run with no end, and gives QEMU's process number once the guest is running.
fn endless(desk: &Desk) -> (Child, String) {
    let arguments = "-chardev file,id=log,path=log -device isa-debugcon,iobase=0x402,chardev=log";
    let mut command =
        desk.command(&format!("qemu --seconds 300 -o a.png -- {PC} -pidfile pid {arguments}"));
    let child = command.env("TMPDIR", &desk.0).stderr(Stdio::piped()).spawn().unwrap();
    let read = |name| fs::read_to_string(desk.0.join(name)).unwrap_or_default();
    eventually(|| read("log").contains("Booting from"));
    (child, read("pid").trim().into())
}

#[track_caller]
fn eventually(condition: impl Fn() -> bool) {
    assert!((0..6000).any(|_| {
        thread::sleep(Duration::from_millis(20));
        condition()
    }));
}

fn signal(name: &str, process: impl std::fmt::Display) {
    assert!(
        Command::new("sh")
            .arg("-c")
            .arg(format!("kill -{name} {process}"))
            .status()
            .unwrap()
            .success()
    );
}

fn is_gone(process: &str) -> bool {
    fs::read_to_string(format!("/proc/{process}/stat"))
        .ok()
        .is_none_or(|stat| stat.contains(") Z "))
}

#[test]
#[ignore = "needs QEMU"]
fn nothing_is_open_to_others_or_left_behind() {
    let desk = Desk::new("interrupt");
    let (mut child, qemu) = endless(&desk);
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
    // It is handled as Ctrl-C is, which a test that runs in the background may be set to ignore.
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
fn the_death_of_either_ends_the_other() {
    let (child, qemu) = endless(&Desk::new("qemu-dies"));
    signal("KILL", qemu);
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8(output.stderr).unwrap().contains("QEMU was killed (signal: 9"));

    let (mut child, qemu) = endless(&Desk::new("we-die"));
    child.kill().unwrap();
    child.wait().unwrap();
    eventually(|| is_gone(&qemu));
}
