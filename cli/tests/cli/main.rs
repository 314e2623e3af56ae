//! Runs the `chips-vga` binary as a user would.

mod beam;
mod card_in_qemu;
mod cards;
mod demo;
mod desk;
mod diagnosis;
mod expect;
mod files;
mod kinds;
mod panel;
mod print;
mod qemu;
mod replay;
mod rom;
mod serve;

use chips_vga::frame::Frame;
use desk::{Desk, Outcome};

impl Desk {
    fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(arguments).fine()).unwrap()
    }

    /// The frame that a command saves.
    fn picture(&self, arguments: &str) -> Frame {
        assert_eq!(self.run(&format!("{arguments} -o picture.png")).fine(), "");
        self.load("picture.png")
    }

    /// The driver's trace of a mode set and nothing else.
    fn mode_set(&self, mode: &str) -> String {
        self.run(&format!("demo blank --mode {mode} --trace -")).fine()
    }

    fn load(&self, name: &str) -> Frame {
        Frame::load_png(self.0.join(name)).unwrap()
    }
}

impl Outcome {
    /// Asserts that the command succeeded with no message, and returns its standard output.
    #[track_caller]
    fn fine(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        String::from_utf8(self.stdout).unwrap()
    }
}

#[test]
fn help_version_and_completions() {
    let desk = Desk::new("help");
    assert_eq!(desk.run("--version").fine(), format!("chips-vga {}\n", env!("CARGO_PKG_VERSION")));
    for command in ["demo", "modes", "replay", "serve", "decode", "panel", "print"] {
        assert!(desk.run("--help").fine().contains(command));
        assert!(desk.run(&format!("{command} --help")).fine().contains("\nExample"), "{command}");
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(desk.run(&format!("completions {shell}")).fine().contains("82c453"), "{shell}");
    }
}
