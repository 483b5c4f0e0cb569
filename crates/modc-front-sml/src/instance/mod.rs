//! Makes the code of each application of a functor, from terms that were checked once.
//!
//! This is Elsman's *static interpretation* of modules (ICFP 1999). Standard ML applies no functor inside an expression,
//! so the [`plan`] knows every instance from the interfaces alone. An instance then gets its argument's types and values
//! in place of the holes ([`resolve`]) and is lowered, with no inference. The argument thus decides the layouts of the
//! body's constructors, its calling conventions, its primitives and its equality.

mod plan;
mod planner;
mod resolve;

use std::sync::Arc;

use modc_plugin::{Module, Name};
use modc_source::Diagnostic;
use modc_source::report::Report;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::check::read_in_place;
use crate::env::Access;
use crate::interface::{Graph, StoredBody};
use crate::lower::{self, ResolvedSegment};
use crate::syntax::ast::Span;
use crate::term::{Body, Mapping, Pattern, TermKind};
use crate::types::Type;
use crate::{Terms, unoffered};
use plan::MOST_INSTANCES;
pub use plan::{CheckedFiles, Cuts, Group, Piece, Plan};
pub use planner::{Consulted, Planner};
use resolve::{At, Resolver};

/// How many megabytes of stored terms the instances of one group may have.
const MOST_MEGABYTES: usize = 128;

/// The code of a module, unless there is an error, and what there is to say of it.
type LoweredPiece = (Option<Module>, Vec<Diagnostic>);

pub struct Lowered {
    pub pieces: Vec<LoweredPiece>,
    pub consulted: Vec<Consulted>,
}

/// Its methods give `None` if an interface is missing, or is not the one that another was checked against.
impl Planner {
    /// Lowers one of a file's groups. A file that `is_main` has no clients, so its earlier pieces keep their names.
    pub fn lower(
        &self,
        file: &SmolStr,
        group: usize,
        is_main: bool,
        sources: &mut dyn CheckedFiles,
    ) -> Option<Lowered> {
        let plan = self.plan(file, sources)?;
        let resolver = Resolver::new(self, sources, file, plan.clone(), group);
        Lowering { plan: &plan, group: plan.groups.get(group)?, resolver, bodies: FxHashMap::default() }.lower(is_main)
    }

    /// Lowers each functor of these files that none of them applies, with a hole for each value of its parameter: one
    /// of a module that is named as the parameter is. Each module comes with its file.
    pub fn lower_unapplied(&self, files: &[SmolStr], sources: &mut dyn CheckedFiles) -> Option<Vec<(SmolStr, Module)>> {
        let plans: Vec<_> = files.iter().map(|file| self.plan(file, sources)).collect::<Option<_>>()?;
        let applied: FxHashSet<_> = plans.iter().flat_map(|plan| &plan.instances).map(|it| &it.body).collect();
        let mut modules = Vec::new();
        for file in files {
            let interface = sources.interface(file)?;
            for (index, outline) in interface.application_table.outlines.iter().enumerate() {
                let id = Body::id(file, &outline.path);
                if applied.contains(&id) {
                    continue;
                }
                let plan = Arc::new(Plan::new(interface.clone(), index, id.clone(), self.cuts, sources)?);
                let resolver = Resolver::new(self, sources, &id, plan.clone(), 0);
                let lowering = Lowering { plan: &plan, group: &plan.groups[0], resolver, bodies: FxHashMap::default() };
                let codes = lowering.lower(false)?.pieces.into_iter().filter_map(|(code, _)| code);
                modules.extend(codes.map(|module| (file.clone(), module)));
            }
        }
        Some(modules)
    }
}

struct Lowering<'a> {
    plan: &'a Plan,
    group: &'a Group,
    resolver: Resolver<'a>,
    /// By their ids.
    bodies: FxHashMap<SmolStr, Stored>,
}

struct Stored {
    terms: Arc<Terms>,
    graph: Graph,
    body: StoredBody,
}

impl Lowering<'_> {
    fn lower(mut self, is_main: bool) -> Option<Lowered> {
        let (plan, root) = (self.plan, self.group.instances[0]);
        let applied_at = match self.read_bodies()? {
            Ok(applied_at) => applied_at,
            Err(report) => {
                let mut pieces: Vec<_> = self.group.pieces.iter().map(|_| (None, Vec::new())).collect();
                pieces.last_mut()?.1 = report.diagnostics().to_vec();
                return Some(Lowered { pieces, consulted: Vec::new() });
            }
        };
        let (own, mut pieces) = (self.bodies[&plan.instances[root].body].terms.clone(), Vec::new());
        for piece in self.group.pieces.iter().map(|index| &plan.pieces[*index]) {
            let part = |&(instance, segment): &(usize, usize)| self.part(instance, segment, applied_at[&instance]);
            let (parts, mut report) = (piece.segments.iter().map(part).collect::<Option<Vec<_>>>()?, Report::default());
            unoffered::check(&piece.identity, &parts, &mut report);
            let library = &mut |structure: &str, name: &str| self.resolver.library_value(structure, name);
            let code = lower::module(&piece.identity, &parts, &own, library, &mut report);
            report.sort();
            pieces.push((code, report.diagnostics().to_vec()));
        }
        self.export(pieces.iter_mut().filter_map(|(code, _)| code.as_mut()).collect(), is_main)?;
        Some(Lowered { pieces, consulted: self.resolver.consulted() })
    }

    /// Gives for each instance the application that stands for its places, if it is not from the root's file.
    fn read_bodies(&mut self) -> Option<Result<FxHashMap<usize, Option<Span>>, Report>> {
        let (instances, mut report) = (&self.plan.instances, Report::default());
        let (root, mut bytes) = (&instances[self.group.instances[0]], 0);
        // For each instance, the application in the root's file that is nearest to it.
        let mut nearest = FxHashMap::<usize, Option<Span>>::default();
        for &index in &self.group.instances {
            let (instance, path) = (&instances[index], &instances[index].outline().path);
            self.resolver.enter((0, index))?;
            if !self.bodies.contains_key(&instance.body) {
                let terms = self.resolver.sources.terms(instance.interface.module(), path.is_empty())?;
                let (graph, body) = terms.body(path)?;
                self.bodies.insert(instance.body.clone(), Stored { terms, graph, body });
            }
            let application = match instance.parent.filter(|(parent, _)| nearest.contains_key(parent)) {
                Some((parent, index)) if Arc::ptr_eq(&instances[parent].interface, &root.interface) => {
                    Some(*self.bodies[&instances[parent].body].body.spans.get(index)?)
                }
                Some((parent, _)) => nearest[&parent],
                None => None,
            };
            nearest.insert(index, application);
            bytes += application.map_or(Some(0), |_| self.bodies[&instance.body].terms.bytes(path).map(<[u8]>::len))?;
            if let Some(span) = application.filter(|_| bytes > MOST_MEGABYTES << 20) {
                report.error(span, format!("the functors that are applied here have over {MOST_MEGABYTES} MB of code"));
                return Some(Err(report));
            }
        }
        if let Some(index) = self.plan.excess {
            let span = *self.bodies[&root.body].body.spans.get(index)?;
            report.error(span, format!("with this, the file applies functors more than {MOST_INSTANCES} times"));
            return Some(Err(report));
        }
        let is_foreign = |index: usize| !Arc::ptr_eq(&instances[index].interface, &root.interface);
        Some(Ok(nearest.into_iter().map(|(index, span)| (index, span.filter(|_| is_foreign(index)))).collect()))
    }

    fn part(&mut self, instance: usize, segment: usize, applied_at: Option<Span>) -> Option<ResolvedSegment> {
        let Stored { terms, graph, body } = &self.bodies[&self.plan.instances[instance].body];
        let (resolver, (accesses, types)) = (&mut self.resolver, Default::default());
        let mut filler = Filler { resolver, at: (0, instance), graph, accesses, types, has_failed: false };
        let segment = body.segments.get(segment)?.map(&mut filler);
        (!filler.has_failed).then(|| ResolvedSegment {
            segment,
            terms: terms.clone(),
            is_of_functor: body.reachable.is_none(),
            applied_at,
        })
    }

    /// Each module exports what the group's other modules name, and what any other group can.
    fn export(&mut self, mut modules: Vec<&mut Module>, is_main: bool) -> Option<()> {
        let (instances, root) = (&self.plan.instances, self.group.instances[0]);
        let mut locations = Vec::new();
        for (index, instance) in self.group.instances.iter().map(|&index| (index, &instances[index])) {
            for (applied, child) in instance.outline().applications.iter().zip(&instance.children) {
                if instances[*child].group != instance.group {
                    locations.push((
                        (0, index),
                        Some(instance.interface.application_table.graph()?.location(applied.argument)?.clone()),
                    ));
                }
            }
        }
        let mut names = self.resolver.definitions_at(locations);
        let Stored { graph, body, .. } = &self.bodies[&instances[root].body];
        let reachable = body.reachable.and_then(|node| graph.location(node)).cloned();
        let mut offered = self.resolver.definitions_at(vec![((0, root), reachable)]);
        offered.retain(|name| !is_main || root != 0 || *name.module() == self.group.identity);
        names.append(&mut offered);
        names.extend(modules.iter().filter(|_| modules.len() > 1).flat_map(|module| module.imports()));
        names.sort_unstable();
        names.dedup();
        for module in &mut modules {
            let (first, own) =
                (names.partition_point(|name| name.module() < module.name()), SmolStr::new(module.name()));
            module.export(names[first..].iter().take_while(|name| name.module() == own).map(Name::name)).ok()?;
        }
        Some(())
    }
}

/// Copies stored terms for one instance.
struct Filler<'a, 'r> {
    resolver: &'a mut Resolver<'r>,
    at: At,
    graph: &'a Graph,
    /// These two go by node.
    accesses: FxHashMap<u32, Access>,
    types: FxHashMap<u32, Type>,
    has_failed: bool,
}

impl Filler<'_, '_> {
    fn or_fail<T>(&mut self, found: Option<T>, instead: impl FnOnce() -> T) -> T {
        self.has_failed |= found.is_none();
        found.unwrap_or_else(instead)
    }
}

impl Mapping<u32, u32> for Filler<'_, '_> {
    type Access = Access;
    type Type = Type;

    fn access(&mut self, node: &u32) -> Access {
        if !self.accesses.contains_key(node) {
            let found = self.graph.access(*node).and_then(|access| self.resolver.access(self.at, access));
            let access = self.or_fail(found, || Access::Absent);
            self.accesses.insert(*node, access);
        }
        self.accesses[node].clone()
    }

    fn ty(&mut self, node: &u32) -> Type {
        match self.graph.ty(*node) {
            Some(ty) if !ty.is_open() => ty.clone(),
            _ if let Some(known) = self.types.get(node) => known.clone(),
            stored => {
                let found = stored.and_then(|ty| self.resolver.ty(self.at, ty));
                let ty = self.or_fail(found, Type::error);
                self.types.entry(*node).or_insert(ty).clone()
            }
        }
    }

    fn name(&mut self, name: &Name) -> Name {
        let found = self.resolver.name(self.at, name);
        self.or_fail(found, || name.clone())
    }

    fn finish_term(&mut self, kind: &mut TermKind) {
        if let TermKind::Apply(function, args) = kind {
            read_in_place(function, &mut args[0]);
        }
    }

    /// The argument of a converted constructor is converted before it is matched.
    fn finish_pattern(&mut self, pattern: &mut Pattern) {
        let Pattern::Construct(access, span, argument) = pattern else { return };
        self.has_failed |= access.constructor().is_none();
        for it in access.conversions() {
            let convert = |inner| Box::new(Pattern::Converted(it.conversion.clone(), it.owner, *span, inner));
            *argument = argument.take().map(convert);
        }
    }
}
