//! What the questions have to work with: changes that are undone, and a way to see the picture.

use super::Untested;
use crate::disk::{
    memory::plain_access,
    pc::{self, Pc},
    rig::{DISPLAY_ON, Rig},
    screens,
    tour::TRIAL,
};
use chips_vga::{
    bus::{Address, Bus},
    card::Error,
    mode::Mode,
    regs::{Location, Register, ar, general::InputStatus1},
    units::Micros,
};
use runtime::Key;

/// More than a frame of the slowest display.
pub const FRAME: Micros = Micros(25_000);
/// The timer is slow to read, and nothing is seen meanwhile.
const READS_BETWEEN_TIMES: usize = 31;
/// The palette entry that has every pin high.
pub const WHITE: u8 = 0x3F;
const MAX_CHANGES: usize = 8;

/// Each picture is made so that anything at all is lit on one kind of card, and nothing on the other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sensor {
    /// Two pins of the attribute controller show in Input Status 1.
    Feedback,
    Eye,
    None,
}

pub struct Probe<'r, 'a> {
    pub rig: &'r mut Rig<'a>,
    pub pc: &'r mut dyn Pc,
    /// The mode that each question starts in.
    pub planar: &'static Mode,
    /// `None` until a picture has been needed.
    sensor: Option<Sensor>,
    /// Registers that a mode set may leave as they are, and what they held.
    changes: [Option<(Location, u8)>; MAX_CHANGES],
}

impl<'r, 'a> Probe<'r, 'a> {
    pub fn new(
        rig: &'r mut Rig<'a>,
        pc: &'r mut dyn Pc,
        planar: &'static Mode,
        sensor: Option<Sensor>,
    ) -> Self {
        Self { rig, pc, planar, sensor, changes: [None; MAX_CHANGES] }
    }

    pub fn read<R: Register>(&mut self) -> R {
        R::from_bits(self.rig.read(R::LOCATION))
    }

    /// Changes a register that can be read, until the next [`undo`](Self::undo).
    pub fn change<R: Register>(&mut self, change: impl FnOnce(R) -> R) {
        let before: R = self.read();
        let is_its = |it: &&mut Option<(Location, u8)>| it.is_none_or(|(at, _)| at == R::LOCATION);
        if let Some(place) = self.changes.iter_mut().find(is_its) {
            place.get_or_insert((R::LOCATION, before.bits()));
            self.rig.write_register(change(before));
        }
    }

    /// Puts back what was changed, the last first.
    pub fn undo(&mut self) {
        for (location, value) in self.changes.iter_mut().rev().filter_map(Option::take) {
            self.rig.write(location, value);
        }
    }

    /// Leaves the card in the planar mode, with plain access to memory.
    pub fn start_afresh(&mut self) -> Result<(), Error> {
        self.undo();
        self.rig.set_mode(self.planar)?;
        plain_access(self.rig);
        Ok(())
    }

    pub fn set_mode(&mut self, mode: &Mode) -> Result<(), Untested> {
        self.rig.set_mode(mode).map_err(|_| Untested::NO_MODE)
    }

    /// Sets the bytes of the window from `offset` on.
    pub fn fill(&mut self, offset: u32, len: u32, value: u8) {
        self.rig.bus().fill(Address::GRAPHICS.offset(offset), len, value);
    }

    /// The first value of Input Status 1 that is `wanted`, within `time`.
    pub fn await_status(
        &mut self,
        time: Micros,
        wanted: impl Fn(InputStatus1) -> bool,
    ) -> Option<InputStatus1> {
        let port = self.rig.status_port();
        let bus = self.rig.bus().bus_mut();
        pc::within(self.pc, time, |_| {
            (0..READS_BETWEEN_TIMES)
                .map(|_| InputStatus1::from_bits(bus.in8(port)))
                .find(|it| wanted(*it))
        })
    }

    /// Makes colour 0 black and the other 15 white, with no blinking.
    pub fn black_and_white(&mut self, mode: &Mode) {
        let control = ar::ModeControl::default().with_graphics(!mode.is_text());
        self.rig.write_register(control);
        self.rig.write(ar::ColorPlaneEnable::LOCATION, 0x0F);
        (0..16).for_each(|color| self.rig.write(Location::Attribute(color), color.min(1) * WHITE));
        self.rig.select_attribute(DISPLAY_ON);
    }

    pub fn sensor(&mut self) -> Sensor {
        if let Some(sensor) = self.sensor {
            return sensor;
        }
        let [dark, lit] = [0x00, 0xFF].map(|value| {
            self.black_and_white(self.planar);
            self.fill(0, 0x1_0000, value);
            self.feedback(FRAME)
        });
        *self.sensor.insert(if lit && !dark { Sensor::Feedback } else { Sensor::None })
    }

    fn feedback(&mut self, time: Micros) -> bool {
        // A new start address takes a frame to show.
        let mut pause = FRAME;
        // What blinks stays lit for longer than an eighth of the time that it may be dark.
        let gap = Micros(time.0 / 8);
        (0..=time.0 / (FRAME.0 + gap.0)).any(|_| {
            pc::within(self.pc, core::mem::replace(&mut pause, gap), |_| None::<()>);
            self.await_status(FRAME, |status| status.video().get() != 0).is_some()
        })
    }

    /// Whether anything is lit, within `time`, in the picture that `draw` makes afresh.
    pub fn is_lit(
        &mut self,
        time: Micros,
        draw: impl FnOnce(&mut Self) -> Result<(), Untested>,
    ) -> Result<bool, Untested> {
        self.start_afresh().map_err(|_| Untested::NO_MODE)?;
        let sensor = self.sensor();
        if sensor == Sensor::None {
            return Err(Untested::NEEDS_EYE);
        }
        if sensor == Sensor::Eye {
            screens::look_next(&mut self.rig.card).map_err(|_| Untested::NO_MODE)?;
            // Not Y or N, which may still be held down.
            pc::wait_for_key(self.pc, TRIAL, |key| *key == Key::Enter)
                .ok_or(Untested::NEEDS_EYE)?;
            self.start_afresh().map_err(|_| Untested::NO_MODE)?;
        }
        draw(self)?;
        if sensor == Sensor::Feedback {
            return Ok(self.feedback(time));
        }
        let key = pc::wait_for_key(self.pc, TRIAL, |key| matches!(key, Key::Char('y' | 'n')));
        key.map(|key| key == Key::Char('y')).ok_or(Untested::NEEDS_EYE)
    }
}
