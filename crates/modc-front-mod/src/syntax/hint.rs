//! Names the cause of near misses: what word processors do to text, and habits from other languages.

use modc_source::report::{CURLY_QUOTES, miscopied, nearest, quote};

use super::token::Token;

/// If `text` is a wrong quote, how much of the line's rest it quotes.
pub(super) fn misquoted_length(text: &str, rest: &str) -> Option<usize> {
    if !text.starts_with(CURLY_QUOTES) {
        return None;
    }
    let (offset, last) = rest.char_indices().find(|(_, c)| CURLY_QUOTES.contains(c) || matches!(c, '"' | '\n'))?;
    (last != '\n').then(|| offset + last.len_utf8())
}

/// The message and the advice for text that is no token.
pub(super) fn stray(text: &str) -> (String, Option<&'static str>) {
    let first = text.chars().next().unwrap_or_default();
    if let Some(opener) = ["//", "/*", "(*"].into_iter().find(|opener| text.starts_with(opener)) {
        return (
            format!("`{opener}` does not begin a comment"),
            Some("a comment runs from `#` to the end of the line"),
        );
    }
    let (message, help) = match first {
        '‘' | '’' | '‚' => {
            (format!("`{first}` is a curly quote"), "write a character between straight quotes: `'a'`")
        }
        _ if CURLY_QUOTES.contains(&first) => {
            (format!("`{first}` is a curly quote"), "write a string between straight quotes: `\"text\"`")
        }
        _ if let Some(advice) = miscopied(first) => advice,
        _ => return (format!("unexpected {}", quote(text)), foreign_symbol(text)),
    };
    (message, Some(help))
}

fn foreign_symbol(text: &str) -> Option<&'static str> {
    Some(match text {
        "->" | "→" | "⇒" => "the arrow is `=>`",
        "<>" | "!==" | "≠" => "inequality is `!=`",
        "===" => "equality is `==`",
        "≤" => "write `<=`",
        "≥" => "write `>=`",
        "×" => "write `*`",
        "**" => "a power is `Int.pow` or `Float.pow`",
        "^" => "`++` joins strings",
        "@" => "`List.append` joins lists",
        "&" => "`&&` joins conditions, and `Int.bit_and` bits",
        "~" => "negation is `-`",
        ":" => "`::` makes a list, `:=` assigns, and a field is `name = value`; there are no type annotations",
        "\\" | "λ" => "a function is `fn x => ...`",
        _ if text.chars().all(char::is_alphabetic) => "names are made of ASCII letters, digits, `_` and `'`",
        _ => return None,
    })
}

/// Advice on meeting `found` in place of the token `wanted`.
pub(super) fn instead_of(wanted: Token, found: Token) -> Option<&'static str> {
    Some(match (wanted, found) {
        (Token::Then | Token::Arrow | Token::CloseParen, Token::Is) => {
            "`==` compares, `:=` assigns, and `=>` begins a body"
        }
        (Token::Is, Token::Arrow) => "`=>` goes with `fn`, as in `fn x => x`; a named function is `fun f x = x`",
        (Token::Is, Token::Lower | Token::OpenParen) => "a function with parameters begins with `fun` or `let fun`",
        (Token::Is, Token::Equal | Token::Assign) => "a definition uses `=`",
        (Token::Of, Token::With) => "write `case value of pattern => result end`",
        (Token::Catch, Token::With) => "write `try body catch pattern => result end`",
        (Token::In, Token::And) => "only `let fun` takes `and`; write another `let`",
        (Token::CloseBracket, Token::Semicolon) => "commas separate a list's items",
        (Token::CloseBrace, Token::Semicolon) => "commas separate a record's fields",
        (Token::Arrow, Token::Minus) => "a negative number inside a pattern needs parentheses",
        (Token::Then | Token::CloseParen, Token::And) => "`&&` joins conditions",
        (_, Token::Semicolon) => "a sequence needs parentheses around it: `(a; b)`",
        _ => return None,
    })
}

/// Advice on meeting `found`, spelled `text`, where a declaration should begin.
pub(super) fn instead_of_declaration(found: Token, text: &str) -> Option<String> {
    let help = match (found, text) {
        (Token::Let, _) | (_, "var" | "const") => "outside an expression, `val` defines a value and `fun` a function",
        (Token::Fn, _) | (_, "def" | "function" | "func") => "a named function is `fun f x = ...`",
        (_, "type" | "datatype" | "enum" | "exception") => "constructors are declared by `data Name = A | B field`",
        (_, "module" | "structure") => "a module is `mod Name = { ... }`",
        (_, "open" | "use" | "from") => "`import Name` loads a module, and `with Name in ...` opens it",
        (Token::Semicolon, _) => "declarations need no separator, and a sequence needs parentheses: `(a; b)`",
        (Token::With, _) => "to match a value, write `case value of pattern => result end`",
        (Token::Is, _) => "a definition begins with `val` or `fun`; `==` compares, and `:=` assigns",
        (Token::In, _) => "a definition inside an expression begins with `let`",
        (Token::Lower, _)
            if let Some(keyword) = nearest(text, ["val", "fun", "data", "export", "import"].into_iter()) =>
        {
            return Some(format!("did you mean `{keyword}`?"));
        }
        (Token::Lower | Token::Upper | Token::OpenParen | Token::If | Token::Case | Token::Try, _) => {
            "to run an expression, put `do` before it"
        }
        _ => return None,
    };
    Some(help.to_owned())
}
