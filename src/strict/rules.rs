//! Settings that a datasheet forbids in combination. They are judged along with the timings.

use super::{
    Kind,
    finding::Fault,
    view::{Memory, View},
};
use crate::{
    Chip,
    board::MemorySpeed,
    emu::Emulation,
    regs::{
        Register, ar, cr, ega,
        general::{CrtcPorts, MiscOutput},
        gr::{self, MemoryMap},
        sr,
        xr::{self, c453, c457},
    },
    units::Hertz,
};
use std::vec::Vec;

#[derive(Default)]
struct Rules(Vec<Fault>);

impl Rules {
    fn forbid<R: Register>(
        &mut self,
        broken: bool,
        field: &'static str,
        cause: &str,
        cure: &'static str,
    ) {
        if broken {
            self.0.push(Fault::of::<R>(Kind::Illegal, field, cause, cure));
        }
    }
}

const fn megahertz(rate: u32) -> Hertz {
    Hertz(rate * 1_000_000)
}

pub(super) fn faults(card: View<'_, impl Memory>) -> Vec<Fault> {
    let mut rules = Rules::default();
    if !card.chip().is_ega() {
        vga(card, &mut rules);
    }
    match card.chip() {
        Chip::C453 => c453(card, &mut rules),
        Chip::C457 => c457(card, &mut rules),
        Chip::C435 => c435(card, &mut rules),
        _ => {}
    }
    rules.0
}

fn vga(card: View<'_, impl Memory>, rules: &mut Rules) {
    let pan = card.get::<ar::PelPanning>().dots().get();
    let eight_bit_path = card.own().is_some_and(c453::VideoInterface::eight_bit_path);
    rules.forbid::<ar::PelPanning>(
        card.get::<ar::ModeControl>().eight_bit_pixels() && !eight_bit_path && pan % 2 == 1,
        "dots",
        "an odd shift splits the pixels of a 256-colour mode",
        "write twice the number of pixels",
    );
    rules.forbid::<ar::PelPanning>(
        pan > 8,
        "dots",
        "no shift above 8 is defined",
        "move the start address for whole characters",
    );
    if let Some(emulation) = card.emulation() {
        let color = card.get::<MiscOutput>().crtc_ports() == CrtcPorts::Color;
        rules.forbid::<MiscOutput>(
            color != (emulation == Emulation::Cga),
            "crtc_ports",
            "the CRT controller is not where programs for the emulated card expect it",
            "set MSR bit 0 for CGA emulation, and clear it for MDA and Hercules",
        );
    } else if card.chip().has_extension_registers() && !card.emulates_ega() {
        rules.forbid::<cr::HorizontalBlankEnd>(
            !card.get::<cr::HorizontalBlankEnd>().read_vsync(),
            "read_vsync",
            "CR10 and CR11 read as the light pen's position",
            "set CR03 bit 7",
        );
    }
}

fn c453(card: View<'_, impl Memory>, rules: &mut Rules) {
    let dot_clock = card.timing().dot_clock;
    let halved = card.get::<c453::SequencerControl>().half_sequencer_clock();
    let sequencer = Hertz(dot_clock.0 >> u8::from(halved));
    let limit = megahertz(if card.board().memory_speed == MemorySpeed::Ns100 { 36 } else { 32 });
    rules.forbid::<c453::SequencerControl>(
        !halved && dot_clock > limit,
        "half_sequencer_clock",
        "the sequencer is too fast for the memory: at most 32 MHz with 120 ns, 36 MHz with 100 ns",
        "set XR05 bit 7",
    );
    rules.forbid::<c453::CpuInterface>(
        // The VGA's 25.175 MHz is what the datasheet calls 25 MHz.
        card.get::<c453::CpuInterface>().short_memory_cycles() && sequencer >= megahertz(26),
        "short_memory_cycles",
        "short memory cycles are for a sequencer clock of up to 25 MHz",
        "clear XR02 bit 2",
    );
    let divided = Hertz(dot_clock.0 >> u8::from(card.get::<sr::ClockingMode>().half_dot_clock()));
    let quick: c453::Interface1 = card.get();
    for (on, field) in [(quick.quick_write(), "quick_write"), (quick.quick_read(), "quick_read")] {
        rules.forbid::<c453::Interface1>(
            on && divided < megahertz(20),
            field,
            "quick cycles need a dot clock of at least 20 MHz",
            "clear XR03 bits 3 and 6",
        );
    }
    let paging: c453::CpuPaging = card.get();
    let map = card.get::<gr::Miscellaneous>().memory_map();
    rules.forbid::<c453::CpuPaging>(
        paging.paging()
            && paging.dual()
            && matches!(map, MemoryMap::B0000To32K | MemoryMap::B8000To32K),
        "dual",
        "two windows are not allowed with a memory map at B0000h or B8000h",
        "map memory at A0000h, or clear XR0B bit 1",
    );
    rules.forbid::<c453::CpuPaging>(
        paging.packed() && !paging.paging(),
        "packed",
        "dividing addresses by 4 has no effect without paging",
        "set XR0B bit 0 too",
    );
    let shown = card.timing().size();
    let bits = match card.get::<c453::VideoInterface>().eight_bit_path() {
        true => 8,
        false => 4,
    };
    let large = card.text_size().is_none()
        && u32::from(shown.width) * u32::from(shown.height) / 8 * bits > 256 * 1024;
    let single_scan = card.get::<cr::MaximumScanLine>().bits() & 0x9F == 0;
    rules.forbid::<c453::Interface2>(
        large && single_scan && !card.get::<c453::Interface2>().display_all_memory(),
        "display_all_memory",
        "the picture needs more than 256 KB, and the display wraps round there",
        "set XR20 bit 1",
    );
}

fn c457(card: View<'_, impl Memory>, rules: &mut Rules) {
    if card.flat_panel().is_none() {
        return;
    }
    let eight_levels = card.get::<c457::PanelFormat>().pulse_width_modulation()
        == c457::PulseWidthModulation::Levels8;
    rules.forbid::<c457::PanelFormat>(
        eight_levels
            && card.get::<xr::Version>().revision().get() == 0
            && card.get::<c457::FrcAndPalette>().dither() != c457::Dither::Off,
        "pulse_width_modulation",
        "revision 0 of the 82C457 dithers 8 levels wrongly",
        "use 16 levels, or turn dither off in XR6D",
    );
    let sync: xr::AltHorizontalSyncEnd = card.get();
    rules.forbid::<xr::AltHorizontalSyncEnd>(
        sync.sync_skew().get() != 0 || sync.blank_end_bit5(),
        "sync_skew",
        "bits 7 to 5 are reserved on a flat panel",
        "write 0 to them",
    );
}

fn c435(card: View<'_, impl Memory>, rules: &mut Rules) {
    let clocking: ega::ClockingMode = card.get();
    rules.forbid::<ega::ClockingMode>(
        card.timing().dot_clock > megahertz(20) && !clocking.slow_cpu(),
        "slow_cpu",
        "above 20 MHz the memory has no time for two processor cycles in five",
        "set SR01 bit 4",
    );
    if card.emulation().is_some() {
        return;
    }
    rules.forbid::<ega::ClockingMode>(
        clocking.low_bandwidth() && !clocking.half_dot_clock(),
        "low_bandwidth",
        "the display gets too few memory cycles for 640 dots",
        "clear SR01 bit 1",
    );
    let cause = "the 82C435 always has 256 KB, and needs this bit set in every EGA mode";
    let memory: ega::MemoryMode = card.get();
    rules.forbid::<ega::MemoryMode>(
        !memory.extended_memory(),
        "extended_memory",
        cause,
        "set SR04 bit 1",
    );
    rules.forbid::<ega::MiscOutput>(
        !card.get::<ega::MiscOutput>().usual_page(),
        "usual_page",
        cause,
        "set MSR bit 5",
    );
    // IBM's table for mode 6 leaves it clear, where it has no effect.
    let addressing: ega::CrtcModeControl = card.get();
    rules.forbid::<ega::CrtcModeControl>(
        !addressing.wrap_at_bit15() && !addressing.byte_mode(),
        "wrap_at_bit15",
        cause,
        "set CR17 bit 5",
    );
}
