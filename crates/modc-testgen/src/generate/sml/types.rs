//! Choosing types, and declaring datatypes and exceptions.

use super::{Generator, Sml};
use crate::code::Code;
use crate::generate::Data;
use crate::sml::{show, simplest, written};
use crate::ty::{Head, Ty};

/// In the order of a record's fields, which is not that of their text. `.mod` can write the last three.
const LABELS: [&str; 6] = ["2", "10", "B", "a", "m", "x"];

fn is_type_variable(head: &Head) -> bool {
    matches!(head, Head::Named(named) if named.name.starts_with('\''))
}

impl Generator<Sml> {
    /// Often the type of something in scope, so that values get used.
    pub fn ty(&mut self, depth: usize) -> Ty {
        if self.chance(38)
            && let Some(variable) = self.recent_variable()
            && !variable.ty.is_polymorphic()
            && variable.ty.size() <= 2 + 3 * depth
        {
            return variable.ty;
        }
        let mut heads = vec![(16, Head::Int), (self.float_weight, Head::Float), (3, Head::Bool), (4, Head::Str)];
        heads.extend([(2, Head::Unit), (1, Head::Exn)]);
        heads.extend(self.own.scalars.iter().map(|structure| (4, Head::Scalar(structure))));
        heads.extend(self.own.named.iter().rev().zip([12, 6, 4, 2]).map(|(ty, weight)| (weight, ty.head.clone())));
        if depth == 0 || self.chance(45) {
            return self.weighted(&heads).unwrap_or(Head::Int).into();
        }
        if self.chance(12) {
            return self.numbers();
        }
        let mut heads = vec![(7, Head::Fun), (7, Head::Tuple), (3, Head::Record(Vec::new())), (3, Head::List)];
        heads.extend([(2, Head::Option), (3, Head::Ref), (2, Head::Array), (1, Head::Vector)]);
        heads.extend(self.kits.iter().map(|kit| (3, Head::Kit(kit.name.to_owned()))));
        match self.weighted(&heads).unwrap_or(Head::Fun) {
            Head::Fun => Ty::function(&self.parameters(depth - 1), self.ty(depth - 1)),
            Head::Tuple => self.tuple(depth - 1),
            Head::Record(_) => self.record(depth - 1),
            head => Ty::new(head, [self.ty(depth - 1)]),
        }
    }

    fn tuple(&mut self, depth: usize) -> Ty {
        let count = self.pick(&[2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4, 11]);
        Ty::new(Head::Tuple, (0..count).map(|_| self.ty(if count > 4 { 0 } else { depth })).collect::<Vec<_>>())
    }

    /// A tuple that an array or a constructor may hold without a box, unless it is one field too wide.
    pub fn numbers(&mut self) -> Ty {
        let mut heads = vec![Head::Float, Head::Float, Head::Int];
        heads.extend(self.own.scalars.iter().flat_map(|structure| [Head::Scalar(structure), Head::Scalar(structure)]));
        heads.retain(|head| *head == Head::Float || Ty::from(head.clone()).is_machine() || self.rng.bool());
        let count = self.pick(&[2, 2, 2, 2, 3, 3, 4, 7, 8]);
        Ty::new(Head::Tuple, (0..count).map(|_| self.pick(&heads).into()).collect::<Vec<Ty>>())
    }

    fn record(&mut self, depth: usize) -> Ty {
        let offered = &LABELS[if self.own.is_mixed { 3 } else { 0 }..];
        let always = self.pick(offered);
        let labels = offered.iter().copied().filter(|label| *label == always || self.chance(25));
        let labels: Vec<String> = labels.map(str::to_owned).collect();
        let fields: Vec<Ty> = labels.iter().map(|_| self.ty(depth)).collect();
        Ty::new(Head::Record(labels), fields)
    }

    /// The argument of a function or a constructor, which is often one that is passed flat.
    fn argument(&mut self, depth: usize) -> Ty {
        match self.rng.u8(..10) {
            0..3 => self.tuple(depth),
            3 => self.record(depth),
            _ => self.ty(depth),
        }
    }

    pub fn parameters(&mut self, depth: usize) -> Vec<Ty> {
        (0..self.pick(&[1, 1, 1, 2, 2, 3])).map(|_| self.argument(depth)).collect()
    }

    /// The constructors of a type, with no field or one.
    pub fn constructors(&self, ty: &Ty) -> Vec<(String, Vec<Ty>)> {
        self.datas.iter().filter(|data| data.ty == *ty).flat_map(|data| data.constructors.clone()).collect()
    }

    /// Constructors are values too, and so are sometimes in scope as variables.
    pub fn add_constructors(&mut self, ty: Ty, constructors: Vec<(String, Vec<Ty>)>) {
        for (name, fields) in &constructors {
            if !fields.is_empty() && self.chance(50) {
                self.bind(name, &Ty::function(fields, ty.clone()));
            }
        }
        self.datas.push(Data { ty, constructors });
    }

    /// Makes something, and forgets the names and types that it declares.
    pub fn locally<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.datas.len(), self.own.named.len());
        let made = self.scoped(1, make);
        self.datas.truncate(outer.0);
        self.own.named.truncate(outer.1);
        made
    }

    /// No exception holds another, since one that held a function of exceptions could tie a loop.
    pub fn exception(&mut self) -> Code {
        self.exception_or_name(true)
    }

    /// A signature cannot specify a second name for an exception.
    pub fn exception_or_name(&mut self, may_rename: bool) -> Code {
        let (name, field) = (self.fresh("E"), self.argument(1));
        let (text, fields) = match self.rng.u8(..10) {
            // Implementations differ in which name `exnName` gives it.
            0 if !self.own.is_portable && may_rename => {
                let (old, fields) = self.pick(&self.constructors(&Head::Exn.into()));
                (format!(" = {old}"), fields)
            }
            1..8 if !field.mentions(&|head| *head == Head::Exn) => (format!(" of {}", written(&field)), vec![field]),
            _ => (String::new(), Vec::new()),
        };
        let code = format!("exception {name}{text}").into();
        self.add_constructors(Head::Exn.into(), vec![(name, fields)]);
        code
    }

    /// A datatype, and the function that shows it.
    pub fn datatype(&mut self) -> Code {
        let mut constructors: Vec<(String, Vec<Ty>)> = Vec::new();
        for _ in 0..self.pick(&[1, 1, 2, 2, 2, 3, 4, 7]) {
            let field = Some(self.argument(1)).filter(|ty| !ty.mentions(&is_type_variable) && self.chance(70));
            constructors.push((self.fresh("C"), Vec::from_iter(field)));
        }
        let (name, shower, (first, fields)) = (self.fresh("t"), self.fresh("show"), &constructors[0]);
        let plainest = fields.first().map_or(first.clone(), |field| format!("({first} {})", simplest(field)));
        let admits_equality = constructors.iter().flat_map(|(_, fields)| fields).all(Ty::admits_equality);
        // Recursion replaces no field, so that it does not change whether the type admits equality.
        let ty = Ty::named(name.clone(), plainest, shower.clone(), admits_equality);
        for (_, fields) in constructors.iter_mut().skip(1) {
            let own = match self.rng.u8(..12) {
                0..3 => ty.clone(),
                3 => Ty::new(self.pick(&[Head::List, Head::Option, Head::Vector]), [ty.clone()]),
                _ => continue,
            };
            match fields.first_mut() {
                Some(tuple) if tuple.head == Head::Tuple => tuple.args.push(own),
                Some(field) => *field = Ty::new(Head::Tuple, [own, field.clone()]),
                None => fields.push(own),
            }
        }
        let (declared, clauses): (Vec<_>, Vec<_>) = (constructors.iter())
            .map(|(name, fields)| match fields.first() {
                Some(field) => (
                    format!("{name} of {}", written(field)),
                    format!("{shower} ({name} a') = \"{name} \" ^ {} a'", show(field)),
                ),
                None => (name.clone(), format!("{shower} {name} = \"{name}\"")),
            })
            .unzip();
        self.own.named.push(ty.clone());
        self.add_constructors(ty, constructors);
        format!("datatype {name} = {}\nfun {}", declared.join(" | "), clauses.join("\n  | ")).into()
    }
}
