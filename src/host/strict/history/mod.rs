//! Records how the card reached its state: the last write to each register, DAC entry and glyph.
//! The diagnosis uses this to explain a wrong picture.

mod map_mask;
mod read_back;

pub(crate) use map_mask::TEXT_PLANES;

use super::{Access, IgnoreReason, Inspector, Log, Memory, PortEvent, Target, TargetRegister};
use crate::{
    bus::Address,
    emu::Bank,
    regs::{Location, Register, ar, cr, dac, gr, optional, sr},
};
use core::ops::Range;
use std::{vec, vec::Vec};

/// The bytes that plane 2 gives each glyph.
pub(crate) const GLYPH_BYTES: usize = 32;
/// The bytes of plane 2 that the character generator can reach.
const FONT_BYTES: usize = 0x1_0000;
/// The DAC's channel number for blue, the last level of an entry.
const BLUE: u8 = 2;
/// The plane that holds the fonts, as a map mask.
pub(crate) const FONT_PLANE: u8 = 1 << 2;
/// How many registers are tracked: MSR, SR00 to SR04, CR00 to CR18, GR00 to GR08, AR00 to AR14, the
/// PEL mask, CRF9, and XR00 to XR23.
const REGISTERS: usize = 99;

/// The position of a register in [`History::registers`], which has them in the order given above.
/// Only the registers that the diagnosis compares with a standard mode have one.
fn slot(location: Location) -> Option<usize> {
    Some(usize::from(match location {
        Location::MiscOutput => 0,
        Location::Sequencer(index @ 0..=0x04) => 1 + index,
        Location::Crtc(index @ 0..=0x18) => 6 + index,
        Location::Graphics(index @ 0..=0x08) => 31 + index,
        Location::Attribute(index @ 0..=0x14) => 40 + index,
        dac::PelMask::LOCATION => 61,
        optional::Line400::LOCATION => 62,
        Location::Extension(index @ 0..=0x23) => 63 + index,
        _ => return None,
    }))
}

/// A set of small numbers, stored as one bit each.
#[derive(Clone, Debug, Default)]
struct BitSet(Vec<u64>);

impl BitSet {
    fn insert(&mut self, number: usize) {
        if self.0.len() <= number / 64 {
            self.0.resize(number / 64 + 1, 0);
        }
        if let Some(word) = self.0.get_mut(number / 64) {
            *word |= 1 << (number % 64);
        }
    }

    fn contains(&self, number: usize) -> bool {
        self.0.get(number / 64).is_some_and(|word| word & 1 << (number % 64) != 0)
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

/// What kind of write last reached a glyph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum GlyphWriter {
    #[default]
    Unknown,
    FontLoad,
    /// A font load with odd/even addressing still on.
    OddEvenFontLoad,
    /// A write of a character to a text screen, with plane 2 in the map mask.
    Text,
    /// A write to plane 2 alone in a graphics mode: a font load, or one plane of a picture.
    OnePlane,
    /// A write to several planes in a graphics mode.
    Planes,
    /// A write in a graphics mode with chain-4.
    Pixels,
}

/// A write that was meant for a register, whether or not it arrived.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Write {
    pub access: Access,
    /// The value written. Protection may have kept some of its bits from the register.
    pub value: u8,
    /// The write went to the wrong one of 3Bx and 3Dx, and was lost.
    pub misdirected: bool,
}

#[derive(Clone, Debug, Default)]
struct Record {
    last_write: Option<Write>,
    /// The values that the register has held since the mode set, and that were then overwritten.
    earlier_values: BitSet,
}

#[derive(Clone, Debug)]
pub(crate) struct History {
    registers: Vec<Record>,
    /// The write that last completed each entry of the DAC.
    dac: Vec<Option<Access>>,
    glyphs: Vec<GlyphWriter>,
    /// Plane 2 as the latest font load left it, and the first graphics write to reach it
    /// afterwards.
    font_before_graphics: Option<(Vec<u8>, Access)>,
    /// No graphics write has reached plane 2 since the latest font load.
    font_intact: bool,
    /// The index last written to the wrong one of 3B4h and 3D4h.
    misdirected_index: u8,
    /// A mode set has been seen.
    pub mode_was_set: bool,
    /// The card has been seen to go from text to graphics.
    pub came_from_text: bool,
    /// Video memory has been written since SR04, CR14, GR06 or AR10 last changed.
    pub drawn: bool,
    /// The program has written at B8000h or above, whether or not that is mapped.
    pub wrote_color_text: bool,
    pub map_mask: map_mask::StaleMapMask,
    pub read_back: read_back::ReadBack,
    /// The text cells written since the screen last moved or changed size.
    written_cells: BitSet,
}

impl Default for History {
    fn default() -> Self {
        Self {
            registers: vec![Record::default(); REGISTERS],
            dac: vec![None; 256],
            glyphs: vec![GlyphWriter::Unknown; FONT_BYTES / GLYPH_BYTES],
            font_before_graphics: None,
            font_intact: true,
            misdirected_index: 0,
            mode_was_set: false,
            came_from_text: false,
            drawn: false,
            wrote_color_text: false,
            map_mask: Default::default(),
            read_back: Default::default(),
            written_cells: Default::default(),
        }
    }
}

impl History {
    /// The last write that was meant for a register.
    pub fn last_write(&self, location: Location) -> Option<Write> {
        self.registers.get(slot(location)?)?.last_write
    }

    /// The values that a register has held since the mode set, and that were then overwritten.
    pub fn earlier_values(&self, location: Location) -> impl Iterator<Item = u8> {
        let record = slot(location).and_then(|slot| self.registers.get(slot));
        (0..=u8::MAX)
            .filter(move |&value| record.is_some_and(|it| it.earlier_values.contains(value.into())))
    }

    /// Whether this text cell has been written since the screen last moved or changed size.
    pub fn cell_was_written(&self, cell: usize) -> bool {
        self.written_cells.contains(cell)
    }

    pub fn dac_write(&self, entry: u8) -> Option<Access> {
        self.dac.get(usize::from(entry)).copied().flatten()
    }

    /// What last wrote the glyph at this offset of plane 2.
    pub fn glyph_writer(&self, offset: usize) -> GlyphWriter {
        self.glyphs.get(offset / GLYPH_BYTES).copied().unwrap_or_default()
    }

    /// Plane 2 before graphics reached it, and the write that first did.
    pub fn font_before_graphics(&self) -> Option<(&[u8], Access)> {
        self.font_before_graphics.as_ref().map(|(plane, access)| (plane.as_slice(), *access))
    }

    fn record_mut(&mut self, location: Location) -> Option<&mut Record> {
        self.registers.get_mut(slot(location)?)
    }

    /// Records one byte of a port access, before the card sees it.
    pub(super) fn note_port(
        &mut self,
        card: Inspector<'_, impl Memory>,
        event: &PortEvent,
        now: Access,
    ) {
        self.map_mask.note_port(event);
        let Some(value) = event.written else { return };
        if event.ignored == Some(IgnoreReason::OtherCrtcPorts) {
            return self
                .note_misdirected(event.target, Write { access: now, value, misdirected: true });
        }
        if event.register().is_some_and(|register| register.location == dac::Data::LOCATION)
            && card.dac_state().channel == BLUE
            && let Some(entry) = self.dac.get_mut(usize::from(card.dac_state().index))
        {
            *entry = Some(now);
        }
        let Some((location, old, new)) = event.change() else { return };
        let Some(record) = self.record_mut(location) else { return };
        record.last_write = Some(Write { access: now, value, misdirected: false });
        if old != new {
            record.earlier_values.insert(old.into());
            self.note_change(location);
        }
        let is_mode_set = match location {
            cr::HorizontalTotal::LOCATION | cr::HorizontalDisplayEnd::LOCATION => true,
            cr::MaximumScanLine::LOCATION => {
                let [old, new] = [old, new].map(cr::MaximumScanLine::from_bits);
                old.last_line() != new.last_line()
            }
            ar::ModeControl::LOCATION => {
                let [old, new] = [old, new].map(ar::ModeControl::from_bits);
                self.came_from_text |= new.graphics() && !old.graphics();
                old.graphics() != new.graphics()
            }
            _ => false,
        };
        if is_mode_set {
            self.mode_was_set = true;
            self.map_mask = map_mask::StaleMapMask::at_mode_set(card);
            self.read_back = Default::default();
            self.registers.iter_mut().for_each(|record| record.earlier_values.clear());
        }
    }

    /// Forgets the writes to memory that a new value in this register makes irrelevant.
    fn note_change(&mut self, location: Location) {
        match location {
            cr::CursorStart::LOCATION | cr::CursorEnd::LOCATION | cr::VerticalSyncEnd::LOCATION => {
            }
            cr::CursorLocationHigh::LOCATION | cr::CursorLocationLow::LOCATION => {}
            Location::Crtc(_) => self.written_cells.clear(),
            _ => {}
        }
        match location {
            sr::MemoryMode::LOCATION | cr::UnderlineLocation::LOCATION => self.drawn = false,
            gr::Miscellaneous::LOCATION | ar::ModeControl::LOCATION => self.drawn = false,
            _ => {}
        }
    }

    fn note_misdirected(&mut self, target: Target, write: Write) {
        match target {
            Target::Index(Bank::Cr) => self.misdirected_index = write.value,
            Target::Register(TargetRegister { location: Location::Crtc(_), .. }) => {
                if let Some(record) = self.record_mut(Location::Crtc(self.misdirected_index)) {
                    record.last_write = Some(write);
                }
            }
            _ => {}
        }
    }

    /// Records a write within the mapped window, before the card sees it.
    pub(super) fn note_memory_write(
        &mut self,
        card: Inspector<'_, impl Memory>,
        range: &Range<Address>,
        byte: impl Fn(Address) -> u8,
        log: &mut Log,
    ) {
        self.drawn = true;
        if card.shows_graphics() {
            self.map_mask.note_write(card, log.now);
            self.read_back.note_write(card, range, byte, log.now);
        } else if !card.register::<sr::MemoryMode>().sequential()
            && let Some(start) = card.locate(range.start)
        {
            let first = start.offset as usize / 2;
            let count = (range.end.0.div_ceil(2) - range.start.0 / 2) as usize;
            (first..first + count).for_each(|cell| self.written_cells.insert(cell));
        }
        if card.map_mask() & FONT_PLANE != 0 {
            self.note_glyph_write(card, range, log);
        }
    }

    /// Records what kind of write reached which glyphs, if the write reaches plane 2.
    fn note_glyph_write(
        &mut self,
        card: Inspector<'_, impl Memory>,
        range: &Range<Address>,
        log: &mut Log,
    ) {
        let Some(start) = card.locate(range.start) else { return };
        let addressing: sr::MemoryMode = card.register();
        let len = range.end.0 - range.start.0;
        // In odd/even and chain-4 addressing, the following bytes go to other planes.
        let is_planar = addressing.sequential() && !addressing.chain4();
        let spread = if is_planar { 1 } else { len.min(4) };
        let following = (1..spread).filter_map(|byte| card.locate(range.start.offset(byte)));
        let planes = following.fold(start.write_planes, |planes, it| planes | it.write_planes);
        if planes & FONT_PLANE == 0 {
            return;
        }
        let in_graphics = card.shows_graphics();
        let writer = match (in_graphics, planes == FONT_PLANE) {
            (true, _) if addressing.chain4() => GlyphWriter::Pixels,
            (true, true) => GlyphWriter::OnePlane,
            (true, false) => GlyphWriter::Planes,
            // A font may be loaded through the text window too, but not with odd/even addressing.
            (false, true) if is_planar => GlyphWriter::FontLoad,
            (false, _) if range.start >= Address::MONO => GlyphWriter::Text,
            (false, _) if addressing.sequential() => GlyphWriter::FontLoad,
            (false, _) => GlyphWriter::OddEvenFontLoad,
        };
        if in_graphics && self.font_intact {
            self.font_before_graphics = Some((card.plane(2).take(FONT_BYTES).collect(), log.now));
            log.keep_backtrace(sr::MapMask::LOCATION);
        }
        if writer != GlyphWriter::Text {
            self.font_intact = !in_graphics;
        }
        let end = if len > 1 { card.locate(range.start.offset(len - 1)) } else { None };
        let (first, last) = (start.offset as usize, end.unwrap_or(start).offset as usize);
        // If the write wraps round within the plane, count every glyph as written.
        let (first, last) = if last < first { (0, usize::MAX) } else { (first, last) };
        let glyphs = first / GLYPH_BYTES..=last.min(FONT_BYTES - 1) / GLYPH_BYTES;
        self.glyphs.get_mut(glyphs).unwrap_or_default().fill(writer);
    }
}
