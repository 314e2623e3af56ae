//! The desktop on the firmware's framebuffer: `cargo xtask run desktop --uefi`. It plays the tour,
//! and then takes the keyboard, and the mouse if the firmware has a driver for one.
#![no_std]
#![no_main]

extern crate alloc;

#[path = "../scene/mod.rs"]
mod scene;

use chips_vga::framebuffer::{Framebuffer, PixelFormat};
use chips_vga::units::Size;
use scene::{Desktop, Input};
use uefi::boot::{self, ScopedProtocol};
use uefi::proto::console::gop::{self, GraphicsOutput};
use uefi::proto::console::pointer::Pointer;
use uefi::proto::console::text::{Key, ScanCode};
use uefi::{Status, proto::ProtocolPointer};

const SCREEN: Size = Size::new(1024, 768);

#[uefi::entry]
fn main() -> Status {
    // Otherwise the firmware resets the machine after five minutes.
    boot::set_watchdog_timer(0, 0x1_0000, None).expect("the watchdog cannot be stopped");
    let mut output = open::<GraphicsOutput>().expect("the firmware has no graphics output");
    let mut desktop = Desktop::new(framebuffer(&mut output)).expect("the desktop cannot start");
    scene::tour().for_each(|input| desktop.handle(input));
    let mut mouse = open::<Pointer>();
    loop {
        desktop.screen().present();
        if let Some(input) = mouse.as_deref_mut().and_then(motion).or_else(key) {
            desktop.handle(input);
        }
    }
}

fn open<P: ProtocolPointer>() -> Option<ScopedProtocol<P>> {
    boot::open_protocol_exclusive(boot::get_handle_for_protocol::<P>().ok()?).ok()
}

fn framebuffer(output: &mut GraphicsOutput) -> Framebuffer<'static> {
    let wanted = (SCREEN.width.into(), SCREEN.height.into());
    let mode = output.modes().find(|mode| mode.info().resolution() == wanted);
    let mode = mode.expect("the firmware has no mode of 1024x768");
    output.set_mode(&mode).expect("the firmware cannot set its mode");
    let format = match mode.info().pixel_format() {
        gop::PixelFormat::Rgb => PixelFormat::RGB32,
        gop::PixelFormat::Bgr => PixelFormat::BGR32,
        other => panic!("the pixels are {other:?}: kernels/uefi shows how to use bit masks"),
    };
    let (start, stride) = (output.frame_buffer().as_mut_ptr(), mode.info().stride() * 4);
    // SAFETY: UEFI maps the framebuffer one to one, and `main` keeps the display to itself for
    // good.
    unsafe { Framebuffer::from_raw(start, SCREEN, stride, format) }.expect("it is unusable")
}

fn motion(mouse: &mut Pointer) -> Option<Input> {
    let state = mouse.read_state().ok()??;
    let (right, down) = (state.relative_movement_x, state.relative_movement_y);
    Some(Input::Mouse { right, down, is_pressed: state.left_button.into() })
}

fn key() -> Option<Input> {
    Some(match uefi::system::with_stdin(|keyboard| keyboard.read_key()).ok()?? {
        Key::Printable(character) => Input::Type(character.into()),
        Key::Special(ScanCode::LEFT) => Input::Arrow { right: -1, down: 0 },
        Key::Special(ScanCode::RIGHT) => Input::Arrow { right: 1, down: 0 },
        Key::Special(ScanCode::UP) => Input::Arrow { right: 0, down: -1 },
        Key::Special(ScanCode::DOWN) => Input::Arrow { right: 0, down: 1 },
        Key::Special(_) => return None,
    })
}
