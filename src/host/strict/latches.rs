//! Detects writes to video memory that take bits from stale latches.
//!
//! A masked write takes its other bits from the latches, so the program must read the same byte
//! first. Some programs reuse the latches on purpose, and those patterns are allowed.

use super::{Finding, Inspector, Kind, Log, Memory, PortEvent};
use crate::{
    bus::Address,
    regs::{
        Register, cr,
        gr::{self, Function, WriteMode},
        optional::{self, MaskSource},
    },
};
use core::ops::Range;
use std::format;

/// The size of a plane on a 64 KiB EGA. Every other size is a multiple of it.
const MIN_PLANE_BYTES: u32 = 0x4000;
/// The widest single access, in bytes. A longer write is a block.
const MAX_SCRATCH_BYTES: u32 = 4;

#[derive(Clone, Debug, Default)]
pub(super) struct LatchCheck {
    last_load: Option<LatchLoad>,
    /// The addresses of the latest write, unless it took bits from the latches.
    plain_write: Option<Range<Address>>,
}

/// The read that last loaded the latches.
#[derive(Clone, Debug)]
struct LatchLoad {
    at: Address,
    offset: u32,
    /// The write just before the read, if it stored this byte. That is how programs preload the
    /// latches with a chosen value.
    prepared_by: Option<Range<Address>>,
    /// The byte has been written since, so the read has served its purpose.
    used: bool,
}

impl LatchCheck {
    /// Forgets the last read when GR06 changes, since it was made under another memory map.
    pub fn note_port(&mut self, event: &PortEvent) {
        if matches!(event.change(), Some((gr::Miscellaneous::LOCATION, old, new)) if old != new) {
            self.last_load = None;
        }
    }

    pub fn check_read(
        &mut self,
        card: Inspector<'_, impl Memory>,
        range: Range<Address>,
        log: &mut Log,
    ) {
        if card.if_present().is_some_and(optional::WriteBitMaskControl::read_modify_write) {
            log.report(Finding::of::<optional::WriteBitMaskControl>(
                Kind::Illegal,
                "read_modify_write",
                "a read of video memory is illegal while read-modify-write cycles are on",
                "clear XR23 bit 3 before reading",
            ));
        }
        let last = Address(range.end.0 - 1);
        let written = self.plain_write.take();
        self.last_load = card.locate(last).map(|place| LatchLoad {
            at: last,
            offset: place.offset,
            prepared_by: written.filter(|written| written.contains(&last)),
            used: false,
        });
    }

    pub fn check_write(
        &mut self,
        card: Inspector<'_, impl Memory>,
        range: Range<Address>,
        byte: impl Fn(Address) -> u8,
        log: &mut Log,
    ) {
        let path = DataPath::of(card);
        self.plain_write = Some(range.clone());
        if path.may_use_latches() {
            for address in (range.start.0..range.end.0).map(Address) {
                let kept = path.latched_bits(byte(address));
                if kept == 0 {
                    continue;
                }
                self.plain_write = None;
                if let Some(fault) = self.stale_fault(card, &path, address, kept) {
                    log.report(fault);
                    break;
                }
            }
        }
        if let Some(load) = &mut self.last_load {
            load.used |= range.contains(&load.at);
        }
    }

    /// The fault in a write to `at` that takes the bits `kept` from the latches, if they are stale.
    fn stale_fault(
        &self,
        card: Inspector<'_, impl Memory>,
        path: &DataPath,
        at: Address,
        kept: u8,
    ) -> Option<Finding> {
        let place = card.locate(at).filter(|place| place.write_planes != 0)?;
        let reason = match &self.last_load {
            // The latches cannot be read directly, so a BIOS saves them in the last byte of memory.
            None if path.copies && (place.offset + 1).is_multiple_of(MIN_PLANE_BYTES) => {
                return None;
            }
            None => "no read has loaded them".into(),
            Some(_) if path.copies => return None,
            Some(load) => {
                let stored = card.planes_by_offset().get(place.offset as usize)?;
                let mut planes = stored.iter().zip(card.latches()).enumerate();
                let differs = planes.any(|(plane, (stored, latch))| {
                    place.write_planes & 1 << plane != 0 && (stored ^ latch) & kept != 0
                });
                let same_byte = load.offset == place.offset;
                let from_off_screen = !load.used && !same_byte && !on_screen(card, load.offset);
                let from_scratch_byte = load.prepared_by.as_ref().is_some_and(|range| {
                    !range.contains(&at)
                        && (!load.used || range.end.0 - range.start.0 <= MAX_SCRATCH_BYTES)
                });
                // Write mode 3 can draw a whole line of text on one background from a single read.
                let missed_read = load.used && !same_byte && path.mode != WriteMode::Mask;
                if from_off_screen || from_scratch_byte || !(differs || missed_read) {
                    return None;
                }
                let when = if same_byte { ", before the last write to it" } else { "" };
                format!("they were last loaded from {:X}h{when}", load.at.0)
            }
        };
        let cause = format!(
            "the write to {:X}h takes the bits {kept:02X}h from stale latches: {reason}",
            at.0
        );
        let cure = "read each byte just before you write it, a byte at a time";
        Some(match path.mode {
            WriteMode::Latches | WriteMode::Mask => {
                Finding::of::<gr::GraphicsMode>(Kind::StaleLatches, "write_mode", cause, cure)
            }
            _ if path.combines => {
                Finding::of::<gr::DataRotate>(Kind::StaleLatches, "function", cause, cure)
            }
            _ => Finding::of::<gr::BitMask>(Kind::StaleLatches, "mask", cause, cure),
        })
    }
}

/// How a write is made from the processor's byte and the latches.
struct DataPath {
    mode: WriteMode,
    rotate: u32,
    /// The ALU is in use.
    combines: bool,
    bit_mask: u8,
    /// The write stores the latches unchanged: a latch copy.
    copies: bool,
    /// The 82C453's write bit mask (XR23). The memory chips apply it, so it needs no read.
    memory_mask: optional::WriteBitMaskControl,
    /// The value of that mask, if it comes from its own register.
    pattern: u8,
}

impl DataPath {
    fn of(card: Inspector<'_, impl Memory>) -> Self {
        let mode = card.register::<gr::GraphicsMode>().write_mode();
        let rotate: gr::DataRotate = card.register();
        let bit_mask = card.register::<gr::BitMask>().mask();
        Self {
            mode,
            rotate: rotate.count().get().into(),
            combines: rotate.function() != Function::Replace,
            bit_mask,
            copies: mode == WriteMode::Latches || bit_mask == 0,
            memory_mask: card.if_present().unwrap_or_default(),
            pattern: card.register::<optional::WriteBitMask>().mask(),
        }
    }

    fn may_use_latches(&self) -> bool {
        !self.memory_mask.read_modify_write()
            && [0, u8::MAX].iter().any(|byte| self.latched_bits(*byte) != 0)
    }

    /// The bits of memory that a write of `byte` sets from the latches.
    fn latched_bits(&self, byte: u8) -> u8 {
        let rotated = byte.rotate_right(self.rotate);
        let latched = match self.mode {
            _ if self.combines || self.copies => u8::MAX,
            WriteMode::Mask => !(self.bit_mask & rotated),
            _ => !self.bit_mask,
        };
        match self.memory_mask.source() {
            _ if !self.memory_mask.enabled() => latched,
            MaskSource::BitMask => latched & self.bit_mask,
            MaskSource::Data => latched & rotated,
            _ => latched & self.pattern,
        }
    }
}

/// Whether this plane offset may be visible. Only byte addressing, which the planar modes use, is
/// worked out: in any other mode the answer is yes.
fn on_screen(card: Inspector<'_, impl Memory>, offset: u32) -> bool {
    let scans = if card.register::<cr::MaximumScanLine>().double_scan() { 2 } else { 1 };
    let rows =
        u32::from(card.timing().size().height).div_ceil(scans * u32::from(card.row_height()));
    // Offsets before the start address may be another page, or show below a split.
    let end = u32::from(card.start_address()) + rows * u32::from(card.row_pitch());
    !card.has_mode() || !card.register::<cr::ModeControl>().byte_mode() || offset < end
}
