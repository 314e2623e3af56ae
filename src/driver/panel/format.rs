//! Formats a [`Panel`] as text: as a display file, or as an explanation for people.

use super::{Panel, timing, warnings};
use crate::{
    Chip,
    regs::{self, Info, Location},
};
use core::fmt;

/// The panel as a display file, which [`Panel::parse`] reads back.
pub fn display_file(panel: &Panel) -> impl fmt::Display + use<> {
    File(*panel)
}

/// A summary of the panel and its timing, followed by each register with its fields decoded.
pub fn explain(panel: &Panel) -> impl fmt::Display + use<> {
    Explanation(*panel)
}

/// The 82C457's extension register at `index`. XR1C and XR1D are each described twice, and the
/// description for flat panels comes last.
fn info(index: u8) -> Option<&'static Info> {
    regs::all(Chip::FOR_PANELS).filter(|info| info.location == Location::Extension(index)).last()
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
        let (line, frame) = timing(panel);
        for (name, unit, span) in [("line", "pixels", line), ("frame", "lines", frame)] {
            let (total, active, front) = (span.total, span.active, span.front_porch());
            write!(f, "{name}: {total} {unit} = {active} active + {front} front porch")?;
            writeln!(f, " + {} sync + {} back porch", span.sync(), span.back_porch())?;
        }
        writeln!(f, "clock: CLK{}", panel.clock_select())?;
        if panel.drives_crt() {
            writeln!(f, "a CRT shows the same picture")?;
        }
        warnings(panel).try_for_each(|warning| writeln!(f, "warning: {warning}"))?;
        panel.registers().try_for_each(|(index, value)| match info(index) {
            Some(info) => writeln!(f, "XR{index:02X} = {value:02X}  {}", info.describe(value)),
            None => Ok(()),
        })
    }
}
