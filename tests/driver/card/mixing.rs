//! Calls to the card, the screens and the console in random order, checked against a fresh card.

use crate::card::support::{Emulated, card_with_memory, laptop, peek, showing, with_monitor};
use chips_vga::{
    Chip,
    board::{Board, Monitor},
    bus::Bus,
    card::{Card, Contents, Emulation, Error, FontSlot, MonitorPower},
    color::{Color, Rgb6},
    emu::Bank,
    font::{CP437_8X8, CP437_8X14},
    graphics::{Blend, Canvas, Page, Point, Rect},
    mode::{self, Mode},
    text::{Attribute, Console, Position, Surface, TextScreen},
    units::{Kib, Size},
};
use core::fmt::Write;
use fastrand::Rng;

/// What the card should be showing.
#[derive(Clone, Copy)]
struct Showing {
    mode: &'static Mode,
    /// The colours or the font were changed on purpose, which only a mode set undoes.
    restyled: bool,
}

struct Session {
    card: Card<Emulated>,
    rng: Rng,
    showing: Option<Showing>,
    saved: Option<(Vec<u8>, Showing)>,
    log: Vec<String>,
}

/// Prints, and then drops or releases the console at random.
fn print(surface: impl Surface, rng: &mut Rng) {
    let mut console = Console::new(surface);
    if rng.bool() {
        console.set_status("status", Attribute::NORMAL);
    }
    for line in 0..rng.u8(..70) {
        writeln!(console, "\x1b[3{}mline {line}", line % 8).unwrap();
    }
    if rng.bool() {
        console.release();
    }
}

/// Leaves the canvas in the middle of an animation.
fn animate(mut canvas: Canvas<&mut Card<Emulated>>, rng: &mut Rng) -> Result<(), Error> {
    let Size { width, height } = canvas.mode().size();
    canvas.set_blend(Blend::Xor);
    canvas.line(Point::ORIGIN, Point::new(40, height.into()), Color::WHITE);
    if rng.bool() {
        canvas.arrange(Size::new(width + 32, height + 8), rng.u16(..2) * 20)?;
        canvas.pan(Point::new(rng.i32(0..32), rng.i32(0..8)))?;
    }
    canvas.fill(Rect::new(3, i32::from(height) - 9, 21, 9), Color::WHITE);
    canvas.show(Page(rng.u8(..2)))
}

/// Replaces the whole picture, on a new surface or a resumed one.
fn cover(card: &mut Card<Emulated>, mode: &Mode, resume: bool) -> Result<(), Error> {
    if mode.is_text() {
        let screen = if resume { TextScreen::resume(card) } else { TextScreen::new(card, mode) };
        let mut console = Console::new(screen?);
        console.set_blink(false);
        write!(console, "\x1bcTop left\x1b[999;999H\x1b[44m#").unwrap();
        console.set_cursor(Position::new(3, 3));
    } else {
        let mut canvas = if resume { Canvas::resume(card, mode) } else { Canvas::new(card, mode) }?;
        let Size { width, height } = mode.size();
        canvas.clear(Color::BLUE);
        canvas.line(Point::ORIGIN, Point::new(width.into(), height.into()), Color::RED);
    }
    Ok(())
}

impl Session {
    fn step(&mut self) {
        let Self { card, rng, showing, saved, log } = self;
        let mode = rng.choice(card.modes().collect::<Vec<_>>()).unwrap();
        let restyle = |showing: &mut Option<Showing>| {
            showing.iter_mut().for_each(|showing| showing.restyled = true);
        };
        let present = showing.map_or(mode, |showing| showing.mode);
        let (name, result) = match rng.u8(..18) {
            0 => {
                *showing = Some(Showing { mode, restyled: false });
                ("set_mode", card.set_mode(mode))
            }
            1 => {
                // Another driver sets the mode.
                let (chip, board) = (card.chip(), *card.board());
                Card::with_board(card.bus_mut(), chip, board).unwrap().set_mode(mode).unwrap();
                *showing = Some(Showing { mode, restyled: false });
                ("foreign mode", card.reload())
            }
            2 | 3 => ("pan", card.pan(rng.u16(..40), rng.u16(..60))),
            4 => ("set_split", card.set_split(Some(rng.u16(..30)))),
            5 => ("width", card.set_virtual_width(present.size().width + rng.u16(..4) * 16)),
            6 => ("load_font", card.load_font(FontSlot::SECOND, &CP437_8X8, 0)),
            7 => {
                restyle(showing);
                let color = card.set_color(Color(rng.u8(..20)), Rgb6::WHITE);
                let font = TextScreen::resume(&mut *card).and_then(|mut s| s.set_font(&CP437_8X14));
                ("restyle", color.and(font))
            }
            8 => {
                let mut buffer = vec![0; Contents::Text.bytes(card.memory_size())];
                let result = card.save(Contents::Text, &mut buffer).map(drop);
                if result.is_ok() {
                    *saved = showing.map(|showing| (buffer, showing));
                }
                ("save", result)
            }
            9 | 10 => {
                let Some((buffer, then)) = saved else { return };
                card.restore(buffer).unwrap();
                *showing = Some(*then);
                ("restore", Ok(()))
            }
            11 => {
                let all = [Emulation::Ega, Emulation::Cga, Emulation::Mda, Emulation::Hercules];
                let result = card.emulate(rng.choice(all).unwrap());
                *showing = showing.filter(|_| result.is_err());
                ("emulate", result)
            }
            12 => ("reload", card.reload()),
            13 => ("screen off", card.set_screen_on(false)),
            14 => {
                let all = [MonitorPower::Standby, MonitorPower::Suspend, MonitorPower::Off];
                ("power", card.set_monitor_power(rng.choice(all).unwrap()))
            }
            15 if present.is_text() => {
                ("print", TextScreen::resume(card).map(|screen| print(screen, rng)))
            }
            15 => ("print", Canvas::resume(card, present).map(|canvas| print(canvas, rng))),
            16 => ("animate", Canvas::resume(card, present).and_then(|c| animate(c, rng))),
            _ => ("retire", card.retire(|_, _| {}).map(drop)),
        };
        log.push(format!("{name} in {}: {result:?}", showing.map_or(present, |now| now.mode)));
    }

    /// Checks that a surface shows the same picture as on a fresh card.
    fn check(&mut self, resume: bool) {
        let card = &mut self.card;
        let mode = match self.showing {
            Some(Showing { mode, restyled: false }) if resume => {
                let _ = card.set_monitor_power(MonitorPower::On);
                match card.set_screen_on(true) {
                    Err(Error::Unreadable) => return,
                    result => result.unwrap(),
                }
                mode
            }
            _ if resume => return,
            _ => self.rng.choice(card.modes().collect::<Vec<_>>()).unwrap(),
        };
        let case = format!("{} {:?} {mode}, resumed {resume}", card.chip(), card.memory_size());
        cover(card, mode, resume).unwrap_or_else(|e| panic!("{case}: {e} after {:#?}", self.log));
        let mut fresh = card_with_memory(card.chip(), *card.board(), card.memory_size());
        cover(&mut fresh, mode, false).unwrap();
        if let Some(difference) = card.bus().frame().difference(&fresh.bus().frame()) {
            panic!("{case}: {difference} after {:#?}", self.log);
        }
        self.showing = Some(Showing { mode, restyled: false });
        self.log.push(format!("checked {case}"));
    }
}

fn survives(chip: Chip, board: Board, memory: Kib) {
    for seed in 0..5 {
        let (card, rng) = (card_with_memory(chip, board, memory), Rng::with_seed(seed));
        let mut session = Session { card, rng, showing: None, saved: None, log: vec![] };
        for resume in [false, true, true, false, true] {
            session.check(resume);
            (0..4).for_each(|_| session.step());
        }
    }
}

#[test]
fn on_each_chip() {
    for &chip in Chip::ALL {
        survives(chip, Board::fully_fitted(chip), chip.max_memory());
    }
}

#[test]
fn with_little_memory() {
    survives(Chip::Ega, Board::typical(Chip::Ega), Kib(64));
    survives(Chip::C453, Board::fully_fitted(Chip::C453), Kib(256));
}

#[test]
fn on_other_displays() {
    survives(Chip::C457, laptop(), Kib(256));
    for (chip, monitor) in [(Chip::C451, Monitor::MULTISYNC_TTL), (Chip::C435, Monitor::MONO)] {
        survives(chip, with_monitor(chip, monitor), Kib(256));
    }
}

#[test]
fn a_foreign_mode_set_ends_a_power_state() {
    for power in [MonitorPower::Standby, MonitorPower::Suspend, MonitorPower::Off] {
        for name in ["80x25-mono", "640x480x16", "40x25", "1024x768x16"] {
            let (mut card, other) = (showing(Chip::C453, "80x25"), showing(Chip::C453, name));
            card.set_monitor_power(power).unwrap();
            card.bus_mut().restore(&other.bus().snapshot()).unwrap();
            card.reload().unwrap();
            for index in [0x04, 0x07, 0x10] {
                let [now, set] = [&card, &other].map(|card| peek(card.bus(), Bank::Cr, index));
                assert_eq!(now, set, "{power:?}, then {name}: CR{index:02X}");
            }
        }
    }
}

#[test]
fn a_panel_shows_nothing_stale_below_the_last_row() {
    let frames = [0x00, 0xDB].map(|stale| {
        let mut card = card_with_memory(Chip::C457, laptop(), Kib(256));
        card.set_mode(&mode::TEXT_80X43).unwrap();
        card.bus_mut().fill(mode::TEXT_80X43.base(), 0x8000, stale);
        let mut console = Console::new(TextScreen::new(&mut card, &mode::TEXT_80X43).unwrap());
        let cleared = console.surface().card().bus().frame();
        (0..50).for_each(|_| writeln!(console).unwrap());
        [cleared, card.bus().frame()]
    });
    assert!(frames[0] == frames[1]);
}

#[test]
fn a_cga_picture_cannot_outgrow_its_banks() {
    for name in ["320x200x4", "640x200x2", "720x348x2"] {
        let mut card = showing(Chip::C451, name);
        let wider = card.find_mode(name).unwrap().size().width + 64;
        assert_eq!(card.set_virtual_width(wider), Err(Error::OutOfRange("the virtual width")));
    }
}
