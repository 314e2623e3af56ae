//! Types that give a number its unit, such as [`Hertz`] and [`Kib`], and print it with that unit.

use core::fmt;

/// A frequency in hertz: a dot clock or a line rate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Hertz(pub u32);

/// A frequency in thousandths of a hertz: a refresh rate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Millihertz(pub u32);

/// An amount of video memory, in units of 1024 bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Kib(pub u16);

/// A short time, in microseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Micros(pub u32);

/// A width and a height, in pixels or in text cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Size {
    /// The extent from left to right.
    pub width: u16,
    /// The extent from top to bottom.
    pub height: u16,
}

impl Size {
    /// A size of `width` by `height`.
    pub const fn new(width: u16, height: u16) -> Self {
        Self { width, height }
    }
}

impl Kib {
    /// The same amount in bytes.
    pub const fn bytes(self) -> u32 {
        self.0 as u32 * 1024
    }
}

impl fmt::Display for Hertz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (thousandths, unit) = match self.0 {
            hertz @ 1_000_000.. => (hertz / 1000, "MHz"),
            hertz @ 1000.. => (hertz, "kHz"),
            hertz => return write!(f, "{hertz} Hz"),
        };
        write!(f, "{}.{:03} {unit}", thousandths / 1000, thousandths % 1000)
    }
}

impl fmt::Display for Millihertz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hundredths = self.0.saturating_add(5) / 10;
        write!(f, "{}.{:02} Hz", hundredths / 100, hundredths % 100)
    }
}

impl fmt::Display for Kib {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} KiB", self.0)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}
