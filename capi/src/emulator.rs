//! The emulated card: its bus, time, pins, snapshots and BIOS.
#![cfg(not(target_os = "none"))]

use crate::board::{Description, cvga_board};
use crate::object::{self, Opaque, with};
use crate::picture::Watcher;
use crate::pointers::{self, array, array_mut, copy_out, output};
use crate::status::{Result, call, cvga_status, cvga_status::*, in_range};
use chips_vga::bus::{Address, Bus, Port};
use chips_vga::emu::{Emulator, Level, SnapshotError};
use chips_vga::{bios, board::Slot};
use core::time::Duration;

/// An emulated card. The libraries for kernels have none of its calls.
#[repr(C)]
pub struct cvga_emulator {
    opaque: [u64; 512],
}

impl Opaque for cvga_emulator {
    type Value = Machine;
    const TYPE: usize = 0xE3D1_4B69;
}
const _: () = assert!(object::fits::<cvga_emulator>());

/// What an emulated card shows to the rest of the PC.
#[repr(C)]
pub struct cvga_signals {
    /// The card's time since power-on.
    time_ns: u64,
    /// How long until the vertical interrupt, or UINT64_MAX if none is due.
    interrupt_in_ns: u64,
    /// 1 while the card asks for its interrupt: IRQ 2 or 9.
    irq: u32,
    /// 1 while the TRAP/ pin is low. Some boards use it as a plain output.
    trap: u32,
    /// 1 while that pin asks for an NMI.
    nmi: u32,
    /// The physical addresses that the card decodes. Only a port write moves them.
    window_start: u32,
    window_size: u32,
    /// 1 while an 82C451 or 82C457 selects the ROM at C0000h. Other chips leave that to the board.
    rom_select: u32,
}

pub type Card = Emulator<&'static mut [u8]>;

pub struct Machine {
    pub backend: Backend,
    pub watcher: Option<Watcher>,
}

#[cfg_attr(not(target_family = "wasm"), expect(clippy::large_enum_variant, reason = "C has room"))]
pub enum Backend {
    Plain(Card),
    #[cfg(not(target_family = "wasm"))]
    Test(std::boxed::Box<crate::test::Test>),
}

impl Machine {
    pub fn card(&self) -> &Card {
        match &self.backend {
            Backend::Plain(card) => card,
            #[cfg(not(target_family = "wasm"))]
            Backend::Test(test) => test.strict.emulator(),
        }
    }

    fn card_mut(&mut self) -> &mut Card {
        match &mut self.backend {
            Backend::Plain(card) => card,
            #[cfg(not(target_family = "wasm"))]
            Backend::Test(test) => test.strict.emulator_mut(),
        }
    }

    /// Makes a bus access, and draws the lines that the beam has passed.
    pub fn access<T>(&mut self, access: impl FnOnce(&mut (dyn Bus + 'static)) -> T) -> T {
        let result = access(match &mut self.backend {
            Backend::Plain(card) => card,
            #[cfg(not(target_family = "wasm"))]
            Backend::Test(test) => test.bus(),
        });
        self.follow_beam();
        result
    }

    pub fn follow_beam(&mut self) {
        if let Some(mut watcher) = self.watcher.take() {
            watcher.follow(self.card());
            self.watcher = Some(watcher);
        }
    }

    /// After the card's time has jumped, drawing starts again with the next frame.
    fn restart_beam(&mut self) {
        self.watcher.iter_mut().for_each(Watcher::restart);
        self.follow_beam();
    }

    fn advance(&mut self, time: Duration) -> Result {
        const HOUR: Duration = Duration::from_secs(3600);
        if time > HOUR {
            return Err(CVGA_ERROR_RANGE);
        }
        self.card_mut().advance(time);
        self.follow_beam();
        Ok(())
    }
}

/// `sizeof(cvga_emulator)`, for a language that cannot read this header.
#[unsafe(no_mangle)]
pub extern "C" fn cvga_emulator_size() -> usize {
    size_of::<cvga_emulator>()
}

/// Makes a card that is enabled, with its registers at their reset values and its memory cleared.
///
/// `memory` is its video memory, and must last as long as the card. `size` is 256 KiB, or also 512
/// or 1024 on an 82C453, or 64 or 128 on an EGA. A null `board` gives a plain VGA.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_init(
    emulator: *mut cvga_emulator,
    board: *const cvga_board,
    memory: *mut u8,
    size: usize,
) -> cvga_status {
    // SAFETY: the header's rules, and the comment above.
    call(|| unsafe {
        pointers::check(emulator, 1)?;
        let board = (!board.is_null()).then(|| Description::read(board)).transpose()?;
        let (chip, board) = board.unwrap_or_default().emulated()?;
        let card = Emulator::with_board(chip, board, array_mut(memory, size)?);
        let card = card.map_err(|_| CVGA_ERROR_MEMORY_SIZE)?;
        // A test of the old card is over, and `cvga_test_end` could no longer uninstall it.
        #[cfg(not(target_family = "wasm"))]
        crate::test::uninstall(emulator);
        object::create(emulator, || Machine { backend: Backend::Plain(card), watcher: None })
    })
}

/// Switches the card off and on. Its time is 0 again, and an 82C451, 82C453 or 82C457 is disabled
/// until a BIOS or a driver enables it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_power_on(emulator: *mut cvga_emulator) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            machine.card_mut().power_on();
            machine.restart_beam();
            Ok(())
        })
    }
}

/// Ends a card, so that its video memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_release(emulator: *mut cvga_emulator) -> cvga_status {
    call(|| {
        // SAFETY: the header's rules.
        unsafe { object::take(emulator) }?;
        #[cfg(not(target_family = "wasm"))]
        crate::test::uninstall(emulator);
        Ok(())
    })
}

/// The size of an access.
enum Width {
    Byte,
    Word,
    Dword,
}

impl Width {
    /// Fails unless `value` fits.
    fn of(bytes: u32, value: u32) -> Result<Self> {
        match (bytes, value) {
            (1, ..=0xFF) => Ok(Self::Byte),
            (2, ..=0xFFFF) => Ok(Self::Word),
            (4, _) => Ok(Self::Dword),
            _ => Err(CVGA_ERROR_RANGE),
        }
    }
}

/// Reads 1, 2 or 4 bytes from a port. What the card does not decode reads as all ones. An access
/// takes the card's time that it would on an ISA bus: 500 ns for each cycle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_in(
    emulator: *mut cvga_emulator,
    port: u32,
    bytes: u32,
    value: *mut u32,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            let (port, width, value) =
                (Port(in_range(port)?), Width::of(bytes, 0)?, output(value)?);
            value.write(machine.access(|bus| match width {
                Width::Byte => bus.in8(port).into(),
                Width::Word => bus.in16(port).into(),
                Width::Dword => {
                    u32::from(bus.in16(port)) | u32::from(bus.in16(port.next().next())) << 16
                }
            }));
            Ok(())
        })
    }
}

/// Writes 1, 2 or 4 bytes to a port. `value` must fit them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_out(
    emulator: *mut cvga_emulator,
    port: u32,
    bytes: u32,
    value: u32,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            let (port, width) = (Port(in_range(port)?), Width::of(bytes, value)?);
            machine.access(|bus| match width {
                Width::Byte => bus.out8(port, value as u8),
                Width::Word => bus.out16(port, value as u16),
                Width::Dword => {
                    bus.out16(port, value as u16);
                    bus.out16(port.next().next(), (value >> 16) as u16);
                }
            });
            Ok(())
        })
    }
}

/// As `cvga_emulator_in`, from a physical address.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_read(
    emulator: *mut cvga_emulator,
    address: u32,
    bytes: u32,
    value: *mut u32,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            let (width, value) = (Width::of(bytes, 0)?, output(value)?);
            value.write(machine.access(|bus| match width {
                Width::Byte => bus.read8(Address(address)).into(),
                Width::Word => bus.read16(Address(address)).into(),
                Width::Dword => bus.read32(Address(address)),
            }));
            Ok(())
        })
    }
}

/// As `cvga_emulator_out`, to a physical address.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_write(
    emulator: *mut cvga_emulator,
    address: u32,
    bytes: u32,
    value: u32,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            let width = Width::of(bytes, value)?;
            machine.access(|bus| match width {
                Width::Byte => bus.write8(Address(address), value as u8),
                Width::Word => bus.write16(Address(address), value as u16),
                Width::Dword => bus.write32(Address(address), value),
            });
            Ok(())
        })
    }
}

/// Gives 1 if the card now decodes this port, and 0 if not. Only a port write changes the answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_decodes(
    emulator: *mut cvga_emulator,
    port: u32,
    decodes: *mut u32,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            output(decodes)?.write(machine.card().decodes(Port(in_range(port)?)).is_some().into());
            Ok(())
        })
    }
}

/// Lets up to an hour of the card's time pass.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_advance(
    emulator: *mut cvga_emulator,
    nanoseconds: u64,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe { with(emulator, |machine| machine.advance(Duration::from_nanos(nanoseconds))) }
}

/// The same, until this time since power-on. If accesses have taken the card past it, no time
/// passes. This keeps the card in step with your emulator's clock.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_run_until(
    emulator: *mut cvga_emulator,
    time_ns: u64,
) -> cvga_status {
    let time = Duration::from_nanos(time_ns);
    // SAFETY: the header's rules.
    unsafe { with(emulator, |it| it.advance(time.saturating_sub(it.card().elapsed()))) }
}

/// Gives the card's time, pins and memory window.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_get_signals(
    emulator: *mut cvga_emulator,
    signals: *mut cvga_signals,
) -> cvga_status {
    let nanoseconds = |time: Duration| time.as_nanos().try_into().unwrap_or(u64::MAX);
    let of = |card: &Card| {
        let (pins, window) = (card.pins(), card.window());
        let asserted = if card.board().slot == Slot::Isa { Level::High } else { Level::Low };
        cvga_signals {
            time_ns: nanoseconds(card.elapsed()),
            interrupt_in_ns: card.time_to_interrupt().map_or(u64::MAX, nanoseconds),
            irq: (pins.irq == asserted && card.interrupt()).into(),
            trap: (pins.trap == Level::Low).into(),
            nmi: pins.nmi.into(),
            window_start: window.start.0,
            window_size: window.end.0 - window.start.0,
            rom_select: pins.rom_decode.into(),
        }
    };
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            output(signals)?.write(of(machine.card()));
            Ok(())
        })
    }
}

/// Saves the card's whole state, in the format of `chips-vga replay --snapshot`.
///
/// `length` gets the snapshot's size, also with CVGA_ERROR_SHORT_BUFFER. To ask only for that, give
/// a null buffer of size 0. This call uses the heap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_save(
    emulator: *mut cvga_emulator,
    buffer: *mut u8,
    size: usize,
    length: *mut usize,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe { with(emulator, |machine| copy_out(&machine.card().snapshot(), buffer, size, length)) }
}

/// Loads a snapshot of a card with the same chip, memory size and bus. It sets the card's time too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_restore(
    emulator: *mut cvga_emulator,
    snapshot: *const u8,
    size: usize,
) -> cvga_status {
    let status = |error| match error {
        SnapshotError::Version(_) => CVGA_ERROR_SNAPSHOT_VERSION,
        SnapshotError::OtherCard { .. } | SnapshotError::OtherLookAlike(_) => {
            CVGA_ERROR_SNAPSHOT_CARD
        }
        _ => CVGA_ERROR_SNAPSHOT,
    };
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            machine.card_mut().restore(array(snapshot, size)?).map_err(status)?;
            machine.restart_beam();
            Ok(())
        })
    }
}

/// Builds our video BIOS for this card: 16 or 32 KiB, to map at C0000h. It needs a 386. The buffer
/// and the heap are used as by `cvga_emulator_save`.
///
/// It has every mode that the emulated display takes, so do not burn it for a real card.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_get_bios(
    emulator: *mut cvga_emulator,
    buffer: *mut u8,
    size: usize,
    length: *mut usize,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            let card = machine.card();
            let rom = bios::Builder::new(card.chip(), *card.board()).memory(card.memory_size());
            copy_out(rom.build().map_err(|_| CVGA_ERROR_BIOS)?.bytes(), buffer, size, length)
        })
    }
}
