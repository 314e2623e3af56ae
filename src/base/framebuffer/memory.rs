//! Rows of pixels behind a raw pointer, with safe access to them.
//!
//! A slice cannot describe a part of a framebuffer, because the rows of its neighbours lie between
//! its own. So a [`Memory`] owns only the pixels of its rows, and lends them a row at a time.

use super::{Error, PixelFormat, Rotation, barrier};
use crate::geometry::{Area, Clip};
use crate::units::Size;
use core::{marker::PhantomData, ptr, slice};

/// Columns and rows here count as the display scans them, whatever the rotation.
///
/// Invariant: for `'a`, this value alone may access the `size.width` pixels at the start of each of
/// its `size.height` rows, and the `slice_len` bytes from `start`. They are initialised.
pub(super) struct Memory<'a> {
    start: *mut u8,
    /// The length of the slice that this was made from. It is 0 in a part, which owns no slice.
    slice_len: usize,
    size: Size,
    stride: usize,
    format: PixelFormat,
    borrow: PhantomData<&'a mut [u8]>,
}

// SAFETY: by the invariant it is an exclusive borrow of bytes, like `&mut [u8]`.
unsafe impl Send for Memory<'_> {}
// SAFETY: as above, and a shared reference to it only reads.
unsafe impl Sync for Memory<'_> {}

impl<'a> Memory<'a> {
    pub fn new(
        bytes: &'a mut [u8],
        size: Size,
        stride: usize,
        format: PixelFormat,
    ) -> Result<Self, Error> {
        let (len, needed) = (bytes.len(), extent(size, stride, format)?);
        if len < needed {
            return Err(Error::Length { len, needed });
        }
        let start = bytes.as_mut_ptr();
        Ok(Self { start, slice_len: len, size, stride, format, borrow: PhantomData })
    }

    /// # Safety
    /// As for `Framebuffer::from_raw`.
    pub unsafe fn from_raw(
        start: *mut u8,
        size: Size,
        stride: usize,
        format: PixelFormat,
    ) -> Result<Self, Error> {
        let len = extent(size, stride, format)?;
        if start.is_null() || len > isize::MAX as usize || start.addr().checked_add(len).is_none() {
            return Err(Error::Address);
        }
        Ok(Self { start, slice_len: len, size, stride, format, borrow: PhantomData })
    }

    #[inline]
    pub fn size(&self) -> Size {
        self.size
    }

    #[inline]
    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline]
    pub fn format(&self) -> PixelFormat {
        self.format
    }

    pub fn bytes(&self) -> &[u8] {
        if self.slice_len == 0 {
            return &[];
        }
        // SAFETY: by the invariant these bytes are ours.
        unsafe { slice::from_raw_parts(self.start, self.slice_len) }
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        if self.slice_len == 0 {
            return &mut [];
        }
        // SAFETY: by the invariant these bytes are ours, and `self` stays borrowed.
        unsafe { slice::from_raw_parts_mut(self.start, self.slice_len) }
    }

    /// The address of a pixel, with no bounds check.
    #[inline]
    fn address(&self, x: u32, y: u32) -> *mut u8 {
        let row = self.start.wrapping_add((y as usize).wrapping_mul(self.stride));
        row.wrapping_add(x as usize * self.format.bytes_per_pixel())
    }

    /// The address and the byte count of `len` pixels from (`x`, `y`), if all of them are ours.
    #[inline]
    fn locate(&self, x: u32, y: u32, len: u32) -> Option<(*mut u8, usize)> {
        let (width, height) = (u32::from(self.size.width), u32::from(self.size.height));
        let inside = x < width && y < height && len <= width - x;
        inside.then(|| (self.address(x, y), len as usize * self.format.bytes_per_pixel()))
    }

    /// The bytes of `len` pixels from (`x`, `y`) rightwards. It is empty unless all of them exist.
    #[inline]
    pub fn row(&self, x: u32, y: u32, len: u32) -> &[u8] {
        let Some((start, bytes)) = self.locate(x, y, len) else { return &[] };
        // SAFETY: `locate` has checked that these pixels are ours.
        unsafe { slice::from_raw_parts(start, bytes) }
    }

    #[inline]
    pub fn row_mut(&mut self, x: u32, y: u32, len: u32) -> &mut [u8] {
        let Some((start, bytes)) = self.locate(x, y, len) else { return &mut [] };
        // SAFETY: `locate` has checked that these pixels are ours, and `self` stays borrowed.
        unsafe { slice::from_raw_parts_mut(start, bytes) }
    }

    /// Iterates over up to `len` pixels from (`x`, `y`), in the direction that a row takes after
    /// `rotation`. Stops at the edge, and yields nothing unless a pixel has `N` bytes.
    #[inline]
    pub fn walk<const N: usize>(
        &mut self,
        (x, y): (u32, u32),
        rotation: Rotation,
        len: u32,
    ) -> impl Iterator<Item = &mut [u8; N]> {
        let (start, step, to_edge) = match (self.locate(x, y, 1), rotation) {
            (None, _) => (ptr::null_mut(), 0, 0),
            _ if self.format.bytes_per_pixel() != N => (ptr::null_mut(), 0, 0),
            (Some((at, _)), Rotation::None) => (at, N, u32::from(self.size.width) - x),
            (Some((at, _)), Rotation::By90) => (at, self.stride, u32::from(self.size.height) - y),
            (Some((at, _)), Rotation::By180) => (at, N.wrapping_neg(), x + 1),
            (Some((at, _)), Rotation::By270) => (at, self.stride.wrapping_neg(), y + 1),
        };
        (0..len.min(to_edge) as usize).map(move |index| {
            // SAFETY: `to_edge` counts the pixels up to the edge, so this one is ours. Each is lent
            // once, no two overlap, and `self` stays borrowed.
            unsafe { &mut *start.wrapping_add(index.wrapping_mul(step)).cast() }
        })
    }

    /// Copies the pixels of `from` to `to`, which has the same size. The two may overlap.
    pub fn copy_within(&mut self, from: Area, to: Area) {
        let (width, height) = (from.width(), from.height());
        for step in 0..height {
            // Take the rows in the order that reads each before it is overwritten.
            let row = if to.top <= from.top { step } else { height - 1 - step };
            let source = self.locate(from.left, from.top + row, width);
            let target = self.locate(to.left, to.top + row, width);
            if let (Some((source, bytes)), Some((target, _))) = (source, target) {
                // SAFETY: `locate` has checked that both rows are ours, and `copy` allows overlap.
                unsafe { ptr::copy(source, target, bytes) };
            }
        }
    }

    /// Makes sure that earlier stores to `area` are made, although the program never reads them.
    #[inline]
    pub fn complete_stores(&self, area: Area) {
        let rows = area.rows().map(|y| self.row(area.left, y, area.width()));
        barrier::complete_stores(self.start, rows);
    }

    /// Lends the pixels that lie in `clip`.
    pub fn part(&mut self, clip: Clip) -> Memory<'_> {
        // SAFETY: `self` stays borrowed while the part lives.
        unsafe { self.alias(clip) }
    }

    /// Divides the pixels into those in `first` and those in `second`. If the two overlap, the
    /// second gets none.
    pub fn split(self, first: Clip, second: Clip) -> (Self, Self) {
        let overlap = first.intersection(second).area();
        let second = if overlap.is_some() { Clip::NOTHING } else { second };
        // SAFETY: `self` is given up, and the two have no pixel in common.
        unsafe { (self.alias(first), self.alias(second)) }
    }

    /// # Safety
    /// Nothing else may access the pixels in `clip` during `'b`, which must not outlast `'a`.
    unsafe fn alias<'b>(&self, clip: Clip) -> Memory<'b> {
        Memory {
            start: self.address(clip.left.into(), clip.top.into()),
            slice_len: 0,
            size: clip.within(self.size).size(),
            stride: self.stride,
            format: self.format,
            borrow: PhantomData,
        }
    }
}

/// Validates the geometry, and returns the length in bytes up to the end of the last pixel.
fn extent(size: Size, stride: usize, format: PixelFormat) -> Result<usize, Error> {
    let row = usize::from(size.width) * format.bytes_per_pixel();
    match usize::from(size.height).checked_sub(1) {
        Some(_) if stride < row => Err(Error::Stride { stride, row }),
        Some(last_row) if row > 0 => Ok(last_row.saturating_mul(stride).saturating_add(row)),
        _ => Err(Error::Empty(size)),
    }
}
