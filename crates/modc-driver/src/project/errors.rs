//! Gathers what checking has had to say, and adds to the errors what only the whole project can tell.
//!
//! A file with errors is never taken from the cache, so the places in other files that this adds cannot go stale.

use modc_ir::index::Traced;

use super::ask::Context;
use super::missing::Explainer;
use super::pass::ProjectPass;
use super::{Faulty, Outline, ProjectView};
use crate::{Error, Message, Related, Result};

impl ProjectPass {
    /// Without the `outline`, it does not say why a name is missing.
    pub fn messages(&self, context: Context<'_>, outline: Option<&Outline>) -> Vec<Message> {
        let view = ProjectView { pass: self, context };
        let (mut modules, mut files) = (Vec::new(), Vec::new());
        for (module, done) in self.done.iter().enumerate().filter_map(|(module, done)| Some((module, done.get()?))) {
            let Some((file, _)) = done.file.as_ref().filter(|_| !done.record.diagnostics.is_empty()) else { continue };
            let all = done.record.diagnostics.iter().map(|it| Traced { diagnostic: it.clone(), places: Vec::new() });
            files.push(Faulty {
                identity: &self.identities[module],
                error_contexts: &done.error_contexts,
                diagnostics: all.collect(),
            });
            modules.push((module, &file.source, &done.missing));
        }
        context.driver.projects().add_related_places(&view, &mut files);

        let (mut messages, mut explainer) = (Vec::new(), outline.map(|outline| Explainer::new(view, outline)));
        for ((module, source, missing), mut file) in modules.into_iter().zip(files) {
            file.diagnostics.sort_by_key(|it| it.diagnostic.span.start);
            for Traced { mut diagnostic, places } in file.diagnostics {
                let is_it = |it: &&super::Missing| it.span == diagnostic.span && diagnostic.message == it.message;
                let related = match (missing.iter().find(is_it), &mut explainer) {
                    (Some(missing), Some(explainer)) if !self.is_library(module) => {
                        explainer.explain(module, missing, &mut diagnostic, messages.len())
                    }
                    _ => {
                        let all = places
                            .into_iter()
                            .map(|(it, label)| Some(Related { file: view.source(&it.file)?, span: it.span, label }));
                        Some(all.flatten().collect())
                    }
                };
                messages.extend(related.map(|related| (module, Message::Located(source.clone(), diagnostic, related))));
            }
        }
        match explainer {
            Some(explainer) => explainer.finish(messages),
            None => messages.into_iter().map(|(_, message)| message).collect(),
        }
    }

    /// If there are errors, here or `elsewhere`, reports all that there is to say. If not, the warnings are left to
    /// the later steps.
    pub fn report_errors(&self, context: Context<'_>, outline: Option<&Outline>, elsewhere: bool) -> Result<()> {
        self.take_fault()?;
        if !elsewhere && !self.has_failed() {
            return Ok(());
        }
        let messages = self.messages(context, outline);
        let has_errors = elsewhere || messages.iter().any(Message::is_error);
        context.driver.tell(messages);
        Err(if has_errors {
            Error::Source
        } else {
            Error::Internal("the front end gave neither code nor an error".to_owned())
        })
    }

    pub fn has_failed(&self) -> bool {
        self.done.iter().filter_map(|done| done.get()).any(|done| done.failed)
    }
}
