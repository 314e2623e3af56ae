//! Writes a panel as a display file, and explains it.

use super::{Panel, info};
use crate::regs::flat_panel::{AltMiscOutput, DisplayKind, DisplayType};
use core::fmt;

impl Panel {
    /// The panel as a display file, which [`parse`](Self::parse) reads back.
    pub fn display_file(&self) -> impl fmt::Display + use<> {
        File(*self)
    }

    /// A few lines on what the panel is and how it is timed, then each register by its fields.
    pub fn explain(&self) -> impl fmt::Display + use<> {
        Explanation(*self)
    }
}

/// One line, such as `640x480 LCD, 4096 colours`.
impl fmt::Display for Panel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind: DisplayType = self.or_zero();
        let drive = if kind.dual_panel() { "dual " } else { "" };
        let kind = if kind.display() == DisplayKind::Lcd { "LCD" } else { "TFT, plasma or EL" };
        write!(f, "{} {drive}{kind}, {} colours", self.size(), self.colors())
    }
}

struct File(Panel);

impl fmt::Display for File {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "; 82C457 display file: {}", self.0)?;
        self.0.registers().try_for_each(|(index, value)| {
            let name = info(index).map_or("", |info| info.name);
            writeln!(f, "XR{index:02X} = {value:02X} ; {name}")
        })
    }
}

struct Explanation(Panel);

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let panel = &self.0;
        writeln!(f, "{panel} ({} in 256-colour modes)", panel.dithered_colors())?;
        for (name, unit, span) in
            [("line", "pixels", panel.horizontal()), ("frame", "lines", panel.vertical())]
        {
            let (total, active, front) = (span.total, span.active, span.front_porch());
            write!(f, "{name}: {total} {unit} = {active} active + {front} front porch")?;
            writeln!(f, " + {} sync + {} back porch", span.sync(), span.back_porch())?;
        }
        writeln!(f, "clock: CLK{}", panel.or_zero::<AltMiscOutput>().clock() as u8)?;
        if panel.drives_crt() {
            writeln!(f, "a CRT shows the same picture")?;
        }
        panel.warnings().try_for_each(|warning| writeln!(f, "warning: {warning}"))?;
        panel.registers().try_for_each(|(index, value)| match info(index) {
            Some(info) => writeln!(f, "XR{index:02X} = {value:02X}  {}", info.describe(value)),
            None => Ok(()),
        })
    }
}
