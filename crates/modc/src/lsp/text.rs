//! The protocol's positions and URIs, to and from offsets and paths.

use std::ffi::OsString;
use std::ops::Range;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Position, Uri};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A text whose lines end in `\n`. The protocol counts its columns in units of UTF-16.
pub struct Text {
    pub text: Arc<str>,
    line_starts: Vec<usize>,
}

impl Text {
    pub fn new(text: &str) -> Text {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Text { text: text.into(), line_starts }
    }

    /// A position past the end of its line, or of the text, is that end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        self.offset_in(line as usize, character as usize, char::len_utf16)
    }

    /// The same for the compiler's lines and columns.
    pub fn offset_of(&self, position: modc_ir::Position) -> usize {
        let [line, column] = [position.line, position.column].map(|number| number.saturating_sub(1) as usize);
        self.offset_in(line, column, |_| 1)
    }

    fn offset_in(&self, line: usize, column: usize, width: impl Fn(char) -> usize) -> usize {
        let Some(&start) = self.line_starts.get(line) else { return self.text.len() };
        let mut passed = 0;
        let is_there = |c: char| {
            passed += width(c);
            c == '\n' || passed > column
        };
        self.text[start..].find(is_there).map_or(self.text.len(), |at| start + at)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        Position::new(line as u32, self.text[self.line_starts[line]..offset].encode_utf16().count() as u32)
    }

    pub fn range(&self, span: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(span.start), self.position(span.end.max(span.start)))
    }

    /// The long name or the operator that begins at an offset, with any `!`, `#` or `(` before a name.
    pub fn word_at(&self, offset: usize) -> Range<usize> {
        let start = self.text.floor_char_boundary(offset);
        let name = self.text[start..].trim_start_matches(['!', '#', '(']);
        let after = match name.starts_with(is_in_name) {
            true => name.trim_start_matches(|c| is_in_name(c) || c == '.'),
            false => self.text[start..].trim_start_matches(|c| "!%&$#+-/:<=>?@\\~`^|*".contains(c)),
        };
        start..self.text.ceil_char_boundary((self.text.len() - after.len()).max(start + 1))
    }

    pub fn line_start(&self, offset: usize) -> usize {
        self.line_starts[self.position(offset).line as usize]
    }
}

pub fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '\''
}

/// Takes offsets from an earlier version of a text to a later one, outside the part in which they differ.
pub struct Shift {
    /// How many bytes both begin with, and end with.
    same: [usize; 2],
    lengths: [usize; 2],
}

impl Shift {
    pub fn new(old: &str, new: &str) -> Shift {
        let before = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
        let rest = |text| str::bytes(text).skip(before).rev();
        let after = rest(old).zip(rest(new)).take_while(|(a, b)| a == b).count();
        Shift { same: [before, after], lengths: [old.len(), new.len()] }
    }

    pub fn apply(&self, offset: usize) -> Option<usize> {
        let ([before, after], [old, new]) = (self.same, self.lengths);
        if offset + after >= old { (offset + new).checked_sub(old) } else { (offset < before).then_some(offset) }
    }
}

/// Only a `file:` URI has one.
pub fn path_of(uri: &Uri) -> Option<PathBuf> {
    let is_file = uri.scheme().is_some_and(|scheme| scheme.as_str().eq_ignore_ascii_case("file"));
    let path = PathBuf::from(OsString::from_vec(percent_decode_str(uri.path().as_str()).collect()));
    (is_file && path.is_absolute()).then_some(path)
}

/// `path` is absolute.
pub fn uri_of(path: &Path) -> Option<Uri> {
    format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED)).parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_units_of_utf16_and_stop_at_the_end_of_the_line() {
        let text = Text::new("é😀x\nab");
        assert_eq!(text.position(6), Position::new(0, 3));
        let offsets = [(0, 1), (0, 2), (0, 3), (0, 99), (1, 1), (7, 0)].map(|(l, c)| text.offset(Position::new(l, c)));
        assert_eq!(offsets, [2, 2, 6, 7, 9, 10]);
    }

    #[test]
    fn an_offset_follows_an_edit_unless_it_is_inside() {
        let shift = Shift::new("f x; g y; h z", "f x; other; h z");
        assert_eq!([0, 5, 10].map(|offset| shift.apply(offset)), [Some(0), None, Some(12)]);
        assert_eq!(Shift::new("f x", "(* *) f x").apply(0), Some(6));
    }

    #[test]
    fn a_path_may_hold_any_byte() {
        let path = PathBuf::from(OsString::from_vec(b"/a b/#%?\xff\xc3\xa9.sml".to_vec()));
        let uri = uri_of(&path).unwrap();
        assert_eq!((uri.as_str(), path_of(&uri)), ("file:///a%20b/%23%25%3F%FF%C3%A9.sml", Some(path)));
    }
}
