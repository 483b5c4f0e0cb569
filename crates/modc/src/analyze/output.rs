//! What the views of `analyze` share in printing.

use clap::ValueEnum;

/// The most characters in a line of text.
const WIDTH: usize = 80;

/// How `analyze` prints.
#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum OutputFormat {
    #[default]
    #[value(alias = "human")]
    Text,
    Json,
    /// A graph for Graphviz
    Dot,
    /// One page with the source, an explanation of each call, and a chart
    Html,
}

/// Lines that fit a terminal. The first starts with `first`, and the others with so many spaces.
pub(super) fn wrapped(first: &str, indent: usize, text: &str) -> String {
    let indent = " ".repeat(indent);
    let options = textwrap::Options::new(WIDTH).initial_indent(first).subsequent_indent(&indent);
    textwrap::fill(text, options.word_splitter(textwrap::WordSplitter::NoHyphenation)) + "\n"
}

/// A string for Graphviz, which reads backslash sequences and HTML's entities even between quotes.
pub(super) fn quoted(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n");
    format!("\"{}\"", text.replace(char::is_control, " "))
}
