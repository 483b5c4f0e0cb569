//! A part of the input or of a file, which is compiled as a file of its own but keeps its places.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use modc_driver::SourceFile;

pub struct Excerpt {
    /// The whole file, or the input so far.
    pub original: Arc<SourceFile>,
    span: Range<usize>,
    /// It stands before the part, and gives the running program the original's places.
    directive: String,
}

pub fn original(path: &Path, text: String) -> Arc<SourceFile> {
    let name = path.to_string_lossy().into_owned();
    Arc::new(SourceFile::new(path.to_owned(), name.clone(), name, text))
}

impl Excerpt {
    pub fn new(original: &Arc<SourceFile>, span: Range<usize>) -> Excerpt {
        let (start, name) = (original.position(span.start), original.label.replace(['"', '*'], "?"));
        let directive = format!("(*#line {}.{} \"{name}\"*)", start.line, start.column);
        Excerpt { original: original.clone(), span, directive }
    }

    pub fn compiled_text(&self) -> String {
        [&self.directive, &self.original.text[self.span.clone()]].concat()
    }

    /// Turns bytes of the compiled text into those of the original.
    pub fn restore(&self, span: &mut Range<usize>) {
        let [start, end] = [span.start, span.end].map(|at| self.span.start + at.saturating_sub(self.directive.len()));
        *span = start..end;
    }
}
