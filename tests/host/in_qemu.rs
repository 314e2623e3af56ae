//! The card in QEMU, from a test. `cargo xtask test in-qemu` installs QEMU and runs these.

mod direct;
mod interrupts;

use crate::common::boot_sector;
use boot_sector::qemu_booting;
use chips_vga::{
    Chip,
    board::{Board, Slot},
    emu::Emulator,
    keyboard::Key,
    qemu::{Clock, Error, Outcome, Qemu, Rom},
    strict::Kind,
    testing, trace,
};
use std::{fs::File, path::Path, time::Duration};

/// So long that only a hang reaches it.
const TIMEOUT: Duration = Duration::from_secs(300);

/// Runs a guest that ends QEMU, with no video BIOS.
fn run_to_end(qemu: Qemu) -> Outcome {
    let pc = qemu.rom(Rom::None).start().unwrap();
    pc.wait_for_exit(TIMEOUT).unwrap();
    pc.finish().unwrap()
}

/// Shows a prompt, and then each key that the BIOS reports. Escape ends QEMU.
const ECHO: [&[u8]; 8] = [
    &[0xB0, b'$'],             // mov al, '$'
    &[0xB4, 0x0E],             // again: mov ah, 0Eh
    &[0xCD, 0x10],             // int 10h
    &[0xB4, 0x00, 0xCD, 0x16], // mov ah, 0; int 16h
    &[0x3C, 0x1B],             // cmp al, 1Bh
    &[0x75, 0xF4],             // jne again
    &[0xE6, 0xF4],             // out F4h, al
    &[0xF4],                   // hlt
];

#[test]
#[ignore = "needs QEMU"]
fn keys_reach_the_guest_and_its_trace_replays() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("echo.trace");
    let qemu = Qemu::new(testing::emulator(Chip::C453), qemu_booting("echo", &ECHO));
    let pc = qemu.trace(&path).start().unwrap();
    pc.wait_for_text("$ ", TIMEOUT).unwrap();
    assert!(matches!(pc.type_text("né"), Err(Error::NoKey('é'))));
    pc.type_text("Hi, 42?\n").unwrap();
    pc.wait_for_text("\n$Hi, 42?", TIMEOUT).unwrap();
    pc.wait_until(TIMEOUT, |card| card.cursor().is_some_and(|(column, _)| column == 0)).unwrap();

    let error = pc.wait_for_text("Bye", Duration::from_millis(50)).unwrap_err().to_string();
    assert!(
        error.starts_with("the text \"Bye\" did not come") && error.ends_with("42?"),
        "{error}"
    );
    pc.press(&[Key::ESCAPE]).unwrap();
    assert!(matches!(pc.wait_for_text("Bye", TIMEOUT), Err(Error::Ended { .. })));
    let outcome = pc.finish().unwrap();
    assert_eq!(outcome.status.unwrap().code(), Some(2 * 0x1B + 1));

    let mut again = testing::emulator(Chip::C453);
    assert_eq!(trace::play(File::open(path).unwrap(), &mut again).unwrap().mismatch_count, 0);
    assert_eq!((again.frame(), again.elapsed()), (outcome.card.frame(), outcome.card.elapsed()));
}

#[test]
#[ignore = "needs QEMU"]
fn a_finding_names_its_instruction() {
    let code: [&[u8]; 6] = [
        &[0xBA, 0xC9, 0x03], // mov dx, 3C9h
        &[0xB0, 0x3F],       // mov al, 63
        &[0xEE, 0xEE],       // out dx, al; out dx, al
        &[0x40],             // inc ax
        &[0xEE],             // out dx, al, at 7C08h
        &[0xE6, 0xF4],       // out F4h, al
    ];
    let mut command = qemu_booting("dac", &code);
    command.extend(["-smp", "2"].map(String::from));
    let pc =
        Qemu::new(testing::emulator(Chip::Vga), command).rom(Rom::None).strict().start().unwrap();
    pc.wait_for_exit(TIMEOUT).unwrap();
    let outcome = pc.finish().unwrap();
    let range =
        outcome.findings.iter().find(|finding| finding.fault.kind == Kind::DacRange).unwrap();
    assert_eq!((range.instruction, range.fault.from_bios), (Some(0x7C08), false));
    assert!(std::panic::catch_unwind(move || outcome.assert_clean()).is_err());
}

/// On the bus's clock a guest counts the 400 lines of a text screen, and ends with their number.
#[test]
#[ignore = "needs QEMU"]
fn the_bus_clock_shows_every_line() {
    let code: [&[u8]; 10] = [
        &[0xBA, 0xDA, 0x03],             // mov dx, 3DAh
        &[0x31, 0xC9],                   // xor cx, cx
        &[0xEC, 0xA8, 0x08, 0x74, 0xFB], // until the retrace
        &[0xEC, 0xA8, 0x08, 0x75, 0xFB], // until its end
        &[0xEC, 0xA8, 0x08, 0x75, 0x0C], // line: in al, dx; test al, 8; jnz done
        &[0xA8, 0x01, 0x75, 0xF7],       // test al, 1; jnz line
        &[0x41],                         // inc cx
        &[0xEC, 0xA8, 0x01, 0x74, 0xFB], // until the end of the line
        &[0xEB, 0xEF],                   // jmp line
        &[0x88, 0xC8, 0xE6, 0xF4],       // done: mov al, cl; out F4h, al
    ];
    let qemu = Qemu::new(testing::emulator(Chip::Vga), qemu_booting("lines", &code));
    let pc = qemu.clock(Clock::Bus).start().unwrap();
    assert_eq!(pc.wait_for_exit(TIMEOUT).unwrap().code(), Some((2 * 400 + 1) % 256));
}

/// In setup mode a Chips & Technologies VGA answers A5h at port 104h.
#[test]
#[ignore = "needs QEMU"]
fn setup_mode_is_reached_on_both_buses() {
    let buses: [(Slot, &[u8]); 2] = [
        (Slot::Isa, &[0xBA, 0xE8, 0x46, 0xB0, 0x18, 0xEE]), // out 46E8h, 18h
        (Slot::MicroChannel, &[0xB0, 0xDF, 0xE6, 0x94]),    // out 94h, DFh
    ];
    for (slot, enter) in buses {
        let mut board = Board::fully_fitted(Chip::C451);
        board.slot = slot;
        let card = Emulator::with_board(Chip::C451, board, vec![0; 256 << 10]).unwrap();
        // mov dx, 104h; in al, dx; out F4h, al
        let command = qemu_booting("setup", &[enter, &[0xBA, 0x04, 0x01, 0xEC, 0xE6, 0xF4]]);
        let pc = Qemu::new(card, command).rom(Rom::None).start().unwrap();
        assert_eq!(pc.wait_for_exit(TIMEOUT).unwrap().code(), Some((2 * 0xA5 + 1) % 256));
    }
}

#[test]
#[ignore = "needs QEMU"]
fn a_run_in_which_strict_mode_checked_nothing_is_not_clean() {
    let uses_card: &[u8] = &[0xBA, 0xCC, 0x03, 0xEC]; // mov dx, 3CCh; in al, dx
    for (code, strict, is_clean) in
        [(uses_card, true, true), (uses_card, false, false), (&[], true, false)]
    {
        let command = qemu_booting("unchecked", &[code, &[0xE6, 0xF4]]); // out F4h, al
        let qemu = Qemu::new(testing::after_bios(Chip::Vga), command).rom(Rom::None);
        let pc = if strict { qemu.strict() } else { qemu }.start().unwrap();
        pc.wait_for_exit(TIMEOUT).unwrap();
        let outcome = pc.finish().unwrap();
        assert_eq!(std::panic::catch_unwind(move || outcome.assert_clean()).is_ok(), is_clean);
    }
}

/// With no reader, opening the pipe would block. Ctrl-C shortens the wait.
#[test]
#[ignore = "needs QEMU"]
fn a_trace_that_nobody_reads_is_given_up() {
    let pipe = Path::new(env!("CARGO_TARGET_TMPDIR")).join("unread.pipe");
    let _ = std::fs::remove_file(&pipe);
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let qemu = Qemu::new(testing::emulator(Chip::Vga), qemu_booting("unread", &[]));
    let started = qemu.trace(pipe).interrupted_by(std::sync::Arc::new(true.into())).start();
    assert!(started.unwrap_err().to_string().ends_with("nobody reads this pipe"));
}

#[test]
fn a_start_that_cannot_work_says_why() {
    let error = Qemu::new(testing::emulator(Chip::Vga), ["no-such-qemu"]).start().unwrap_err();
    let cause = if cfg!(target_os = "linux") { "cannot run no-such-qemu" } else { "only on Linux" };
    assert!(error.to_string().contains(cause), "{error}");
}
