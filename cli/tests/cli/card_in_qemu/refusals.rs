//! Errors that are reported before a guest runs. These tests do not need QEMU.

use super::Desk;

/// A fake QEMU that answers the start-up queries. Its arguments are its major version, and whether
/// it has the proxy device.
const MOCK: &str = r#"
major=$1 device=$2
for word; do case $word in socket,*fd=*) fd=${word##*fd=};; esac; done
while read -r request <&$fd; do
    id=${request##*: }
    case $request in
    *query-version*) answer="\"return\": {\"qemu\": {\"major\": $major, \"minor\": 2}}";;
    *query-machines*) answer='"return": [{"name": "pc-i440fx"}]';;
    *device-list*) [ $device = yes ] && answer='"return": [{"name": "fd"}]' || answer='"error": {"desc": "no"}';;
    *) answer='"return": {}';;
    esac
    echo "{$answer, \"id\": $id" >&$fd
done
"#;

#[test]
fn a_qemu_that_cannot_take_the_card() {
    let desk = Desk::new("unsuitable");
    desk.run("qemu -- no-such-qemu").ended(2, "cannot run no-such-qemu");
    desk.run("qemu -- true").ended(2, "true does not answer as a QEMU does");
    desk.run("qemu -- false").ended(2, "QEMU ended (exit status: 1)");
    for (arguments, cause) in
        [("5 no", "5.2 has no x-pci-proxy-dev"), ("9 yes", "on q35 only with KVM")]
    {
        desk.write("qemu-system-mock", format!("set -- {arguments} \"$@\"{MOCK}"));
        desk.run("qemu --no-rom -- bash qemu-system-mock -M q35").ended(2, cause);
    }
}

#[test]
fn a_bad_rom_or_file_of_symbols() {
    let desk = Desk::new("files");
    let block = |start: &[u8]| [start, &[0; 509]].concat();
    for (contents, cause) in [
        (Vec::new(), "does not start with 55h AAh"),
        (block(&[0x55, 0xAA, 0]), "a length of 0"),
        (block(&[0x55, 0xAA, 64]), "cut short: 512 bytes of 32768"),
        ([&[0x55, 0xAA, 1, 7][..], &[0; 508]].concat(), "its checksum is 07h"),
    ] {
        desk.write("rom", contents);
        desk.run("qemu --rom rom -- q").ended(2, "rom: ").ended(2, cause);
    }
    desk.run("qemu --rom missing -- q").ended(2, "missing: cannot read the video ROM");
    desk.run("qemu --strict --symbols rom -- q").ended(2, "not an ELF file");
    desk.write("elf", b"\x7fELF\x01\x01\x01");
    desk.run("qemu --strict --symbols elf -- q").ended(2, "elf: cannot read its symbols");
}

#[test]
fn options_that_clash() {
    let desk = Desk::new("clash");
    desk.write("disk", "precious");
    for (arguments, cause) in [
        ("", "<QEMU>"),
        ("--rom a --no-rom -- q", "cannot be used with"),
        ("--seconds 0 -- q", "a number above 0"),
        ("--on a <warp> -- q", "no key is called 'warp'"),
        ("--on a <move:5> -- q", "as in <move:10,-5>"),
        ("--on a <click:fourth> -- q", "the buttons are left, middle and right"),
        ("--chip ega --vram 512 -- q", "--vram"),
        ("--trace disk -- q -drive file=disk,format=raw", "not a trace"),
        ("-o disk -- q -drive file=file:disk", "not a PNG"),
        ("--snapshot disk -- q -blockdev {\"filename\":\"disk\"}", "not a snapshot"),
        ("--view text -o disk -- q -readconfig machine.cfg", "not the text of a screen"),
        ("-o - -- q -serial stdio", "QEMU has standard output"),
        ("-- q -daemonize", "leave out QEMU's -daemonize"),
        ("-- q -M microvm", "a PCI bus"),
        ("-- q -kernel", "-kernel needs a value"),
    ] {
        desk.run(&format!("qemu {arguments}")).ended(2, cause);
    }
    assert_eq!(desk.read("disk"), "precious");
}
