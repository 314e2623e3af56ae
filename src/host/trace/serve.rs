//! Answers qtest commands as QEMU does.

use super::{
    Cause, Error, Reader, Step,
    command::{Answer, Command, Hex, Spelling},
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
/// use chips_vga::{Chip, testing, trace};
///
/// let (mut card, mut answers) = (testing::emulator(Chip::Vga), Vec::new());
/// let commands = "outb 0x3c2 0x63\ninb 0x3cc\n".as_bytes();
/// trace::serve(commands, &mut answers, &mut card, |card, path| card.frame().save_png(path))?;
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
            Ok(Some(Step { command: Command::Screendump, run, .. })) => {
                let path = str::from_utf8(run).map_err(io::Error::other);
                match path.and_then(|path| screendump(bus, Path::new(path))) {
                    Ok(()) => writeln!(reply, "OK"),
                    Err(error) => {
                        let cause = error.to_string().replace(char::is_control, "?");
                        writeln!(reply, "FAIL cannot save the frame: {cause}")
                    }
                }
            }
            Ok(Some(step)) => confirm(&mut reply, step.command, step.answer(bus)),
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

fn confirm(reply: &mut Vec<u8>, command: Command, answer: Answer) -> io::Result<()> {
    match (command, answer) {
        (Command::In { .. }, Answer::Value(value)) => writeln!(reply, "OK {value:#06x}"),
        (_, Answer::Value(value)) => writeln!(reply, "OK {value:#018x}"),
        (Command::ReadBytes { spelling: Spelling::Base64, .. }, Answer::Bytes(bytes)) => {
            writeln!(reply, "OK {}", STANDARD.encode(bytes))
        }
        (_, Answer::Bytes(bytes)) => writeln!(reply, "OK {}", Hex(&bytes)),
        (Command::Clock { to, .. }, _) => writeln!(reply, "OK {to}"),
        (Command::Endianness, _) => writeln!(reply, "OK little"),
        (_, Answer::Nothing) => writeln!(reply, "OK"),
    }
}
