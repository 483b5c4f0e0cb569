//! The text of a source file, and its names.

use std::path::PathBuf;
use std::sync::OnceLock;

use modc_ir::Position;

#[derive(Debug)]
pub struct SourceFile {
    /// The path by which the user can open it.
    pub path: PathBuf,
    /// Its path from the main file's folder, as reports give it.
    pub relative: String,
    /// Its path from the folder that gave it its identity. Compiled code names it so, wherever it was built.
    pub label: String,
    /// UTF-8, with lines that end in `\n`.
    pub text: String,
    /// Whether it is part of the compiler, so that no file has its path.
    pub is_embedded: bool,
    line_starts: OnceLock<Vec<usize>>,
}

impl SourceFile {
    pub fn new(path: PathBuf, relative: String, label: String, text: String) -> SourceFile {
        SourceFile { path, relative, label, text, is_embedded: false, line_starts: OnceLock::new() }
    }

    pub(crate) fn embedded(label: String, text: &str) -> SourceFile {
        SourceFile { is_embedded: true, ..SourceFile::new(label.clone().into(), label.clone(), label, text.to_owned()) }
    }

    /// The line and column of a byte of the text.
    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let starts = self
            .line_starts
            .get_or_init(|| [0].into_iter().chain(self.text.match_indices('\n').map(|(at, _)| at + 1)).collect());
        let line = starts.partition_point(|&start| start <= offset);
        Position { line: line as u32, column: self.text[starts[line - 1]..offset].chars().count() as u32 + 1 }
    }
}
