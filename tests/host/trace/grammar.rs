//! What a line may say, and what a bad one is told.

use crate::trace::commands;
use chips_vga::trace::{MAX_LINE, Reader};
use std::io::{self, Read};

#[test]
fn a_bad_line_gets_its_number_and_cause() {
    for (line, cause) in [
        ("outx 0x3c2 1", "unknown command 'outx'"),
        ("outb 0x3c2", "the value is missing"),
        ("outb 0x3c2 1 2", "unexpected '2'"),
        ("outb 0x3c2 1 = 1", "unexpected '='"),
        ("outb 3c2 1", "the port '3c2' is not a number"),
        ("outb 0x3c2 -1", "not a number"),
        ("outb 0x3c2 0x", "not a number"),
        ("outb 0x3c2 010", "could be octal"),
        ("outb 0x3c2 256", "the most is 0xff"),
        ("outw 0x10000 0", "the most is 0xffff"),
        ("inb 0x3cc =", "the expected value is missing"),
        ("inb 0x3cc = 0x100", "the most is 0xff"),
        ("writeq 0 0x10000000000000000", "too large"),
        ("writel 0xfffffffe 0", "runs past"),
        ("write 0xa0000 2 0x11", "the size is 2, but the data has 1"),
        ("write 0xa0000 2 0x112", "two hex digits"),
        ("write 0xa0000 1 0xzz", "two hex digits"),
        ("b64write 0xa0000 1 !", "Base64"),
        ("memset 0xa0000 0xffffffff 0", "past the limit of 1048576 bytes"),
        ("clock_step 3600000000001", "past the limit"),
        ("clock_step 99999999999999999999999", "past the limit"),
        ("screendump x.png", "cannot write files"),
        ("# chips-vga trace 2", "reads up to 1"),
        ("\x1b[2J\u{9b}", r"'\x1b[2J\xc2\x9b'"),
    ] {
        let error = commands(format!("# first\r\n\ninb 0x3cc\n{line}\n").as_bytes()).unwrap_err();
        let message = error.to_string();
        assert!(message.starts_with("line 4: ") && message.contains(cause), "{line}: {message}");
    }
}

#[test]
fn an_endless_line_is_refused_after_the_limit() {
    let mut endless = io::repeat(b'a').take(u64::MAX);
    let error = commands(&mut endless).unwrap_err();
    assert_eq!(error.reason().to_string(), "the line is longer than the limit of 4194304 bytes");
    assert!(u64::MAX - endless.limit() < 2 * MAX_LINE as u64);
}

#[test]
fn reading_goes_on_after_an_overlong_line() {
    let input = io::repeat(b'a').take(3 * MAX_LINE as u64).chain(&b"\ninb 1\n"[..]);
    let mut reader = Reader::new(input);
    assert_eq!(reader.next_step().unwrap_err().line, 1);
    let step = reader.next_step().unwrap().unwrap();
    assert_eq!((step.line(), step.to_string().as_str()), (2, "inb 0x1"));
}

/// Damaged traces and logs are refused in printable words, or mean what their plain spelling means.
#[test]
fn damaged_text_is_refused_or_understood() {
    let samples = [&include_bytes!("samples/v1.trace")[..], include_bytes!("samples/qemu-7.2.log")];
    let (mut random, mut understood) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..4000 {
        let mut text = samples[round % 2].to_vec();
        for _ in 0..random.usize(1..4) {
            let (at, from) = (random.usize(..text.len()), random.usize(..text.len()));
            match random.u8(..4) {
                0 => text[at] = random.u8(..),
                1 => text.insert(at, text[from]),
                2 => text.swap(at, from),
                _ => drop(text.remove(at)),
            }
        }
        match commands(&text[..]) {
            Ok(plain) => {
                assert_eq!(commands(plain.join("\n").as_bytes()).unwrap(), plain);
                understood += 1;
            }
            Err(error) => assert!(error.to_string().bytes().all(|b| (32..127).contains(&b))),
        }
    }
    assert!((400..3600).contains(&understood), "{understood}");
}
