//! Detects that a program has lost track of the attribute controller's flip-flop, which decides
//! whether a write to 3C0h is an index or data.
//!
//! The card cannot know what the program intended, so the evidence is indirect: a byte that is
//! invalid in the role that it lands in, or data that comes long after its index.

use super::{
    ATTRIBUTE_INDEX, Finding, INDEX_BITS, Inspector, Kind, Log, Memory, PortEvent, Target,
    TargetRegister, VIDEO_ENABLE,
};
use crate::{
    emu::Bank,
    regs::{
        Location, Register, cr,
        xr::{self, AttributeMapping},
    },
};
use std::format;

const CURE: &str = "read Input Status 1 (3DAh, or 3BAh in monochrome modes) before each index";
const LAST_PALETTE_INDEX: u8 = 0x0F;
const LAST_INDEX: u8 = 0x14;

#[derive(Clone, Debug, Default)]
pub(super) struct FlipFlopCheck {
    /// What has happened since the index was written.
    since_index: SinceIndex,
    /// A probe of the flip-flop starts by reading 3C0h and then 3C1h. This counts those reads.
    probe_reads: u8,
    /// The register that just took 20h as data while the picture was off.
    lost_enable: Option<Location>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum SinceIndex {
    #[default]
    Nothing,
    /// The register was read, which leaves the flip-flop as it is.
    Read,
    /// The program accessed memory or another register.
    OtherAccess,
}

impl FlipFlopCheck {
    pub fn note_memory_access(&mut self) {
        self.since_index = SinceIndex::OtherAccess;
    }

    /// Reports a last write of 20h that landed as data, and so left the screen blank.
    pub fn finish(&self, log: &mut Log) {
        if let Some(location) = self.lost_enable {
            let cause = "the flip-flop is out of step: the 20h that should turn the picture on \
                         is taken as data";
            log.report_state(Finding::new(Kind::FlipFlop, location, cause, CURE));
        }
    }

    /// Returns true if the event was reported here or belongs to a probe, and needs no other check.
    pub fn check(
        &mut self,
        card: Inspector<'_, impl Memory>,
        event: &PortEvent,
        log: &mut Log,
    ) -> bool {
        // The addressed attribute register and its index, if the card responds.
        let attribute = event.register().and_then(|register| match register.location {
            Location::Attribute(index) => Some((register, index)),
            _ => None,
        });
        if let Some(value) = event.written {
            if let Some((register, _)) = attribute {
                let meant_to_enable = value == VIDEO_ENABLE && !card.video_enabled();
                self.lost_enable = meant_to_enable.then_some(register.location);
            } else if event.target == Target::Index(Bank::Ar) && event.ignored.is_none() {
                self.lost_enable = None;
            }
        }
        let probing = self.probe_reads == 2 && event.port.0 == 0x3C0 && event.written.is_some();
        self.probe_reads = match (event.port.0, event.written, self.probe_reads) {
            (0x3C0, None, _) => 1,
            (0x3C1, None, 1) => 2,
            _ => 0,
        };
        if probing {
            self.since_index = SinceIndex::Nothing;
            return true;
        }
        let uses_flip_flop = card.attribute_mapping() != AttributeMapping::Word;
        let reads_flip_flop = event.reads(cr::AttributeToggle::LOCATION)
            || event.reads(xr::shared::CpuInterface::LOCATION);
        let mut fault = None;
        match (event.target, attribute, event.written) {
            _ if event.ignored.is_some() => {}
            (Target::Index(Bank::Ar), _, Some(value)) => {
                self.since_index = SinceIndex::Nothing;
                if uses_flip_flop && !is_index(value) {
                    let cause = format!(
                        "the flip-flop is out of step: {value:02X}h is taken as an index, and \
                         there is no such register"
                    );
                    fault = Some(Finding::new(Kind::FlipFlop, ATTRIBUTE_INDEX, cause, CURE));
                }
            }
            (_, Some((register, index)), Some(value)) if uses_flip_flop => {
                fault = self.data_fault(card, event, register, index, value);
            }
            (_, Some(_), None) if self.since_index == SinceIndex::Nothing => {
                self.since_index = SinceIndex::Read;
            }
            (_, Some(_), _) | (Target::Index(Bank::Ar) | Target::Nothing, ..) => {}
            _ if reads_flip_flop => self.since_index = SinceIndex::Nothing,
            _ => self.since_index = SinceIndex::OtherAccess,
        }
        let Some(fault) = fault else { return false };
        log.report(fault);
        true
    }

    /// The fault in a data write to AR`index`, if the byte was probably meant as an index.
    fn data_fault(
        &self,
        card: Inspector<'_, impl Memory>,
        event: &PortEvent,
        register: TargetRegister,
        index: u8,
        value: u8,
    ) -> Option<Finding> {
        if event.port.0 % 2 == 1 && card.attribute_mapping() != AttributeMapping::Ega {
            return Some(Finding::new(
                Kind::FlipFlop,
                register.location,
                "3C1h can only be read, so the data is lost and the flip-flop still waits for it",
                "write the index and then the data to 3C0h, a byte at a time",
            ));
        }
        let sets_reserved_bits = value & register.info.map_or(0, |info| info.reserved()) != 0;
        let repeats_index = self.since_index == SinceIndex::Read
            && index > LAST_PALETTE_INDEX
            && value & INDEX_BITS == index;
        // A program writes the index 20h to turn the picture on, not to select AR00.
        let after_enable = index == 0 && card.video_enabled() && register.value != Some(value);
        let is_control_index = is_index(value) && value > LAST_PALETTE_INDEX;
        let meant_as_index = is_control_index && (repeats_index || after_enable)
            || is_index(value) && value & VIDEO_ENABLE != 0 && sets_reserved_bits;
        (meant_as_index || self.since_index == SinceIndex::OtherAccess).then(|| {
            let cause = format!(
                "the flip-flop is out of step: it still waits for data after an earlier index, so \
                 {value:02X}h goes to AR{index:02X}"
            );
            Finding::new(Kind::FlipFlop, register.location, cause, CURE)
        })
    }
}

fn is_index(value: u8) -> bool {
    value & !VIDEO_ENABLE <= LAST_INDEX
}
