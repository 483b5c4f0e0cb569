//! Copies terms from one form of their accesses and types to another.

use modc_plugin::Name;

use super::{Binding, Function, Item, LocalInfo, Pattern, Rules, Segment, Term, TermKind};

/// From accesses `A` and types `T`.
pub(crate) trait Mapping<A, T>: Sized {
    type Access;
    type Type;

    fn access(&mut self, access: &A) -> Self::Access;

    fn ty(&mut self, ty: &T) -> Self::Type;

    /// For what an item defines.
    fn name(&mut self, name: &Name) -> Name {
        name.clone()
    }

    /// Sees each term once its parts are copied.
    fn finish_term(&mut self, _kind: &mut TermKind<Self::Access, Self::Type>) {}

    fn finish_pattern(&mut self, _pattern: &mut Pattern<Self::Access, Self::Type>) {}
}

impl<A, T> Segment<A, T> {
    pub fn map<M: Mapping<A, T>>(&self, m: &mut M) -> Segment<M::Access, M::Type> {
        let mut item = |item: &Item<A, T>| match item {
            Item::Function(name, function) => Item::Function(m.name(name), function.map(m)),
            Item::Value(name, binding, globals) => {
                let globals = globals.iter().map(|(local, global)| (*local, m.name(global))).collect();
                Item::Value(m.name(name), binding.map(m), globals)
            }
        };
        let items = self.items.iter().map(&mut item).collect();
        let local = |it: &LocalInfo<T>| LocalInfo {
            name: it.name.clone(),
            span: it.span,
            ty: m.ty(&it.ty),
            is_passed: it.is_passed,
        };
        Segment { items, locals: self.locals.iter().map(local).collect() }
    }
}

impl<A, T> Function<A, T> {
    fn map<M: Mapping<A, T>>(&self, m: &mut M) -> Function<M::Access, M::Type> {
        Function { rules: self.rules.map(m), passing: self.passing.clone(), ty: m.ty(&self.ty), span: self.span }
    }
}

impl<A, T> Binding<A, T> {
    fn map<M: Mapping<A, T>>(&self, m: &mut M) -> Binding<M::Access, M::Type> {
        match self {
            Binding::Value(rows, term, span) => {
                Binding::Value(rows.iter().map(|row| patterns(row, m)).collect(), term.map(m), *span)
            }
            Binding::Functions(group) => Binding::Functions(group.iter().map(|(own, it)| (*own, it.map(m))).collect()),
            Binding::Exception(token) => Binding::Exception(*token),
        }
    }
}

impl<A, T> Rules<A, T> {
    fn map<M: Mapping<A, T>>(&self, m: &mut M) -> Rules<M::Access, M::Type> {
        Rules { patterns: self.patterns.iter().map(|row| patterns(row, m)).collect(), bodies: terms(&self.bodies, m) }
    }
}

fn terms<A, T, M: Mapping<A, T>>(all: &[Term<A, T>], m: &mut M) -> Vec<Term<M::Access, M::Type>> {
    all.iter().map(|term| term.map(m)).collect()
}

fn patterns<A, T, M: Mapping<A, T>>(all: &[Pattern<A, T>], m: &mut M) -> Vec<Pattern<M::Access, M::Type>> {
    all.iter().map(|pattern| pattern.map(m)).collect()
}

impl<A, T> Term<A, T> {
    fn map<M: Mapping<A, T>>(&self, m: &mut M) -> Term<M::Access, M::Type> {
        use TermKind::*;
        let mut kind = match &self.kind {
            Overloaded(chosen) => return chosen.get().expect("a file without errors has chosen").map(m),
            Literal(literal, ty) => Literal(literal.clone(), m.ty(ty)),
            Use(access, ty, status) => Use(m.access(access), m.ty(ty), *status),
            Record(fields) => Record(fields.iter().map(|(index, field)| (*index, field.map(m))).collect()),
            Selector(label, ty) => Selector(label.clone(), m.ty(ty)),
            List(items) => List(terms(items, m)),
            Vector(items, ty) => Vector(terms(items, m), m.ty(ty)),
            Sequence(steps) => Sequence(terms(steps, m)),
            Let(bindings, body) => Let(bindings.iter().map(|it| it.map(m)).collect(), Box::new(body.map(m))),
            Apply(head, args) => Apply(Box::new(head.map(m)), terms(args, m)),
            If(parts) => If(Box::new([parts[0].map(m), parts[1].map(m), parts[2].map(m)])),
            While(parts) => While(Box::new([parts[0].map(m), parts[1].map(m)])),
            Case(subject, rules) => Case(Box::new(subject.map(m)), rules.map(m)),
            Handle(body, rules) => Handle(Box::new(body.map(m)), rules.map(m)),
            Raise(raised) => Raise(Box::new(raised.map(m))),
            Fn(rules, ty) => Fn(rules.map(m), m.ty(ty)),
            Coerced(inner, conversion) => Coerced(Box::new(inner.map(m)), conversion.clone()),
        };
        m.finish_term(&mut kind);
        Term { kind, span: self.span }
    }
}

impl<A, T> Pattern<A, T> {
    fn map<M: Mapping<A, T>>(&self, m: &mut M) -> Pattern<M::Access, M::Type> {
        use Pattern::*;
        let mut pattern = match self {
            Any => Any,
            Bind(local, inner) => Bind(*local, Box::new(inner.map(m))),
            Literal(literal, ty) => Literal(literal.clone(), m.ty(ty)),
            Record(fields, ty) => {
                Record(fields.iter().map(|(label, it)| (label.clone(), it.map(m))).collect(), m.ty(ty))
            }
            Tuple(fields) => Tuple(patterns(fields, m)),
            Vector(items, ty) => Vector(patterns(items, m), m.ty(ty)),
            Construct(access, span, argument) => {
                Construct(m.access(access), *span, argument.as_ref().map(|it| Box::new(it.map(m))))
            }
            Or(alternatives) => Or(patterns(alternatives, m)),
            Converted(conversion, owner, span, inner) => {
                Converted(conversion.clone(), *owner, *span, Box::new(inner.map(m)))
            }
        };
        m.finish_pattern(&mut pattern);
        pattern
    }
}
