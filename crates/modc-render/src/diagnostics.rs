//! Renders errors and warnings, for people or as JSON.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{Annotation, AnnotationKind, Element, Group, Origin, Renderer, Snippet};
use modc_driver::{Message, SourceFile};
use modc_ir::{Position, Renumbering, Severity};
use serde::Serialize;
use serde_json::json;

/// How many errors are shown, and how many warnings. After these, more would only bury the first.
const MAX_SHOWN: usize = 100;
/// A longer line is shown only around the place in question.
const MAX_LINE_BYTES: usize = 240;
/// How much of such a line is shown before the place, of the place, and after it.
const EXCERPT_BYTES: usize = 40;
/// A message can quote a name or literal of any length.
const MAX_MESSAGE_BYTES: usize = 4000;
const MAX_WORD_BYTES: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Error,
    Warning,
    Note,
}

pub struct Item<'a> {
    pub level: Level,
    message: &'a str,
    help: Option<&'a str>,
    place: Option<(&'a SourceFile, &'a Range<usize>)>,
    related: Vec<Related<'a>>,
    line_directives: Directives,
}

/// Gives what the line directives in a file say.
pub type Directives = fn(&SourceFile) -> Renumbering;

/// For languages that have none.
pub const NO_DIRECTIVES: Directives = |_| Renumbering::default();

/// Shows the messages, but for those that would be too many.
pub fn each(messages: &[Message], line_directives: Directives, mut show: impl FnMut(&Item<'_>)) {
    let (mut errors, mut others) = (0, 0);
    // A warning without a place may come from each of many modules.
    let mut said = HashSet::new();
    let is_new = |message: &&Message| !matches!(message, Message::Warning(text) if !said.insert(text.clone()));
    for item in messages.iter().filter(is_new).map(|message| Item { line_directives, ..Item::of_message(message) }) {
        let count = if item.level == Level::Error { &mut errors } else { &mut others };
        *count += 1;
        if *count <= MAX_SHOWN {
            show(&item);
        }
    }
    for (count, kind) in [(errors, "errors"), (others, "warnings")] {
        if count > MAX_SHOWN {
            let text = format!("{} more {kind} are not shown", count - MAX_SHOWN);
            show(&Item::plain(Level::Note, &text, None));
        }
    }
}

/// A place that explains a message, with its label.
pub type Related<'a> = (&'a SourceFile, &'a Range<usize>, &'a str);

pub fn related(message: &Message) -> Vec<Related<'_>> {
    let Message::Located(file, diagnostic, more) = message else { return Vec::new() };
    let own = diagnostic.related.iter().map(|(span, label)| (&**file, span, label.as_str()));
    own.chain(more.iter().map(|it| (&*it.file, &it.span, it.label.as_str()))).collect()
}

impl<'a> Item<'a> {
    pub fn plain(level: Level, message: &'a str, help: Option<&'a str>) -> Item<'a> {
        Item { level, message, help, place: None, related: Vec::new(), line_directives: NO_DIRECTIVES }
    }

    fn of_message(message: &'a Message) -> Item<'a> {
        match message {
            Message::Located(file, diagnostic, _) => Item {
                level: if diagnostic.severity == Severity::Error { Level::Error } else { Level::Warning },
                message: &diagnostic.message,
                help: diagnostic.help.as_deref(),
                place: Some((file, &diagnostic.span)),
                related: related(message),
                line_directives: NO_DIRECTIVES,
            },
            Message::Warning(text) => Item::plain(Level::Warning, text, None),
            Message::Note(text) => Item::plain(Level::Note, text, None),
        }
    }

    /// Without colours.
    pub fn plain_text(&self) -> String {
        self.text(&Renderer::plain())
    }

    pub fn text(&self, renderer: &Renderer) -> String {
        let level = match self.level {
            Level::Error => annotate_snippets::Level::ERROR,
            Level::Warning => annotate_snippets::Level::WARNING,
            Level::Note => annotate_snippets::Level::NOTE,
        };
        // A title is one line; what a tool or a verifier said goes below it.
        let message = shorten(self.message);
        let (title, detail) = message.split_once('\n').unwrap_or((&message, ""));
        let mut groups = vec![Group::with_title(level.clone().primary_title(title))];
        if let Some((file, span)) = self.place {
            let mut files = vec![(file, vec![Mark::new(file, span, None)])];
            for &(file, span, label) in &self.related {
                match files.iter_mut().find(|(known, _)| known.path == file.path) {
                    Some((_, marks)) => marks.push(Mark::new(file, span, Some(label))),
                    None => files.push((file, vec![Mark::new(file, span, Some(label))])),
                }
            }
            let start = file.position(files[0].1[0].span.start);
            if let Some((path, position)) = (self.line_directives)(file).apply(&file.path, start) {
                extend_last(&mut groups, origin(&path, position));
                groups.push(Group::with_title(annotate_snippets::Level::NOTE.secondary_title("in the generated text")));
            }
            for (file, marks) in files {
                if let Some(lines) = whole_lines(file, &marks) {
                    extend_last(&mut groups, lines);
                } else {
                    extend_last(&mut groups, origin(&file.path, file.position(marks[0].span.start)));
                    groups.extend(marks.iter().map(|it| Group::with_level(level.clone()).element(excerpt(file, it))));
                }
            }
        }
        for help in self.help.into_iter().flat_map(str::lines) {
            extend_last(&mut groups, annotate_snippets::Level::HELP.message(shorten(help)));
        }
        let gap = if self.place.is_some() || !detail.is_empty() { "\n" } else { "" };
        format!("{}\n{detail}{gap}", renderer.render(&groups))
    }

    pub fn json(&self) -> String {
        let place = |file: &SourceFile, span: &Range<usize>| {
            let (start, end) = (file.position(span.start), file.position(span.end));
            let (directives, own) = ((self.line_directives)(file), Path::new(&file.relative));
            let [(path, start), (last_path, end)] =
                [start, end].map(|position| directives.apply(own, position).unwrap_or((own.to_owned(), position)));
            let end = if last_path == path { end.max(start) } else { start };
            json!({
                "at": format!("{}:{}:{}", path.display(), start.line, start.column),
                "path": path.to_string_lossy(),
                "line": start.line,
                "column": start.column,
                "end_line": end.line,
                "end_column": end.column,
            })
        };
        let mut object = self.place.map_or_else(|| json!({}), |(file, span)| place(file, span));
        let related = self.related.iter().map(|(file, span, message)| {
            let mut related = place(file, span);
            related["message"] = json!(shorten(message));
            related
        });
        object["severity"] = json!(self.level);
        object["message"] = json!(shorten(self.message));
        object["help"] = json!(self.help.map(shorten));
        object["related"] = related.collect();
        object["rendered"] = json!(self.plain_text());
        format!("{object}\n")
    }
}

/// The markers of an unfinished merge give syntax errors that do not name their cause.
pub fn note_on_conflict(messages: &[Message]) -> Option<Message> {
    let file = messages.iter().find_map(|message| match message {
        Message::Located(file, diagnostic, _) if diagnostic.severity == Severity::Error => Some(file),
        _ => None,
    })?;
    let line = file.text.lines().position(|line| line.starts_with("<<<<<<< "))? + 1;
    Some(Message::Note(format!("{}:{line} begins a merge conflict that is not resolved", file.path.display())))
}

/// A place to underline, cut to the line on which it starts.
struct Mark<'a> {
    span: Range<usize>,
    line: Range<usize>,
    /// `None` for the place that the diagnostic is about.
    label: Option<&'a str>,
}

impl<'a> Mark<'a> {
    fn new(file: &SourceFile, span: &Range<usize>, label: Option<&'a str>) -> Mark<'a> {
        let text = &file.text;
        // The end of the file is shown at the end of its last line.
        let start = text.floor_char_boundary(span.start.min(text.strip_suffix('\n').unwrap_or(text).len()));
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.ceil_char_boundary(span.end.clamp(start, line_end));
        Mark { span: start..end, line: line_start..line_end, label }
    }

    fn annotation(&self, span: Range<usize>) -> Annotation<'a> {
        match self.label {
            None => AnnotationKind::Primary.span(span),
            Some(label) => AnnotationKind::Context.span(span).label(shorten(label)),
        }
    }
}

fn origin(path: &Path, Position { line, column }: Position) -> Origin<'static> {
    Origin::path(path.display().to_string()).line(line as usize).char_column(column as usize)
}

fn extend_last<'a>(groups: &mut Vec<Group<'a>>, element: impl Into<Element<'a>>) {
    let last = groups.pop().map(|group| group.element(element));
    groups.extend(last);
}

/// The marked lines under their `path:line:column`, unless one of them is too long.
fn whole_lines<'a>(file: &'a SourceFile, marks: &[Mark<'a>]) -> Option<Snippet<'a, Annotation<'a>>> {
    let start = marks.iter().map(|mark| mark.line.start).min()?;
    let end = marks.iter().map(|mark| mark.line.end).max()?;
    // Of the lines between two marks, only those next to one may be shown.
    let is_short = |mark: &Mark<'_>| {
        let before = file.text[start..mark.line.start].lines().rev().take(1);
        before.chain(file.text[mark.line.start..end].lines().take(2)).all(|line| line.len() <= MAX_LINE_BYTES)
    };
    let text = Some(&file.text[start..end]).filter(|_| marks.iter().all(is_short))?;
    let annotations = marks.iter().map(|mark| mark.annotation(mark.span.start - start..mark.span.end - start));
    let snippet = Snippet::source(text).line_start(file.position(start).line as usize);
    Some(snippet.path(file.path.to_string_lossy()).annotations(annotations))
}

/// The part of a line around a mark.
fn excerpt<'a>(file: &SourceFile, mark: &Mark<'a>) -> Snippet<'a, Annotation<'a>> {
    let text = &file.text;
    let from = text.floor_char_boundary(mark.span.start.saturating_sub(EXCERPT_BYTES).max(mark.line.start));
    let marked_end = text.floor_char_boundary(mark.span.end.min(mark.span.start + EXCERPT_BYTES));
    let to = text.floor_char_boundary(mark.line.end.min(marked_end + EXCERPT_BYTES));
    let dots = |cut| if cut { "..." } else { "" };
    let (before, after) = (dots(from > mark.line.start), dots(to < mark.line.end));
    let span = before.len() + mark.span.start - from..before.len() + marked_end - from;
    let snippet = Snippet::source(format!("{before}{}{after}", &text[from..to]));
    snippet.line_start(file.position(from).line as usize).annotation(mark.annotation(span))
}

pub fn shorten(text: &str) -> Cow<'_, str> {
    fn cut_middle(text: &str, limit: usize) -> Cow<'_, str> {
        if text.len() <= limit {
            return text.into();
        }
        let (head, tail) = (text.floor_char_boundary(limit / 2), text.ceil_char_boundary(text.len() - limit / 2));
        format!("{}...{}", &text[..head], &text[tail..]).into()
    }
    if text.len() <= MAX_WORD_BYTES {
        return text.into();
    }
    let words: String =
        text.split_inclusive(char::is_whitespace).map(|word| cut_middle(word, MAX_WORD_BYTES)).collect();
    cut_middle(&words, MAX_MESSAGE_BYTES).into_owned().into()
}
