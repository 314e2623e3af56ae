//! An EGA's light pen.

#[derive(Clone, Default)]
pub struct LightPen {
    /// The address counter when the pen last saw the beam.
    pub address: u16,
    /// Whether that address is held, so that the pen changes it no more.
    pub latched: bool,
    /// Whether the pen's switch is pressed.
    pub pressed: bool,
}

impl LightPen {
    pub fn high(&self) -> u8 {
        (self.address >> 8) as u8
    }

    pub fn low(&self) -> u8 {
        self.address as u8
    }
}
