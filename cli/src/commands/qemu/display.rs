//! The live window, if this build has one.

use crate::report;
use anyhow::Result;
use chips_vga::qemu::Machine;

#[cfg(feature = "window")]
pub struct Display(chips_vga::window::Window);

#[cfg(feature = "window")]
impl Display {
    pub fn open(machine: &Machine) -> Option<Self> {
        let title = format!("{} - chips-vga", machine.emulator().chip());
        chips_vga::window::Window::open(&title).map(Self).map_err(do_without).ok()
    }

    /// Shows the picture and passes on the keys. It says whether the window is still open.
    pub fn update(&mut self, machine: &Machine) -> Result<bool> {
        self.0.show(&machine.live_frame())?;
        for event in self.0.take_keys() {
            // A guest that a debugger has stopped takes no keys, and an end is noticed elsewhere.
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
        do_without("this chips-vga was built without the feature `window`");
        None
    }

    pub fn update(&mut self, _: &Machine) -> Result<bool> {
        match *self {}
    }
}

fn do_without(cause: impl std::fmt::Display) {
    report::say(format_args!("note: {cause}; the last frame will be shown here"));
}
