//! `defmt-log KERNEL.elf LOG` prints the messages in a log as it grows, until its own standard
//! input is closed.

use anyhow::{Context, Result, bail};
use defmt_decoder::{DecodeError, Table};
use std::{
    env,
    fs::{self, File},
    io::{self, BufWriter, Read, Write},
    thread,
    time::Duration,
};

fn main() -> Result<()> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let [kernel, log] = &arguments[..] else { bail!("usage: defmt-log KERNEL.elf LOG") };
    let table = Table::parse(&fs::read(kernel)?)?.context("the kernel holds no defmt table")?;
    match follow(&table, File::open(log)?) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => Ok(outcome?),
    }
}

fn follow(table: &Table, mut log: File) -> io::Result<()> {
    let input = thread::spawn(|| io::copy(&mut io::stdin(), &mut io::sink()));
    let mut decoder = table.new_stream_decoder();
    let mut output = BufWriter::new(io::stdout());
    let mut bytes = [0; 4096];
    loop {
        let complete = input.is_finished();
        match log.read(&mut bytes)? {
            0 if complete => return Ok(()),
            0 => thread::sleep(Duration::from_millis(20)),
            count => decoder.received(&bytes[..count]),
        }
        loop {
            match decoder.decode() {
                Ok(frame) => writeln!(output, "{}", frame.display(false))?,
                Err(DecodeError::Malformed) => writeln!(output, "(a damaged message)")?,
                Err(DecodeError::UnexpectedEof) => break,
            }
        }
        output.flush()?;
    }
}
