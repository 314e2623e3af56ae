//! Describes what happens to the picture when a field of the CRT controller differs from a standard
//! mode's value.

use super::{Effect, FieldChange, adjusts, defines};
use crate::{regs::cr, strict::Memory};
use std::format;

const VERTICAL_BLANKING: &str =
    "vertical blanking moves, and may hide the top or foot of the picture";

impl<M: Memory> FieldChange<'_, M> {
    pub(super) fn timing(&self, index: u8) -> Option<Effect> {
        let timing = self.card.timing();
        let rates = |what: &str| {
            format!(
                "the {what} total differs: the monitor gets {} and {}",
                timing.hsync(),
                timing.vsync()
            )
        };
        defines(match (index, self.field) {
            (0x00, _) => rates("horizontal"),
            (0x01, _) => format!(
                "a line shows {} characters, not {}, so the picture is cut off or repeats at the right",
                u16::from(self.now) + 1,
                u16::from(self.usual) + 1
            ),
            (0x03, "read_vsync") => return None,
            (0x03, "display_skew") => "the picture is delayed, and shifts to the right".into(),
            (0x02 | 0x03, _) | (0x05, "blank_end_bit5") => {
                "horizontal blanking moves, and may hide the sides of the picture".into()
            }
            (0x04 | 0x05, _) => "horizontal sync moves, and the picture sideways with it".into(),
            (0x06, _) | (_, "total_bit8" | "total_bit9") => rates("vertical"),
            (0x12, _) | (_, "display_end_bit8" | "display_end_bit9") => {
                format!(
                    "the picture has {} lines, not {}",
                    timing.size().height,
                    self.mode.frame_size().height
                )
            }
            (_, "line_compare_bit8") => return self.split(),
            (0x10, _) | (0x11, "line") | (_, "sync_start_bit8" | "sync_start_bit9") => {
                "vertical sync moves, and the picture up or down with it".into()
            }
            (0x11, _) => return None,
            (0x15 | 0x16, _) | (_, "blank_start_bit8") => VERTICAL_BLANKING.into(),
            _ => return self.other(),
        })
    }

    fn split(&self) -> Option<Effect> {
        let line = self.card.split_line()?;
        adjusts(format!("the screen splits after line {line}, and starts again at address 0"))
    }

    pub(super) fn addressing(&self, index: u8) -> Option<Effect> {
        let text = self.mode.is_text();
        let (now, usual) = (u16::from(self.now), u16::from(self.usual));
        let doubleword = self.usual::<cr::UnderlineLocation>().doubleword_mode()
            && self.card.register::<cr::UnderlineLocation>().doubleword_mode();
        match (index, self.field) {
            (0x08, "line") => adjusts(format!("the picture is scrolled up by {now} lines")),
            (0x08, _) => adjusts(format!("the picture is scrolled left by {now} characters")),
            (_, "last_line") if text => {
                defines(format!("cells are {} lines high, not {}", now + 1, usual + 1))
            }
            (_, "last_line") => defines(format!(
                "each row of pixels is {} lines high, not {}, so the picture is {}",
                now + 1,
                usual + 1,
                if now > usual { "stretched downward" } else { "squeezed toward the top" }
            )),
            (_, "blank_start_bit9") => defines(VERTICAL_BLANKING),
            (0x18, _) | (_, "line_compare_bit9") => self.split(),
            (_, "double_scan") => defines(self.flag(
                "each line is shown twice, so only the top half of the picture fits",
                "lines are not shown twice, so the picture is squeezed into the top half",
            )),
            (0x0A | 0x0B, _) if !text => None,
            (_, "hidden") => adjusts("the cursor is off"),
            (_, "skew") => adjusts("the skew moves the cursor to the right"),
            (0x0A, _) => adjusts(format!("the cursor starts at line {now}, not {usual}")),
            (0x0B, _) => adjusts(format!("the cursor ends at line {now}, not {usual}")),
            (0x0C | 0x0D, _) => adjusts("the picture starts further on in memory"),
            (0x13, _) => adjusts(format!(
                "rows are {} addresses apart, not {}, so a picture drawn for the mode {}",
                2 * now,
                2 * usual,
                if now < usual {
                    "is sheared or spread over more rows"
                } else {
                    "is sheared or loses rows"
                }
            )),
            (0x14, "line") => {
                let last = self.card.register::<cr::MaximumScanLine>().last_line().get();
                if text && self.now <= last {
                    adjusts(format!("blue on black is underlined, at line {now}"))
                } else if text && self.usual <= last {
                    adjusts("nothing is underlined")
                } else {
                    None
                }
            }
            (_, "count_by_four" | "count_by_two") => {
                defines("the address moves on less often, so columns repeat")
            }
            (_, "doubleword_mode") => defines(self.flag(
                "doubleword addressing is on, so only every fourth byte of each plane is shown",
                "doubleword addressing is off, so a chain-4 picture comes out as staggered bars",
            )),
            (_, "keep_bit13" | "keep_bit14") => defines(self.flag(
                "lines no longer come from interleaved banks, so odd rows are missing",
                "lines come from interleaved banks as on a CGA, so rows repeat or are misplaced",
            )),
            (_, "double_vertical") => defines("every vertical count is doubled"),
            (_, "wrap_at_bit15" | "byte_mode") if doubleword => None,
            (_, "wrap_at_bit15") if self.usual::<cr::ModeControl>().byte_mode() => None,
            (_, "wrap_at_bit15") => {
                defines("word addresses wrap at 16 KB, and later pages are wrong")
            }
            (_, "byte_mode") => defines(self.flag(
                "byte addressing is on, so a gap follows each character or pair of bytes",
                "word addressing is on, so every other byte is skipped and the picture is squeezed",
            )),
            (_, "sync_enabled") => defines("there is no sync"),
            _ => self.other(),
        }
    }
}
