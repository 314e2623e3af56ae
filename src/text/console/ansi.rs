//! Splits a stream of characters into text, controls and ECMA-48 sequences.

const ESCAPE: char = '\x1B';
const MOST_PARAMETERS: usize = 16;

/// What a character completes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    None,
    Print(char),
    /// A code below 20h.
    Control(u8),
    /// `ESC` and this byte.
    Escape(u8),
    /// `ESC [`, the parameters, and this final byte.
    Sequence(u8),
    /// The same with one private or intermediate byte, which comes first here.
    Marked(u8, u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Ground,
    Escape,
    /// In an escape with intermediate bytes, such as a choice of character set.
    LongEscape,
    Sequence,
    /// In a sequence of a form that nothing here acts on.
    OtherSequence,
    /// In a window title or the like.
    String,
}

#[derive(Clone, Debug)]
pub(super) struct Parser {
    state: State,
    mark: u8,
    /// The index of the parameter being read.
    last: u8,
    parameters: [u16; MOST_PARAMETERS],
}

impl Parser {
    pub(super) const NEW: Self =
        Self { state: State::Ground, mark: 0, last: 0, parameters: [0; MOST_PARAMETERS] };

    /// The parameters of the last sequence. There is at least one, and one left out is 0.
    pub(super) fn parameters(&self) -> &[u16] {
        self.parameters.get(..=usize::from(self.last)).unwrap_or(&self.parameters)
    }

    /// The first two parameters of the last sequence.
    pub(super) fn pair(&self) -> [u16; 2] {
        let [first, second, ..] = self.parameters;
        [first, second]
    }

    pub(super) fn advance(&mut self, character: char) -> Action {
        let byte = character as u8;
        let (state, action) = match (self.state, character) {
            (_, ESCAPE) => (State::Escape, Action::None),
            // CAN and SUB cancel anything, and BEL ends a string.
            (_, '\x18' | '\x1A') | (State::String, '\x07') => (State::Ground, Action::None),
            // So does a new line, or one stray `ESC ]` would swallow a kernel's whole log.
            (State::String, '\n') => (State::Ground, Action::Control(byte)),
            (State::String, _) | (_, '\x7F') => (self.state, Action::None),
            (_, ..' ') => (self.state, Action::Control(byte)),
            (State::Ground, _) | (_, '\u{80}'..) => (State::Ground, Action::Print(character)),
            (State::Escape, '[') => {
                *self = Self::NEW;
                (State::Sequence, Action::None)
            }
            (State::Escape, ']' | 'P' | 'X' | '^' | '_') => (State::String, Action::None),
            (State::Escape | State::LongEscape, ..'0') => (State::LongEscape, Action::None),
            (State::Escape, _) => (State::Ground, Action::Escape(byte)),
            (State::LongEscape, _) | (State::OtherSequence, '@'..) => (State::Ground, Action::None),
            (State::Sequence, '@'..) if self.mark == 0 => (State::Ground, Action::Sequence(byte)),
            (State::Sequence, '@'..) => (State::Ground, Action::Marked(self.mark, byte)),
            (State::Sequence, '0'..='9') => {
                if let Some(value) = self.parameters.get_mut(usize::from(self.last)) {
                    *value = value.saturating_mul(10).saturating_add((byte - b'0').into());
                }
                (State::Sequence, Action::None)
            }
            (State::Sequence, ';') => {
                self.last = self.last.saturating_add(1);
                (State::Sequence, Action::None)
            }
            (State::Sequence, _) if self.mark == 0 => {
                self.mark = byte;
                (State::Sequence, Action::None)
            }
            (State::Sequence | State::OtherSequence, _) => (State::OtherSequence, Action::None),
        };
        self.state = state;
        action
    }
}
