//! The game. It draws on any card, so `cargo test` plays it on an emulated one.
#![no_std]

mod keys;
mod scenery;
mod sprites;
mod stage;
mod world;

pub use keys::Keys;
pub use world::{GOAL, State, World};

use arrayvec::ArrayString;
use chips_vga::{
    card::{AsCard, Error},
    graphics::{Canvas, Point},
};
use core::{fmt::Write, time::Duration};
use scenery::SIDE;
use sprites::Sprites;
use stage::{MAX_CAMERA, SCREEN_WIDTH, Stage};

/// The most sprites in one frame.
const MAX_SPRITES: usize = 12;
/// The characters in a row of the status bar.
const COLUMNS: usize = 38;

pub struct Game<C> {
    pub world: World,
    pub keys: Keys,
    pub screen: Canvas<C>,
    stage: Stage<MAX_SPRITES>,
    sprites: Sprites,
    rate: FrameRate,
    /// What the status bar shows, so that it is drawn only when it changes.
    status: Option<Status>,
}

#[derive(Clone, Copy, PartialEq)]
struct Status {
    state: State,
    score: usize,
    lives: u8,
    fps: u32,
}

impl<C: AsCard> Game<C> {
    pub fn new(card: C) -> Result<Self, Error> {
        let mut screen = Canvas::new(card, stage::MODE)?;
        Ok(Self {
            world: World::START,
            keys: Keys::default(),
            stage: Stage::new(&mut screen)?,
            screen,
            sprites: Sprites::new()?,
            rate: FrameRate::default(),
            status: None,
        })
    }

    /// Plays and shows one frame. It waits for the monitor, so a loop runs 60 times a second.
    pub fn frame(&mut self, uptime: Duration) -> Result<(), Error> {
        self.world.step(&self.keys);
        self.keys.end_frame();
        self.rate.count(uptime);
        self.draw_status()?;
        self.draw_world()
    }

    fn draw_world(&mut self) -> Result<(), Error> {
        let Self { world, sprites, .. } = self;
        let star = world.star().map(|corner| (corner, &sprites.star));
        let balls = world.balls().zip(&sprites.balls);
        let player = world.is_player_shown().then_some((world.player, &sprites.robot));
        let all = star.into_iter().chain(balls).chain(player);

        let camera = (world.player.x + SIDE / 2 - SCREEN_WIDTH / 2).clamp(0, MAX_CAMERA);
        self.stage.show(&mut self.screen, camera, all)
    }

    fn draw_status(&mut self) -> Result<(), Error> {
        let World { score, lives, .. } = self.world;
        let (state, fps) = (self.world.state(), self.rate.fps);
        let status = Some(Status { state, score, lives, fps });
        if self.status == status {
            return Ok(());
        }
        self.status = status;
        let message = match state {
            State::Playing => "Catch the stars: ← → run, Space jumps",
            State::Won => "You win! Enter plays again",
            State::Lost => "Game over. Enter plays again",
        };
        // Padded with spaces, which erase the old text. A character has up to four bytes.
        let [mut first, mut second] = [ArrayString::<{ 4 * COLUMNS }>::new(); 2];
        let _ = write!(first, "{message:COLUMNS$}");
        let _ = write!(second, "Stars {score:2}/{GOAL}   Lives {lives}{fps:13} fps");
        self.stage.write_status(&mut self.screen, Point::new(8, 4), &first)?;
        self.stage.write_status(&mut self.screen, Point::new(8, 14), &second)
    }
}

/// Counts the frames in each second of the timer.
#[derive(Default)]
struct FrameRate {
    second: u64,
    frames: u32,
    /// The count of the last whole second.
    fps: u32,
}

impl FrameRate {
    fn count(&mut self, uptime: Duration) {
        if uptime.as_secs() != self.second {
            *self = Self { second: uptime.as_secs(), frames: 0, fps: self.frames };
        }
        self.frames += 1;
    }
}
