//! The rules on their own, and the whole game on an emulated card.

use chips_vga::{Chip, card::Card, strict::Strict, testing};
use kernel::{GOAL, Game, Keys, State, World};
use pc_keyboard::KeyCode;
use std::time::Duration;

/// The scan codes of the left arrow going down and up.
const LEFT_DOWN: [u8; 2] = [0xE0, 0x4B];
const LEFT_UP: [u8; 2] = [0xE0, 0xCB];

fn play(world: &mut World, held: &[KeyCode], frames: u32) {
    let mut keys = Keys::default();
    held.iter().for_each(|&key| keys.set(key, true));
    (0..frames).for_each(|_| world.step(&keys));
}

#[test]
fn the_player_runs_to_the_left_edge() {
    let card = Card::detect(Strict::new(testing::after_bios(Chip::Vga))).unwrap();
    let mut game = Game::new(card).unwrap();
    game.world.player.x = 12;
    LEFT_DOWN.into_iter().for_each(|byte| game.keys.decode(byte));
    (0..5).for_each(|_| game.frame(Duration::ZERO).unwrap());
    assert_eq!(game.world.player.x, 0);

    let strict = game.screen.card_mut().bus_mut();
    // No fault of the kind that QEMU hides.
    strict.assert_clean();
    // When you change the screen, `CHIPS_VGA_ACCEPT=1 cargo test` stores the new picture.
    testing::assert_frame(&strict.emulator_mut().next_frame(), "tests/screen.png");
}

#[test]
fn a_key_counts_until_it_is_released_and_for_at_least_one_frame() {
    let mut keys = Keys::default();
    let mut frame = |bytes: &[u8]| {
        bytes.iter().for_each(|&byte| keys.decode(byte));
        let is_down = keys.is_down(KeyCode::ArrowLeft);
        keys.end_frame();
        is_down
    };
    assert_eq!([frame(&LEFT_DOWN), frame(&[]), frame(&LEFT_UP)], [true, true, false]);
    assert_eq!([frame(&[LEFT_DOWN, LEFT_UP].concat()), frame(&[])], [true, false]);
}

#[test]
fn balls_end_the_game_and_enter_starts_it_again() {
    let mut world = World::START;
    play(&mut world, &[KeyCode::ArrowRight], 45);
    play(&mut world, &[], 10_000);
    assert_eq!((world.state(), world.lives), (State::Lost, 0));
    play(&mut world, &[KeyCode::Return], 1);
    assert_eq!(world, World::START);
}

#[test]
fn the_game_can_be_won_without_losing_a_life() {
    /// Waits, runs to the star, and jumps there.
    fn attempt(mut world: World, wait: u32) -> Option<World> {
        let (score, star) = (world.score, world.star()?);
        play(&mut world, &[], wait);
        let distance = star.x - world.player.x;
        let key = if distance < 0 { KeyCode::ArrowLeft } else { KeyCode::ArrowRight };
        play(&mut world, &[key], distance.unsigned_abs() / 4);
        play(&mut world, &[KeyCode::Spacebar], 40);
        (world.score > score && world.lives == World::START.lives).then_some(world)
    }
    fn win(world: World) -> Option<World> {
        if world.state() == State::Won {
            return Some(world);
        }
        (0..200).find_map(|wait| win(attempt(world.clone(), wait)?))
    }
    assert_eq!(win(World::START).map(|world| world.score), Some(GOAL));
}
