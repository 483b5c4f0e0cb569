//! The tokens.

use logos::{Lexer, Logos};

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
    /// These three occur only in the declaration of a C function; see `foreign_token`.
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

/// Takes the rest of a quoted literal, and says whether it was closed.
pub(super) fn quoted(lexer: &mut Lexer<'_, Token>, quote: u8, multiline: bool) -> bool {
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
