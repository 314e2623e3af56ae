//! Bit-level conversion of one row, between one byte per pixel and the bytes of one plane. These
//! are the inner loops of drawing and reading images.

/// The lowest bit of each byte of a `u32`.
const LOW_BITS: u32 = 0x0101_0101;

/// Collects bit `plane` of eight pixels into a byte, with the first pixel in bit 7.
#[inline]
pub(super) fn plane_of_eight(pixels: [u8; 8], plane: u8) -> u8 {
    if cfg!(target_pointer_width = "64") {
        by_multiplication(pixels, plane)
    } else {
        by_shifts(pixels, plane)
    }
}

#[inline]
fn by_multiplication(pixels: [u8; 8], plane: u8) -> u8 {
    let bits = u64::from_le_bytes(pixels) >> (plane % 4) & 0x0101_0101_0101_0101;
    // The product moves each byte's bit into the top byte. No partial products overlap or carry.
    (bits.wrapping_mul(0x8040_2010_0804_0201) >> 56) as u8
}

/// The same result for 32-bit processors. A multiplication takes a 386 as long as ten shifts.
#[inline]
fn by_shifts([a, b, c, d, e, f, g, h]: [u8; 8], plane: u8) -> u8 {
    let half = |pixels| u32::from_le_bytes(pixels) & LOW_BITS << (plane % 4);
    let bits = (half([a, b, c, d]) << 4 | half([e, f, g, h])) >> (plane % 4);
    let bits = (bits << 2).wrapping_add(bits >> 16);
    (bits << 1).wrapping_add(bits >> 8) as u8
}

/// Packs four 2-bit pixels into a byte, with the first pixel in the top bits.
pub(super) fn pack_2bpp([a, b, c, d]: [u8; 4]) -> u8 {
    a << 6 | (b & 3) << 4 | (c & 3) << 2 | d & 3
}

/// Repeats each of the four low bits: `abcd` becomes `aabbccdd`.
pub(in crate::draw::graphics) fn doubled(nibble: u8) -> u8 {
    let pairs = (nibble | nibble << 2) & 0x33;
    ((pairs | pairs << 1) & 0x55) * 3
}

/// Maps each of four pixels to 0 if it equals `key`, and to 3 (both bits of a mask) if not.
pub(super) fn opaque_mask(key: u8, pixels: [u8; 4]) -> [u8; 4] {
    let differs = u32::from_le_bytes(pixels) ^ u32::from_le_bytes([key; 4]);
    // Adding 7Fh carries into bit 7 of a byte if any of its seven low bits is set.
    let any = ((differs & (0x7F * LOW_BITS)) + 0x7F * LOW_BITS) | differs;
    ((any >> 7 & LOW_BITS) * 3).to_le_bytes()
}

/// Packs the pixels of `row` into `out`, `N` to a byte. The first byte starts `lead` pixels before
/// `row`. Bits beyond either end of the row are 0.
///
/// `byte` packs one byte. `bytes` packs many, until either of its slices ends.
#[inline]
pub(super) fn pack<const N: usize>(
    mut row: &[u8],
    lead: usize,
    mut out: &mut [u8],
    byte: impl Fn([u8; N]) -> u8,
    bytes: impl Fn(&[[u8; N]], &mut [u8]),
) {
    let bits_per_pixel = 8 / N;
    let partial = |pixels: &[u8]| {
        let whole = pixels.first_chunk().copied().unwrap_or_else(|| padded(pixels));
        byte(whole) & !(0xFF_u32 >> (pixels.len().min(N) * bits_per_pixel)) as u8
    };
    if lead > 0 {
        let Some((first, rest)) = out.split_first_mut() else { return };
        *first = partial(row) >> (lead % N * bits_per_pixel);
        row = row.get(N - lead % N..).unwrap_or_default();
        out = rest;
    }
    let (whole, rest) = row.as_chunks::<N>();
    bytes(whole, out);
    if !rest.is_empty()
        && let Some(last) = out.get_mut(whole.len())
    {
        // Packing the row's last `N` pixels and shifting is quicker than padding.
        let ending = |pixels: &[u8; N]| byte(*pixels) << ((N - rest.len()) * bits_per_pixel);
        *last = row.last_chunk().map_or_else(|| partial(rest), ending);
    }
}

/// [`pack`] with no special routine for many bytes.
#[inline]
pub(super) fn pack_each<const N: usize>(
    row: &[u8],
    lead: usize,
    out: &mut [u8],
    byte: impl Fn([u8; N]) -> u8,
) {
    pack(row, lead, out, &byte, |pixels, out| {
        out.iter_mut().zip(pixels).for_each(|(out, pixels)| *out = byte(*pixels));
    });
}

/// [`pack`] for bit `plane` of each pixel.
#[inline]
pub(super) fn pack_plane(row: &[u8], lead: usize, plane: u8, out: &mut [u8]) {
    let bytes = match plane {
        0 => plane_of_many::<0>,
        1 => plane_of_many::<1>,
        2 => plane_of_many::<2>,
        _ => plane_of_many::<3>,
    };
    pack(row, lead, out, |eight| plane_of_eight(eight, plane), bytes);
}

/// Most of the time of a planar image is spent here. It is unrolled by hand, since a kernel is
/// usually built for size.
fn plane_of_many<const PLANE: u8>(mut pixels: &[[u8; 8]], out: &mut [u8]) {
    let len = pixels.len().min(out.len());
    let (fours, rest) = out.get_mut(..len).unwrap_or_default().as_chunks_mut();
    for ([w, x, y, z], [a, b, c, d]) in fours.iter_mut().zip(pixels.as_chunks().0) {
        *w = plane_of_eight(*a, PLANE);
        *x = plane_of_eight(*b, PLANE);
        *y = plane_of_eight(*c, PLANE);
        *z = plane_of_eight(*d, PLANE);
    }
    pixels = pixels.get(len & !3..).unwrap_or_default();
    rest.iter_mut().zip(pixels).for_each(|(out, eight)| *out = plane_of_eight(*eight, PLANE));
}

fn padded<const N: usize>(pixels: &[u8]) -> [u8; N] {
    core::array::from_fn(|index| pixels.get(index).copied().unwrap_or(0))
}

/// Fills `out` with every fourth pixel of `row`, from pixel `phase` on.
#[inline(never)]
pub(super) fn gather(row: &[u8], phase: usize, out: &mut [u8]) {
    let row = row.get(phase..).unwrap_or_default();
    // Eight at a time, unrolled by hand, and then the remainder.
    let (eights, _) = out.as_chunks_mut();
    let (sources, _) = row.as_chunks::<32>();
    let done = 8 * eights.len().min(sources.len());
    for ([a, b, c, d, e, f, g, h], from) in eights.iter_mut().zip(sources) {
        *a = from[0];
        *b = from[4];
        *c = from[8];
        *d = from[12];
        *e = from[16];
        *f = from[20];
        *g = from[24];
        *h = from[28];
    }
    let mut index = 4 * done;
    for out in out.get_mut(done..).unwrap_or_default() {
        let Some(&pixel) = row.get(index) else { return };
        *out = pixel;
        index += 4;
    }
}

/// The reverse of [`gather`].
pub(super) fn scatter(bytes: &[u8], phase: usize, row: &mut [u8]) {
    for (index, &byte) in bytes.iter().enumerate() {
        let Some(pixel) = row.get_mut(phase + 4 * index) else { return };
        *pixel = byte;
    }
}

/// Spreads the bits of `byte` over bit `plane` of eight pixels. Plane 0 clears their other bits.
#[inline]
pub(super) fn add_plane(byte: u8, plane: u8, pixels: &mut [u8; 8]) {
    let kept = if plane == 0 { 0 } else { u32::MAX };
    let add = |four: &mut [u8; 4], nibble: u8| {
        // Put copies of the nibble 9 bits apart, so that each byte has a different one of its bits
        // at bit 3.
        let bits = u32::from(nibble);
        let bits = bits | bits << 9;
        let spread = (bits | bits << 18) >> 3 & LOW_BITS;
        *four = (u32::from_le_bytes(*four) & kept | spread << (plane % 4)).to_le_bytes();
    };
    if let [left, right] = pixels.as_chunks_mut().0 {
        add(left, byte >> 4);
        add(right, byte & 0x0F);
    }
}

/// The reverse of [`pack`]. `add` puts a byte's bits into its `N` pixels.
#[inline]
pub(super) fn unpack<const N: usize>(
    bytes: &[u8],
    mut lead: usize,
    mut row: &mut [u8],
    add: impl Fn(u8, &mut [u8; N]),
) {
    for &byte in bytes {
        let len = row.len().min(N - lead % N);
        let Some((now, later)) = row.split_at_mut_checked(len) else { return };
        if let Some(whole) = now.first_chunk_mut() {
            add(byte, whole);
        } else {
            let mut whole = padded(now);
            add(byte << (lead % N * (8 / N)), &mut whole);
            now.iter_mut().zip(whole).for_each(|(pixel, new)| *pixel = new);
        }
        row = later;
        lead = 0;
    }
}

/// Copies the bits of `row` to `out`, from bit `first`, which may be negative. Bits outside the row
/// are 0.
#[inline]
pub(super) fn shift(row: &[u8], first: isize, out: &mut [u8]) {
    let (mut index, right) = ((first >> 3).cast_unsigned(), 8 - (first & 7));
    let mut bits = row.get(index).copied().map_or(0, u32::from);
    for out in out {
        index = index.wrapping_add(1);
        bits = bits << 8 | row.get(index).copied().map_or(0, u32::from);
        *out = (bits >> right) as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On a 64-bit host, the other tests run only `by_multiplication`.
    #[test]
    fn both_ways_to_pick_a_plane_follow_the_definition() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..10_000 {
            let (pixels, plane) = (random.u64(..).to_le_bytes(), random.u8(..4));
            let bits = pixels.iter().fold(0, |bits, pixel| bits << 1 | pixel >> plane & 1);
            assert_eq!([by_multiplication(pixels, plane), by_shifts(pixels, plane)], [bits; 2]);
        }
    }
}
