//! A source file as HTML, with its calls marked.

use modc_ir::Position;

use crate::explain::Kind;

const KEYWORDS: [&str; 24] = [
    "and", "as", "case", "catch", "data", "do", "else", "end", "export", "false", "fn", "fun", "if", "import", "in",
    "let", "mod", "of", "raise", "then", "true", "try", "val", "with",
];

/// A call, and its index among the page's explanations.
pub struct Mark {
    pub position: Position,
    pub kind: Kind,
    pub index: usize,
}

pub fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;");
    text.replace(|letter: char| letter.is_control() && letter != '\t', "\u{fffd}")
}

/// One element for each line. `marks` are sorted.
pub fn html(text: &str, mut marks: &[Mark]) -> String {
    let mut html = String::new();
    for (line, number) in text.split_terminator('\n').zip(1..) {
        let here;
        (here, marks) = marks.split_at(marks.partition_point(|mark| mark.position.line <= number));
        html += &format!("<div>{}</div>\n", self::line(&line.chars().collect::<Vec<_>>(), here));
    }
    html
}

fn line(letters: &[char], mut marks: &[Mark]) -> String {
    let (mut html, mut at) = (String::new(), 0);
    while at < letters.len() {
        let mark = marks.split_first().filter(|(mark, _)| mark.position.column as usize <= at + 1);
        marks = mark.map_or(marks, |(_, rest)| rest);
        // No token runs over the next call.
        let end = marks.first().map_or(letters.len(), |next| next.position.column as usize - 1);
        let rest = &letters[at..end.clamp(at + 1, letters.len())];
        let (length, class) = if mark.is_some() { (callee(rest), None) } else { token(rest) };
        let text = escaped(&rest[..length].iter().collect::<String>());
        html += &match (mark, class) {
            (Some((Mark { kind, index, .. }, _)), _) => {
                format!(r##"<a class="call {kind}" id="call-{index}" href="#call-{index}" title="{kind}">{text}</a>"##)
            }
            (None, Some(class)) => format!(r#"<span class="{class}">{text}</span>"#),
            (None, None) => text,
        };
        at += length;
    }
    html
}

/// The length of what is called: a name, or what stands in brackets if that holds no other call.
fn callee(letters: &[char]) -> usize {
    let mut depth = 0;
    for (index, letter) in letters.iter().enumerate() {
        match letter {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            _ if depth > 0 || is_in_word(*letter) || ['.', '!', '@'].contains(letter) => {}
            _ => return index.max(1),
        }
    }
    if depth == 0 { letters.len() } else { token(letters).0 }
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '\''
}

/// The length of the first token, and its class if it has a colour.
fn token(letters: &[char]) -> (usize, Option<&'static str>) {
    match letters[0] {
        '#' => (letters.len(), Some("comment")),
        quote @ ('"' | '\'') => {
            let mut at = 1;
            while letters.get(at).is_some_and(|letter| *letter != quote) {
                at += 1 + usize::from(letters[at] == '\\');
            }
            (letters.len().min(at + 1), Some("string"))
        }
        first if is_in_word(first) => {
            let word: String = letters.iter().take_while(|letter| is_in_word(**letter)).collect();
            (word.chars().count(), KEYWORDS.contains(&word.as_str()).then_some("keyword"))
        }
        _ => (1, None),
    }
}
