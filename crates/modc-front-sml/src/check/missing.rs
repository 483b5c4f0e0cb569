//! Explains the names that are not in scope, as far as the file itself can, and reports each cause once.
//!
//! The errors wait until the file has been checked, since the cause is often a declaration further down. What is left
//! unexplained goes to the caller, who knows the other files.

use modc_source::report::quote;

use super::Checker;
use super::lexical::Bound;
use super::lookup::{noun, suggest};
use super::state::{Cause, Unbound};
use crate::env::EnvEntry;
use crate::syntax::ast::{Dec, DecKind, Function, Ident, Span, Symbol};
use crate::{Missing, Namespace, library, syntax};

/// Past this many, no more are reported.
const MOST_MISSING: usize = 100;
/// How many of the structures in scope are searched for a name that lacks its qualifier.
const MOST_SEARCHED: usize = 50;

impl Checker<'_, '_> {
    pub(super) fn note_unbound(&mut self, namespace: Namespace, name: &Symbol, span: Span) {
        let part = library::offering(namespace, name);
        // Two uses of one unknown variable may well be two slips.
        let is_same = |it: &&mut Unbound| match part {
            Some(_) => it.part == part,
            None => namespace != Namespace::Value && (it.namespace, &it.name.name) == (namespace, name),
        };
        if let Some(first) = self.unbound.iter_mut().find(is_same) {
            first.more_uses += 1;
        } else if self.unbound.len() < MOST_MISSING {
            let (help, name) = (self.advice(namespace, name, part), Ident { name: name.clone(), span });
            self.unbound.push(Unbound { namespace, name, more_uses: 0, part, help, cause: None });
        }
    }

    fn advice(&mut self, namespace: Namespace, name: &Symbol, part: Option<library::BasisPart>) -> Option<String> {
        Some(match (namespace, name.as_str()) {
            (Namespace::Value, "use") => "list the files of a program in an `.mlb` file".into(),
            (Namespace::Value, "==") => "equality is `=`".into(),
            (Namespace::Value, "!=" | "/=") => "inequality is `<>`".into(),
            (Namespace::Value, "&&" | "||" | "or") => "`andalso` and `orelse` join conditions".into(),
            (Namespace::Value, "<-") => "`:=` assigns".into(),
            (_, text) if let Some(advice) = syntax::foreign_comment(text) => advice.into(),
            (Namespace::Structure, "PolyML") => {
                "modc has the Basis Library and MLton's extensions, but not those of Poly/ML".into()
            }
            _ if let Some(part) = part => part.advice(),
            _ => {
                let outer = self.imports.names(namespace);
                suggest(name, self.scope.names(namespace).chain(&outer)).or_else(|| self.qualified(namespace, name))?
            }
        })
    }

    /// Suggests one of the file's structures that has the name.
    fn qualified(&self, namespace: Namespace, name: &Symbol) -> Option<String> {
        let mut structures: Vec<_> = self.scope.names(Namespace::Structure).collect();
        structures.sort_unstable();
        let has_it = |structure: &&Symbol| match self.scope.find(Namespace::Structure, structure) {
            Some((Bound { entry: EnvEntry::Structure(env), .. }, _)) => env.find(namespace, name).is_some(),
            _ => false,
        };
        Some(format!("did you mean `{}.{name}`?", structures.into_iter().take(MOST_SEARCHED).find(has_it)?))
    }

    /// Looks among one list of declarations for those of the names that were missed in it, from the index `first` on.
    pub(super) fn explain_unbound<'d>(&mut self, first: usize, decs: impl Iterator<Item = &'d Dec>) {
        let (decs, source): (Vec<&Dec>, _) = (decs.collect(), self.source);
        for unbound in self.unbound[first..].iter_mut().filter(|it| it.cause.is_none()) {
            let at = decs.partition_point(|dec| dec.span.end <= unbound.name.span.start);
            if let Some((cause, help)) = decs.get(at).and_then(|_| unbound.find_cause(&decs, at, source)) {
                (unbound.cause, unbound.help) = (Some(cause), Some(help));
            }
        }
    }

    /// Gives the names that other files may explain.
    pub(super) fn report_unbound(&mut self) -> Vec<Missing> {
        let (all, mut missing, mut told) = (std::mem::take(&mut self.unbound), Vec::new(), Vec::new());
        let spoilt: Vec<(Span, &Ident)> =
            all.iter().filter_map(|it| Some((it.cause.as_ref()?.spoils?, &it.name))).collect();
        spoilt.iter().for_each(|(span, _)| self.report.drop_within(span.range()));
        for Unbound { namespace, name, more_uses, help, cause, .. } in &all {
            let follows = |(span, head): &(Span, &Ident)| {
                head.span != name.span && (span.range().contains(&name.span.range().start) || head.name == name.name)
            };
            match cause {
                _ if spoilt.iter().any(follows) && cause.as_ref().is_none_or(|it| it.spoils.is_none()) => {}
                Some(Cause { declaration, .. }) if told.contains(&declaration.span) => {}
                Some(Cause { message, declaration, label, .. }) => {
                    told.push(declaration.span);
                    self.report.error(name.span, message).related(declaration.span, label).maybe_help(help.clone());
                }
                None => {
                    let message = format!("there is no {} {}", noun(*namespace), quote(&name.name));
                    self.report.error(name.span, &message).maybe_help(help.clone());
                    let (namespace, span, uses) = (*namespace, name.span.range(), 1 + more_uses);
                    missing.push(Missing { namespace, name: name.name.clone(), span, message, uses });
                }
            }
        }
        missing
    }
}

impl Unbound {
    /// With the help. The name is used in the declaration with the index `at`.
    fn find_cause(&self, decs: &[&Dec], at: usize, source: &str) -> Option<(Cause, String)> {
        let (name, dec) = (quote(&self.name.name), decs[at]);
        let cause = |message: String, declaration: Ident, label: &str| Cause {
            message,
            declaration,
            label: label.to_owned(),
            spoils: None,
        };
        if let DecKind::Fun { functions, .. } = &dec.kind
            && let Some(before) = self.function_before(functions, source)
        {
            let message = format!("an `and` or a `fun` is missing before {name}");
            let help = format!("as it stands, this line continues the body of {}", quote(&before.name));
            let cause = cause(message, before.clone(), "the function before it begins here");
            return Some((Cause { spoils: Some(dec.span), ..cause }, help));
        }
        if let Some(own) = (!matches!(dec.kind, DecKind::Local(..))).then(|| self.declared_by(dec)).flatten() {
            let help = match &dec.kind {
                DecKind::Val { .. } => "`val` is not recursive; a function that calls itself needs `fun` or `val rec`",
                DecKind::Type(_) => "`type` is not recursive; a type that contains itself needs `datatype`",
                DecKind::Structure(_) => "inside a structure, its earlier components go by their short names",
                _ => "it can be named only after the declaration has ended",
            };
            let message = format!("{name} is used inside its own declaration");
            return Some((cause(message, own, "it is declared here"), help.to_owned()));
        }
        let hidden = decs[..at].iter().rev().find_map(|dec| match &dec.kind {
            DecKind::Local(hidden, _) => hidden.iter().rev().find_map(|dec| self.declared_by(dec)),
            _ => None,
        });
        if let Some(hidden) = hidden {
            let message = format!("the {} {name} is hidden by `local`", noun(self.namespace));
            let help = "only what stands between `in` and `end` is seen after a `local`";
            return Some((cause(message, hidden, "it is declared here, before the `in`"), help.to_owned()));
        }
        let (index, later) = (at + 1..decs.len()).find_map(|index| Some((index, self.declared_by(decs[index])?)))?;
        // If `and` could join the two, the keyword that it would replace and the name after that.
        let joint = match (&dec.kind, &decs[index].kind) {
            (DecKind::Fun { .. }, DecKind::Fun { functions, .. }) => Some(("fun", &functions[0].name)),
            (DecKind::Datatype(_), DecKind::Datatype(it)) if self.namespace == Namespace::Type => {
                Some(("datatype", &it.bindings[0].name))
            }
            _ => None,
        };
        let words = || source[decs[index].span.range()].split(|c: char| !c.is_alphanumeric() && !"_'.".contains(c));
        let mut partner = None;
        dec.each_declared(&mut |namespace, own| {
            if partner.is_none() && namespace == self.namespace && words().any(|word| word == own.name) {
                partner = Some(quote(&own.name));
            }
        });
        Some(match partner.zip(joint) {
            // All the names of that declaration are one error.
            Some((partner, (keyword, first))) => {
                let message =
                    format!("an `and` is missing: {partner} and {name} use each other, but are declared apart");
                let moving = if index == at + 1 { "" } else { "put the two next to each other, and " };
                let help = format!("{moving}write `and` for the `{keyword}` of {}", quote(&first.name));
                (cause(message, first.clone(), &format!("the declaration of {name} begins here, after that use")), help)
            }
            None => {
                let label = "it is declared here, after that use";
                let joining = if joint.is_some() { ", or join the two with `and`" } else { "" };
                let help = format!("a name is seen only below its declaration; move that up{joining}");
                (cause(format!("{name} is used before its declaration"), later, label), help)
            }
        })
    }

    fn declared_by(&self, dec: &Dec) -> Option<Ident> {
        dec.declared(self.namespace, &self.name.name)
    }

    /// If the name begins a line that looks like the head of a function, the function that this continues instead.
    fn function_before<'f>(&self, functions: &'f [Function], source: &str) -> Option<&'f Ident> {
        let before = &functions.iter().rfind(|it| it.name.span.start < self.name.span.start)?.name;
        let indent = |span: Span| source[..span.start as usize].rsplit('\n').next().unwrap_or_default();
        let (own, rest) = (indent(self.name.span), source[self.name.span.end as usize..].lines().next()?);
        let has_parameters = rest.split_whitespace().position(|word| word == "=").is_some_and(|index| index > 0);
        let is_head = own.trim().is_empty() && own.len() <= indent(before.span).len() && has_parameters;
        (self.namespace == Namespace::Value && is_head).then_some(before)
    }
}
