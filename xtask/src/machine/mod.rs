//! The PCs that kernels are booted on: QEMU and DOSBox.
//!
//! An unattended kernel reports on COM3, a line at a time: `checkpoint NAME`, after which it waits
//! for any byte, and at last `exit ok` or `exit failed`.

mod dosbox;
mod link;
mod pc;
mod qemu;
mod x_server;

pub use dosbox::{Adapter, Dosbox};
pub use link::PATIENCE;
pub use pc::{BadSector, Pc, RunningPc, has_display, need_window};
pub use qemu::Qemu;
pub use x_server::XServer;

use crate::picture::{Picture, Precision};
use anyhow::{Context, Result, bail};
use link::Link;

/// The name of the screen that a kernel ends with.
pub const LAST_SCREEN: &str = "end";

/// Is given each screen of a kernel by its name, while the kernel waits.
pub type Visitor<'a> = dyn FnMut(&str, &mut dyn Screen) -> Result<()> + 'a;

/// A PC's display.
pub trait Screen {
    /// What it shows now.
    fn screenshot(&mut self) -> Result<Picture>;

    /// How exact its colours are.
    fn precision(&self) -> Precision;
}

/// A running PC with an unattended kernel.
pub trait Machine: Screen + Sized {
    /// COM3.
    fn control(&mut self) -> &mut Link;

    /// What the kernel has written to COM1.
    fn serial(&mut self) -> String;

    /// Lets the kernel run to its end. It is an error if the kernel fails or hangs.
    fn attend(&mut self, visit: &mut Visitor<'_>) -> Result<()> {
        loop {
            let line = self.control().read_line().context("the kernel hung or crashed")?;
            match line.split_once(' ') {
                Some(("checkpoint", name)) => visit(name, self)?,
                Some(("exit", "ok")) => return visit(LAST_SCREEN, self),
                Some(("exit", _)) => {
                    let text = self.serial();
                    bail!("the kernel failed: {}", text.lines().last().unwrap_or_default());
                }
                _ => bail!("the kernel sent {line:?}"),
            }
            self.control().send("\n")?;
        }
    }
}
