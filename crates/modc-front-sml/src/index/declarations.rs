//! The walk over declarations, expressions, patterns and types.

use modc_source::index::Kind;

use super::members::Key;
use super::walker::Walker;
use super::{IndexedName, Members};
use crate::Namespace;
use crate::syntax::ast::{
    Datatypes, Dec, DecKind, ExceptionBinding, Exp, ExpKind, Function, Ident, Pat, PatKind, Path, Rule, Span, Ty,
    TyKind, TypeBinding,
};

type Bound = Vec<(Key, IndexedName)>;

impl Walker<'_> {
    pub fn declarations(&mut self, decs: &[Dec]) {
        decs.iter().for_each(|dec| self.declaration(dec));
    }

    fn declaration(&mut self, dec: &Dec) {
        match &dec.kind {
            DecKind::Val { plain, recursive, .. } => self.values(plain, recursive),
            DecKind::Fun { functions, .. } => self.functions(functions),
            DecKind::Type(bindings) => self.abbreviations(bindings),
            DecKind::Datatype(datatypes) => self.datatypes(datatypes),
            DecKind::Replicate(name, path) => self.replicate(name, path),
            DecKind::Abstype(datatypes, body) => {
                let start = self.mark();
                self.datatypes(datatypes);
                let shown = self.bound_by(body);
                let types = self.leave(start).into_iter().filter(|((namespace, _), _)| *namespace == Namespace::Type);
                self.bind(
                    types.map(|(key, item)| (key, IndexedName { members: Members::Unknown, ..item })).chain(shown),
                );
            }
            DecKind::Exception(bindings) => self.bind_all(bindings, |this, binding| match binding {
                ExceptionBinding::New(name, ty) => this.constructor(name, ty.as_ref(), Kind::Exception),
                ExceptionBinding::Alias(name, path) => {
                    this.resolve_path(Namespace::Value, path);
                    this.constructor(name, None, Kind::Exception)
                }
            }),
            DecKind::Local(hidden, shown) => {
                let shown = self.scoped(|this| {
                    this.declarations(hidden);
                    this.bound_by(shown)
                });
                self.bind(shown);
            }
            DecKind::Open(paths) => {
                let all: Vec<_> = paths.iter().map(|path| self.resolve_path(Namespace::Structure, path)).collect();
                all.iter().for_each(|structure| self.open(&structure.members));
            }
            DecKind::Structure(bindings) => self.bind_all(bindings, |this, (name, structure)| {
                let members = this.symbol(name, Kind::Module, structure.span, |this| this.structure(structure));
                this.define(Namespace::Structure, name, IndexedName { members, ..IndexedName::default() })
            }),
            DecKind::Signature(bindings) => self.bind_all(bindings, |this, (name, signature)| {
                let members = this.symbol(name, Kind::Signature, signature.span, |this| this.signature(signature));
                this.define(Namespace::Signature, name, IndexedName { members, ..IndexedName::default() })
            }),
            DecKind::Functor(functors) => self.bind_all(functors, Self::functor),
            DecKind::Overload(overload) => {
                self.ty(&overload.ty);
                overload.variants.iter().for_each(|path| _ = self.resolve_path(Namespace::Value, path));
                let bound = self.define(Namespace::Value, &overload.name, IndexedName::default());
                self.bind([bound]);
            }
        }
    }

    /// What some declarations bind, which is not in scope afterwards.
    pub fn bound_by(&mut self, decs: &[Dec]) -> Bound {
        let mark = self.mark();
        self.declarations(decs);
        self.leave(mark)
    }

    /// Bindings that `and` joins do not see each other.
    pub fn bind_all<T>(&mut self, bindings: &[T], walk: impl Fn(&mut Self, &T) -> (Key, IndexedName)) {
        let bound: Bound = bindings.iter().map(|binding| walk(self, binding)).collect();
        self.bind(bound);
    }

    fn values(&mut self, plain: &[Rule], recursive: &[Rule]) {
        let mut bound = Bound::new();
        for rule in plain {
            let first = bound.len();
            self.pattern(&rule.pat, &mut bound);
            self.value(rule, &bound[first..]);
        }
        let own: Vec<Bound> = recursive.iter().map(|rule| self.variables([&rule.pat])).collect();
        self.bind(own.iter().flatten().cloned());
        recursive.iter().zip(&own).for_each(|(rule, own)| self.value(rule, own));
        self.bind(bound);
    }

    /// Walks the body of a binding, under the first of its variables in the outline.
    fn value(&mut self, rule: &Rule, variables: &[(Key, IndexedName)]) {
        let kind = if matches!(rule.body.kind, ExpKind::Fn(_)) { Kind::Function } else { Kind::Variable };
        let mut names = variables.iter().filter_map(|((_, name), item)| {
            let span = &item.definition.as_ref()?.span;
            Some(Ident { name: name.clone(), span: Span { start: span.start as u32, end: span.end as u32 } })
        });
        match names.next() {
            Some(name) => self.symbol(&name, kind, rule.body.span, |this| this.expression(&rule.body)),
            None => self.expression(&rule.body),
        }
        names.for_each(|name| self.symbol(&name, kind, name.span, |_| ()));
    }

    fn functions(&mut self, functions: &[Function]) {
        let own: Bound =
            functions.iter().map(|it| self.define(Namespace::Value, &it.name, IndexedName::default())).collect();
        self.bind(own.iter().cloned());
        for (Function { name, clauses }, (_, item)) in functions.iter().zip(&own) {
            let extent = clauses[0].params[0].span.to(clauses[clauses.len() - 1].body.span);
            clauses[1..].iter().for_each(|it| self.mention(&Ident { name: name.name.clone(), span: it.name }, item));
            self.symbol(name, Kind::Function, extent, |this| {
                clauses.iter().for_each(|clause| this.clause(&clause.params, &clause.body));
            });
        }
    }

    fn clause(&mut self, params: &[Pat], body: &Exp) {
        if self.is_deep {
            let bound = self.variables(params);
            self.scoped(|this| {
                this.bind(bound);
                this.expression(body);
            });
        }
    }

    pub fn abbreviations(&mut self, bindings: &[TypeBinding]) {
        self.bind_all(bindings, |this, TypeBinding { name, ty, .. }| {
            this.symbol(name, Kind::Type, ty.span, |this| this.ty(ty));
            this.define(Namespace::Type, name, IndexedName::default())
        });
    }

    pub fn datatypes(&mut self, Datatypes { bindings, withtype }: &Datatypes) {
        let types: Bound =
            bindings.iter().map(|it| self.define(Namespace::Type, &it.name, IndexedName::default())).collect();
        self.bind(types.iter().cloned());
        self.abbreviations(withtype);
        for (binding, (key, item)) in bindings.iter().zip(types) {
            let last = binding.constructors.last().map(|(name, ty)| ty.as_ref().map_or(name.span, |ty| ty.span));
            let constructors: Bound = self.symbol(&binding.name, Kind::Type, last.unwrap_or_default(), |this| {
                let all = binding.constructors.iter();
                all.map(|(name, ty)| this.constructor(name, ty.as_ref(), Kind::Constructor)).collect()
            });
            self.bind([(key, IndexedName { members: constructors.iter().cloned().collect(), ..item })]);
            self.bind(constructors);
        }
    }

    pub fn constructor(&mut self, name: &Ident, argument: Option<&Ty>, kind: Kind) -> (Key, IndexedName) {
        let extent = argument.map_or(name.span, |ty| ty.span);
        self.symbol(name, kind, extent, |this| argument.into_iter().for_each(|ty| this.ty(ty)));
        self.define(Namespace::Value, name, IndexedName { is_constructor: true, ..IndexedName::default() })
    }

    pub fn replicate(&mut self, name: &Ident, path: &Path) {
        let mut constructors = self.resolve_path(Namespace::Type, path).members.entries();
        if self.in_signature {
            // This is where the signature says that they exist.
            let (_, own) = self.define(Namespace::Type, name, IndexedName::default());
            constructors
                .iter_mut()
                .for_each(|(_, it)| it.specification = it.specification.take().or(own.specification.clone()));
        }
        self.symbol(name, Kind::Type, path.span, |_| ());
        let item = IndexedName { members: constructors.iter().cloned().collect(), ..IndexedName::default() };
        constructors.push(self.define(Namespace::Type, name, item));
        self.bind(constructors);
    }

    pub fn ty(&mut self, ty: &Ty) {
        match &ty.kind {
            _ if !self.is_deep => {}
            TyKind::Var(_) => {}
            TyKind::Record(fields) => fields.iter().for_each(|(_, ty)| self.ty(ty)),
            TyKind::Tuple(parts) => parts.iter().for_each(|ty| self.ty(ty)),
            TyKind::Function(from, to) => [from, to].into_iter().for_each(|ty| self.ty(ty)),
            TyKind::Apply(args, path) => {
                args.iter().for_each(|ty| self.ty(ty));
                self.resolve_path(Namespace::Type, path);
            }
        }
    }

    fn variables<'p>(&mut self, pats: impl IntoIterator<Item = &'p Pat>) -> Bound {
        let mut bound = Bound::new();
        pats.into_iter().for_each(|pat| self.pattern(pat, &mut bound));
        bound
    }

    fn pattern(&mut self, pat: &Pat, bound: &mut Bound) {
        match &pat.kind {
            PatKind::Name(path) if path.structures.is_empty() && !self.is_constructor(&path.name) => {
                bound.push(self.define(
                    Namespace::Value,
                    &Ident { name: path.name.clone(), span: path.span },
                    IndexedName::default(),
                ));
            }
            PatKind::Name(path) | PatKind::Construct(path, _) if self.is_deep => {
                self.resolve_path(Namespace::Value, path);
            }
            PatKind::Layered(name, _) => bound.push(self.define(Namespace::Value, name, IndexedName::default())),
            PatKind::Typed(_, ty) => self.ty(ty),
            PatKind::Or(alternatives) => return self.alternatives(alternatives, bound),
            _ => {}
        }
        pat.parts().for_each(|part| self.pattern(part, bound));
    }

    /// The first defines the variables, and the others mention them.
    fn alternatives(&mut self, alternatives: &[Pat], bound: &mut Bound) {
        let (first, noted) = (self.variables(&alternatives[..1]), self.walked.index.mentions.len());
        for (key, later) in self.variables(&alternatives[1..]) {
            let Some((_, item)) = first.iter().find(|(own, _)| *own == key) else { continue };
            let mentions = self.walked.index.mentions[noted..].iter_mut();
            mentions
                .filter(|it| it.definition == later.definition)
                .for_each(|it| it.definition = item.definition.clone());
        }
        bound.extend(first);
    }

    fn expression(&mut self, exp: &Exp) {
        match &exp.kind {
            _ if !self.is_deep => {}
            ExpKind::Literal(_) | ExpKind::Selector(_) => {}
            ExpKind::Name(path) => _ = self.resolve_path(Namespace::Value, path),
            ExpKind::Record(fields) => fields.iter().for_each(|(_, field)| self.expression(field)),
            ExpKind::Tuple(items) | ExpKind::List(items) | ExpKind::Vector(items) | ExpKind::Sequence(items) => {
                items.iter().for_each(|item| self.expression(item));
            }
            ExpKind::Let(decs, body) => self.scoped(|this| {
                let outlined = this.walked.index.symbols.len();
                this.declarations(decs);
                // An outline has the local functions, but not every local variable.
                let local = this.walked.index.symbols.split_off(outlined);
                let kept =
                    local.into_iter().flat_map(|it| if it.kind == Kind::Variable { it.children } else { vec![it] });
                this.walked.index.symbols.extend(kept);
                this.expression(body);
            }),
            ExpKind::Apply(a, b) | ExpKind::AndAlso(a, b) | ExpKind::OrElse(a, b) | ExpKind::While(a, b) => {
                [a, b].into_iter().for_each(|part| self.expression(part));
            }
            ExpKind::If(a, b, c) => [a, b, c].into_iter().for_each(|part| self.expression(part)),
            ExpKind::Typed(inner, ty) => {
                self.expression(inner);
                self.ty(ty);
            }
            ExpKind::Raise(inner) => self.expression(inner),
            ExpKind::Handle(first, rules) | ExpKind::Case(first, rules) => {
                self.expression(first);
                self.rules(rules);
            }
            ExpKind::Fn(rules) => self.rules(rules),
            ExpKind::Primitive(_, ty) => self.ty(ty),
            ExpKind::Import(import) => self.ty(&import.ty),
        }
    }

    fn rules(&mut self, rules: &[Rule]) {
        rules.iter().for_each(|rule| self.clause(std::slice::from_ref(&rule.pat), &rule.body));
    }
}
