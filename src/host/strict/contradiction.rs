//! Registers that tell the card's controllers different things about one picture.
//!
//! A font load and a mode set pass through such states, so they are judged at the end only.

use super::{
    Kind::Contradiction,
    finding::Fault,
    history::{FONT_PLANE, History},
    inspector::{Inspector, Memory},
};
use crate::regs::{Register, ar, cr, gr, optional, sr};
use std::{format, string::String, vec::Vec};

/// Two registers that disagree.
pub(crate) struct Disagreement {
    pub fault: Fault,
    /// No program wants it, and this one has drawn with it. The others have their uses.
    pub certain: bool,
}

struct List(Vec<Disagreement>);

impl List {
    fn add<R: Register>(
        &mut self,
        certain: bool,
        field: &'static str,
        cause: impl Into<String>,
        cure: &'static str,
    ) {
        self.0.push(Disagreement {
            fault: Fault::of::<R>(Contradiction, field, cause, cure),
            certain,
        });
    }
}

pub(crate) fn find(card: Inspector<'_, impl Memory>, history: &History) -> Vec<Disagreement> {
    let mut list = List(Vec::new());
    if !card.has_mode() || card.emulation().is_some() {
        return list.0;
    }
    let font_access = card.register::<sr::MapMask>().planes().get() == FONT_PLANE
        && !card.register::<sr::MemoryMode>().chain4();
    let drawn = history.drawn && !font_access && card.blank().is_none();
    text_or_graphics(card, drawn, &mut list);
    addressing(card, drawn, &mut list);
    if card.register::<ar::ModeControl>().graphics() {
        pixels(card, &mut list);
    } else {
        text(card, &mut list);
    }
    list.0
}

fn text_or_graphics(card: Inspector<'_, impl Memory>, drawn: bool, list: &mut List) {
    let fetches_graphics = card.register::<gr::Miscellaneous>().graphics();
    if fetches_graphics == card.register::<ar::ModeControl>().graphics() {
        return;
    }
    let [fetched, shown] =
        if fetches_graphics { ["graphics", "text"] } else { ["text", "graphics"] };
    let cause = format!(
        "GR06 bit 0 puts the graphics controller in {fetched}, while AR10 bit 0 puts the \
         attribute controller in {shown}; QEMU follows GR06 alone"
    );
    let cure = "set bit 0 of both GR06 and AR10 for graphics, and clear both for text";
    // The one that is out of step with the addressing is the one to blame.
    let cells = !card.register::<sr::MemoryMode>().sequential()
        && !card.register::<gr::GraphicsMode>().shift_interleave();
    if cells == fetches_graphics {
        list.add::<gr::Miscellaneous>(drawn, "graphics", cause, cure);
    } else {
        list.add::<ar::ModeControl>(drawn, "graphics", cause, cure);
    }
}

/// Whether the processor puts bytes where the CRT controller looks for them.
fn addressing(card: Inspector<'_, impl Memory>, drawn: bool, list: &mut List) {
    let memory: sr::MemoryMode = card.register();
    let doubleword = card.register::<cr::UnderlineLocation>().doubleword_mode();
    let word = !doubleword && !card.register::<cr::ModeControl>().byte_mode();
    let offset = |byte| card.locate(card.window().start.offset(byte)).map(|place| place.offset);
    // A chip with paging can close the gaps that chain-4 leaves in each plane.
    let packed = offset(4).zip(offset(0)).is_some_and(|(next, first)| next == first + 1);
    let chain_odd_even = card.register::<gr::Miscellaneous>().chain_odd_even();

    if memory.chain4() && !packed && !doubleword {
        list.add::<cr::UnderlineLocation>(
            drawn,
            "doubleword_mode",
            "SR04 has chain-4 while CR14 bit 6 is clear: the processor fills every fourth offset \
             of each plane, and the display does not skip the rest; QEMU ignores CR14",
            "set CR14 bit 6 along with SR04 bit 3; for Mode X, clear both and set CR17 bit 6",
        );
    } else if !memory.chain4() && doubleword {
        list.add::<cr::UnderlineLocation>(
            false,
            "doubleword_mode",
            "CR14 bit 6 has doubleword addressing while SR04 has no chain-4, so the display \
             shows only every fourth offset of each plane",
            "set SR04 bit 3 for mode 13h; for other modes, clear CR14 bit 6",
        );
    } else if !memory.chain4() && memory.sequential() == word {
        let cause = match word {
            true => {
                "CR17 bit 6 is clear, for word addressing, while SR04 bit 2 has odd/even off, \
                     so the display skips every other byte that is written"
            }
            false => {
                "CR17 bit 6 has byte addressing while SR04 bit 2 is clear, for odd/even, so \
                      the display shows a gap after every two bytes that are written"
            }
        };
        let cure = "clear SR04 bit 2 and CR17 bit 6 for text and modes 4 and 5; else set both";
        list.add::<cr::ModeControl>(false, "byte_mode", cause, cure);
    }
    if !memory.chain4() && memory.sequential() == chain_odd_even {
        let cause = match chain_odd_even {
            true => {
                "GR06 bit 1 chains odd to even addresses while SR04 bit 2 has odd/even off, \
                     so each two bytes land on one offset"
            }
            false => {
                "SR04 bit 2 is clear, for odd/even, while GR06 bit 1 does not chain odd to \
                      even addresses, so odd bytes land one offset too far"
            }
        };
        let cure = "set GR06 bit 1 exactly when SR04 bit 2 is clear";
        list.add::<gr::Miscellaneous>(false, "chain_odd_even", cause, cure);
    }
    if !memory.chain4() && memory.sequential() == card.register::<gr::GraphicsMode>().odd_even() {
        list.add::<gr::GraphicsMode>(
            false,
            "odd_even",
            "GR05 bit 4 and SR04 bit 2 disagree about odd/even addressing, so reads do not find \
             what writes stored; QEMU goes by GR05 for both",
            "set GR05 bit 4 exactly when SR04 bit 2 is clear",
        );
    }
}

fn pixels(card: Inspector<'_, impl Memory>, list: &mut List) {
    let shift_256 = card.register::<gr::GraphicsMode>().shift_256();
    if card.if_present().is_some_and(optional::VideoInterface::eight_bit_path) {
        // That path passes by the shift registers, and by the joining of dots.
    } else if shift_256 != card.register::<ar::ModeControl>().eight_bit_pixels() {
        let cause = match shift_256 {
            true => {
                "GR05 bit 6 shifts out bytes while AR10 bit 6 is clear, so every second dot is \
                 made of halves of two bytes; some cards show each byte as two pixels of 16 colours"
            }
            false => {
                "AR10 bit 6 joins dots into 256-colour pixels while GR05 bit 6 is clear, so \
                      each pixel is made of bits from all four planes"
            }
        };
        let cure = "set bit 6 of both GR05 and AR10 for 256 colours, and clear both otherwise";
        list.add::<ar::ModeControl>(false, "eight_bit_pixels", cause, cure);
    } else if !shift_256 && card.register::<sr::MemoryMode>().chain4() {
        list.add::<sr::MemoryMode>(
            false,
            "chain4",
            "SR04 has chain-4, a byte for each pixel, while GR05 bit 6 is clear, so the display \
             takes each byte for eight pixels of one plane",
            "clear SR04 bit 3 for 16 colours; set bit 6 of GR05 and AR10 for 256",
        );
    }
    if !card.register::<sr::ClockingMode>().eight_dots() {
        list.add::<sr::ClockingMode>(
            false,
            "eight_dots",
            "SR01 bit 0 is clear, for 9-dot characters, while AR10 has graphics, so an empty \
             column follows every eight dots; QEMU ignores it",
            "set SR01 bit 0 in graphics modes",
        );
    }
}

fn text(card: Inspector<'_, impl Memory>, list: &mut List) {
    const CHARACTERS_AND_ATTRIBUTES: u8 = 0b11;
    let planes = card.register::<sr::MapMask>().planes().get();
    let cause = match planes & CHARACTERS_AND_ATTRIBUTES {
        CHARACTERS_AND_ATTRIBUTES => return,
        0b01 => "attributes are",
        0b10 => "characters are",
        _ => "characters and attributes are",
    };
    list.add::<sr::MapMask>(
        false,
        "planes",
        format!("the map mask is {planes:02X}h while AR10 has text, so {cause} not written"),
        "write SR02 = 03h after loading a font",
    );
}
