//! What a front end can tell of the names in a file, as plain data for editors and messages. No build makes any of it.

use std::ops::Range;

use smol_str::SmolStr;

use crate::Diagnostic;

/// Some bytes of a file, which is known by the identity of its module.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileSpan {
    pub file: SmolStr,
    pub span: Range<usize>,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Variable,
    Function,
    Constructor,
    Exception,
    Field,
    Type,
    Module,
    Signature,
    Functor,
    File,
}

/// The names of one file.
#[derive(Debug, Default)]
pub struct Index {
    /// Also those that declare a name, which refer to themselves.
    pub mentions: Vec<Mention>,
    pub symbols: Vec<Symbol>,
    /// Each specification that this file matches a definition against, with that definition.
    pub matches: Vec<[FileSpan; 2]>,
}

/// One occurrence of a name.
#[derive(Clone, Debug)]
pub struct Mention {
    pub span: Range<usize>,
    pub definition: Option<FileSpan>,
    /// In the signature through which it is seen.
    pub specification: Option<FileSpan>,
}

/// A declaration, for a file's outline.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: SmolStr,
    pub kind: Kind,
    /// Of its name.
    pub span: Range<usize>,
    /// Of all of it.
    pub extent: Range<usize>,
    pub children: Vec<Symbol>,
}

/// A name that could stand at some place.
#[derive(Clone, Debug)]
pub struct Completion {
    pub name: SmolStr,
    pub kind: Kind,
    /// Its type, or its parameters.
    pub detail: Option<String>,
}

/// A diagnostic with the places, in any file, that explain it.
pub struct Traced {
    pub diagnostic: Diagnostic,
    pub places: Vec<(FileSpan, String)>,
}

impl Index {
    /// The name that has this byte, or else ends just before it.
    pub fn mention_at(&self, offset: usize) -> Option<&Mention> {
        let inside = self.mentions.iter().rfind(|it| it.span.contains(&offset));
        inside.or_else(|| self.mentions.iter().rfind(|it| it.span.end == offset))
    }
}

impl Mention {
    /// Its definition, or else its specification.
    pub fn target(&self) -> Option<&FileSpan> {
        self.definition.as_ref().or(self.specification.as_ref())
    }
}
