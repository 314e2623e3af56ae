//! What cannot be said of a card when all that is known of it is QEMU's log.

use super::{ATTRIBUTE, Diagnosis, Screen, Topic};
use crate::{
    emu::Timing,
    trace::{ExtendedMode, Omission},
};
use std::{string::String, vec::Vec};

impl Diagnosis {
    /// Takes into account what [`Reader::extended_mode`](crate::trace::Reader::extended_mode) says.
    /// In such a mode the VGA's registers describe nothing that is seen, so all that was made of
    /// them is dropped.
    #[must_use]
    pub fn with_extended_mode(self, extended_mode: Option<ExtendedMode>) -> Self {
        let Some(mode) = extended_mode else { return self };
        Self { extended_mode, ..self.without_signal().unjudged(std::format!("{mode}")) }
    }

    fn without_signal(self) -> Self {
        Self { timing: Timing::default(), signal: Vec::new(), ..self }
    }

    /// With nothing said of the picture.
    fn unjudged(self, mode: String) -> Self {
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

    /// Takes into account one of [`Reader::omissions`](crate::trace::Reader::omissions). If the
    /// picture's memory is not in the log, all that was made of that memory is dropped. Without
    /// the reads, the attribute controller's registers are not known either, and only the signal
    /// is left. Without the writes, nothing is.
    #[must_use]
    pub fn with_omission(mut self, omission: Omission) -> Self {
        match omission {
            Omission::Reads => return self.unjudged("not known".into()),
            Omission::Writes => return self.without_signal().unjudged("not known".into()),
            _ => {}
        }
        let in_graphics = self.mode.is_some() && self.cursor.is_none();
        if omission == Omission::Memory || omission == Omission::Chain4 && in_graphics {
            self.notes.retain(|note| match note.topic {
                Topic::Cursor => note.register != ATTRIBUTE,
                topic => topic == Topic::Registers,
            });
            if let Some(cursor) = &mut self.cursor {
                cursor.forget_colors();
            }
            if !self.blank_by_settings {
                (self.screen, self.reasons) = (Screen::Unknown, Vec::new());
            }
        }
        self
    }
}
