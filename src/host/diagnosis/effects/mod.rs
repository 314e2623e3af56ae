//! What each field of the standard registers does to the picture when it is not the mode's.

mod crtc;
pub(super) mod extensions;

use crate::{
    mode::{Layout, Mode},
    regs::{self, Info, Location, Register, ar, gr},
    strict::inspector::{Inspector, Memory},
};
use std::{format, string::String, vec::Vec};

/// What one field does.
pub(super) struct Effect {
    pub bits: u8,
    /// Programs change it without leaving their mode.
    pub adjustable: bool,
    pub words: String,
}

/// The fields of a register that differ from a mode's and matter in it.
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
        let change = Change { card, mode, field: field.name, now, usual };
        let Some((adjustable, words)) = change.effect(info.location) else { continue };
        add(&mut effects, Effect { bits: field.mask(), adjustable, words });
    }
    effects
}

/// Fields that do the same are told as one.
fn add(effects: &mut Vec<Effect>, effect: Effect) {
    match effects.iter_mut().find(|known| known.words == effect.words) {
        Some(same) => same.bits |= effect.bits,
        None => effects.push(effect),
    }
}

/// A field, by its name in the register maps, that holds `now` in place of `usual`.
struct Change<'a, M> {
    card: Inspector<'a, M>,
    mode: &'a Mode,
    field: &'static str,
    now: u8,
    usual: u8,
}

/// Whether the field is adjustable, and its effect. `None` if it has none.
type Verdict = Option<(bool, String)>;

fn defines(words: impl Into<String>) -> Verdict {
    Some((false, words.into()))
}

fn adjusts(words: impl Into<String>) -> Verdict {
    Some((true, words.into()))
}

impl<M: Memory> Change<'_, M> {
    fn effect(&self, location: Location) -> Verdict {
        match location {
            Location::MiscOutput => self.general(),
            Location::Sequencer(index) => self.sequencer(index),
            Location::Crtc(index @ (0x00..=0x07 | 0x10..=0x12 | 0x15 | 0x16)) => self.timing(index),
            Location::Crtc(index) => self.addressing(index),
            Location::Graphics(index) => self.graphics(index),
            Location::Attribute(index) => self.attribute(index),
            _ => adjusts("colours lose the bits that are clear in it, and show as others"),
        }
    }

    /// For a flag: what it does when set, and when clear.
    fn flag(&self, set: &'static str, clear: &'static str) -> &'static str {
        if self.now != 0 { set } else { clear }
    }

    fn usual<R: Register>(&self) -> R {
        R::from_bits(self.mode.registers.at(R::LOCATION).unwrap_or(0))
    }

    fn other(&self) -> Verdict {
        defines(format!("{} is {}, not {}", self.field.replace('_', " "), self.now, self.usual))
    }

    fn general(&self) -> Verdict {
        let timing = self.card.timing();
        match self.field {
            "crtc_ports" => defines(self.flag(
                "the CRT controller is at 3D4h, and deaf to 3B4h",
                "the CRT controller is at 3B4h, and deaf to 3D4h",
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

    fn sequencer(&self, index: u8) -> Verdict {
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
                let words = match (lost.is_empty(), self.mode.is_text()) {
                    (false, _) => format!("writes do not reach planes {lost:?}"),
                    (true, true) => {
                        format!("text is also written to planes {stray:?}, and the font is in 2")
                    }
                    (true, false) => return None,
                };
                Some((by_plane, words))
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

    fn graphics(&self, index: u8) -> Verdict {
        let shift_256 = self.card.register::<gr::GraphicsMode>().shift_256();
        match (index, self.field) {
            // Set/reset does nothing until GR01 or GR05 says so, and the rest are for reads.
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
                let words = format!(
                    "memory is mapped at {:X}h, so writes to {:X}h are lost or misplaced",
                    window.start.0,
                    self.mode.base().0
                );
                (window.start != self.mode.base() && !window.is_empty()).then_some((false, words))
            }
            _ => self.other(),
        }
    }

    fn attribute(&self, index: u8) -> Verdict {
        let text = self.mode.is_text();
        let planes = |enable: ar::ColorPlaneEnable| enable.planes().get();
        let shown = planes(self.card.register()) | planes(self.usual());
        match (index, self.field) {
            (0x00..=0x0F, _) if index & !shown != 0 => None,
            (0x00..=0x0F, _) if self.mode.colors() == 256 => {
                let words = format!("colours with a hexadecimal digit {index:X} show as others");
                ((self.now ^ self.usual) & 0x0F != 0).then_some((true, words))
            }
            (0x00..=0x0F, _) => adjusts(format!("colour {index} shows as another")),
            (_, "graphics") => defines(self.flag(
                "characters and attributes are shown as pixels",
                "pixels are shown as characters and attributes",
            )),
            (_, "mono") => {
                text.then(|| (false, "attributes are taken for the other kind of monitor".into()))
            }
            (_, "line_graphics") => text.then(|| {
                let words = self.flag("C0h to DFh repeat their eighth dot", "box lines have gaps");
                (true, words.into())
            }),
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
                _ => "planes are left out of the picture, so colours fall together",
            }),
            (_, "status_mux") => None,
            (0x13, _) => adjusts("the picture is shifted left by some dots"),
            _ => self.other(),
        }
    }
}
