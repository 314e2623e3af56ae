//! Finds combinations of settings that a datasheet forbids. They are checked together with the
//! timings, once the program has settled on them.

use super::{Finding, Inspector, Kind, Memory, signal::halve_if};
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

fn illegal<R: Register>(field: &'static str, cause: &str, cure: &'static str) -> Finding {
    Finding::of::<R>(Kind::Illegal, field, cause, cure)
}

const fn megahertz(rate: u32) -> Hertz {
    Hertz(rate * 1_000_000)
}

pub(super) fn faults(card: Inspector<'_, impl Memory>) -> Vec<Finding> {
    let mut faults = Vec::new();
    if !card.chip().is_ega() {
        vga(card, &mut faults);
    }
    if card.if_present::<optional::SequencerControl>().is_some() {
        memory_cycles(card, &mut faults);
    }
    if card.if_present::<optional::CpuPaging>().is_some() {
        paging(card, &mut faults);
    }
    if card.flat_panel().is_some() {
        panel(card, &mut faults);
    }
    if card.if_present::<optional::EmulationMode>().is_some() {
        extended_ega(card, &mut faults);
    }
    faults
}

fn vga(card: Inspector<'_, impl Memory>, faults: &mut Vec<Finding>) {
    let pan = card.register::<ar::PelPanning>().dots().get();
    let joins_dots =
        card.register::<ar::ModeControl>().eight_bit_pixels() && !card.eight_bit_path();
    if joins_dots && pan % 2 == 1 {
        let cause = "an odd shift splits the pixels of a 256-colour mode";
        faults.push(illegal::<ar::PelPanning>("dots", cause, "write twice the number of pixels"));
    }
    if pan > 8 {
        let cure = "move the start address for whole characters";
        faults.push(illegal::<ar::PelPanning>("dots", "no shift above 8 is defined", cure));
    }
    if let Some(emulation) = card.emulation() {
        let at_color_ports = card.register::<MiscOutput>().crtc_ports() == CrtcPorts::Color;
        if at_color_ports != (emulation == Emulation::Cga) {
            let cause = "the CRT controller is not where programs for the emulated card expect it";
            let cure = "set MSR bit 0 for CGA emulation, and clear it for MDA and Hercules";
            faults.push(illegal::<MiscOutput>("crtc_ports", cause, cure));
        }
    } else if card.chip().has_extension_registers()
        && !card.emulates_ega()
        && !card.register::<cr::HorizontalBlankEnd>().read_vsync()
    {
        let cause = "CR10 and CR11 read as the light pen's position";
        faults.push(illegal::<cr::HorizontalBlankEnd>("read_vsync", cause, "set CR03 bit 7"));
    }
}

fn memory_cycles(card: Inspector<'_, impl Memory>, faults: &mut Vec<Finding>) {
    let dot_clock = card.timing().dot_clock;
    let halved = card.register::<optional::SequencerControl>().half_sequencer_clock();
    let short_cycles = card.register::<optional::CpuInterface>().short_memory_cycles();
    // The datasheet's "25 MHz" includes the VGA's 25.175 MHz.
    if short_cycles && halve_if(dot_clock, halved) >= megahertz(26) {
        let cause = "short memory cycles are for a sequencer clock of up to 25 MHz";
        let cure = "clear XR02 bit 2";
        faults.push(illegal::<optional::CpuInterface>("short_memory_cycles", cause, cure));
    }
    let divided = halve_if(dot_clock, card.register::<sr::ClockingMode>().half_dot_clock());
    let quick: optional::Interface1 = card.register();
    for (on, field) in [(quick.quick_write(), "quick_write"), (quick.quick_read(), "quick_read")] {
        if on && divided < megahertz(20) {
            let cause = "quick cycles need a dot clock of at least 20 MHz";
            faults.push(illegal::<optional::Interface1>(field, cause, "clear XR03 bits 3 and 6"));
        }
    }
}

fn paging(card: Inspector<'_, impl Memory>, faults: &mut Vec<Finding>) {
    let paging: optional::CpuPaging = card.register();
    let map = card.register::<gr::Miscellaneous>().memory_map();
    let is_32k_map = matches!(map, MemoryMap::B0000To32K | MemoryMap::B8000To32K);
    if paging.paging() && paging.dual() && is_32k_map {
        let cause = "two windows are not allowed with a memory map at B0000h or B8000h";
        let cure = "map memory at A0000h, or clear XR0B bit 1";
        faults.push(illegal::<optional::CpuPaging>("dual", cause, cure));
    }
    if paging.packed() && !paging.paging() {
        let cause = "dividing addresses by 4 has no effect without paging";
        faults.push(illegal::<optional::CpuPaging>("packed", cause, "set XR0B bit 0 too"));
    }
    let shown = card.timing().size();
    let bits_per_pixel = if card.eight_bit_path() { 8 } else { 4 };
    let bytes = u32::from(shown.width) * u32::from(shown.height) / 8 * bits_per_pixel;
    let repeats = card.row_height() > 1 || card.register::<cr::MaximumScanLine>().double_scan();
    let is_large = card.text_size().is_none() && !repeats && bytes > 256 * 1024;
    if is_large && !card.register::<optional::Interface2>().display_all_memory() {
        let cause = "the picture needs more than 256 KB, and the display wraps round there";
        faults.push(illegal::<optional::Interface2>("display_all_memory", cause, "set XR20 bit 1"));
    }
}

fn panel(card: Inspector<'_, impl Memory>, faults: &mut Vec<Finding>) {
    let levels = card.register::<flat_panel::PanelFormat>().pulse_width_modulation();
    if levels == flat_panel::PulseWidthModulation::Levels8
        && card.register::<xr::Version>().revision().get() == 0
        && card.register::<flat_panel::FrcAndPalette>().dither() != flat_panel::Dither::Off
    {
        let cause = &format!("revision 0 of the {} dithers 8 levels wrongly", card.chip());
        let cure = "use 16 levels, or turn dither off in XR6D";
        faults.push(illegal::<flat_panel::PanelFormat>("pulse_width_modulation", cause, cure));
    }
    let sync: xr::AltHorizontalSyncEnd = card.register();
    if sync.sync_skew().get() != 0 || sync.blank_end_bit5() {
        let cause = "bits 7 to 5 are reserved on a flat panel";
        faults.push(illegal::<xr::AltHorizontalSyncEnd>("sync_skew", cause, "write 0 to them"));
    }
}

fn extended_ega(card: Inspector<'_, impl Memory>, faults: &mut Vec<Finding>) {
    let chip = card.chip();
    let clocking: ega::ClockingMode = card.register();
    let limit = chip.full_speed_limit(card.board().memory_speed);
    if card.timing().dot_clock > limit && !clocking.slow_cpu() {
        let cause =
            format!("above {limit} the memory has no time for two processor cycles in five");
        faults.push(illegal::<ega::ClockingMode>("slow_cpu", &cause, "set SR01 bit 4"));
    }
    if card.emulation().is_some() {
        return;
    }
    if clocking.low_bandwidth() && !clocking.half_dot_clock() {
        let cause = "the display gets too few memory cycles for 640 dots";
        faults.push(illegal::<ega::ClockingMode>("low_bandwidth", cause, "clear SR01 bit 1"));
    }
    let cause = &format!("the {chip} always has 256 KB, and needs this bit set in every EGA mode");
    if !card.register::<ega::MemoryMode>().extended_memory() {
        faults.push(illegal::<ega::MemoryMode>("extended_memory", cause, "set SR04 bit 1"));
    }
    if !card.register::<ega::MiscOutput>().usual_page() {
        faults.push(illegal::<ega::MiscOutput>("usual_page", cause, "set MSR bit 5"));
    }
    // The bit has no effect with byte addressing, and IBM's table for mode 6 leaves it clear.
    let addressing: ega::CrtcModeControl = card.register();
    if !addressing.wrap_at_bit15() && !addressing.byte_mode() {
        faults.push(illegal::<ega::CrtcModeControl>("wrap_at_bit15", cause, "set CR17 bit 5"));
    }
}
