//! Finds the places that explain an error, by reading the files that its [context](crate::error_context) leads to.

use std::ops::Range;

use modc_source::index::{FileSpan, Traced};
use modc_source::report::{nearest, quote};

use crate::error_context::{Component, ErrorContext, ErrorContexts, Subject};
use crate::index::{IndexedName, Members, Walked};
use crate::syntax::ast::Symbol;
use crate::{Indexer, Namespace, Project};

/// How many of the components that a structure lacks are shown in its signature.
const MOST_SHOWN: usize = 5;

impl Component {
    /// The structure that it is in.
    fn owner(&self, outermost: &Members) -> Members {
        let inner = |members: Members, name| members.find(Namespace::Structure, name).unwrap_or_default().members;
        self.structures.iter().fold(outermost.clone(), inner)
    }

    fn find(&self, outermost: &Members) -> Option<IndexedName> {
        self.owner(outermost).find(self.namespace, &self.name)
    }
}

impl ErrorContexts {
    /// Adds places to the `errors` of a file, and may move one to its cause.
    pub fn add_places(&self, file: &str, errors: &mut [Traced], indexer: &mut Indexer, project: &dyn Project) {
        let needs_names = self.0.iter().any(|context| !matches!(context.subject, Subject::Namesakes(_)));
        let is_deep = self.0.iter().any(|context| matches!(context.subject, Subject::Unseen(..)));
        let walked = needs_names.then(|| indexer.walk(project, file, None, is_deep)).flatten().unwrap_or_default();
        let keys: Vec<(Range<usize>, String)> =
            errors.iter().map(|it| (it.diagnostic.span.clone(), it.diagnostic.message.clone())).collect();
        for ErrorContext { span, message, subject } in &self.0 {
            let Some(index) = keys.iter().position(|key| key.0 == span.range() && key.1 == *message) else { continue };
            let (error, matching) = (&mut errors[index], walked.matching_at(*span));
            match (subject, matching) {
                (Subject::Unmatched(component), Some(matching)) => unmatched(error, file, component, matching),
                (Subject::Lacking(components), Some(matching)) => lacking(error, components, matching),
                (Subject::Unseen(end, namespace, name), _) => unseen(error, &walked, *end, *namespace, name),
                (Subject::Namesakes(both), _) => namesakes(error, file, both, indexer, project),
                (_, None) => {}
            }
        }
    }
}

fn unmatched(error: &mut Traced, file: &str, component: &Component, [actual, wanted]: &[Members; 2]) {
    let (name, specification) = (quote(&component.name), component.find(wanted).and_then(|it| it.specification));
    // What counts of a structure that already has a signature is what that says.
    match component.find(actual).map(|it| (it.definition, it.specification)) {
        Some((_, Some(shown))) => error.places.push((shown, format!("the structure has {name} as this specifies it"))),
        Some((Some(definition), _)) if definition.file == file => {
            let span = std::mem::replace(&mut error.diagnostic.span, definition.span);
            let is_inside = specification.as_ref().is_some_and(|it| it.file == file && span.contains(&it.span.start));
            let matching = (FileSpan { file: definition.file, span }, "the two are matched here".to_owned());
            error.places.extend((!is_inside).then_some(matching));
        }
        Some((Some(definition), _)) => error.places.push((definition, format!("{name} is defined here"))),
        _ => {}
    }
    error.places.extend(specification.map(|place| (place, format!("{name} is specified here"))));
}

fn lacking(error: &mut Traced, components: &[Component], [actual, wanted]: &[Members; 2]) {
    for component @ Component { namespace, name, .. } in components.iter().take(MOST_SHOWN) {
        let specification = component.find(wanted).and_then(|it| it.specification);
        error.places.extend(specification.map(|place| (place, format!("{} is specified here", quote(name)))));
        let (has, specified) = (component.owner(actual), component.owner(wanted));
        let entries = has.entries();
        let others = entries.iter().filter(|((own, name), _)| own == namespace && specified.find(*own, name).is_none());
        if let Some(place) = has.hidden(*namespace, name) {
            error.places.push((place, format!("{} is defined here, but an earlier signature hides it", quote(name))));
        } else if let Some(near) = nearest(name, others.map(|((_, name), _)| name.as_str()))
            && let Some(place) = has.find(*namespace, &near.into()).and_then(|it| it.definition.or(it.specification))
        {
            error.places.push((place, format!("did you mean to call this {}?", quote(name))));
        }
    }
}

fn unseen(error: &mut Traced, walked: &Walked, end: u32, namespace: Namespace, name: &Symbol) {
    if let Some(place) = walked.structure_ending_at(end).and_then(|owner| owner.hidden(namespace, name)) {
        error.places.push((place, format!("{} is defined here", quote(name))));
        error.diagnostic.help = Some("the structure's signature does not specify it, and so hides it".to_owned());
    }
}

fn namesakes(error: &mut Traced, file: &str, both: &[(u64, Symbol); 2], indexer: &mut Indexer, project: &dyn Project) {
    let declarers = both.each_ref().map(|(id, _)| indexer.declaring_file(project, file, *id));
    for (((id, name), role), declarer) in both.iter().zip(["expected", "found"]).zip(declarers.clone()) {
        let subject = format!("the `{name}` that is {role}");
        match declarer.map(|declarer| indexer.origin(project, declarer, *id)) {
            Some(origin) => error.places.extend(origin.map(|(place, how)| (place, format!("{subject} is {how}")))),
            None if declarers == [None, None] => {}
            None => error.diagnostic.add_help(&format!("{subject} is the Basis Library's")),
        }
    }
}
