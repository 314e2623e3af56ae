//! Writes two opposite patterns to each register that can be read back.
//!
//! Sync is off meanwhile, so the monitor never sees the timings that the patterns make. Where
//! sync must go on, the timing registers are only read.

use super::{
    fault::{Damage, Fault},
    report::Detail,
    rig::{DISPLAY_ON, Rig},
};
use chips_vga::{
    Chip,
    mode::Mode,
    regs::{
        self, Info,
        Location::{self, *},
        Register, Rights, cr, dac,
        ega::c435,
        sr,
    },
};

const PATTERNS: [u8; 2] = [0x55, 0xAA];
const SYNC_ENABLED: u8 = 0x80;

/// How many registers were tested, and how many could only be read.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub tested: u16,
    pub only_read: u16,
}

/// Tests the registers, with the card in `mode`. It needs a mode set afterwards.
pub fn test(rig: &mut Rig<'_>, mode: &Mode) -> Tally {
    let chip = rig.chip();
    if let Some(sync_end) = mode.registers.get::<cr::VerticalSyncEnd>() {
        rig.write_register(sync_end.with_protect(false));
    }
    let silent = rig.may_stop_sync() && stop_sync(rig);
    let mut tally = Tally::default();
    for info in regs::all(chip) {
        if !reads_back(rig, info) {
            continue;
        }
        let allowed = if silent || is_harmless(info.location) { safe_bits(chip, info) } else { 0 };
        let mask = allowed & !info.reserved();
        rig.report().comment(format_args!("{} {}", info.mnemonic, info.name));
        if mask == 0 {
            rig.tracing(Detail::Accesses, |rig| read(rig, info.location));
            tally.only_read += 1;
        } else {
            around(rig, info.location, |rig| try_patterns(rig, info, mask));
            tally.tested += 1;
        }
    }
    rig.select_attribute(DISPLAY_ON);
    tally
}

/// Turns sync off, and tells whether the card obeyed.
fn stop_sync(rig: &mut Rig<'_>) -> bool {
    let location = cr::ModeControl::LOCATION;
    rig.report().comment("Sync off");
    let on = rig.tracing(Detail::Accesses, |rig| rig.read(location));
    rig.write(location, on & !SYNC_ENABLED);
    let off = rig.read(location);
    let damage = Damage::of(SYNC_ENABLED, [SYNC_ENABLED, 0], [on, off]);
    if let Some(damage) = damage {
        rig.report().fault(Fault::Register(cr::ModeControl::INFO, damage));
    }
    damage.is_none()
}

/// Whether the register keeps what is written, and can be read in the present mode.
fn reads_back(rig: &Rig<'_>, info: &Info) -> bool {
    let (chip, rights) = (rig.chip(), info.rights(rig.chip()));
    match info.location {
        _ if is_hidden(chip, info.location) => rights == Some(Rights::WriteOnly),
        _ if rights != Some(Rights::ReadWrite) => false,
        // Each mode set uses the setup ports, and the DAC has a test of its own.
        Setup(_) => false,
        Direct(port) => match port.0 {
            0x3B0..=0x3BF | 0x3D0..=0x3DF => port.0 & !0xF == rig.crtc_port().0 & !0xF,
            _ => chip == Chip::C435 || info == dac::PelMask::INFO,
        },
        // The others are registers of the CRT controller by another name.
        Mc6845(index) => chip == Chip::C435 && index < 12 && index != 9,
        // Of two meanings of one place, the first stands for both.
        _ => regs::all(chip).find(|other| other.location == info.location) == Some(info),
    }
}

/// The bits that can be changed while sync is off. The others drive the board's pins, choose a
/// clock that may be missing, cause an NMI, or cut the chip off from the bus.
fn safe_bits(chip: Chip, info: &Info) -> u8 {
    match info.location {
        MiscOutput => 0xE6,
        FeatureControl => 0,
        Crtc(0x17) if chip == Chip::C435 => 0x6F,
        Crtc(0x17) => !SYNC_ENABLED,
        Crtc(0xFF) => 0x0B,
        Mc6845(_) => 0x1F,
        Direct(port) if port.0 == 0x3B8 => 0x7F,
        Extension(0x02) => 0x08,
        Extension(0x03) => !0x04,
        Extension(0x05) => 0xF0,
        Extension(0x08 | 0x09 | 0x17 | 0x25 | 0x26 | 0x7F) => 0,
        Extension(0x14) => 0x70,
        Extension(0x16) => 0x12,
        Extension(0x51) => 0xF2,
        _ => 0xFF,
    }
}

/// Whether the register has no say in the timing of a display.
fn is_harmless(location: Location) -> bool {
    match location {
        Sequencer(index) => index >= 2,
        Crtc(index) => matches!(index, 0x08 | 0x0A..=0x0F | 0x13 | 0x14 | 0x18 | 0xFA..=0xFE),
        Graphics(_) | Attribute(_) => true,
        Extension(index) => matches!(index, 0x0B | 0x0D | 0x53 | 0x60 | 0x7E),
        _ => location == dac::PelMask::LOCATION,
    }
}

/// Whether this is one of the four that an 82C435 shows only in the place of other registers.
fn is_hidden(chip: Chip, location: Location) -> bool {
    chip == Chip::C435 && matches!(location, MiscOutput | FeatureControl | Crtc(0x10 | 0x11))
}

fn read(rig: &mut Rig<'_>, location: Location) -> u8 {
    if !is_hidden(rig.chip(), location) {
        return rig.read(location);
    }
    let shown_at = match location {
        MiscOutput => c435::MiscOutputReadback::LOCATION,
        FeatureControl => c435::FeatureControlReadback::LOCATION,
        _ => location,
    };
    with(rig, |r: c435::Line400| r.with_normal_reads(false), |rig| rig.read(shown_at))
}

/// Runs `work` in the state that the register needs.
fn around(rig: &mut Rig<'_>, location: Location, work: impl FnOnce(&mut Rig<'_>)) {
    match location {
        // A clock may change only while the sequencer is stopped.
        MiscOutput | Sequencer(0x01) | Extension(0x05) => {
            with(rig, |r: sr::Reset| r.with_no_sync_reset(false), work);
        }
        Mc6845(_) => {
            let to_6845 = c435::EmulationMode::default().with_mc6845_registers(true);
            with(rig, |_| to_6845, work);
        }
        _ => work(rig),
    }
}

/// Runs `work` while a register is changed.
fn with<R: Register, T>(
    rig: &mut Rig<'_>,
    change: impl FnOnce(R) -> R,
    work: impl FnOnce(&mut Rig<'_>) -> T,
) -> T {
    let before = R::from_bits(rig.tracing(Detail::Accesses, |rig| rig.read(R::LOCATION)));
    rig.write_register(change(before));
    let result = work(rig);
    rig.write_register(before);
    result
}

fn try_patterns(rig: &mut Rig<'_>, info: &'static Info, mask: u8) {
    let location = info.location;
    let before = rig.tracing(Detail::Accesses, |rig| read(rig, location));
    let written = PATTERNS.map(|pattern| before & !mask | pattern & mask);
    let found = written.map(|value| {
        rig.write(location, value);
        read(rig, location)
    });
    rig.write(location, before);
    if let Some(damage) = Damage::of(mask, written, found) {
        rig.report().fault(Fault::Register(info, damage));
    }
}
