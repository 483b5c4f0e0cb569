//! What a generated source file says of where its text came from.

use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::Position;

/// From `at` on, the text counts as that of `file` from `to` on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Directive {
    pub at: Position,
    pub to: Position,
    /// From the folder of the source. Without one, the file stays the same.
    pub file: Option<SmolStr>,
}

/// The directives of one file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Renumbering(Vec<Directive>);

impl Renumbering {
    /// They come in the order of the file.
    pub fn new(mut directives: Vec<Directive>) -> Renumbering {
        let mut file = None;
        for directive in &mut directives {
            file = directive.file.take().or(file);
            directive.file.clone_from(&file);
        }
        Renumbering(directives)
    }

    pub fn directives(&self) -> &[Directive] {
        &self.0
    }

    /// The place by which users know a position of the file at `path`, if a directive comes before it.
    pub fn apply(&self, path: &Path, position: Position) -> Option<(PathBuf, Position)> {
        let Directive { at, to, file } = self.0[..self.0.partition_point(|it| it.at <= position)].last()?;
        let line = to.line.saturating_add(position.line - at.line);
        let column = match position.line == at.line {
            true => to.column.saturating_add(position.column - at.column),
            false => position.column,
        };
        Some((file.as_ref().map_or_else(|| path.to_owned(), |file| beside(path, file)), Position { line, column }))
    }
}

fn beside(path: &Path, file: &str) -> PathBuf {
    let mut result = PathBuf::new();
    for part in path.parent().unwrap_or(path).join(file).components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => _ = result.pop(),
            _ => result.push(part),
        }
    }
    result
}
