//! The terminal against Linux's own console.
//!
//! `linux-6.1.gz` holds streams of bytes, each with the screen that Linux 6.1 (Debian's build, in
//! QEMU, on its 80x25 VGA console) showed after it was written to a raw `/dev/tty1`. A record is a
//! line with the name and the stream's length, the stream, and the 4,004 bytes of `/dev/vcsa1`:
//! rows, columns, the cursor's column and row, and then a glyph and an attribute for each cell.

use crate::common::{gunzip, shared_files};
use crate::text::rig::{OnCard, vga_console};
use chips_vga::text::{Cell, Console, Position, Surface, Terminal};
use chips_vga::units::Size;
use std::fs;

const VCSA_BYTES: usize = 4 + 80 * 25 * 2;

pub struct Case {
    pub name: String,
    pub bytes: Vec<u8>,
    screen: Vec<u8>,
}

pub fn cases() -> Vec<Case> {
    let all = gunzip(include_bytes!("linux-6.1.gz"));
    let (mut rest, mut cases) = (&all[..], Vec::new());
    while let Some(end) = rest.iter().position(|&byte| byte == b'\n') {
        let (name, len) = str::from_utf8(&rest[..end]).unwrap().split_once(' ').unwrap();
        let (bytes, screen) = rest[end + 1..].split_at(len.parse().unwrap());
        cases.push(Case {
            name: name.into(),
            bytes: bytes.into(),
            screen: screen[..VCSA_BYTES].into(),
        });
        rest = &screen[VCSA_BYTES..];
    }
    assert!(cases.len() > 50);
    cases
}

impl Case {
    /// The first place at which the glyphs and attributes that `found` gives are not Linux's.
    fn difference(
        &self,
        cursor: Position,
        mut found: impl FnMut(u16, u16) -> [u8; 2],
    ) -> Option<String> {
        let (header, cells) = self.screen.split_at(4);
        for (at, expected) in (0..).zip(cells.chunks(2)) {
            let (name, column, row) = (&self.name, at % 80, at / 80);
            let found = found(column, row);
            if found != expected {
                return Some(format!(
                    "{name}: {found:02x?} at {column},{row}, not {expected:02x?}"
                ));
            }
        }
        let expected = Position::new(header[2].into(), header[3].into());
        (cursor != expected)
            .then(|| format!("{}: the cursor is at {cursor:?}, not {expected:?}", self.name))
    }

    pub fn assert_shown_by(&self, console: &mut Console<'_, impl Surface>) {
        assert_eq!(console.size(), Size::new(80, 25));
        let difference = self.difference(console.cursor(), |column, row| {
            let Cell { glyph, attribute } = console.cell(Position::new(column, row)).unwrap();
            [glyph.try_into().unwrap(), attribute.0]
        });
        assert_eq!(difference, None);
    }
}

/// Checks what the card displays, not the console's own record of its cells.
fn assert_a_vga_shows(cases: &[Case]) {
    let differences = cases.iter().filter_map(|case| {
        let mut console = vga_console();
        Terminal::new().write(&mut console, &case.bytes, |_| {});
        let card = console.emulator();
        let cursor = card.cursor().map_or(console.cursor(), |(x, y)| Position::new(x, y));
        case.difference(cursor, |x, y| card.cell(x, y).map(|at| [at.code, at.attribute]).unwrap())
    });
    let differences: Vec<_> = differences.collect();
    assert!(differences.is_empty(), "{differences:#?}");
}

#[test]
fn each_stream_gives_the_screen_that_linux_shows() {
    assert_a_vga_shows(&cases());
}

#[test]
#[ignore = "needs ../shared"]
fn each_stream_of_a_directory_gives_the_screen_that_linux_shows() {
    let cases = Vec::from_iter(shared_files("terminal", "bytes").into_iter().map(|path| Case {
        name: path.display().to_string(),
        bytes: fs::read(&path).unwrap(),
        screen: fs::read(path.with_extension("vcsa")).unwrap(),
    }));

    assert_a_vga_shows(&cases);
}
