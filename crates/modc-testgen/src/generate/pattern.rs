//! Patterns. Each is an atom, and leaves its variables in scope.

use super::Generator;
use super::value::STRINGS;
use crate::ty::{Head, Ty};

impl Generator {
    pub fn irrefutable(&mut self, ty: &Ty) -> String {
        match &ty.head {
            Head::Unit if self.chance(60) => "()".into(),
            Head::Tuple | Head::Record(_) if self.chance(60) => self.product_pattern(ty, Self::irrefutable),
            Head::Data { index, .. } if self.datas[*index].constructors.len() == 1 && self.chance(60) => {
                let only = self.datas[*index].constructors[0].clone();
                self.constructor_pattern(&only, Self::irrefutable)
            }
            _ if self.chance(5) => "_".into(),
            _ => self.bind_fresh(ty),
        }
    }

    pub fn refutable(&mut self, ty: &Ty, depth: usize) -> String {
        let inner = |g: &mut Self, ty: &Ty| {
            if depth > 0 && g.chance(40) { g.refutable(ty, depth - 1) } else { g.irrefutable(ty) }
        };
        let pattern = match &ty.head {
            Head::Int | Head::Count => format!("({})", self.rng.i8(-1..6)),
            Head::Float => self.pick(&["0.0", "1.0", "0.5", "(-0.5)"]).into(),
            Head::Bool => self.rng.bool().to_string(),
            Head::Str => self.pick(&STRINGS).into(),
            Head::Tuple | Head::Record(_) => self.product_pattern(ty, inner),
            Head::List if self.chance(55) => format!("({} :: {})", inner(self, &ty.args[0]), inner(self, ty)),
            Head::List => {
                let items: Vec<String> = (0..self.rng.u8(..3)).map(|_| inner(self, &ty.args[0])).collect();
                format!("[{}]", items.join(", "))
            }
            Head::Option if self.chance(30) => "None".into(),
            Head::Option => format!("(Some {})", inner(self, &ty.args[0])),
            Head::Data { index, .. } => {
                let constructor = self.pick(&self.datas[*index].constructors.clone());
                self.constructor_pattern(&constructor, inner)
            }
            Head::Any if depth > 0 => {
                // Matching the outside of a value says nothing of the kinds inside it.
                let (guess, first) = (self.ty(1), self.scope.len());
                let pattern = self.refutable(&guess, depth - 1);
                self.scope[first..].iter_mut().for_each(|variable| variable.ty = Head::Any.into());
                pattern
            }
            _ => return self.irrefutable(ty),
        };
        if self.chance(12) { format!("({pattern} as {})", self.bind_fresh(ty)) } else { pattern }
    }

    pub fn constructor_pattern(
        &mut self,
        (name, fields): &(String, Vec<Ty>),
        inner: impl Fn(&mut Self, &Ty) -> String,
    ) -> String {
        let fields: String = fields.iter().map(|field| format!(" {}", inner(self, field))).collect();
        format!("({name}{fields})")
    }

    fn product_pattern(&mut self, ty: &Ty, inner: impl Fn(&mut Self, &Ty) -> String) -> String {
        let Head::Record(names) = &ty.head else {
            let items: Vec<String> = ty.args.iter().map(|item| inner(self, item)).collect();
            return format!("({})", items.join(", "));
        };
        let mut fields: Vec<(&String, &Ty)> = names.iter().zip(&ty.args).collect();
        self.rng.shuffle(&mut fields);
        fields.truncate(self.rng.usize(1..=fields.len() + 1));
        let fields: Vec<String> =
            fields.into_iter().map(|(name, ty)| format!("{name} = {}", inner(self, ty))).collect();
        format!("{{ {} }}", fields.join(", "))
    }
}
