//! The live window of `chips-vga qemu`, with a stub for builds without the feature `window`.

use crate::report;
use anyhow::Result;
use chips_vga::qemu::Machine;
#[cfg(feature = "window")]
use chips_vga::window::MouseEvent;

#[cfg(feature = "window")]
pub struct Display(chips_vga::window::Window);

#[cfg(feature = "window")]
impl Display {
    pub fn open(machine: &Machine) -> Option<Self> {
        let title = format!("{} - chips-vga", machine.emulator().chip());
        chips_vga::window::Window::open(&title).map(Self).map_err(note_no_window).ok()
    }

    /// Shows the current frame and forwards keys and the mouse. Returns whether the window is open.
    pub fn update(&mut self, machine: &Machine) -> Result<bool> {
        self.0.show(&machine.live_frame())?;
        // Ignore errors: a paused guest refuses input, and the event loop notices if QEMU has exited.
        for event in self.0.take_mouse() {
            let _ = match event {
                MouseEvent::Moved { right, down } => machine.move_mouse(right, down),
                MouseEvent::Button { button, pressed } => machine.set_button(button, pressed),
            };
        }
        for event in self.0.take_keys() {
            let _ = machine.set_key(event.key, event.pressed);
        }
        Ok(self.0.is_open())
    }
}

#[cfg(not(feature = "window"))]
pub enum Display {}

#[cfg(not(feature = "window"))]
impl Display {
    pub fn open(_: &Machine) -> Option<Self> {
        note_no_window("this chips-vga was built without the feature `window`");
        None
    }

    pub fn update(&mut self, _: &Machine) -> Result<bool> {
        match *self {}
    }
}

fn note_no_window(cause: impl std::fmt::Display) {
    report::say(format_args!("note: {cause}; the last frame will be shown here"));
}
