//! A source file as HTML, with its calls marked.

use modc_driver::SourceFile;
use modc_ir::Position;

use crate::explain::Kind;
use crate::language::sml;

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
pub fn html(file: &SourceFile, mut marks: &[Mark]) -> String {
    let mut html = String::new();
    let mut lexer = if sml::is_source(file) { Lexer::Sml { comments: 0, in_string: false } } else { Lexer::Mod };
    for (line, number) in file.text.split_terminator('\n').zip(1..) {
        let here;
        (here, marks) = marks.split_at(marks.partition_point(|mark| mark.position.line <= number));
        html += &format!("<div>{}</div>\n", self::line(&line.chars().collect::<Vec<_>>(), here, &mut lexer));
    }
    html
}

fn line(letters: &[char], mut marks: &[Mark], lexer: &mut Lexer) -> String {
    let (mut html, mut at) = (String::new(), 0);
    while at < letters.len() {
        let mark = marks.split_first().filter(|(mark, _)| mark.position.column as usize <= at + 1);
        marks = mark.map_or(marks, |(_, rest)| rest);
        // No token runs over the next call.
        let end = marks.first().map_or(letters.len(), |next| next.position.column as usize - 1);
        let rest = &letters[at..end.clamp(at + 1, letters.len())];
        let (length, class) = if mark.is_some() { (lexer.callee(rest), None) } else { lexer.token(rest) };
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

/// Just enough of a language to colour it, line by line.
enum Lexer {
    Mod,
    /// A comment or a string may go on from the line before.
    Sml {
        comments: usize,
        in_string: bool,
    },
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || letter == '\''
}

impl Lexer {
    /// The length of what is called: a name, or what stands in brackets if that holds no other call.
    fn callee(&self, letters: &[char]) -> usize {
        let operator = letters.iter().take_while(|letter| "!%&$+-/:<=>?@\\~`^|*".contains(**letter)).count();
        if operator > 0 && matches!(self, Lexer::Sml { .. }) {
            return operator;
        }
        let mut depth = 0;
        for (index, letter) in letters.iter().enumerate() {
            match letter {
                '(' => depth += 1,
                ')' if depth > 0 => depth -= 1,
                _ if depth > 0 || is_in_word(*letter) || ['.', '!', '@'].contains(letter) => {}
                _ => return index.max(1),
            }
        }
        if depth == 0 { letters.len() } else { letters.iter().take_while(|it| is_in_word(**it)).count().max(1) }
    }

    /// The length of the first token, and its class if it has a colour.
    fn token(&mut self, letters: &[char]) -> (usize, Option<&'static str>) {
        match (&mut *self, letters) {
            (Lexer::Mod, ['#', ..]) => (letters.len(), Some("comment")),
            (Lexer::Mod, [quote @ ('"' | '\''), ..]) => {
                (string_end(letters, 1, *quote).unwrap_or(letters.len()), Some("string"))
            }
            (Lexer::Sml { comments: 0, in_string }, [first, ..]) if *in_string || *first == '"' => {
                // A string goes on after a gap, which ends with a backslash.
                let start = letters.iter().position(|letter| !letter.is_whitespace()).map_or(0, |at| at + 1);
                let end = string_end(letters, start, '"');
                *in_string = end.is_none();
                (end.unwrap_or(letters.len()), Some("string"))
            }
            (Lexer::Sml { comments, .. }, _) if *comments > 0 || letters.starts_with(&['(', '*']) => {
                (comment_end(letters, comments), Some("comment"))
            }
            (_, [first, ..]) if is_in_word(*first) => {
                let word: String = letters.iter().take_while(|letter| is_in_word(**letter)).collect();
                let is_keyword = match self {
                    Lexer::Mod => modc_front_mod::is_reserved(&word),
                    Lexer::Sml { .. } => word != "_" && modc_front_sml::syntax::is_reserved(&word),
                };
                (word.chars().count(), is_keyword.then_some("keyword"))
            }
            _ => (1, None),
        }
    }
}

fn string_end(letters: &[char], mut at: usize, quote: char) -> Option<usize> {
    while *letters.get(at)? != quote {
        at += 1 + usize::from(letters[at] == '\\');
    }
    Some(at + 1)
}

/// Where the comments that are open, or the one that opens here, end. `(*)` is taken for a line comment.
fn comment_end(letters: &[char], depth: &mut usize) -> usize {
    let mut at = 0;
    loop {
        (*depth, at) = match letters[at..] {
            [] | ['(', '*', ')', ..] => return letters.len(),
            ['(', '*', ..] => (*depth + 1, at + 2),
            ['*', ')', ..] if *depth == 1 => {
                *depth = 0;
                return at + 2;
            }
            ['*', ')', ..] => (*depth - 1, at + 2),
            _ => (*depth, at + 1),
        };
    }
}
