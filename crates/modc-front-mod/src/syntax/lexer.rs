//! Splits text into tokens.

use logos::{Lexer, Logos};
use modc_source::report::Report;

use super::{Span, hint};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0c]+")]
#[rustfmt::skip]
pub(super) enum Token {
    #[regex("[a-z_][A-Za-z0-9_']*")] Lower,
    #[regex("[A-Z][A-Za-z0-9_']*")] Upper,
    #[regex("@[a-z][a-z0-9_]*")] Primitive,
    #[regex("[0-9]", number)] Number,
    #[token("'", character)] Character,
    #[token("\"")] String,

    #[token("and")] And, #[token("as")] As, #[token("case")] Case, #[token("catch")] Catch, #[token("data")] Data,
    #[token("do")] Do, #[token("else")] Else, #[token("end")] End, #[token("export")] Export,
    #[token("false")] False, #[token("fn")] Fn, #[token("fun")] Fun, #[token("if")] If, #[token("import")] Import,
    #[token("in")] In, #[token("let")] Let, #[token("mod")] Mod, #[token("of")] Of, #[token("raise")] Raise,
    #[token("then")] Then, #[token("true")] True, #[token("try")] Try, #[token("val")] Val, #[token("with")] With,

    #[token("(")] OpenParen, #[token(")")] CloseParen, #[token("[")] OpenBracket, #[token("]")] CloseBracket,
    #[token("{")] OpenBrace, #[token("}")] CloseBrace, #[token(",")] Comma, #[token(";")] Semicolon,
    #[token(".")] Dot, #[token("|")] Bar, #[token("=")] Is, #[token("=>")] Arrow, #[token("!")] Bang,

    #[token(":=")] Assign, #[token("|>")] Pipe, #[token("||")] OrElse, #[token("&&")] AndAlso,
    #[token("==")] Equal, #[token("!=")] NotEqual, #[token("<")] Less, #[token("<=")] LessOrEqual,
    #[token(">")] Greater, #[token(">=")] GreaterOrEqual, #[token("::")] Cons, #[token("++")] Concat,
    #[token("+")] Plus, #[token("-")] Minus, #[token("*")] Times, #[token("/")] Divide, #[token("%")] Modulo,

    #[token("#", rest_of_line)] Comment,
    /// How other languages begin a comment.
    #[token("//", rest_of_line)] #[token("/*", rest_of_line)] #[token("(*", rest_of_line)] ForeignComment,
    /// Text that has been reported, among it other languages' operators that can mean nothing here.
    #[token("->")] #[token("<>")] #[token("===")] #[token("!==")] #[token("**")] Invalid,
    /// These three occur only in the declaration of a C function; see [`foreign_token`].
    Foreign, Colon, To,
    EndOfFile,
}

impl Token {
    pub fn begins_declaration(self) -> bool {
        matches!(
            self,
            Token::Val
                | Token::Fun
                | Token::Data
                | Token::Mod
                | Token::Export
                | Token::Do
                | Token::Import
                | Token::Foreign
        )
    }
}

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

fn rest_of_line(lexer: &mut Lexer<'_, Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
}

fn character(lexer: &mut Lexer<'_, Token>) {
    if lexer.remainder().starts_with("''") {
        lexer.bump(2);
    } else {
        quoted(lexer, b'\'', false);
    }
}

/// Takes the rest of a quoted literal, and says whether it was closed.
fn quoted(lexer: &mut Lexer<'_, Token>, quote: u8, multiline: bool) -> bool {
    let (rest, mut escaped) = (lexer.remainder().as_bytes(), false);
    let end = rest.iter().position(|&byte| {
        let ends = (byte == quote && !escaped) || (byte == b'\n' && !multiline);
        escaped = byte == b'\\' && !escaped;
        ends
    });
    let closed = end.is_some_and(|end| rest[end] == quote);
    lexer.bump(end.unwrap_or(rest.len()) + usize::from(closed));
    closed
}

/// Takes the rest of a number. Letters that follow it belong to it, and make it an error, unless they are a keyword.
fn number(lexer: &mut Lexer<'_, Token>) {
    let rest = lexer.remainder().as_bytes();
    let skip = |from: usize, accept: fn(&u8) -> bool| {
        from + rest[from..].iter().take_while(|byte| accept(byte) || **byte == b'_').count()
    };
    let mut end = skip(0, u8::is_ascii_digit);
    if lexer.slice() == "0" && matches!(rest, [b'x' | b'X', ..]) {
        end = skip(1, u8::is_ascii_hexdigit);
    } else {
        if let [b'.', b'0'..=b'9', ..] = rest[end..] {
            end = skip(end + 1, u8::is_ascii_digit);
        }
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = rest[end..] {
            end = skip(end + 2, u8::is_ascii_digit);
        }
    }
    let word = skip(end, u8::is_ascii_alphanumeric);
    let is_name = matches!(Token::lexer(&lexer.remainder()[end..word]).next(), Some(Ok(Token::Lower | Token::Upper)));
    lexer.bump(if is_name { word } else { end });
}
