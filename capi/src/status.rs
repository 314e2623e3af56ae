//! The error codes, their messages, and the code for each error of the library.

use chips_vga::{card, emu::Conflict, framebuffer, mode};
use core::ffi::{CStr, c_char, c_int};
use cvga_status::*;

pub type Result<T = ()> = core::result::Result<T, cvga_status>;

/// The result of a call. `cvga_strerror` has a message for each. The numbers never change.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum cvga_status {
    CVGA_OK = 0,
    CVGA_ERROR_NULL = 1,
    CVGA_ERROR_ALIGNMENT = 2,
    CVGA_ERROR_UNINITIALIZED = 3,
    CVGA_ERROR_BUSY = 4,
    CVGA_ERROR_RANGE = 5,
    CVGA_ERROR_SHORT_BUFFER = 6,
    CVGA_ERROR_UTF8 = 7,
    CVGA_ERROR_NO_CARD = 8,
    CVGA_ERROR_CHIP = 9,
    CVGA_ERROR_MONITOR = 10,
    CVGA_ERROR_WIRING = 11,
    CVGA_ERROR_PANEL = 12,
    CVGA_ERROR_DISPLAY_FILE = 13,
    CVGA_ERROR_MODE_NAME = 14,
    CVGA_ERROR_MODE_DISPLAY = 15,
    CVGA_ERROR_MODE_CLOCK = 16,
    CVGA_ERROR_MODE_MEMORY = 17,
    CVGA_ERROR_WRONG_MODE = 18,
    CVGA_ERROR_ONE_PAGE = 19,
    CVGA_ERROR_UNSUPPORTED = 20,
    CVGA_ERROR_NO_RETRACE = 21,
    CVGA_ERROR_PIXEL_FORMAT = 22,
    CVGA_ERROR_PITCH = 23,
    CVGA_ERROR_MEMORY_SIZE = 24,
    CVGA_ERROR_SNAPSHOT = 25,
    CVGA_ERROR_SNAPSHOT_VERSION = 26,
    CVGA_ERROR_SNAPSHOT_CARD = 27,
    CVGA_ERROR_BIOS = 28,
    CVGA_ERROR_NO_TEST = 29,
    CVGA_ERROR_NO_ACCESSES = 30,
    CVGA_ERROR_FINDINGS = 31,
    CVGA_ERROR_INTERNAL = 32,
}

#[rustfmt::skip]
const MESSAGES: &[(cvga_status, &CStr)] = &[
    (CVGA_OK, c"no error"),
    (CVGA_ERROR_NULL, c"a pointer is null"),
    (CVGA_ERROR_ALIGNMENT, c"a pointer or a pitch is misaligned"),
    (CVGA_ERROR_UNINITIALIZED, c"the object was never initialised, or was moved or released"),
    (CVGA_ERROR_BUSY, c"the object is in the middle of another call, or of a test"),
    (CVGA_ERROR_RANGE, c"a number is out of range"),
    (CVGA_ERROR_SHORT_BUFFER, c"a buffer is too small"),
    (CVGA_ERROR_UTF8, c"the text is not UTF-8"),
    (CVGA_ERROR_NO_CARD, c"no VGA or EGA answers on the bus"),
    (CVGA_ERROR_CHIP, c"the chip is unknown, or is not the one on the card"),
    (CVGA_ERROR_MONITOR, c"the monitor is unknown, or the board cannot drive it"),
    (CVGA_ERROR_WIRING, c"the wiring is unknown, or the chip cannot have it"),
    (CVGA_ERROR_PANEL, c"the panel is unknown, or the chip is not an 82C457"),
    (CVGA_ERROR_DISPLAY_FILE, c"the display file is invalid: `chips-vga panel FILE` says where"),
    (CVGA_ERROR_MODE_NAME, c"the chip has no mode of that name or number"),
    (CVGA_ERROR_MODE_DISPLAY, c"the display is not known to take that mode: describe the board"),
    (CVGA_ERROR_MODE_CLOCK, c"the board is not known to have that mode's dot clock, or to be fast enough"),
    (CVGA_ERROR_MODE_MEMORY, c"the card has too little memory for that mode"),
    (CVGA_ERROR_WRONG_MODE, c"the card is not in the kind of mode that the call needs"),
    (CVGA_ERROR_ONE_PAGE, c"there is no second page to flip to"),
    (CVGA_ERROR_UNSUPPORTED, c"the card cannot do that"),
    (CVGA_ERROR_NO_RETRACE, c"no vertical retrace came: sync is off, or the clock has stopped"),
    (CVGA_ERROR_PIXEL_FORMAT, c"the depth or the colour masks are not supported"),
    (CVGA_ERROR_PITCH, c"the pitch is less than a row of pixels: it counts bytes"),
    (CVGA_ERROR_MEMORY_SIZE, c"the chip cannot have that much video memory"),
    (CVGA_ERROR_SNAPSHOT, c"that is not a snapshot, or it is cut short or damaged"),
    (CVGA_ERROR_SNAPSHOT_VERSION, c"the snapshot has a later format than this library reads"),
    (CVGA_ERROR_SNAPSHOT_CARD, c"the snapshot is of another chip, memory size or bus"),
    (CVGA_ERROR_BIOS, c"no video BIOS can be built for that board: `chips-vga rom` says why"),
    (CVGA_ERROR_NO_TEST, c"no test has begun"),
    (CVGA_ERROR_NO_ACCESSES, c"the test made no access to the card, so it checked nothing"),
    (CVGA_ERROR_FINDINGS, c"strict mode found faults"),
    (CVGA_ERROR_INTERNAL, c"a fault in chips-vga: the object is busy until initialised again"),
];

/// The message for a `cvga_status`. It is a constant string, and never null.
#[unsafe(no_mangle)]
pub extern "C" fn cvga_strerror(status: c_int) -> *const c_char {
    let found = MESSAGES.iter().find(|(known, _)| *known as c_int == status);
    found.map_or(c"unknown error code", |(_, message)| message).as_ptr()
}

/// Runs the body of a C function. Where a panic can unwind, it ends here.
pub fn call(body: impl FnOnce() -> Result) -> cvga_status {
    #[cfg(not(target_os = "none"))]
    let body = || {
        // An object that was in use is not touched again: see `object::borrow`.
        std::panic::catch_unwind(core::panic::AssertUnwindSafe(body))
            .unwrap_or(Err(CVGA_ERROR_INTERNAL))
    };
    body().err().unwrap_or(CVGA_OK)
}

/// Converts a number from C to the type that the library takes.
pub fn in_range<T>(number: impl TryInto<T>) -> Result<T> {
    number.try_into().map_err(|_| CVGA_ERROR_RANGE)
}

impl From<card::Error> for cvga_status {
    fn from(error: card::Error) -> Self {
        use card::Error::*;
        match error {
            NoCard => CVGA_ERROR_NO_CARD,
            WrongChip(_) => CVGA_ERROR_CHIP,
            Mode(error) => error.into(),
            Unreadable | Emulating | WrongMode(_) => CVGA_ERROR_WRONG_MODE,
            OutOfRange(_) => CVGA_ERROR_RANGE,
            BufferTooSmall(_) => CVGA_ERROR_SHORT_BUFFER,
            NoRetrace => CVGA_ERROR_NO_RETRACE,
            _ => CVGA_ERROR_UNSUPPORTED,
        }
    }
}

impl From<mode::Error> for cvga_status {
    fn from(error: mode::Error) -> Self {
        use mode::Error::*;
        match error {
            Unknown(_) => CVGA_ERROR_MODE_NAME,
            Hsync(_) | Vsync(_) | SyncPolarity | UnknownMonitor | NoDac | LargerThanPanel(_) => {
                CVGA_ERROR_MODE_DISPLAY
            }
            NoClock(_) | UnknownClock | NoPanelClock(_) => CVGA_ERROR_MODE_CLOCK,
            ClockTooFast { .. } | DacTooSlow { .. } | PanelClockTooFast { .. } => {
                CVGA_ERROR_MODE_CLOCK
            }
            Memory { .. } => CVGA_ERROR_MODE_MEMORY,
            _ => CVGA_ERROR_UNSUPPORTED,
        }
    }
}

impl From<Conflict> for cvga_status {
    fn from(conflict: Conflict) -> Self {
        match conflict {
            Conflict::Monitor(_) | Conflict::TtlWiring(_) => CVGA_ERROR_MONITOR,
            Conflict::Panel(_) => CVGA_ERROR_PANEL,
            Conflict::Wiring(_) => CVGA_ERROR_WIRING,
        }
    }
}

impl From<framebuffer::Error> for cvga_status {
    fn from(error: framebuffer::Error) -> Self {
        use framebuffer::Error::*;
        match error {
            Depth(_) | Channels => CVGA_ERROR_PIXEL_FORMAT,
            Stride { .. } => CVGA_ERROR_PITCH,
            _ => CVGA_ERROR_RANGE,
        }
    }
}
