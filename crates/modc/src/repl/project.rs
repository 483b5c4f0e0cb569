//! The project that a session is. Its own files are never on the disk.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use modc_driver::{Message, Related, SourceFile, Sources};

use super::excerpt::Excerpt;

/// Only this file may name primitives.
pub const PRELUDE: &str = "<repl prelude>.sml";
const TOP_LEVEL: &str = "<repl top level>.sml";
const END: &str = "<repl end>.sml";

pub struct Project {
    sources: Sources,
    /// Its ML Basis file.
    pub path: PathBuf,
    /// The start of that, up to the last phrase that has run.
    listed: String,
    files: usize,
    /// By the names of their files.
    phrases: HashMap<OsString, Excerpt>,
}

/// A path as an ML Basis file has it.
fn quoted(path: &Path) -> String {
    let escape =
        |c: char| if c.is_ascii_control() || "\"\\".contains(c) { format!("\\{:03}", c as u8) } else { c.into() };
    format!("\"{}\"", path.to_string_lossy().chars().map(escape).collect::<String>())
}

impl Project {
    /// `folder` is absolute.
    pub fn new(sources: Sources, folder: &Path, is_interactive: bool) -> Project {
        let listed = format!(
            "$(SML_LIB)/basis/default.mlb\n\
             basis Repl'Session = bas \"{PRELUDE}\" end\n\
             local open Repl'Session in ann \"warnUnused false\" in \"{TOP_LEVEL}\" end end\n"
        );
        let project = Project { sources, path: folder.join("<repl>.mlb"), listed, files: 0, phrases: HashMap::new() };
        let terminal = format!("structure Terminal = struct val isOpen = {is_interactive} end");
        project.write(PRELUDE, include_str!("prelude.sml"));
        project.write(TOP_LEVEL, &format!("local {terminal} in {} end", include_str!("top-level.sml")));
        project.write(END, "");
        project
    }

    fn write(&self, name: &str, text: &str) {
        self.sources.edit(&self.path.with_file_name(name), Some(text.into()));
    }

    /// Makes a source file, and gives its path from the project's folder.
    pub fn new_phrase(&mut self, phrase: Excerpt) -> PathBuf {
        let file = self.new_file(&phrase.compiled_text());
        self.phrases.insert(file.clone().into(), phrase);
        file
    }

    /// Moves the places of a message from the files of phrases to where those were written.
    pub fn restore(&self, message: &mut Message) {
        let Message::Located(file, diagnostic, related) = message else { return };
        let phrase = |file: &SourceFile| self.phrases.get(file.path.file_name()?);
        if let Some(phrase) = phrase(file) {
            phrase.restore(&mut diagnostic.span);
            diagnostic.related.iter_mut().for_each(|(span, _)| phrase.restore(span));
            *file = phrase.original.clone();
        }
        let is_listing = |it: &Related| it.file.path.file_name() == self.path.file_name();
        // Advice on the session's own ML Basis file could not be followed.
        diagnostic.help.take_if(|_| related.iter().any(is_listing));
        if related.iter().any(is_listing)
            && related.iter().any(|it| phrase(&it.file).is_some())
            && let Some((missing, _)) = diagnostic.message.split_once(" here: ")
        {
            diagnostic.message = format!("{missing} here: the phrase that declares it did not run to its end");
        }
        related.retain(|it| !is_listing(it));
        let mut shown = vec![file.clone()];
        related.retain_mut(|other| {
            if let Some(phrase) = phrase(&other.file) {
                phrase.restore(&mut other.span);
                other.file = phrase.original.clone();
            }
            // A message shows one text for each path. The input has only grown, but a file may have been edited.
            shown.push(other.file.clone());
            let first = shown.iter().find(|it| it.path == other.file.path).unwrap_or(&other.file).clone();
            let is_kept = first.text.get(..other.span.end) == other.file.text.get(..other.span.end);
            other.file = first;
            is_kept
        });
    }

    fn new_file(&mut self, text: &str) -> PathBuf {
        self.files += 1;
        let name = format!("<repl {}>.sml", self.files);
        self.write(&name, text);
        name.into()
    }

    /// Lists a file after those that have run, for now.
    pub fn propose(&self, file: Option<&Path>) {
        self.describe(file, "");
    }

    /// Also lists one that hands these variables of it over. Gives the name by which that one says it has run.
    pub fn propose_with_values(&mut self, file: Option<&Path>, names: &[impl AsRef<str>]) -> String {
        let step = self.files.to_string();
        let values: String = names.iter().map(|name| format!("op {} , ", name.as_ref())).collect();
        let finish = quoted(&self.new_file(&format!("val _ = Session.finish (\"{step}\", ({values}(), ()))")));
        let quiet = "ann \"warnUnused false\" in";
        self.describe(file, &format!("local open Repl'Session in {quiet} {finish} end end \"{END}\""));
        step
    }

    fn describe(&self, file: Option<&Path>, rest: &str) {
        let file = file.map(quoted).unwrap_or_default();
        self.sources.edit(&self.path, Some(format!("{}{file}\n{rest}\n", self.listed).into()));
    }

    /// Lists a file that has run for good. One that did not finish declares nothing, but stays: it may have decided the
    /// type of an earlier `ref []`, and stored a value there.
    pub fn keep(&mut self, file: &Path, has_finished: bool) {
        self.listed +=
            &if has_finished { format!("{}\n", quoted(file)) } else { format!("local {} in end\n", quoted(file)) };
    }
}
