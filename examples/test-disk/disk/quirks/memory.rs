//! Questions on what an access does to video memory.

use super::{Answer, Outcome, Untested, probe::Probe};
use crate::disk::memory::plain_access;
use chips_vga::{
    bus::{Address, Bus},
    mode,
    regs::{Register, cr, gr, sr, xr::c453},
};

const START: Address = Address::GRAPHICS;

pub fn no_latch_read_back(probe: &mut Probe<'_, '_>) -> Outcome {
    probe.fill(0, 1, 0x5A);
    probe.rig.bus().read8(START);
    Ok(Answer::of(probe.read::<cr::DataLatch>().bits(), 0x5A, 0x00))
}

/// The first offset of the plane that is being read that does not hold 0.
fn find_mark(probe: &mut Probe<'_, '_>, offsets: impl IntoIterator<Item = u32>) -> u32 {
    let bus = probe.rig.bus();
    offsets.into_iter().find(|offset| bus.read8(START.offset(*offset)) != 0).unwrap_or(u32::MAX)
}

pub fn chain4_rotated(probe: &mut Probe<'_, '_>) -> Outcome {
    const AT: u32 = 0x4004;
    probe.fill(0, 0x1_0000, 0);
    probe.rig.write_register(sr::MemoryMode::from_bits(0x06).with_chain4(true));
    probe.fill(AT, 1, 0xFF);
    plain_access(probe.rig);
    Ok(Answer::of(find_mark(probe, [AT, AT | 1, AT / 4]), AT, AT | 1))
}

/// Where a byte that is expanded at pixel 8 lands, and the four pixels there, first one highest.
fn expand(probe: &mut Probe<'_, '_>) -> Result<(u32, u8), Untested> {
    /// Its nibbles differ from each other, and from both of them mirrored.
    const PATTERN: u8 = 0b1000_0011;
    probe.set_mode(&mode::extended::G640X400X256)?;
    let mut pixels = [0; 64];
    probe.fill(0, pixels.len() as u32, 0);
    // The latches are the background.
    probe.rig.bus().read8(START);
    probe.change(|_| c453::Foreground::from_bits(0xFF));
    probe.change(|r: c453::CpuInterface| r.with_color_expansion(true));
    probe.rig.bus().write8(START.offset(8), PATTERN);
    probe.undo();
    probe.rig.bus().read_bytes(START, &mut pixels);
    let groups = (0..).step_by(4).zip(pixels.as_chunks::<4>().0);
    let mut groups =
        groups.map(|(at, group)| (at, group.iter().fold(0, |bits, pixel| bits << 1 | pixel & 1)));
    groups.find(|(_, bits)| *bits != 0).ok_or(Untested::NO_CONTROL)
}

pub fn expansion_low_bit_first(probe: &mut Probe<'_, '_>) -> Outcome {
    Ok(match expand(probe)?.1 {
        0b1000 | 0b0011 => Answer::No,
        0b0001 | 0b1100 => Answer::Yes,
        bits => Answer::Neither(bits.into()),
    })
}

pub fn expansion_low_nibble_first(probe: &mut Probe<'_, '_>) -> Outcome {
    Ok(match expand(probe)?.1 {
        0b1000 | 0b0001 => Answer::No,
        0b0011 | 0b1100 => Answer::Yes,
        bits => Answer::Neither(bits.into()),
    })
}

pub fn expansion_by_offset(probe: &mut Probe<'_, '_>) -> Outcome {
    Ok(Answer::of(expand(probe)?.0, 8, 32))
}

pub fn write_mask_protects(probe: &mut Probe<'_, '_>) -> Outcome {
    probe.fill(0, 1, 0x00);
    probe.change(|_| c453::WriteBitMask::from_bits(0x0F));
    probe.change(|_| c453::WriteBitMaskControl::default().with_enabled(true));
    probe.rig.bus().write8(START, 0xFF);
    probe.undo();
    Ok(Answer::of(probe.rig.bus().read8(START), 0x0F, 0xF0))
}

pub fn read_modify_write_bytes_only(probe: &mut Probe<'_, '_>) -> Outcome {
    // The high nibbles stay only where the write loads the latches, which start at 0.
    probe.rig.bus().write_bytes(START, &[0xF0, 0xF0, 0xF0, 0x00]);
    probe.rig.bus().read8(START.offset(3));
    probe.rig.write(gr::BitMask::LOCATION, 0x0F);
    probe.change(|_| c453::WriteBitMaskControl::default().with_read_modify_write(true));
    probe.rig.bus().write16(START, 0x0505);
    probe.rig.bus().write8(START.offset(2), 0x05);
    probe.undo();
    match probe.rig.bus().read8(START.offset(2)) {
        0xF5 => Ok(Answer::of(probe.rig.bus().read16(START), 0xF5F5, 0x0505)),
        _ => Err(Untested::NO_CONTROL),
    }
}

pub fn high_map_from_base(probe: &mut Probe<'_, '_>) -> Outcome {
    const HIGH_WINDOW: u32 = 0x8000;
    [0, HIGH_WINDOW].into_iter().for_each(|offset| probe.fill(offset, 1, 0));
    probe.change(|_| c453::LowMap::default());
    probe.change(|_| c453::HighMap::default());
    probe.change(|_| c453::CpuPaging::default().with_paging(true).with_dual(true));
    probe.fill(HIGH_WINDOW, 1, 0xFF);
    probe.undo();
    Ok(Answer::of(find_mark(probe, [0, HIGH_WINDOW]), 0, HIGH_WINDOW))
}
