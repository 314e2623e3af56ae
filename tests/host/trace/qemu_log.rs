//! The log of `qemu-system-i386 -trace`. The lines here are as QEMU 7.2 and 10.0 wrote them.

use crate::trace::commands;
use chips_vga::{
    Chip, testing,
    trace::{self, Omission},
};
use std::io::{Read, Write};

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

/// Excerpts from runs of one boot sector with `-d int,cpu_reset,in_asm` and three kinds of event.
const MIXED: [&[u8]; 3] = [
    include_bytes!("samples/qemu-7.2-mixed.log"),
    include_bytes!("samples/qemu-10.0.log"),
    include_bytes!("samples/qemu-10.0.log.gz"),
];

#[test]
fn whatever_else_qemu_logs_is_skipped() {
    for log in MIXED {
        assert_eq!(
            commands(log).unwrap(),
            ["outw 0x3c4 0x0f02", "inb 0x3da", "writeb 0xb8000 0x48"]
        );
    }
    let event = "memory_region_ops_write cpu 0 mr 0x1 addr 0x3c2 value 0x63 size 1 name 'vga'";
    let with_serial = format!("Booting\n{event}\nread failed\nno newline{event}\n");
    assert_eq!(commands(with_serial.as_bytes()).unwrap(), ["outb 0x3c2 0x63"; 2]);
    let by_mmio = event.replace("0x3c2", "0xfebf0402").replace("'vga'", "'vga ioports remapped'");
    assert_eq!(commands(by_mmio.as_bytes()).unwrap(), ["outb 0x3c2 0x63"]);
}

#[test]
fn a_mistyped_line_of_a_trace_is_refused_wherever_it_stands() {
    let event = "vga_std_write_io addr 0x3c2, val 0x63";
    for (trace, line) in [
        ("outp 0x3c2 0x63".to_owned(), 1),
        ("# mode\nout_b 0x3c2 0x63\noutb 0x3c2 0x63".into(), 2),
        ("outb 0x3c2 0x63\nCPU Reset (CPU 0)".into(), 2),
        (format!("outb 0x3c2 0x63\nmode 13h\n{event}"), 2),
        (format!("{event}\noutp 0x3c2 0x63"), 2),
        ("what\n".repeat(200_000), 1),
    ] {
        let error = commands(trace.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with(&format!("line {line}: unknown command")), "{error}");
    }
    let mut reader = trace::Reader::new("one\ntwo\ninb 0x3da\n".as_bytes());
    let mut next = || reader.next_step().map(|step| step.map(|it| it.line())).map_err(|it| it.line);
    assert_eq!([next(), next(), next(), next()], [Err(1), Err(2), Ok(Some(3)), Ok(None)]);
}

fn gzip(text: &str) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

#[test]
fn gzip_is_unpacked_as_it_streams() {
    /// The same member for ever, so a reader that wanted the whole would never be done.
    struct Endless(Vec<u8>, usize);

    impl Read for Endless {
        fn read(&mut self, into: &mut [u8]) -> std::io::Result<usize> {
            assert!(self.1 < 1 << 20, "a megabyte was read for a few commands");
            let count = (&self.0[self.1 % self.0.len()..]).read(into)?;
            self.1 += count;
            Ok(count)
        }
    }
    let mut reader = trace::Reader::new(Endless(gzip("inb 0x3da\n"), 0));
    (1..=100).for_each(|line| assert_eq!(reader.next_step().unwrap().unwrap().line(), line));

    let refusal = |bytes: &[u8]| commands(bytes).unwrap_err().to_string();
    assert!(refusal(&gzip(&"x".repeat(5 << 20))).contains("longer than the limit"));
    assert!(refusal(&gzip("inb 0x3da\ninn 0x3da")).starts_with("line 2: unknown command"));
    let mut packed = gzip("inb 0x3da\n");
    assert!(refusal(&packed[..packed.len() - 3]).ends_with("the gzip data is cut short"));
    *packed.last_mut().unwrap() ^= 1;
    assert!(refusal(&packed).contains("the gzip data is damaged"));
    assert!(refusal(b"\x28\xB5\x2F\xFD\x04").contains("only gzip is read"));
}

fn read_to_end(log: &str) -> trace::Reader<&[u8]> {
    let mut reader = trace::Reader::new(log.as_bytes());
    while reader.next_step().unwrap().is_some() {}
    reader
}

fn region(verb: &str, address: u32, value: u16, name: &str) -> String {
    format!(
        "memory_region_ops_{verb} cpu 0 mr 0x1 addr {address:#x} value {value:#x} size 2 name '{name}'\n"
    )
}

#[test]
fn a_log_of_writes_alone_or_of_reads_alone_is_named() {
    let omissions = |log: &str| read_to_end(log).omissions().collect::<Vec<_>>();
    let (write, read) = (region("write", 0x3C0, 0x20, "vga"), region("read", 0x3DA, 0, "vga"));
    assert_eq!(omissions(&write), [Omission::Reads]);
    assert_eq!(omissions(&read), [Omission::Writes]);
    assert_eq!(omissions(&(write + &read)), []);
    assert_eq!(
        omissions("vga_std_write_io addr 0x3c0, val 0x20"),
        [Omission::Memory, Omission::Reads]
    );
}

#[test]
fn a_guest_outside_the_vgas_modes_is_known_however_it_got_there() {
    let mode = |log: &str| read_to_end(log).extended_mode().map(|mode| mode.to_string());
    let ways: [fn(u16, u16) -> String; 4] = [
        |index, value| region("write", 0x1CE, index, "vbe") + &region("write", 0x1CF, value, "vbe"),
        |index, value| {
            region("write", 0xFEBF_0500 + 2 * u32::from(index), value, "bochs dispi interface")
        },
        |index, value| format!("vga_vbe_write index {index:#x}, val {value:#x}\n"),
        |index, value| format!("outw 0x1ce {index}\noutw 0x1cf {value}\n"),
    ];
    for way in ways {
        let on = [(1, 800), (2, 600), (3, 32), (4, 0x41)]
            .map(|(index, value)| way(index, value))
            .concat();
        assert_eq!(mode(&on).unwrap(), "Bochs VBE, 800x600 with 32 bits a pixel");
        assert!(read_to_end(&on).omissions().any(|omission| omission == Omission::Framebuffer));
        assert_eq!(mode(&(on + &way(4, 0))), None);
    }
    assert_eq!(mode(&region("write", 0x3C4, 0x1507, "cirrus-io")).unwrap(), "a Cirrus VBE mode");
    assert_eq!(mode(&region("write", 0x3C4, 0x1507, "vga")), None);
}

#[test]
fn a_reader_may_cross_threads() {
    fn next(mut reader: trace::Reader<&'static [u8]>) -> Option<u64> {
        let first_line = move || reader.next_step().unwrap().map(|step| step.line());
        std::thread::spawn(first_line).join().unwrap()
    }
    assert_eq!(next(trace::Reader::new(b"inb 0x3da")), Some(1));
}
