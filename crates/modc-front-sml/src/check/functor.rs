//! Functors (rules 54 and 86 of the Definition).
//!
//! A body is checked once, against its parameter's signature, and kept as a [`Body`]. An application only matches the
//! argument and realises the result. Its code is made later, by [`crate::instance`].

use std::collections::BTreeSet;
use std::sync::Arc;

use modc_plugin::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::state::OpenBody;
use super::{Checker, TyconKind};
use crate::env::{Env, EnvEntry, Functor, Location, Signature, Step};
use crate::syntax::ast::{self, Span};
use crate::term::{Application, BEFORE, Body, Segment};
use crate::types::{Generation, Realisation, Tycon, Type};

impl OpenBody {
    pub fn new(id: SmolStr, owner_functor: u64) -> OpenBody {
        OpenBody { id, owner_functor, ..OpenBody::default() }
    }

    /// An instance that stays in this body's module has its label before its paths, so no other path may begin so.
    fn make_labels_distinct(&mut self) {
        if self.applications.is_empty() {
            return;
        }
        let mut paths: BTreeSet<SmolStr> = self.globals.keys().cloned().collect();
        let (mut labels, mut counts) = (FxHashSet::<SmolStr>::default(), FxHashMap::<String, u32>::default());
        for Application { label, .. } in &mut self.applications {
            let start = format_smolstr!("{label}.");
            let is_taken = paths.range(start.clone()..).next().is_some_and(|path| path.starts_with(start.as_str()))
                || label.match_indices('.').any(|(end, _)| labels.contains(&label[..end]));
            if is_taken {
                let plain = label.replace('.', "-");
                let count = counts.entry(plain.clone()).and_modify(|count| *count += 1).or_insert(2);
                *label = format_smolstr!("{plain}#{count}");
            }
            // In `structure before = F (G (X))`, the inner instance must not get the identity of the code before a `G`.
            if let Some(rest) = label.strip_prefix(BEFORE) {
                *label = format_smolstr!("before#1-{rest}");
            }
            paths.insert(format_smolstr!("{label}."));
            labels.insert(label.clone());
        }
    }
}

impl Checker<'_, '_> {
    pub(super) fn in_functor(&self) -> bool {
        self.body.owner_functor != 0
    }

    pub(super) fn functor(&mut self, tree: &ast::Functor) -> Arc<Functor> {
        let count = self.body.paths.entry(format_smolstr!("functor {}", tree.name.name)).or_default();
        *count += 1;
        let path = if *count == 1 { tree.name.name.clone() } else { format_smolstr!("{}#{count}", tree.name.name) };
        let name = Name::new(&self.body.id, &path);
        let body = OpenBody::new(Body::id(name.module(), name.name()), name.digest().max(1));
        let outer = std::mem::replace(&mut self.body, body);
        let (items, locals) = (std::mem::take(&mut self.items), std::mem::take(&mut self.locals));
        let (mark, pending, was_partial) = (self.scope.mark(), self.pending.len(), self.scope.is_partial);
        let (monomorphic, start) = (self.monomorphic.len(), self.types.tick());
        self.scope.begin_closure();

        let signature = self.signature(&tree.signature);
        let parameter = match &tree.parameter {
            Some(parameter) => self.inside(&parameter.name, |this| this.parameter(&signature)),
            None => self.parameter(&signature),
        };
        let how = || format!("a parameter of the functor `{}`", tree.name.name);
        self.probe_origin(parameter.bound.iter(), tree.signature.span, how);
        let argument = parameter.env.clone().at(Location::hole(Step::Parameter));
        match &tree.parameter {
            Some(parameter) => self.declare(parameter, EnvEntry::Structure(argument)),
            None => self.scope.open(&argument),
        }
        let result = self.structure(&tree.body, true);
        self.settle(pending);
        self.scope.forget(mark);
        self.scope.is_partial = was_partial;
        self.uses.mark_all(&result);
        let result = self.close_result(&result, monomorphic, start);

        let (path, parameters) = (name.name().into(), parameter.bound.to_vec());
        let parameter_name = tree.parameter.as_ref().map(|it| it.name.clone());
        let body = Body { path, parameter_name, parameters, ..self.end_body(result.whereabouts()) };
        self.bodies.push(body);
        (self.body, self.items, self.locals) = (outer, items, locals);
        let (closure, default_types) = (self.scope.end_closure(), self.dialect.default_types);
        Arc::new(Functor { name, parameter, result, default_types, closure, export_ref: None })
    }

    /// The signature again, over new types of which nothing is known.
    fn parameter(&mut self, signature: &Signature) -> Arc<Signature> {
        let mut realisation = Realisation::default();
        let rename = |old: &Tycon| {
            let new = self.new_tycon(self.path_to(&old.name), old.arity, old.equality(), TyconKind::Parameter);
            realisation.insert(old, new.as_function());
            new
        };
        let bound: Vec<Tycon> = signature.bound.iter().map(rename).collect();
        Arc::new(Signature::new(bound, signature.env.realise(&mut realisation)))
    }

    fn end_segment(&mut self) {
        let (items, locals) = (std::mem::take(&mut self.items), std::mem::take(&mut self.locals));
        self.body.segments.push(Segment { items, locals });
    }

    /// Gives it as a file's top level.
    pub(super) fn end_body(&mut self, result: Location) -> Body {
        self.end_segment();
        self.body.make_labels_distinct();
        let OpenBody { segments, applications, .. } = std::mem::take(&mut self.body);
        Body { path: SmolStr::default(), parameter_name: None, parameters: Vec::new(), segments, applications, result }
    }

    pub(super) fn apply_functor(
        &mut self,
        functor: &Functor,
        actual: &Env,
        label: SmolStr,
        [span, argument]: [Span; 2],
    ) -> Env {
        let is_converted = functor.default_types != self.dialect.default_types;
        let converted = is_converted.then(|| self.argument_for_library(actual, &functor.parameter, argument));
        let (found, argument) =
            self.match_signature(converted.as_ref().unwrap_or(actual), &functor.parameter, argument);
        self.uses.mark_location(&argument);
        let bound = &functor.parameter.bound;
        let types: Vec<Type> =
            bound.iter().map(|tycon| found.get(tycon).cloned().unwrap_or_else(Type::error)).collect();

        let name: Name = self.unique_name("application", &label);
        let generation = Generation {
            functor: functor.name.digest().max(1),
            seed: name.digest(),
            owner_functor: self.body.owner_functor,
            prefix: self.prefix.clone(),
            born: self.types.tick(),
        };
        let functions = bound.iter().map(|tycon| tycon.id).zip(types.iter().cloned());
        let (born, mut realisation) = (generation.born, Realisation::of_application(functions, generation));
        let (result, copied) = functor.result.retype(&mut realisation);
        let made = realisation.images().filter(|tycon| tycon.born == born);
        self.probe_origin(made, span, || "made by this application".into());
        if !self.has_room_for(copied, span) {
            return Env::partial();
        }
        let result = result.at(Location::hole(Step::Result(name.clone())));
        self.end_segment();
        self.body.applications.push(Application { name, label, functor: functor.name.clone(), types, argument, span });
        if is_converted { self.imports.view(|view| view.structure(&result)) } else { result }
    }

    /// What one of the library's functors gets from a program with other default types.
    fn argument_for_library(&mut self, actual: &Env, signature: &Arc<Signature>, span: Span) -> Env {
        let seen = self.imports.view(|view| view.signature(signature));
        let matched = self.ascribe(actual, &seen, false, span);
        // The view is a new structure, which no longer tells where its members were declared.
        self.uses.mark_all(&matched);
        self.imports.view(|view| view.argument(&matched, &signature.env, &self.types))
    }
}
