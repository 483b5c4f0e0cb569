//! Splits text into tokens.

use logos::Logos;
use modc_source::report::Report;

use super::token::{Token, quoted};
use super::{Span, hint};

/// The tokens before the first one that `stop` accepts, and then [`Token::EndOfFile`].
///
/// A string may span lines. But if one is never closed, an earlier one that spans lines is the likelier fault, so
/// the text is read again without that freedom.
pub(super) fn lex(source: &str, stop: impl Fn(Token) -> bool) -> (Vec<(Token, Span)>, Report) {
    let (tokens, report, closed) = scan(source, &stop, true);
    if closed {
        return (tokens, report);
    }
    let (tokens, report, _) = scan(source, &stop, false);
    (tokens, report)
}

/// Also says whether every string was closed.
fn scan(source: &str, stop: &impl Fn(Token) -> bool, multiline: bool) -> (Vec<(Token, Span)>, Report, bool) {
    let (mut tokens, mut report, mut closed) = (Vec::<(Token, Span)>::new(), Report::default(), true);
    let mut lexer = Token::lexer(source);
    while let Some(token) = lexer.next() {
        let mut token = token.unwrap_or(Token::Invalid);
        if token == Token::Invalid {
            token = foreign_token(source, lexer.slice(), &mut tokens).unwrap_or(token);
        }
        match token {
            _ if stop(token) => break,
            Token::Comment => continue,
            Token::Invalid if lexer.span().start == 0 && lexer.slice() == "\u{feff}" => continue,
            Token::Invalid | Token::ForeignComment => {
                let text = lexer.slice();
                if let Some(length) = hint::misquoted_length(text, lexer.remainder()) {
                    lexer.bump(length);
                }
                // A run of stray characters is one mistake.
                if !matches!(tokens.last(), Some((Token::Invalid, span)) if span.end == lexer.span().start) {
                    let (message, help) = hint::stray(text);
                    report.error(lexer.span(), message).maybe_help(help);
                }
                token = Token::Invalid;
            }
            Token::String if !quoted(&mut lexer, b'"', multiline) => {
                let start = lexer.span().start;
                report.error(start..start + 1, "this string is never closed").help("end it with `\"`");
                (token, closed) = (Token::Invalid, false);
            }
            _ => {}
        }
        tokens.push((token, lexer.span().into()));
    }
    // An error at the end of the file is best shown on the last thing in it.
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    tokens.push((Token::EndOfFile, (end..end).into()));
    (tokens, report, closed)
}

/// What `text` is if it belongs to `foreign export "symbol" name : type -> type` or its kin. A colon can stand nowhere
/// else, so it alone makes the `foreign` before it a keyword, and that word stays free as a name.
fn foreign_token(source: &str, text: &str, tokens: &mut [(Token, Span)]) -> Option<Token> {
    use Token::*;
    match (text, tokens) {
        (":", [before @ .., _]) => {
            let is = |at: usize, word: &str| source[before[at].1.range()] == *word;
            let mut at = before.len().checked_sub(1)?;
            if before[at].0 == String {
                at = at.checked_sub(1)?;
            }
            if is(at, "export") || is(at, "reentrant") {
                at = at.checked_sub(1)?;
            }
            is(at, "foreign").then(|| before[at].0 = Foreign).map(|()| Colon)
        }
        ("->", [.., (Colon | To, _), _] | [.., (Colon | To, _), (Lower, _), (Lower, _)]) => Some(To),
        _ => None,
    }
}
