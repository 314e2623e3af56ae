//! Checks that each memory access falls within the mapped window and the installed video memory.

use super::{Finding, Inspector, Kind, Log, Memory};
use crate::{
    bus::Address,
    regs::{general::MiscOutput, gr, optional, sr},
};
use core::ops::Range;
use std::format;

/// How many accesses a probe of the memory's size may take: save, mark, compare and restore, at
/// two places.
const MAX_PROBE_ACCESSES: u8 = 8;
/// The widest access that can be part of a probe, in bytes.
const MAX_PROBE_LEN: u32 = 4;

#[derive(Clone, Debug, Default)]
pub(super) struct WindowCheck {
    probe: Option<Probe>,
}

/// An access past the end of an EGA's memory. It is an allowed probe of the memory's size if the
/// byte is written and then read back.
#[derive(Clone, Debug)]
struct Probe {
    at: Address,
    accesses: u8,
    written: bool,
    /// The finding to report. It is dropped when the byte is read back.
    fault: Option<Finding>,
}

impl WindowCheck {
    pub fn end_probe(&mut self, log: &mut Log) {
        if let Some(fault) = self.probe.take().and_then(|probe| probe.fault) {
            log.report_blamed(fault);
        }
    }

    /// Checks the addresses of an access, and returns the part that lies within the window.
    pub fn check(
        &mut self,
        card: Inspector<'_, impl Memory>,
        at: Address,
        len: u32,
        write: bool,
        log: &mut Log,
    ) -> Option<Range<Address>> {
        let inside = check_window(card, at, len, log)?;
        let fault = past_memory(card, &inside);
        if let Some(probe) = &self.probe
            && (probe.accesses == MAX_PROBE_ACCESSES
                || fault.is_some() && (probe.at != at || len > MAX_PROBE_LEN))
        {
            self.end_probe(log);
        }
        match fault {
            Some(fault) if card.chip().is_ega() && len <= MAX_PROBE_LEN => {
                let fault = Some(fault.blame(log.now));
                let probe =
                    self.probe.get_or_insert(Probe { at, accesses: 0, written: false, fault });
                if write {
                    probe.written = true;
                } else if probe.written {
                    probe.fault = None;
                }
            }
            Some(fault) => log.report(fault),
            None => {}
        }
        if let Some(probe) = &mut self.probe {
            probe.accesses += 1;
        }
        Some(inside)
    }
}

fn check_window(
    card: Inspector<'_, impl Memory>,
    at: Address,
    len: u32,
    log: &mut Log,
) -> Option<Range<Address>> {
    if len == 0 {
        return None;
    }
    let window = card.window();
    let end = Address(at.0.saturating_add(len));
    let inside = at.max(window.start)..end.min(window.end);
    if !card.answers() {
        log.report(super::ports::asleep("the access", &super::SetupCures::of(card)));
    } else if window.is_empty() {
        log.report(Finding::of::<MiscOutput>(
            Kind::OutsideWindow,
            "memory_enabled",
            "the access is lost: no window is mapped while MSR bit 1 is clear",
            "set bit 1 of Miscellaneous Output",
        ));
    } else if inside != (at..end) {
        let first_outside = if at < window.start { at } else { at.max(window.end) };
        let (first, last) = (window.start.0, window.end.0 - 1);
        log.report(Finding::of::<gr::Miscellaneous>(
            Kind::OutsideWindow,
            "memory_map",
            format!("{:X}h is outside the mapped window, {first:X}h to {last:X}h", first_outside.0),
            "keep within the window, or map another with GR06 bits 3 and 2",
        ));
    } else if !card.sequencer_runs() {
        log.report(Finding::of::<sr::Reset>(
            Kind::Illegal,
            "no_sync_reset",
            "video memory is accessed while the sequencer, which makes its cycles, is in reset",
            "write SR00 = 03h first",
        ));
    }
    if inside.is_empty() { None } else { Some(inside) }
}

fn past_memory(card: Inspector<'_, impl Memory>, range: &Range<Address>) -> Option<Finding> {
    // Plane offsets rise within each half of a window, so only the ends of the halves need
    // checking.
    let ends = [0xA_7FFF, 0xA_FFFF, range.end.0 - 1].map(Address);
    let past = |at: &Address| range.contains(at) && card.locate(*at).is_some_and(|it| !it.fitted);
    let at = ends.into_iter().find(past)?;
    let size = card.memory_size();
    let cause = format!("{:X}h is past the {size} of video memory that is installed", at.0);
    let cure = "learn the memory's size, and keep below it";
    Some(match card.if_present::<optional::CpuPaging>() {
        Some(_) => Finding::of::<optional::LowMap>(Kind::PastMemory, "base", cause, cure),
        None => Finding::of::<gr::Miscellaneous>(Kind::PastMemory, "memory_map", cause, cure),
    })
}
