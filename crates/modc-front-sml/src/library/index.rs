//! Finds what a file of the Basis Library declares, without parsing it. The build script shares this file.
//!
//! Each top-level declaration starts in column 0 and has its names on that line, so
//! `datatype 'a tree = Leaf | Node of 'a tree list` gives the type `tree` and the constructors `Leaf` and `Node`.

use std::path::Path;
use std::{fs, io};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Constructor,
    Type,
    Structure,
    Signature,
    Functor,
    Fixity,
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

pub fn declarations(text: &str) -> Vec<(Kind, &str)> {
    let mut found = Vec::new();
    let mut comment_depth = 0;
    for line in text.lines() {
        let at_top = comment_depth == 0 && line.starts_with(char::is_alphabetic);
        let words = words(line, &mut comment_depth);
        let Some((keyword, rest)) = words.split_first().filter(|_| at_top) else { continue };
        let is_name = |word: &&str| !word.starts_with(['\'', '(', ')', ',']) && !matches!(*word, "op" | "rec");
        let mut names = rest.iter().copied().filter(is_name);
        let kind = match *keyword {
            "val" if matches!(rest, ["(", ")", ..] | ["_", ..]) => continue,
            "val" | "fun" => Kind::Variable,
            "exception" => Kind::Constructor,
            "type" | "datatype" => Kind::Type,
            "structure" => Kind::Structure,
            "signature" => Kind::Signature,
            "functor" => Kind::Functor,
            "infix" | "infixr" | "nonfix" => {
                let names = names.by_ref().filter(|name| !name.starts_with(|c: char| c.is_ascii_digit() || c == ';'));
                found.extend(names.map(|name| (Kind::Fixity, name)));
                continue;
            }
            _ => continue,
        };
        found.extend(names.next().map(|name| (kind, name)));
        while *keyword == "datatype" && names.any(|word| matches!(word, "=" | "|")) {
            found.extend(names.next().map(|name| (Kind::Constructor, name)));
        }
    }
    found
}

/// The identifiers and punctuation of a line, without its comments and strings.
fn words<'a>(mut line: &'a str, comment_depth: &mut usize) -> Vec<&'a str> {
    let is_letter = |c: char| c.is_alphanumeric() || "_'".contains(c);
    let is_symbol = |c: char| "!%&$#+-/:<=>?@\\~`^|*".contains(c);
    let mut words = Vec::new();
    while let Some(first) = line.chars().next() {
        let mut length = first.len_utf8();
        if line.starts_with("(*") {
            (*comment_depth, length) = (*comment_depth + 1, 2);
        } else if *comment_depth > 0 {
            if line.starts_with("*)") {
                (*comment_depth, length) = (*comment_depth - 1, 2);
            }
        } else if first == '"' {
            let mut escaped = true;
            let closes = |c: char| {
                let closes = c == '"' && !escaped;
                escaped = c == '\\' && !escaped;
                closes
            };
            length = line.find(closes).map_or(line.len(), |end| end + 1);
        } else if !first.is_whitespace() {
            if is_letter(first) || is_symbol(first) {
                let other = |c: char| if is_letter(first) { !is_letter(c) } else { !is_symbol(c) };
                length = line.find(other).unwrap_or(line.len());
            }
            words.push(&line[..length]);
        }
        line = &line[length..];
    }
    words
}
