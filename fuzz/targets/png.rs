//! Any bytes as a stored picture. One that loads is saved and loaded the same.
#![no_main]

use chips_vga::frame::Frame;
use std::io::Cursor;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if let Ok(frame) = Frame::read_png(Cursor::new(file)) {
        let mut saved = Vec::new();
        frame.write_png(&mut saved).unwrap();
        assert_eq!(Frame::read_png(Cursor::new(saved)).unwrap(), frame);
    }
});
