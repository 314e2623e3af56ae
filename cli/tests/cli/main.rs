//! Runs the `chips-vga` binary as a user would.

mod beam;
mod cards;
mod demo;
mod diagnosis;
mod files;
mod kinds;
mod panel;
mod print;
mod qemu;
mod replay;
mod serve;

use chips_vga::frame::Frame;
use std::{
    fs,
    io::Write,
    path::PathBuf,
    process::{Command, Stdio},
    thread,
};

/// An empty directory in which one test runs its commands.
struct Desk(PathBuf);

struct Outcome {
    status: i32,
    stdout: Vec<u8>,
    stderr: String,
}

impl Desk {
    fn new(name: &str) -> Self {
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("cli").join(name);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_chips-vga"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn feed(&self, arguments: &str, input: impl Into<Vec<u8>>) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.into());
        thread::spawn(move || stdin.write_all(&input));
        let output = child.wait_with_output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        Outcome { status: output.status.code().unwrap(), stdout: output.stdout, stderr }
    }

    fn run(&self, arguments: &str) -> Outcome {
        self.feed(arguments, "")
    }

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

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.0.join(name), contents).unwrap();
    }

    fn file_count(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }
}

impl Outcome {
    /// The standard output of a command that had nothing to complain of.
    #[track_caller]
    fn fine(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        String::from_utf8(self.stdout).unwrap()
    }

    #[track_caller]
    fn ended(&self, status: i32, message: &str) {
        assert!(
            self.status == status && self.stderr.contains(message),
            "{}: {}",
            self.status,
            self.stderr
        );
    }
}

/// Whether the condition comes to hold. Only a hang reaches the limit.
#[cfg(target_os = "linux")]
fn eventually(condition: impl Fn() -> bool) -> bool {
    (0..6000).any(|_| {
        thread::sleep(std::time::Duration::from_millis(20));
        condition()
    })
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
