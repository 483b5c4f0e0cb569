//! Cuts text into the phrases that an interactive session runs one by one.

use std::ops::Range;

use crate::Dialect;
use crate::lexer;
use crate::lexer::token::Kind;

#[derive(Debug, PartialEq)]
pub struct Phrase {
    /// From its first token to its last.
    pub span: Range<usize>,
    /// Whether it ends in a `;` outside all brackets. Only the last may not.
    pub is_complete: bool,
    pub mentions_use: bool,
}

/// Comments and stray semicolons belong to none.
pub fn phrases(source: &str, dialect: Dialect) -> Vec<Phrase> {
    use Kind::*;
    let (mut all, mut depth) = (Vec::<Phrase>::new(), 0_usize);
    for token in lexer::lex(source, dialect).tokens {
        let span = token.span.range();
        match token.kind {
            Let | Local | Struct | Sig | Abstype | OpenParen | OpenBracket | OpenBrace | OpenVector => depth += 1,
            End | CloseParen | CloseBracket | CloseBrace => depth = depth.saturating_sub(1),
            EndOfFile => break,
            _ => {}
        }
        let (is_complete, mentions_use) = (token.kind == Semicolon && depth == 0, &source[span.clone()] == "use");
        match all.last_mut().filter(|last| !last.is_complete) {
            Some(last) => {
                let (span, mentions_use) = (last.span.start..span.end, last.mentions_use || mentions_use);
                *last = Phrase { span, is_complete, mentions_use };
            }
            None if is_complete => {}
            None => all.push(Phrase { span, is_complete, mentions_use }),
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_semicolon_outside_brackets_strings_and_comments_ends_a_phrase() {
        let source = r#"1;; (* ; *) let val s = ";" in a; b end; (c; d); struct val x = 1; (* open"#;
        let found = phrases(source, Dialect::default());
        let texts: Vec<_> = found.iter().map(|it| (&source[it.span.clone()], it.is_complete)).collect();
        let closed = [("1;", true), (r#"let val s = ";" in a; b end;"#, true), ("(c; d);", true)];
        assert_eq!(texts, [&closed[..], &[("struct val x = 1; (* open", false)]].concat());
    }
}
