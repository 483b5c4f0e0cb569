//! Reads phrases from a terminal, with line editing and a history, or from a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal};
use std::path::{Path, PathBuf};

use modc_front_sml::Dialect;
use modc_front_sml::syntax::phrases;
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::excerpt::{Excerpt, original};

pub struct Input {
    editor: Option<DefaultEditor>,
    history: Option<PathBuf>,
    dialect: Dialect,
    /// All that has been read, and where an unfinished phrase starts in it.
    text: String,
    done: usize,
    ready: VecDeque<Excerpt>,
    has_ended: bool,
}

impl Input {
    pub fn new(dialect: Dialect, history: Option<PathBuf>) -> Input {
        let mut editor = io::stdin().is_terminal().then(DefaultEditor::new).and_then(Result::ok);
        if let Some((editor, history)) = editor.as_mut().zip(history.as_ref()) {
            // There is none at first.
            let _ = editor.load_history(history);
        }
        Input { editor, history, dialect, text: String::new(), done: 0, ready: VecDeque::new(), has_ended: false }
    }

    pub fn is_interactive(&self) -> bool {
        self.editor.is_some()
    }

    /// The next phrase. The last needs no semicolon.
    pub fn next(&mut self) -> io::Result<Option<Excerpt>> {
        while self.ready.is_empty() && !self.has_ended {
            let line = self.read_line()?;
            self.has_ended = line.is_none();
            self.text.extend(line.as_deref());
            if self.is_interactive() || line.is_none_or(|line| line.contains(';')) {
                self.cut();
            }
        }
        Ok(self.ready.pop_front())
    }

    fn cut(&mut self) {
        let (start, all) = (self.done, original(Path::new("stdin"), self.text.clone()));
        self.done = self.text.len();
        for phrase in phrases(&self.text[start..], self.dialect) {
            let span = start + phrase.span.start..start + phrase.span.end;
            match phrase.is_complete || self.has_ended {
                true => self.ready.push_back(Excerpt::new(&all, span)),
                false => self.done = span.start,
            }
        }
    }

    fn read_line(&mut self) -> io::Result<Option<String>> {
        let Some(editor) = &mut self.editor else {
            let mut line = Vec::new();
            io::stdin().lock().read_until(b'\n', &mut line)?;
            return Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).replace("\r\n", "\n")));
        };
        match editor.readline(if self.done == self.text.len() { "- " } else { "= " }) {
            Ok(line) => {
                // The session goes on without a history.
                let _ = editor.add_history_entry(&line);
                let _ = self.history.as_ref().map(|history| editor.append_history(history));
                Ok(Some(line + "\n"))
            }
            Err(ReadlineError::Interrupted) => {
                self.done = self.text.len();
                Ok(Some(String::new()))
            }
            Err(ReadlineError::Eof) => Ok(None),
            Err(ReadlineError::Io(cause)) => Err(cause),
            Err(other) => Err(io::Error::other(other)),
        }
    }
}
