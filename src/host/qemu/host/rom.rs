//! The video BIOS: finding it, checking it, and handing it to SeaBIOS.

use super::{command::UserCommand, system};
use crate::qemu::Error;
use std::{
    env, format,
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    string::String,
    vec::Vec,
};

/// SeaBIOS's ROM for a plain VGA. The others need PCI registers or Bochs's extension.
const SEABIOS_NAMES: [&str; 2] = ["vgabios-isavga.bin", "vgabios.bin"];
const SEABIOS_PLACES: [&str; 4] =
    ["/usr/share/seabios", "/usr/share/seavgabios", "/usr/share/qemu", "/usr/local/share/qemu"];
const SIGNATURE: [u8; 2] = [0x55, 0xAA];
/// A ROM gives its length in blocks of this size.
const BLOCK: usize = 512;
/// From C0000h to DFFFFh.
const LARGEST: usize = 128 << 10;

/// Looks where this QEMU keeps its firmware, and then where distributions do.
pub fn find_seabios(user: &UserCommand) -> Result<PathBuf, Error> {
    let mut command = user.without_machine();
    let listed = command.args(["-L", "help"]).stdin(Stdio::null()).output()?.stdout;
    let listed = String::from_utf8_lossy(&listed);
    let places: Vec<_> = listed.lines().chain(SEABIOS_PLACES).map(Path::new).collect();
    let in_all = |name| places.iter().map(move |place| place.join(name));
    SEABIOS_NAMES.into_iter().flat_map(in_all).find(|path| path.is_file()).ok_or_else(|| {
        let searched = env::join_paths(&places).unwrap_or_default();
        Error::Unsuitable(format!(
            "SeaBIOS's video ROM, vgabios-isavga.bin, is not in {}: install seabios, name a ROM, \
             or go without",
            searched.display()
        ))
    })
}

/// Reads a ROM, and refuses one that SeaBIOS would pass over in silence.
pub fn load(path: &Path) -> Result<Vec<u8>, Error> {
    let mut rom = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(LARGEST as u64 + 1).read_to_end(&mut rom));
    read.map_err(|error| Error::file(path, format_args!("cannot read the video ROM: {error}")))?;
    let len = checked_length(&rom).map_err(|cause| Error::file(path, cause))?;
    // A dump is often as long as the chip that held it.
    rom.truncate(len);
    Ok(rom)
}

fn checked_length(rom: &[u8]) -> Result<usize, String> {
    let Some(&[blocks, ..]) = rom.strip_prefix(&SIGNATURE) else {
        return Err("not a video ROM: it does not start with 55h AAh; \
                    a dump of two chips must be interleaved first"
            .into());
    };
    let len = usize::from(blocks) * BLOCK;
    match rom.get(..len).map(sum) {
        _ if rom.len() > LARGEST => Err("not a video ROM: it is larger than 128 KiB".into()),
        _ if len == 0 => Err("not a video ROM: its header gives a length of 0".into()),
        None => Err(format!("the video ROM is cut short: {} bytes of {len}", rom.len())),
        Some(0) => Ok(len),
        Some(sum) => Err(format!("the video ROM is damaged: its checksum is {sum:02X}h, not 0")),
    }
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

/// A ROM of one block that runs this code.
pub fn assemble(code: &[u8]) -> Vec<u8> {
    let mut rom = [&SIGNATURE[..], &[1], code].concat();
    rom.resize(BLOCK - 1, 0);
    rom.push(sum(&rom).wrapping_neg());
    rom
}

/// Has SeaBIOS run these ROMs, in this order, where it would run a card's.
pub fn install(command: &mut Command, roms: &[Vec<u8>]) -> io::Result<()> {
    // SeaBIOS goes through the names backwards.
    for (place, rom) in roms.iter().rev().enumerate() {
        let number = system::hand_down(command, system::memory_file(rom)?);
        let item = format!("name=vgaroms/chips-vga-{place}.bin,file=/proc/self/fd/{number}");
        command.args(["-fw_cfg", &item]);
    }
    Ok(())
}
