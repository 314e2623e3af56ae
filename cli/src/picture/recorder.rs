//! Records the frames for `--frames`, as the emulated beam draws them during and after a trace.

use crate::board::EmulatedCard;
use chips_vga::{
    emu::{Scanout, View},
    frame::{Frame, Pixel, Sink},
    testing::Animation,
    units::Size,
};
use std::{io, time::Duration};

/// Records a fixed number of frames, starting at a given line of the trace.
pub struct FrameRecorder {
    from_line: u64,
    scanout: Scanout,
    sink: AnimationSink,
}

struct AnimationSink {
    current: Frame,
    /// The duration of a frame at the current timing.
    period: Duration,
    frames_left: u16,
    animation: io::Result<Animation>,
}

impl FrameRecorder {
    pub fn new(frames: u16, from_line: u64) -> Self {
        let sink = AnimationSink {
            current: Frame::default(),
            period: Duration::ZERO,
            frames_left: frames,
            animation: Ok(Animation::new()),
        };
        Self { from_line, scanout: Scanout::new(), sink }
    }

    /// Call this after playing each `line` of the trace. It draws the scan lines that the beam has
    /// passed since the last call.
    pub fn follow(&mut self, card: &EmulatedCard, line: u64) {
        if line >= self.from_line && self.sink.frames_left > 0 {
            self.sink.period = frame_period(card);
            self.scanout.follow(card, &mut self.sink);
        }
    }

    /// Runs `card` on, without further accesses, until all frames are recorded.
    pub fn finish(mut self, mut card: EmulatedCard) -> io::Result<Animation> {
        self.follow(&card, u64::MAX);
        // The frame in progress may be incomplete, and an interlaced frame takes two fields.
        for _ in 0..2 * self.sink.frames_left + 2 {
            card.finish_frame();
            self.follow(&card, u64::MAX);
        }
        // Frames are missing only if the beam is not moving.
        while self.sink.frames_left > 0 {
            card.render(View::Frame, &mut self.sink.current);
            self.sink.store_frame();
        }
        self.sink.animation
    }
}

/// The duration of a frame at the card's current timing.
pub fn frame_period(card: &EmulatedCard) -> Duration {
    let timing = card.timing();
    // The rate is in millihertz, and an interlaced frame has two fields.
    let period_at_one_millihertz = Duration::from_secs(if timing.interlaced { 2000 } else { 1000 });
    // A card without a clock has no rate. Its picture is still, so any period will do.
    period_at_one_millihertz.checked_div(timing.vsync().0).unwrap_or(Duration::from_millis(20))
}

impl AnimationSink {
    fn store_frame(&mut self) {
        self.frames_left -= 1;
        if let Ok(animation) = &mut self.animation
            && let Err(error) = animation.push(&self.current, self.period)
        {
            self.animation = Err(error);
        }
    }
}

impl Sink for AnimationSink {
    fn begin(&mut self, size: Size) {
        self.current.begin(size);
    }

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        if self.frames_left > 0 { self.current.line(y) } else { &mut [] }
    }

    fn line_done(&mut self, y: u16) {
        if self.frames_left > 0 && y + 1 == self.current.size().height {
            self.store_frame();
        }
    }
}
