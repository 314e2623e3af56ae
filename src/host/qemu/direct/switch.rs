//! Maps the direct window's RAM over the card's window in QEMU, and unmaps it.
//!
//! Each piece of the RAM is the BAR of an `ivshmem-plain` device. Of two BARs at one address, QEMU
//! shows the one that was mapped last. The devices are functions 1 to 3 of a slot that has no
//! function 0, so firmware and operating systems do not find them.

use super::{Control, SharedMemory, memory::PIECES};
use crate::{
    bus::{
        Address, Port,
        pci::{CONFIG_ADDRESS, CONFIG_DATA},
    },
    qemu::{
        card::pci,
        host::{command::UserCommand, hmp::Hmp, probe::Capabilities, system},
    },
};
use core::{ops::Range, sync::atomic::Ordering::SeqCst, time::Duration};
use std::{
    format,
    io::{self, ErrorKind},
    process::Command,
    string::String,
};

pub const RAM_DEVICE: &str = "ivshmem-plain";
/// The halves of the device's 64-bit BAR 2, which holds its RAM.
const RAM_BAR: [u8; 2] = [pci::FIRST_BAR + 8, pci::FIRST_BAR + 12];
/// Slots that QEMU's machines leave free.
const SLOTS: Range<u8> = 0x10..0x1A;

/// From this version on, QEMU ends a block of translated code at each port access. Older ones must
/// translate single instructions while the RAM is mapped, so that any port write can unmap it.
const ENDS_BLOCK_AT_PORTS: [u64; 3] = [10, 0, 0];

/// The version that renamed the monitor's `singlestep` to `one-insn-per-tb`.
const RENAMES_SINGLESTEP: [u64; 3] = [8, 1, 0];

/// How long QEMU's main loop may take while the guest waits. It cannot answer at all if it made the
/// access itself, for DMA or a debugger, or if it is waiting for the processor to stop.
const STALLED_TIMEOUT: Duration = Duration::from_secs(3);
/// How long the main loop may take after that, once the access has been answered.
const LATE_TIMEOUT: Duration = Duration::from_secs(30);

pub struct Switch {
    slot: u8,
    /// The monitor's command for single-stepping, if this QEMU needs it.
    step_command: Option<&'static str>,
    is_stepping: bool,
    /// Whether the guest's own value has yet to be written back to port CF8h.
    must_restore_address: bool,
    /// Whether the last mapping or unmapping timed out, and QEMU has yet to complete it.
    is_late: bool,
}

impl Switch {
    /// Returns the reason if this QEMU or its command rules out a direct window.
    pub fn new(user: &UserCommand, qemu: &Capabilities) -> Result<Self, String> {
        if !qemu.has_ram_device {
            return Err(format!("this QEMU has no {RAM_DEVICE}"));
        }
        if user.has("s") || user.has("gdb") {
            return Err("a debugger would take each switch of the direct window for a break".into());
        }
        let slot = SLOTS.rev().find(|&slot| !user.names_slot(slot));
        let is_safe_at_ports =
            qemu.kvm || qemu.version >= ENDS_BLOCK_AT_PORTS || user.single_steps();
        let step_command =
            if qemu.version < RENAMES_SINGLESTEP { "singlestep" } else { "one-insn-per-tb" };
        Ok(Self {
            slot: slot.ok_or("the command leaves no PCI slot for the direct window")?,
            step_command: (!is_safe_at_ports).then_some(step_command),
            is_stepping: false,
            must_restore_address: false,
            is_late: false,
        })
    }

    /// Adds the devices to QEMU's command.
    pub fn attach(&self, command: &mut Command, memory: &SharedMemory) -> io::Result<()> {
        for (function, file) in (1..).zip(memory.files()) {
            let (id, size) = (format!("chips-vga-ram{function}"), file.metadata()?.len());
            let number = system::inherit_fd(command, file.try_clone()?);
            let backend = format!("id={id},size={size},share=on,mem-path=/proc/self/fd/{number}");
            command.args(["-object", &format!("memory-backend-file,{backend}"), "-device"]);
            command.arg(format!("{RAM_DEVICE},memdev={id},addr={:x}.{function}", self.slot));
        }
        Ok(())
    }

    pub fn needs_stepping(&self) -> bool {
        self.step_command.is_some()
    }

    /// Gets QEMU ready for [`map`](Self::map). Returns `false` if it cannot switch now.
    pub fn prepare(&mut self, hmp: &mut Hmp) -> bool {
        // Under KVM, an unfinished command would hold up QEMU's main loop during the next access.
        hmp.answer();
        let Some(command) = self.step_command else { return hmp.is_idle() };
        self.is_stepping = true;
        hmp.ask(&format!("{command} on")).is_some_and(|refusal| refusal.is_empty())
    }

    pub fn map(&mut self, qemu: &mut Control<'_>, window: Range<Address>) -> io::Result<()> {
        self.configure(qemu, window, |start| {
            [(RAM_BAR[0], start.0), (RAM_BAR[1], 0), (pci::COMMAND, pci::DECODE_MEMORY.into())]
        })
    }

    /// Unmaps the RAM. It also clears the BARs, so that a guest that enables every device does not
    /// map the RAM again.
    pub fn unmap(&mut self, qemu: &mut Control<'_>, window: Range<Address>) -> io::Result<()> {
        self.configure(qemu, window, |_| [(pci::COMMAND, 0), (RAM_BAR[0], 0)])?;
        if !self.is_late {
            self.stop_stepping(qemu.hmp);
        }
        Ok(())
    }

    /// Lets the guest run at full speed again. The RAM must not be mapped.
    pub fn stop_stepping(&mut self, hmp: &mut Hmp) {
        if let Some(command) = self.step_command.filter(|_| self.is_stepping) {
            self.is_stepping = hmp.ask(&format!("{command} off")).is_none();
        }
    }

    /// Waits for a mapping or unmapping that timed out, and returns whether there was one.
    pub fn complete(&mut self, qemu: &mut Control<'_>) -> io::Result<bool> {
        if !core::mem::take(&mut self.is_late) {
            return Ok(false);
        }
        if self.wait(qemu, LATE_TIMEOUT)? || qemu.shared.ending.load(SeqCst) {
            return Ok(true);
        }
        Err(io::Error::new(ErrorKind::InvalidData, "it does not switch the direct window"))
    }

    /// Writes configuration registers of the device behind each piece of `window`.
    fn configure<const N: usize>(
        &mut self,
        qemu: &mut Control<'_>,
        window: Range<Address>,
        writes: impl Fn(Address) -> [(u8, u32); N],
    ) -> io::Result<()> {
        let mut lines = format!("inl {:#x}\n", CONFIG_ADDRESS.0);
        for (function, piece) in (1..).zip(PIECES).filter(|(_, it)| window.contains(&it.start)) {
            for (register, value) in writes(piece.start) {
                let address = pci::config_address(self.slot, function, register);
                lines += &outl(CONFIG_ADDRESS, address.into());
                lines += &outl(CONFIG_DATA, value.into());
            }
        }
        qemu.qtest.send(&lines)?;
        self.must_restore_address = true;
        self.is_late = !self.wait(qemu, STALLED_TIMEOUT)?;
        Ok(())
    }

    fn wait(&mut self, qemu: &mut Control<'_>, time: Duration) -> io::Result<bool> {
        if !qemu.qtest.wait(time, &qemu.shared.ending)? {
            return Ok(false);
        }
        if core::mem::take(&mut self.must_restore_address) {
            qemu.qtest.send(&outl(CONFIG_ADDRESS, qemu.qtest.value))?;
        }
        qemu.qtest.wait(time, &qemu.shared.ending)
    }
}

/// The qtest command that writes 32 bits to a port.
fn outl(port: Port, value: u64) -> String {
    format!("outl {:#x} {value:#x}\n", port.0)
}
