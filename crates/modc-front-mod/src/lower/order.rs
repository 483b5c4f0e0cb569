//! Explains an unknown name that the file does define, but too late.

use modc_source::Diagnostic;
use modc_source::index::{Kind, Symbol};
use modc_source::report::quote;

use crate::index::outline;
use crate::syntax::Span;

/// Rewords the errors at the `unknown` names. Of several about one definition, only the first stays.
pub(super) fn explain(diagnostics: &mut Vec<Diagnostic>, unknown: &[Span], source: &str) {
    let (symbols, mut told) = (outline(source), Vec::new());
    diagnostics.retain_mut(|error| {
        let is_unknown = unknown.iter().any(|span| span.range() == error.span);
        let Some(definition) = is_unknown.then(|| reword(error, &symbols, source)).flatten() else { return true };
        let is_first = !told.contains(&definition);
        told.push(definition);
        is_first
    });
}

/// Gives where the name is defined, if that is in the declaration with the error or after it. The innermost counts.
fn reword(error: &mut Diagnostic, symbols: &[Symbol], source: &str) -> Option<usize> {
    let (name, at) = (&source[error.span.clone()], symbols.partition_point(|it| it.extent.end <= error.span.start));
    let user = symbols.get(at).filter(|it| it.extent.contains(&error.span.start));
    if let Some(found) = user.and_then(|user| reword(error, &user.children, source)) {
        return Some(found);
    }
    let constructors = |it: &'_ Symbol| if it.kind == Kind::Type { it.children.len() } else { 0 };
    let mut later = symbols[at..].iter().flat_map(|it| it.children[..constructors(it)].iter().chain([it]));
    let definition = later.find(|it| it.name == name && it.kind != Kind::Type)?;
    let mut words = source[definition.extent.clone()].split(|c: char| !c.is_alphanumeric() && !"_'.".contains(c));
    let (name, is_function) = (quote(name), definition.kind == Kind::Function);
    let (message, help) = match user {
        Some(user) if user.span == definition.span => (
            format!("{name} is used inside its own definition"),
            if is_function { "only `fun` is recursive" } else { "it can be named only after that has ended" }
                .to_owned(),
        ),
        Some(user) if is_function && user.kind == Kind::Function && words.any(|word| word == user.name) => (
            format!("an `and` is missing: {} and {name} use each other, but are defined apart", quote(&user.name)),
            format!("define the two in one `fun`, with `and` before {name}"),
        ),
        _ => (
            format!("{name} is used before its definition"),
            "a name is seen only below its definition; move that up".to_owned(),
        ),
    };
    (error.message, error.help) = (message, Some(help));
    error.related.push((definition.span.clone(), "it is defined here".to_owned()));
    Some(definition.span.start)
}
