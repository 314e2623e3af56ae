//! Builds the JSON that `--json` prints. `docs/formats.md` lists its fields.

use super::MAX_SHOWN;
use chips_vga::{
    diagnosis::{Cursor, Diagnosis, Impact, Nearest, Screen},
    emu::Quirk,
    mode::Mode,
    strict::{Finding, Kind},
    testing::printable,
    trace::{Answers, Mismatch},
};
use serde_json::{Map, Value, json};

#[derive(Default)]
pub struct Document {
    findings: Vec<Value>,
    bios_findings: Vec<Value>,
    notes: Vec<Value>,
    mismatches: Vec<Value>,
    mismatch_count: u64,
    warnings: Vec<String>,
    quirks: Map<String, Value>,
    summary: Value,
}

impl Document {
    pub fn finding(&mut self, finding: &Finding, place: Value) {
        let mut object = json!({
            "kind": finding.kind.to_string(),
            "register": finding.register,
            "field": finding.field,
            "line": finding.line,
            "access": finding.access.map(|access| access.number),
            "command": finding.access.map(|access| access.to_string()),
            "cause": finding.cause,
            "cure": finding.cure,
        });
        if !place.is_null() {
            object["place"] = place;
        }
        if finding.from_bios {
            self.bios_findings.push(object);
        } else {
            self.findings.push(object);
        }
    }

    pub fn mismatch(&mut self, mismatch: &Mismatch) {
        self.mismatch_count += 1;
        if self.mismatch_count <= MAX_SHOWN {
            self.mismatches.push(json!({ "line": mismatch.line, "message": mismatch.message }));
        }
    }

    pub fn warning(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    pub fn answers(&mut self, answers: &Answers) {
        let decided = |quirk: &Quirk| Some((quirk.name().into(), answers.has(*quirk)?.into()));
        self.quirks = Quirk::ALL.iter().filter_map(decided).collect();
    }

    pub fn diagnosis(&mut self, diagnosis: &Diagnosis) {
        self.notes = diagnosis.notes.iter().map(note).collect();
        let has_signal = diagnosis.mode.is_some() && diagnosis.extended_mode.is_none();
        let timing = has_signal.then_some(diagnosis.timing);
        self.summary = json!({
            "chip": diagnosis.chip.name(),
            "mode": diagnosis.mode,
            "like": diagnosis.like.iter().copied().map(mode).collect::<Value>(),
            "nearest": diagnosis.nearest.iter().map(nearest).collect::<Value>(),
            "frame_width": timing.map(|timing| timing.size().width),
            "frame_height": timing.map(|timing| timing.size().height),
            "dot_clock_hz": timing.map(|timing| timing.dot_clock.0),
            "hsync_hz": timing.map(|timing| timing.hsync().0),
            "vsync_hz": timing.map(|timing| f64::from(timing.vsync().0) / 1000.0),
            "cursor": diagnosis.cursor.as_ref().map(cursor),
            "faults": diagnosis.faults.iter().map(note).collect::<Value>(),
            "screen": match diagnosis.screen {
                Screen::Black => "black",
                Screen::CursorOnly => "cursor-only",
                Screen::OneColor => "one-color",
                Screen::Picture => "picture",
                _ => "unknown",
            },
            "reasons": diagnosis.reasons,
            "bios_end_line": diagnosis.boot.and_then(|boot| boot.line),
            "restarts": diagnosis.boot.map_or(0, |boot| boot.restarts),
            "text": diagnosis.to_string(),
        });
    }

    pub fn to_text(&self) -> String {
        let document = json!({
            "findings": self.findings,
            "bios_findings": self.bios_findings,
            "notes": self.notes,
            "mismatches": self.mismatches,
            "mismatch_count": self.mismatch_count,
            "warnings": self.warnings,
            "quirks": self.quirks,
            "summary": self.summary,
        });
        format!("{document:#}\n").chars().map(escape).collect()
    }
}

/// Escapes the terminal control characters that JSON allows unescaped. A guest's file names may
/// contain them.
fn escape(character: char) -> String {
    let plain = character.to_string();
    if character == '\n' || printable(&plain) == plain {
        plain
    } else {
        format!("\\u{:04x}", u32::from(character))
    }
}

/// A note or a fault of the diagnosis, which has fewer fields than a finding of strict mode.
fn note(note: &Finding) -> Value {
    let topic = match note.kind {
        Kind::Cursor => "cursor",
        Kind::Font | Kind::FontOverwritten => "font",
        Kind::Colors => "colors",
        Kind::Drawing => "drawing",
        _ => "registers",
    };
    json!({
        "topic": topic,
        "register": note.register,
        "line": note.line,
        "cause": note.cause,
        "cure": note.cure,
    })
}

fn mode(mode: &Mode) -> Value {
    json!({ "name": mode.to_string(), "bios": mode.bios })
}

fn nearest(nearest: &Nearest) -> Value {
    let differences = nearest.differences.iter().map(|difference| {
        json!({
            "register": difference.register,
            "value": difference.value,
            "standard": difference.standard,
            "bearing": match difference.impact {
                Impact::None => "none",
                Impact::Adjusted => "adjusted",
                _ => "mode",
            },
            "effect": difference.effect,
            "line": difference.line,
        })
    });
    let mut object = mode(nearest.mode);
    object["differences"] = differences.collect();
    object
}

fn cursor(cursor: &Cursor) -> Value {
    let cell = |(column, row): (u16, u16)| json!({ "column": column, "row": row });
    json!({
        "address": cursor.address,
        "cell": cursor.cell.map(cell),
        "drawn_at": cursor.drawn_at.map(cell),
        "reasons": cursor.reasons,
    })
}
