//! Finds and validates the video BIOS ROM, and passes it to SeaBIOS, QEMU's system BIOS.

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

/// The file names of SeaBIOS's ROM for a plain VGA. Its other ROMs need PCI registers or Bochs VBE.
const SEABIOS_NAMES: [&str; 2] = ["vgabios-isavga.bin", "vgabios.bin"];
const SEABIOS_DIRECTORIES: [&str; 4] =
    ["/usr/share/seabios", "/usr/share/seavgabios", "/usr/share/qemu", "/usr/local/share/qemu"];
const SIGNATURE: [u8; 2] = [0x55, 0xAA];
/// A ROM gives its length in blocks of this size.
const BLOCK_LEN: usize = 512;
/// From C0000h to DFFFFh.
const MAX_ROM_LEN: usize = 128 << 10;

/// Searches QEMU's firmware directories for SeaBIOS's video ROM, then the usual system ones.
pub fn find_seabios(user: &UserCommand) -> Result<PathBuf, Error> {
    let mut command = user.without_machine();
    let listed = command.args(["-L", "help"]).stdin(Stdio::null()).output()?.stdout;
    let listed = String::from_utf8_lossy(&listed);
    let directories: Vec<_> = listed.lines().chain(SEABIOS_DIRECTORIES).map(Path::new).collect();
    let in_all = |name| directories.iter().map(move |directory| directory.join(name));
    SEABIOS_NAMES.into_iter().flat_map(in_all).find(|path| path.is_file()).ok_or_else(|| {
        let searched = env::join_paths(&directories).unwrap_or_default();
        Error::Unsuitable(format!(
            "SeaBIOS's video ROM, vgabios-isavga.bin, is not in {}: install seabios, name a ROM, \
             or go without",
            searched.display()
        ))
    })
}

/// Reads a ROM file. A ROM that SeaBIOS would silently skip is an error.
pub fn load(path: &Path) -> Result<Vec<u8>, Error> {
    let mut rom = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(MAX_ROM_LEN as u64 + 1).read_to_end(&mut rom));
    read.map_err(|error| Error::file(path, format_args!("cannot read the video ROM: {error}")))?;
    let len = checked_length(&rom).map_err(|cause| Error::file(path, cause))?;
    // A dump is often padded to the size of the EPROM.
    rom.truncate(len);
    Ok(rom)
}

fn checked_length(rom: &[u8]) -> Result<usize, String> {
    let Some(&[blocks, ..]) = rom.strip_prefix(&SIGNATURE) else {
        return Err("not a video ROM: it does not start with 55h AAh; \
                    a dump of two chips must be interleaved first"
            .into());
    };
    let len = usize::from(blocks) * BLOCK_LEN;
    match rom.get(..len).map(sum) {
        _ if rom.len() > MAX_ROM_LEN => Err("not a video ROM: it is larger than 128 KiB".into()),
        _ if len == 0 => Err("not a video ROM: its header gives a length of 0".into()),
        None => Err(format!("the video ROM is cut short: {} bytes of {len}", rom.len())),
        Some(0) => Ok(len),
        Some(sum) => Err(format!("the video ROM is damaged: its checksum is {sum:02X}h, not 0")),
    }
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

/// Builds a one-block option ROM that runs `code`.
pub fn assemble(code: &[u8]) -> Vec<u8> {
    let mut rom = [&SIGNATURE[..], &[1], code].concat();
    rom.resize(BLOCK_LEN - 1, 0);
    rom.push(sum(&rom).wrapping_neg());
    rom
}

/// Makes SeaBIOS run `roms` in order, at the point where it would run a card's ROM.
pub fn install(command: &mut Command, roms: &[Vec<u8>]) -> io::Result<()> {
    // SeaBIOS runs the files in reverse order of their names.
    for (index, rom) in roms.iter().rev().enumerate() {
        let number = system::inherit_fd(command, system::memory_file(rom)?);
        let item = format!("name=vgaroms/chips-vga-{index}.bin,file=/proc/self/fd/{number}");
        command.args(["-fw_cfg", &item]);
    }
    Ok(())
}
