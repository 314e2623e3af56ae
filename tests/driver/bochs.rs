//! The driver of Bochs VBE, on cases that QEMU does not offer. `cargo xtask test cards` runs it
//! there.

use chips_vga::bochs::{self, Depth, Display, Error};
use chips_vga::bus::{Address, Bus, Pci, PciFunction, Port};
use chips_vga::units::{Micros, Size};
use chips_vga::{Chip, graphics::Page, testing};

const ENABLE: usize = 4;
const GET_CAPABILITIES: u16 = 2;

/// The registers as `vbe_display_api.txt` describes them, with Bochs's own limits.
#[derive(Clone, Debug, Default, PartialEq)]
struct Adapter {
    registers: [u16; 11],
    index: usize,
    newest_id: u16,
    accesses: usize,
    /// Each PCI function, with the first words of its header.
    pci: Vec<(u16, [u32; 8])>,
}

fn adapter(id: u16, newest_id: u16) -> Adapter {
    Adapter { registers: [id, 0, 0, 0, 0, 0, 0, 0, 0, 0, 64], newest_id, ..Adapter::default() }
}

impl Bus for Adapter {
    fn in16(&mut self, _: Port) -> u16 {
        self.accesses += 1;
        match self.index {
            1..=3 if self.registers[ENABLE] & GET_CAPABILITIES != 0 => {
                [2560, 1600, 32][self.index - 1]
            }
            index => self.registers[index],
        }
    }

    fn out16(&mut self, port: Port, value: u16) {
        self.accesses += 1;
        match port.0 {
            0x1CE => self.index = value.into(),
            _ if self.index == 0 && value > self.newest_id => {}
            _ => self.registers[self.index] = value,
        }
    }

    fn in8(&mut self, _: Port) -> u8 {
        0xFF
    }

    fn out8(&mut self, _: Port, _: u8) {}

    fn read8(&mut self, _: Address) -> u8 {
        0xFF
    }

    fn write8(&mut self, _: Address, _: u8) {}

    fn delay(&mut self, _: Micros) {}

    fn wrapped_bus(&mut self) -> Option<&mut dyn Bus> {
        None
    }
}

impl Pci for Adapter {
    fn read_config(&mut self, function: PciFunction, offset: u8) -> u32 {
        let header = self.pci.iter().find(|(at, _)| *at == function.0);
        header
            .map_or(u32::MAX, |(_, words)| words.get(usize::from(offset / 4)).copied().unwrap_or(0))
    }
}

#[test]
fn the_version_decides_how_much_memory_is_trusted() {
    let memory = |id, newest| Display::detect(adapter(id, newest)).map(|it| it.memory_bytes());
    assert_eq!(memory(0xB0C5, 0xB0C5), Ok(4 << 20));
    assert_eq!(memory(0xB0C0, 0xB0C5), Ok(4 << 20));
    assert_eq!(memory(0xB0C0, 0xB0C4), Ok(8 << 20));
    assert_eq!(memory(0xB0C2, 0xB0C2), Err(Error::Version(2)));
    assert_eq!(Display::detect(testing::emulator(Chip::Vga)).err(), Some(Error::NotFound));
}

#[test]
fn a_refusal_makes_no_access() {
    let mut untouched = adapter(0xB0C5, 0xB0C5);
    Display::detect(&mut untouched).unwrap();
    assert_eq!(untouched.registers, adapter(0xB0C5, 0).registers);

    let mut display = Display::detect(adapter(0xB0C5, 0xB0C5)).unwrap();
    for (width, height) in [(0, 0), (1366, 768), (2568, 64), (64, 1601), (65_528, 65_535)] {
        let refusal = display.set_mode(Size::new(width, height), Depth::Bits16);
        assert!(matches!(refusal, Err(Error::Size { .. })), "{width}x{height}");
    }
    assert_eq!(
        display.set_mode(Size::new(1024, 1025), Depth::Bits32).unwrap_err().to_string(),
        "the mode needs 4198400 bytes of video memory, but the display has 4194304"
    );
    assert_eq!(display.show(Page(0)), Err(Error::Page(Page(0))));
    assert_eq!(display.release(), untouched);
}

#[test]
fn a_second_page_exists_only_if_it_fits() {
    let mut display = Display::detect(adapter(0xB0C5, 0xB0C5)).unwrap();
    assert_eq!(display.set_mode(Size::new(1024, 512), Depth::Bits32).unwrap().pages(), 2);
    assert_eq!([display.flip(), display.flip()], [Ok(Page(0)), Ok(Page(1))]);
    let mode = display.set_mode(Size::new(1024, 513), Depth::Bits32).unwrap();
    assert_eq!(display.flip(), Err(Error::Page(Page(1))));
    // SAFETY: both are refused before any memory is touched.
    let refusals =
        [0, 1].map(|page| unsafe { mode.framebuffer(std::ptr::null_mut(), Page(page)) }.err());
    assert!(matches!(refusals, [Some(Error::Framebuffer(_)), Some(Error::Page(Page(1)))]));
}

#[test]
fn memory_is_found_behind_bridges_ports_and_wide_addresses() {
    let find = |pci: &[(u16, [u32; 8])]| {
        let adapter = Adapter { pci: pci.to_vec(), ..adapter(0xB0C5, 0xB0C5) };
        Display::detect(adapter).unwrap().memory_address()
    };
    let vga = |command, bars: [u32; 3]| {
        [0x0405_15AD, command, 0x0300_0000, 0, bars[0], bars[1], bars[2], 0]
    };
    let bridge = [0x7000_8086, 7, 0x0601_0000, 0x80_0000, 0, 0, 0, 0];
    assert_eq!(find(&[]), Ok(0xE000_0000));
    assert_eq!(find(&[(0x0210, vga(3, [0xC001, 0xFD00_0008, 0]))]), Ok(0xFD00_0000));
    assert_eq!(find(&[(8, bridge), (11, vga(2, [0xC, 8, 0]))]), Ok(0x8_0000_0000));
    assert_eq!(find(&[(16, vga(1, [0xFD00_0008, 0, 0]))]), Err(Error::NoAddress));
    assert_eq!(find(&[(16, vga(2, [8, 0, 0]))]), Err(Error::NoAddress));

    let qemu = |memory| [0x1111_1234, 2, 0x0380_0000, 0, memory, 0, 0xFEB0_0000, 0];
    let mut two = Adapter {
        pci: vec![(16, qemu(0xF000_0008)), (24, qemu(0xF100_0008))],
        ..Adapter::default()
    };
    let found = Vec::from_iter(bochs::find_mapped(&mut two).map(|it| (it.memory, it.registers)));
    assert_eq!(found, [(0xF000_0000, 0xFEB0_0000), (0xF100_0000, 0xFEB0_0000)]);
}
