//! What the scroller draws, on the stage of `kernels/game`. `cargo xtask bench` also counts the cost
//! of its frames.

#[path = "../../kernels/game/src/scenery.rs"]
mod scenery;
#[path = "../../kernels/game/src/stage.rs"]
mod stage;

pub use stage::MODE;

use chips_vga::{
    card::{AsCard, Error},
    graphics::{Canvas, Point},
};
use scenery::{BALLS, SIDE, bounce, to_and_fro};
use stage::{MAX_CAMERA, SCREEN_WIDTH, Sprite, Stage};

pub struct Scene {
    stage: Stage<BALLS>,
    balls: [Sprite; BALLS],
}

impl Scene {
    pub fn new(screen: &mut Canvas<impl AsCard>) -> Result<Self, Error> {
        let stage = Stage::new(screen)?;
        stage.write_status(screen, Point::new(12, 9), "Mode X: flip, pan and split at 60 Hz")?;
        Ok(Self { stage, balls: stage::balls()? })
    }

    /// Moves the balls on the hidden page, and shows it.
    pub fn show(&mut self, screen: &mut Canvas<impl AsCard>, frame: i32) -> Result<(), Error> {
        let camera = to_and_fro(frame, MAX_CAMERA);
        let corners = (0..BALLS as i32).map(|index| {
            let x = to_and_fro(frame * (2 + index % 3) / 2 + 131 * index, SCREEN_WIDTH - SIDE);
            Point::new(camera + x, bounce(index, frame))
        });
        self.stage.show(screen, camera, corners.zip(&self.balls))
    }
}
