//! A mouse pointer for text modes, drawn by changing one cell of text memory.

use super::{Position, TextScreen, memory::WINDOW_CELLS};
use crate::{
    bus::Address,
    card::{AsCard, Driver},
};

/// The red, green and blue bits of an attribute's foreground and background. The others mean bright,
/// blink or second font.
const COLOR_MASK: u8 = 0x77;

/// A mouse pointer: one cell with its colours inverted, as in DOS. It restores the cell when it
/// moves or is hidden, unless something else has been written there since.
///
/// Its position counts from the top left of the screen, so it also works on a console that has
/// scrolled, through [`surface_mut`](super::Console::surface_mut). Hide it while the console
/// prints, or it will scroll with the text.
///
/// ```
/// use chips_vga::text::{Attribute, Pointer, Position, TextScreen};
/// use chips_vga::{Chip, card::Card, mode, testing};
///
/// let card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
/// let mut screen = TextScreen::new(card, &mode::TEXT_80X25)?;
/// let (mut pointer, at) = (Pointer::new(), Position::new(40, 12));
/// pointer.show(&mut screen, at);
/// assert_eq!(screen.get(at).unwrap().attribute, Attribute(0x70));
/// pointer.hide(&mut screen);
/// assert_eq!(screen.get(at).unwrap().attribute, Attribute::NORMAL);
/// # Ok::<(), chips_vga::card::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Pointer {
    glyph: Option<u8>,
    shown: Option<Shown>,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
struct Shown {
    at: Position,
    address: Address,
    /// The cell's word before and after the pointer was drawn.
    under: u16,
    drawn: u16,
}

impl Pointer {
    /// A hidden pointer that keeps the character under it readable.
    pub const fn new() -> Self {
        Self { glyph: None, shown: None }
    }

    /// A hidden pointer that shows this glyph in place of the character, such as `0x18` for `↑`.
    pub const fn with_glyph(glyph: u8) -> Self {
        Self { glyph: Some(glyph), shown: None }
    }

    /// The pointer's position, or `None` while it is hidden.
    pub fn position(&self) -> Option<Position> {
        self.shown.map(|shown| shown.at)
    }

    /// Moves the pointer to `at` and shows it. A position outside the screen hides it.
    pub fn show(&mut self, screen: &mut TextScreen<impl AsCard>, at: Position) {
        self.hide(screen);
        let size = screen.size();
        if at.column < size.width && at.row < size.height {
            let driver = screen.card_mut().driver();
            let address = address(&driver, at);
            let under = driver.bus.read16(address);
            let [glyph, attribute] = under.to_le_bytes();
            let drawn = u16::from_le_bytes([self.glyph.unwrap_or(glyph), attribute ^ COLOR_MASK]);
            driver.bus.write16(address, drawn);
            self.shown = Some(Shown { at, address, under, drawn });
        }
    }

    /// Restores the cell under the pointer, if it is shown.
    pub fn hide(&mut self, screen: &mut TextScreen<impl AsCard>) {
        let bus = screen.card_mut().driver().bus;
        if let Some(Shown { address, under, drawn, .. }) = self.shown.take()
            && bus.read16(address) == drawn
        {
            bus.write16(address, under);
        }
    }
}

/// The address of the cell that shows at `at`, allowing for the start address and a split screen.
fn address(driver: &Driver<'_>, at: Position) -> Address {
    let split = driver.split_line().and_then(|line| line.checked_div(driver.row_lines()));
    let (start, row) = match split {
        Some(split) if at.row >= split => (0, at.row - split),
        _ => (driver.start_address(), at.row),
    };
    let pitch = u32::from(driver.registers().row_addresses());
    let cell = u32::from(start) + u32::from(row) * pitch + u32::from(at.column);
    driver.registers().base().offset(cell % WINDOW_CELLS * 2)
}
