//! SAUCE, the record of title and author that editors of ANSI art put at the end of a file.

/// DOS stops reading a text file here.
const END_OF_FILE: u8 = 0x1A;
const RECORD_ID: &[u8] = b"SAUCE";
const RECORD_LEN: usize = 128;
/// Where in the record the number of comment lines is. They come before it, under their own ID.
const COMMENT_COUNT_AT: usize = 104;
const COMMENTS_ID: &[u8] = b"COMNT";
const COMMENT_LEN: usize = 64;

/// So much of a file's end holds the record, 255 comments and any padding to a whole block.
pub const MAX_LEN: usize = 32 << 10;

/// The end of a file without its record, and without the end-of-file mark. Elsewhere that byte
/// stays: to a terminal it is SUB, and a recording goes on after it.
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

/// Where a record starts that its editor wrote with no end-of-file mark.
fn unmarked_start(tail: &[u8]) -> Option<usize> {
    let (before, record) = tail.split_last_chunk::<RECORD_LEN>()?;
    record.strip_prefix(RECORD_ID)?.strip_prefix(b"00")?;
    let comments_len = COMMENTS_ID.len() + COMMENT_LEN * usize::from(record[COMMENT_COUNT_AT]);
    let comments = before.len().checked_sub(comments_len);
    comments.filter(|&start| before[start..].starts_with(COMMENTS_ID)).or(Some(before.len()))
}
