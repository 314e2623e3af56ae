//! `serve`.

use crate::Desk;
use std::io::{BufRead, BufReader, Write};

#[test]
fn each_line_is_answered_before_the_next_is_sent() {
    let desk = Desk::new("serve");
    let mut child = desk.command("serve --chip 82c451 --cold").spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (command, expected) in [
        ("inb 0x3cc", "OK 0x00ff"),
        ("outb 0x46e8 0x16", "OK"),
        ("outb 0x102 1", "OK"),
        ("outb 0x46e8 0x0e", "OK"),
        ("nonsense", "FAIL Unknown command 'nonsense'"),
        ("outb 0x3c2 0x63\r", "OK"),
        ("inb 0x3cc", "OK 0x0063"),
        ("clock_step 1000", "OK 1000"),
    ] {
        writeln!(stdin, "{command}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), expected, "{command}");
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn screendump_saves_the_frame() {
    let desk = Desk::new("screendump");
    let drawn = desk.picture("demo --mode 13h --trace t");
    let commands = desk.read("t") + "screendump absent/f.png\nscreendump my frame.png\n";
    let answers = desk.feed("serve", commands).fine();
    let last: Vec<_> = answers.lines().rev().take(2).collect();
    assert!(last[0] == "OK" && last[1].starts_with("FAIL cannot save the frame"), "{last:?}");
    assert_eq!(desk.load("my frame.png"), drawn);
}
