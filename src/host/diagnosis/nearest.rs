//! Finds the standard mode that the registers are closest to, and lists how they differ from it.

use super::{Context, compare};
use crate::{
    mode::{self, Mode},
    strict::{Access, Memory},
};
use core::{cmp::Reverse, fmt};
use std::{string::String, vec::Vec};

/// A standard mode, and how the card differs from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Nearest {
    /// The mode.
    pub mode: &'static Mode,
    /// Each register that differs, except the cursor's address.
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
    pub impact: Impact,
    /// What it does to the picture.
    pub effect: String,
    /// The trace line of its last write, if [`Strict::set_line`](crate::strict::Strict::set_line)
    /// was called.
    pub line: Option<u64>,
    pub(super) source: ValueSource,
    /// How much it adds to the distance from the mode.
    pub(super) weight: Weight,
}

/// How much a [`Difference`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Impact {
    /// Because of this difference, the card is not in that mode.
    Mode,
    /// The program set the mode, and then adjusted something that programs often do, such as the
    /// start address, a colour or the write mode.
    Adjusted,
    /// The bits that differ do nothing to the picture in that mode.
    None,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} is {:02X}h, not {:02X}h", self.register, self.value, self.standard)?;
        match self.source {
            ValueSource::Unknown => {}
            ValueSource::NeverWritten => f.write_str(" (never written)")?,
            ValueSource::Bios => f.write_str(" (as the BIOS left it)")?,
            ValueSource::Written(access) => write!(f, " ({})", access.position())?,
            ValueSource::Lost { access, value, to } => {
                write!(
                    f,
                    " (the write of {value:02X}h at {} was lost to {to})",
                    access.position()
                )?;
            }
        }
        write!(f, ": {}.", self.effect)
    }
}

/// How a register got its value.
#[derive(Clone, Copy, Debug)]
pub(super) enum ValueSource {
    Unknown,
    NeverWritten,
    Bios,
    Written(Access),
    Lost { access: Access, value: u8, to: &'static str },
}

/// The classes of difference, from the least significant to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Weight {
    Nothing,
    Cursor,
    Palette,
    Adjustable,
    Defining,
}

/// A score for ranking the modes. The lowest is the nearest.
fn distance(differences: &[Difference]) -> usize {
    let count = |weight| differences.iter().filter(|it| it.weight == weight).count();
    // The palette's share is capped, because a custom palette is one change in many registers.
    16 * count(Weight::Defining)
        + 8 * count(Weight::Adjustable)
        + (4 * count(Weight::Palette)).min(20)
        + count(Weight::Cursor)
}

impl Nearest {
    fn is_match(&self) -> bool {
        self.differences.iter().all(|difference| difference.impact != Impact::Mode)
    }
}

/// The modes that the card matches, and the nearest modes with their differences.
pub(super) fn find(context: &Context<'_, impl Memory>) -> (Vec<&'static Mode>, Vec<Nearest>) {
    if !context.card.has_mode() || context.card.emulation().is_some() {
        return Default::default();
    }
    let current = compare::current_values(context);
    // Lost writes still show which mode the program intended, so they count for the ranking.
    let intended = compare::intended_values(context);
    let rank = |mode: &'static Mode| {
        let differences = compare::differences(context, &current, mode);
        let distance = if intended == current {
            distance(&differences)
        } else {
            distance(&compare::differences(context, &intended, mode))
        };
        (distance, Nearest { mode, differences })
    };
    let mut all: Vec<(usize, Nearest)> = mode::all(context.card.chip()).map(rank).collect();
    all.sort_by_key(|(distance, it)| (*distance, !it.is_match(), Reverse(it.mode.colors())));
    let Some((least, best)) = all.first() else { return Default::default() };
    let least = *least;
    let best_matches = best.is_match();
    let is_exact = best.differences.is_empty();
    let like = all.iter().filter(|(distance, it)| *distance == least && it.is_match());
    let like = like.map(|(_, it)| it.mode).collect();

    let mut nearest: Vec<Nearest> = Vec::new();
    for (distance, mut candidate) in all {
        let one_register_off = !is_exact
            && matches!(candidate.differences.as_slice(), [one] if one.impact == Impact::Mode);
        let wanted = nearest.is_empty() || one_register_off || !best_matches && distance == least;
        if wanted && nearest.iter().all(|known| known.mode.registers != candidate.mode.registers) {
            candidate.differences.sort_by_key(|it| it.impact != Impact::Mode);
            nearest.push(candidate);
        }
    }
    (like, nearest)
}
