//! `rom`.

use crate::Desk;

#[test]
fn what_is_not_named_is_taken_at_its_safest() {
    let desk = Desk::new("rom");
    let listing =
        |options: &str| desk.run(&format!("rom --chip 82c453 {options} -o rom")).fine().to_owned();
    let has_7e = |listing: &str| listing.split("Left out").next().unwrap().contains("7Eh");
    assert!(!has_7e(&listing("--monitor multisync")));
    let on_plain_monitor = listing("--wiring 82c403 --memory-speed 100");
    assert!(!has_7e(&on_plain_monitor) && on_plain_monitor.contains("cannot take a line rate"));
    assert!(listing("--wiring 82c403 --monitor multisync").contains("1024x768x256-i"));
    assert!(
        listing("--wiring 82c403 --monitor multisync --memory-speed 100").contains("48.363 kHz")
    );
    assert!(desk.run("rom --chip ega -o rom").fine().ends_with("in a ROM of 16 KiB\n"));
    desk.run("rom --chip 82c435 -o rom").ended(0, "needs a board that decodes 32 KiB");
    let on_ttl = desk.run("rom --chip 82c451 --monitor enhanced -o rom");
    assert!(on_ttl.fine().split_once("Left out").unwrap().1.contains("132x25"));
    desk.run("rom --chip 82c451 --wiring ttl -o rom").ended(2, "name the --monitor");
}

#[test]
fn the_fast_grade_changes_only_the_82c435s_rom() {
    let desk = Desk::new("rom-grade");
    for (card, differs) in [
        ("82c435 --wiring ega-four-oscillators --monitor multisync-ttl", true),
        ("82c453 --wiring 82c403 --monitor multisync", false),
    ] {
        let [standard, fast] = ["", "--fast-grade"].map(|grade| {
            let options = format!("rom --chip {card} --memory-speed 80 {grade} -o -");
            desk.run(&options).ended(0, "").stdout.clone()
        });
        assert_eq!(standard != fast, differs, "{card}");
    }
}

#[test]
fn a_dump_of_another_rom_is_not_overwritten() {
    let desk = Desk::new("rom-dump");
    desk.write("dump", b"\x55\xAA\x40 the only copy");
    desk.run("rom -o dump").ended(2, "is not a ROM of ours");
}
