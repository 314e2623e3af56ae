//! A PC for the BIOS's services: memory, the ROM's tables, a printer, and a card in strict mode.

use bios::{
    Far, Flags, Machine, Registers, Value,
    layout::{Family, Field},
};
use chips_vga::{
    Chip,
    bios::{Builder, Rom},
    bus::{Address, Bus, Port},
    emu::{Emulator, Level},
    frame::Frame,
    strict::Strict,
    testing,
};
use std::{
    cell::{Cell, Ref, RefCell},
    ops::Range,
};

pub const ROM: usize = 0xC_0000;
const VIDEO_MEMORY: Range<u32> = 0xA_0000..0xC_0000;
/// Where the system BIOS's handlers are.
pub const SYSTEM_HANDLER: Far = Far { segment: 0xF000, offset: 0xFF53 };
/// The segment of a buffer for calls, and its address.
pub const BUFFER_SEGMENT: u16 = 0x2000;
pub const BUFFER: usize = 0x2_0000;

/// The registers of a call, or those that it gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Call {
    pub ax: u16,
    pub bx: u16,
    pub cx: u16,
    pub dx: u16,
    pub si: u16,
    pub di: u16,
    pub bp: u16,
    pub es: u16,
}

impl Call {
    /// With ES at the buffer.
    pub fn new(ax: u16, bx: u16, cx: u16, dx: u16) -> Self {
        Self { ax, bx, cx, dx, es: BUFFER_SEGMENT, ..Self::default() }
    }

    pub fn words(self) -> [u16; 8] {
        [self.ax, self.bx, self.cx, self.dx, self.si, self.di, self.bp, self.es]
    }

    pub fn from_words([ax, bx, cx, dx, si, di, bp, es]: [u16; 8]) -> Self {
        Self { ax, bx, cx, dx, si, di, bp, es }
    }
}

pub struct Pc {
    pub rom: Rom,
    pub card: RefCell<Strict<Vec<u8>>>,
    pub memory: RefCell<Vec<u8>>,
    /// Each address outside the card that was written.
    pub written: RefCell<Vec<u32>>,
    pub printed: RefCell<Vec<u8>>,
    /// A call that an interrupt handler makes whenever interrupts are enabled again.
    pub interrupting: Cell<Option<Call>>,
    family: Family,
    interrupts: Cell<bool>,
    in_nmi: Cell<bool>,
}

impl Pc {
    /// Powers a card on, with the ROM that was built for its board.
    pub fn start(card: Emulator<Vec<u8>>) -> Self {
        let rom = Builder::new(card.chip(), *card.board()).build().unwrap();
        Self::with_rom(card, rom)
    }

    pub fn with_rom(mut card: Emulator<Vec<u8>>, rom: Rom) -> Self {
        let family = match card.chip() {
            Chip::Ega => Family::Ega,
            Chip::C435 => Family::C435,
            Chip::C453 => Family::C453,
            _ => Family::Vga,
        };
        card.power_on();
        let mut memory = [0x53, 0xFF, 0x00, 0xF0].repeat(256);
        memory.resize(0x11_0000, 0);
        memory[ROM..][..rom.bytes().len()].copy_from_slice(rom.bytes());
        let pc = Self {
            rom,
            card: Strict::new(card).into(),
            memory: memory.into(),
            written: RefCell::default(),
            printed: RefCell::default(),
            interrupting: None.into(),
            family,
            interrupts: true.into(),
            in_nmi: false.into(),
        };
        bios::power_on(&pc);
        pc
    }

    pub fn run(&self, call: Call, service: impl FnOnce(&Self, &mut Registers)) -> Call {
        let mut r = Registers { es: call.es, ..Registers::default() };
        let all = [&mut r.ax, &mut r.bx, &mut r.cx, &mut r.dx, &mut r.si, &mut r.di, &mut r.bp];
        all.into_iter().zip(call.words()).for_each(|(register, value)| register.set(value));
        let interrupts = self.interrupts.get();
        service(self, &mut r);
        assert_eq!(self.interrupts.get(), interrupts, "{call:X?} changes the interrupt flag");
        let [ax, bx, cx, dx, si, di, bp] =
            [r.ax, r.bx, r.cx, r.dx, r.si, r.di, r.bp].map(|it| it.get());
        Call { ax, bx, cx, dx, si, di, bp, es: r.es }
    }

    pub fn call(&self, call: Call) -> Call {
        self.run(call, |pc, registers| bios::video(pc, registers))
    }

    /// Calls INT 10h with ES at the buffer.
    pub fn video(&self, ax: u16, bx: u16, cx: u16, dx: u16) -> Call {
        self.call(Call::new(ax, bx, cx, dx))
    }

    pub fn set_mode(&self, number: u8) {
        self.video(number.into(), 0, 0, 0);
        assert_eq!(self.peek(0x449, 1), [number & 0x7F], "the mode was not set");
    }

    pub fn type_text(&self, text: &str) {
        for byte in text.bytes() {
            self.video(0x0E00 | u16::from(byte), 0x0001, 0, 0);
        }
    }

    pub fn poke(&self, at: usize, bytes: &[u8]) {
        self.memory.borrow_mut()[at..][..bytes.len()].copy_from_slice(bytes);
    }

    pub fn peek(&self, at: usize, len: usize) -> Vec<u8> {
        self.memory.borrow()[at..][..len].into()
    }

    pub fn word(&self, at: usize) -> u16 {
        u16::from_le_bytes(self.peek(at, 2).try_into().unwrap())
    }

    /// The address that a far pointer names.
    pub fn follow(&self, at: usize) -> usize {
        usize::from(self.word(at + 2)) * 16 + usize::from(self.word(at))
    }

    pub fn emulator(&self) -> Ref<'_, Emulator<Vec<u8>>> {
        Ref::map(self.card.borrow(), Strict::emulator)
    }

    pub fn frame(&self) -> Frame {
        self.emulator().frame()
    }

    pub fn text(&self) -> String {
        testing::screen_text(&self.emulator()).expect("a text mode")
    }

    #[track_caller]
    pub fn assert_clean(&self) {
        let mut card = self.card.borrow_mut();
        card.assert_harmless();
        card.assert_clean();
    }

    /// Runs the NMI handler if the chip asks for it.
    fn deliver_nmi(&self) {
        if self.family == Family::C435
            && !self.in_nmi.get()
            && self.emulator().pins().trap == Level::Low
        {
            self.in_nmi.set(true);
            assert_eq!(bios::nmi(self), None, "the handler disowns a trap");
            self.in_nmi.set(false);
        }
    }

    fn load<T: Value>(&self, at: usize) -> T {
        let memory = self.memory.borrow();
        T::truncate(
            memory[at..][..size_of::<T>()].iter().rfold(0, |all, byte| all << 8 | u32::from(*byte)),
        )
    }
}

/// The address of an access, which would make a 386 fault if it passed the end of the segment.
fn checked(at: Far, len: usize) -> Address {
    assert!(usize::from(at.offset) + len <= 0x1_0000, "{len} bytes at {at:X?} leave the segment");
    Address(at.linear())
}

/// Whether the card may see a port. The others are the timer's and the speaker's.
fn is_on_card(port: u16) -> bool {
    let on_card = matches!(port, 0x94 | 0x102..=0x104 | 0x3B0..=0x3DF | 0x46E8);
    assert!(on_card || matches!(port, 0x42 | 0x43 | 0x61), "port {port:X}h is not ours");
    on_card
}

impl Machine for &Pc {
    fn family(self) -> Family {
        self.family
    }

    fn input(self, port: u16) -> u8 {
        if is_on_card(port) { self.card.borrow_mut().in8(Port(port)) } else { 0 }
    }

    fn output(self, port: u16, value: u8) {
        if is_on_card(port) {
            self.card.borrow_mut().out8(Port(port), value);
            self.deliver_nmi();
        }
    }

    fn output_indexed(self, port: u16, index: u8, value: u8) {
        assert!(is_on_card(port));
        self.card.borrow_mut().out16(Port(port), u16::from_le_bytes([index, value]));
        self.deliver_nmi();
    }

    fn directory<T: Value, const AT: u16>(self, field: Field<T, AT>) -> T {
        self.rom(0, field)
    }

    fn rom<T: Value, const AT: u16>(self, base: u16, _: Field<T, AT>) -> T {
        self.load(ROM + usize::from(base + AT))
    }

    fn bda<T: Value, const AT: u16>(self, _: Field<T, AT>) -> T {
        self.load(AT.into())
    }

    fn set_bda<T: Value, const AT: u16>(self, _: Field<T, AT>, value: T) {
        self.write(Far { segment: 0, offset: AT }, value);
    }

    fn read<T: Value>(self, at: Far) -> T {
        let at = checked(at, size_of::<T>());
        match size_of::<T>() {
            _ if !VIDEO_MEMORY.contains(&at.0) => self.load(at.0 as usize),
            1 => T::truncate(self.card.borrow_mut().read8(at).into()),
            2 => T::truncate(self.card.borrow_mut().read16(at).into()),
            _ => T::truncate(self.card.borrow_mut().read32(at)),
        }
    }

    fn write<T: Value>(self, at: Far, value: T) {
        let (at, bytes) = (checked(at, size_of::<T>()), value.into().to_le_bytes());
        let bytes = &bytes[..size_of::<T>()];
        if VIDEO_MEMORY.contains(&at.0) {
            return self.card.borrow_mut().write_bytes(at, bytes);
        }
        self.written.borrow_mut().extend(at.0..at.0 + bytes.len() as u32);
        if at.0 < VIDEO_MEMORY.start {
            self.poke(at.0 as usize, bytes);
        }
    }

    fn fill(self, at: Far, len: u16, pattern: u16) {
        let (at, [even, odd]) = (checked(at, len.into()), pattern.to_le_bytes());
        assert!(VIDEO_MEMORY.contains(&at.0) && at.0 + u32::from(len) <= VIDEO_MEMORY.end);
        if even == odd {
            self.card.borrow_mut().fill(at, len.into(), even);
        } else {
            self.card.borrow_mut().write_bytes(at, &[even, odd].repeat(len.into())[..len.into()]);
        }
    }

    fn copy(self, to: Far, from: u16, len: u16, bytewise: bool) {
        let (from, to) = (checked(Far { offset: from, ..to }, len.into()), checked(to, len.into()));
        assert!(VIDEO_MEMORY.contains(&to.0) && to.0 + u32::from(len) <= VIDEO_MEMORY.end);
        let (mut card, mut buffer) =
            (self.card.borrow_mut(), vec![0; if bytewise { 1 } else { len.into() }]);
        for done in (0..u32::from(len)).step_by(buffer.len()) {
            card.read_bytes(from.offset(done), &mut buffer);
            card.write_bytes(to.offset(done), &buffer);
        }
    }

    fn disable_interrupts(self) -> Flags {
        Flags(self.interrupts.replace(false).into())
    }

    fn restore_interrupts(self, before: Flags) {
        if let Some(call) = self.interrupting.get().filter(|_| before.0 != 0) {
            self.call(call);
        }
        self.interrupts.set(before.0 != 0);
    }

    fn send_to_printer(self, byte: u8) -> u8 {
        const READY_AND_SELECTED: u8 = 0x90;
        self.printed.borrow_mut().push(byte);
        READY_AND_SELECTED
    }
}
