//! The vertical interrupt and the NMI reach the guest.

use super::run_to_end;
use crate::common::{
    boot_sector::qemu_booting,
    guest::{Kernel, interrupt_counter},
};
use chips_vga::{
    Chip,
    bus::{Bus, Port},
    emu::{Bank, Register},
    qemu::Qemu,
    testing,
    trace::Reader,
};
use std::{fs::File, path::Path};

/// The guest ends at its 71st interrupt. Its trace shows when the card raised each one.
#[test]
#[ignore = "needs QEMU"]
fn a_guest_counts_70_interrupts_in_a_second_of_the_card() {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("interrupts.trace");
    let mut card = testing::after_bios(Chip::Vga);
    let command = qemu_booting("interrupts", &[&interrupt_counter(71)]);
    run_to_end(Qemu::new(card.clone(), command).trace(&path));

    let (mut reader, mut raised) = (Reader::new(File::open(path).unwrap()), Vec::new());
    while let Some(step) = reader.next_step().unwrap() {
        let was_pending = card.interrupt();
        step.play(&mut card).unwrap();
        if card.interrupt() && !was_pending {
            raised.push((card.beam().line, card.elapsed()));
        }
    }
    assert_eq!(raised.iter().map(|(line, _)| *line).collect::<Vec<_>>(), [400; 71]);
    // Mode 3 has 70.09 frames a second.
    assert_eq!((raised[70].1 - raised[0].1).as_millis(), 998);
}

#[test]
#[ignore = "needs QEMU"]
fn each_trap_raises_one_nmi_if_the_guest_can_take_it() {
    const CRTC: Port = Port(0x3D4);
    // CR17 puts CRFF in force, which turns on the traps for a CGA's ports.
    let mut card = testing::after_bios(Chip::C435);
    let mode_control = card.peek(Register::Indexed(Bank::Cr, 0x17)).unwrap();
    card.out16(CRTC, u16::from_le_bytes([0x17, mode_control | 0x10]));
    card.out16(CRTC, 0x61FF);

    let trap: &[u8] = &[0xBA, 0xD9, 0x03, 0xEE, 0xEB, 0x00]; // out 3D9h, al; jmp to the next
    let code: [&[u8]; 10] = [
        &[0xEB, 0x0A],                                     // jmp past the handler
        &[0x41, 0xBA, 0xD4, 0x03, 0xB0, 0xF8, 0xEE],       // inc cx; select CRF8
        &[0x42, 0xEC, 0xCF],                               // read it, to clear the tag; iret
        &[0x66, 0xC7, 0x06, 0x08, 0x00, 0x02, 0x7C, 0, 0], // vector 2 = 0:7C02h
        &[0x31, 0xC9],                                     // xor cx, cx
        trap,
        trap,
        trap,
        &[0x88, 0xC8], // mov al, cl
        &[0xE6, 0xF4], // out F4h, al
    ];
    let outcome = run_to_end(Qemu::new(card.clone(), qemu_booting("nmi", &code)));
    assert_eq!(outcome.status.unwrap().code(), Some(2 * 3 + 1));

    // With no IDT, an NMI would reset the machine.
    let mut kernel = Kernel::new(card.clone());
    kernel.out8(Port(0x3D9), 5);
    kernel.emit(&[0xEB, 0x00]); // jmp to the next
    let mut command = kernel.command("no-idt");
    command.push("-no-reboot".into());
    let outcome = run_to_end(Qemu::new(card, command));
    assert_eq!(outcome.status.unwrap().code(), Some(2 * 5 + 1));
    assert!(outcome.notes.iter().any(|note| note.contains("no IDT")), "{:?}", outcome.notes);
}
