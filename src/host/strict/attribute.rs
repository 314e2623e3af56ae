//! Tells when a program has lost track of the attribute controller's flip-flop.
//!
//! The card cannot know what a byte was meant as, so the signs are indirect: a byte that makes no
//! sense as what it is taken for, or an index whose data is long in coming.

use super::{
    Kind,
    finding::{ATTRIBUTE_INDEX, Fault, Log},
    inspector::{Inspector, Memory},
    route::{Event, Reached, Target},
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
const VIDEO_ENABLE: u8 = 0x20;
const LAST_INDEX: u8 = 0x14;

#[derive(Clone, Debug, Default)]
pub(super) struct Watch {
    /// What has happened since the index was written.
    since_index: Since,
    /// How many of the two reads that open a probe of the flip-flop have just been made.
    probe_reads: u8,
    /// The register that took the latest byte as data, if that was 20h with the picture off.
    took_enable: Option<Location>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Since {
    #[default]
    Nothing,
    /// The register was read, which leaves the flip-flop as it is.
    Read,
    /// The program turned to other things.
    OtherWork,
}

impl Watch {
    pub fn interrupt(&mut self) {
        self.since_index = Since::OtherWork;
    }

    /// A 20h that left the screen blank to the end was meant as an index.
    pub fn finish(&self, log: &mut Log) {
        if let Some(location) = self.took_enable {
            let cause = "the flip-flop is out of step: the 20h that should turn the picture on \
                         is taken as data";
            log.report_state(Fault::new(Kind::FlipFlop, location, cause, CURE));
        }
    }

    /// Returns whether the event is explained, as a fault or as a probe.
    pub fn check(
        &mut self,
        card: Inspector<'_, impl Memory>,
        event: &Event,
        log: &mut Log,
    ) -> bool {
        match (event.target, event.written, event.unheard) {
            (Target::Index(Bank::Ar), Some(_), None) => self.took_enable = None,
            (
                Target::Register(Reached { location: at @ Location::Attribute(_), .. }),
                Some(value),
                None,
            ) => self.took_enable = (value == VIDEO_ENABLE && !card.video_enabled()).then_some(at),
            _ => {}
        }
        let probing = self.probe_reads == 2 && event.port.0 == 0x3C0 && event.written.is_some();
        self.probe_reads = match (event.port.0, event.written, self.probe_reads) {
            (0x3C0, None, _) => 1,
            (0x3C1, None, 1) => 2,
            _ => 0,
        };
        if probing {
            self.since_index = Since::Nothing;
            return true;
        }
        let paired = card.attribute_mapping() != AttributeMapping::Word;
        let asks_flip_flop = event.reads(cr::AttributeToggle::LOCATION)
            || event.reads(xr::shared::CpuInterface::LOCATION);
        let fault = match (event.target, event.written) {
            _ if event.unheard.is_some() => None,
            (Target::Index(Bank::Ar), Some(value)) => {
                self.since_index = Since::Nothing;
                (paired && !is_index(value)).then(|| {
                    let cause = format!(
                        "the flip-flop is out of step: {value:02X}h is taken as an index, and \
                         there is no such register"
                    );
                    Fault::new(Kind::FlipFlop, ATTRIBUTE_INDEX, cause, CURE)
                })
            }
            (
                Target::Register(reached @ Reached { location: Location::Attribute(index), .. }),
                _,
            ) => match event.written {
                Some(value) if paired => self.data(card, event, reached, index, value),
                None if self.since_index == Since::Nothing => {
                    self.since_index = Since::Read;
                    None
                }
                _ => None,
            },
            (Target::Index(Bank::Ar) | Target::Nothing, _) => None,
            _ => {
                self.since_index = if asks_flip_flop { Since::Nothing } else { Since::OtherWork };
                None
            }
        };
        fault.map(|fault| log.report(fault)).is_some()
    }

    fn data(
        &self,
        card: Inspector<'_, impl Memory>,
        event: &Event,
        register: Reached,
        index: u8,
        value: u8,
    ) -> Option<Fault> {
        if event.port.0 % 2 == 1 && card.attribute_mapping() != AttributeMapping::Ega {
            return Some(Fault::new(
                Kind::FlipFlop,
                register.location,
                "3C1h can only be read, so the data is lost and the flip-flop still waits for it",
                "write the index and then the data to 3C0h, a byte at a time",
            ));
        }
        let no_sense = value & register.info.map_or(0, |info| info.reserved()) != 0;
        let repeats_index =
            self.since_index == Since::Read && index > 0x0F && value & 0x1F == index;
        // 20h alone is how a program turns the picture on: it means no register by it.
        let after_enable = index == 0 && card.video_enabled() && register.held != Some(value);
        let names_control = is_index(value) && value > 0x0F;
        let meant_as_index = names_control && (repeats_index || after_enable)
            || is_index(value) && value & VIDEO_ENABLE != 0 && no_sense;
        (meant_as_index || self.since_index == Since::OtherWork).then(|| {
            let cause = format!(
                "the flip-flop is out of step: it still waits for data after an earlier index, so \
                 {value:02X}h goes to AR{index:02X}"
            );
            Fault::new(Kind::FlipFlop, register.location, cause, CURE)
        })
    }
}

fn is_index(value: u8) -> bool {
    value & !VIDEO_ENABLE <= LAST_INDEX
}
