//! Reads a source file, in whatever encoding an editor saved it.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

const MAX_MEGABYTES: u64 = 256;

/// The text of a file, with the line ends of [`SourceFile::text`](crate::SourceFile::text).
pub fn read(path: &Path) -> Result<String> {
    let read = || {
        let file = File::open(path)?;
        let limit = MAX_MEGABYTES << 20;
        let mut bytes = Vec::with_capacity(file.metadata()?.len().min(limit) as usize + 1);
        if file.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
            return Err(io::Error::other(format!("a source file may have at most {MAX_MEGABYTES} MB")));
        }
        decode(bytes).ok_or_else(|| io::Error::other("it is not a text file"))
    };
    read().map_err(|cause| Error::io("read", path, &cause))
}

/// The file that a path in a source file means. The source was decoded, so a name that is missing stands for one beside
/// it which is not UTF-8 and decodes to the same letters.
pub(crate) fn path_on_disk(path: PathBuf) -> PathBuf {
    if path.as_os_str().is_ascii() || path.exists() {
        return path;
    }
    let letters = |name: &OsStr| -> String {
        western_where_invalid(name.as_encoded_bytes()).chars().map(|c| u8::try_from(c).map_or(c, western)).collect()
    };
    path.iter().fold(PathBuf::new(), |folder, name| {
        let named = folder.join(name);
        let entries = (!named.exists()).then(|| folder.read_dir().ok()).flatten();
        let alike = entries.into_iter().flatten().flatten().filter(|it| letters(&it.file_name()) == letters(name));
        alike.map(|entry| entry.path()).min().unwrap_or(named)
    })
}

/// Takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and reads stray bytes as Windows-1252.
fn decode(bytes: Vec<u8>) -> Option<String> {
    // Without a mark, the zeros in the first character tell: no source starts with a NUL or a letter past Latin-1.
    let text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => utf32(&bytes, u32::from_be_bytes)?,
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| western_where_invalid(error.as_bytes())),
    };
    (text.chars().take(1024).filter(|&c| c == '\0').count() <= 4).then(|| normalize(text))
}

/// Without a byte-order mark, and with the line ends of [`SourceFile::text`](crate::SourceFile::text).
pub fn normalize(mut text: String) -> String {
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.contains('\r') {
        // A file that was converted to CRLF twice has two CRs at each line's end.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    bytes.as_chunks().0.iter().copied().map(unit).map(char::from_u32).collect()
}

fn western_where_invalid(bytes: &[u8]) -> String {
    bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|&b| western(b))))
        .collect()
}

/// Windows has its quotes and dashes where Latin-1 has control characters.
fn western(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into())).unwrap_or(byte.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SourceFile;
    use modc_ir::Position;

    const TEXT: &str = "# café\nval x = 1\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}"), TEXT.replace('\n', "\r\n"), TEXT.replace('\n', "\r")] {
            let encodings: [Vec<u8>; 5] = [
                text.clone().into_bytes(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            for bytes in encodings {
                assert_eq!(decode(bytes).as_deref(), Some(TEXT));
            }
        }
        assert_eq!(decode(b"# caf\xe9\nval x = 1\n".to_vec()).as_deref(), Some(TEXT));
        assert_eq!(decode(b"\x80 \x93a\x94 \x9f\xa0".to_vec()).as_deref(), Some("€ “a” Ÿ\u{a0}"));
    }

    #[test]
    fn one_file_may_mix_its_line_ends() {
        assert_eq!(decode(b"# a\rb\r\nc\r\r\nd\n".to_vec()).as_deref(), Some("# a\nb\nc\nd\n"));
    }

    #[test]
    fn an_executable_is_no_text() {
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0".to_vec()), None);
    }

    #[test]
    fn columns_count_characters() {
        let file = SourceFile::new(PathBuf::new(), String::new(), String::new(), TEXT.to_owned());
        assert_eq!(file.position(7), Position { line: 1, column: 7 });
        assert_eq!(file.position(12), Position { line: 2, column: 5 });
        assert_eq!(file.position(1000), Position { line: 3, column: 1 });
    }
}
