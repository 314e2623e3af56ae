//! The command line of an example on the host.

use chips_vga::Chip;
use std::{env, path::PathBuf, process};

const HELP: &str = "\
Runs the example on an emulated card, and saves each screen as a PNG file.

  --chip CHIP    vga (default), ega, 82c451, 82c453, 82c457 or 82c435
  --panel NAME   a built-in flat panel, for the 82c457
  -o DIRECTORY   where the pictures go (default: here)
  --window       show it live, with a keyboard, and save nothing";

pub struct Options {
    pub chip: Chip,
    pub panel: Option<String>,
    pub directory: PathBuf,
    pub window: bool,
}

impl Options {
    pub fn parse(example: &str) -> crate::Result<Self> {
        let mut options =
            Self { chip: Chip::Vga, panel: None, directory: PathBuf::new(), window: false };
        let mut words = env::args_os().skip(1);
        while let Some(flag) = words.next() {
            let flag = flag.to_string_lossy();
            let mut value = || words.next().ok_or(format!("{flag} needs a value"));
            match &*flag {
                "--chip" => options.chip = value()?.to_string_lossy().parse()?,
                "--panel" => options.panel = Some(value()?.to_string_lossy().into()),
                "-o" => options.directory = value()?.into(),
                "--window" => options.window = true,
                "-h" | "--help" => {
                    println!("Usage: cargo run --example {example} -- [OPTIONS]\n\n{HELP}");
                    process::exit(0);
                }
                _ => return Err(format!("unknown option {flag}: try --help").into()),
            }
        }
        Ok(options)
    }
}
