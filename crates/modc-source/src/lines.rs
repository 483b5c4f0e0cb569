//! Converts between byte offsets and positions.

use serde::{Deserialize, Serialize};

/// A line and a column, both from 1. Columns count characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl From<(u32, u32)> for Position {
    fn from((line, column): (u32, u32)) -> Position {
        Position { line, column }
    }
}

impl From<Position> for (u32, u32) {
    fn from(position: Position) -> (u32, u32) {
        (position.line, position.column)
    }
}

#[derive(Serialize, Deserialize)]
pub struct Lines {
    length: usize,
    starts: Vec<usize>,
    /// The offsets of the bytes that do not begin a character. With them a column costs no walk along its line.
    continuations: Vec<usize>,
}

impl Lines {
    pub fn new(source: &str) -> Self {
        let first = if source.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        let starts = [first].into_iter().chain(source.match_indices('\n').map(|(offset, _)| offset + 1)).collect();
        let continuations = (0..source.len()).filter(|&offset| !source.is_char_boundary(offset)).collect();
        Lines { length: source.len(), starts, continuations }
    }

    pub fn position(&self, offset: usize) -> Position {
        let characters = |offset: usize| offset - self.continuations.partition_point(|&at| at < offset);
        let line = self.starts.partition_point(|&start| start <= offset).max(1);
        let column = characters(offset).saturating_sub(characters(self.starts[line - 1])) + 1;
        Position { line: line as u32, column: column as u32 }
    }

    /// A position outside the text gives its end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.starts.get(position.line.saturating_sub(1) as usize) else { return self.length };
        let later = &self.continuations[self.continuations.partition_point(|&at| at < start)..];
        let skip = |offset: usize, &at: &usize| offset + usize::from(at <= offset);
        later.iter().fold(start + position.column.saturating_sub(1) as usize, skip).min(self.length)
    }
}
