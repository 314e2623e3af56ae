//! Settings that a datasheet forbids in combination. They are judged along with the timings.

use super::{
    Kind,
    finding::Fault,
    inspector::{Inspector, Memory},
};
use crate::{
    emu::Emulation,
    regs::{
        Register, ar, cr, ega, flat_panel,
        general::{CrtcPorts, MiscOutput},
        gr::{self, MemoryMap},
        optional, sr, xr,
    },
    units::Hertz,
};
use std::{format, vec::Vec};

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

pub(super) fn faults(card: Inspector<'_, impl Memory>) -> Vec<Fault> {
    let mut rules = Rules::default();
    if !card.chip().is_ega() {
        vga(card, &mut rules);
    }
    if card.if_present::<optional::SequencerControl>().is_some() {
        memory_cycles(card, &mut rules);
    }
    if card.if_present::<optional::CpuPaging>().is_some() {
        paging(card, &mut rules);
    }
    if card.flat_panel().is_some() {
        panel(card, &mut rules);
    }
    if card.if_present::<optional::EmulationMode>().is_some() {
        extended_ega(card, &mut rules);
    }
    rules.0
}

fn vga(card: Inspector<'_, impl Memory>, rules: &mut Rules) {
    let pan = card.register::<ar::PelPanning>().dots().get();
    let eight_bit_path = card.if_present().is_some_and(optional::VideoInterface::eight_bit_path);
    rules.forbid::<ar::PelPanning>(
        card.register::<ar::ModeControl>().eight_bit_pixels() && !eight_bit_path && pan % 2 == 1,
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
        let color = card.register::<MiscOutput>().crtc_ports() == CrtcPorts::Color;
        rules.forbid::<MiscOutput>(
            color != (emulation == Emulation::Cga),
            "crtc_ports",
            "the CRT controller is not where programs for the emulated card expect it",
            "set MSR bit 0 for CGA emulation, and clear it for MDA and Hercules",
        );
    } else if card.chip().has_extension_registers() && !card.emulates_ega() {
        rules.forbid::<cr::HorizontalBlankEnd>(
            !card.register::<cr::HorizontalBlankEnd>().read_vsync(),
            "read_vsync",
            "CR10 and CR11 read as the light pen's position",
            "set CR03 bit 7",
        );
    }
}

fn memory_cycles(card: Inspector<'_, impl Memory>, rules: &mut Rules) {
    let dot_clock = card.timing().dot_clock;
    let halved = card.register::<optional::SequencerControl>().half_sequencer_clock();
    let sequencer = Hertz(dot_clock.0 >> u8::from(halved));
    rules.forbid::<optional::CpuInterface>(
        // The VGA's 25.175 MHz is what the datasheet calls 25 MHz.
        card.register::<optional::CpuInterface>().short_memory_cycles()
            && sequencer >= megahertz(26),
        "short_memory_cycles",
        "short memory cycles are for a sequencer clock of up to 25 MHz",
        "clear XR02 bit 2",
    );
    let divided =
        Hertz(dot_clock.0 >> u8::from(card.register::<sr::ClockingMode>().half_dot_clock()));
    let quick: optional::Interface1 = card.register();
    for (on, field) in [(quick.quick_write(), "quick_write"), (quick.quick_read(), "quick_read")] {
        rules.forbid::<optional::Interface1>(
            on && divided < megahertz(20),
            field,
            "quick cycles need a dot clock of at least 20 MHz",
            "clear XR03 bits 3 and 6",
        );
    }
}

fn paging(card: Inspector<'_, impl Memory>, rules: &mut Rules) {
    let paging: optional::CpuPaging = card.register();
    let map = card.register::<gr::Miscellaneous>().memory_map();
    rules.forbid::<optional::CpuPaging>(
        paging.paging()
            && paging.dual()
            && matches!(map, MemoryMap::B0000To32K | MemoryMap::B8000To32K),
        "dual",
        "two windows are not allowed with a memory map at B0000h or B8000h",
        "map memory at A0000h, or clear XR0B bit 1",
    );
    rules.forbid::<optional::CpuPaging>(
        paging.packed() && !paging.paging(),
        "packed",
        "dividing addresses by 4 has no effect without paging",
        "set XR0B bit 0 too",
    );
    let shown = card.timing().size();
    let bits = match card.register::<optional::VideoInterface>().eight_bit_path() {
        true => 8,
        false => 4,
    };
    let large = card.text_size().is_none()
        && u32::from(shown.width) * u32::from(shown.height) / 8 * bits > 256 * 1024;
    let single_scan = card.register::<cr::MaximumScanLine>().bits() & 0x9F == 0;
    rules.forbid::<optional::Interface2>(
        large && single_scan && !card.register::<optional::Interface2>().display_all_memory(),
        "display_all_memory",
        "the picture needs more than 256 KB, and the display wraps round there",
        "set XR20 bit 1",
    );
}

fn panel(card: Inspector<'_, impl Memory>, rules: &mut Rules) {
    let eight_levels = card.register::<flat_panel::PanelFormat>().pulse_width_modulation()
        == flat_panel::PulseWidthModulation::Levels8;
    rules.forbid::<flat_panel::PanelFormat>(
        eight_levels
            && card.register::<xr::Version>().revision().get() == 0
            && card.register::<flat_panel::FrcAndPalette>().dither() != flat_panel::Dither::Off,
        "pulse_width_modulation",
        &format!("revision 0 of the {} dithers 8 levels wrongly", card.chip()),
        "use 16 levels, or turn dither off in XR6D",
    );
    let sync: xr::AltHorizontalSyncEnd = card.register();
    rules.forbid::<xr::AltHorizontalSyncEnd>(
        sync.sync_skew().get() != 0 || sync.blank_end_bit5(),
        "sync_skew",
        "bits 7 to 5 are reserved on a flat panel",
        "write 0 to them",
    );
}

fn extended_ega(card: Inspector<'_, impl Memory>, rules: &mut Rules) {
    let clocking: ega::ClockingMode = card.register();
    let limit = card.chip().full_speed_limit(card.board().memory_speed);
    rules.forbid::<ega::ClockingMode>(
        card.timing().dot_clock > limit && !clocking.slow_cpu(),
        "slow_cpu",
        &format!("above {limit} the memory has no time for two processor cycles in five"),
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
    let cause =
        &format!("the {} always has 256 KB, and needs this bit set in every EGA mode", card.chip());
    let memory: ega::MemoryMode = card.register();
    rules.forbid::<ega::MemoryMode>(
        !memory.extended_memory(),
        "extended_memory",
        cause,
        "set SR04 bit 1",
    );
    rules.forbid::<ega::MiscOutput>(
        !card.register::<ega::MiscOutput>().usual_page(),
        "usual_page",
        cause,
        "set MSR bit 5",
    );
    // IBM's table for mode 6 leaves it clear, where it has no effect.
    let addressing: ega::CrtcModeControl = card.register();
    rules.forbid::<ega::CrtcModeControl>(
        !addressing.wrap_at_bit15() && !addressing.byte_mode(),
        "wrap_at_bit15",
        cause,
        "set CR17 bit 5",
    );
}
