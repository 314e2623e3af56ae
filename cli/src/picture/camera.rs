//! Films what the beam draws.

use crate::board::Card;
use chips_vga::{
    emu::{Scanout, View},
    frame::{Frame, Pixel, Sink},
    testing::Animation,
    units::Size,
};
use std::{io, time::Duration};

/// Takes a set number of frames, from a line of the trace on.
pub struct Camera {
    from_line: u64,
    scanout: Scanout,
    reel: Reel,
}

struct Reel {
    drawing: Frame,
    /// How long a frame lasts at present.
    period: Duration,
    /// How many frames are still to be taken.
    left: u16,
    animation: io::Result<Animation>,
}

impl Camera {
    pub fn new(frames: u16, from_line: u64) -> Self {
        let (drawing, animation) = (Frame::default(), Ok(Animation::new()));
        let reel = Reel { drawing, period: Duration::ZERO, left: frames, animation };
        Self { from_line, scanout: Scanout::new(), reel }
    }

    /// Draws what the beam has passed, now that `line` has been played.
    pub fn follow(&mut self, card: &Card, line: u64) {
        if line >= self.from_line && self.reel.left > 0 {
            let timing = card.timing();
            let fields = Duration::from_secs(if timing.interlaced { 2000 } else { 1000 });
            // A card with no clock has no rate; any will do for a picture that stands still.
            self.reel.period =
                fields.checked_div(timing.vsync().0).unwrap_or(Duration::from_millis(20));
            self.scanout.follow(card, &mut self.reel);
        }
    }

    /// Lets a copy of the card run on by itself for the frames that are still wanted.
    pub fn finish(mut self, mut card: Card) -> io::Result<Animation> {
        self.follow(&card, u64::MAX);
        // The present frame may be lost, and an interlaced one takes two fields.
        for _ in 0..2 * self.reel.left + 2 {
            card.finish_frame();
            self.follow(&card, u64::MAX);
        }
        // Frames are still wanted only if the beam stands still.
        while self.reel.left > 0 {
            card.render(View::Frame, &mut self.reel.drawing);
            self.reel.take();
        }
        self.reel.animation
    }
}

impl Reel {
    fn take(&mut self) {
        self.left -= 1;
        if let Ok(animation) = &mut self.animation
            && let Err(error) = animation.push(&self.drawing, self.period)
        {
            self.animation = Err(error);
        }
    }
}

impl Sink for Reel {
    fn begin(&mut self, size: Size) {
        self.drawing.begin(size);
    }

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        if self.left > 0 { self.drawing.line(y) } else { &mut [] }
    }

    fn line_done(&mut self, y: u16) {
        if self.left > 0 && y + 1 == self.drawing.size().height {
            self.take();
        }
    }
}
