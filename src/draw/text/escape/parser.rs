//! A state machine for the controls and sequences of Linux's console: see `console_codes(4)`.
//!
//! Parser crates follow the VT500's grammar, which differs. In Linux, `ESC ] P` and `ESC ] R` have
//! no terminator, `CSI [` takes one more byte, and an unknown byte ends an escape.

use crate::color::Rgb8;

pub(in crate::draw::text) const BEL: u8 = 0x07;
pub(in crate::draw::text) const BS: u8 = 0x08;
pub(in crate::draw::text) const HT: u8 = 0x09;
pub(in crate::draw::text) const LF: u8 = 0x0A;
pub(in crate::draw::text) const FF: u8 = 0x0C;
pub(in crate::draw::text) const CR: u8 = 0x0D;
pub(in crate::draw::text) const SO: u8 = 0x0E;
pub(in crate::draw::text) const SI: u8 = 0x0F;
pub(in crate::draw::text) const CAN: u8 = 0x18;
pub(in crate::draw::text) const SUB: u8 = 0x1A;
pub(in crate::draw::text) const ESC: u8 = 0x1B;
pub(in crate::draw::text) const DEL: u8 = 0x7F;
pub(in crate::draw::text) const CSI: u8 = 0x9B;

const MAX_PARAMETERS: usize = 16;
/// The hex digits of `ESC ] P` *nrrggbb*.
const PALETTE_DIGITS: u8 = 7;

/// A complete control or sequence.
#[derive(Clone, Copy)]
pub(in crate::draw::text) enum Command {
    Control(u8),
    /// `ESC` and this byte.
    Escape(u8),
    /// `ESC` and these two bytes.
    LongEscape(u8, u8),
    /// `CSI`, the parameters, and this final byte.
    Sequence(u8),
    /// A DEC private sequence: `CSI ?`, the parameters, and this final byte.
    Private(u8),
    /// `CSI`, a parameter, a space and `q`. Linux ignores this choice of the cursor's shape.
    CursorStyle,
    /// `ESC ] P`: a colour number, in ANSI order, and its new value.
    SetColor(u8, Rgb8),
    /// `ESC ] R`.
    ResetColors,
}

/// The result of parsing one character of a `write!`.
pub(in crate::draw::text) enum Token {
    /// A character to print.
    Text,
    Command(Command),
    /// Part of an unfinished or ignored sequence.
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    Escape,
    /// After `ESC` and this byte, which needs one more.
    LongEscape(u8),
    /// After `CSI`.
    SequenceStart,
    /// In the parameters. Holds the prefix byte, such as `?`, or 0.
    Sequence(u8),
    /// After the parameters and a space.
    SequenceSpace,
    /// In a sequence of a form that is ignored.
    OtherSequence,
    /// After `CSI [`, with which a function key starts.
    FunctionKey,
    /// After `ESC ]`, which starts an operating system command (OSC).
    Osc,
    /// In `ESC ] P`. Holds the number of digits so far, and their value.
    Palette(u8, u32),
    /// In a control string, such as a window title, which is ignored.
    String,
}

pub(in crate::draw::text) struct Parser {
    state: State,
    /// The index of the parameter being read.
    current: usize,
    parameters: [u32; MAX_PARAMETERS],
}

impl Parser {
    pub const NEW: Self = Self { state: State::Idle, current: 0, parameters: [0; MAX_PARAMETERS] };

    /// Whether no sequence is under way.
    pub fn is_idle(&self) -> bool {
        self.state == State::Idle
    }

    /// The parameters of the last sequence. There is at least one, and an omitted one is 0.
    pub fn parameters(&self) -> &[u32] {
        self.parameters.get(..self.current + 1).unwrap_or(&self.parameters)
    }

    /// The first two parameters of the last sequence.
    pub fn first_two(&self) -> [u32; 2] {
        let [first, second, ..] = self.parameters;
        [first, second]
    }

    /// Parses one character for `Console`. That prints a kernel's own text, in which a stray `ESC`
    /// must not swallow what follows.
    ///
    /// Linux continues a sequence after a line feed, so the next line's first letter would end it.
    /// Here any control that moves the cursor cancels a sequence. So does a non-ASCII character,
    /// except in a string.
    pub fn read_char(&mut self, character: char) -> Token {
        let byte = match character {
            ' '..='~' if self.is_idle() => return Token::Text,
            '\0'..='\x7F' => character as u8,
            _ if self.state == State::String => return Token::Nothing,
            _ => {
                self.state = State::Idle;
                return Token::Text;
            }
        };
        if (BS..=CR).contains(&byte) {
            self.state = State::Idle;
        }
        self.advance(byte).map_or(Token::Nothing, Token::Command)
    }

    /// Parses a control, or any byte of a sequence, exactly as Linux does. `Terminal` calls this
    /// directly.
    pub fn advance(&mut self, byte: u8) -> Option<Command> {
        use State::*;
        if self.state == SequenceStart {
            self.current = 0;
            self.parameters = [0; MAX_PARAMETERS];
        }
        let (state, command) = match (self.state, byte) {
            (_, CAN | SUB) | (String, BEL) => (Idle, None),
            (_, ESC) => (Escape, None),
            (_, CSI) | (Escape, b'[') => (SequenceStart, None),
            (_, 0 | DEL) | (String, BS..=CR) => (self.state, None),
            (_, BEL..=SI) => (self.state, Some(Command::Control(byte))),
            (Idle | String, _) => (self.state, None),

            (Escape, b']') => (Osc, None),
            (Escape, b'P' | b'^' | b'_') | (Osc, b'0'..=b'9') => (String, None),
            (Escape, b'(' | b')' | b'%' | b'#') => (LongEscape(byte), None),
            (Escape, _) => (Idle, Some(Command::Escape(byte))),
            (LongEscape(first), _) => (Idle, Some(Command::LongEscape(first, byte))),

            (Osc, b'P') => (Palette(0, 0), None),
            (Osc, b'R') => (Idle, Some(Command::ResetColors)),
            (Palette(digits, value), _) => palette_digit(digits + 1, value, byte),

            (SequenceStart, b'[') => (FunctionKey, None),
            (SequenceStart, b'<'..=b'?') => (Sequence(byte), None),
            (SequenceStart, _) => self.parameter_byte(0, byte),
            (Sequence(prefix), _) => self.parameter_byte(prefix, byte),
            (SequenceSpace, b'q') => (Idle, Some(Command::CursorStyle)),
            (SequenceSpace | OtherSequence, b' '..=b'?') => (OtherSequence, None),
            (SequenceSpace | OtherSequence | FunctionKey | Osc, _) => (Idle, None),
        };
        self.state = state;
        command
    }

    fn parameter_byte(&mut self, prefix: u8, byte: u8) -> (State, Option<Command>) {
        match (byte, self.parameters.get_mut(self.current)) {
            (b'0'..=b'9', Some(value)) => {
                *value = value.wrapping_mul(10).wrapping_add((byte - b'0').into());
            }
            (b';', _) if self.current + 1 < MAX_PARAMETERS => self.current += 1,
            (b' ', _) if prefix == 0 => return (State::SequenceSpace, None),
            (b' '..=b'?', _) => return (State::OtherSequence, None),
            _ if prefix == 0 => return (State::Idle, Some(Command::Sequence(byte))),
            _ => return (State::Idle, (prefix == b'?').then_some(Command::Private(byte))),
        }
        (State::Sequence(prefix), None)
    }
}

fn palette_digit(digits: u8, value: u32, byte: u8) -> (State, Option<Command>) {
    match char::from(byte).to_digit(16).map(|digit| value << 4 | digit) {
        Some(value) if digits < PALETTE_DIGITS => (State::Palette(digits, value), None),
        Some(value) => {
            let [blue, green, red, color] = value.to_le_bytes();
            (State::Idle, Some(Command::SetColor(color, Rgb8::new(red, green, blue))))
        }
        None => (State::Idle, None),
    }
}
