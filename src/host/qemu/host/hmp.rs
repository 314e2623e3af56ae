//! A client for QEMU's human monitor (HMP). The server thread uses it to read the CPU's registers
//! and stack, and to raise an NMI, while the CPU is stalled on an access to the card.
//!
//! QEMU reads its monitors a byte at a time, so short HMP commands are several times faster than
//! their JSON equivalents in QMP.

use super::{
    qmp::add_monitor,
    registers::{ALL_REGISTERS, Registers},
    system::{self, Socket},
};
use crate::qemu::locate::is_bios;
use core::time::Duration;
use std::{
    format,
    io::{self, Read, Write},
    process::Command,
    string::String,
    thread,
    time::Instant,
    vec::Vec,
};

const PROMPT: &[u8] = b"(qemu) ";
/// How long to wait for an answer. If a debugger or DMA accesses the card, the QEMU thread that
/// would answer is itself waiting for the card. After a timeout, no command is sent until the late
/// answer has arrived.
const TIMEOUT: Duration = Duration::from_secs(3);
/// Prints the instruction pointer. Without `/x`, QEMU uses the last format of any monitor.
pub const INSTRUCTION_POINTER: &str = "p/x $pc";
/// QEMU sign-extends a 32-bit `$pc`, so an address from here up may be 32-bit or 64-bit.
const SIGN_EXTENDED: u64 = 0xFFFF_FFFF_8000_0000;
/// Code within one block of this size is assumed to be all 32-bit or all 64-bit.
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
    /// How many prompts are still to come: one for each command, and one for the greeting.
    unanswered: usize,
    /// Whether the last command timed out.
    timed_out: bool,
    several_processors: bool,
    /// The last block above `SIGN_EXTENDED` that was looked up, and whether its code is 64-bit.
    high_block: Option<(u64, bool)>,
    /// Whether the last query found several CPUs running, with at least one outside the BIOS.
    pub guest_runs_in_parallel: bool,
}

impl Hmp {
    pub fn attach(command: &mut Command, several_processors: bool) -> io::Result<Self> {
        let socket = add_monitor(command, "-monitor")?;
        Ok(Self {
            socket,
            received: Vec::new(),
            unanswered: 1,
            timed_out: false,
            several_processors,
            high_block: None,
            guest_runs_in_parallel: false,
        })
    }

    /// The linear address of the stalled instruction, or `None` if several CPUs are running. It is
    /// exact only if QEMU translates one instruction at a time.
    pub fn instruction(&mut self) -> Option<u64> {
        if self.several_processors {
            return self.select_running_processor().map(|state| state.instruction);
        }
        let address = parse_hex(&self.ask(INSTRUCTION_POINTER)?)?;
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

    /// Selects the only CPU that is not halted, and returns its registers.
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
        Registers::parse(&self.ask(ALL_REGISTERS)?)
    }

    /// The stack of the processor that [`instruction`](Self::instruction) found.
    pub fn stack(&mut self) -> Option<Stack> {
        let Registers { stack_pointer: pointer, frame_pointer, .. } = self.registers()?;
        let dump = self.ask(&format!("x/{STACK_WORDS}gx {pointer:#x}"))?;
        let words = dump.split_whitespace().filter(|word| word.starts_with("0x"));
        let bytes = words.map_while(parse_hex).flat_map(u64::to_le_bytes).collect();
        Some(Stack { pointer, frame_pointer, bytes })
    }

    /// Requests the first CPU's approximate address without waiting, because under KVM the answer
    /// arrives only after the CPU resumes. [`sample`](Self::sample) returns it later.
    pub fn start_sample(&mut self) {
        self.receive(Duration::ZERO);
        self.send(INSTRUCTION_POINTER);
    }

    pub fn sample(&mut self) -> Option<u64> {
        parse_hex(&self.receive(Duration::ZERO)?)
    }

    /// Whether no command is running.
    pub fn is_idle(&self) -> bool {
        self.unanswered == 0
    }

    /// Starts a command, and sleeps for `time`. [`answer`](Self::answer) returns its output.
    pub fn start(&mut self, line: &str, time: Duration) {
        self.receive(Duration::ZERO);
        self.queue(line);
        thread::sleep(time);
    }

    /// Waits for the commands that are running, and returns the output of the last.
    pub fn answer(&mut self) -> Option<String> {
        self.receive(TIMEOUT)
    }

    /// Runs a command, and returns its output.
    pub fn ask(&mut self, line: &str) -> Option<String> {
        self.receive(if self.timed_out { Duration::ZERO } else { TIMEOUT });
        let answer = self.send(line).and_then(|()| self.receive(TIMEOUT));
        self.timed_out = answer.is_none();
        answer
    }

    fn send(&mut self, line: &str) -> Option<()> {
        if self.unanswered == 0 { self.queue(line) } else { None }
    }

    fn queue(&mut self, line: &str) -> Option<()> {
        self.unanswered += 1;
        self.socket.write_all(format!("{line}\n").as_bytes()).ok()
    }

    /// Returns the text between the last command's echo and the next prompt.
    fn receive(&mut self, time: Duration) -> Option<String> {
        let (start, mut more, mut last) = (Instant::now(), [0; 4096], None);
        while self.unanswered > 0 {
            if let Some(end) = memchr::memmem::find(&self.received, PROMPT) {
                let rest = self.received.split_off(end + PROMPT.len());
                last = Some(core::mem::replace(&mut self.received, rest));
                self.unanswered -= 1;
            } else if system::readable(&self.socket, time.saturating_sub(start.elapsed())) {
                let len = self.socket.read(&mut more).ok().filter(|&len| len > 0)?;
                self.received.extend(more.iter().take(len));
            } else {
                return None;
            }
        }
        let all = last?;
        let printed = String::from_utf8_lossy(all.strip_suffix(PROMPT)?);
        Some(printed.split_once('\n')?.1.into())
    }
}

/// Parses a hexadecimal number, with or without `0x`.
pub fn parse_hex(text: &str) -> Option<u64> {
    u64::from_str_radix(text.trim().trim_start_matches("0x"), 16).ok()
}
