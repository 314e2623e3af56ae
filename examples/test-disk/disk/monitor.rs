//! Finds out what display is attached.

use super::{dac, pc, pc::Pc, rig::Rig};
use chips_vga::{
    board::Monitor,
    regs::{Register, general::InputStatus0},
    units::{Micros, Size},
};
use core::fmt;

/// Longer than a frame, so that the beam passes through the picture.
const SAMPLING: Micros = Micros(25_000);
const SETTLING: Micros = Micros(1_000);

#[derive(Clone, Copy)]
pub enum Display {
    Color,
    Mono,
    Absent,
    /// The card has no comparator, or one that never moves.
    Unknown,
    Panel(Size),
    /// What an EGA's switches say.
    Switches(u8, Monitor),
}

/// Senses the display. The screen must show colour 0 alone, and needs a mode set afterwards.
pub fn sense(rig: &mut Rig<'_>, pc: &mut dyn Pc) -> Display {
    let board = *rig.card.board();
    if let Some(panel) = board.panel {
        return Display::Panel(panel.size());
    }
    if rig.chip().is_ega() {
        return Display::Switches(board.switches, board.monitor);
    }
    // A gun that no monitor loads gives twice the voltage, so it trips the comparator at half
    // the level. A monochrome monitor loads green alone.
    let levels = [[0x04; 3], [0x04, 0x14, 0x04], [0x14; 3], [0x2D; 3]];
    match levels.map(|levels| trips(rig, pc, levels)) {
        [false, false, false, true] => Display::Color,
        [false, false, true, true] => Display::Mono,
        [false, true, true, true] => Display::Absent,
        _ => Display::Unknown,
    }
}

fn trips(rig: &mut Rig<'_>, pc: &mut dyn Pc, levels: [u8; 3]) -> bool {
    dac::write(rig, 0, levels);
    pc::within(pc, SETTLING, |_| None::<()>);
    let tripped = |_: &mut dyn Pc| {
        (!InputStatus0::from_bits(rig.read(InputStatus0::LOCATION)).sense()).then_some(())
    };
    pc::within(pc, SAMPLING, tripped).is_some()
}

impl fmt::Display for Display {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Color => f.write_str("analogue colour"),
            Self::Mono => f.write_str("analogue monochrome"),
            Self::Absent => f.write_str("none attached"),
            Self::Unknown => f.write_str("the card cannot tell"),
            Self::Panel(size) => write!(f, "flat panel, {size}"),
            Self::Switches(switches, monitor) => {
                let name = match monitor {
                    Monitor::MONO => "Monochrome",
                    Monitor::COLOR => "Color",
                    _ => "Enhanced Color",
                };
                write!(f, "{name} Display, by switches {switches:04b}")
            }
        }
    }
}
