//! Any bytes as a trace: each line is refused in printable words, or means what its plain
//! spelling means.
#![no_main]

use chips_vga::trace::Reader;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let mut reader = Reader::new(text);
    loop {
        match reader.next_step() {
            Ok(None) => break,
            Ok(Some(step)) => {
                let plain = step.to_string();
                let again = Reader::new(plain.as_bytes()).next_step().unwrap().unwrap().to_string();
                assert_eq!(again, plain);
            }
            Err(error) => chips_vga_fuzz::assert_printable(error),
        }
    }
});
