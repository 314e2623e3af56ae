//! How the card came to its state: who last wrote each register, colour and glyph.

mod map_mask;
mod read_back;
mod text_writes;

pub(crate) use map_mask::TEXT_PLANES;

use super::{
    finding::{Log, Stamp},
    inspector::{Inspector, Memory},
    route::{Event, Reached, Target, Unheard},
};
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
/// The plane that holds the fonts, as a map mask.
pub(crate) const FONT_PLANE: u8 = 1 << 2;
/// Miscellaneous Output, SR00 to SR04, CR00 to CR18, GR00 to GR08, AR00 to AR14, the PEL mask, CRF9,
/// and XR00 to XR23.
const REGISTERS: usize = 99;

/// The place of a register in [`History::registers`].
fn place(location: Location) -> Option<usize> {
    Some(usize::from(match location {
        Location::MiscOutput => 0,
        Location::Sequencer(index @ 0..5) => 1 + index,
        Location::Crtc(index @ 0..25) => 6 + index,
        Location::Graphics(index @ 0..9) => 31 + index,
        Location::Attribute(index @ 0..21) => 40 + index,
        dac::PelMask::LOCATION => 61,
        optional::Line400::LOCATION => 62,
        Location::Extension(index @ 0..0x24) => 63 + index,
        _ => return None,
    }))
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

/// A write that was meant for a register.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Write {
    pub stamp: Stamp,
    /// Protection may have refused some of it.
    pub value: u8,
    /// It went to the one of 3Bx and 3Dx at which nothing answers.
    pub misdirected: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    last_write: Option<Write>,
    /// A bit for each value that the register has given up since the mode was set.
    earlier_values: [u64; 4],
}

#[derive(Clone, Debug)]
pub(crate) struct History {
    registers: Vec<Record>,
    /// The write that last completed each entry of the DAC.
    dac: Vec<Option<Stamp>>,
    glyphs: Vec<GlyphWriter>,
    /// Plane 2 as the latest font load left it, and the first write of graphics after that.
    lost_font: Option<(Vec<u8>, Stamp)>,
    font_loaded_since: bool,
    /// The index last written to the CRT controller's other port.
    misdirected_index: u8,
    /// A mode has been set since the watch began.
    pub mode_was_set: bool,
    /// The card has been seen to go from text to graphics.
    pub came_from_text: bool,
    /// Memory has been written since its layout, or the way it is shown, last changed.
    pub drawn: bool,
    /// A write has been aimed at colour text, whether or not the card took it.
    pub aimed_at_text: bool,
    pub map_mask: map_mask::StaleMapMask,
    pub read_back: read_back::ReadBack,
    pub text_writes: text_writes::TextWrites,
}

impl Default for History {
    fn default() -> Self {
        Self {
            registers: vec![Record::default(); REGISTERS],
            dac: vec![None; 256],
            glyphs: vec![GlyphWriter::Unknown; FONT_BYTES / GLYPH_BYTES],
            lost_font: None,
            font_loaded_since: true,
            misdirected_index: 0,
            mode_was_set: false,
            came_from_text: false,
            drawn: false,
            aimed_at_text: false,
            map_mask: Default::default(),
            read_back: Default::default(),
            text_writes: Default::default(),
        }
    }
}

impl History {
    /// The last write that was meant for a register that modes are compared by.
    pub fn last_write(&self, location: Location) -> Option<Write> {
        self.registers.get(place(location)?)?.last_write
    }

    /// The values that such a register has given up since the mode was set.
    pub fn earlier_values(&self, location: Location) -> impl Iterator<Item = u8> {
        let record = place(location).and_then(|place| self.registers.get(place));
        let words = record.map_or([0; 4], |record| record.earlier_values);
        let held = move |value: &u8| {
            words.get(usize::from(value / 64)).is_some_and(|word| word >> (value % 64) & 1 != 0)
        };
        (0..=u8::MAX).filter(held)
    }

    pub fn dac_write(&self, entry: u8) -> Option<Stamp> {
        self.dac.get(usize::from(entry)).copied().flatten()
    }

    /// What last wrote the glyph at this offset of plane 2.
    pub fn glyph_writer(&self, offset: usize) -> GlyphWriter {
        self.glyphs.get(offset / GLYPH_BYTES).copied().unwrap_or_default()
    }

    /// Plane 2 before graphics reached it, and the write that first did.
    pub fn lost_font(&self) -> Option<(&[u8], Stamp)> {
        self.lost_font.as_ref().map(|(plane, stamp)| (plane.as_slice(), *stamp))
    }

    /// Looks at one byte of a port access, before the card does.
    pub(super) fn port(&mut self, card: Inspector<'_, impl Memory>, event: &Event, now: Stamp) {
        self.map_mask.port(event);
        let Some(value) = event.written else { return };
        if event.unheard == Some(Unheard::OtherCrtcPorts) {
            return self.misdirected(event.target, Write { stamp: now, value, misdirected: true });
        }
        let Some(reached) = event.reached() else { return };
        if reached.location == dac::Data::LOCATION && card.dac_state().channel == 2 {
            let entry = self.dac.get_mut(usize::from(card.dac_state().index));
            entry.into_iter().for_each(|entry| *entry = Some(now));
        }
        let Some((location, old, new)) = event.change() else { return };
        let Some(record) = place(location).and_then(|place| self.registers.get_mut(place)) else {
            return;
        };
        record.last_write = Some(Write { stamp: now, value, misdirected: false });
        if let Some(word) = record.earlier_values.get_mut(usize::from(old / 64)) {
            *word |= u64::from(old != new) << (old % 64);
        }
        if old != new {
            self.text_writes.register_changed(location);
        }
        let sets_a_mode = match location {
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
        if sets_a_mode {
            self.mode_was_set = true;
            self.map_mask = map_mask::StaleMapMask::at_mode_set(card);
            self.read_back = Default::default();
            self.registers.iter_mut().for_each(|record| record.earlier_values = [0; 4]);
        }
        self.drawn &= old == new
            || !matches!(
                location,
                sr::MemoryMode::LOCATION
                    | cr::UnderlineLocation::LOCATION
                    | gr::Miscellaneous::LOCATION
                    | ar::ModeControl::LOCATION
            );
    }

    fn misdirected(&mut self, target: Target, write: Write) {
        match target {
            Target::Index(Bank::Cr) => self.misdirected_index = write.value,
            Target::Register(Reached { location: Location::Crtc(_), .. }) => {
                let place = place(Location::Crtc(self.misdirected_index));
                if let Some(record) = place.and_then(|place| self.registers.get_mut(place)) {
                    record.last_write = Some(write);
                }
            }
            _ => {}
        }
    }

    /// Looks at a write that the card will hear, before it does.
    pub(super) fn memory(
        &mut self,
        card: Inspector<'_, impl Memory>,
        run: &Range<Address>,
        byte: impl Fn(Address) -> u8,
        log: &mut Log,
    ) {
        self.drawn = true;
        if card.register::<ar::ModeControl>().graphics() {
            self.map_mask.write(card, log.now);
            self.read_back.write(card, run, byte, log.now);
        } else {
            self.text_writes.write(card, run);
        }
        self.glyph_write(card, run, log);
    }

    fn glyph_write(
        &mut self,
        card: Inspector<'_, impl Memory>,
        run: &Range<Address>,
        log: &mut Log,
    ) {
        if card.register::<sr::MapMask>().planes().get() & FONT_PLANE == 0 {
            return;
        }
        let Some(start) = card.locate(run.start) else { return };
        let (addressing, len) = (card.register::<sr::MemoryMode>(), run.end.0 - run.start.0);
        // In odd/even and chain-4 addressing, the following bytes go to other planes.
        let spread = if addressing.sequential() && !addressing.chain4() { 1 } else { len.min(4) };
        let following = (1..spread).filter_map(|byte| card.locate(run.start.offset(byte)));
        let planes = following.fold(start.write_planes, |planes, it| planes | it.write_planes);
        if planes & FONT_PLANE == 0 {
            return;
        }
        let end = (len > 1).then(|| card.locate(run.start.offset(len - 1))).flatten();
        let (first, last) = (start.offset, end.unwrap_or(start).offset);
        let in_graphics = card.register::<ar::ModeControl>().graphics();
        let writer = match (in_graphics, planes == FONT_PLANE) {
            (true, _) if addressing.chain4() => GlyphWriter::Pixels,
            (true, true) => GlyphWriter::OnePlane,
            (true, false) => GlyphWriter::Planes,
            (false, _) if run.start >= Address::MONO => GlyphWriter::Text,
            (false, _) if addressing.sequential() => GlyphWriter::FontLoad,
            (false, _) => GlyphWriter::OddEvenFontLoad,
        };
        // A font may be loaded through the text window too, but never with odd/even addressing.
        let is_load = addressing.sequential() && planes == FONT_PLANE && !addressing.chain4();
        let writer = if is_load && !in_graphics { GlyphWriter::FontLoad } else { writer };
        if in_graphics && self.font_loaded_since {
            self.lost_font = Some((card.plane(2).take(FONT_BYTES).collect(), log.now));
            log.keep_stack(sr::MapMask::LOCATION);
        }
        self.font_loaded_since = match writer {
            GlyphWriter::Text => self.font_loaded_since,
            _ => !in_graphics,
        };
        // A run that wraps round in a plane has passed over all of it.
        let (first, last) = if last < first { (0, u32::MAX) } else { (first, last) };
        let [first, last] =
            [first, last.min(FONT_BYTES as u32 - 1)].map(|at| at as usize / GLYPH_BYTES);
        self.glyphs.get_mut(first..=last).unwrap_or_default().fill(writer);
    }
}
