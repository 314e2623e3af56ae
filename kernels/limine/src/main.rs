//! A 64-bit kernel for Limine. It prints straight onto the framebuffer that the loader has set up.
#![no_std]
#![no_main]

use chips_vga::{
    font::CP437_8X16,
    framebuffer::{Framebuffer, PixelFormat},
    global, println,
    text::{Console, FramebufferScreen},
    units::Size,
};
use core::panic::PanicInfo;
use limine::{
    BaseRevision,
    framebuffer::MemoryModel,
    request::{FramebufferRequest, RequestsEndMarker, RequestsStartMarker},
};
use static_cell::ConstStaticCell;

#[used]
#[unsafe(link_section = ".requests.start")]
static START: RequestsStartMarker = RequestsStartMarker::new();
#[used]
#[unsafe(link_section = ".requests")]
static REVISION: BaseRevision = BaseRevision::with_revision(2);
#[used]
#[unsafe(link_section = ".requests")]
static FRAMEBUFFERS: FramebufferRequest = FramebufferRequest::new();
#[used]
#[unsafe(link_section = ".requests.end")]
static END: RequestsEndMarker = RequestsEndMarker::new();

/// The largest screen that gets glyphs at their own size. A larger one gets them scaled.
const UNSCALED: Size = Size::new(1920, 1200);
const WORDS: usize = FramebufferScreen::words_needed(UNSCALED, &CP437_8X16, 1);

static CELLS: ConstStaticCell<[u32; WORDS]> = ConstStaticCell::new([0; WORDS]);

fn framebuffer() -> Option<Framebuffer<'static>> {
    let mut all = FRAMEBUFFERS.get_response()?.framebuffers();
    let given = all.find(|given| given.memory_model() == MemoryModel::RGB)?;
    let mask = |size: u8, shift: u8| ((1 << size) - 1) << shift;
    let format = PixelFormat::from_masks(
        given.bpp().try_into().ok()?,
        mask(given.red_mask_size(), given.red_mask_shift()),
        mask(given.green_mask_size(), given.green_mask_shift()),
        mask(given.blue_mask_size(), given.blue_mask_shift()),
    );
    let size = Size::new(given.width().try_into().ok()?, given.height().try_into().ok()?);
    let stride = given.pitch().try_into().ok()?;
    // SAFETY: Limine has mapped the framebuffer at this address, and nothing else draws on it.
    unsafe { Framebuffer::from_raw(given.addr(), size, stride, format.ok()?) }.ok()
}

fn open_console(framebuffer: Framebuffer<'static>) -> Option<()> {
    let Size { width, height } = framebuffer.size();
    let scale = width.div_ceil(UNSCALED.width).max(height.div_ceil(UNSCALED.height));
    let screen = FramebufferScreen::new(framebuffer, scale.try_into().ok()?, CELLS.take()).ok()?;
    global::install(Console::new(screen)).ok()
}

#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    if REVISION.is_supported() && framebuffer().and_then(open_console).is_some() {
        println!("\x1b[1;35mBooted by Limine\x1b[m");
    }
    halt()
}

#[panic_handler]
fn panic(info: &PanicInfo) -> ! {
    // SAFETY: only this processor runs, and the code that panicked never goes on.
    let _ = unsafe { global::take_over_for_panic(info) };
    halt()
}

fn halt() -> ! {
    loop {
        // SAFETY: this only waits.
        unsafe { core::arch::asm!("hlt") };
    }
}
