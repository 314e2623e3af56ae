//! Turns a PS/2 mouse's packets of three bytes into movements.

// Bits of a packet's first byte.
const LEFT_BUTTON: u8 = 0x01;
const ALWAYS_SET: u8 = 0x08;
const X_NEGATIVE: u8 = 0x10;
const Y_NEGATIVE: u8 = 0x20;

/// A report of the mouse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Motion {
    /// How far it has moved to the right.
    pub right: i32,
    /// How far it has moved down.
    pub down: i32,
    /// Whether its left button is down.
    pub is_pressed: bool,
}

/// Collects the bytes of a packet.
#[derive(Default)]
pub struct Mouse {
    packet: [u8; 3],
    len: usize,
}

impl Mouse {
    /// Starts between two packets.
    pub const fn new() -> Self {
        Self { packet: [0; 3], len: 0 }
    }

    /// Takes the mouse's next byte, and gives the report that it completes, if any.
    pub fn decode(&mut self, byte: u8) -> Option<Motion> {
        // After a lost byte, this finds the start of a packet again.
        if self.len == 0 && byte & ALWAYS_SET == 0 {
            return None;
        }
        self.packet[self.len] = byte;
        self.len = (self.len + 1) % self.packet.len();
        let [flags, x, y] = self.packet;
        let distance = |low: u8, sign| i32::from(low) - if flags & sign != 0 { 256 } else { 0 };
        (self.len == 0).then(|| Motion {
            right: distance(x, X_NEGATIVE),
            down: -distance(y, Y_NEGATIVE),
            is_pressed: flags & LEFT_BUTTON != 0,
        })
    }
}
