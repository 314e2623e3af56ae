//! Writes two opposite patterns to each entry of the DAC.

use super::{fault::Fault, report::Detail, rig::Rig};
use chips_vga::regs::{Register, dac};

const LEVEL: u8 = 0x3F;

/// Tests the DAC. It needs a mode set afterwards.
pub fn test(rig: &mut Rig<'_>) {
    let mut failed = [false; 256];
    rig.tracing(Detail::Nothing, |rig| {
        for flip in [0, LEVEL] {
            (0..=255).for_each(|entry| write(rig, entry, pattern(entry, flip)));
            for (entry, failed) in (0..=255).zip(&mut failed) {
                *failed |= read(rig, entry) != pattern(entry, flip);
            }
        }
    });
    let first = failed.iter().position(|failed| *failed).map(|entry| entry as u8);

    // The trace has room for one entry: a bad one, if there is any.
    let entry = first.unwrap_or(1);
    rig.report().comment(format_args!("DAC entry {entry}"));
    for flip in [0, LEVEL] {
        write(rig, entry, pattern(entry, flip));
        read(rig, entry);
    }
    if let Some(first) = first {
        let entries = failed.iter().filter(|failed| **failed).count() as u16;
        rig.report().fault(Fault::Dac { first, entries });
    }
}

/// No two entries have the same.
fn pattern(entry: u8, flip: u8) -> [u8; 3] {
    [entry, entry >> 2 ^ 0x15, entry ^ 0x2A].map(|level| (level ^ flip) & LEVEL)
}

pub fn write(rig: &mut Rig<'_>, entry: u8, levels: [u8; 3]) {
    rig.write(dac::WriteIndex::LOCATION, entry);
    levels.into_iter().for_each(|level| rig.write(dac::Data::LOCATION, level));
}

pub fn read(rig: &mut Rig<'_>, entry: u8) -> [u8; 3] {
    rig.write(dac::ReadIndex::LOCATION, entry);
    [(); 3].map(|()| rig.read(dac::Data::LOCATION) & LEVEL)
}
