//! The emulated card's picture: its timing, still frames, and scan lines as the beam draws them.
#![cfg(not(target_os = "none"))]

use crate::emulator::{Card, cvga_emulator};
use crate::object::with;
use crate::pointers::{self, input, output};
use crate::status::{Result, cvga_status, cvga_status::*};
use chips_vga::emu::{Scanout, View};
use chips_vga::frame::{Pixel, Sink};
use chips_vga::units::Size;
use core::{ffi::c_void, slice};

/// A pixel is the number 0xFFRRGGBB.
pub const CVGA_ARGB: u32 = 0;
/// A pixel is four bytes in this order: red, green, blue and 255.
pub const CVGA_RGBA_BYTES: u32 = 1;

/// Your memory for a frame: one pixel for each dot and one row for each scan line, with no border.
/// So 80x25 text is 720x400, and mode 13h is 640x400. On a flat panel, the frame is the panel.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct cvga_picture {
    pixels: *mut u32,
    /// The size of that array, in pixels. The widest built-in mode is 1056, and the tallest 768.
    width: u32,
    height: u32,
    /// The bytes from one row to the next, or 0 if there is no gap between them.
    pitch: u32,
    /// `CVGA_ARGB` or `CVGA_RGBA_BYTES`.
    format: u32,
}

/// The video signal that the registers now describe.
#[repr(C)]
pub struct cvga_timing {
    /// The size of a frame.
    width: u32,
    height: u32,
    /// 0 if the selected clock is not installed. The beam then stands still.
    dot_clock_hz: u32,
    /// A whole line and a whole frame, with blanking. With interlace, one field.
    total_dots: u32,
    total_lines: u32,
    hsync_hz: u32,
    vsync_millihertz: u32,
    /// 1 or 0.
    interlaced: u32,
}

/// Is called when line `y` of a frame of `width` by `height` has been drawn. The frame is whole
/// after line `height - 1`. With interlace, the even lines come first.
pub type cvga_line_fn =
    Option<unsafe extern "C" fn(user: *mut c_void, y: u32, width: u32, height: u32)>;

/// A checked `cvga_picture`, to draw into.
struct Target {
    picture: cvga_picture,
    /// The pixels from one row to the next.
    stride: usize,
    frame: Size,
    on_line: cvga_line_fn,
    user: *mut c_void,
}

impl Target {
    /// # Safety
    /// `picture` must keep the header's rules, and its pixels must last as long as the result.
    unsafe fn new(
        picture: *const cvga_picture,
        on_line: cvga_line_fn,
        user: *mut c_void,
    ) -> Result<Self> {
        // SAFETY: the caller has promised it.
        let picture = *unsafe { input(picture) }?;
        let (width, pitch) = (picture.width as usize, picture.pitch as usize);
        let stride = if pitch == 0 { width } else { pitch / size_of::<u32>() };
        if !matches!(picture.format, CVGA_ARGB | CVGA_RGBA_BYTES) {
            return Err(CVGA_ERROR_PIXEL_FORMAT);
        } else if !pitch.is_multiple_of(size_of::<u32>()) {
            return Err(CVGA_ERROR_ALIGNMENT);
        } else if stride < width {
            return Err(CVGA_ERROR_PITCH);
        }
        let len = stride.checked_mul(picture.height as usize).ok_or(CVGA_ERROR_RANGE)?;
        pointers::check(picture.pixels, len)?;
        Ok(Self { picture, stride, frame: Size::default(), on_line, user })
    }

    /// The part of the frame's line `y` that there is room for.
    fn row(&mut self, y: u16) -> &mut [u32] {
        if u32::from(y) >= self.picture.height {
            return &mut [];
        }
        let len = self.picture.width.min(self.frame.width.into()) as usize;
        // SAFETY: the row lies inside the picture that `new` checked.
        unsafe {
            slice::from_raw_parts_mut(self.picture.pixels.add(usize::from(y) * self.stride), len)
        }
    }
}

impl Sink for Target {
    fn begin(&mut self, size: Size) {
        self.frame = size;
    }

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        let row = self.row(y);
        // SAFETY: a `Pixel` is a transparent `u32`.
        unsafe { slice::from_raw_parts_mut(row.as_mut_ptr().cast(), row.len()) }
    }

    fn line_done(&mut self, y: u16) {
        if self.picture.format == CVGA_ARGB {
            for pixel in self.row(y) {
                let [red, green, blue, alpha] = pixel.to_ne_bytes();
                *pixel = u32::from_be_bytes([alpha, red, green, blue]);
            }
        }
        if let Some(on_line) = self.on_line {
            // SAFETY: the user gave this function and its argument for this purpose.
            unsafe {
                on_line(self.user, y.into(), self.frame.width.into(), self.frame.height.into())
            };
        }
    }
}

/// Draws each line as the beam passes it.
pub struct Watcher {
    scanout: Scanout,
    target: Target,
}

impl Watcher {
    pub fn follow(&mut self, card: &Card) {
        self.scanout.follow(card, &mut self.target);
    }

    pub fn restart(&mut self) {
        self.scanout = Scanout::new();
    }
}

fn frame_size(card: &Card) -> Size {
    card.panel().map_or(card.timing().size(), |panel| panel.size)
}

/// Gives the size and the rates of the picture.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_get_timing(
    emulator: *mut cvga_emulator,
    timing: *mut cvga_timing,
) -> cvga_status {
    let of = |card: &Card| {
        let (size, timing) = (frame_size(card), card.timing());
        cvga_timing {
            width: size.width.into(),
            height: size.height.into(),
            dot_clock_hz: timing.dot_clock.0,
            total_dots: timing.horizontal.total.into(),
            total_lines: timing.vertical.total.into(),
            hsync_hz: timing.hsync().0,
            vsync_millihertz: timing.vsync().0,
            interlaced: timing.interlaced.into(),
        }
    };
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            output(timing)?.write(of(machine.card()));
            Ok(())
        })
    }
}

/// Draws a still frame at the top left of `picture`, which must have room for it. No time passes,
/// and whatever blinks is visible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_render(
    emulator: *mut cvga_emulator,
    picture: *const cvga_picture,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(emulator, |machine| {
            let mut target = Target::new(picture, None, core::ptr::null_mut())?;
            let (size, room) = (frame_size(machine.card()), target.picture);
            if room.width < size.width.into() || room.height < size.height.into() {
                return Err(CVGA_ERROR_SHORT_BUFFER);
            }
            machine.card().render(View::Frame, &mut target);
            Ok(())
        })
    }
}

/// From the next frame on, draws each line into `picture` as the beam passes it, so that blinking
/// and changes in mid-frame show. What does not fit is cut off. If much time passes in one
/// call, only its last 64 frames are drawn.
///
/// The pixels must last until a null `picture` ends the drawing. `on_line` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_emulator_watch(
    emulator: *mut cvga_emulator,
    picture: *const cvga_picture,
    on_line: cvga_line_fn,
    user: *mut c_void,
) -> cvga_status {
    // SAFETY: the header's rules, and the comment above.
    unsafe {
        with(emulator, |machine| {
            let target = (!picture.is_null()).then(|| Target::new(picture, on_line, user));
            machine.watcher =
                target.transpose()?.map(|target| Watcher { scanout: Scanout::new(), target });
            machine.follow_beam();
            Ok(())
        })
    }
}
