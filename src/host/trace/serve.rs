//! Serves QEMU's qtest protocol for any bus, so that a test in another language can drive the
//! emulated card through a pipe.

use super::{
    Cause, Error, Reader, Step,
    command::{Command, DataFormat, Hex, Response},
};
use crate::bus::Bus;
use base64::{Engine, engine::general_purpose::STANDARD};
use std::{
    io::{self, Read, Write},
    path::Path,
    string::ToString,
    vec::Vec,
};

/// Plays each command from `input` on `bus` and answers it on `output`, until the input ends.
///
/// Each answer is one line, flushed at once: `OK`, `OK` and a value, or `FAIL` and the cause. A
/// blank line or a comment gets none. `screendump FILE` calls `screendump`.
///
/// ```
/// use chips_vga::{Chip, emu::Emulator, testing, trace};
/// use std::path::Path;
///
/// let (mut card, mut answers) = (testing::emulator(Chip::Vga), Vec::new());
/// let commands = "outb 0x3c2 0x63\ninb 0x3cc\n".as_bytes();
/// let screendump = |card: &mut Emulator<Vec<u8>>, path: &Path| testing::save_png(&card.frame(), path);
/// trace::serve(commands, &mut answers, &mut card, screendump)?;
/// assert_eq!(answers, b"OK\nOK 0x0063\n");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
/// Only if `input` or `output` fails.
pub fn serve<B: Bus + ?Sized>(
    input: impl Read,
    mut output: impl Write,
    bus: &mut B,
    mut screendump: impl FnMut(&mut B, &Path) -> io::Result<()>,
) -> io::Result<()> {
    let (mut reader, mut reply) = (Reader::commands_only(input), Vec::new());
    loop {
        reply.clear();
        match reader.next_request() {
            Ok(None) => return Ok(()),
            Ok(Some(Step { command: Command::Screendump, data, .. })) => {
                let path = str::from_utf8(data).map_err(io::Error::other);
                match path.and_then(|path| screendump(bus, Path::new(path))) {
                    Ok(()) => writeln!(reply, "OK"),
                    Err(error) => {
                        let cause = error.to_string().replace(char::is_control, "?");
                        writeln!(reply, "FAIL cannot save the frame: {cause}")
                    }
                }
            }
            Ok(Some(step)) => write_ok(&mut reply, step.command, step.execute(bus)),
            Err(Error { cause: Cause::Io(error), .. }) => return Err(error),
            Err(Error { cause: Cause::UnknownCommand(name), .. }) => {
                writeln!(reply, "FAIL Unknown command {name}")
            }
            Err(Error { cause, .. }) => writeln!(reply, "FAIL {cause}"),
        }?;
        output.write_all(&reply)?;
        output.flush()?;
    }
}

fn write_ok(reply: &mut Vec<u8>, command: Command, answer: Response) -> io::Result<()> {
    match (command, answer) {
        (Command::In { .. }, Response::Value(value)) => writeln!(reply, "OK {value:#06x}"),
        (_, Response::Value(value)) => writeln!(reply, "OK {value:#018x}"),
        (Command::ReadBytes { format: DataFormat::Base64, .. }, Response::Bytes(bytes)) => {
            writeln!(reply, "OK {}", STANDARD.encode(bytes))
        }
        (_, Response::Bytes(bytes)) => writeln!(reply, "OK {}", Hex(&bytes)),
        (Command::Clock { to, .. }, _) => writeln!(reply, "OK {to}"),
        (Command::Endianness, _) => writeln!(reply, "OK little"),
        (_, Response::Nothing) => writeln!(reply, "OK"),
    }
}
