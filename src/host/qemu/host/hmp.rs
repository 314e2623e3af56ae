//! QEMU's human monitor, for questions about the processor while it waits for the card.
//!
//! QEMU reads a monitor a byte at a time, so these short commands are answered several times as
//! fast as the same in JSON.

use super::{
    qmp::add_monitor,
    registers::Registers,
    system::{self, Socket},
};
use crate::qemu::place::is_bios;
use core::time::Duration;
use std::{
    format,
    io::{self, Read, Write},
    process::Command,
    string::String,
    time::Instant,
    vec::Vec,
};

const PROMPT: &[u8] = b"(qemu) ";
/// When a debugger or a DMA transfer reaches the card, the thread that would answer is the one that
/// waits. So a question is given up, and no other is put until its answer has come.
const PATIENCE: Duration = Duration::from_secs(3);
/// Without `/x`, the answer is in whatever format was last used on any monitor.
pub const INSTRUCTION_POINTER: &str = "p/x $pc";
/// QEMU sign-extends a 32-bit `$pc`, so from here on it may be that or a 64-bit one.
const SIGN_EXTENDED: u64 = 0xFFFF_FFFF_8000_0000;
/// Code within a block of this size is taken to be of one width.
const BLOCK_SIZE: u64 = 1 << 20;
/// How many 64-bit words of the stack are read.
const STACK_WORDS: usize = 64;

/// The top of the guest's stack.
pub struct Stack {
    pub pointer: u64,
    pub frame_pointer: u64,
    pub bytes: Vec<u8>,
}

pub struct Hmp {
    socket: Socket,
    received: Vec<u8>,
    /// Whether the next prompt is still to come.
    busy: bool,
    /// Whether it has let its time pass.
    overdue: bool,
    several_processors: bool,
    /// The latest block of code that had to be asked about, and whether it is 64-bit.
    high_block: Option<(u64, bool)>,
    /// Whether the last question found several processors running, not all of them in the BIOS.
    pub guest_runs_in_parallel: bool,
}

impl Hmp {
    pub fn attach(command: &mut Command, several_processors: bool) -> io::Result<Self> {
        let socket = add_monitor(command, "-monitor")?;
        Ok(Self {
            socket,
            received: Vec::new(),
            busy: true,
            overdue: false,
            several_processors,
            high_block: None,
            guest_runs_in_parallel: false,
        })
    }

    /// The linear address of the instruction that waits. It is exact only if QEMU translates one
    /// instruction at a time, and not known if several processors are running.
    pub fn instruction(&mut self) -> Option<u64> {
        if self.several_processors {
            return self.select_running_processor().map(|state| state.instruction);
        }
        let address = number(&self.ask(INSTRUCTION_POINTER)?)?;
        if address < SIGN_EXTENDED {
            return Some(address);
        }
        let block = address / BLOCK_SIZE;
        let is_64 = match self.high_block {
            Some((known, is_64)) if known == block => is_64,
            _ => self.registers()?.is_64,
        };
        self.high_block = Some((block, is_64));
        Some(if is_64 { address } else { u64::from(address as u32) })
    }

    /// Turns the monitor to the one processor that is not halted.
    fn select_running_processor(&mut self) -> Option<Registers> {
        let all = self.ask("info registers -a")?;
        let processors = all
            .split("CPU#")
            .skip(1)
            .filter_map(|dump| Some((dump.split_whitespace().next()?, Registers::parse(dump)?)));
        let running: Vec<_> = processors.filter(|(_, state)| !state.is_halted).collect();
        self.guest_runs_in_parallel =
            running.len() > 1 && running.iter().any(|(_, state)| !is_bios(state.instruction));
        let [(index, state)] = running.try_into().ok()?;
        self.ask(&format!("cpu {index}")).map(|_| state)
    }

    fn registers(&mut self) -> Option<Registers> {
        Registers::parse(&self.ask("info registers")?)
    }

    /// The stack of the processor that [`instruction`](Self::instruction) found.
    pub fn stack(&mut self) -> Option<Stack> {
        let Registers { stack_pointer: pointer, frame_pointer, .. } = self.registers()?;
        let dump = self.ask(&format!("x/{STACK_WORDS}gx {pointer:#x}"))?;
        let words = dump.split_whitespace().filter(|word| word.starts_with("0x"));
        let bytes = words.map_while(number).flat_map(u64::to_le_bytes).collect();
        Some(Stack { pointer, frame_pointer, bytes })
    }

    /// Asks roughly where the first processor is, without waiting: under KVM the answer comes only
    /// once the processor has gone on. [`sample`](Self::sample) has it then.
    pub fn start_sample(&mut self) {
        self.answer(Duration::ZERO);
        self.put(INSTRUCTION_POINTER);
    }

    pub fn sample(&mut self) -> Option<u64> {
        number(&self.answer(Duration::ZERO)?)
    }

    fn ask(&mut self, line: &str) -> Option<String> {
        self.answer(if self.overdue { Duration::ZERO } else { PATIENCE });
        let answer = self.put(line).and_then(|()| self.answer(PATIENCE));
        self.overdue = answer.is_none();
        answer
    }

    fn put(&mut self, line: &str) -> Option<()> {
        if core::mem::replace(&mut self.busy, true) {
            return None;
        }
        self.socket.write_all(format!("{line}\n").as_bytes()).ok()
    }

    /// What is printed between the echo of the command and the next prompt.
    fn answer(&mut self, time: Duration) -> Option<String> {
        let (start, mut more) = (Instant::now(), [0; 4096]);
        while !self.received.ends_with(PROMPT) {
            if !self.busy || !system::readable(&self.socket, time.saturating_sub(start.elapsed())) {
                return None;
            }
            let len = self.socket.read(&mut more).ok().filter(|&len| len > 0)?;
            self.received.extend(more.iter().take(len));
        }
        self.busy = false;
        let all = core::mem::take(&mut self.received);
        let printed = String::from_utf8_lossy(all.strip_suffix(PROMPT)?);
        Some(printed.split_once('\n')?.1.into())
    }
}

/// A number as the monitor prints it.
pub fn number(text: &str) -> Option<u64> {
    u64::from_str_radix(text.trim().trim_start_matches("0x"), 16).ok()
}
