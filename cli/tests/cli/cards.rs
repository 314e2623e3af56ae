//! The options that choose a card, and running one test on all cards.

use crate::Desk;

const OPEN: &str = "outb 0x46e8 0x18\noutb 0x103 0x80\noutb 0x46e8 0x08\n";

#[test]
fn options_reach_the_card() {
    let desk = Desk::new("card-options");
    let version = format!("{OPEN}outb 0x3d6 0\ninb 0x3d7\n");
    let last = |options: &str, commands: &str| {
        let answers = desk.feed(&format!("serve {options}"), commands).fine();
        answers.lines().last().unwrap().to_string()
    };
    assert_eq!(last("--chip 82c451 --revision 2", &version), "OK 0x0002");
    assert_eq!(last("--look-alike 82C452", &version), "OK 0x0010");
    assert_eq!(last("--look-alike ega-clone", "outb 0x3ce 5\ninb 0x3ce\n"), "OK 0x0005");
    let cr24 = "outb 0x3c0 0x25\noutb 0x3b4 0x24\ninb 0x3b5\n";
    assert_eq!(last("--chip vga", cr24), "OK 0x00a5");
    assert_eq!(last("--quirk no-latch-read-back", cr24), "OK 0x0000");
    let memory = "outb 0x3c2 0x23\noutw 0x3ce 5\noutw 0x3ce 0x506\nreadl 0xa0000\n";
    let seeded = |seed| last(&format!("--cold --seed {seed}"), memory);
    assert!(seeded(1) == seeded(1) && seeded(1) != seeded(2));
    let widest = |wiring| {
        let modes = desk.json(&format!("modes --chip 82c453 --json --wiring {wiring}"));
        modes.as_array().unwrap().iter().filter_map(|mode| mode["width"].as_u64()).max().unwrap()
    };
    assert!(widest("two-oscillators") < 800 && widest("82c403") == 1024);
}

#[test]
fn a_card_that_cannot_be_is_refused_with_what_can() {
    let desk = Desk::new("card-refusals");
    for (options, cause) in [
        ("--chip 82c451 --wiring 82c403", "takes three-oscillators, two-oscillators"),
        ("--chip 82c451 --wiring ttl --monitor vga", "is for TTL monitors"),
        ("--chip 82c451 --quirk tags-reversed", "82C451 cannot have the quirk tags-reversed"),
        ("--quirk nothing", "chips-vga cards --quirks"),
        ("--chip ega --look-alike 65550", "stands in for the VGA, not the EGA"),
        ("--chip 82c451 --revision 16", "no revision 16"),
        ("--revision 1", "the VGA has no revision 1"),
        ("--dac-limit 0", "--dac-limit"),
    ] {
        desk.run(&format!("modes {options}")).ended(2, cause);
    }
}

#[test]
fn a_test_runs_on_every_card_and_a_failure_names_it() {
    let desk = Desk::new("every-card");
    let count = desk.run("cards --chip vga").fine().lines().count();
    assert_eq!(desk.json("cards --chip vga --json").as_array().unwrap().len(), count);
    let run = |trace: &str| {
        desk.write("t.trace", trace);
        let mut command = desk.command("cards --chip vga --seed 100 --");
        let output = command.args([env!("CARGO_BIN_EXE_chips-vga"), "replay", "{}", "t.trace"]);
        let output = output.output().unwrap();
        let [said, errors] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        (output.status.code().unwrap(), said, errors)
    };
    let (status, said, _) = run("outb 0x3c6 0x5a\ninb 0x3c6 = 0x5a\n");
    assert_eq!((status, said), (0, format!("{count} of {count} cards passed\n")));
    // This one takes a value at power-on for granted.
    let (status, said, errors) = run("inb 0x3c6 = 0\n");
    assert!(status == 1 && said.starts_with("1 of "), "{said}");
    assert!(
        errors.contains("--chip vga --wiring two-oscillators --monitor multisync --seed 101\n")
    );
    assert!(errors.contains("t.trace:1"), "{errors}");
    desk.run("cards -- ./no-such-program").ended(2, "cannot start ./no-such-program");
}

#[test]
fn the_quirks_are_listed_by_chip() {
    let desk = Desk::new("quirks");
    let listed = desk.run("cards --quirks --chip 82c435").fine();
    assert!(listed.contains("tags-reversed (82c435)\n  CRF7") && !listed.contains("expansion"));
    assert_eq!(desk.json("cards --quirks --json")[0]["chips"][0], "vga");
}

#[cfg(target_os = "linux")]
#[test]
fn no_test_outlives_the_command() {
    use crate::desk::{eventually, is_gone, signal};
    for name in ["TERM", "KILL"] {
        let desk = Desk::new("cards-signal");
        // The test starts a child of its own, and both ignore SIGTERM.
        desk.write("test", "trap '' TERM; sleep 600 & echo $! >new; mv new pid; wait");
        let mut cards = desk.command("cards -- sh test").spawn().unwrap();
        assert!(eventually(|| desk.0.join("pid").exists()));
        signal(name, cards.id());
        assert_eq!(cards.wait().unwrap().code(), None);
        assert!(eventually(|| is_gone(desk.read("pid").trim())));
    }
}
