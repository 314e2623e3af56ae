//! The standard mode that the registers come closest to, and how they differ from it.

use super::{Case, compare};
use crate::{
    mode::{self, Mode},
    strict::{finding::Stamp, inspector::Memory},
};
use core::fmt;
use std::{string::String, vec::Vec};

/// A standard mode, and how the card differs from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Nearest {
    /// The mode.
    pub mode: &'static Mode,
    /// Each register that differs, but for the cursor's address.
    pub differences: Vec<Difference>,
}

/// The mode's name, and its BIOS number if it has one.
impl fmt::Display for Nearest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.mode)?;
        self.mode.bios.map_or(Ok(()), |number| write!(f, " (BIOS mode {number:02X}h)"))
    }
}

/// A register that does not hold a standard mode's value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// The datasheet's name for the register.
    pub register: String,
    /// What it holds.
    pub value: u8,
    /// What it holds in the standard mode.
    pub standard: u8,
    /// How much that matters.
    pub bearing: Bearing,
    /// What it does to the picture.
    pub effect: String,
    /// The line of its last write, if [`Strict::set_line`](crate::strict::Strict::set_line) was
    /// called.
    pub line: Option<u64>,
    pub(super) origin: Origin,
    /// What it adds to the distance from the mode.
    pub(super) weight: Weight,
}

/// How much a [`Difference`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bearing {
    /// The card is not in that mode.
    Mode,
    /// The program set the mode, and then changed what programs do change: the start address, a
    /// colour, the write mode.
    Adjusted,
    /// The bits that differ do nothing to the picture in that mode.
    None,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is {:02X}h, not {:02X}h", self.register, self.value, self.standard)?;
        match self.origin {
            Origin::Unknown => {}
            Origin::NeverWritten => f.write_str(" (never written)")?,
            Origin::Bios => f.write_str(" (as the BIOS left it)")?,
            Origin::Written(stamp) => write!(f, " ({})", stamp.place())?,
            Origin::Lost { stamp, value, to } => {
                write!(f, " (the write of {value:02X}h at {} was lost to {to})", stamp.place())?;
            }
        }
        write!(f, ": {}.", self.effect)
    }
}

/// How a register came by its value.
#[derive(Clone, Copy, Debug)]
pub(super) enum Origin {
    Unknown,
    NeverWritten,
    Bios,
    Written(Stamp),
    Lost { stamp: Stamp, value: u8, to: &'static str },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Weight {
    Nothing,
    Cursor,
    Palette,
    Adjustable,
    Defining,
}

fn distance(differences: &[Difference]) -> usize {
    let count = |weight| differences.iter().filter(|it| it.weight == weight).count();
    // A program's own palette is one decision, however many registers it takes.
    16 * count(Weight::Defining)
        + 8 * count(Weight::Adjustable)
        + (4 * count(Weight::Palette)).min(20)
        + count(Weight::Cursor)
}

impl Nearest {
    fn is_met(&self) -> bool {
        self.differences.iter().all(|difference| difference.bearing != Bearing::Mode)
    }
}

/// The modes that the card is in, and the nearest ones.
pub(super) fn find(case: &Case<'_, impl Memory>) -> (Vec<&'static Mode>, Vec<Nearest>) {
    if !case.card.has_mode() || case.card.emulation().is_some() {
        return Default::default();
    }
    // Writes that were lost still tell which mode was meant.
    let (held, meant) = (compare::held(case), compare::meant(case));
    let rank = |mode: &'static Mode| {
        let nearest = Nearest { mode, differences: compare::with(case, &held, mode) };
        match meant == held {
            true => (distance(&nearest.differences), nearest),
            false => (distance(&compare::with(case, &meant, mode)), nearest),
        }
    };
    let mut all: Vec<(usize, Nearest)> = mode::all(case.card.chip()).map(rank).collect();
    all.sort_by_key(|(distance, it)| (*distance, !it.is_met(), u16::MAX - it.mode.colors()));
    let Some((least, best)) = all.first() else { return Default::default() };
    let (least, is_met, is_exact) = (*least, best.is_met(), best.differences.is_empty());
    let like = all.iter().filter(|(distance, it)| *distance == least && it.is_met());
    let like = like.map(|(_, it)| it.mode).collect();

    let mut nearest: Vec<Nearest> = Vec::new();
    for (distance, mut candidate) in all {
        let one_slip = !is_exact
            && matches!(candidate.differences.as_slice(), [one] if one.bearing == Bearing::Mode);
        let wanted = nearest.is_empty() || one_slip || !is_met && distance == least;
        if wanted && nearest.iter().all(|known| known.mode.registers != candidate.mode.registers) {
            candidate.differences.sort_by_key(|it| it.bearing != Bearing::Mode);
            nearest.push(candidate);
        }
    }
    (like, nearest)
}
