//! Line directives: comments such as `(*#line 70.1 "grammar.grm"*)`, with which a generator says where the text that
//! follows came from. Source files and ML Basis files have the same comments and strings, so this serves both.

use modc_source::{Directive, Lines, Position, Renumbering};

const OPENER: &str = "(*#line";

/// One that is malformed, or inside another comment, is an ordinary comment.
pub fn line_directives(source: &str) -> Renumbering {
    if !source.contains(OPENER) {
        return Renumbering::default();
    }
    let (bytes, lines, mut directives) = (source.as_bytes(), Lines::new(source), Vec::new());
    let (mut at, mut depth, mut in_string) = (0, 0_usize, false);
    while at < bytes.len() {
        at += match &bytes[at..] {
            [b'\\', b'"' | b'\\', ..] if in_string => 2,
            [b'\\', b'^', _, ..] if in_string => 3,
            [b'\\', rest @ ..] if in_string => {
                // A gap ends with a backslash that escapes nothing.
                let gap = rest.iter().take_while(|&&byte| crate::lexer::is_space(byte)).count();
                if gap > 0 { gap + 2 } else { 1 }
            }
            [b'"', ..] if depth == 0 => {
                in_string = !in_string;
                1
            }
            _ if in_string => 1,
            rest @ [b'(', b'*', b')', ..] => rest.iter().take_while(|&&byte| byte != b'\n').count(),
            [b'(', b'*', ..] => {
                if depth == 0
                    && let Some((length, to, file)) = read(&source[at..])
                {
                    directives.push(Directive { at: lines.position(at + length), to, file: file.map(Into::into) });
                }
                depth += 1;
                2
            }
            [b'*', b')', ..] if depth > 0 => {
                depth -= 1;
                2
            }
            _ => 1,
        };
    }
    Renumbering::new(directives)
}

/// The length of the directive with which a text begins, and what it says.
fn read(text: &str) -> Option<(usize, Position, Option<&str>)> {
    let (body, _) = text.strip_prefix(OPENER)?.split_once("*)")?;
    let words = body.strip_prefix([' ', '\t'])?.trim();
    let (numbers, file) = match words.split_once([' ', '\t']) {
        Some((numbers, file)) => (numbers, Some(file.trim_start().strip_prefix('"')?.strip_suffix('"')?)),
        None => (words, None),
    };
    let (line, column) = numbers.split_once('.').unwrap_or((numbers, "1"));
    let to = Position { line: line.parse().ok()?, column: column.parse().ok()? };
    Some((OPENER.len() + body.len() + 2, to, file))
}
