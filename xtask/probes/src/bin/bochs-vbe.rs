//! Shows two pages in each depth of a Bochs VBE display, and returns to VGA text. Then it draws one
//! picture while a VBE mode is on, as a boot loader leaves it, and again after leaving that mode.
#![cfg_attr(target_os = "none", no_std, no_main)]

use chips_vga::{
    bochs::{Depth, Display},
    bus::{Address, Bus},
    card::Card,
    mode,
    text::{Console, TextScreen},
    units::Size,
};
use core::fmt::Write;

runtime::main!(run);

fn run() -> runtime::Result {
    #[cfg(target_os = "none")]
    if !tour::on_any_display()? {
        return Ok(());
    }
    let mut card = match Display::detect(runtime::bus()) {
        Ok(display) => display.into_card()?,
        Err(_) => runtime::card()?,
    };
    write!(Console::new(TextScreen::new(&mut card, &mode::TEXT_80X25)?), "\x1b[?25lGrüße ┌─┐")?;
    runtime::checkpoint("text");

    // The host's card has no VBE.
    if let Ok(mut display) = Display::detect(card.bus_mut()) {
        display.set_mode(Size::new(800, 600), Depth::Bits32)?;
    }
    stripes(&mut card)?;
    runtime::checkpoint("hidden");
    card.leave_bochs_vbe();
    stripes(&mut card)
}

fn stripes(card: &mut Card<impl Bus>) -> runtime::Result {
    card.set_mode(&mode::G320X200X256)?;
    for row in 0..200 {
        card.bus_mut().fill(Address::GRAPHICS.offset(u32::from(row) * 320), 320, row);
    }
    Ok(())
}

#[cfg(target_os = "none")]
mod tour {
    extern crate alloc;

    use alloc::format;
    use chips_vga::bochs::{self, Access, Depth, Display};
    use chips_vga::{bus::Hardware, color::Rgb8, graphics::Page, units::Size};
    use core::fmt::Write;

    /// `xtask/src/checks/bochs.rs` expects this size, and these colours.
    const SIZE: Size = Size::new(136, 70);

    fn color(x: u16, y: u16, page: Page) -> Rgb8 {
        Rgb8::new(x as u8, 3 * y as u8, if page == Page(0) { 0x30 } else { 0xD0 })
    }

    /// Returns whether the display is a VGA too.
    pub fn on_any_display() -> runtime::Result<bool> {
        // SAFETY: the runtime runs in ring 0, with memory mapped one to one.
        let mut pc = unsafe { Hardware::new(0xA_0000 as *mut u8) };
        if let Ok(mut display) = Display::detect(&mut pc) {
            let memory = display.memory_address()?;
            return show_pages(display, memory).map(|()| true);
        }
        let device = bochs::find_mapped(&mut pc).next().ok_or("no display")?;
        // SAFETY: the first 4 GiB, where the firmware puts devices, are mapped one to one.
        let display = unsafe { Display::mapped(device.registers as *mut u8) }?;
        show_pages(display, device.memory).map(|()| false)
    }

    fn show_pages(mut display: Display<impl Access>, memory: u64) -> runtime::Result {
        for depth in [Depth::Bits15, Depth::Bits16, Depth::Bits24, Depth::Bits32] {
            let mode = match display.set_mode(SIZE, depth) {
                Err(bochs::Error::Depth(_)) => continue,
                outcome => outcome?,
            };
            for page in [Page(0), Page(1)] {
                // SAFETY: video memory is mapped, and each framebuffer is gone before the next.
                let mut screen = unsafe { mode.framebuffer(memory as *mut u8, page) }?;
                let row = |y| (0..SIZE.width).map(move |x| color(x, y, page));
                screen.fill_with(screen.bounds(), (0..SIZE.height).flat_map(row));
            }
            runtime::checkpoint(&format!("{} 0", depth as u8));
            display.flip()?;
            // These must be refused, and leave the picture as it is.
            for size in [Size::new(1366, 768), Size::new(8, 8), Size::new(2048, 1025)] {
                let error = display.set_mode(size, depth).err().ok_or("a size was not refused")?;
                writeln!(runtime::Serial, "{error}")?;
            }
            runtime::checkpoint(&format!("{} 1", depth as u8));
        }
        Ok(())
    }
}
