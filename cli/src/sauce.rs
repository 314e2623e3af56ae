//! Strips SAUCE, the record of title and author that ANSI art editors append to a file, so that
//! `chips-vga print` does not show it.

/// DOS stops reading a text file here.
const END_OF_FILE: u8 = 0x1A;
const RECORD_ID: &[u8] = b"SAUCE";
const RECORD_LEN: usize = 128;
/// The offset of the number of comment lines. The comments precede the record, after their own ID.
const COMMENT_COUNT_AT: usize = 104;
const COMMENTS_ID: &[u8] = b"COMNT";
const COMMENT_LEN: usize = 64;

/// Enough bytes at the end of a file to hold the record, 255 comments and any block padding.
pub const MAX_LEN: usize = 32 << 10;

/// Removes the record and trailing end-of-file marks from a file's last bytes. An earlier 1Ah
/// stays, because in a terminal recording it is just the SUB character.
pub fn strip(tail: &[u8]) -> &[u8] {
    let after_mark = tail.windows(1 + RECORD_ID.len()).position(|bytes| {
        bytes[0] == END_OF_FILE && [RECORD_ID, COMMENTS_ID].contains(&&bytes[1..])
    });
    let mut text = &tail[..after_mark.or_else(|| unmarked_start(tail)).unwrap_or(tail.len())];
    while let [rest @ .., END_OF_FILE] = text {
        text = rest;
    }
    text
}

/// The start of a record that has no end-of-file mark before it.
fn unmarked_start(tail: &[u8]) -> Option<usize> {
    let (before, record) = tail.split_last_chunk::<RECORD_LEN>()?;
    record.strip_prefix(RECORD_ID)?.strip_prefix(b"00")?;
    let comments_len = COMMENTS_ID.len() + COMMENT_LEN * usize::from(record[COMMENT_COUNT_AT]);
    let comments = before.len().checked_sub(comments_len);
    comments.filter(|&start| before[start..].starts_with(COMMENTS_ID)).or(Some(before.len()))
}
