//! Tests the registers between the processor and the planes by what they do. On IBM's EGA, which
//! cannot read them back, this is their only test.

use super::{
    fault::Fault,
    memory::{make_plain, plain_access, read_planes},
    rig::Rig,
};
use chips_vga::{
    bus::{Address, Bus},
    regs::{Info, Register, gr, sr},
};

const AT: Address = Address::GRAPHICS.offset(0x10);
/// What the planes, and so the latches, hold before each case.
const HELD: [u8; 4] = [0xF0, 0xCC, 0xAA, 0x69];

const MAP_MASK: &Info = sr::MapMask::INFO;
const SET_RESET: &Info = gr::SetReset::INFO;
const ENABLE: &Info = gr::EnableSetReset::INFO;
const COMPARE: &Info = gr::ColorCompare::INFO;
const ROTATE: &Info = gr::DataRotate::INFO;
const MODE: &Info = gr::GraphicsMode::INFO;
const DONT_CARE: &Info = gr::ColorDontCare::INFO;
const BIT_MASK: &Info = gr::BitMask::INFO;

enum Action {
    /// Writing this byte leaves these in the planes.
    Write(u8, [u8; 4]),
    /// A read gives this byte.
    Read(u8),
}
use Action::{Read, Write};

/// The settings of each case. The last is the one on trial: the others have passed earlier ones.
const CASES: &[(&[(&Info, u8)], Action)] = &[
    (&[(BIT_MASK, 0x55)], Write(0x0F, [0xA5, 0x8D, 0xAF, 0x2D])),
    (&[(BIT_MASK, 0xAA)], Write(0x0F, [0x5A, 0x4E, 0x0A, 0x4B])),
    (&[(ROTATE, 0x05)], Write(0x03, [0x18; 4])),
    (&[(ROTATE, 0x0A)], Write(0x3C, [0x00, 0x0C, 0x0A, 0x09])),
    (&[(ROTATE, 0x10)], Write(0x0F, [0xFF, 0xCF, 0xAF, 0x6F])),
    (&[(ROTATE, 0x18)], Write(0x0F, [0xFF, 0xC3, 0xA5, 0x66])),
    (&[(ENABLE, 0x05)], Write(0x3C, [0x00, 0x3C, 0x00, 0x3C])),
    (&[(ENABLE, 0x0A)], Write(0x3C, [0x3C, 0x00, 0x3C, 0x00])),
    (&[(ENABLE, 0x0F), (SET_RESET, 0x05)], Write(0x3C, [0xFF, 0x00, 0xFF, 0x00])),
    (&[(ENABLE, 0x0F), (SET_RESET, 0x0A)], Write(0x3C, [0x00, 0xFF, 0x00, 0xFF])),
    (&[(MODE, 0x01)], Write(0x3C, HELD)),
    (&[(MODE, 0x02)], Write(0x06, [0x00, 0xFF, 0xFF, 0x00])),
    (&[(MODE, 0x08), (DONT_CARE, 0x05)], Read(0x05)),
    (&[(MODE, 0x08), (DONT_CARE, 0x0A)], Read(0x12)),
    (&[(MODE, 0x08), (COMPARE, 0x0D)], Read(0x20)),
    (&[(MODE, 0x08), (COMPARE, 0x06)], Read(0x00)),
    (&[(MODE, 0x08), (COMPARE, 0x0E)], Read(0x08)),
];

/// Tests the data path up to its first fault. The card needs a mode set afterwards.
pub fn test(rig: &mut Rig<'_>) {
    rig.report().comment("The data path");
    plain_access(rig);
    // A bad memory bit is the memory test's to name, so it is left out here.
    let [zeros, ones] = [0x00, 0xFF].map(|value| {
        rig.bus().write8(AT, value);
        read_planes(rig, AT)
    });
    let working: [u8; 4] = core::array::from_fn(|plane| !zeros[plane] & ones[plane]);
    let differ = |a: [u8; 4], b: [u8; 4]| (0..4).any(|p| (a[p] ^ b[p]) & working[p] != 0);

    load(rig);
    let found = read_planes(rig, AT);
    if differ(found, HELD) {
        // With the map mask stuck, the last byte written is in more planes than its own.
        let spread = (0..3).any(|p| (found[p] ^ HELD[3]) & working[p] == 0 && working[p] != 0);
        let culprit = if spread { MAP_MASK } else { gr::ReadMapSelect::INFO };
        return rig.report().fault(Fault::DataPath(culprit));
    }

    for (settings, action) in CASES {
        let Some((on_trial, value)) = settings.last() else { continue };
        rig.report().comment(format_args!("{} = {value:02X}h at work", on_trial.mnemonic));
        load(rig);
        rig.bus().read8(AT);
        settings.iter().for_each(|(info, value)| rig.write(info.location, *value));
        let compared = match action {
            Write(value, _) => {
                rig.bus().write8(AT, *value);
                0
            }
            Read(_) => rig.bus().read8(AT),
        };
        settings.iter().for_each(|(info, _)| make_plain(rig, info.location));
        let failed = match action {
            Write(_, wanted) => differ(read_planes(rig, AT), *wanted),
            Read(wanted) => {
                working.iter().fold(compared ^ wanted, |bits, working| bits & working) != 0
            }
        };
        if failed {
            return rig.report().fault(Fault::DataPath(on_trial));
        }
    }
}

/// Puts [`HELD`] in the planes.
fn load(rig: &mut Rig<'_>) {
    for (plane, value) in HELD.into_iter().enumerate() {
        rig.write(MAP_MASK.location, 1 << plane);
        rig.bus().write8(AT, value);
    }
    make_plain(rig, MAP_MASK.location);
}
