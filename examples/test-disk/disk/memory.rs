//! Tests every byte of video memory, with a pattern that depends on its place and then with the
//! opposite. All of it is written before any is read, which shows two places that are one.

use super::{
    fault::{Damage, Fault},
    report::Detail,
    rig::Rig,
};
use chips_vga::{
    Chip,
    bus::{Address, Bus},
    regs::{
        Location::{self, Graphics, Sequencer},
        Register, gr, sr,
        xr::c453,
    },
};

pub const PLANES: [u8; 4] = [0, 1, 2, 3];
const WINDOW: u32 = 0x1_0000;
const BLOCK: usize = 256;

/// Nothing between the processor and the planes, which are at A0000h.
const PLAIN: [(Location, u8); 11] = [
    (Sequencer(0x02), 0x0F),
    (Sequencer(0x04), 0x06),
    (Graphics(0x00), 0x00),
    (Graphics(0x01), 0x00),
    (Graphics(0x02), 0x00),
    (Graphics(0x03), 0x00),
    (Graphics(0x04), 0x00),
    (Graphics(0x05), 0x00),
    (Graphics(0x06), 0x05),
    (Graphics(0x07), 0x0F),
    (Graphics(0x08), 0xFF),
];

pub fn plain_access(rig: &mut Rig<'_>) {
    PLAIN.into_iter().for_each(|(location, value)| rig.write(location, value));
}

/// Gives a register its value of [`plain_access`] again.
pub fn make_plain(rig: &mut Rig<'_>, location: Location) {
    if let Some((_, value)) = PLAIN.into_iter().find(|(plain, _)| *plain == location) {
        rig.write(location, value);
    }
}

/// Reads one byte of each plane.
pub fn read_planes(rig: &mut Rig<'_>, at: Address) -> [u8; 4] {
    PLANES.map(|plane| {
        rig.write(gr::ReadMapSelect::LOCATION, plane);
        rig.bus().read8(at)
    })
}

/// The bytes of one plane that failed.
#[derive(Clone, Copy, Default)]
struct Failures {
    first: Option<u32>,
    bits: u8,
    /// In each of the two passes.
    bytes: [u32; 2],
}

/// Tests the memory. The card needs a mode set afterwards.
pub fn test(rig: &mut Rig<'_>) {
    let len = rig.card.memory_size().bytes() / 4;
    rig.report().comment("Memory: the address lines");
    plain_access(rig);
    if rig.chip() == Chip::C453 {
        rig.write_register(c453::CpuPaging::default().with_paging(true));
        let all = c453::Interface2::default().with_display_all_memory(true);
        rig.write_register(all.with_extended_sequencer(true));
    }
    trace_address_lines(rig, len);

    let failures = rig.tracing(Detail::Nothing, |rig| test_every_byte(rig, len));
    for (plane, failures) in PLANES.into_iter().zip(failures) {
        let Some(first) = failures.first else { continue };
        // Once more, for the trace.
        rig.report().comment(format_args!("Memory: plane {plane}, offset {first:05X}h"));
        let at = select(rig, plane, first);
        let written = [0x00, 0xFF];
        let found = written.map(|value| {
            rig.bus().write8(at, value);
            rig.bus().read8(at)
        });
        let damage = Damage::of(0xFF, written, found).unwrap_or(Damage::Unreliable(failures.bits));
        // A stuck bit is wrong in one pass, and a shared place in both.
        let bytes = match damage {
            Damage::StuckHigh(bits) | Damage::StuckLow(bits) if bits.is_power_of_two() => {
                failures.bytes.iter().sum()
            }
            _ => failures.bytes[0].max(failures.bytes[1]),
        };
        rig.report().fault(Fault::Memory { plane, first, bytes, damage });
    }
}

/// The whole test is too long for a serial line, so the trace has one place for each address bit.
fn trace_address_lines(rig: &mut Rig<'_>, len: u32) {
    let places = || (1..).zip([0].into_iter().chain((0..len.ilog2()).map(|bit| 1 << bit)));
    for plane in PLANES {
        for checking in [false, true] {
            select(rig, plane, 0);
            for (number, offset) in places() {
                let at = if offset < WINDOW { within(offset) } else { select(rig, plane, offset) };
                if checking {
                    rig.bus().read8(at);
                } else {
                    rig.bus().write8(at, plane << 6 | number);
                }
            }
        }
    }
}

fn test_every_byte(rig: &mut Rig<'_>, len: u32) -> [Failures; 4] {
    let mut failures = [Failures::default(); 4];
    let blocks = || PLANES.into_iter().flat_map(|p| (0..len).step_by(BLOCK).map(move |at| (p, at)));
    for (pass, flip) in [0x00, 0xFF].into_iter().enumerate() {
        for (plane, offset) in blocks() {
            let at = select(rig, plane, offset);
            rig.bus().bus_mut().write_bytes(at, &pattern(plane, offset, flip));
        }
        for (plane, offset) in blocks() {
            let (at, mut found) = (select(rig, plane, offset), [0; BLOCK]);
            rig.bus().bus_mut().read_bytes(at, &mut found);
            let failures = &mut failures[usize::from(plane)];
            for (offset, (found, wanted)) in
                (offset..).zip(found.into_iter().zip(pattern(plane, offset, flip)))
            {
                if found != wanted {
                    failures.first = Some(failures.first.map_or(offset, |first| first.min(offset)));
                    failures.bits |= found ^ wanted;
                    failures.bytes[pass] += 1;
                }
            }
        }
    }
    failures
}

/// The block at `offset`. Two places that differ in one address bit get different bytes.
fn pattern(plane: u8, offset: u32, flip: u8) -> [u8; BLOCK] {
    let [_, middle, high, _] = offset.to_le_bytes();
    let key = middle ^ high ^ plane << 4 ^ flip;
    core::array::from_fn(|low| low as u8 ^ key)
}

/// Chooses a plane, and the 82C453's page, and gives the address at which `offset` then is.
fn select(rig: &mut Rig<'_>, plane: u8, offset: u32) -> Address {
    rig.write(sr::MapMask::LOCATION, 1 << plane);
    rig.write(gr::ReadMapSelect::LOCATION, plane);
    if rig.chip() == Chip::C453 {
        rig.write(c453::LowMap::LOCATION, (offset / WINDOW * (WINDOW / 1024)) as u8);
    }
    within(offset)
}

fn within(offset: u32) -> Address {
    Address::GRAPHICS.offset(offset % WINDOW)
}
