//! The shape of the built-in mouse pointer.

use crate::units::Size;

pub(crate) const SIZE: Size = Size::new(11, 17);
const PIXELS: usize = SIZE.width as usize * SIZE.height as usize;

const DRAWING: &[u8; PIXELS] = b"\
    X..........\
    XX.........\
    XoX........\
    XooX.......\
    XoooX......\
    XooooX.....\
    XoooooX....\
    XooooooX...\
    XoooooooX..\
    XooooooooX.\
    XoooooXXXXX\
    XooXooX....\
    XoX.XooX...\
    XX..XooX...\
    X....XooX..\
    .....XooX..\
    ......XX...";

/// The arrow's pixels, row by row, in these three values.
#[expect(clippy::indexing_slicing, reason = "runs only at compile time")]
pub(crate) const fn pixels<T: Copy>(outline: T, inside: T, outside: T) -> [T; PIXELS] {
    let mut pixels = [outside; PIXELS];
    let mut at = 0;
    while at < PIXELS {
        match DRAWING[at] {
            b'X' => pixels[at] = outline,
            b'o' => pixels[at] = inside,
            _ => {}
        }
        at += 1;
    }
    pixels
}
