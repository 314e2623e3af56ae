//! Splits a stream of characters into text, controls and ECMA-48 sequences.

const MOST_PARAMETERS: usize = 16;
const PALETTE_DIGITS: u8 = 7;

/// What a character completes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    None,
    Print,
    /// It is a code below 20h.
    Control,
    /// It follows `ESC`.
    Escape,
    /// It is the final byte of `ESC [` and the parameters.
    Sequence,
    /// The same with one private or intermediate byte, the [`Parser::mark`].
    Marked,
}

/// Each state is a bit, so that a rule can name several.
type States = u8;

const GROUND: States = 1 << 0;
const ESCAPE: States = 1 << 1;
/// In an escape with intermediate bytes, such as a choice of character set.
const LONG_ESCAPE: States = 1 << 2;
const SEQUENCE: States = 1 << 3;
const MARKED: States = 1 << 4;
/// After `ESC ]`.
const COMMAND: States = 1 << 5;
/// In the digits of Linux's `ESC ] P`, which like its `ESC ] R` has no terminator.
const PALETTE: States = 1 << 6;
/// In a window title or the like.
const STRING: States = 1 << 7;
const ANY: States = !0;
/// As the next state: the present one.
const SAME: States = 0;

/// The mark of a sequence that has several, which nothing acts on.
const MANY_MARKS: u8 = 0;

/// The states and the first and last byte that a rule is for, the next state, and the action.
struct Rule(States, u8, u8, States, Action);

/// The first that fits counts. Any character beyond ASCII is 80h here. A table is half the size of
/// the code for a `match`.
static RULES: [Rule; 21] = [
    Rule(GROUND, b' ', b'~', SAME, Action::Print),
    Rule(ANY, 0x1B, 0x1B, ESCAPE, Action::None),
    // CAN and SUB cancel anything, and BEL ends a string.
    Rule(ANY, 0x18, 0x18, GROUND, Action::None),
    Rule(ANY, 0x1A, 0x1A, GROUND, Action::None),
    Rule(COMMAND | STRING, 0x07, 0x07, GROUND, Action::None),
    // So does a new line, or one stray `ESC ]` would swallow a kernel's whole log.
    Rule(COMMAND | PALETTE | STRING, b'\n', b'\n', GROUND, Action::Control),
    Rule(!STRING, 0x00, 0x1F, SAME, Action::Control),
    Rule(!STRING & !COMMAND, 0x80, 0x80, GROUND, Action::Print),
    Rule(SEQUENCE, b'@', b'~', GROUND, Action::Sequence),
    Rule(MARKED, b'@', b'~', GROUND, Action::Marked),
    Rule(ESCAPE, b'[', b'[', SEQUENCE, Action::None),
    Rule(ESCAPE, b']', b']', COMMAND, Action::None),
    Rule(ESCAPE, b'^', b'_', STRING, Action::None),
    Rule(ESCAPE, b'P', b'P', STRING, Action::None),
    Rule(ESCAPE, b'X', b'X', STRING, Action::None),
    Rule(ESCAPE | LONG_ESCAPE, b' ', b'/', LONG_ESCAPE, Action::None),
    Rule(ESCAPE, b'0', b'~', GROUND, Action::Escape),
    Rule(LONG_ESCAPE, b'0', b'~', GROUND, Action::None),
    Rule(COMMAND, b'P', b'P', PALETTE, Action::None),
    Rule(COMMAND, b'R', b'R', GROUND, Action::None),
    Rule(COMMAND, 0x00, 0xFF, STRING, Action::None),
];

#[derive(Clone, Debug)]
pub(super) struct Parser {
    state: States,
    pub mark: u8,
    /// The index of the parameter being read, or the count of a palette's digits.
    last: u8,
    parameters: [u16; MOST_PARAMETERS],
}

impl Parser {
    pub(super) const NEW: Self =
        Self { state: GROUND, mark: 0, last: 0, parameters: [0; MOST_PARAMETERS] };

    /// Whether no sequence is under way.
    pub(super) fn is_idle(&self) -> bool {
        self.state == GROUND
    }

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
        let byte = u32::from(character).min(0x80) as u8;
        let fits = |Rule(states, first, last, ..): &&Rule| {
            states & self.state != 0 && *first <= byte && byte <= *last
        };
        let Some(&Rule(.., next, action)) = RULES.iter().find(fits) else {
            self.collect(byte);
            return Action::None;
        };
        if next == ESCAPE {
            (self.last, self.parameters) = (0, [0; MOST_PARAMETERS]);
        }
        if next != SAME {
            self.state = next;
        }
        action
    }

    /// Takes a byte from the middle of a sequence or a string.
    fn collect(&mut self, byte: u8) {
        if byte == 0x7F || self.state == STRING {
            return;
        }
        if self.state == PALETTE {
            self.last += 1;
            if self.last == PALETTE_DIGITS {
                self.state = GROUND;
            }
        } else if byte == b';' {
            self.last = self.last.saturating_add(1);
        } else if !byte.is_ascii_digit() {
            self.mark = if self.state == SEQUENCE { byte } else { MANY_MARKS };
            self.state = MARKED;
        } else if let Some(value) = self.parameters.get_mut(usize::from(self.last)) {
            *value = (u32::from(*value) * 10 + u32::from(byte - b'0')).min(u16::MAX.into()) as u16;
        }
    }
}
