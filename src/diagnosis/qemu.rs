//! What cannot be said of a card when all that is known of it is QEMU's log.

use super::{ATTRIBUTE, Diagnosis, Screen, Topic};
use crate::{
    emu::Timing,
    trace::{ExtendedMode, Omission},
};
use std::vec::Vec;

impl Diagnosis {
    /// Takes into account what [`Reader::extended_mode`](crate::trace::Reader::extended_mode) says.
    /// In such a mode the VGA's registers describe nothing that is seen, so all that was made of
    /// them is dropped.
    #[must_use]
    pub fn with_extended_mode(self, extended_mode: Option<ExtendedMode>) -> Self {
        let Some(mode) = extended_mode else { return self };
        Self {
            mode: Some(std::format!("{mode}")),
            timing: Timing::default(),
            like: Vec::new(),
            nearest: Vec::new(),
            cursor: None,
            faults: Vec::new(),
            notes: Vec::new(),
            lost_accesses: Vec::new(),
            screen: Screen::Unknown,
            reasons: Vec::new(),
            extended_mode,
            signal: Vec::new(),
            ..self
        }
    }

    /// Takes into account one of [`Reader::omissions`](crate::trace::Reader::omissions). If the
    /// picture's memory is not in the log, all that was made of that memory is dropped.
    #[must_use]
    pub fn with_omission(mut self, omission: Omission) -> Self {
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
