//! Removes from a [`Diagnosis`] the conclusions that a QEMU log cannot support, because the log
//! lacks some accesses or the guest is in a non-VGA mode.

use super::{ATTRIBUTE, Diagnosis, Kind, Screen};
use crate::{
    emu::Timing,
    trace::{ExtendedMode, Omission},
};
use std::{string::String, vec::Vec};

impl Diagnosis {
    /// Applies the result of [`Reader::extended_mode`](crate::trace::Reader::extended_mode). In an
    /// extended mode the VGA's registers do not describe the screen, so every conclusion from them
    /// is dropped.
    #[must_use]
    pub fn with_extended_mode(self, extended_mode: Option<ExtendedMode>) -> Self {
        let Some(mode) = extended_mode else { return self };
        Self { extended_mode, ..self.without_signal().without_picture(std::format!("{mode}")) }
    }

    fn without_signal(self) -> Self {
        Self { timing: Timing::default(), signal: Vec::new(), ..self }
    }

    /// Drops every conclusion about the picture, and replaces the mode's description.
    fn without_picture(self, mode: String) -> Self {
        Self {
            mode: Some(mode),
            like: Vec::new(),
            nearest: Vec::new(),
            cursor: None,
            faults: Vec::new(),
            notes: Vec::new(),
            lost_accesses: Vec::new(),
            screen: Screen::Unknown,
            reasons: Vec::new(),
            blank_by_settings: false,
            ..self
        }
    }

    /// Applies one of [`Reader::omissions`](crate::trace::Reader::omissions). Without video memory,
    /// the conclusions from its contents are dropped. Without reads, the attribute controller's
    /// registers are unknown too, and only the timing is left. Without writes, nothing is left.
    #[must_use]
    pub fn with_omission(mut self, omission: Omission) -> Self {
        match omission {
            Omission::Reads => return self.without_picture("not known".into()),
            Omission::Writes => return self.without_signal().without_picture("not known".into()),
            _ => {}
        }
        let in_graphics = self.mode.is_some() && self.cursor.is_none();
        if omission == Omission::Memory || omission == Omission::Chain4 && in_graphics {
            self.notes.retain(|note| match note.kind {
                Kind::Cursor => note.register != ATTRIBUTE,
                kind => kind == Kind::Contradiction,
            });
            if let Some(cursor) = &mut self.cursor {
                cursor.forget_colors();
            }
            if !self.blank_by_settings {
                self.screen = Screen::Unknown;
                self.reasons.clear();
            }
        }
        self
    }
}
