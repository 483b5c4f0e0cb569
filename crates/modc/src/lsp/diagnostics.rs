//! Tells the editor of errors and warnings, in all the files of the open documents' programs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, PublishDiagnosticsParams, Range,
};
use modc_driver::{Message, SourceFile};

use super::client;
use super::languages::ProgramQuery;
use super::text::Text;
use super::workspace::{Files, Workspace};
use crate::diagnostics::{related, shorten};

/// What the editor was last told of each file, and for which version of it.
#[derive(Default)]
pub struct Published(BTreeMap<PathBuf, (Option<i32>, Vec<Diagnostic>)>);

impl Published {
    /// Sends what has changed. `with_hints` is for an editor that has no inlay hints.
    pub fn update(&mut self, workspace: &mut Workspace<'_>, with_hints: bool) {
        let (files, mut texts) = (&workspace.files, Texts::default());
        let mut now: BTreeMap<_, Vec<Diagnostic>> = files.documents.keys().map(|it| (it.clone(), Vec::new())).collect();
        for (main, program) in &mut workspace.programs {
            let has_dry_run =
                program.dry_runs.tried[0].is_some_and(|(fingerprint, _)| fingerprint == program.fingerprint);
            let messages = program.messages.iter().chain(program.dry_runs.errors.iter().filter(|_| has_dry_run));
            let mut found: Vec<_> = messages.filter_map(|message| texts.convert(files, main, message)).collect();
            let open = files.documents.keys().filter(|_| with_hints);
            let open: Vec<_> = open.filter_map(|path| Some((path, program.members.get(path)?.clone()))).collect();
            if let Some(mut analysis) = ProgramQuery::new(files, program) {
                for (path, identity) in open {
                    let calls = analysis.file(&identity).map(|file| analysis.indirect_calls(&file)).unwrap_or_default();
                    found.extend(
                        calls
                            .into_iter()
                            .map(|(range, why)| (path.clone(), diagnostic(range, DiagnosticSeverity::HINT, why))),
                    );
                }
            }
            for (path, diagnostic) in found {
                // A file may be in two programs, or twice in one.
                let all = now.entry(path).or_default();
                all.extend((!all.contains(&diagnostic)).then_some(diagnostic));
            }
        }
        self.0.keys().for_each(|path| _ = now.entry(path.clone()).or_default());
        for (path, diagnostics) in now {
            let version = files.documents.get(&path).map(|document| document.version);
            let state = (version, diagnostics);
            if let Some(uri) = files.uri_at(&path).filter(|_| self.0.get(&path) != Some(&state)) {
                client::notify::<PublishDiagnostics>(PublishDiagnosticsParams {
                    uri,
                    version,
                    diagnostics: state.1.clone(),
                });
            }
            match state {
                (None, none) if none.is_empty() => self.0.remove(&path),
                state => self.0.insert(path, state),
            };
        }
    }
}

fn diagnostic(range: Range, severity: DiagnosticSeverity, message: String) -> Diagnostic {
    Diagnostic { range, severity: Some(severity), source: Some("modc".to_owned()), message, ..Diagnostic::default() }
}

/// The lines of the files that messages are about, by the addresses of those.
#[derive(Default)]
struct Texts(BTreeMap<*const SourceFile, Text>);

impl Texts {
    /// As in a terminal, only the first line of a span is marked.
    fn range(&mut self, file: &SourceFile, span: &std::ops::Range<usize>) -> Range {
        let start = file.text.floor_char_boundary(span.start);
        let end = file.text[start..].find('\n').map_or(span.end, |length| span.end.min(start + length));
        self.0.entry(file).or_insert_with(|| Text::new(&file.text)).range(&(start..end))
    }

    fn convert(&mut self, files: &Files<'_>, main: &Path, message: &Message) -> Option<(PathBuf, Diagnostic)> {
        let Message::Located(file, own, _) = message else { return None };
        let severity = if message.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
        let help = own.help.iter().flat_map(|help| help.lines()).map(|line| format!("\nhelp: {}", shorten(line)));
        let text: String = [shorten(&own.message).into_owned()].into_iter().chain(help).collect();
        // The driver names files as it was given the main one.
        let folder = main.parent().filter(|folder| folder.parent().is_some());
        let text = folder.map(|folder| text.replace(&format!("{}/", folder.display()), "")).unwrap_or(text);
        let places = related(message).into_iter().filter_map(|(file, span, label)| {
            let location = Location::new(files.uri(file)?, self.range(file, span));
            Some(DiagnosticRelatedInformation { location, message: shorten(label).into_owned() })
        });
        let related_information = Some(places.collect::<Vec<_>>()).filter(|places| !places.is_empty());
        Some((
            files.path(file),
            Diagnostic { related_information, ..diagnostic(self.range(file, &own.span), severity, text) },
        ))
    }
}
