//! Renders the 82C457's flat panel output. Citations give section titles in its datasheet.

pub mod draw;
mod lines;
pub mod output;
mod shade;

/// Which picture to draw. The views differ only while an 82C457 drives a flat panel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum View {
    /// One frame of the panel, with the patterns of frame rate control and dither.
    #[default]
    Frame,
    /// The panel as the eye sees it: each pixel averaged over time and over the dither pattern.
    Average,
    /// The CRT beside the panel, which gets the panel's timing and all the palette's colours.
    /// It is black unless the board's monitor locks to that timing.
    Crt,
}
