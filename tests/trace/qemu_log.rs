//! The log of `qemu-system-i386 -trace`. The lines here are as QEMU 7.2 wrote them.

use crate::commands;
use chips_vga::{
    Chip, testing,
    trace::{self, Omission},
};

#[test]
fn only_the_cards_accesses_are_taken() {
    assert_eq!(
        commands(&include_bytes!("samples/qemu-7.2.log")[..]).unwrap(),
        [
            "outb 0x3c2 0xc3",
            "outw 0x3c4 0x0204",
            "outb 0x3c6 0xff",
            "inb 0x3da",
            "writeb 0xb8f9e 0x01",
            "writeb 0xb8f9f 0x00",
        ]
    );
}

const BOTH_EVENTS: &str = "\
12955@1798167651.635762:memory_region_ops_write cpu -1 mr 0x562600d2d6a0 addr 0x3c4 value 0xf02 size 2 name 'vga'
12955@1798167651.635822:vga_std_write_io addr 0x3c4, val 0x2
12955@1798167651.635825:vga_std_write_io addr 0x3c5, val 0xf
12955@1798167651.635836:vga_std_read_io addr 0x3cc, val 0x0
12955@1798167651.635838:memory_region_ops_read cpu -1 mr 0x562600d2d6a0 addr 0x3cc value 0x0 size 1 name 'vga'
12955@1798167651.635844:memory_region_ops_write cpu -1 mr 0x562600d2d6a0 addr 0x3c2 value 0x63 size 1 name 'vga'
12955@1798167651.635845:vga_std_write_io addr 0x3c2, val 0x63
";

#[test]
fn an_access_that_two_events_report_is_played_once() {
    let played = commands(BOTH_EVENTS.as_bytes()).unwrap();
    assert_eq!(played, ["outw 0x3c4 0x0f02", "inb 0x3cc", "outb 0x3c2 0x63"]);
}

#[test]
fn the_devices_events_are_enough_for_ports() {
    let log: Vec<_> = BOTH_EVENTS.lines().filter(|line| line.contains("vga_std")).collect();
    let played = commands(log.join("\n").as_bytes()).unwrap();
    assert_eq!(played, ["outb 0x3c4 0x02", "outb 0x3c5 0x0f", "inb 0x3cc", "outb 0x3c2 0x63"]);
}

#[test]
fn a_line_that_was_cut_short_is_refused() {
    let cut = &BOTH_EVENTS[..BOTH_EVENTS.rfind(" val ").unwrap()];
    assert_eq!(commands(cut.as_bytes()).unwrap_err().to_string(), "line 7: the val is missing");
}

#[test]
fn what_qemu_leaves_out_is_named() {
    let omission = |log: &str| {
        trace::play(log.as_bytes(), &mut testing::emulator(Chip::Vga)).unwrap().omission
    };
    let chain_4 = "memory_region_ops_write cpu 0 mr 0x1 addr 0x3c4 value 0xe04 size 2 name 'vga'";
    assert_eq!(omission(chain_4), Some(Omission::Chain4));
    assert_eq!(omission(&chain_4.replace("'vga'", "'cirrus-io'")), None);
    assert_eq!(omission(&chain_4.replace("0xe04", "0x604")), None);
    assert_eq!(omission("vga_std_write_io addr 0x3c2, val 0x63"), Some(Omission::Memory));
    assert_eq!(omission("outw 0x3c4 0x0e04"), None);
}
