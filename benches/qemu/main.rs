//! The card in QEMU: its frames a second, and the time of a trapped access beside that of a device
//! that answers at once.
//!
//! `cargo bench --bench qemu`

#[cfg(target_os = "linux")]
#[path = "../../tests/common/boot_sector.rs"]
mod boot_sector;
#[cfg(target_os = "linux")]
mod floor;
#[cfg(target_os = "linux")]
mod frames;
#[cfg(target_os = "linux")]
#[path = "../../tests/common/guest.rs"]
mod guest;
#[cfg(target_os = "linux")]
mod measure;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

#[cfg(target_os = "linux")]
fn main() -> Result {
    frames::run()?;
    measure::run()
}

#[cfg(not(target_os = "linux"))]
fn main() -> Result {
    Err(chips_vga::qemu::Error::NotLinux.to_string().into())
}
