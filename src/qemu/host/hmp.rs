//! QEMU's human monitor, for questions about the processor while it waits for the card.
//!
//! QEMU reads a monitor a byte at a time, so these short commands are answered several times as
//! fast as the same in JSON.

use super::{
    qmp::add_monitor,
    system::{self, Socket},
};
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
const INSTRUCTION_POINTER: &str = "p $pc";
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
}

impl Hmp {
    pub fn attach(command: &mut Command, several_processors: bool) -> io::Result<Self> {
        let socket = add_monitor(command, "readline")?;
        Ok(Self { socket, received: Vec::new(), busy: true, overdue: false, several_processors })
    }

    /// The linear address of the instruction that waits. It is exact only if QEMU translates one
    /// instruction at a time, and not known if several processors are running.
    pub fn instruction(&mut self) -> Option<u64> {
        if self.several_processors {
            let all = self.ask("info registers -a")?;
            let processors = all.split("CPU#").skip(1).filter(|state| state.contains("HLT=0"));
            let [running] = processors.collect::<Vec<_>>().try_into().ok()?;
            self.ask(&format!("cpu {}", running.split_whitespace().next()?))?;
        }
        number(&self.ask(INSTRUCTION_POINTER)?)
    }

    /// The stack of the processor that [`instruction`](Self::instruction) found.
    pub fn stack(&mut self) -> Option<Stack> {
        let dump = self.ask(&format!("x/{STACK_WORDS}gx $sp"))?;
        let pointer = number(dump.split_once(':')?.0)?;
        let words = dump.split_whitespace().filter(|word| word.starts_with("0x"));
        let bytes = words.map_while(number).flat_map(u64::to_le_bytes).collect();
        Some(Stack { pointer, frame_pointer: number(&self.ask("p $fp")?)?, bytes })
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
