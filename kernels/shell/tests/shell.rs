//! The shell on an emulated card. Strict mode finds the faults that QEMU hides.

use chips_vga::{Chip, card::Card, emu::Emulator, strict::Strict, testing};
use kernel::{Event, Key, Keyboard, Mouse, Screen, Shell};
use std::time::Duration;

/// A PC with the shell on it.
struct Pc {
    screen: Screen<Card<Strict>>,
    shell: Shell,
}

impl Pc {
    fn start() -> Self {
        let card = Card::detect(Strict::new(testing::after_bios(Chip::Vga))).unwrap();
        let mut screen = kernel::open_screen(card).unwrap();
        Self { shell: Shell::start(&mut screen).unwrap(), screen }
    }

    fn send(&mut self, event: Event) {
        self.shell.handle(&mut self.screen, event).unwrap();
        self.shell.prompt(&mut self.screen).unwrap();
    }

    fn press(&mut self, keys: &[Key]) {
        keys.iter().for_each(|&key| self.send(Event::Key(key)));
    }

    fn type_in(&mut self, text: &str) {
        for character in text.chars() {
            self.press(&[if character == '\n' { Key::Enter } else { Key::Char(character) }]);
        }
    }

    fn card(&mut self) -> &Emulator<Vec<u8>> {
        let strict = self.screen.surface_mut().card_mut().bus_mut();
        strict.assert_clean();
        strict.emulator()
    }

    /// All 25 rows. The last is the status line.
    fn rows(&mut self) -> Vec<String> {
        testing::screen_text(self.card()).unwrap().lines().map(String::from).collect()
    }
}

#[test]
fn an_edited_line_is_answered() {
    let mut pc = Pc::start();
    pc.type_in("cho Hllo!x");
    pc.press(&[Key::Backspace, Key::Home, Key::Char('e'), Key::End]);
    pc.press(&[Key::Left; 4]);
    pc.type_in("e\n");
    assert!(pc.rows().join("\n").contains("> echo Hello!\nHello!\n>"), "{:#?}", pc.rows());
}

#[test]
fn the_screen_looks_as_it_did() {
    let mut pc = Pc::start();
    pc.type_in("echo Hello!\n");
    // When you change the screen, `CHIPS_VGA_ACCEPT=1 cargo test` stores the new picture.
    testing::assert_frame(&pc.card().frame(), "tests/screen.png");
}

#[test]
fn commands_answer() {
    let mut pc = Pc::start();
    pc.send(Event::Time(Duration::from_millis(3_725_070)));
    pc.type_in("clear\nuptime\n\n ls -l\n");
    let rows = pc.rows();
    let unknown = "ls: unknown command. Try help.";
    assert_eq!(rows[..6], ["> uptime", "3725.07 seconds", ">", ">  ls -l", unknown, ">"]);
    assert_eq!(rows[24], " Up 1:02:05");
}

#[test]
fn what_is_typed_stays_text() {
    let mut pc = Pc::start();
    pc.type_in("echo \x1b[2J {} Grüße");
    pc.press(&[Key::Left, Key::Left, Key::Delete, Key::Backspace, Key::Enter]);
    assert_eq!(pc.rows()[1..3], ["> echo [2J {} Gre", "[2J {} Gre"]);
}

#[test]
fn up_and_down_go_through_the_history() {
    let mut pc = Pc::start();
    pc.type_in("echo 1\necho 22\necho 22\n\nclear\nnew");
    let (up, down) = (Key::Up, Key::Down);
    let steps = [(up, "clear"), (up, "echo 22"), (up, "echo 1"), (up, "echo 1")];
    let back = [(down, "echo 22"), (down, "clear"), (down, "new"), (down, "new")];
    for (key, line) in steps.into_iter().chain(back) {
        pc.press(&[key]);
        assert_eq!(pc.rows()[0], format!("> {line}"));
    }
}

#[test]
fn a_long_line_is_edited_at_the_bottom_of_the_screen() {
    let mut pc = Pc::start();
    pc.type_in(&"\n".repeat(30));
    // With the prompt this fills two rows, so the cursor is on a third.
    pc.type_in(&"x".repeat(158));
    assert_eq!(pc.card().cursor(), Some((0, 23)));
    pc.press(&[Key::Home, Key::Char('a')]);
    assert_eq!(pc.card().cursor(), Some((3, 21)));
    let (first, full) = (format!("> a{}", "x".repeat(77)), "x".repeat(80));
    assert_eq!(pc.rows()[20..], [">", &first, &full, "x", " Up 0:00:00"]);
    pc.press(&[Key::Delete; 81]);
    assert_eq!(pc.rows()[20..], [">", &first, "", "", " Up 0:00:00"]);
    pc.press(&[Key::Enter]);
    assert!(pc.rows()[21].starts_with("axxx"), "{:#?}", pc.rows());
}

#[test]
fn scan_codes_become_keys() {
    // A key's second byte, with bit 7 set, is its release.
    let [a, one, caps_lock] = [0x1E, 0x02, 0x3A].map(|code| [code, code | 0x80]);
    let (shift, ctrl, left) = ([0x2A, 0xAA], [0x1D, 0x9D], [0xE0, 0x4B, 0xE0, 0xCB]);
    let shifted = [&shift[..1], &a, &one, &shift[1..]].concat();
    let bytes = [&a[..], &shifted, &caps_lock, &a, &one, &left, &ctrl[..1], &a].concat();
    let mut keyboard = Keyboard::new();
    let keys = Vec::from_iter(bytes.into_iter().filter_map(|byte| keyboard.decode(byte)));
    assert_eq!(keys, [&['a', 'A', '!', 'A', '1'].map(Key::Char)[..], &[Key::Left]].concat());
}

#[test]
fn the_pointer_follows_the_mouse() {
    let (mut pc, mut mouse) = (Pc::start(), Mouse::new());
    // A stray byte, and then: the left button, 16 to the left, 32 up.
    for motion in [0x00, 0x19, 0xF0, 0x20].into_iter().filter_map(|byte| mouse.decode(byte)) {
        pc.send(Event::Mouse(motion));
    }
    assert_eq!(pc.rows()[24], " Up 0:00:00   Mouse at 38,10, pressed");
    assert_ne!(pc.card().cell(38, 10), pc.card().cell(39, 10));
}
