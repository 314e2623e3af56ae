//! [`Qemu`], the builder that configures a run, assembles QEMU's command line and starts it.

use super::{
    Error, Machine,
    card::{
        Adapter, BURST_END, CardState, Clock, Link, MidFrameRecorder, OwnedEmulator, Server,
        Timekeeper,
        interrupts::Interrupts,
        pci::{Bar, Config},
    },
    direct::{DirectWindow, SharedMemory, Switch},
    host::{
        command::UserCommand,
        hmp::Hmp,
        hotplug::{self, Hotplug},
        probe::{Capabilities, PROXY_DEVICE},
        process::Process,
        qmp::Qmp,
        qtest::Qtest,
        rom,
        supervisor::Supervisor,
        system,
    },
    locate::{BiosSampler, Symbols},
    machine::{POLL_INTERVAL, Shared},
};
use crate::{
    bios,
    board::Slot,
    emu::Emulator,
    testing::{FileKind, OutputFile},
    trace::{QEMU_HEADING, Writer},
};
use core::sync::atomic::AtomicBool;
use std::{
    ffi::{OsStr, OsString},
    format,
    path::PathBuf,
    process::Stdio,
    string::String,
    sync::Arc,
    time::Instant,
    vec::Vec,
};

/// From this version on, the proxy device crashes a QEMU without KVM if it has an interrupt route.
const CRASHES_WITHOUT_KVM: [u64; 3] = [8, 2, 0];

/// The video BIOS that the guest finds at C0000h.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rom {
    /// This library's [video BIOS](crate::bios), built for the card's board.
    #[default]
    BuiltIn,
    /// SeaBIOS's video ROM, as installed on the host. It supports only a plain VGA.
    SeaBios,
    /// The ROM in this file, such as a dump from a real card.
    File(PathBuf),
    /// No ROM. The guest finds the card in the state in which it was passed to [`Qemu::new`].
    None,
}

/// The configuration of a QEMU run. [`start`](Self::start) launches it.
#[derive(Debug)]
#[must_use = "it does nothing until it is started"]
pub struct Qemu {
    card: OwnedEmulator,
    command: Vec<OsString>,
    rom: Rom,
    clock: Clock,
    strict: bool,
    direct: bool,
    kept_frames: usize,
    symbols: Option<PathBuf>,
    trace: Option<PathBuf>,
    stdin: Stdio,
    interrupted: Arc<AtomicBool>,
}

impl Qemu {
    /// Prepares to run `command`, a QEMU program and its arguments, with `card` as the only display.
    pub fn new(card: Emulator<Vec<u8>>, command: impl IntoIterator<Item: AsRef<OsStr>>) -> Self {
        Self {
            card,
            command: command.into_iter().map(|word| word.as_ref().into()).collect(),
            rom: Rom::default(),
            clock: Clock::default(),
            strict: false,
            direct: true,
            kept_frames: 1,
            symbols: None,
            trace: None,
            stdin: Stdio::null(),
            interrupted: Arc::default(),
        }
    }

    /// Chooses the video BIOS.
    pub fn rom(self, rom: Rom) -> Self {
        Self { rom, ..self }
    }

    /// Chooses the time source that moves the emulated beam.
    pub fn clock(self, clock: Clock) -> Self {
        Self { clock, ..self }
    }

    /// Checks every access in [strict mode](crate::strict). To locate faults, QEMU then emulates
    /// one instruction at a time without KVM, which is slow.
    ///
    /// Accesses by code between C0000h and FFFFFh are the BIOS's, and their findings fail nothing.
    /// While several processors run, a finding has no location, and counts as the guest's unless
    /// all of them are in the BIOS. Up to four callers are found, from `.eh_frame`, `.debug_frame`
    /// or the frame pointer, within 512 bytes of stack.
    ///
    /// A run in which nothing used the card has checked nothing. If only the BIOS used it, the
    /// guest must be seen to have run: it showed an awaited text, ended QEMU other than by a
    /// reset, or is running its own code at the end.
    pub fn strict(self) -> Self {
        Self { strict: true, ..self }
    }

    /// Traps every access to video memory. By default, while video memory behaves as plain RAM, the
    /// guest gets real RAM there: the *direct window*. That is far faster, but a read of it loads no
    /// latch. Strict mode, a trace and [`Clock::Bus`] trap every access in any case.
    ///
    /// The direct window opens after 256 accesses. The guest is stopped for a moment to open it,
    /// which a QMP client of your own will see. If the 82C453's colour expansion follows, the
    /// latches are reloaded from the first address that it writes. Before QEMU 10, without KVM, the
    /// guest runs an instruction at a time until the picture has been still for 3 seconds.
    pub fn without_direct_window(self) -> Self {
        Self { direct: false, ..self }
    }

    /// Keeps this many frames, up to 256, for [`Outcome::beam_frames`](super::Outcome::beam_frames).
    /// The default is one.
    pub fn keep_frames(self, count: usize) -> Self {
        Self { kept_frames: count, ..self }
    }

    /// Takes functions, files and lines from this ELF file, and not from the one given to `-kernel`.
    pub fn symbols(self, elf: impl Into<PathBuf>) -> Self {
        Self { symbols: Some(elf.into()), ..self }
    }

    /// Records the run as a trace. [`Machine::finish`] saves the file, and never overwrites a file
    /// that is not a trace.
    pub fn trace(self, path: impl Into<PathBuf>) -> Self {
        Self { trace: Some(path.into()), ..self }
    }

    /// Gives QEMU this standard input, as for `-serial stdio`. By default it has none.
    pub fn stdin(self, stdin: impl Into<Stdio>) -> Self {
        Self { stdin: stdin.into(), ..self }
    }

    /// Sets the flag that the caller's Ctrl-C handler raises. QEMU receives the same signal, but
    /// once the flag is set it does not count as killed, and [`Machine::finish`] still succeeds.
    pub fn interrupted_by(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupted: flag, ..self }
    }

    /// Starts QEMU.
    ///
    /// # Errors
    /// If this is not Linux, QEMU is missing or cannot take the card, its command is wrong, or a
    /// file cannot be used.
    pub fn start(self) -> Result<Machine, Error> {
        if !cfg!(target_os = "linux") {
            return Err(Error::NotLinux);
        }
        let mut user = UserCommand::parse(&self.command)?;
        user.prepare_for_card()?;
        let symbols = self.load_symbols(&mut user)?;
        let user_rom = if let Rom::File(path) = &self.rom { Some(rom::load(path)?) } else { None };
        let mut capabilities = Capabilities::of(&user)?;
        let needs_hotplug = self.choose_accelerator(&mut user, &mut capabilities)?;
        let has_qtest = capabilities.has_qtest && !user.has_qtest();
        if !has_qtest {
            let note = "QEMU has no qtest server to spare, so there is no IRQ 9 or direct window";
            user.notes.push(note.into());
        }
        let switch =
            if has_qtest { self.direct_window_switch(&mut user, &capabilities) } else { None };
        let rom = user_rom.or(self.stock_rom(&mut user)?);
        let (adapter, bars) = (self.adapter(&mut user)?, Bar::all(self.card.board().slot));

        let mut command = user.build();
        command.arg("-S").stdin(self.stdin);
        let roms: Vec<_> =
            needs_hotplug.then(hotplug::waiting_rom).into_iter().chain(rom).collect();
        rom::install(&mut command, &roms)?;
        let qmp = Qmp::attach(&mut command)?;
        let hmp = Hmp::attach(&mut command, user.has_several_processors())?;
        let qtest = has_qtest.then(|| Qtest::attach(&mut command)).transpose()?;
        let shared_memory = switch.as_ref().map(|_| SharedMemory::new()).transpose()?;
        if let Some((switch, memory)) = switch.as_ref().zip(shared_memory.as_ref()) {
            switch.attach(&mut command, memory)?;
        }
        let (ours, theirs) = system::socket_pair()?;
        let plug = if needs_hotplug {
            Some(Hotplug {
                link: theirs,
                bars: bars.clone(),
                plugged: false,
                ends_at_reset: user.ends_at_reset(),
                stays_after_end: user.stays_after_end(),
            })
        } else {
            let number = system::inherit_fd(&mut command, theirs);
            command.args(["-device", &format!("{PROXY_DEVICE},id=chips-vga,fd={number}")]);
            None
        };
        let server = Server {
            link: Link::new(ours.try_clone()?, BURST_END)?,
            config: Config::new(bars),
            hmp,
            qtest,
            direct: switch.map(DirectWindow::new),
            interrupts: Interrupts::new(capabilities.kvm, adapter.emulator()),
            interrupt_due: None,
            kvm: capabilities.kvm,
            guest_has_polled: false,
            time: Timekeeper::new(self.clock, adapter.emulator().elapsed(), Instant::now()),
            strict: self.strict,
            sampler: BiosSampler::default(),
            is_hotplugged: needs_hotplug,
        };
        let supervisor = Supervisor {
            hotplug: plug,
            single_step: self.strict,
            wires_irq: has_qtest,
            poll_interval: POLL_INTERVAL,
            starts_stopped: user.has("S"),
        };
        let process = Process::start(command, true)?;
        let mut card_state = CardState::new(adapter, symbols);
        card_state.shared_memory = shared_memory;
        let shared = Shared::new(process, qmp, card_state, user.notes, self.interrupted);
        Machine::run(shared, ours, server, supervisor, self.trace)
    }

    /// Chooses between KVM and TCG, QEMU's CPU emulator. Returns whether the card must be hot-plugged.
    fn choose_accelerator(
        &self,
        user: &mut UserCommand,
        capabilities: &mut Capabilities,
    ) -> Result<bool, Error> {
        if capabilities.kvm && self.strict || user.has_several_processors() {
            if core::mem::take(&mut capabilities.kvm) {
                // The proxy device takes its own lock and QEMU's in both orders, so two CPU threads
                // can deadlock.
                let cause = match self.strict {
                    true => "strict mode follows each instruction",
                    false => "QEMU hangs if two processors use the card at once",
                };
                user.notes.push(format!("{cause}, so KVM is not used"));
            }
            user.emulate_in_one_thread();
        }
        if user.has("icount") && self.clock == Clock::Guest {
            user.notes.push("the beam follows the host's clock, not that of -icount".into());
        }
        let needs_hotplug = !capabilities.kvm && capabilities.version >= CRASHES_WITHOUT_KVM;
        if needs_hotplug && user.machine().contains("q35") {
            let [major, minor, _] = capabilities.version;
            return Err(Error::Unsuitable(format!(
                "QEMU {major}.{minor} takes the card on q35 only with KVM, which strict mode and \
                 several processors rule out: choose -M pc, or a QEMU before 8.2"
            )));
        }
        Ok(needs_hotplug)
    }

    /// The means to map and unmap the direct window, if this run can have one.
    fn direct_window_switch(
        &self,
        user: &mut UserCommand,
        capabilities: &Capabilities,
    ) -> Option<Switch> {
        if !self.direct || self.strict || self.trace.is_some() || self.clock == Clock::Bus {
            return None;
        }
        let note = |cause| format!("{cause}, so every access is trapped, which is slow");
        Switch::new(user, capabilities).map_err(|cause| user.notes.push(note(cause))).ok()
    }

    /// Builds this library's ROM or finds SeaBIOS's, if one of those was chosen.
    fn stock_rom(&self, user: &mut UserCommand) -> Result<Option<Vec<u8>>, Error> {
        let chip = self.card.chip();
        match self.rom {
            Rom::File(_) | Rom::None => Ok(None),
            Rom::BuiltIn => match bios::Builder::new(chip, *self.card.board()).build() {
                Ok(rom) => Ok(Some(rom.bytes().into())),
                Err(error) => Err(Error::Unsuitable(format!(
                    "there is no video BIOS for this card: {error}; name a ROM, or go without"
                ))),
            },
            Rom::SeaBios if chip.is_ega() => {
                Err(Error::Unsuitable(format!("SeaBIOS has no video ROM for the {chip}")))
            }
            Rom::SeaBios => {
                if !self.card.answers() {
                    user.notes.push("the card is asleep, and SeaBIOS does not wake it".into());
                }
                rom::load(&rom::find_seabios(user)?).map(Some)
            }
        }
    }

    fn load_symbols(&self, user: &mut UserCommand) -> Result<Option<Symbols>, Error> {
        let kernel = user.kernel().filter(|path| self.strict && Symbols::is_elf(path));
        let Some(path) = self.symbols.as_ref().or(kernel.as_ref()) else { return Ok(None) };
        let symbols = match Symbols::load(path) {
            Err(error) if self.symbols.is_none() => {
                user.notes.push(format!("{error}"));
                return Ok(None);
            }
            loaded => loaded?,
        };
        if !symbols.has_lines && self.symbols.is_some() {
            user.notes.push(format!("{} has no line numbers: compile it with -g", path.display()));
        }
        Ok(Some(symbols))
    }

    /// Sets up the card's initial state, its trace and strict mode.
    fn adapter(&self, user: &mut UserCommand) -> Result<Adapter, Error> {
        let (mut adapter, chip) = (Adapter::new(self.card.clone()), self.card.chip());
        adapter.film = MidFrameRecorder::new(self.kept_frames);
        if let Some(path) = &self.trace {
            let cannot = |error| Error::file(path, format_args!("cannot write: {error}"));
            let file = OutputFile::interruptible(path, FileKind::Trace, self.interrupted.clone());
            let mut trace = Writer::new(file.map_err(cannot)?);
            trace.comment(&format!(
                "{QEMU_HEADING} Replay it on the same card: --chip {}",
                chip.name()
            ));
            adapter.trace = Some(trace.with_expected_reads().with_delays());
        }
        if self.card.board().slot == Slot::MicroChannel {
            user.notes.push(String::from(
                "the setup port at 94h hides port 92h, which only reads as A20 on",
            ));
        }
        if self.strict {
            adapter.make_strict();
        }
        Ok(adapter)
    }
}
