//! The rules: catch every star, and keep away from the balls. They need no screen.

use crate::{
    keys::Keys,
    scenery::{BALLS, FLOOR, SIDE, WORLD, bounce, to_and_fro},
};
use chips_vga::graphics::Point;
use pc_keyboard::KeyCode;

/// Each star's column, and its height above the ground. One shows at a time.
const STARS: [(i32, i32); 10] = [
    (332, 50),
    (120, 80),
    (440, 30),
    (24, 60),
    (260, 100),
    (480, 90),
    (180, 20),
    (380, 100),
    (60, 90),
    (300, 70),
];
pub const GOAL: usize = STARS.len();

/// Pixels in a frame. The view follows the player, and QEMU pans only by multiples of four.
const RUN_SPEED: i32 = 4;
const JUMP_FRAMES: i32 = 40;
/// How long no ball can hurt: after one has, and after a star, which may bring a new one.
const SAFE_AFTER_HIT: i32 = 90;
const SAFE_AFTER_STAR: i32 = 30;
const RIGHT_EDGE: i32 = WORLD.width as i32 - SIDE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Playing,
    Won,
    Lost,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct World {
    /// The top left corner of the player's sprite.
    pub player: Point,
    pub score: usize,
    pub lives: u8,
    /// How long the player is still safe from the balls.
    safe_frames: i32,
    /// The frames until the player lands.
    jump_frames: i32,
    frame: i32,
}

impl World {
    pub const START: Self = Self {
        player: Point::new(RIGHT_EDGE / 2, FLOOR),
        score: 0,
        lives: 3,
        safe_frames: 0,
        jump_frames: 0,
        frame: 0,
    };

    pub fn state(&self) -> State {
        match (self.score, self.lives) {
            (GOAL, _) => State::Won,
            (_, 0) => State::Lost,
            _ => State::Playing,
        }
    }

    /// The player blinks after a hit.
    pub fn is_player_shown(&self) -> bool {
        let is_hurt = self.state() == State::Playing && self.safe_frames > SAFE_AFTER_STAR;
        !is_hurt || self.safe_frames / 4 % 2 == 0
    }

    /// Lets one frame pass.
    pub fn step(&mut self, keys: &Keys) {
        if self.state() == State::Playing {
            // It wraps after some hours, so that no sum can overflow.
            self.frame = (self.frame + 1) % 1_000_000;
            self.move_player(keys);
            self.collide();
        } else if keys.is_down(KeyCode::Return) {
            *self = Self::START;
        }
    }

    fn move_player(&mut self, keys: &Keys) {
        if keys.is_down(KeyCode::ArrowLeft) {
            self.player.x -= RUN_SPEED;
        }
        if keys.is_down(KeyCode::ArrowRight) {
            self.player.x += RUN_SPEED;
        }
        if self.jump_frames > 0 {
            self.jump_frames -= 1;
        } else if keys.is_down(KeyCode::Spacebar) || keys.is_down(KeyCode::ArrowUp) {
            self.jump_frames = JUMP_FRAMES - 1;
        }
        self.player.x = self.player.x.clamp(0, RIGHT_EDGE);
        self.player.y = FLOOR - self.jump_frames * (JUMP_FRAMES - self.jump_frames) / 4;
    }

    fn collide(&mut self) {
        if self.safe_frames > 0 {
            self.safe_frames -= 1;
        } else if self.balls().any(|ball| self.touches(ball)) {
            self.lives -= 1;
            self.safe_frames = SAFE_AFTER_HIT;
        }
        if self.star().is_some_and(|star| self.touches(star)) {
            self.score += 1;
            self.safe_frames = self.safe_frames.max(SAFE_AFTER_STAR);
        }
    }

    /// Whether the player touches a sprite. A graze does not count.
    fn touches(&self, corner: Point) -> bool {
        let (x, y) = (corner.x - self.player.x, corner.y - self.player.y);
        x * x + y * y < (SIDE - 6).pow(2)
    }

    /// The star to catch next. It floats up and down.
    pub fn star(&self) -> Option<Point> {
        let &(x, height) = STARS.get(self.score)?;
        Some(Point::new(x, FLOOR - height - to_and_fro(self.frame / 4, 6)))
    }

    /// The first ball stays on the right. Every second star brings another, which goes everywhere.
    pub fn balls(&self) -> impl Iterator<Item = Point> {
        (0..BALLS.min(1 + self.score / 2) as i32).map(|index| {
            let range = if index == 0 { 120 } else { RIGHT_EDGE };
            let x = RIGHT_EDGE - to_and_fro(self.frame * (2 + index % 3) / 2 + 131 * index, range);
            Point::new(x, bounce(index, self.frame))
        })
    }
}
