//! Describes what happens to the picture when a register field differs from a standard mode's
//! value. The CRT controller's fields are in `crtc`, and the extension registers' in `extensions`.

mod crtc;
pub(super) mod extensions;

use crate::{
    mode::{Layout, Mode},
    regs::{self, Info, Location, Register, ar, gr},
    strict::{Inspector, Memory},
};
use std::{format, string::String, vec::Vec};

/// The effect of one or more fields that differ from the mode.
pub(super) struct Effect {
    /// The fields' bits in the register.
    pub bits: u8,
    /// Whether programs change these fields without leaving the mode, as they do the start address.
    pub adjustable: bool,
    pub description: String,
}

/// The effects of the fields in which `value` differs from `standard`. Fields with no effect in
/// this mode are left out.
pub(super) fn of(
    card: Inspector<'_, impl Memory>,
    mode: &Mode,
    info: &Info,
    value: u8,
    standard: u8,
) -> Vec<Effect> {
    let mut effects: Vec<Effect> = Vec::new();
    for field in info.fields {
        let (now, usual) = (field.value(value), field.value(standard));
        if now == usual {
            continue;
        }
        let change = FieldChange { card, mode, field: field.name, now, usual };
        if let Some(effect) = change.effect(info.location) {
            add(&mut effects, Effect { bits: field.mask(), ..effect });
        }
    }
    effects
}

/// Adds an effect, or merges it into an earlier one with the same description.
fn add(effects: &mut Vec<Effect>, effect: Effect) {
    match effects.iter_mut().find(|known| known.description == effect.description) {
        Some(same) => same.bits |= effect.bits,
        None => effects.push(effect),
    }
}

/// A field that holds `now` instead of the mode's value, `usual`. `field` is its name in the
/// register maps.
struct FieldChange<'a, M> {
    card: Inspector<'a, M>,
    mode: &'a Mode,
    field: &'static str,
    now: u8,
    usual: u8,
}

/// The effect of a field that is part of the mode's definition.
fn defines(description: impl Into<String>) -> Option<Effect> {
    Some(Effect { bits: 0, adjustable: false, description: description.into() })
}

/// The effect of a field that programs adjust within a mode.
fn adjusts(description: impl Into<String>) -> Option<Effect> {
    Some(Effect { bits: 0, adjustable: true, description: description.into() })
}

impl<M: Memory> FieldChange<'_, M> {
    /// The effect, or `None` if there is none in this mode. The caller fills in its `bits`.
    fn effect(&self, location: Location) -> Option<Effect> {
        match location {
            Location::MiscOutput => self.general(),
            Location::Sequencer(index) => self.sequencer(index),
            Location::Crtc(index @ (0x00..=0x07 | 0x10..=0x12 | 0x15 | 0x16)) => self.timing(index),
            Location::Crtc(index) => self.addressing(index),
            Location::Graphics(index) => self.graphics(index),
            Location::Attribute(index) => self.attribute(index),
            // The PEL mask.
            _ => adjusts("colours lose the bits that are clear in it, and show as others"),
        }
    }

    /// Chooses the description for a one-bit field by its current value.
    fn flag(&self, set: &'static str, clear: &'static str) -> &'static str {
        if self.now != 0 { set } else { clear }
    }

    /// The mode's value for the register `R`.
    fn usual<R: Register>(&self) -> R {
        R::from_bits(self.mode.registers.at(R::LOCATION).unwrap_or(0))
    }

    /// The fallback for a field that has no description of its own.
    fn other(&self) -> Option<Effect> {
        defines(format!("{} is {}, not {}", self.field.replace('_', " "), self.now, self.usual))
    }

    fn general(&self) -> Option<Effect> {
        let timing = self.card.timing();
        match self.field {
            "crtc_ports" => defines(self.flag(
                "the CRT controller is at 3D4h, and does not answer at 3B4h",
                "the CRT controller is at 3B4h, and does not answer at 3D4h",
            )),
            "memory_enabled" => defines("the processor cannot reach video memory"),
            "clock" => defines(format!(
                "the dot clock is {}, not {}, which gives {} and {}",
                timing.dot_clock,
                self.mode.dot_clock(),
                timing.hsync(),
                timing.vsync()
            )),
            "usual_page" if !self.usual::<gr::Miscellaneous>().chain_odd_even() => None,
            "usual_page" => defines("odd/even addressing reaches the page that is not shown"),
            "hsync" | "vsync" => defines(
                "the sync polarities tell the monitor another number of lines, so the picture \
                 has the wrong height, or on a TTL monitor the wrong colours",
            ),
            _ => self.other(),
        }
    }

    fn sequencer(&self, index: u8) -> Option<Effect> {
        match (index, self.field) {
            (0, _) => defines("the sequencer is stopped, and the screen blank"),
            (_, "eight_dots") => defines(self.flag(
                "characters are 8 dots wide, not 9",
                "characters are 9 dots wide, not 8, so an empty column follows each",
            )),
            (_, "half_dot_clock") => defines(self.flag(
                "the dot clock is halved, so dots are twice as wide and the line rate is half",
                "the dot clock is not halved, so dots are half as wide and the line rate is double",
            )),
            (_, "load_every_second" | "load_every_fourth") => {
                defines("the shift registers skip loads, so columns are missing")
            }
            (_, "slow_cpu") => None,
            (_, "screen_off") => adjusts("the screen is off"),
            (2, _) => {
                let by_plane =
                    matches!(self.mode.layout, Layout::Planar | Layout::Unchained | Layout::Mono);
                let planes = |mask: u8| (0..4).filter(|n| mask >> n & 1 != 0).collect::<Vec<u8>>();
                let (lost, stray) =
                    (planes(self.usual & !self.now), planes(self.now & !self.usual));
                let description = match (lost.is_empty(), self.mode.is_text()) {
                    (false, _) => format!("writes do not reach planes {lost:?}"),
                    (true, true) => {
                        format!("text is also written to planes {stray:?}, and the font is in 2")
                    }
                    (true, false) => return None,
                };
                if by_plane { adjusts(description) } else { defines(description) }
            }
            (3, _) if self.mode.is_text() => {
                adjusts("glyphs come from another font slot of plane 2")
            }
            (3, _) => None,
            (_, "extended_memory") => defines("only the first 64 KB of memory can be reached"),
            (_, "sequential") if self.usual::<regs::sr::MemoryMode>().chain4() => None,
            (_, "sequential") => defines(self.flag(
                "odd/even addressing is off, so each byte goes to all planes of the map mask",
                "odd/even addressing is on, so even bytes go to planes 0 and 2, odd to 1 and 3",
            )),
            (_, "chain4") => defines(self.flag(
                "chain-4 is on, so each byte goes to one plane, chosen by its address",
                "chain-4 is off, so each byte goes to all planes of the map mask: a picture of \
                 mode 13h comes out as wide pixels",
            )),
            _ => self.other(),
        }
    }

    fn graphics(&self, index: u8) -> Option<Effect> {
        let shift_256 = self.card.register::<gr::GraphicsMode>().shift_256();
        match (index, self.field) {
            // GR00 has no effect until GR01 or GR05 enables it, and the others affect only reads.
            (0 | 2 | 4 | 7, _) => None,
            (1, _) => adjusts("writes store the set/reset colour in place of their data"),
            (3, "count") => adjusts("written bytes are rotated"),
            (3, _) => adjusts("written bytes are combined with the latches"),
            (8, _) => adjusts("writes take the bits that are clear in it from the latches"),
            (_, "write_mode") => adjusts(format!("writes use write mode {}", self.now)),
            (_, "read_mode") => adjusts("reads return a colour comparison, not data"),
            (_, "odd_even") => defines("reads, and in QEMU writes too, reach the wrong planes"),
            (_, "shift_interleave") if shift_256 || self.mode.is_text() => None,
            (_, "shift_interleave") => defines(self.flag(
                "pixels are pairs of bits, as on a CGA",
                "pixels take one bit from each plane, not pairs of bits as on a CGA",
            )),
            (_, "shift_256") => defines(self.flag(
                "pixels are taken from whole bytes, as in 256 colours",
                "pixels take one bit from each plane, not whole bytes, so the picture is stripes",
            )),
            (_, "graphics") => defines(self.flag(
                "memory is fetched as graphics, so the character generator is off",
                "memory is fetched as text, through the character generator",
            )),
            (_, "chain_odd_even") => defines(self.flag(
                "each two addresses share an offset, so every other byte is lost",
                "odd addresses get an offset of their own, so attributes miss their characters",
            )),
            (_, "memory_map") => {
                let window = self.card.window();
                if window.start == self.mode.base() || window.is_empty() {
                    return None;
                }
                defines(format!(
                    "memory is mapped at {:X}h, so writes to {:X}h are lost or misplaced",
                    window.start.0,
                    self.mode.base().0
                ))
            }
            _ => self.other(),
        }
    }

    fn attribute(&self, index: u8) -> Option<Effect> {
        let text = self.mode.is_text();
        let planes = |enable: ar::ColorPlaneEnable| enable.planes().get();
        let shown = planes(self.card.register()) | planes(self.usual());
        match (index, self.field) {
            (0x00..=0x0F, _) if index & !shown != 0 => None,
            // With 256 colours, only the low four bits of a palette register are used.
            (0x00..=0x0F, _)
                if self.mode.colors() == 256 && (self.now ^ self.usual) & 0x0F == 0 =>
            {
                None
            }
            (0x00..=0x0F, _) if self.mode.colors() == 256 => {
                adjusts(format!("colours with a hexadecimal digit {index:X} show as others"))
            }
            (0x00..=0x0F, _) => adjusts(format!("colour {index} shows as another")),
            (_, "graphics") => defines(self.flag(
                "characters and attributes are shown as pixels",
                "pixels are shown as characters and attributes",
            )),
            (_, "mono" | "line_graphics") if !text => None,
            (_, "mono") => defines("attributes are taken for the other kind of monitor"),
            (_, "line_graphics") => {
                adjusts(self.flag("C0h to DFh repeat their eighth dot", "box lines have gaps"))
            }
            (_, "blink") if text => adjusts(self.flag(
                "attribute bit 7 blinks",
                "attribute bit 7 gives a bright background, and does not blink",
            )),
            (_, "blink") => {
                adjusts(self.flag("colours blink, or show as those 8 further on", "nothing blinks"))
            }
            (_, "fixed_split") => adjusts("panning stops at a split"),
            (_, "eight_bit_pixels") => defines(self.flag(
                "each two dots are joined into one pixel of 256 colours, though in text not on \
                 every card",
                "bytes are not held for two dots, so the picture has stripes of other colours",
            )),
            (_, "select_bits_5_4") | (0x14, _) => {
                adjusts("colours come from another part of the DAC")
            }
            (0x11, _) => adjusts("the border has a colour"),
            (_, "planes") => defines(match self.usual & !self.now {
                0 => "planes that the mode does not use add to the colours",
                _ => "planes are left out of the picture, so different colours look the same",
            }),
            (_, "status_mux") => None,
            (0x13, _) => adjusts("the picture is shifted left by some dots"),
            _ => self.other(),
        }
    }
}
