//! Records which pixels of a back buffer have changed, as a few rectangles.

use crate::geometry::Clip;

/// More changes than this are merged, and then some unchanged pixels between them count as changed.
const MAX_RECTANGLES: usize = 8;

/// Rectangles that together cover each changed pixel.
#[derive(Clone, Copy)]
pub(super) struct Changes([Clip; MAX_RECTANGLES]);

impl Changes {
    pub const NONE: Self = Self([Clip::NOTHING; MAX_RECTANGLES]);

    /// Merges `new` into the rectangle that grows least by it. An unused rectangle counts as empty,
    /// and loses a tie.
    pub fn add(&mut self, new: Clip) {
        if new.area().is_none() {
            return;
        }
        let cost = |old: &&mut Clip| {
            let growth = pixels(union(**old, new)) - pixels(**old);
            (growth, **old == Clip::NOTHING)
        };
        if let Some(old) = self.0.iter_mut().min_by_key(cost) {
            *old = union(*old, new);
        }
    }

    /// Calls `visit` with the changes that lie in `part`, and forgets those that lie wholly in it.
    pub fn take(&mut self, part: Clip, mut visit: impl FnMut(Clip)) {
        for changed in &mut self.0 {
            let inside = changed.intersection(part);
            if inside.area().is_some() {
                visit(inside);
            }
            if inside == *changed {
                *changed = Clip::NOTHING;
            }
        }
    }

    /// The changes that lie in `part`.
    pub fn within(mut self, part: Clip) -> Self {
        let mut inside = Self::NONE;
        self.take(part, |changed| inside.add(changed));
        inside
    }
}

fn pixels(clip: Clip) -> u32 {
    u32::from(clip.size().width) * u32::from(clip.size().height)
}

/// The smallest rectangle that covers both. `old` may be [`Clip::NOTHING`].
fn union(old: Clip, new: Clip) -> Clip {
    if old == Clip::NOTHING {
        return new;
    }
    Clip {
        left: old.left.min(new.left),
        top: old.top.min(new.top),
        right: old.right.max(new.right),
        bottom: old.bottom.max(new.bottom),
    }
}
