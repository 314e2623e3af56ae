//! Accesses to video memory that fall where there is none.

use super::{
    Kind,
    finding::{Fault, Log, Stamp},
    inspector::{Inspector, Memory},
};
use crate::{
    bus::Address,
    regs::{general::MiscOutput, gr, optional, setup, sr},
};
use core::ops::Range;
use std::format;

/// How many accesses a probe of the memory's size may take: save, mark, compare and restore, at
/// two places.
const PROBE_LENGTH: u8 = 8;

#[derive(Clone, Debug, Default)]
pub(super) struct Watch {
    probe: Option<Probe>,
}

/// An access past the memory of an EGA, which is allowed if the byte is written and read back.
#[derive(Clone, Debug)]
struct Probe {
    at: Address,
    accesses: u8,
    written: bool,
    /// What to report, until the byte is read back.
    fault: Option<(Stamp, Fault)>,
}

impl Watch {
    pub fn end_probe(&mut self, log: &mut Log) {
        if let Some((stamp, fault)) = self.probe.take().and_then(|probe| probe.fault) {
            log.report_at(Some(stamp), fault);
        }
    }

    /// Reports what is wrong with the place of an access, and returns the part that the card hears.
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
        let elsewhere = |probe: &Probe| fault.is_some() && (probe.at != at || len > 4);
        if self
            .probe
            .as_ref()
            .is_some_and(|probe| probe.accesses == PROBE_LENGTH || elsewhere(probe))
        {
            self.end_probe(log);
        }
        match fault {
            Some(fault) if card.chip().is_ega() && len <= 4 => {
                let fault = Some((log.now, fault));
                let probe =
                    self.probe.get_or_insert(Probe { at, accesses: 0, written: false, fault });
                probe.fault.take_if(|_| probe.written && !write);
                probe.written |= write;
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
    let (window, end) = (card.window(), Address(at.0.saturating_add(len)));
    let inside = at.max(window.start)..end.min(window.end);
    let reset: sr::Reset = card.register();
    if !card.answers() {
        log.report(Fault::of::<setup::GlobalEnable>(
            Kind::Asleep,
            "awake",
            "the access is lost: the chip is asleep, disabled or in setup mode",
            "write 46E8h = 16h, 102h = 01h, 46E8h = 0Eh first",
        ));
    } else if window.is_empty() {
        log.report(Fault::of::<MiscOutput>(
            Kind::OutsideWindow,
            "memory_enabled",
            "the access is lost: no window is mapped while MSR bit 1 is clear",
            "set bit 1 of Miscellaneous Output",
        ));
    } else if inside != (at..end) {
        let stray = if at < window.start { at } else { at.max(window.end) };
        let (first, last) = (window.start.0, window.end.0 - 1);
        log.report(Fault::of::<gr::Miscellaneous>(
            Kind::OutsideWindow,
            "memory_map",
            format!("{:X}h is outside the mapped window, {first:X}h to {last:X}h", stray.0),
            "keep within the window, or map another with GR06 bits 3 and 2",
        ));
    } else if !(reset.no_async_reset() && reset.no_sync_reset()) {
        log.report(Fault::of::<sr::Reset>(
            Kind::Illegal,
            "no_sync_reset",
            "video memory is accessed while the sequencer, which makes its cycles, is in reset",
            "write SR00 = 03h first",
        ));
    }
    Some(inside).filter(|inside| !inside.is_empty())
}

fn past_memory(card: Inspector<'_, impl Memory>, run: &Range<Address>) -> Option<Fault> {
    // Offsets rise within each half of a window, so the ends of the halves are the highest.
    let ends = [0xA_7FFF, 0xA_FFFF, run.end.0 - 1].map(Address);
    let past = |at: &Address| run.contains(at) && card.locate(*at).is_some_and(|it| !it.fitted);
    let (at, size) = (ends.into_iter().find(past)?, card.memory_size());
    let cause = format!("{:X}h is past the {size} of video memory that is installed", at.0);
    let cure = "learn the memory's size, and keep below it";
    Some(match card.if_present::<optional::CpuPaging>() {
        Some(_) => Fault::of::<optional::LowMap>(Kind::PastMemory, "base", cause, cure),
        None => Fault::of::<gr::Miscellaneous>(Kind::PastMemory, "memory_map", cause, cure),
    })
}
