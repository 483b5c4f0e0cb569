//! Explains characters that begin no token, such as those that a word processor has put in.

use modc_source::report::{CURLY_QUOTES, miscopied};

/// How much of `text`, whose first character begins no token, is one mistake.
pub(super) fn length(text: &str) -> usize {
    let mut chars = text.char_indices().map(|(offset, c)| (offset + c.len_utf8(), c));
    let Some((first_end, first)) = chars.next() else { return 0 };
    let last = match CURLY_QUOTES.contains(&first) {
        true => chars.take_while(|&(_, c)| c != '\n').find(|&(_, c)| c == '"' || CURLY_QUOTES.contains(&c)),
        false => chars.take_while(|&(_, c)| c == first || first.is_alphabetic() && c.is_alphabetic()).last(),
    };
    last.map_or(first_end, |(end, _)| end)
}

/// The message and the advice for a character that begins no token.
pub(super) fn explain(c: char) -> (String, Option<&'static str>) {
    match miscopied(c) {
        Some((message, help)) => (message, Some(help)),
        None if CURLY_QUOTES.contains(&c) => {
            (format!("`{c}` is a curly quote"), Some("write straight quotes, as in `\"text\"`, `#\"c\"` and `'a`"))
        }
        None => (format!("unexpected `{c}`"), foreign_symbol(c)),
    }
}

fn foreign_symbol(c: char) -> Option<&'static str> {
    Some(match c {
        '.' => {
            "a real has digits on both sides of its point, a long name has no spaces, and a field is `#label record`"
        }
        '→' => "write `->`",
        '⇒' => "write `=>`",
        '≠' => "write `<>`",
        '≤' => "write `<=`",
        '≥' => "write `>=`",
        '×' => "write `*`",
        '…' => "write `...`",
        'λ' => "a function is `fn x => ...`",
        _ if c.is_alphabetic() => "names are made of ASCII letters, digits, `_` and `'`",
        _ => return None,
    })
}
