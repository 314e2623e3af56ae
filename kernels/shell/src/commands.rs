//! The shell's commands. To add one, give it a line in `COMMANDS`.

use core::{
    fmt::{self, Write},
    hint::black_box,
    time::Duration,
};

/// What a command works with.
pub struct Context<'a> {
    /// Where its answer goes.
    pub out: &'a mut dyn Write,
    /// What was typed after its name.
    pub arguments: &'a str,
    pub uptime: Duration,
}

type Command = fn(Context) -> fmt::Result;

/// Each command's name, its line in `help`, and its code.
const COMMANDS: &[(&str, &str, Command)] = &[
    ("help", "Lists the commands", help),
    ("echo", "Prints its arguments", |it| writeln!(it.out, "{}", it.arguments)),
    ("clear", "Clears the screen", |it| write!(it.out, "\x1b[2J\x1b[H")),
    ("uptime", "Tells the time since the start", uptime),
    ("crash", "Overflows the stack, to show the panic screen", |_| recurse()),
];

/// Runs the command that `line` names.
pub fn run(line: &str, out: &mut dyn Write, uptime: Duration) -> fmt::Result {
    let line = line.trim();
    let (name, arguments) = line.split_once(' ').unwrap_or((line, ""));
    match COMMANDS.iter().find(|(known, ..)| *known == name) {
        Some((.., command)) => command(Context { out, arguments: arguments.trim_start(), uptime }),
        None if name.is_empty() => Ok(()),
        None => writeln!(out, "{name}: unknown command. Try help."),
    }
}

fn help(Context { out, .. }: Context) -> fmt::Result {
    COMMANDS.iter().try_for_each(|(name, about, _)| writeln!(out, "{name:<8} {about}"))
}

fn uptime(Context { out, uptime, .. }: Context) -> fmt::Result {
    writeln!(out, "{}.{:02} seconds", uptime.as_secs(), uptime.subsec_millis() / 10)
}

/// `black_box` keeps the compiler from turning this into a loop.
fn recurse() -> fmt::Result {
    if black_box(true) { black_box(recurse()) } else { Ok(()) }
}
