//! `modc @FILE`, for arguments that are too long for a command line.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use modc_driver::{Error, Result};

/// The words of the command line. If the only argument is `@FILE`, that file has them, quoted as for `sh`.
pub fn read() -> Result<Vec<OsString>> {
    let given: Vec<OsString> = std::env::args_os().collect();
    let [program, only] = &given[..] else { return Ok(given) };
    let Some(path) = only.as_bytes().strip_prefix(b"@") else { return Ok(given) };
    let path = Path::new(OsStr::from_bytes(path));
    let words = shlex::split(&join_lines(&modc_driver::read_source(path)?))
        .ok_or_else(|| Error::Usage(format!("{} ends inside a quotation or after a backslash", path.display())))?;
    Ok([program.clone()].into_iter().chain(words.into_iter().map(OsString::from)).collect())
}

/// Takes out each backslash that continues a line. `shlex` would begin an empty word at one that follows a space.
fn join_lines(text: &str) -> String {
    let (mut joined, mut rest, mut quote, mut begins_word) = (String::new(), text.chars(), None, true);
    while let Some(c) = rest.next() {
        match (c, quote) {
            ('\\', None | Some('"')) => match rest.next() {
                Some('\n') => continue,
                escaped => joined.extend([c].into_iter().chain(escaped)),
            },
            // A comment, whose quotes do not count.
            ('#', None) if begins_word => {
                rest.find(|c| *c == '\n');
                continue;
            }
            ('\'' | '"', _) if quote.is_none_or(|open| open == c) => {
                quote = quote.xor(Some(c));
                joined.push(c);
            }
            _ => joined.push(c),
        }
        begins_word = matches!(c, ' ' | '\t' | '\n');
    }
    joined
}
