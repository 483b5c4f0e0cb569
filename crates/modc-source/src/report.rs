//! Collects a front end's diagnostics, and helps to word them.

use std::borrow::Cow;
use std::ops::Range;

use crate::{Diagnostic, Severity};

/// Past this many errors, or warnings, more would not help.
const MAX_REPORTED: usize = 100;
/// How many characters of a name or a token a message shows.
const MAX_QUOTED: usize = 60;

#[derive(Clone, Debug, Default)]
pub struct Report {
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

/// The diagnostic that was just reported, unless there are too many to keep.
pub struct Reported<'a>(Option<&'a mut Diagnostic>);

impl Report {
    pub fn error(&mut self, span: impl Into<Range<usize>>, message: impl Into<String>) -> Reported<'_> {
        self.errors += 1;
        self.add(self.errors, Severity::Error, span.into(), message.into())
    }

    pub fn warning(&mut self, span: impl Into<Range<usize>>, message: impl Into<String>) -> Reported<'_> {
        self.warnings += 1;
        self.add(self.warnings, Severity::Warning, span.into(), message.into())
    }

    fn add(&mut self, count: usize, severity: Severity, span: Range<usize>, message: String) -> Reported<'_> {
        if count > MAX_REPORTED {
            return Reported(None);
        }
        self.diagnostics.push(Diagnostic { severity, message, span, related: Vec::new(), help: None });
        Reported(self.diagnostics.last_mut())
    }

    pub fn errors(&self) -> usize {
        self.errors
    }

    pub fn is_full(&self) -> bool {
        self.errors >= MAX_REPORTED
    }

    /// Drops the diagnostics inside a span, as following from another. They still count.
    pub fn drop_within(&mut self, span: Range<usize>) {
        self.diagnostics.retain(|diagnostic| !span.contains(&diagnostic.span.start));
    }

    /// Puts the diagnostics in the order of the file.
    pub fn sort(&mut self) {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

impl Reported<'_> {
    pub const NOTHING: Reported<'static> = Reported(None);

    pub fn help(self, help: impl Into<String>) -> Self {
        self.maybe_help(Some(help))
    }

    pub fn maybe_help(mut self, help: Option<impl Into<String>>) -> Self {
        if let Some(diagnostic) = &mut self.0 {
            diagnostic.help = help.map(Into::into);
        }
        self
    }

    pub fn related(mut self, span: impl Into<Range<usize>>, note: impl Into<String>) -> Self {
        if let Some(diagnostic) = &mut self.0 {
            diagnostic.related.push((span.into(), note.into()));
        }
        self
    }
}

/// Source text in backticks, cut short if it is long.
pub fn quote(text: &str) -> String {
    let line = text.lines().next().unwrap_or_default();
    let shown = match line.char_indices().nth(MAX_QUOTED) {
        Some((end, _)) => Cow::Owned(format!("{}...", &line[..end])),
        None => Cow::Borrowed(line),
    };
    format!("`{shown}`")
}

pub const CURLY_QUOTES: [char; 8] = ['“', '”', '„', '«', '»', '‘', '’', '‚'];

/// Whether it looks like a space, or like nothing.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}')
}

/// The message and the advice for a character that a word processor or a wrong encoding puts in a source.
pub fn miscopied(c: char) -> Option<(String, &'static str)> {
    let code = format!("U+{:04X}", u32::from(c));
    Some(match c {
        '‐'..='―' | '−' => (format!("`{c}` ({code}) is a dash, not a minus sign"), "write `-`"),
        _ if c.is_whitespace() => {
            (format!("a non-breaking or other special space, {code}, stands here"), "write an ordinary space")
        }
        _ if is_blank(c) => (format!("an invisible character, {code}, stands here"), "delete it"),
        '\u{fffd}' => ("the text here is not valid UTF-8".to_owned(), "save the file as UTF-8"),
        _ if c.is_control() => (format!("a control character, {code}, stands here"), "delete it"),
        _ => return None,
    })
}

/// The candidate that `name` is most likely a slip for.
pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    if name.len() > MAX_QUOTED {
        return None;
    }
    let loose = |text: &str| text.replace('_', "").to_ascii_lowercase();
    let (wanted, allowed) = (loose(name), (name.len() / 3).min(3));
    let close = candidates.filter(|candidate| candidate.len().abs_diff(name.len()) <= 3 && *candidate != name);
    let scored = close.map(|candidate| (strsim::osa_distance(&wanted, &loose(candidate)), candidate));
    scored.filter(|(distance, _)| *distance <= allowed).min().map(|(_, candidate)| candidate)
}

/// `1 field`, `2 fields`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`, and past `most` items `a, b and 3 more`.
pub fn enumerate(items: &[String], most: usize) -> String {
    match items {
        _ if items.len() > most + 1 => format!("{} and {} more", items[..most].join(", "), items.len() - most),
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}
