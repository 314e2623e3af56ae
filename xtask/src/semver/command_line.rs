//! What the `chips-vga` command promises: its commands, their flags, and the fields of its JSON.

use super::listing::Promises;
use crate::shell::Run;
use anyhow::Result;
use serde_json::Value;
use std::{path::Path, process::Command};

/// The ways to get JSON. One that a version lacks promises nothing.
const JSON: [&str; 3] = ["modes --json", "panel --json", "panel lq10d01 --json"];

pub fn promises(program: &Path) -> Result<Promises> {
    let run = |line: &str| Command::new(program).args(line.split(' ')).read();
    let mut promises = Promises::default();
    let help = run("--help")?;
    flags(&mut promises, "chips-vga", &help);
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = commands.take_while(|line| !line.is_empty());
    for name in commands.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()) {
        if !name.is_empty() && name != "help" {
            flags(&mut promises, &format!("chips-vga {name}"), &run(&format!("help {name}"))?);
        }
    }
    for line in JSON {
        if let Ok(text) = run(line) {
            fields(&mut promises, &format!("chips-vga {line} "), &serde_json::from_str(&text)?);
        }
    }
    Ok(promises)
}

/// Reads clap's help, in its long or its short layout.
pub fn flags(promises: &mut Promises, command: &str, help: &str) {
    let usage = help.lines().find(|line| line.starts_with("Usage:")).unwrap_or_default();
    let required = usage.split(' ').filter(|word| word.starts_with(['<', '-']));
    promises.add_if(command, "command", (1..=required.count()).map(|it| format!("argument {it}")));

    // Each entry is a flag or an argument, and the lines that describe it.
    let mut entries: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in help.lines().take_while(|line| !line.starts_with("Example")) {
        let text = line.trim_start();
        if line.len() - text.len() <= 6 && text.starts_with(['-', '<', '[']) {
            let (head, rest) = text.split_once("  ").unwrap_or((text, ""));
            entries.push((head, vec![rest.trim()]));
        } else if let Some((_, description)) = entries.last_mut() {
            description.push(text);
        }
    }
    let mut arguments = 1..;
    for (head, description) in entries {
        let joined = description.join(" ");
        let listed = joined.split_once("[possible values: ").and_then(|it| it.1.split_once(']'));
        let listed = listed.into_iter().flat_map(|(values, _)| values.split(", "));
        let explained =
            description.iter().filter_map(|it| it.strip_prefix("- ")?.split(':').next());
        let values: Vec<_> = listed.chain(explained).collect();
        let mut names: Vec<_> =
            head.split([' ', ',']).filter(|it| it.starts_with('-')).map(String::from).collect();
        let what = match (names.is_empty(), head.contains('<')) {
            (true, _) => "argument",
            (false, true) => "flag with a value",
            (false, false) => "flag",
        };
        if names.is_empty() {
            names.extend(arguments.next().map(|place| format!("argument {place}")));
        }
        for item in names.iter().map(|name| format!("{command} {name}")) {
            promises.add(&item, what);
            values.iter().for_each(|value| promises.add(&item, format!("takes {value}")));
        }
    }
}

pub fn fields(promises: &mut Promises, path: &str, value: &Value) {
    let kind = match value {
        Value::Null => return,
        Value::Bool(_) => "boolean",
        Value::Number(number) if number.is_f64() => "number",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
        Value::Array(all) => {
            all.iter().for_each(|value| fields(promises, &format!("{path}[]"), value));
            "array"
        }
        Value::Object(all) => {
            // A key such as `XR18` is data, and no field.
            let named = all.iter().filter(|(key, _)| !key.starts_with(char::is_uppercase));
            named.for_each(|(key, value)| fields(promises, &format!("{path}.{key}"), value));
            "object"
        }
    };
    promises.add(path.trim_end(), format!("JSON {kind}"));
}
