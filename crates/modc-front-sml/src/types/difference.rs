//! Finds where two types differ, and cuts them down to that.
//!
//! ```text
//! wanted  {host : string, port : int, retries : int} list        {port : int, ...} list
//! found   {host : string, port : string, retries : int} list     {port : string, ...} list
//! ```

use smol_str::SmolStr;

use super::{Args, Clash, Head, Inference, Memo, Sort, Type};
use crate::syntax::ast::Symbol;

/// The label that stands for the fields that are left out of a record.
pub(super) const OTHER_FIELDS: &str = "...";
const MOST_DIFFERENCES: usize = 4;

/// From a type to one of its parts.
#[derive(Clone)]
pub(crate) enum TypeStep {
    Field(Symbol),
    Component(usize),
    Argument,
    Result,
    /// Of the type constructor with this name.
    Parameter(SmolStr),
}

pub(crate) struct Difference {
    /// Outermost first.
    pub path: Vec<TypeStep>,
    pub kind: Disagreement,
}

pub(crate) enum Disagreement {
    /// The wanted one and the found one.
    Types([Type; 2]),
    Labels {
        missing: Vec<Symbol>,
        extra: Vec<Symbol>,
    },
    /// A flexible record has this label, and the other record only those.
    Selected(Symbol, Vec<Symbol>),
}

pub(crate) struct Differences {
    pub found: Vec<Difference>,
    /// Both types, only to be printed: `_` and `...` stand for what they agree on.
    pub pruned: [Type; 2],
    /// Whether a difference is inside an abbreviation, where printing the whole types would not show it.
    pub is_abbreviated: bool,
}

struct Walk<'a> {
    types: &'a mut Inference,
    path: Vec<TypeStep>,
    found: Vec<Difference>,
    is_abbreviated: bool,
    memo: Memo<()>,
}

impl Inference {
    /// It unifies what it can on the way, as unification would, and then undoes that.
    pub fn differences(&mut self, wanted: &Type, found: &Type) -> Option<Differences> {
        let mut result = None;
        let _ = self.attempt(|types| {
            let mut walk =
                Walk { types, path: Vec::new(), found: Vec::new(), is_abbreviated: false, memo: Memo::default() };
            let pruned = walk.compare(wanted, found);
            result =
                pruned.map(|pruned| Differences { found: walk.found, pruned, is_abbreviated: walk.is_abbreviated });
            Err::<(), _>(Clash::Different)
        });
        result
    }
}

impl Walk<'_> {
    /// Gives both pruned, unless they agree.
    fn compare(&mut self, wanted: &Type, found: &Type) -> Option<[Type; 2]> {
        let [a, b] = [wanted, found].map(|ty| self.types.resolve(ty).clone());
        if self.found.len() >= MOST_DIFFERENCES || a.address() == b.address() || !self.memo.is_first_visit(&a, &b) {
            return None;
        }
        let is_alike = a.head() == b.head() && a.args().len() == b.args().len();
        let pruned = match (self.fields(&a), self.fields(&b)) {
            (Some(first), Some(second)) => self.records([first, second]),
            _ if is_alike && !a.args().is_empty() => self.arguments(&a, &b),
            _ => {
                let both = [wanted, found].map(|ty| self.types.solved(ty));
                self.types.unify_within(wanted, found, &mut Memo::default()).err()?;
                self.note(Disagreement::Types(both.clone()));
                return Some(both);
            }
        }?;
        self.is_abbreviated |= [wanted, found].iter().any(|ty| matches!(self.types.follow(ty).head(), Head::Alias(_)));
        Some(pruned)
    }

    fn note(&mut self, kind: Disagreement) {
        self.found.push(Difference { path: self.path.clone(), kind });
    }

    fn inside(&mut self, part: TypeStep, wanted: &Type, found: &Type) -> Option<[Type; 2]> {
        self.path.push(part);
        let pruned = self.compare(wanted, found);
        self.path.pop();
        pruned
    }

    fn arguments(&mut self, a: &Type, b: &Type) -> Option<[Type; 2]> {
        let (mut pruned, mut differs) = ([Args::new(), Args::new()], false);
        for (index, (wanted, found)) in a.args().iter().zip(b.args()).enumerate() {
            let part = match a.head() {
                Head::Con(tycon) => TypeStep::Parameter(tycon.name.clone()),
                Head::Function => [TypeStep::Argument, TypeStep::Result][index].clone(),
                _ => TypeStep::Component(index),
            };
            let parts = self.inside(part, wanted, found);
            differs |= parts.is_some();
            let parts = parts.unwrap_or_else(|| [self.landmark(wanted), self.landmark(wanted)]);
            pruned.iter_mut().zip(parts).for_each(|(args, part)| args.push(part));
        }
        differs.then(|| pruned.map(|args| Type::new(a.head().clone(), args)))
    }

    /// A part that both have stays if it is one word, since that helps to find the way.
    fn landmark(&self, ty: &Type) -> Type {
        let ty = self.types.follow(ty);
        let is_word = matches!(ty.head(), Head::Alias(_)) || ty.args().is_empty() && self.fields(ty).is_none();
        if is_word { ty.clone() } else { Type::error() }
    }

    /// Those of a record, and whether it may have more.
    fn fields(&self, ty: &Type) -> Option<(Vec<(Symbol, Type)>, bool)> {
        match (ty.head(), self.types.unsolved(ty).map(|variable| &variable.sort)) {
            (Head::Record(labels), _) => Some((labels.iter().cloned().zip(ty.args().iter().cloned()).collect(), false)),
            (_, Some(Sort::Record(fields))) => Some((fields.clone(), true)),
            _ => None,
        }
    }

    fn records(&mut self, both: [(Vec<(Symbol, Type)>, bool); 2]) -> Option<[Type; 2]> {
        let find = |side: usize, label: &str| {
            let fields = &both[side].0;
            fields.binary_search_by(|(other, _)| super::compare_labels(other, label)).ok().map(|it| &fields[it].1)
        };
        let only_in = |side: usize| {
            let fields = both[side].0.iter().filter(|(label, _)| !both[1 - side].1 && find(1 - side, label).is_none());
            fields.cloned().collect::<Vec<_>>()
        };
        let mut pruned = [only_in(0), only_in(1)];
        let labels = |fields: &[(Symbol, Type)]| fields.iter().map(|(label, _)| label.clone()).collect();
        match (0..2).find(|&side| both[side].1 && !pruned[side].is_empty()) {
            Some(side) => self.note(Disagreement::Selected(pruned[side][0].0.clone(), labels(&both[1 - side].0))),
            None if pruned.iter().all(Vec::is_empty) => {}
            None => self.note(Disagreement::Labels { missing: labels(&pruned[0]), extra: labels(&pruned[1]) }),
        }
        for (label, wanted) in &both[0].0 {
            let parts = find(1, label).and_then(|found| self.inside(TypeStep::Field(label.clone()), wanted, found));
            pruned.iter_mut().zip(parts.into_iter().flatten()).for_each(|(all, ty)| all.push((label.clone(), ty)));
        }
        let record = |side: usize| {
            let (fields, (all, is_flexible)) = (pruned[side].iter().cloned(), &both[side]);
            let rest = (*is_flexible || fields.len() < all.len()).then(|| (OTHER_FIELDS.into(), Type::error()));
            let (labels, args): (Vec<Symbol>, Args) = fields.chain(rest).unzip();
            Type::new(Head::Record(labels.into()), args)
        };
        pruned.iter().any(|fields| !fields.is_empty()).then(|| [record(0), record(1)])
    }
}
