//! Finds what a file of the Basis Library declares, from its tokens. The build script shares this file.
//!
//! Parsing would need the fixities of other files, which only this index can find. A comment that begins with `@` gives
//! an attribute to the declaration after it:
//!
//! ```text
//! (*@ since-2002 *)
//! (*@ default {int}ArraySlice *)
//! structure IntArraySlice = MonoArraySlice (type t = int)
//! ```

use std::path::Path;
use std::{fs, io};

use crate::lexer::token::{Kind as Word, Token};
use crate::lexer::{self, Options};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Constructor,
    Exception,
    /// An operator such as `+`. Only the front end itself declares this kind and the next.
    Overloaded,
    /// `=` or `<>`.
    Equality,
    Type,
    Structure,
    Signature,
    Functor,
    Fixity,
}

#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub kind: Kind,
    pub name: &'a str,
    pub attributes: Attributes<'a>,
}

/// The library's README explains each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Attributes<'a> {
    pub is_bare: bool,
    pub is_since_2002: bool,
    pub is_in_parts: bool,
    pub replaces: Option<&'a str>,
    pub default: Option<&'a str>,
}

/// Which programs have a file without naming it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    UnlessMlton,
    IfMlton,
    IfRuntimeOptions,
}

#[derive(Debug, Default)]
pub struct Index<'a> {
    pub declarations: Vec<Declaration<'a>>,
    pub required: Option<Condition>,
}

/// The paths of the `.sml` files under a folder, from there, sorted.
pub fn files(folder: &Path) -> io::Result<Vec<String>> {
    let (mut files, mut folders) = (Vec::new(), vec![String::new()]);
    while let Some(prefix) = folders.pop() {
        for entry in fs::read_dir(folder.join(&prefix))? {
            let entry = entry?;
            let name = entry.file_name().to_string_lossy().into_owned();
            if entry.file_type()?.is_dir() {
                folders.push(format!("{prefix}{name}/"));
            } else if name.ends_with(".sml") && !name.starts_with('.') {
                files.push(format!("{prefix}{name}"));
            }
        }
    }
    files.sort();
    Ok(files)
}

/// The error begins with its line. What is merely not Standard ML is left for the parser to report.
pub fn of(text: &str) -> Result<Index<'_>, String> {
    let tokens = lexer::lex(text, Options { asks_platform: true, ..Options::default() }).tokens;
    let (mut index, mut depth, mut keyword, mut attributes) = (Index::default(), 0_usize, None, Attributes::default());
    for (at, token) in tokens.iter().enumerate() {
        let fault = |message: &str| format!("{}: {message}", text[..token.span.end as usize].lines().count());
        let (previous, rest) = (at.checked_sub(1).map(|at| tokens[at]), &tokens[at + 1..]);
        let (after, next) = (previous.map(|it| it.kind), rest.first().map(|it| it.kind));
        let kind = match token.kind {
            Word::Local | Word::Open | Word::Abstype | Word::Withtype if depth == 0 => {
                return Err(fault(&format!("the index would miss the names of a top-level `{}`", token.kind.text())));
            }
            Word::Let | Word::Local | Word::Abstype | Word::Struct | Word::Sig | Word::OpenParen => {
                depth += 1;
                continue;
            }
            Word::End | Word::CloseParen => {
                depth = depth.saturating_sub(1);
                continue;
            }
            _ if depth > 0 => continue,
            // These two are of a `where type`.
            Word::And if next == Some(Word::Type) => continue,
            Word::Type if matches!(after, Some(Word::Where | Word::And)) => continue,
            Word::Datatype if after == Some(Word::Equals) => {
                return Err(fault("the index would miss the constructors of a top-level replication"));
            }
            Word::Equals | Word::Bar if keyword == Some(Word::Datatype) => Some(Kind::Constructor),
            Word::And => keyword.and_then(declared_by),
            word if declared_by(word).is_some() => {
                let gap = &text[previous.map_or(0, |it| it.span.end as usize)..token.span.start as usize];
                attributes = read_attributes(gap, &mut index.required).map_err(|message| fault(&message))?;
                keyword = Some(word);
                declared_by(word)
            }
            _ => continue,
        };
        let Some(kind) = kind else { continue };
        let declare = |name: &Token| Declaration { kind, name: &text[name.span.range()], attributes };
        index.declarations.extend(names(kind, rest).iter().map(declare));
    }
    Ok(index)
}

fn declared_by(keyword: Word) -> Option<Kind> {
    Some(match keyword {
        Word::Val | Word::Fun => Kind::Variable,
        Word::Exception => Kind::Exception,
        Word::Type | Word::Datatype => Kind::Type,
        Word::Structure => Kind::Structure,
        Word::Signature => Kind::Signature,
        Word::Functor => Kind::Functor,
        Word::Infix | Word::Infixr | Word::Nonfix => Kind::Fixity,
        _ => return None,
    })
}

/// The names that the tokens after a keyword bind. `val ()` and `val _` have none.
fn names(kind: Kind, tokens: &[Token]) -> &[Token] {
    let precedes_name = |word| match kind {
        Kind::Type => matches!(word, Word::TypeVariable | Word::OpenParen | Word::Comma | Word::CloseParen),
        Kind::Fixity => word == Word::Literal,
        _ => matches!(word, Word::Op | Word::Rec),
    };
    let rest = &tokens[tokens.iter().take_while(|token| precedes_name(token.kind)).count()..];
    let count = rest.iter().take_while(|token| token.kind.is_value()).count();
    &rest[..if kind == Kind::Fixity { count } else { count.min(1) }]
}

/// `gap` is the text between two tokens, so it has only comments.
fn read_attributes<'a>(gap: &'a str, required: &mut Option<Condition>) -> Result<Attributes<'a>, String> {
    let mut attributes = Attributes::default();
    for comment in gap.split("(*@").skip(1) {
        let written = comment.split_once("*)").map_or(comment, |(inside, _)| inside).trim();
        match written.split_whitespace().collect::<Vec<_>>()[..] {
            ["bare"] => attributes.is_bare = true,
            ["since-2002"] => attributes.is_since_2002 = true,
            ["in-parts"] => attributes.is_in_parts = true,
            ["replaces", name] => attributes.replaces = Some(name),
            ["default", template] => attributes.default = Some(template),
            ["required", "unless-mlton"] => *required = Some(Condition::UnlessMlton),
            ["required", "if-mlton"] => *required = Some(Condition::IfMlton),
            ["required", "if-runtime-options"] => *required = Some(Condition::IfRuntimeOptions),
            _ => return Err(format!("`{written}` is no attribute")),
        }
    }
    Ok(attributes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_has_the_names_of_the_top_level() {
        let text = r#"(* not
val hidden = 1 (* nested *) *)
val op ^ : string * string -> string = f "(*\""
fun op @ (a, b) = let
val inner = a in inner end and other 0 = 1 | other _ = 2
val () = start ()
structure S :> T where type t = int and type u = int = struct
val inner = 1
end
type ('a, 'b) pair = 'a * 'b
datatype 'a t = A
  | op B of 'a * int (* | C *)
  exception E = S.E
infixr 5 :: @
"#;
        let found: Vec<_> =
            of(text).unwrap().declarations.iter().map(|it| format!("{:?} {}", it.kind, it.name)).collect();
        assert_eq!(
            found.join(", "),
            "Variable ^, Variable @, Variable other, Structure S, Type pair, Type t, Constructor A, Constructor B, \
             Exception E, Fixity ::, Fixity @"
        );
    }

    #[test]
    fn an_attribute_belongs_to_the_next_declaration_alone() {
        let index = of("(*@ since-2002 *) (* why *) (*@ default {int}X *) structure A = B structure C = D \
                        (*@ required if-mlton *) val () = f ()")
        .unwrap();
        let found: Vec<_> = index.declarations.iter().map(|it| it.attributes).collect();
        let first = Attributes { is_since_2002: true, default: Some("{int}X"), ..Attributes::default() };
        assert_eq!((found, index.required), (vec![first, Attributes::default()], Some(Condition::IfMlton)));
    }

    #[test]
    fn what_the_index_cannot_follow_is_refused_with_its_line() {
        for text in ["open List", "local in end", "datatype t = datatype u", "(*@ newer *) val x = 1"] {
            assert!(of(&format!("val a = 1\n{text}")).unwrap_err().starts_with("2: "), "{text}");
        }
    }
}
