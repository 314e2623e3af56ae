//! Bochs VBE, the display of QEMU, Bochs and VirtualBox: sets a framebuffer of any size without a
//! BIOS, and flips its pages.
//!
//! In the manual: [On a framebuffer](crate::manual::framebuffer#setting-a-resolution-with-bochs-vbe).
//!
//! It is checked against QEMU alone. Its registers are in [`regs::vbe`](crate::regs::vbe).

#[allow(unnameable_types, reason = "the trait behind `Access` is sealed")]
mod access;
mod mode;
mod pci;

pub use access::{Access, Mapped, Ports};
pub use mode::{Depth, Error, Mode};
pub use pci::{MappedDevice, find_mapped};

use crate::bus::{Bus, Pci};
use crate::card::{self, Card};
use crate::regs::vbe::{self, Register, Writable};
use crate::{Chip, geometry::Page, units::Size};

/// The first version of Bochs VBE that reports its largest size and has 8 MiB of video memory.
const MIN_VERSION: u8 = 4;
const VERSION_WITH_MEMORY_SIZE: u8 = 5;
const MEMORY_OF_VERSION_4: u32 = 8 << 20;
const MEMORY_UNIT: u32 = 64 << 10;

/// Where video memory is on a machine without PCI.
const ISA_MEMORY: u64 = 0xE000_0000;

/// QEMU's `bochs-display` shows nothing smaller.
const MIN_SIZE: Size = Size::new(64, 64);
/// QEMU's VGA rounds a width down to a multiple of this.
const WIDTH_STEP: u16 = 8;
/// The largest size of QEMU's VGA. It is also assumed for a display that reports no largest size.
const QEMU_MAX_SIZE: Size = Size::new(16_000, 12_000);

/// A Bochs VBE display.
#[derive(Debug)]
pub struct Display<A> {
    access: A,
    memory_bytes: u32,
    /// The largest size, or `None` for QEMU's `bochs-display`, which reports none and has only 16
    /// and 32 bits a pixel.
    max_size: Option<Size>,
    /// The mode that this driver has set.
    mode: Option<Mode>,
}

impl<B: Bus> Display<Ports<B>> {
    /// Finds the display at ports 1CEh and 1CFh. Its picture does not change.
    ///
    /// ATI's ISA cards have extension registers at those ports, and the probe writes to them.
    ///
    /// # Errors
    /// If no such display answers. To keep the bus in that case, pass `&mut bus`.
    pub fn detect(bus: B) -> Result<Self, Error> {
        Self::new(Ports(bus))
    }

    /// The physical address of video memory: the first memory range of the VGA on PCI, or
    /// E0000000h if PCI has no VGA.
    ///
    /// # Errors
    /// If the firmware has not given that VGA's memory an address.
    pub fn memory_address(&mut self) -> Result<u64, Error>
    where
        B: Pci,
    {
        pci::vga_memory(&mut self.access.0).unwrap_or(Some(ISA_MEMORY)).ok_or(Error::NoAddress)
    }

    /// Turns VBE off, and returns the display as a VGA. Set a mode next: a text mode reloads its
    /// font, which the framebuffer has overwritten.
    ///
    /// # Errors
    /// If the display is not a VGA.
    pub fn into_card(mut self) -> Result<Card<B>, card::Error> {
        self.write(vbe::Enable::default());
        let mut card = Card::new(self.access.0, Chip::Vga)?;
        card.leave_bochs_vbe();
        Ok(card)
    }

    /// Returns the bus, and leaves the picture as it is.
    pub fn release(self) -> B {
        self.access.0
    }
}

impl Display<Mapped> {
    /// A display whose registers are in memory, as [`find_mapped`] finds them.
    ///
    /// # Errors
    /// If no such display answers there.
    ///
    /// # Safety
    /// `registers` must map the display's [`Mapped::BYTES`] of registers, writable and not cached,
    /// for as long and wherever the value is used.
    pub unsafe fn mapped(registers: *mut u8) -> Result<Self, Error> {
        // SAFETY: the caller has promised the same.
        Self::new(unsafe { Mapped::new(registers) }.ok_or(Error::NotFound)?)
    }
}

impl<A: Access> Display<A> {
    fn new(access: A) -> Result<Self, Error> {
        let mut display = Self { access, memory_bytes: 0, max_size: None, mode: None };
        // The register holds the version that software last chose, which may be an old one.
        for wanted in [VERSION_WITH_MEMORY_SIZE, MIN_VERSION] {
            if display.version()? < wanted {
                display.write(vbe::Id::of_version(wanted));
            }
        }
        display.memory_bytes = match display.version()? {
            old if old < MIN_VERSION => return Err(Error::Version(old)),
            VERSION_WITH_MEMORY_SIZE.. => {
                u32::from(display.read::<vbe::MemorySize>().0) * MEMORY_UNIT
            }
            _ => MEMORY_OF_VERSION_4,
        };
        display.max_size = display.read_max_size();
        Ok(display)
    }

    fn version(&mut self) -> Result<u8, Error> {
        self.read::<vbe::Id>().version().ok_or(Error::NotFound)
    }

    /// While `capabilities` is set, the size registers read as their largest values. On a display
    /// without that feature, they do not change.
    fn read_max_size(&mut self) -> Option<Size> {
        let size =
            |this: &mut Self| Size::new(this.read::<vbe::Width>().0, this.read::<vbe::Height>().0);
        let (enable, current) = (self.read::<vbe::Enable>(), size(self));
        self.write(enable.with_capabilities(true));
        let max = size(self);
        self.write(enable);
        (A::REPORTS_LIMITS || max != current).then_some(max)
    }

    /// The size of video memory in bytes.
    pub fn memory_bytes(&self) -> u32 {
        self.memory_bytes
    }

    /// Shows page 0 of a mode of this size and depth. Draw on it through [`Mode::framebuffer`].
    ///
    /// # Errors
    /// If the display cannot show the size or the depth, or its memory cannot hold one page. The
    /// display is then not accessed at all.
    pub fn set_mode(&mut self, size: Size, depth: Depth) -> Result<Mode, Error> {
        let mode = self.check_mode(size, depth)?;
        self.write(vbe::Enable::default());
        self.write(vbe::BitsPerPixel(depth as u16));
        self.write(vbe::Width(size.width));
        self.write(vbe::Height(size.height));
        // QEMU's `bochs-display` does not reset these three when it is enabled.
        self.write(vbe::VirtualWidth(size.width));
        self.write(vbe::XOffset(0));
        self.write(vbe::YOffset(0));
        self.write(vbe::Enable::default().with_enabled(true).with_linear(true));
        self.access.unblank();
        self.mode = Some(mode);
        Ok(mode)
    }

    fn check_mode(&self, size: Size, depth: Depth) -> Result<Mode, Error> {
        let (min, max) = (MIN_SIZE, self.max_size.unwrap_or(QEMU_MAX_SIZE));
        let fits = (min.width..=max.width).contains(&size.width)
            && (min.height..=max.height).contains(&size.height);
        if !fits || !size.width.is_multiple_of(WIDTH_STEP) {
            return Err(Error::Size { size, min, max });
        }
        if self.max_size.is_none() && !matches!(depth, Depth::Bits16 | Depth::Bits32) {
            return Err(Error::Depth(depth));
        }
        let pixels = u32::from(size.width) * u32::from(size.height);
        let needed = pixels.saturating_mul(depth.format().bytes_per_pixel() as u32);
        let available = self.memory_bytes;
        if needed > available {
            return Err(Error::Memory { needed, available });
        }
        Ok(Mode { size, depth, pages: if needed <= available / 2 { 2 } else { 1 } })
    }

    /// Shows `page`, at once: these displays have no retrace to wait for.
    ///
    /// # Errors
    /// If the mode has no such page, or this driver has set none.
    pub fn show(&mut self, page: Page) -> Result<(), Error> {
        let mode = self.mode.filter(|mode| page.0 < mode.pages).ok_or(Error::Page(page))?;
        self.write(vbe::YOffset(u16::from(page.0) * mode.size.height));
        Ok(())
    }

    /// Shows the other page, and returns the one that is now hidden, to draw the next frame on.
    ///
    /// # Errors
    /// If the mode has only one page, or this driver has set none.
    pub fn flip(&mut self) -> Result<Page, Error> {
        let shows_first = self.read::<vbe::YOffset>().0 == 0;
        let (shown, hidden) = if shows_first { (Page(1), Page(0)) } else { (Page(0), Page(1)) };
        self.show(shown).map(|()| hidden)
    }

    /// Reads one register.
    pub fn read<R: Register>(&mut self) -> R {
        R::from_bits(self.access.read(R::INDEX))
    }

    /// Writes one register.
    pub fn write<R: Writable>(&mut self, register: R) {
        self.access.write(R::INDEX, register.bits());
    }
}
