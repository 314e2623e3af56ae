//! Writes that take bits from latches that were not loaded for them.

use super::{
    Kind,
    finding::{Fault, Log},
    inspector::{Inspector, Memory},
    route::Event,
};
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

/// Where the latches came from.
#[derive(Clone, Debug, Default)]
pub(super) struct Latches {
    source: Option<Source>,
    /// The addresses of the latest write, unless it took bits from the latches.
    plain_write: Option<Range<Address>>,
}

#[derive(Clone, Debug)]
struct Source {
    at: Address,
    offset: u32,
    /// The write that the read followed, if it put the byte there.
    prepared_by: Option<Range<Address>>,
    /// The byte has been written since, so the read was for that write.
    spent: bool,
}

impl Latches {
    /// What a read loaded in one memory map is of no use in the next.
    pub fn note(&mut self, event: &Event) {
        if matches!(event.change(), Some((gr::Miscellaneous::LOCATION, old, new)) if old != new) {
            self.source = None;
        }
    }

    pub fn read(&mut self, card: Inspector<'_, impl Memory>, run: Range<Address>, log: &mut Log) {
        if card.if_present().is_some_and(optional::WriteBitMaskControl::read_modify_write) {
            log.report(Fault::of::<optional::WriteBitMaskControl>(
                Kind::Illegal,
                "read_modify_write",
                "a read of video memory is illegal while read-modify-write cycles are on",
                "clear XR23 bit 3 before reading",
            ));
        }
        let last = Address(run.end.0 - 1);
        let written = self.plain_write.take();
        self.source = card.locate(last).map(|place| Source {
            at: last,
            offset: place.offset,
            prepared_by: written.filter(|written| written.contains(&last)),
            spent: false,
        });
    }

    pub fn write(
        &mut self,
        card: Inspector<'_, impl Memory>,
        run: Range<Address>,
        byte: impl Fn(Address) -> u8,
        log: &mut Log,
    ) {
        let path = DataPath::of(card);
        self.plain_write = Some(run.clone());
        if path.may_use_latches() {
            for address in (run.start.0..run.end.0).map(Address) {
                let kept = path.latched_bits(byte(address));
                if kept == 0 {
                    continue;
                }
                self.plain_write = None;
                if let Some(fault) = self.stale(card, &path, address, kept) {
                    log.report(fault);
                    break;
                }
            }
        }
        if let Some(source) = &mut self.source {
            source.spent |= run.contains(&source.at);
        }
    }

    fn stale(
        &self,
        card: Inspector<'_, impl Memory>,
        path: &DataPath,
        at: Address,
        kept: u8,
    ) -> Option<Fault> {
        let place = card.locate(at).filter(|place| place.write_planes != 0)?;
        let whence = match &self.source {
            // The latches cannot be read, so a BIOS saves them by way of the last byte of memory.
            None if path.copies && place.offset % 0x4000 == 0x3FFF => return None,
            None => "no read has loaded them".into(),
            Some(_) if path.copies => return None,
            Some(source) => {
                let held = card.memory().as_chunks::<4>().0.get(place.offset as usize)?;
                let differs =
                    (held.iter().zip(card.latches()).enumerate()).any(|(plane, (held, latch))| {
                        place.write_planes >> plane & 1 != 0 && (held ^ latch) & kept != 0
                    });
                let same_byte = source.offset == place.offset;
                let parked = !(source.spent || same_byte || on_screen(card, source.offset))
                    || source.prepared_by.as_ref().is_some_and(|run| {
                        !run.contains(&at) && (!source.spent || run.end.0 - run.start.0 <= 4)
                    });
                // Write mode 3 draws text on one background from a single read.
                let forgotten = source.spent && !same_byte && path.mode != WriteMode::Mask;
                if parked || !(differs || forgotten) {
                    return None;
                }
                let when = if same_byte { ", before the last write to it" } else { "" };
                format!("they were last loaded from {:X}h{when}", source.at.0)
            }
        };
        let cause = format!(
            "the write to {:X}h takes the bits {kept:02X}h from stale latches: {whence}",
            at.0
        );
        let cure = "read each byte just before you write it, a byte at a time";
        Some(match path.mode {
            WriteMode::Latches | WriteMode::Mask => {
                Fault::of::<gr::GraphicsMode>(Kind::StaleLatches, "write_mode", cause, cure)
            }
            _ if path.combines => {
                Fault::of::<gr::DataRotate>(Kind::StaleLatches, "function", cause, cure)
            }
            _ => Fault::of::<gr::BitMask>(Kind::StaleLatches, "mask", cause, cure),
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
    /// The latches are the very data that is to be written.
    copies: bool,
    /// Masking by the memory itself, which needs no read.
    memory_mask: optional::WriteBitMaskControl,
    pattern: u8,
}

impl DataPath {
    fn of(card: Inspector<'_, impl Memory>) -> Self {
        let (mode, rotate) =
            (card.register::<gr::GraphicsMode>().write_mode(), card.register::<gr::DataRotate>());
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

/// Whether the display fetches this plane offset, as far as a mode with masked writes goes.
fn on_screen(card: Inspector<'_, impl Memory>, offset: u32) -> bool {
    let start = u16::from_be_bytes([
        card.register::<cr::StartAddressHigh>().address(),
        card.register::<cr::StartAddressLow>().address(),
    ]);
    let cell: cr::MaximumScanLine = card.register();
    let row_height = (u32::from(cell.last_line().get()) + 1) << u8::from(cell.double_scan());
    let rows = u32::from(card.timing().size().height).div_ceil(row_height);
    let row = u32::from(card.register::<cr::Offset>().character_pairs()) * 2;
    // What lies before the start address is another page, or below a split.
    !card.has_mode()
        || !card.register::<cr::ModeControl>().byte_mode()
        || offset < u32::from(start) + rows * row
}
