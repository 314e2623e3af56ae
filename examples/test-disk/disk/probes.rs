//! Questions on which healthy cards, or their descriptions, disagree. Nothing is judged here: the
//! answers go into the trace, where a replay holds them against the emulator's.

use super::{
    dac,
    memory::{plain_access, read_planes},
    report::Detail,
    rig::{ATTRIBUTE, DISPLAY_ON, Rig},
};
use chips_vga::{
    Chip,
    bus::{Address, Bus},
    regs::{Register, ar, cr, gr, sr, xr},
};

const START: Address = Address::GRAPHICS;

/// The card needs a mode set afterwards.
pub fn run(rig: &mut Rig<'_>) {
    let chip = rig.chip();
    layout(rig, "Odd/even layout", 0x02, 0x10, 0x07);
    if !chip.is_ega() {
        layout(rig, "Chain-4 layout", 0x0E, 0x00, 0x05);

        rig.report().comment("DAC width");
        dac::write(rig, 1, [0xFF, 0xC0, 0x55]);
        dac::read(rig, 1);
    }
    if chip != Chip::Ega {
        rig.report().comment("Palette write while the display has the palette");
        rig.write(ar::Palette1::LOCATION, 0x01);
        rig.select_attribute(DISPLAY_ON | 1);
        rig.bus().out8(ATTRIBUTE, 0x2A);
        rig.read(ar::Palette1::LOCATION);
        rig.select_attribute(DISPLAY_ON);
    }
    if chip.has_extension_registers() {
        rig.report().comment("XR00 Version");
        rig.read(xr::Version::LOCATION);
        rig.report().comment("XR01 DipSwitches");
        rig.tracing(Detail::Accesses, |rig| rig.read(xr::DipSwitches::LOCATION));

        rig.report().comment("CR22 DataLatch, after a 16-bit read");
        rig.bus().write16(START, 0xC35A);
        rig.bus().read16(START);
        rig.read(cr::DataLatch::LOCATION);

        rig.report().comment("CR24 AttributeToggle, with data due and not");
        rig.select_attribute(DISPLAY_ON | 0x11);
        rig.read(cr::AttributeToggle::LOCATION);
        rig.bus().out8(ATTRIBUTE, 0);
        rig.read(cr::AttributeToggle::LOCATION);
    }
}

/// Where in the planes eight bytes land, when they are written with these SR04, GR05 and GR06.
fn layout(rig: &mut Rig<'_>, name: &str, memory_mode: u8, mode: u8, miscellaneous: u8) {
    rig.report().comment(name);
    plain_access(rig);
    rig.bus().fill(START, 8, 0);
    rig.write(sr::MemoryMode::LOCATION, memory_mode);
    rig.write(gr::GraphicsMode::LOCATION, mode);
    rig.write(gr::Miscellaneous::LOCATION, miscellaneous);
    rig.bus().write_bytes(START, &[1, 2, 3, 4, 5, 6, 7, 8]);
    plain_access(rig);
    for offset in 0..5 {
        read_planes(rig, START.offset(offset));
    }
}
